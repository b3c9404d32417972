/* The automatic choice of B0 and M_D. */
#include "plan/preview_work.h"

#include "base/numeric.h"
#include "base/statistics.h"

/* The curve has to fall this far under the target, to leave room for the pieces' errors. */
#define HEADROOM 0.6
/* A higher B0 drops less negative iron but takes more iron. This sets the balance. */
#define IRON_WEIGHT 0.03
#define GOLDEN 0.6180339887498949
/* A bounded solve that takes longer than this is no candidate. */
#define TRIAL_OPERATIONS 5e8

typedef struct {
    es_preview *preview;
    es_tuning tuning;
    double aim;
    size_t needed; /* the M_D at which the curve meets the aim */
    bool repeats;  /* negative iron is dropped, so this placement is one of several */
    double work,
        volume; /* the work left at the start, and the iron of both signs that it asks for */
} chooser;

/* Abe's clipped placements first make the field worse, by adding low modes that are cheap to
 * remove. The sum of D_i^2 / lambda_i left measures their progress better than ppm does. */
static double work_left(const chooser *c) {
    const struct es_preview_work *work = c->preview->work;
    const es_matrix fields = es_columns(work->factors.fields, 0, c->needed);
    const es_spectrum *spectrum = &c->preview->spectrum;
    const double root = sqrt((double)fields.rows);
    const double shift = es_mean(c->preview->field, fields.rows) - spectrum->tuning.b0;
    double sum = 0;
    es_apply(work->mode_values, fields, ES_TRANSPOSED, c->preview->field);
    for (size_t i = 0; i < c->needed; i++) {
        const double level = (spectrum->tuning.b0 + shift) * spectrum->strengths_per_tesla[i];
        sum += es_square(work->mode_values[i] / root - level) / work->factors.singular[i];
    }
    return sum;
}

/* Lower is better. */
static double merit_at(chooser *c, double b0) {
    c->tuning.b0 = b0;
    es_preview_tune(c->preview, &c->tuning);
    const double handled = c->preview->add + c->preview->remove;
    if (c->repeats) {
        return work_left(c) / c->work + IRON_WEIGHT * handled / c->volume;
    }
    return log(fmax(c->preview->ppm, c->aim)) + 0.05 * log(handled + 1e-12);
}

/* Doubles a step in the direction that helps, then narrows by golden section. */
static double best_b0(chooser *c, double start, double step, double *merit) {
    double middle = start;
    *merit = merit_at(c, middle);
    double behind = start - step, ahead = start + step;
    for (int turn = 0, i = 0; turn < 2 && i < 12; i++) {
        const double tried = merit_at(c, ahead);
        if (tried < *merit && fabs(ahead / start - 1) < 0.05) {
            *merit = tried;
            behind = middle;
            middle = ahead;
            ahead = middle + 2 * (middle - behind);
            turn = 1;
        } else if (turn++ == 0) {
            ahead = behind;
            behind = start + step;
        }
    }
    for (int i = 0; i < 7; i++) {
        double *wide = fabs(ahead - middle) > fabs(behind - middle) ? &ahead : &behind;
        const double b0 = middle + (1 - GOLDEN) * (*wide - middle), tried = merit_at(c, b0);
        if (tried < *merit) {
            *merit = tried;
            *(wide == &ahead ? &behind : &ahead) = middle;
            middle = b0;
        } else {
            *wide = b0;
        }
    }
    return middle;
}

/* Where the aim is beyond the curve, the modes that still help. */
static size_t needed_md(const es_spectrum *spectrum, double aim) {
    const es_factors *factors = spectrum->factors;
    const double reachable = fmax(aim, 1.1 * es_range_of(spectrum->curve, factors->rank + 1).low);
    size_t md = es_whole_md(factors, 1);
    while (md < factors->rank && spectrum->curve[md] > reachable) {
        md = es_step_md(factors, md, 1);
    }
    return md;
}

static void take_stock(chooser *c) {
    es_preview *preview = c->preview;
    es_preview_tune(preview, &(es_tuning){.b0 = c->tuning.b0, .md = c->needed});
    c->volume = preview->add + preview->remove + preview->negative + preview->overflow + 1e-15;
    es_preview_tune(preview, &(es_tuning){.b0 = c->tuning.b0});
    c->work = work_left(c) + 1e-300;
}

static bool search(chooser *c, es_tuning *tuning, const es_progress *progress, es_error *error) {
    const es_factors *factors = c->preview->spectrum.factors;
    const double step =
        es_peak_to_peak(c->preview->spectrum.deviation, factors->fields.rows) / 4 + 1e-12;
    const es_tuning asked = *tuning;
    double best = INFINITY;
    /* From a little above the needed M_D, downward while that still helps. */
    size_t md = asked.md ? asked.md : es_whole_md(factors, c->needed + c->needed / 4);
    tuning->b0 = c->tuning.b0;
    for (int tried = 0, worse = 0; md > 0 && worse < 2; tried++) {
        if (!es_progress_step(progress, "Choosing B0 and M_D", tried / (tried + 3.0), error)) {
            return false;
        }
        double merit = 0;
        c->tuning.md = md;
        const double b0 = asked.b0 != 0 ? asked.b0 : best_b0(c, tuning->b0, step, &merit);
        merit = merit_at(c, b0);
        /* A layout that overflows says nothing of the lower M_D still to come. */
        const bool crowded = c->preview->overflow > 0.2 * c->preview->add || !c->preview->feasible;
        worse = merit < best || crowded ? 0 : worse + 1;
        if (merit < best) {
            best = merit;
            *tuning = c->preview->spectrum.tuning;
        }
        md = asked.md || md * 4 / 5 < asked.first ? 0 : md * 4 / 5;
    }
    return true;
}

bool es_preview_choose(es_preview *preview, es_tuning *tuning, double target_ppm,
                       const es_progress *progress, es_error *error) {
    const es_task *task = preview->work->task;
    const double target = target_ppm > 0 ? target_ppm : task->request.target_ppm;
    /* A field that meets the target is not worth making worse for the sake of later rounds. */
    const bool met = es_map_ppm(&task->map) <= target;
    chooser c = {.preview = preview,
                 .tuning = *tuning,
                 .aim = HEADROOM * target,
                 .repeats = !met && !tuning->bounded && es_limits_is_one_sided(&task->limits)};
    if (tuning->b0 == 0 || tuning->md == 0) {
        const double operations = preview->work->operations;
        c.tuning.b0 = tuning->b0 != 0 ? tuning->b0 : task->mean;
        es_spectrum_tune(&preview->spectrum, &c.tuning);
        c.needed = tuning->md ? preview->spectrum.tuning.md : needed_md(&preview->spectrum, c.aim);
        take_stock(&c);
        preview->work->operations = TRIAL_OPERATIONS;
        const bool found = search(&c, tuning, progress, error);
        preview->work->operations = operations;
        if (!found) {
            return false;
        }
    }
    es_preview_tune(preview, tuning);
    *tuning = preview->spectrum.tuning;
    return true;
}
