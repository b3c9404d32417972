/* What the columns of a table hold, when nothing names them. */
#pragma once

#include "formats/map/scan.h"
#include "formats/table/columns.h"

#define ES_COLUMNS_ADVICE                                                                          \
    "name each column in turn with --columns and commas between: x, y, z (or dx, dy, dz, or r, "   \
    "theta, phi), b (or bx, by, bz), and - for any other"

/* Gives the columns their roles, and says so if physics had to choose among several. A table of
 * positions alone is wanted unless `with_field`. */
bool es_guess_roles(es_scan *scan, es_columns_found *columns, bool with_field, es_error *error);
