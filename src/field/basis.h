/* Solid harmonics of unit rms on a sphere, as the coordinates of a field inside it. They are
 * numbered as in harmonics.h, about any of the three axes. */
#pragma once

#include "base/linalg.h"
#include "field/map.h"

typedef struct {
    unsigned order;
    unsigned pole; /* 0, 1 or 2 for x, y or z */
    double radius;
    size_t terms;
    es_points grid;     /* Gauss points on the sphere, enough for that order */
    es_matrix weighted; /* grid by terms: its transpose takes values there to coefficients */
} es_basis;

bool es_basis_create(es_arena *arena, unsigned order, unsigned pole, double radius, es_basis *basis,
                     es_error *error);

/* Writes points by terms into `values`, which may have more rows than there are points. */
void es_basis_values(const es_basis *basis, es_points points, es_matrix values);

/* Adds the field of each column of `coefficients` to that column of `fields`. */
bool es_basis_add_fields(const es_basis *basis, es_matrix coefficients, es_points points,
                         es_matrix fields, es_error *error);

/* The coefficients of each column of values on the grid. Check the arena before use. */
es_matrix es_basis_project(es_arena *arena, const es_basis *basis, es_matrix on_grid);

/* A probe's small motions: shifts along x, y and z, in metres; turns about them, in radians; and a
 * stretch. */
enum {
    ES_FIRST_TURN = 3,
    ES_RIGID_MOTIONS = 6,
    ES_MOTIONS = 7,
};

es_vec3 es_moved_point(es_vec3 point, const double motion[ES_MOTIONS]);

/* Terms by ES_MOTIONS: how each motion changes what the probe reads of a field. */
bool es_basis_motions(es_arena *arena, const es_basis *basis, const double *coefficients,
                      es_matrix *motions, es_error *error);
