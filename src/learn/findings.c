#include "learn/findings.h"

#include <stdarg.h>
#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "learn/belief.h"
#include "magnet/response.h"

/* A departure from the file is told once it is this many standard errors. */
#define SIGNIFICANT 2.5
/* A change between two maps of one load is told from this share of the target, as an rms. */
#define NOTICEABLE 0.05

typedef struct {
    es_estimate *estimate;
    const es_learner *learner;
    const es_belief *belief;
    double *factors; /* by correction, for the sum that is being built */
} writer;

typedef struct {
    double value, error;
} learnt;

static void say(const writer *w, const char *format, ...) __attribute__((format(printf, 2, 3)));

static void say(const writer *w, const char *format, ...) {
    char text[2 * ES_FINDING_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (w->estimate->finding_count < ES_MAX_FINDINGS) {
        es_text_clean(w->estimate->findings[w->estimate->finding_count++], ES_FINDING_SIZE, text);
    }
}

/* Of the factors, which it clears. */
static learnt take_sum(const writer *w) {
    const size_t count = w->learner->corrections.count;
    const learnt sum = {es_dot(w->factors, es_weights_of(w->learner, w->belief), count),
                        es_weights_error(w->learner, w->belief, w->factors)};
    memset(w->factors, 0, count * sizeof *w->factors);
    return sum;
}

static double significance(learnt x) {
    return fabs(x.value) / fmax(x.error, 1e-12);
}

/* Of every `stride`th correction from `first`, the one that is most surely not 0. */
static learnt clearest(const writer *w, size_t first, size_t count, size_t stride, size_t *which) {
    learnt best = {0, 1};
    for (size_t i = 0; i < count; i++) {
        w->factors[first + i * stride] = 1;
        const learnt x = take_sum(w);
        if (significance(x) > significance(best)) {
            best = x;
            *which = i;
        }
    }
    return best;
}

static void tell_design(const writer *w) {
    /* An image counts by its field at the centre. */
    for (size_t i = 0; i < ES_IMAGE_DEPTHS; i++) {
        w->factors[ES_DESIGN_IMAGE + i] = pow(fabs(1 + es_image_depth(i)), -3);
    }
    const learnt images = take_sum(w);
    if (significance(images) > SIGNIFICANT) {
        say(w,
            "Images behind the trays, as in iron poles, add %+.0f +/- %.0f %% to a piece's field "
            "at the centre.",
            100 * images.value, 100 * images.error);
    }
    w->factors[ES_DESIGN_RIM_2] = w->factors[ES_DESIGN_RIM_4] = 1;
    const learnt rim = take_sum(w);
    if (significance(rim) > SIGNIFICANT) {
        say(w, "Pieces at the %s are %.0f +/- %.0f %% %s than in the middle.",
            w->learner->magnet->trays[0].unrolled ? "ends" : "rim", 100 * fabs(rim.value),
            100 * rim.error, rim.value < 0 ? "weaker" : "stronger");
    }
    size_t piece = 0;
    const learnt size = clearest(w, ES_CORRECTION_SIZE, w->learner->magnet->piece_count, 1, &piece);
    if (significance(size) > SIGNIFICANT) {
        say(w, "Piece %s is %.1f +/- %.1f %% %s than the other sizes.",
            w->learner->magnet->pieces[piece].name, 100 * fabs(size.value), 100 * size.error,
            size.value < 0 ? "weaker" : "stronger");
    }
}

static void tell_positions(const writer *w) {
    const es_corrections *c = &w->learner->corrections;
    char offsets[ES_FINDING_SIZE] = "";
    for (size_t motion = 0; motion < ES_RIGID_MOTIONS; motion++) {
        /* The maps tell only where the probe is beside the trays. */
        const bool turn = motion >= ES_FIRST_TURN;
        w->factors[ES_CORRECTION_PROBE + motion] = turn ? 180 / M_PI : 1e3;
        for (size_t at = c->first_tray; at < c->first_carrier; at += ES_TRAY_CORRECTIONS) {
            w->factors[at + 1 + motion] =
                -w->factors[ES_CORRECTION_PROBE + motion] / (double)c->magnet->tray_count;
        }
        const learnt x = take_sum(w);
        if (significance(x) > SIGNIFICANT) {
            es_text_append(offsets, sizeof offsets, "%s%+.1f +/- %.1f %s %c",
                           offsets[0] ? ", " : "", x.value, fmax(x.error, 0.1),
                           turn ? "deg about" : "mm along", "xyz"[motion % 3]);
        }
    }
    if (offsets[0]) {
        say(w, "The probe is off the trays' frame by %s.", offsets);
    }
    size_t carrier = 0;
    const learnt shift =
        clearest(w, c->first_carrier + 1, c->carriers, ES_CARRIER_CORRECTIONS, &carrier);
    if (significance(shift) > SIGNIFICANT + 1) {
        say(w, "%s sits %+.1f +/- %.1f mm from its place.", c->magnet->carriers[carrier].name,
            1e3 * shift.value, 1e3 * shift.error);
    }
}

bool es_write_findings(es_estimate *estimate, es_error *error) {
    ES_SCRATCH(scratch);
    const struct es_posterior *p = estimate->posterior;
    const es_belief_facts *facts = &p->belief.facts;
    const es_magnet *magnet = p->learner.magnet;
    const writer w = {estimate, &p->learner, &p->belief,
                      ES_NEW(&scratch, double, p->learner.corrections.count)};
    const double ppm = magnet->field * ES_PPM;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    if (facts->moved > NOTICEABLE * p->learner.target) {
        say(&w,
            "The field has moved by %.3g ppm rms since the last map, with no placement between.",
            facts->moved / ppm);
    }
    if (facts->placements && !facts->review.unsure) {
        say(&w, "The pieces make %.1f +/- %.1f %% of the field that the magnet file gives them.",
            100 * facts->review.gain, 100 * facts->review.gain_error);
        tell_design(&w);
        tell_positions(&w);
        const double scatter =
            100 * facts->unevenness * fmax(es_typical_piece(magnet)->tolerance, ES_LEAST_TOLERANCE);
        say(&w,
            "Single pieces scatter by %.1f +/- %.1f %%, and %.1f %% of the last change is "
            "unexplained.",
            scatter, scatter * facts->unevenness_error, 100 * facts->unexplained);
    }
    if (facts->noise_error < 0.5) {
        say(&w, "The readings scatter by %.*f ppm rms about the field.",
            facts->noise < 10 * ppm ? 2 : 0, facts->noise / ppm);
    }
    return true;
}
