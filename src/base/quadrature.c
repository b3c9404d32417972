#include "base/quadrature.h"

#include <gsl/gsl_integration.h>

bool es_gauss_legendre(size_t count, double *nodes, double *weights, es_error *error) {
    gsl_integration_glfixed_table *table = gsl_integration_glfixed_table_alloc(count);
    if (!table) {
        return es_fail(error, "out of memory for a quadrature rule of %zu nodes", count);
    }
    for (size_t i = 0; i < count; i++) {
        gsl_integration_glfixed_point(-1, 1, i, &nodes[i], &weights[i], table);
    }
    gsl_integration_glfixed_table_free(table);
    return true;
}
