#include "base/linalg.h"

#include <lapacke.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

#include "base/blas.h"
#include "base/numeric.h"

/* BLAS takes every number by its address. */
#define INT(value) (&(const int){(int)(value)})
static const double one = 1;

enum {
    HUGE_PAGE = 2 << 20
};

/* Faulting a large matrix in page by page takes as long as filling it. */
static void ask_for_huge_pages(char *data, size_t size) {
    const size_t skipped = -(uintptr_t)data % HUGE_PAGE;
    if (data && size >= skipped + HUGE_PAGE) {
        madvise(data + skipped, (size - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    }
}

es_matrix es_matrix_new(es_arena *arena, size_t rows, size_t columns) {
    const es_matrix a = {rows, columns, ES_NEW(arena, double, rows *columns)};
    ask_for_huge_pages((char *)a.data, rows * columns * sizeof(double));
    return a;
}

es_matrix es_matrix_copy(es_arena *arena, es_matrix a) {
    return (es_matrix){a.rows, a.columns, ES_COPY(arena, double, a.data, a.rows *a.columns)};
}

es_matrix es_matrix_transposed(es_arena *arena, es_matrix a) {
    const es_matrix transposed = es_matrix_new(arena, a.columns, a.rows);
    for (size_t j = 0; transposed.data && j < a.columns; j++) {
        dcopy_(INT(a.rows), es_column(a, j), INT(1), transposed.data + j, INT(a.columns));
    }
    return transposed;
}

static int stride(es_matrix a) {
    return (int)es_max_size(a.rows, 1);
}

static const char *blas_op(es_orientation op) {
    return op == ES_TRANSPOSED ? "T" : "N";
}

static size_t rows_of(es_matrix a, es_orientation op) {
    return op == ES_TRANSPOSED ? a.columns : a.rows;
}

static size_t columns_of(es_matrix a, es_orientation op) {
    return op == ES_TRANSPOSED ? a.rows : a.columns;
}

double es_dot(const double *a, const double *b, size_t count) {
    return ddot_(INT(count), a, INT(1), b, INT(1));
}

void es_scale(double *values, double factor, size_t count) {
    dscal_(INT(count), &factor, values, INT(1));
}

void es_add_scaled(double *sum, double factor, const double *values, size_t count) {
    daxpy_(INT(count), &factor, values, INT(1), sum, INT(1));
}

void es_add_product(double *y, double factor, es_matrix a, es_orientation op, const double *x) {
    dgemv_(blas_op(op), INT(a.rows), INT(a.columns), &factor, a.data, INT(stride(a)), x, INT(1),
           &one, y, INT(1));
}

void es_apply(double *y, es_matrix a, es_orientation op, const double *x) {
    memset(y, 0, rows_of(a, op) * sizeof *y);
    es_add_product(y, 1, a, op, x);
}

static void multiply_onto(es_matrix c, double kept, es_matrix a, es_orientation op_a, es_matrix b,
                          es_orientation op_b) {
    dgemm_(blas_op(op_a), blas_op(op_b), INT(c.rows), INT(c.columns), INT(columns_of(a, op_a)),
           &one, a.data, INT(stride(a)), b.data, INT(stride(b)), &kept, c.data, INT(stride(c)));
}

void es_multiply(es_matrix c, es_matrix a, es_orientation op_a, es_matrix b, es_orientation op_b) {
    multiply_onto(c, 0, a, op_a, b, op_b);
}

void es_add_matrix_product(es_matrix c, es_matrix a, es_orientation op_a, es_matrix b,
                           es_orientation op_b) {
    multiply_onto(c, 1, a, op_a, b, op_b);
}

static void mirror_lower(es_matrix c) {
    for (size_t j = 1; j < c.rows; j++) {
        dcopy_(INT(j), c.data + j, INT(stride(c)), es_column(c, j), INT(1));
    }
}

void es_add_gram(es_matrix c, es_matrix a, es_orientation op) {
    dsyrk_("L", blas_op(op), INT(c.rows), INT(columns_of(a, op)), &one, a.data, INT(stride(a)),
           &one, c.data, INT(stride(c)));
    mirror_lower(c);
}

/* LAPACKE lets infinities through, and LAPACK then complains on standard output. */
static bool check_finite(es_matrix a, es_error *error) {
    if (a.rows == 0 || a.columns == 0) {
        return es_fail(error, "a matrix to be factorised is empty");
    }
    for (size_t i = 0; i < a.rows * a.columns; i++) {
        if (!isfinite(a.data[i])) {
            return es_fail(error, "a field is infinite: a point lies on a source");
        }
    }
    return true;
}

bool es_cholesky(es_matrix a) {
    for (size_t j = 1; j < a.rows; j++) {
        memset(es_column(a, j), 0, j * sizeof(double));
    }
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (int)a.rows, a.data, stride(a)) == 0;
}

void es_solve_lower(es_matrix l, es_matrix b) {
    dtrsm_("L", "L", "N", "N", INT(b.rows), INT(b.columns), &one, l.data, INT(stride(l)), b.data,
           INT(stride(b)));
}

void es_invert_cholesky(es_matrix l) {
    LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'L', (int)l.rows, l.data, stride(l));
    mirror_lower(l);
}

bool es_solve_positive(es_matrix a, double *b) {
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (int)a.rows, a.data, stride(a)) != 0) {
        return false;
    }
    es_solve_positive_again(a, b);
    return true;
}

void es_solve_positive_again(es_matrix a, double *b) {
    dtrsv_("L", "N", "N", INT(a.rows), a.data, INT(stride(a)), b, INT(1));
    dtrsv_("L", "T", "N", INT(a.rows), a.data, INT(stride(a)), b, INT(1));
}

bool es_solve(es_matrix a, double *b, es_error *error) {
    ES_SCRATCH(scratch);
    lapack_int *pivots = ES_NEW(&scratch, lapack_int, a.rows);
    return es_arena_ok(&scratch, error) && check_finite(a, error) &&
           (LAPACKE_dgesv_work(LAPACK_COL_MAJOR, (int)a.rows, 1, a.data, stride(a), pivots, b,
                               stride(a)) == 0 ||
            es_fail(error, "a system of equations is singular"));
}

/* A `length` of -1 asks for the size of the workspace. */
static lapack_int run_svd(es_matrix a, const es_svd *svd, lapack_int *divide_work, double *work,
                          lapack_int length) {
    const int m = (int)a.rows, n = (int)a.columns, k = (int)svd->count;
    return divide_work
               ? LAPACKE_dgesdd_work(LAPACK_COL_MAJOR, 'S', m, n, a.data, m, svd->values,
                                     svd->u.data, m, svd->vt.data, k, work, length, divide_work)
               : LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'S', 'S', m, n, a.data, m, svd->values,
                                     svd->u.data, m, svd->vt.data, k, work, length);
}

bool es_svd_of(es_arena *arena, es_matrix a, es_svd *svd, es_error *error) {
    svd->count = es_min_size(a.rows, a.columns);
    svd->u = es_matrix_new(arena, a.rows, svd->count);
    svd->vt = es_matrix_new(arena, svd->count, a.columns);
    svd->values = ES_NEW(arena, double, svd->count);
    if (!es_arena_ok(arena, error) || !check_finite(a, error)) {
        return false;
    }
    /* Divide and conquer is the faster, but can fail where QR iteration does not. */
    for (int attempt = 0; attempt < 2; attempt++) {
        ES_SCRATCH(scratch);
        const es_matrix copy = es_matrix_copy(&scratch, a);
        lapack_int *divide_work = attempt ? NULL : ES_NEW(&scratch, lapack_int, 8 * svd->count);
        double length = 0;
        if (!es_arena_ok(&scratch, error)) {
            return false;
        }
        run_svd(copy, svd, divide_work, &length, -1);
        double *work = ES_NEW(&scratch, double, (size_t)length);
        if (!es_arena_ok(&scratch, error)) {
            return false;
        }
        if (run_svd(copy, svd, divide_work, work, (lapack_int)length) == 0) {
            return true;
        }
    }
    return es_fail(error, "the singular value decomposition did not converge");
}

bool es_triangular_factor(es_arena *arena, es_matrix tall, es_matrix *r, es_error *error) {
    const size_t block = es_min_size(64, tall.columns);
    double *reflectors = ES_NEW(arena, double, block *tall.columns);
    double *work = ES_NEW(arena, double, block *tall.columns);
    *r = es_matrix_new(arena, tall.columns, tall.columns);
    if (!es_arena_ok(arena, error) || !check_finite(tall, error)) {
        return false;
    }
    LAPACKE_dgeqrt_work(LAPACK_COL_MAJOR, (int)tall.rows, (int)tall.columns, (int)block, tall.data,
                        stride(tall), reflectors, (int)block, work);
    for (size_t j = 0; j < tall.columns; j++) {
        memcpy(es_column(*r, j), es_column(tall, j), (j + 1) * sizeof(double));
    }
    return true;
}

bool es_left_svd(es_arena *arena, es_matrix transpose, es_svd *svd, es_error *error) {
    ES_SCRATCH(scratch);
    es_matrix reduced = transpose;
    es_svd whole;
    if ((transpose.rows > transpose.columns &&
         !es_triangular_factor(&scratch, transpose, &reduced, error)) ||
        !es_svd_of(&scratch, reduced, &whole, error)) {
        return false;
    }
    *svd = (es_svd){.u = es_matrix_new(arena, transpose.columns, whole.count),
                    .values = ES_COPY(arena, double, whole.values, whole.count),
                    .count = whole.count};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t k = 0; k < whole.count; k++) {
        dcopy_(INT(svd->u.rows), whole.vt.data + k, INT(stride(whole.vt)), es_column(svd->u, k),
               INT(1));
    }
    return true;
}

bool es_eigen_symmetric(es_matrix a, double *values, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t length = 1 + 70 * a.rows + 2 * a.rows * a.rows, index_length = 3 + 5 * a.rows;
    double *work = ES_NEW(&scratch, double, length);
    lapack_int *index_work = ES_NEW(&scratch, lapack_int, index_length);
    return es_arena_ok(&scratch, error) && check_finite(a, error) &&
           (LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'L', (int)a.rows, a.data, stride(a), values,
                                work, (int)length, index_work, (int)index_length) == 0 ||
            es_fail(error, "an eigenvalue decomposition did not converge"));
}

/* The SVD with each column of u divided by its singular value, or zeroed below the cutoff. */
static bool inverted_svd(es_arena *arena, es_matrix a, double cutoff, es_svd *svd,
                         es_error *error) {
    if (!es_svd_of(arena, a, svd, error)) {
        return false;
    }
    for (size_t k = 0; k < svd->count; k++) {
        const bool kept = svd->values[k] > cutoff * svd->values[0];
        es_scale(es_column(svd->u, k), kept ? 1 / svd->values[k] : 0, a.rows);
    }
    return true;
}

bool es_pseudo_inverse(es_arena *arena, es_matrix a, double cutoff, es_matrix *inverse,
                       es_error *error) {
    ES_SCRATCH(scratch);
    es_svd svd;
    *inverse = es_matrix_new(arena, a.columns, a.rows);
    if (!es_arena_ok(arena, error) || !inverted_svd(&scratch, a, cutoff, &svd, error)) {
        return false;
    }
    es_multiply(*inverse, svd.vt, ES_TRANSPOSED, svd.u, ES_TRANSPOSED);
    return true;
}

bool es_least_squares(es_matrix a, const double *b, double cutoff, double *x, es_error *error) {
    ES_SCRATCH(scratch);
    es_svd svd;
    double *weights = ES_NEW(&scratch, double, es_min_size(a.rows, a.columns));
    if (!inverted_svd(&scratch, a, cutoff, &svd, error)) {
        return false;
    }
    es_apply(weights, svd.u, ES_TRANSPOSED, b);
    es_apply(x, svd.vt, ES_TRANSPOSED, weights);
    return true;
}

bool es_condition_number(es_matrix a, double *condition, es_error *error) {
    ES_SCRATCH(scratch);
    es_svd svd;
    if (!es_svd_of(&scratch, a, &svd, error)) {
        return false;
    }
    *condition = svd.values[0] / svd.values[svd.count - 1];
    return true;
}

void es_blas_use_one_thread(void) {
    openblas_set_num_threads(1);
}

const char *es_blas_description(void) {
    return openblas_get_config();
}
