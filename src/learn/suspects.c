#include "learn/suspects.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "magnet/response.h"

enum {
    MOST_TRAY_SLIPS = 22 * (ES_MAX_TRAYS + 1),
    TRAY_SUSPECTS = ES_MOST_SUSPECTS - 2,
};

/* A piece is suspected only if it would add this much log likelihood. */
#define WORTH_WEIGHING 8.0

static size_t list_tray_slips(const es_magnet *magnet, bool loaded, es_slip *slips) {
    const unsigned all = (1U << magnet->tray_count) - 1;
    size_t count = 0;
    for (int throughout = 0; throughout < 2; throughout++) {
        for (unsigned axis = 0; axis < 3; axis++) {
            slips[count++] =
                (es_slip){ES_MISTAKE_SWAPPED_AXES, .variant = axis, .throughout = throughout};
        }
        if (throughout && !loaded) {
            break;
        }
        if (magnet->tray_count > 1 && !magnet->trays[0].unrolled) {
            slips[count++] = (es_slip){ES_MISTAKE_SWAPPED_TRAYS, all, .throughout = throughout};
        }
        for (size_t tray = 0; tray < magnet->tray_count + (magnet->tray_count > 1); tray++) {
            const unsigned trays = tray < magnet->tray_count ? 1U << tray : all;
            slips[count++] =
                (es_slip){ES_MISTAKE_REVERSED_POLARITY, trays, .throughout = throughout};
            for (unsigned k = 0; k < 4; k++) {
                slips[count++] = (es_slip){ES_MISTAKE_MIRRORED_TRAY, trays, k % 2, throughout,
                                           .upside_down = k / 2};
            }
            for (unsigned k = 0; k < 3; k++) {
                slips[count++] =
                    (es_slip){ES_MISTAKE_TURNED_TRAY, trays, k, .throughout = throughout};
            }
        }
    }
    return count;
}

/* What a story leaves unexplained, in the honest story's measure, with its gain fitted within
 * reason. `pair` has two columns to work in. */
static bool misfit(const es_story *story, const es_evidence *evidence, es_matrix pair, double *left,
                   es_error *error) {
    double *measured = es_column(pair, 0), *predicted = es_column(pair, 1);
    memcpy(measured, story->measured, pair.rows * sizeof *measured);
    memcpy(predicted, story->predicted, pair.rows * sizeof *predicted);
    if (!es_evidence_whiten(evidence, pair, error)) {
        return false;
    }
    const double fitted =
        es_dot(predicted, measured, pair.rows) / (es_dot(predicted, predicted, pair.rows) + 1e-300);
    es_add_scaled(measured, -es_clamp(fitted, story->gain / 2, story->gain * 2), predicted,
                  pair.rows);
    *left = es_dot(measured, measured, pair.rows);
    return true;
}

static bool screen_trays(const es_comparison *c, const es_story *honest,
                         const es_evidence *evidence, es_suspects *suspects, es_error *error) {
    ES_SCRATCH(scratch);
    es_slip slips[MOST_TRAY_SLIPS];
    double gains[MOST_TRAY_SLIPS], honest_misfit = 0;
    size_t order[MOST_TRAY_SLIPS];
    const es_matrix pair = es_matrix_new(&scratch, honest->errors.rows, 2);
    if (!es_arena_ok(&scratch, error) || !misfit(honest, evidence, pair, &honest_misfit, error)) {
        return false;
    }
    const size_t count = list_tray_slips(
        c->magnet, es_load_amount(c->magnet, &c->before->load, NULL).pieces > 0, slips);
    for (size_t i = 0; i < count; i++) {
        ES_SCRATCH(told);
        es_story story;
        double left = 0;
        if (!es_tell_story(&told, c, &slips[i], false, &story, error) ||
            !misfit(&story, evidence, pair, &left, error)) {
            return false;
        }
        gains[i] = honest_misfit - left;
    }
    es_order_by_falling(gains, count, order);
    for (size_t i = 0; i < TRAY_SUSPECTS && gains[order[i]] > 0; i++) {
        suspects->slips[suspects->count++] = slips[order[i]];
    }
    return true;
}

/* Every channel's field and the unexplained change, whitened, with the gain fitted out. */
typedef struct {
    es_matrix fields;
    double *overlaps, *squares, *products;
} whitened;

static bool whiten_channels(es_arena *arena, const es_comparison *c, const es_story *honest,
                            const es_evidence *evidence, whitened *w, es_error *error) {
    const size_t points = honest->errors.rows, channels = es_channel_count(c->magnet);
    const es_matrix both = es_matrix_new(arena, points, 2);
    *w = (whitened){.overlaps = ES_NEW(arena, double, channels),
                    .squares = ES_NEW(arena, double, channels),
                    .products = ES_NEW(arena, double, channels)};
    if (!es_response_matrix(arena, c->magnet, c->later.points, NULL, &w->fields, error)) {
        return false;
    }
    double *miss = es_column(both, 0), *predicted = es_column(both, 1);
    memcpy(miss, honest->measured, points * sizeof *miss);
    memcpy(predicted, honest->predicted, points * sizeof *predicted);
    es_add_scaled(miss, -evidence->gain, predicted, points);
    if (!es_evidence_whiten(evidence, both, error) ||
        !es_evidence_whiten(evidence, w->fields, error)) {
        return false;
    }
    const double square = es_dot(predicted, predicted, points) + 1 / es_square(honest->gain_error);
    for (size_t i = 0; i < channels; i++) {
        double *field = es_column(w->fields, i);
        w->overlaps[i] = es_dot(field, miss, points);
        es_add_scaled(field, -es_dot(field, predicted, points) / square, predicted, points);
        w->squares[i] = es_dot(field, field, points);
    }
    return true;
}

typedef struct {
    es_slip slip;
    double gain;
} candidate;

/* Keeps the likeliest missed piece in best[0], and the likeliest misplaced one in best[1]. */
static void screen_piece(const es_comparison *c, const whitened *w, size_t site, size_t kind,
                         double moment, candidate best[2]) {
    const size_t channel = es_channel_of(c->magnet, site, kind);
    const double missed = -moment * (w->overlaps[channel] + moment * w->squares[channel] / 2);
    if (missed > best[0].gain) {
        best[0] = (candidate){{ES_MISTAKE_MISSED_PIECE, .site = site, .kind = kind}, missed};
    }
    es_apply(w->products, w->fields, ES_TRANSPOSED, es_column(w->fields, channel));
    for (size_t other = 0; other < c->magnet->site_count; other++) {
        const size_t wrong = es_channel_of(c->magnet, other, kind);
        const double gain =
            missed +
            moment * (w->overlaps[wrong] + moment * (w->products[wrong] - w->squares[wrong] / 2));
        if (gain > best[1].gain) {
            best[1] = (candidate){
                {ES_MISTAKE_WRONG_POCKET, .site = site, .kind = kind, .wrong_site = other}, gain};
        }
    }
}

static bool screen_pieces(const es_comparison *c, const es_story *honest,
                          const es_evidence *evidence, es_suspects *suspects, es_error *error) {
    ES_SCRATCH(scratch);
    /* Pieces that seem loose may only be hiding one slip. */
    const double least = evidence->looseness > 2 ? 0 : WORTH_WEIGHING;
    candidate best[2] = {{.gain = least}, {.gain = least}};
    whitened w;
    if (!whiten_channels(&scratch, c, honest, evidence, &w, error)) {
        return false;
    }
    for (size_t site = 0; site < c->magnet->site_count; site++) {
        for (size_t kind = 0; kind < c->magnet->kind_count; kind++) {
            const double moment = evidence->gain * es_slip_moment(c, site, kind);
            if (moment != 0) {
                screen_piece(c, &w, site, kind, moment, best);
            }
        }
    }
    for (size_t i = 0; i < 2; i++) {
        if (best[i].slip.mistake != ES_MISTAKE_NONE) {
            suspects->slips[suspects->count++] = best[i].slip;
        }
    }
    return true;
}

bool es_find_suspects(const es_comparison *comparison, const es_story *honest,
                      const es_evidence *evidence, es_suspects *suspects, es_error *error) {
    suspects->count = 0;
    /* A slip with a tray shows as loose pieces, as noise or as a strange gain. */
    const bool plain = evidence->looseness < 1.2 && evidence->noise < 5 * honest->least_noise &&
                       fabs(evidence->gain - honest->gain) < honest->gain_error;
    /* The errors of a fitted map look too much like single pieces. */
    return (plain || screen_trays(comparison, honest, evidence, suspects, error)) &&
           (comparison->interpolated ||
            screen_pieces(comparison, honest, evidence, suspects, error));
}
