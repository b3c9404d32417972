/* BLAS by its Fortran names, for linalg.c alone. A host that links GSL in the usual way also gets
 * gslcblas, whose slow cblas_ functions would take the place of OpenBLAS's. It has none of these.
 */
#pragma once

double ddot_(const int *n, const double *x, const int *x_step, const double *y, const int *y_step);
void dscal_(const int *n, const double *alpha, double *x, const int *x_step);
void daxpy_(const int *n, const double *alpha, const double *x, const int *x_step, double *y,
            const int *y_step);
void dcopy_(const int *n, const double *x, const int *x_step, double *y, const int *y_step);
void dgemv_(const char *op, const int *m, const int *n, const double *alpha, const double *a,
            const int *a_stride, const double *x, const int *x_step, const double *beta, double *y,
            const int *y_step);
void dtrsv_(const char *triangle, const char *op, const char *diagonal, const int *n,
            const double *a, const int *a_stride, double *x, const int *x_step);
void dgemm_(const char *op_a, const char *op_b, const int *m, const int *n, const int *k,
            const double *alpha, const double *a, const int *a_stride, const double *b,
            const int *b_stride, const double *beta, double *c, const int *c_stride);
void dsyrk_(const char *triangle, const char *op, const int *n, const int *k, const double *alpha,
            const double *a, const int *a_stride, const double *beta, double *c,
            const int *c_stride);
void dtrsm_(const char *side, const char *triangle, const char *op, const char *diagonal,
            const int *m, const int *n, const double *alpha, const double *a, const int *a_stride,
            double *b, const int *b_stride);

void openblas_set_num_threads(int count);
char *openblas_get_config(void);
