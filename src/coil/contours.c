/* The stream function is a product, so its contours need no grid: at the level c they are
 * psi = +/- acos(c / |g(rho)|) / k over each stretch of rho in which |g| exceeds c. */
#include "coil/contours.h"

#include "base/numeric.h"

/* How far a straight segment may stray from its contour, as a share of the coil's radius. It
 * shrinks past 30 turns, to stay well within the spacing. */
#define STRAY 2e-4
/* They place a crossing within a ten-millionth of its bracket, far inside that stray. */
#define HALVINGS 24

enum {
    SAMPLES = 1024,
    DEEPEST_SPLIT = 11,
    FIRST_SPLITS = 3,
    /* A series of Q sines exceeds a level, of either sign, in at most Q stretches. */
    MOST_STRETCHES = ES_MAX_COIL_TERMS + 1,
};

/* Where sign * g exceeds the level. */
typedef struct {
    const es_stream *stream;
    double level, sign;
    double inner, outer;
    double stray;
} stretch;

typedef struct {
    es_vec3 at[2 << DEEPEST_SPLIT];
    size_t count;
} outline;

static double sample_radius(const es_stream *stream, size_t index) {
    return stream->shape.radius * (double)index / SAMPLES;
}

double es_stream_peak(const es_stream *stream) {
    double peak = 0;
    for (size_t i = 0; i <= SAMPLES; i++) {
        peak = fmax(peak, fabs(es_stream_profile(stream, sample_radius(stream, i))));
    }
    return peak;
}

static double crossing(const stretch *span, double outside, double inside) {
    for (int step = 0; step < HALVINGS; step++) {
        const double middle = (outside + inside) / 2;
        if (span->sign * es_stream_profile(span->stream, middle) > span->level) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    return outside;
}

static size_t find_stretches(const es_stream *stream, const double *profile, double level,
                             stretch *found) {
    size_t count = 0;
    for (size_t i = 0; i < SAMPLES && count < MOST_STRETCHES; i++) {
        if (fabs(profile[i]) > level) {
            stretch span = {stream, level, copysign(1, profile[i]), 0, 0, 0};
            if (i > 0) {
                span.inner =
                    crossing(&span, sample_radius(stream, i - 1), sample_radius(stream, i));
            }
            while (i + 1 < SAMPLES && span.sign * profile[i + 1] > level) {
                i++;
            }
            span.outer = crossing(&span, sample_radius(stream, i + 1), sample_radius(stream, i));
            found[count++] = span;
        }
    }
    return count;
}

/* From the outer tip at t = 0 to the inner at t = pi, on the side of positive psi. */
static es_vec3 lobe_point(const stretch *span, double t) {
    const double rho = span->inner + (span->outer - span->inner) * (1 + cos(t)) / 2;
    const double height = fmax(span->sign * es_stream_profile(span->stream, rho), span->level);
    const double psi = acos(span->level / height) / span->stream->shape.term.degree;
    return (es_vec3){rho * cos(psi), rho * sin(psi), 0};
}

static bool strays(const stretch *span, es_vec3 from, double start, double end) {
    const es_vec3 chord = es_vec3_sub(lobe_point(span, end), from);
    const double allowed = span->stray * es_vec3_norm(chord);
    /* Three probes, since the middle of an S-shaped bend lies on its chord. */
    for (int quarter = 1; quarter <= 3; quarter++) {
        const es_vec3 probe =
            es_vec3_sub(lobe_point(span, start + (end - start) * quarter / 4), from);
        if (fabs(chord.x * probe.y - chord.y * probe.x) > allowed) {
            return true;
        }
    }
    return false;
}

/* Anticlockwise, and symmetric about +x. */
static void trace_lobe(const stretch *span, outline *line) {
    const unsigned whole = 1U << DEEPEST_SPLIT, longest = whole >> FIRST_SPLITS;
    const double unit = M_PI / whole;
    line->at[0] = (es_vec3){span->outer, 0, 0};
    line->count = 1;
    for (unsigned done = 0, step = 1; done < whole; done += step) {
        const es_vec3 from = line->at[line->count - 1];
        for (step = longest; step > 1; step /= 2) {
            if (done % step == 0 && !strays(span, from, unit * done, unit * (done + step))) {
                break;
            }
        }
        line->at[line->count++] = lobe_point(span, unit * (done + step));
    }
    for (size_t i = line->count - 2; i > 0; i--) {
        line->at[line->count++] = (es_vec3){line->at[i].x, -line->at[i].y, 0};
    }
}

/* A polygon of the circle's area, as far as the coil's radius allows. */
static void trace_circle(double rho, double radius, outline *line) {
    line->count = 160;
    const double step = 2 * M_PI / (double)line->count;
    const double reach = fmin(rho * sqrt(step / sin(step)), radius);
    for (size_t i = 0; i < line->count; i++) {
        line->at[i] = (es_vec3){reach * cos(step * (double)i), reach * sin(step * (double)i), 0};
    }
}

typedef struct {
    es_arena *arena;
    es_coil_shape shape;
    es_winding winding;
    size_t level;
} builder;

static void add_loop(builder *built, const es_vec3 *points, size_t count, double turn, double z,
                     bool reversed) {
    es_vec3 *at = ES_NEW(built->arena, es_vec3, count);
    const double cosine = cos(turn), sine = sin(turn);
    for (size_t i = 0; at && i < count; i++) {
        const es_vec3 p = points[reversed ? count - 1 - i : i];
        at[i] = (es_vec3){cosine * p.x - sine * p.y, sine * p.x + cosine * p.y, z};
    }
    built->winding.levels[built->winding.count] = built->level;
    built->winding.loops[built->winding.count++] = (es_loop){at ? count : 0, at};
}

static void add_stretch(builder *built, const stretch *span) {
    const es_coil_shape shape = built->shape;
    const unsigned k = shape.term.degree;
    outline line;
    if (k == 0) {
        trace_circle(span->outer, shape.radius, &line);
        add_loop(built, line.at, line.count, 0, shape.z, span->sign < 0);
        if (span->inner > 0) {
            trace_circle(span->inner, shape.radius, &line);
            add_loop(built, line.at, line.count, 0, shape.z, span->sign > 0);
        }
        return;
    }
    trace_lobe(span, &line);
    for (unsigned lobe = 0; lobe < 2 * k; lobe++) {
        const double turn = (lobe + (shape.term.sine ? 0.5 : 0)) * M_PI / k;
        add_loop(built, line.at, line.count, turn, shape.z, (span->sign < 0) != (lobe % 2 == 1));
    }
}

bool es_wind_contours(es_arena *arena, const es_stream *stream, size_t turns, es_winding *winding,
                      es_error *error) {
    const es_harmonic term = stream->shape.term;
    double profile[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++) {
        profile[i] = es_stream_profile(stream, sample_radius(stream, i));
    }
    const double current = es_stream_peak(stream) / (double)turns;
    const size_t room = turns * MOST_STRETCHES * 4 * es_max_size(term.degree, 1);
    builder built = {
        arena, stream->shape, {ES_NEW(arena, es_loop, room), 0, ES_NEW(arena, size_t, room)}, 0};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t level = 0; level < turns; level++) {
        built.level = level;
        stretch spans[MOST_STRETCHES];
        const size_t count =
            find_stretches(stream, profile, ((double)level + 0.5) * current, spans);
        for (size_t i = 0; i < count; i++) {
            spans[i].stray = STRAY * stream->shape.radius * fmin(1, 30.0 / (double)turns);
            add_stretch(&built, &spans[i]);
        }
    }
    for (size_t i = 0, upper = built.winding.count; i < upper; i++) {
        const es_loop loop = built.winding.loops[i];
        built.level = built.winding.levels[i];
        add_loop(&built, loop.at, loop.count, 0, -stream->shape.z,
                 (term.order + term.degree) % 2 == 1);
    }
    *winding = built.winding;
    return es_arena_ok(arena, error);
}
