/* Which columns of a table hold a map's positions and its field. */
#pragma once

#include "formats/map/scan.h"
#include "formats/table/columns.h"

typedef enum {
    ES_NO_POSITIONS,
    ES_CARTESIAN,
    ES_MOVES,
    ES_SPHERICAL,   /* r, polar angle, azimuth */
    ES_GEOGRAPHIC,  /* r, latitude, azimuth */
    ES_CYLINDRICAL, /* r, azimuth, z */
} es_coordinates;

/* Indices of columns; SIZE_MAX where there is none, as for r on the DSV. */
typedef struct {
    es_coordinates coordinates;
    size_t position[3];
    size_t scalar, component[3];
} es_roles;

/* Completes the headings from the options, or from the shape of a table without any. A table of
 * positions alone is wanted unless `with_field`. */
bool es_assign_roles(es_scan *scan, es_columns_found *columns, bool with_field, es_roles *roles,
                     es_error *error);
