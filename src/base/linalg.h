/* Dense matrices, and the only calls to BLAS and LAPACK. */
#pragma once

#include "base/arena.h"

/* Column by column, without gaps. */
typedef struct {
    size_t rows, columns;
    double *data;
} es_matrix;

/* Zeroed. Check the arena before use. */
es_matrix es_matrix_new(es_arena *arena, size_t rows, size_t columns);
es_matrix es_matrix_copy(es_arena *arena, es_matrix a);
es_matrix es_matrix_transposed(es_arena *arena, es_matrix a);

static inline double *es_column(es_matrix a, size_t column) {
    return a.data + column * a.rows;
}

/* A view of `count` columns from `first`. */
static inline es_matrix es_columns(es_matrix a, size_t first, size_t count) {
    return (es_matrix){a.rows, count, es_column(a, first)};
}

typedef enum {
    ES_AS_IS,
    ES_TRANSPOSED,
} es_orientation;

double es_dot(const double *a, const double *b, size_t count);
void es_scale(double *values, double factor, size_t count);
/* sum += factor * values */
void es_add_scaled(double *sum, double factor, const double *values, size_t count);
/* y += factor * op(a) x */
void es_add_product(double *y, double factor, es_matrix a, es_orientation op, const double *x);
/* y = op(a) x */
void es_apply(double *y, es_matrix a, es_orientation op, const double *x);
/* c = op(a) op(b) */
void es_multiply(es_matrix c, es_matrix a, es_orientation op_a, es_matrix b, es_orientation op_b);
/* c += op(a) op(b) */
void es_add_matrix_product(es_matrix c, es_matrix a, es_orientation op_a, es_matrix b,
                           es_orientation op_b);
/* c += op(a) op(a)', both triangles */
void es_add_gram(es_matrix c, es_matrix a, es_orientation op);

/* Solves a x = b in place for a positive definite `a`, which is overwritten. Allocates nothing. */
bool es_solve_positive(es_matrix a, double *b);
/* Solves for another `b`, with what es_solve_positive left in `a`. */
void es_solve_positive_again(es_matrix a, double *b);
/* Replaces a positive definite `a` by the lower triangular l with a = l l'. */
bool es_cholesky(es_matrix a);
/* b = inverse(l) b */
void es_solve_lower(es_matrix l, es_matrix b);
/* Replaces the l of es_cholesky by the inverse of l l'. */
void es_invert_cholesky(es_matrix l);
/* The square R of the QR of a tall matrix, which is overwritten. */
bool es_triangular_factor(es_arena *arena, es_matrix tall, es_matrix *r, es_error *error);
/* Solves a x = b in place; `a` is overwritten. */
bool es_solve(es_matrix a, double *b, es_error *error);

/* a = u diag(values) vt, thin, with the values falling. */
typedef struct {
    es_matrix u, vt;
    double *values;
    size_t count;
} es_svd;

bool es_svd_of(es_arena *arena, es_matrix a, es_svd *svd, es_error *error);

/* The values and u of a, given its transpose, which is overwritten. It takes a QR first when a is
 * wide, and leaves vt empty. */
bool es_left_svd(es_arena *arena, es_matrix transpose, es_svd *svd, es_error *error);

/* Replaces a symmetric matrix by its eigenvectors. The values rise. */
bool es_eigen_symmetric(es_matrix a, double *values, es_error *error);

/* Singular values below `cutoff` times the largest count as zero. */
bool es_pseudo_inverse(es_arena *arena, es_matrix a, double cutoff, es_matrix *inverse,
                       es_error *error);
/* The least-norm x that minimises |a x - b|, with the same cutoff. */
bool es_least_squares(es_matrix a, const double *b, double cutoff, double *x, es_error *error);
/* The largest singular value over the smallest. */
bool es_condition_number(es_matrix a, double *condition, es_error *error);

/* Keeps BLAS on the calling thread, for the whole process: idle workers spin, and results then
 * depend on how many there are. For programs only; the library does not call it. */
void es_blas_use_one_thread(void);
/* The BLAS build and the kernel that it chose. */
const char *es_blas_description(void);
