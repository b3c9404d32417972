/* More terms and less damping make a sheet of current purer, but also wilder, and a few dozen
 * contours follow a wild one badly. So each candidate is wound and judged by its wires. */
#include "coil/search.h"

#include <string.h>

#include "base/numeric.h"
#include "coil/contours.h"

/* If the tolerance is out of reach, a coil this much less pure than the purest is good enough. */
#define NEARLY_PUREST 1.1
/* A later candidate, which has more terms, must save this much power. */
#define WORTH_A_TERM 0.9
/* The search samples the sphere coarsely, and may miss this much of the worst deviation. */
#define MARGIN 0.96
/* Aiming off costs a new winding, so each time must cut the deviation to this share. */
#define WORTH_AIMING 0.85
/* Less damping must make the coil purer to go on; more, which saves power, may cost a little. */
#define STILL_GAINING 0.95
#define NOT_YET_LOSING 1.2

/* Beyond the fewest that can make the harmonic. The last two are tried only in need. */
static const size_t extra_terms[] = {0, 1, 2, 3, 4, 5, 7, 9, 13, 19};

enum {
    DAMPING_STEPS = 48, /* four to a decade, down from 1 */
    PATIENCE = 3,       /* steps of damping that may pass without a purer coil */
    CORRECTIONS = 3,
    MOST_LATITUDES = 64,
    MOST_CANDIDATES = ES_COUNT(extra_terms) * DAMPING_STEPS,
};

_Static_assert(ES_MAX_ORDER / 2 + 1 + 19 <= ES_MAX_COIL_TERMS, "room for the most terms tried");

typedef struct {
    es_stream stream;
    double damping, deviation, power;
} candidate;

typedef struct {
    const es_coil_request *request;
    es_wedge wedge;
    double *field; /* on the wedge */
    es_stream_model model;
    es_matrix response; /* latitudes by terms, where the harmonic peaks */
    double target[MOST_LATITUDES];
    candidate *tried;
    size_t count;
    double tolerance, purest;
} search;

typedef struct {
    double data[ES_MAX_COIL_TERMS * ES_MAX_COIL_TERMS];
} matrix_room;

static bool use_basis(es_arena *arena, search *state, es_coil_basis basis, es_error *error) {
    const es_coil_shape shape = state->request->shape;
    const es_wedge *wedge = &state->wedge;
    state->response = es_matrix_new(arena, wedge->latitudes, ES_MAX_COIL_TERMS);
    if (!es_stream_model_make(arena, shape, basis, &state->model, error)) {
        return false;
    }
    for (size_t i = 0; i < wedge->latitudes; i++) {
        double fields[ES_MAX_COIL_TERMS];
        const double cosine = wedge->points.at[i * wedge->longitudes].z / (shape.dsv / 2);
        es_stream_term_fields(&state->model, fmin(cosine, 1), fields);
        for (size_t q = 0; q < ES_MAX_COIL_TERMS; q++) {
            es_column(state->response, q)[i] = fields[q];
        }
        state->target[i] = wedge->ideal[i * wedge->longitudes];
    }
    return true;
}

/* Least squares on latitudes that are evenly spaced, which comes close to the least worst error.
 * The damping is relative: at 1 the first term costs as much in power as it makes in field. */
static es_matrix normal_matrix(const search *state, const candidate *coil, matrix_room *room) {
    const size_t terms = coil->stream.terms;
    const es_matrix response = es_columns(state->response, 0, terms), power = state->model.power;
    const es_matrix normal = {terms, terms, room->data};
    es_multiply(normal, response, ES_TRANSPOSED, response, ES_AS_IS);
    const double weight = coil->damping * normal.data[0] / power.data[0];
    for (size_t q = 0; q < terms; q++) {
        es_add_scaled(es_column(normal, q), weight, es_column(power, q), terms);
    }
    return normal;
}

static bool fit(const search *state, const double *target, candidate *coil) {
    matrix_room room;
    es_apply(coil->stream.amplitudes, es_columns(state->response, 0, coil->stream.terms),
             ES_TRANSPOSED, target);
    return es_solve_positive(normal_matrix(state, coil, &room), coil->stream.amplitudes);
}

static bool condition_of(const search *state, const candidate *coil, double *condition,
                         es_error *error) {
    if (state->request->undamped) {
        return es_stream_condition(&state->model, coil->stream.terms, condition, error);
    }
    matrix_room room;
    double squared = 0;
    const bool found = es_condition_number(normal_matrix(state, coil, &room), &squared, error);
    *condition = sqrt(squared);
    return found;
}

static double around(const search *state, size_t longitude) {
    return cos(M_PI / 2 * (double)longitude / (double)state->wedge.longitudes);
}

/* Leaves the field of the sheet of current on the meridian in `meridian`. */
static double sheet_deviation(const search *state, const es_stream *stream, double *meridian) {
    const size_t longitudes = state->wedge.longitudes;
    es_apply(meridian, es_columns(state->response, 0, stream->terms), ES_AS_IS, stream->amplitudes);
    for (size_t i = 0; i < state->wedge.points.count; i++) {
        state->field[i] = meridian[i / longitudes] * around(state, i % longitudes);
    }
    return es_purity_of(&state->wedge, state->field).deviation;
}

/* Leaves the field of the wires, at the current that stands for the stream function. */
static bool judge_wires(const search *state, candidate *coil, es_error *error) {
    ES_SCRATCH(scratch);
    const es_coil_request *request = state->request;
    es_winding winding;
    if (!es_wind_contours(&scratch, &coil->stream, request->turns, &winding, error) ||
        !es_winding_field(&winding, state->wedge.points, request->shape.pole_gap, NULL,
                          state->field, error)) {
        return false;
    }
    const es_purity purity = es_purity_of(&state->wedge, state->field);
    coil->deviation = purity.deviation;
    coil->power = es_winding_length(&winding) / es_square(purity.strength);
    es_scale(state->field, es_stream_peak(&coil->stream) / (double)request->turns,
             state->wedge.points.count);
    return true;
}

/* The wires miss the sheet by much the same from one fit to the next, so aim off by that. */
static void aim_off(const search *state, const double *sheet, double *target) {
    const size_t longitudes = state->wedge.longitudes;
    for (size_t i = 0; i < state->wedge.latitudes; i++) {
        double overlap = 0, own = 0;
        for (size_t j = 0; j < longitudes; j++) {
            overlap += (j ? 2 : 1) * around(state, j) * state->field[i * longitudes + j];
            own += (j ? 2 : 1) * es_square(around(state, j));
        }
        target[i] = state->target[i] - (overlap / own - sheet[i]);
    }
}

static void keep(search *state, const candidate *coil) {
    state->tried[state->count++] = *coil;
    state->purest = fmin(state->purest, coil->deviation);
}

static double good_enough(const search *state) {
    return state->purest <= state->tolerance ? state->tolerance : NEARLY_PUREST * state->purest;
}

/* The deviation is NAN if the sheet itself was too poor to be worth winding. */
static bool try_damped(search *state, size_t terms, double damping, double *deviation,
                       es_error *error) {
    candidate coil = {{state->model.shape, state->model.basis, terms, {0}}, damping, 0, 0};
    candidate best = {.deviation = INFINITY};
    double target[MOST_LATITUDES], sheet[MOST_LATITUDES];
    memcpy(target, state->target, sizeof target);
    *deviation = NAN;
    for (int pass = 0; pass <= CORRECTIONS && best.deviation > state->tolerance; pass++) {
        if (!fit(state, target, &coil)) {
            break;
        }
        if (sheet_deviation(state, &coil.stream, sheet) > good_enough(state) && pass == 0) {
            return true;
        }
        if (!judge_wires(state, &coil, error)) {
            return false;
        }
        const bool gaining = coil.deviation < WORTH_AIMING * best.deviation;
        best = coil.deviation < best.deviation ? coil : best;
        if (!gaining) {
            break;
        }
        aim_off(state, sheet, target);
    }
    *deviation = best.deviation;
    if (isfinite(best.deviation)) {
        keep(state, &best);
    }
    return true;
}

static double damping_at(int step) {
    return pow(10, -step / 4.0);
}

/* Heavier damping than this cannot come near what these terms can do. */
static int first_useful_step(const search *state, size_t terms) {
    double deviations[DAMPING_STEPS], least = INFINITY, sheet[MOST_LATITUDES];
    for (int step = 0; step < DAMPING_STEPS; step++) {
        candidate coil = {.stream.terms = terms, .damping = damping_at(step)};
        deviations[step] = fit(state, state->target, &coil)
                               ? sheet_deviation(state, &coil.stream, sheet)
                               : INFINITY;
        least = fmin(least, deviations[step]);
    }
    int step = 0;
    while (deviations[step] > fmax(state->tolerance, NEARLY_PUREST * least)) {
        step++;
    }
    return step;
}

static bool try_terms(search *state, size_t terms, es_error *error) {
    if (state->request->undamped) {
        candidate coil = {0};
        if (!es_stream_solve_exactly(&state->model, terms, &coil.stream, error) ||
            !judge_wires(state, &coil, error)) {
            return false;
        }
        keep(state, &coil);
        return true;
    }
    /* From where the sheet is good enough, damp less and then more, while the wires gain by it. */
    const int start = first_useful_step(state, terms);
    /* Circles come and go whole, so their field is the more erratic; they are also quick to try. */
    const int patience = state->request->shape.term.degree ? PATIENCE : 3 * PATIENCE;
    for (int direction = 1; direction >= -1; direction -= 2) {
        double least = INFINITY, deviation = NAN;
        for (int step = start - (direction < 0), idle = 0;
             step >= 0 && step < DAMPING_STEPS && idle < patience; step += direction) {
            if (!try_damped(state, terms, damping_at(step), &deviation, error)) {
                return false;
            }
            if (deviation <= state->tolerance && direction > 0) {
                return true;
            }
            idle =
                deviation < (direction > 0 ? STILL_GAINING : NOT_YET_LOSING) * least ? 0 : idle + 1;
            least = fmin(least, deviation);
        }
    }
    return true;
}

static const candidate *choose(const search *state) {
    const candidate *best = NULL;
    for (const candidate *coil = state->tried; coil < state->tried + state->count; coil++) {
        if (isfinite(coil->deviation) && coil->deviation <= good_enough(state) &&
            (!best || coil->power < WORTH_A_TERM * best->power)) {
            best = coil;
        }
    }
    return best;
}

bool es_search_streams(const es_coil_request *request, const es_progress *progress, es_coil *coil,
                       es_error *error) {
    ES_SCRATCH(scratch);
    search state = {
        .request = request, .tolerance = MARGIN * request->tolerance, .purest = INFINITY};
    if (!es_wedge_make(&scratch, request->shape, 1, &state.wedge, error)) {
        return false;
    }
    state.field = ES_NEW(&scratch, double, state.wedge.points.count);
    state.tried = ES_NEW(&scratch, candidate, MOST_CANDIDATES);
    const bool free_centre = request->shape.term.degree == 0 && !request->undamped;
    if (!use_basis(&scratch, &state, free_centre ? ES_BASIS_COSINES : ES_BASIS_SINES, error)) {
        return false;
    }
    const size_t first = request->terms ? request->terms : es_stream_row(request->shape.term) + 1;
    const size_t choices = request->terms ? 1 : ES_COUNT(extra_terms);
    for (size_t i = 0; i < choices; i++) {
        if (i + 2 >= ES_COUNT(extra_terms) && state.purest <= state.tolerance) {
            break;
        }
        if (!es_progress_step(progress, "Winding coils", (double)i / (double)choices, error) ||
            !try_terms(&state, first + extra_terms[i], error)) {
            return false;
        }
    }
    const candidate *best = choose(&state);
    if (!best) {
        return es_fail(error, ES_NO_WINDING);
    }
    coil->stream = best->stream;
    coil->damping = best->damping;
    return condition_of(&state, best, &coil->condition, error);
}
