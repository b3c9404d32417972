/* Readings that belong to the position of an earlier row, as when a robot moves on before its meter
 * has answered; or of a later one, in a file that was shifted too far by hand. */
#include <stdlib.h>

#include "formats/map/rivals.h"
#include "formats/map/scan.h"

/* A field stands out from its noise if the fit leaves less than this share of its spread, and a lag
 * fits as well as none if it leaves less than this many times as much. */
#define PLAIN_FIELD 0.25
#define AS_GOOD 1.15

enum {
    MOST_BEHIND = 3,
    MOST_AHEAD = -2,
};

/* The file as it stands comes first. */
static const int lags[] = {0, 1, 2, MOST_BEHIND, -1, MOST_AHEAD};
_Static_assert(ES_COUNT(lags) <= ES_MAX_RIVALS, "a contest has room for every lag");

/* The sample whose position a reading has under a lag, or NULL. */
static const es_sample *owner(const es_scan *scan, size_t reading, int lag) {
    const ptrdiff_t index = (ptrdiff_t)reading - lag;
    return index >= 0 && (size_t)index < scan->count ? &scan->samples[index] : NULL;
}

static bool read_lagged(const void *context, size_t way, size_t reading, es_vec3 *at,
                        double *value) {
    const es_scan *scan = context;
    const es_sample *place = owner(scan, reading, lags[way]);
    /* No lag may gain by losing an awkward reading at either end. */
    const bool kept_by_all = owner(scan, reading, MOST_BEHIND) && owner(scan, reading, MOST_AHEAD);
    if (!kept_by_all || !place || place->blank) {
        return false;
    }
    *at = place->at;
    *value = scan->samples[reading].value;
    return es_sample_is_read(&scan->samples[reading]);
}

static bool shift(es_scan *scan, int lag, es_error *error) {
    const size_t lost = (size_t)abs(lag);
    es_sample *shifted = ES_NEW(scan->arena, es_sample, scan->count);
    if (!es_arena_ok(scan->arena, error)) {
        return false;
    }
    if (lost >= scan->count) {
        return es_fail(error, "%s: has only %zu rows, too few for --lag %d", scan->name,
                       scan->count, lag);
    }
    size_t count = 0;
    for (size_t i = 0; i < scan->count; i++) {
        const es_sample *place = owner(scan, i, lag);
        if (place) {
            es_sample *sample = &shifted[count++];
            *sample = scan->samples[i];
            sample->at = place->at;
            sample->place = place->place;
            /* Of a position that was never reached, only the lack of a reading is no fault. */
            sample->closing =
                sample->fault == ES_MISSING ? sample->closing : place->closing && !place->fault;

            sample->fault = place->blank ? ES_MISSING : sample->fault;
        }
    }
    scan->samples = shifted;
    scan->count = count;
    return true;
}

/* Around circles a lag only turns the field. It is a robot's Hall probe that may have one. */
static bool hides_lag(const es_scan *scan, const es_contest *contest) {
    return scan->main_axis && contest->misfit[0] < PLAIN_FIELD &&
           fmax(contest->misfit[1], contest->misfit[2]) < AS_GOOD * contest->misfit[0];
}

static bool find_lag(es_scan *scan, int *lag, es_error *error) {
    const es_rivals rivals = {ES_COUNT(lags), scan->count, read_lagged, scan, false};
    es_contest contest;
    if (!es_weigh_rivals(&rivals, &contest, error)) {
        return false;
    }
    /* On a spiral a shift only bends the field, and a fit may slowly gain by that. Such a slope
     * has its best at an end of the lags, and no trough. */
    const size_t close = es_close_rival(&contest);
    const bool at_end = lags[contest.best] == MOST_BEHIND || lags[contest.best] == MOST_AHEAD;
    const bool slope = at_end && close != contest.best && !es_leans_to(&contest, contest.best, 0);
    if (slope || !es_beats(&contest, contest.best, 0)) {
        if (es_leans_to(&contest, contest.best, 0)) {
            es_scan_say(scan,
                        "The readings MAY lag their positions: --lag %d fits better, but they are "
                        "too few to be sure, and are taken as they stand.",
                        lags[contest.best]);
        } else if (hides_lag(scan, &contest)) {
            es_scan_say(scan, "On this path a lag of the readings would only turn or shift the "
                              "field, and cannot be seen; if the meter has one, give --lag.");
        }
        return true;
    }
    *lag = lags[contest.best];
    es_scan_say(scan,
                "The readings %s their positions by %d %s, and are moved %s: a harmonic fit then "
                "leaves %.1f times less. --lag 0 keeps the file as it is.",
                *lag > 0 ? "LAG" : "RUN AHEAD of", abs(*lag), abs(*lag) == 1 ? "row" : "rows",
                *lag > 0 ? "back" : "on", contest.lead[contest.best][0]);
    if (close != contest.best) {
        es_scan_say(scan,
                    "--lag %d fits nearly as well, so the meter may not have settled; let it wait "
                    "longer at each point.",
                    lags[close]);
    }
    return true;
}

bool es_scan_settle_lag(es_scan *scan, es_error *error) {
    int lag = scan->options->lag;
    if (scan->options->has_lag && lag != 0) {
        es_scan_say(scan, "Each reading is given the position of the row %d %s, by option.",
                    abs(lag), lag > 0 ? "before" : "after");
    }
    if (!scan->options->has_lag && scan->row_by_row && !find_lag(scan, &lag, error)) {
        return false;
    }
    return lag == 0 || shift(scan, lag, error);
}
