/* The 48 ways in which one frame's axes can lie along another's. */
#pragma once

#include "field/map.h"

/* A linear map, by rows. As a mapping of axes, row i is the other frame's axis i in this one. */
typedef struct {
    es_vec3 rows[3];
} es_axes;

enum {
    ES_AXIS_MAPPINGS = 48,
    ES_AXES_TEXT_SIZE = 16,
};

/* Mapping 0 changes nothing. */
es_axes es_axis_mapping(size_t index);
/* Whether it exchanges two axes and does nothing else. */
bool es_axes_are_swapped(es_axes axes);
/* "-y,-z,x" */
void es_axes_name(es_axes axes, char text[ES_AXES_TEXT_SIZE]);

/* By `angle` about a unit vector; and in the plane across one. */
es_axes es_rotation(es_vec3 axis, double angle);
es_axes es_reflection(es_vec3 normal);
es_axes es_axes_scaled(double factor);
es_axes es_axes_transposed(es_axes axes);
/* `first`, then `second`. */
es_axes es_axes_then(es_axes first, es_axes second);

es_vec3 es_axes_apply(es_axes axes, es_vec3 vector);
/* Check the arena before use. */
es_points es_axes_points(es_arena *arena, es_axes axes, es_points points);
