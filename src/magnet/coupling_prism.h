/* The exact demagnetising factors of uniformly magnetised boxes and cylinders. */
#pragma once

#include "base/vec3.h"

/* A box with its edges along the axes, and the unit vector of its magnetisation. */
typedef struct {
    es_vec3 size, direction;
} es_prism;

/* The H along a's direction, integrated over a, that a magnetisation of 1 A/m in b makes. The boxes
 * may touch, or be the same. `offset` runs from one centre to the other. */
double es_prism_interaction(es_prism a, es_prism b, es_vec3 offset);

/* Along the axis, averaged over the volume. Across it the factor is half of what is left of 1. */
double es_cylinder_factor(double diameter, double height);
