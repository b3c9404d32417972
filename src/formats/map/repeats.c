/* Points that were measured more than once: the drift that they show, and their averages. */
#include "formats/map/drift.h"

#include "base/numeric.h"
#include "base/text.h"

typedef struct {
    double count, value;
} sums;

/* Each position's mean, at the index of its first sample. */
static void find_means(const es_scan *scan, const es_neighbourhood *all, sums *means) {
    for (size_t i = 0; i < scan->count; i++) {
        sums *mean = &means[all->first_at[i]];
        mean->count++;
        mean->value += (scan->samples[i].value - mean->value) / mean->count;
    }
}

/* A probe that turns as it goes drifts differently in its main component than in magnitude. */
static void describe_return(es_scan *scan, const es_neighbourhood *all) {
    const es_sample *first = scan->samples, *last = first + scan->count - 1;
    if (first != last && all->first_at[0] == all->first_at[scan->count - 1] && first->main != 0) {
        es_scan_say(scan,
                    "Back at its first point, the scan ends %+.0f ppm off in magnitude and %+.0f "
                    "ppm in B%c alone.",
                    (last->value / first->value - 1) / ES_PPM,
                    (last->main / first->main - 1) / ES_PPM, scan->main_axis);
    }
}

static bool is_spent(const es_sample *sample, double unused) {
    (void)unused;
    return sample->closing && !sample->fault;
}

bool es_scan_settle_repeats(es_scan *scan, double *drift_ppm, es_error *error) {
    ES_SCRATCH(scratch);
    const es_read_options *options = scan->options;
    es_neighbourhood all;
    es_spread spread;
    sums *means = ES_NEW(&scratch, sums, scan->count);
    if (!es_neighbourhood_of(&scratch, scan, &all, error) ||
        !es_scan_spread(scan, &spread, error)) {
        return false;
    }
    es_drift drift;
    if (!es_fit_drift(scan, &all, &drift, error)) {
        return false;
    }
    *drift_ppm = NAN;
    if (drift.degree > 0) {
        *drift_ppm = (es_drift_at(&drift, 1) - es_drift_at(&drift, 0)) / spread.median / ES_PPM;
        es_scan_say(scan, "Drift over the scan: %+.*f ppm by its repeated points%s; %s.",
                    fabs(*drift_ppm) < 100, *drift_ppm, drift.degree > 1 ? ", along a curve" : "",
                    options->correct_drift ? "corrected to the middle of the scan"
                                           : "--correct-drift takes it out");
        describe_return(scan, &all);
    } else if (options->correct_drift) {
        es_scan_say(scan,
                    "No point is repeated late enough to show a drift, so none is corrected.");
    }
    for (size_t i = 0; options->correct_drift && drift.degree > 0 && i < scan->count; i++) {
        scan->samples[i].value -=
            scan->samples[i].fault ? 0 : es_drift_at(&drift, scan->samples[i].time);
    }
    find_means(scan, &all, means);
    size_t repeats = 0;
    for (size_t i = 0; i < scan->count; i++) {
        es_sample *sample = &scan->samples[i];
        sums *mean = &means[all.first_at[i]];
        const bool seen = mean->count == 0;
        repeats += seen && !sample->closing;
        if (options->average_repeats) {
            sample->value = mean->value;
            sample->closing = sample->closing || seen;
        }
        mean->count = 0;
    }
    if (repeats > 0) {
        es_scan_say(scan, "Readings at a position already visited: %zu; %s.", repeats,
                    options->average_repeats
                        ? "they are averaged"
                        : "each is kept as a point, and --average-repeats joins them");
    }
    es_scan_remove(scan, is_spent, 0);
    return true;
}
