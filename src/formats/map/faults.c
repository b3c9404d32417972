/* The sign of the field, and gross outliers: zeros, lost signs and spikes. A true peak of the field
 * shows at the points around it too, and a spike does not. */
#include "formats/map/neighbours.h"

#include "base/numeric.h"
#include "base/statistics.h"

/* Beyond this spread a map is not of a homogeneous field, and no reading is out of place in it. */
#define UNEVEN 0.25
/* A spike stands off from its neighbours by this many times their own differences, */
#define ISOLATION 4.0
/* and by this many times the usual step to a point's neighbours, which noise and rounding set. */
#define ROUGHNESS 20.0
/* No neighbours excuse a reading this many times the map's spread, and this share, from the rest.
 */
#define FAR_SPREADS 50.0
#define FAR_SHARE 0.05
#define WILD_SHARE 0.2

enum {
    ROUGHNESS_SAMPLES = 128,
};

static bool settle_sign(es_scan *scan, bool even, es_error *error) {
    size_t negative = 0, positive = 0;
    for (const es_sample *s = scan->samples; s < scan->samples + scan->count; s++) {
        negative += !s->fault && s->value < 0;
        positive += !s->fault && s->value > 0;
    }
    if (!even && !scan->main_axis && 50 * es_min_size(negative, positive) > negative + positive) {
        return es_fail(error,
                       "%s: the readings pass through zero, so they are not a magnet's field; if "
                       "they are offsets, give "
                       "--centre-frequency, and if the wrong column was taken, --columns",
                       scan->name);
    }
    const bool flipped = negative > positive;
    for (es_sample *s = scan->samples; s < scan->samples + scan->count; s++) {
        if (!s->fault) {
            s->fault = s->value == 0                       ? ES_ZERO
                       : even && (s->value < 0) != flipped ? ES_LOST_SIGN
                                                           : ES_SOUND;
        }
        s->value = fabs(s->value);
    }
    const bool across = scan->main_axis && scan->magnet && !scan->options->has_axes &&
                        scan->main_axis != "xyz"[scan->magnet->axis];
    if (scan->main_axis && (flipped || across)) {
        es_scan_say(scan,
                    "B0 reads along %c%c of the probe, and its magnitude is taken. If the "
                    "positions are not in the magnet's axes, give --axes.",
                    flipped ? '-' : '+', scan->main_axis);
    } else if (flipped) {
        es_scan_say(
            scan, "The readings are negative and are flipped: the map is the magnitude along B0.");
    }
    return true;
}

typedef struct {
    double step;    /* from the median of the neighbours */
    double scatter; /* among them, without the highest and the lowest */
    double spacing; /* to the nearest, as a share of the map's reach */
    double outward; /* its distance from the centre over theirs */
} surroundings;

static surroundings look_around(const es_neighbourhood *all, size_t sample) {
    size_t nearest[ES_NEIGHBOURS];
    double values[ES_NEIGHBOURS], radius = 0;
    const size_t count = es_neighbours(all, sample, nearest);
    if (count < 4) {
        return (surroundings){0};
    }
    for (size_t i = 0; i < count; i++) {
        values[i] = all->samples[nearest[i]].value;
        radius += es_vec3_norm(all->samples[nearest[i]].at) / (double)count;
    }
    const double median = es_quantile(values, count, 0.5);
    return (surroundings){fabs(all->samples[sample].value - median), values[count - 2] - values[1],
                          es_vec3_distance(all->samples[sample].at, all->samples[nearest[0]].at) /
                              all->reach,
                          es_vec3_norm(all->samples[sample].at) / radius};
}

static double usual_step(const es_neighbourhood *all, double field) {
    double steps[ROUGHNESS_SAMPLES] = {0}, least = INFINITY;
    const size_t count = es_min_size(all->count, ROUGHNESS_SAMPLES);
    for (size_t i = 0; i < count; i++) {
        steps[i] = look_around(all, all->places[i * all->count / count].sample).step;
        least = steps[i] > 0 ? fmin(least, steps[i]) : least;
    }
    /* A coarse instrument reads the same at most points, and one count more at some. */
    return fmax(es_quantile(steps, es_max_size(count, 1), 0.5), fmin(least, 1e-3 * field) / 4);
}

/* The farther apart the points, the more the field can do between them; and its high orders grow
 * steeply toward a point that lies farther out than its neighbours. */
static double largest_true_step(surroundings around, double range) {
    const double gap = es_square(around.spacing), growth = es_clamp(pow(around.outward, 12), 1, 4);
    return fmax(growth * fmax(ISOLATION * around.scatter, 1.5 * range),
                (1 + 40 * gap + 200 * gap * gap) * range);
}

static bool find_spikes(es_scan *scan, es_spread spread, es_error *error) {
    ES_SCRATCH(scratch);
    es_neighbourhood all;
    if (!es_neighbourhood_of(&scratch, scan, &all, error)) {
        return false;
    }
    const double range = spread.high - spread.low,
                 floor = ROUGHNESS * usual_step(&all, spread.median);
    const double far = es_clamp(FAR_SPREADS * range, FAR_SHARE * spread.median, spread.median / 2);
    for (size_t i = 0; i < scan->count; i++) {
        es_sample *sample = &scan->samples[i];
        const double beyond = fmax(sample->value - spread.high, spread.low - sample->value);
        if (sample->fault || beyond <= range / 2) {
            continue;
        }

        const surroundings around = look_around(&all, i);

        if (around.step > fmax(largest_true_step(around, range), floor) || beyond > far) {
            sample->fault = ES_SPIKE;
        }
        sample->lone = beyond > 3 * range && around.step > fmax(ISOLATION * around.scatter, floor);
    }
    return true;
}

/* These go first, since enough of them would hide what the spread of the rest is. */
static bool find_wild_readings(es_scan *scan, es_spread *spread, es_error *error) {
    size_t wild = 0;
    for (es_sample *s = scan->samples; s < scan->samples + scan->count; s++) {
        const double off = fabs(fabs(s->value) - spread->median);
        if (!s->fault && s->value != 0 &&
            off > fmax(WILD_SHARE * spread->median, FAR_SPREADS * spread->core)) {
            s->fault = ES_SPIKE;
            wild++;
        }
    }
    return wild == 0 || es_scan_spread(scan, spread, error);
}

bool es_scan_find_faults(es_scan *scan, es_error *error) {
    es_spread spread;
    if (!es_scan_spread(scan, &spread, error) || !find_wild_readings(scan, &spread, error)) {
        return false;
    }
    const bool even = spread.high - spread.low < UNEVEN * spread.median;
    if (!even) {
        es_scan_say(scan,
                    "The field varies by %.0f %% over these points, so no spikes were looked for.",
                    100 * (spread.high - spread.low) / spread.median);
    }
    return settle_sign(scan, even, error) && (!even || find_spikes(scan, spread, error));
}
