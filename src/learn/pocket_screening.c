/* Mistakes at one pocket: pieces missed, reversed or put in a neighbour. */
#include "learn/screening.h"

#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "base/text.h"

enum {
    NEIGHBOURS = 10,
    BATCH = 256,
};

/* A pocket is named only if it has this share of the likelihood of all pockets. */
#define SINGLED_OUT 0.95
/* The field that a map shows of a mistake must be within this factor of the mistake's own. */
#define LEEWAY 1.6

typedef struct {
    es_mistake mistake;
    size_t site, wrong_site;
    const es_piece *piece;         /* NULL for all that the pocket was to get */
    double moments[ES_AXIS_COUNT]; /* by axis: what went wrong */
    double score;                  /* the gain in log likelihood */
} candidate;

typedef struct {
    const es_magnet *magnet;
    es_matrix fields; /* by channel, whitened */
    double *departure, *work;
    size_t neighbours[NEIGHBOURS + 1], neighbour_count;
    candidate best;
    double *scores; /* by site: the best of its candidates */
} search;

static bool whiten_channels(es_arena *arena, const es_placement_fit *record, search *s,
                            es_error *error) {
    const es_learner *learner = record->account->learner;
    const es_variance_fit *fit = &record->update->fit;
    const size_t rows = fit->factor.rows, channels = es_channel_count(s->magnet);
    const double *weights = es_weights_of(learner, &record->update->after);
    const es_points probed = es_probed_points(arena, learner->basis.grid, weights);
    s->fields = es_matrix_new(arena, rows, channels);
    s->departure = ES_COPY(arena, double, fit->departure, rows);
    s->work = ES_NEW(arena, double, rows);
    for (size_t first = 0; first < channels; first += BATCH) {
        ES_SCRATCH(scratch);
        const es_matrix on_grid =
            es_matrix_new(&scratch, probed.count, es_min_size(BATCH, channels - first));
        if (!es_arena_ok(arena, error) || !es_arena_ok(&scratch, error)) {
            return false;
        }
        for (size_t j = 0; j < on_grid.columns; j++) {
            const es_source source = es_unit_source(s->magnet, first + j);
            es_add_real_field(es_column(on_grid, j), probed, &learner->corrections, weights,
                              &source);
        }
        const es_matrix seen = es_seen_by_map(&scratch, record->account, on_grid);
        if (!es_arena_ok(&scratch, error)) {
            return false;
        }
        memcpy(es_column(s->fields, first), seen.data, rows * seen.columns * sizeof(double));
    }
    es_solve_lower(fit->factor, s->fields);
    es_solve_lower(fit->factor, (es_matrix){rows, 1, s->departure});
    return true;
}

/* The nearest pockets, and the one that faces this across the gap. */
static void find_neighbours(search *s, size_t site, double *closeness, size_t *order) {
    const es_magnet *magnet = s->magnet;
    const es_vec3 here = magnet->sites[site].position;
    for (size_t i = 0; i < magnet->site_count; i++) {
        closeness[i] = -es_vec3_distance(here, magnet->sites[i].position);
    }
    es_order_by_falling(closeness, magnet->site_count, order);
    s->neighbour_count = es_min_size(NEIGHBOURS, magnet->site_count - 1);
    memcpy(s->neighbours, order + 1, s->neighbour_count * sizeof *order);
    const es_vec3 axis = es_axis_vector(magnet->trays[0].normal, here);
    const size_t facing = es_site_near(magnet, es_axes_apply(es_reflection(axis), here), 1e-3);
    if (facing != SIZE_MAX && facing != site) {
        s->neighbours[s->neighbour_count++] = facing;
    }
}

static double taken_away(const candidate *c) {
    return c->mistake == ES_MISTAKE_REVERSED_POLARITY ? 2 : 1;
}

static void weigh(search *s, candidate c) {
    const size_t rows = s->fields.rows, axes = s->magnet->axis_count;
    memset(s->work, 0, rows * sizeof *s->work);
    es_add_product(s->work, -taken_away(&c), es_columns(s->fields, c.site * axes, axes), ES_AS_IS,
                   c.moments);
    if (c.mistake == ES_MISTAKE_WRONG_POCKET) {
        es_add_product(s->work, 1, es_columns(s->fields, c.wrong_site * axes, axes), ES_AS_IS,
                       c.moments);
    }
    const double overlap = es_dot(s->work, s->departure, rows),
                 square = es_dot(s->work, s->work, rows);
    if (overlap > LEEWAY * square) {
        return;
    }
    c.score = overlap - square / 2 - (c.mistake == ES_MISTAKE_WRONG_POCKET ? log(NEIGHBOURS) : 0);
    s->scores[c.site] = fmax(s->scores[c.site], c.score);
    if (c.score > s->best.score) {
        s->best = c;
    }
}

static void weigh_each_way(search *s, candidate c) {
    c.mistake = ES_MISTAKE_MISSED_PIECE;
    weigh(s, c);
    if (!es_shims_with_iron(s->magnet)) {
        c.mistake = ES_MISTAKE_REVERSED_POLARITY;
        weigh(s, c);
    }
    c.mistake = ES_MISTAKE_WRONG_POCKET;
    for (size_t i = 0; i < s->neighbour_count; i++) {
        c.wrong_site = s->neighbours[i];
        weigh(s, c);
    }
}

/* `sources` are those of one site. */
static void weigh_site(search *s, es_sources sources) {
    const es_magnet *magnet = s->magnet;
    const size_t site = sources.items->site;
    candidate whole = {.site = site};
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const size_t piece = magnet->kinds[kind].piece;
        candidate one = {.site = site, .piece = &magnet->pieces[piece]};
        for (const es_source *source = sources.items; source < sources.items + sources.count;
             source++) {
            whole.moments[source->axis_slot] = source->moment;
            if (source->by_piece &&
                (magnet->turning.turns || source->axis_slot == magnet->kinds[kind].axis_slot)) {
                one.moments[source->axis_slot] = source->by_piece[piece];
            }
        }
        const double size = sqrt(es_dot(one.moments, one.moments, ES_AXIS_COUNT));
        if (size > 0) {
            es_scale(one.moments, fmin(1, fabs(es_kind_moment(magnet, site, kind)) / size),
                     ES_AXIS_COUNT);
            weigh_each_way(s, one);
        }
    }
    weigh_each_way(s, whole);
}

static void describe(const search *s, char *text, size_t size) {
    const candidate *c = &s->best;
    const es_site *site = &s->magnet->sites[c->site];
    double likelihood = 0;
    for (size_t i = 0; i < s->magnet->site_count; i++) {
        likelihood += exp(s->scores[i] - c->score);
    }
    const char *what = c->mistake == ES_MISTAKE_MISSED_PIECE   ? "been missed"
                       : c->mistake == ES_MISTAKE_WRONG_POCKET ? "gone to the wrong pocket"
                                                               : "gone in reversed";
    if (likelihood * SINGLED_OUT > 1) {
        snprintf(text, size,
                 "%s: a piece seems to have %s, there or close by, but the map does not single out "
                 "a pocket. Check the pockets around (%.0f, %.0f, %.0f) mm.",
                 s->magnet->carriers[site->carrier].name, what, site->position.x * 1e3,
                 site->position.y * 1e3, site->position.z * 1e3);
        return;
    }
    snprintf(text, size, "Pocket %s: %s%s seems to have %s", site->label,
             c->piece ? "one piece " : "its change", c->piece ? c->piece->name : "", what);
    if (c->mistake == ES_MISTAKE_WRONG_POCKET) {
        es_text_append(text, size, ", most likely %s. Check both.",
                       s->magnet->sites[c->wrong_site].label);
    } else {
        es_text_append(text, size, ". Check its pieces and its neighbours'.");
    }
}

static void add_extra(es_sources *extra, const es_magnet *magnet, size_t channel, double moment) {
    es_source *source = &extra->items[extra->count++];
    *source = es_unit_source(magnet, channel);
    source->moment = moment;
    source->variance = es_square(fmax(magnet->pieces->tolerance, ES_LEAST_TOLERANCE) * moment);
}

static es_suspect suspect_of(es_arena *arena, const search *s, size_t pockets) {
    const candidate *c = &s->best;
    const size_t axes = s->magnet->axis_count;
    const bool moved = c->mistake == ES_MISTAKE_WRONG_POCKET;
    es_suspect suspect = {
        c->mistake, .burden = ES_BURDEN_OF_PROOF + log((double)pockets * (moved ? NEIGHBOURS : 1)),
        .extra = {ES_NEW(arena, es_source, 2 * axes), 0}};
    for (size_t slot = 0; suspect.extra.items && slot < axes; slot++) {
        add_extra(&suspect.extra, s->magnet, c->site * axes + slot,
                  -taken_away(c) * c->moments[slot]);
        if (moved) {
            add_extra(&suspect.extra, s->magnet, c->wrong_site * axes + slot, c->moments[slot]);
        }
    }
    describe(s, suspect.message, sizeof suspect.message);
    return suspect;
}

bool es_screen_pockets(es_arena *arena, const es_placement_fit *record, es_suspects *picked,
                       es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = record->account->learner->magnet;
    const es_sources change = record->account->sources;
    search s = {magnet, .best = {.score = ES_BURDEN_OF_PROOF},
                .scores = ES_NEW(&scratch, double, magnet->site_count)};
    double *closeness = ES_NEW(&scratch, double, magnet->site_count);
    size_t *order = ES_NEW(&scratch, size_t, magnet->site_count), pockets = 0;
    if (!whiten_channels(&scratch, record, &s, error)) {
        return false;
    }
    for (size_t first = 0, end = 0; first < change.count; first = end, pockets++) {
        while (end < change.count && change.items[end].site == change.items[first].site) {
            end++;
        }
        find_neighbours(&s, change.items[first].site, closeness, order);
        weigh_site(&s, (es_sources){change.items + first, end - first});
    }
    if (s.best.mistake != ES_MISTAKE_NONE) {
        picked->items[picked->count++] = suspect_of(arena, &s, pockets);
    }
    return es_arena_ok(arena, error);
}
