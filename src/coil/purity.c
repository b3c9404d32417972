#include "coil/purity.h"

#include "base/numeric.h"
#include "base/quadrature.h"

bool es_wedge_make(es_arena *arena, es_coil_shape shape, size_t fineness, es_wedge *wedge,
                   es_error *error) {
    const es_harmonic term = shape.term;
    /* A Gauss rule with a node on the equator. The pole is added, with no weight. */
    const size_t half = fineness * (14 + term.order), rule = 2 * half + 1;
    const size_t latitudes = half + 2, longitudes = term.degree ? 3 * fineness : 1;
    const size_t count = latitudes * longitudes;
    double *nodes = ES_NEW(arena, double, rule + 1), *weights = ES_NEW(arena, double, rule + 1);
    *wedge = (es_wedge){latitudes,
                        longitudes,
                        {count, ES_NEW(arena, es_vec3, count)},
                        ES_NEW(arena, double, count),
                        ES_NEW(arena, double, count)};
    if (!es_arena_ok(arena, error) || !es_gauss_legendre(rule, nodes, weights, error)) {
        return false;
    }
    nodes[rule] = 1;
    weights[half] /= 2;
    const double quarter_wave = term.degree ? M_PI / 2 / term.degree : 0, radius = shape.dsv / 2;
    for (size_t i = 0; i < count; i++) {
        const size_t node = half + i / longitudes, longitude = i % longitudes;
        const double phi = quarter_wave * ((double)longitude / (double)longitudes + term.sine);
        const double ring = radius * sqrt(1 - es_square(nodes[node]));
        double values[ES_MAX_HARMONICS];
        wedge->points.at[i] = (es_vec3){ring * cos(phi), ring * sin(phi), radius * nodes[node]};
        es_harmonic_values(wedge->points.at[i], term.order, radius, values);
        wedge->ideal[i] = values[es_harmonic_index(term)];
        wedge->weights[i] = weights[node] * (longitude ? 2 : 1);
    }
    return true;
}

es_purity es_purity_of(const es_wedge *wedge, const double *field) {
    double overlap = 0, own = 0, peak = 0, rest = 0, worst = 0;
    for (size_t i = 0; i < wedge->points.count; i++) {
        overlap += wedge->weights[i] * wedge->ideal[i] * field[i];
        own += wedge->weights[i] * es_square(wedge->ideal[i]);
        peak = fmax(peak, fabs(wedge->ideal[i]));
    }
    const double strength = overlap / own;
    if (!(strength > 0)) {
        return (es_purity){0, INFINITY, 0};
    }
    for (size_t i = 0; i < wedge->points.count; i++) {
        const double departure = field[i] / strength - wedge->ideal[i];
        rest += wedge->weights[i] * es_square(departure);
        worst = fmax(worst, fabs(departure));
    }
    return (es_purity){strength, worst / peak, fmax(1 - sqrt(rest / own), 0)};
}
