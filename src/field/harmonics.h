/* Solid harmonics about the z axis: (r / radius)^n P_nm(cos theta) times cos (A_nm) or sin (B_nm)
 * of m phi. P_nm is unnormalised and has no Condon-Shortley sign. */
#pragma once

#include "base/bounds.h"
#include "base/linalg.h"
#include "field/map.h"

#define ES_HARMONIC_CONVENTION                                                                     \
    "(r/r0)^n P_nm(cos theta) (A_nm cos m phi + B_nm sin m phi); unnormalised, no "                \
    "Condon-Shortley sign"

enum {
    ES_MAX_HARMONICS = (ES_MAX_ORDER + 1) * (ES_MAX_ORDER + 1),
    ES_HARMONIC_NAME_SIZE = 8,
};

typedef struct {
    unsigned order, degree;
    bool sine;
} es_harmonic;

/* Terms are numbered A00, A10, A11, B11, A20, ... */
static inline size_t es_harmonic_count(unsigned order) {
    return (size_t)(order + 1) * (order + 1);
}
size_t es_harmonic_index(es_harmonic term);
es_harmonic es_harmonic_term(size_t index);

/* "A20", "B33", and "A10,4" from order 10. */
void es_harmonic_name(es_harmonic term, char name[ES_HARMONIC_NAME_SIZE]);
/* "Z2", "ZX", "X2-Y2": the name on a shim supply. NULL for a term that has none. */
const char *es_harmonic_usual_name(es_harmonic term);
/* Takes either name, in any case. */
bool es_harmonic_parse(const char *name, es_harmonic *term);

/* The rms of a term over the sphere of its radius. */
double es_harmonic_rms(es_harmonic term);

/* Every term up to `order` at one point. */
void es_harmonic_values(es_vec3 point, unsigned order, double radius, double *values);

typedef struct {
    unsigned order;
    double radius;
    double coefficients[ES_MAX_HARMONICS];
} es_expansion;

double es_expansion_at(const es_expansion *expansion, es_vec3 point);

/* Least squares. Combinations of terms that the points cannot see are left at zero. */
bool es_expansion_fit(const es_map *map, unsigned order, double radius, es_expansion *expansion,
                      es_error *error);

/* The matrix, terms by points, that does that fit. */
bool es_harmonic_projector(es_arena *arena, es_points points, unsigned order, double radius,
                           es_matrix *projector, es_error *error);

/* The highest order, up to `most`, of which the points determine every term. */
bool es_resolved_order(es_points points, unsigned most, unsigned *order, es_error *error);
