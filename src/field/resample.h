/* Finding one set of points in another, and a map's field where it was not measured. */
#pragma once

#include "field/map.h"

/* For each of `wanted`, the index of a point of `known` within `tolerance`, or SIZE_MAX. */
bool es_match_points(es_points known, es_points wanted, double tolerance, size_t *matches,
                     es_error *error);

/* Points this close are the same probe position. */
#define ES_SAME_POINT 2e-5

/* The reading itself where the map has the point, and its harmonic fit elsewhere. */
bool es_map_resample(const es_map *map, es_points points, double *field, es_error *error);
