#include "coil/coil.h"

#include "base/numeric.h"
#include "coil/contours.h"
#include "coil/search.h"

static bool check_term(const es_coil_request *request, es_error *error) {
    const es_harmonic term = request->shape.term;
    if (term.order > ES_MAX_ORDER) {
        return es_fail(error, "order %u is past the limit of %d", term.order, ES_MAX_ORDER);
    }
    if (term.degree > term.order) {
        return es_fail(
            error,
            "there is no harmonic of order %u and degree %u: the degree runs from 0 to the order",
            term.order, term.degree);
    }
    if (term.sine && term.degree == 0) {
        return es_fail(
            error,
            "a harmonic of degree 0 is the same all around the axis, and has no sine partner");
    }
    if (request->turns < 1 || request->turns > ES_MAX_TURNS) {
        return es_fail(error, "a coil can have from 1 to %d turns", ES_MAX_TURNS);
    }
    const size_t fewest = es_stream_row(term) + 1;
    if (request->terms && (request->terms < fewest || request->terms > ES_MAX_COIL_TERMS)) {
        return es_fail(error, "a coil of order %u and degree %u can have from %zu to %d terms",
                       term.order, term.degree, fewest, ES_MAX_COIL_TERMS);
    }
    return (request->tolerance > 0 && request->tolerance < 1) ||
           es_fail(error, "the tolerance must lie between 0 and 100 %%");
}

static bool check_shape(es_coil_shape shape, es_error *error) {
    const double sizes[] = {shape.z, shape.radius, shape.dsv};
    for (size_t i = 0; i < ES_COUNT(sizes); i++) {
        if (!(sizes[i] >= 1e-4 && sizes[i] <= 10)) {
            return es_fail(error,
                           "the coil's %s is %g m, and must be from 0.1 mm to 10 m; check its unit",
                           (const char *[]){"z", "radius", "dsv"}[i], sizes[i]);
        }
    }
    if (shape.dsv / 2 >= shape.z) {
        return es_fail(error,
                       "a sphere %g mm across does not fit between planes at z = +/-%g mm; z is "
                       "half the distance between them, and must exceed %g mm",
                       1e3 * shape.dsv, 1e3 * shape.z, 500 * shape.dsv);
    }
    if (shape.radius < shape.z / 10 || shape.radius > 20 * shape.z) {
        return es_fail(
            error,
            "a radius of %g mm is out of proportion to planes at z = +/-%g mm; it can be "
            "from 0.1 to 20 times z, and about twice z is usual",
            1e3 * shape.radius, 1e3 * shape.z);
    }
    return shape.pole_gap == 0 || (shape.pole_gap >= 2 * shape.z && shape.pole_gap <= 100) ||
           es_fail(error, "planes at z = +/-%g mm need a pole gap from %g mm to 100 m, not %g mm",
                   1e3 * shape.z, 2e3 * shape.z, 1e3 * shape.pole_gap);
}

static bool measure(es_coil *coil, const es_progress *progress, es_error *error) {
    ES_SCRATCH(scratch);
    const es_coil_shape shape = coil->stream.shape;
    es_wedge wedge;
    if (!es_wedge_make(&scratch, shape, 4, &wedge, error)) {
        return false;
    }
    double *field = ES_NEW(&scratch, double, wedge.points.count);
    if (!es_arena_ok(&scratch, error) ||
        !es_winding_field(&coil->winding, wedge.points, shape.pole_gap, progress, field, error)) {
        return false;
    }
    const es_purity purity = es_purity_of(&wedge, field);
    if (!(purity.deviation < 1)) {
        return es_fail(error, ES_NO_WINDING);
    }
    coil->efficiency = purity.strength / pow(shape.dsv / 2, shape.term.order);
    coil->deviation = purity.deviation;
    coil->purity = purity.purity;
    return es_winding_spacing(&coil->winding, &coil->spacing, error);
}

bool es_coil_design(es_arena *arena, const es_coil_request *request, const es_progress *progress,
                    es_coil *coil, es_error *error) {
    es_coil_request cosine = *request;
    cosine.shape.term.sine = false;
    *coil = (es_coil){.turns = request->turns};
    return check_term(request, error) && check_shape(request->shape, error) &&
           es_search_streams(&cosine, progress, coil, error) &&
           es_wind_contours(arena, &coil->stream, coil->turns, &coil->winding, error) &&
           measure(coil, progress, error) &&
           (!request->shape.term.sine || es_coil_turn(arena, coil, error));
}

bool es_coil_turn(es_arena *arena, es_coil *coil, es_error *error) {
    coil->stream.shape.term.sine = !coil->stream.shape.term.sine;
    return es_wind_contours(arena, &coil->stream, coil->turns, &coil->winding, error);
}
