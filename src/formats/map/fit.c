/* A harmonic fit of the map: it measures the noise, shows the readings that stand off from it, and
 * can take the place of the readings. */
#include "formats/map/neighbours.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "field/harmonics.h"

/* A reading is flagged this many times the noise, and this share of the map's spread, off. */
#define FLAG_NOISES 6.0
#define FLAG_SHARE 0.05
/* Keeps the terms that the points cannot see at zero. */
#define RIDGE 1e-11

enum {
    LOWEST_ORDER = 4, /* below this, what is left is more field than noise */
    HIGHEST_ORDER = 14,
    POINTS_PER_TERM = 3,
    BLOCK = 256,
};

typedef struct {
    es_scan *scan;
    es_neighbourhood all;
    es_spread spread;
    unsigned order;
    double radius, noise;
    double scales[ES_MAX_HARMONICS], coefficients[ES_MAX_HARMONICS];
    es_matrix gram, block;
    double *residuals, *sizes;
    bool *flags;
} fit;

static void basis_at(const fit *f, size_t sample, double *values) {
    es_harmonic_values(f->scan->samples[sample].at, f->order, f->radius, values);
    for (size_t k = 0; k < f->gram.rows; k++) {
        values[k] *= f->scales[k];
    }
}

static bool is_fitted(const fit *f, size_t sample) {
    return !f->scan->samples[sample].fault && !f->flags[sample];
}

/* By Cholesky, in a tenth of the time that es_expansion_fit needs for its SVD. */
static bool solve(fit *f) {
    const size_t terms = f->gram.rows;
    size_t used = 0;
    memset(f->gram.data, 0, terms * terms * sizeof(double));
    memset(f->coefficients, 0, sizeof f->coefficients);
    for (size_t i = 0; i < f->scan->count; i++) {
        if (is_fitted(f, i)) {
            double *values = es_column(f->block, used++);
            basis_at(f, i, values);
            es_add_scaled(f->coefficients, f->scan->samples[i].value - f->spread.median, values,
                          terms);
        }
        if (used == BLOCK || (used > 0 && i + 1 == f->scan->count)) {
            es_add_gram(f->gram, es_columns(f->block, 0, used), ES_AS_IS);
            used = 0;
        }
    }
    for (size_t k = 0; k < terms; k++) {
        es_column(f->gram, k)[k] += RIDGE * (double)f->scan->count;
    }
    return es_solve_positive(f->gram, f->coefficients);
}

/* The noise is from the median residual, which a few wild readings do not move. */
static void find_residuals(fit *f) {
    size_t count = 0;
    for (size_t i = 0; i < f->scan->count; i++) {
        basis_at(f, i, f->block.data);
        f->residuals[i] = f->scan->samples[i].value - f->spread.median -
                          es_dot(f->block.data, f->coefficients, f->gram.rows);
        f->sizes[count] = fabs(f->residuals[i]);
        count += is_fitted(f, i);
    }
    const double freedom = fmax(1 - (double)f->gram.rows / (double)es_max_size(count, 1), 0.1);
    f->noise = 1.4826 * es_quantile(f->sizes, es_max_size(count, 1), 0.5) / sqrt(freedom);
}

/* Detail of the field that the fit lacks shows at the next point too. */
static bool stands_alone(const fit *f, size_t sample) {
    size_t nearest[ES_NEIGHBOURS], alike = 0;
    const size_t count = es_neighbours(&f->all, sample, nearest);
    for (size_t i = 0; i < count; i++) {
        alike += f->residuals[nearest[i]] / f->residuals[sample] > 0.4;
    }
    return alike == 0;
}

static size_t set_flags(const fit *f) {
    const double least =
        fmax(FLAG_NOISES * f->noise,
             fmax(FLAG_SHARE * (f->spread.high - f->spread.low), 1e-8 * f->spread.median));
    size_t count = 0;
    for (size_t i = 0; i < f->scan->count; i++) {
        const es_sample *sample = &f->scan->samples[i];
        f->flags[i] = !sample->fault && fabs(f->residuals[i]) > least &&
                      (sample->doubtful || stands_alone(f, i));
        count += f->flags[i];
    }
    return count;
}

static bool prepare(es_arena *arena, fit *f, es_error *error) {
    const size_t terms = es_harmonic_count(f->order), count = f->scan->count;
    f->gram = es_matrix_new(arena, terms, terms);
    f->block = es_matrix_new(arena, terms, BLOCK);
    f->residuals = ES_NEW(arena, double, count);
    f->sizes = ES_NEW(arena, double, count);
    f->flags = ES_NEW(arena, bool, count);
    for (size_t k = 0; k < terms; k++) {
        f->scales[k] = 1 / es_harmonic_rms(es_harmonic_term(k));
    }
    for (size_t i = 0; i < count; i++) {
        f->radius = fmax(f->radius, es_vec3_norm(f->scan->samples[i].at));
    }
    return es_arena_ok(arena, error);
}

/* The second fit is without the readings that the first flags, which would bend it. */
static bool run(fit *f, bool flagging, es_error *error) {
    for (size_t pass = 0; pass < 2; pass++) {
        if (!solve(f)) {
            return es_fail(error, "%s: no harmonics can be fitted to these points", f->scan->name);
        }
        find_residuals(f);
        if (!flagging || set_flags(f) == 0) {
            break;
        }
    }
    return true;
}

/* A doubtful reading that is off the fit is a fault. Returns how many others are flagged. */
static size_t report(const fit *f, size_t *lines) {
    es_scan *scan = f->scan;
    size_t count = 0, doubtful = 0;
    double worst = 0;
    for (size_t i = 0; i < scan->count; i++) {
        es_sample *sample = &scan->samples[i];
        if (f->flags[i] && sample->doubtful) {
            sample->fault = ES_WEAK_SIGNAL;
        } else if (f->flags[i]) {
            lines[count++] = sample->line;
            worst = fmax(worst, fabs(f->residuals[i]));
        }
        doubtful += sample->doubtful && !sample->fault;
    }
    const double ppm = f->spread.median * ES_PPM;
    es_scan_say(scan,
                "Noise: at most %.*f ppm rms, which is what a harmonic fit of order %u leaves.",
                f->noise < ppm ? 2 : f->noise < 100 * ppm, f->noise / ppm, f->order);
    if (count > 0) {
        char list[400];
        es_describe_lines(lines, count, list, sizeof list);
        es_scan_say(scan, "Kept, but up to %.*f ppm off that fit: %s.", worst < 100 * ppm,
                    worst / ppm, list);
    }
    if (doubtful > 0) {
        es_scan_say(scan,
                    "Kept, with under half their cycles valid but close to that fit: %zu readings.",
                    doubtful);
    }
    return count;
}

/* For a map too sparse to fit. */
static size_t report_lone(es_scan *scan, size_t *lines) {
    size_t count = 0;
    for (size_t i = 0; i < scan->count; i++) {
        lines[count] = scan->samples[i].line;
        count += scan->samples[i].lone && !scan->samples[i].fault;
    }
    if (count > 0) {
        char list[400];
        es_describe_lines(lines, count, list, sizeof list);
        es_scan_say(
            scan, "Kept, but far from the rest, and the points are too few to tell why; check %s.",
            list);
    }
    return count;
}

bool es_scan_fit(es_scan *scan, double *noise, size_t *flagged, es_error *error) {
    ES_SCRATCH(scratch);
    const es_read_options *options = scan->options;
    const bool smooth = options->smooth || options->smooth_order;
    fit f = {.scan = scan, .order = options->smooth_order};
    size_t *lines = ES_NEW(&scratch, size_t, scan->count);
    if (!es_neighbourhood_of(&scratch, scan, &f.all, error) ||
        !es_scan_spread(scan, &f.spread, error)) {
        return false;
    }
    while (!options->smooth_order && f.order < HIGHEST_ORDER &&
           POINTS_PER_TERM * es_harmonic_count(f.order + 1) <= f.all.count) {
        f.order++;
    }
    if (smooth && (f.order == 0 || es_harmonic_count(f.order) > f.all.count)) {
        return es_fail(error, "%s: %zu positions are too few to smooth%s", scan->name, f.all.count,
                       f.order ? " to that order" : "");
    }
    const bool telling = f.order >= LOWEST_ORDER && 2 * es_harmonic_count(f.order) <= f.all.count;
    if ((smooth || telling) && !(prepare(&scratch, &f, error) && run(&f, telling, error))) {
        return false;
    }
    *noise = telling ? f.noise : NAN;
    *flagged = telling ? report(&f, lines) : report_lone(scan, lines);
    for (size_t i = 0; smooth && i < scan->count; i++) {
        scan->samples[i].value -= f.residuals[i];
    }
    if (smooth) {
        es_scan_say(scan, "Smoothed: the map is the harmonic fit of order %u.", f.order);
    }
    return true;
}
