/* A magnet's data sheet: what it must meet on top of its DSV's target, and what the scanner's own
 * coils can add. */
#pragma once

#include "field/harmonics.h"

enum {
    ES_TARGET_NAME_SIZE = 48,
    ES_MAX_ACTIVE_ORDER = 6,
    ES_MAX_ACTIVE_TERMS = (ES_MAX_ACTIVE_ORDER + 1) * (ES_MAX_ACTIVE_ORDER + 1) - 1,
    ES_MAX_LIMITED_ORDER = 12,
};

typedef enum {
    ES_SHAPE_ELLIPSOID,
    ES_SHAPE_CYLINDER,
} es_volume_shape;

/* Centred on the origin. */
typedef struct {
    es_volume_shape shape;
    double size[3]; /* whole widths along x, y and z */
    size_t axis;    /* of a cylinder: an index into size */
} es_target_volume;

typedef enum {
    ES_CRITERION_PEAK_TO_PEAK,
    ES_CRITERION_VRMS,      /* the standard deviation over the volume */
    ES_CRITERION_HARMONIC,  /* the size of one coefficient, on the volume's sphere */
    ES_CRITERION_FREQUENCY, /* the field at the centre */
} es_criterion;

/* One row of the data sheet. */
typedef struct {
    char name[ES_TARGET_NAME_SIZE]; /* of its [target] */
    es_criterion criterion;
    es_target_volume volume;
    es_harmonic term;
    double limit; /* the most, in ppm; for the frequency, in T */
    double least; /* of the frequency, in T */
} es_requirement;

/* A gradient offset or a resistive shim. It makes its harmonic for a radius of 1 m. */
typedef struct {
    es_harmonic term;
    double limit; /* of either sign, in T/m^n */
} es_active_term;

/* Maps are taken with the active terms off, and judged with them at their best settings. */
typedef struct {
    const es_requirement *requirements;
    size_t requirement_count;
    const es_active_term *active; /* in the order of es_harmonic_index */
    size_t active_count;
} es_specification;

/* The row that every magnet has: the peak to peak over its DSV. */
es_requirement es_dsv_requirement(double dsv, double target_ppm);

es_target_volume es_sphere_volume(double diameter);
bool es_volume_is_sphere(const es_target_volume *volume);
/* Whether a point lies inside or on it. */
bool es_volume_holds(const es_target_volume *volume, es_vec3 point);
/* The distance of its farthest point from the origin. */
double es_volume_reach(const es_target_volume *volume);
/* "300 mm sphere", "240 x 240 x 160 mm ellipsoid" */
void es_volume_name(const es_target_volume *volume, char *text, size_t size);

/* Points all over the surface, about pi / `steps` apart as seen from the centre. They include the
 * poles, and a cylinder's rims. */
bool es_volume_surface(es_arena *arena, const es_target_volume *volume, size_t steps,
                       es_points *points, es_error *error);

/* Points inside, with weights that sum to 1, which give the mean square of any polynomial up to
 * `order` exactly. */
bool es_volume_quadrature(es_arena *arena, const es_target_volume *volume, unsigned order,
                          es_points *points, double **weights, es_error *error);
