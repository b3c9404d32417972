/* The tuning for Abe's own method, which drops what does not fit and repeats. */
#include "plan/choose.h"

#include "base/numeric.h"
#include "base/statistics.h"

/* A higher B0 drops less negative iron but takes more iron. This sets the balance. */
#define IRON_WEIGHT 0.03
/* Where nothing need be dropped, the field counts far more than the material. */
#define MATERIAL_WEIGHT 0.05
/* A layout is crowded once this share of what it adds has found no room. */
#define CROWDED 0.2

enum {
    NARROWINGS = 7
};

typedef struct {
    es_preview *preview;
    es_tuning tuning;
    double aim;
    size_t needed; /* the M_D at which the curve meets the aim */
    bool repeats;  /* negative iron is dropped, so this placement is one of several */
    double work;   /* left at the start */
    double volume; /* of both signs, that the needed M_D asks for */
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

static double merit_at(void *context, double b0) {
    chooser *c = context;
    c->tuning.b0 = b0;
    es_preview_tune(c->preview, &c->tuning);
    const double handled = c->preview->add + c->preview->remove;
    if (c->repeats) {
        return work_left(c) / c->work + IRON_WEIGHT * handled / c->volume;
    }
    return log(fmax(c->preview->ppm, c->aim)) + MATERIAL_WEIGHT * log(handled + 1e-12);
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
        const double b0 = asked.b0 != 0 ? asked.b0
                                        : es_best_b0((es_merit){merit_at, c}, tuning->b0, step,
                                                     NARROWINGS, &merit);
        merit = merit_at(c, b0);
        /* A layout that overflows says nothing of the lower M_D still to come. */
        const bool crowded = c->preview->overflow > CROWDED * c->preview->add;
        worse = merit < best || crowded ? 0 : worse + 1;
        if (merit < best) {
            best = merit;
            *tuning = c->preview->spectrum.tuning;
        }
        md = asked.md || md * 4 / 5 < asked.first ? 0 : md * 4 / 5;
    }
    return true;
}

bool es_choose_plain(es_preview *preview, es_tuning *tuning, double target_ppm,
                     const es_progress *progress, es_error *error) {
    const es_task *task = preview->work->task;
    /* A field that meets the target is not worth making worse for the sake of later rounds. */
    const bool met = es_map_ppm(&task->map) <= target_ppm;
    chooser c = {.preview = preview,
                 .tuning = *tuning,
                 .aim = ES_TUNING_HEADROOM * target_ppm,
                 .repeats = !met && es_limits_is_one_sided(&task->limits)};
    c.tuning.b0 = tuning->b0 != 0 ? tuning->b0 : task->mean;
    es_spectrum_tune(&preview->spectrum, &c.tuning);
    c.needed = tuning->md ? preview->spectrum.tuning.md : es_needed_md(&preview->spectrum, c.aim);
    take_stock(&c);
    return search(&c, tuning, progress, error);
}
