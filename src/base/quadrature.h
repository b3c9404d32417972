#pragma once

#include "base/error.h"

#include <stddef.h>

/* Gauss-Legendre nodes on [-1, 1], rising, and their weights, which sum to 2. */
bool es_gauss_legendre(size_t count, double *nodes, double *weights, es_error *error);
