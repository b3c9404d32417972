/* The choice of pieces for the first-time check. */
#include "learn/frame.h"

#include <string.h>

#include "base/numeric.h"
#include "base/random.h"
#include "base/statistics.h"
#include "learn/sources.h"
#include "magnet/response.h"

enum {
    TEST_PIECES = 3,
    CANDIDATES = 400,
    TRIALS = 3000,
    /* The points are those that the mappings make of a few, so a mapping only reorders them. */
    ORBITS = 3,
    POINTS = ORBITS * ES_AXIS_MAPPINGS,
};

typedef struct {
    size_t site, kind;
    double angle;
    double field[POINTS];
} candidate;

typedef struct {
    es_vec3 at[POINTS];
    size_t reordered[ES_AXIS_MAPPINGS][POINTS];
} symmetric_points;

static void lay_points(double radius, symmetric_points *p) {
    /* Spread over the triangle that the mappings tile the sphere with. */
    static const es_vec3 seeds[ORBITS] = {{0.12, 0.25, 1}, {0.15, 0.75, 1}, {0.55, 0.8, 1}};
    for (size_t i = 0; i < POINTS; i++) {
        const es_vec3 seed = seeds[i / ES_AXIS_MAPPINGS];
        p->at[i] = es_axes_apply(es_axis_mapping(i % ES_AXIS_MAPPINGS),
                                 es_vec3_scale(seed, radius / es_vec3_norm(seed)));
    }
    for (size_t mapping = 0; mapping < ES_AXIS_MAPPINGS; mapping++) {
        for (size_t i = 0; i < POINTS; i++) {
            const es_vec3 moved = es_axes_apply(es_axis_mapping(mapping), p->at[i]);
            size_t *match = &p->reordered[mapping][i];
            for (*match = 0;
                 *match + 1 < POINTS && es_vec3_distance(p->at[*match], moved) > 1e-6 * radius;) {
                ++*match;
            }
        }
    }
}

/* The square of the part of a field that its likest mapping cannot make, at any strength. */
static double distinctness(const symmetric_points *p, const double *field) {
    const double square = es_dot(field, field, POINTS);
    double likest = 0;
    for (size_t mapping = 1; mapping < ES_AXIS_MAPPINGS; mapping++) {
        double overlap = 0;
        for (size_t i = 0; i < POINTS; i++) {
            overlap += field[i] * field[p->reordered[mapping][i]];
        }
        likest = fmax(likest, fabs(overlap));
    }
    return square > 0 ? square - likest * likest / square : 0;
}

static bool fits(const es_magnet *magnet, const es_load *held, size_t site, size_t kind) {
    return !magnet->sites[site].blocked && es_kind_piece(magnet, kind)->stock >= TEST_PIECES &&
           (!held->angles || es_load_site_is_empty(held, site)) &&
           es_site_fill(magnet, site, es_load_site(held, site)) +
                   es_kind_room(magnet, site, kind) <=
               ES_FULL;
}

/* Those with the strongest fields. Pieces that turn are tried at their two axes. */
static size_t list_candidates(const es_magnet *magnet, const es_load *held,
                              symmetric_points *points, double *strengths, size_t *order,
                              candidate *candidates) {
    const size_t kinds = magnet->kind_count, ways = magnet->turning.turns ? 2 : 1,
                 total = magnet->site_count * kinds;
    size_t count = 0;
    for (size_t i = 0; i < total; i++) {
        const double distance = es_vec3_norm(magnet->sites[i / kinds].position) - magnet->dsv / 2;
        strengths[i] = fits(magnet, held, i / kinds, i % kinds)
                           ? fabs(es_kind_moment(magnet, i / kinds, i % kinds)) / pow(distance, 3)
                           : 0;
    }
    es_order_by_falling(strengths, total, order);
    for (; count < es_min_size(CANDIDATES, total * ways) && strengths[order[count / ways]] > 0;
         count++) {
        const size_t site = order[count / ways] / kinds, kind = order[count / ways] % kinds,
                     way = count % ways;
        candidate *c = &candidates[count];
        *c = (candidate){site, kind, .angle = (double)way * M_PI / 2};
        es_add_channel_field(c->field, (es_points){POINTS, points->at}, magnet,
                             es_channel_of(magnet, site, kind) + way,
                             es_kind_moment(magnet, site, kind));
        es_remove_mean(c->field, POINTS);
    }
    return count;
}

bool es_choose_test_pieces(es_arena *arena, const es_magnet *magnet, const es_load *held,
                           es_load *load, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t total = magnet->site_count * magnet->kind_count;
    symmetric_points *points = ES_NEW(&scratch, symmetric_points, 1);
    candidate *candidates = ES_NEW(&scratch, candidate, CANDIDATES);
    double *strengths = ES_NEW(&scratch, double, total), most = 0;
    size_t *order = ES_NEW(&scratch, size_t, total);
    const candidate *best[TEST_PIECES] = {0};
    es_random random = es_random_start(0, 0);
    *load = es_load_copy(arena, held);
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error)) {
        return false;
    }
    lay_points(magnet->dsv / 2, points);
    const size_t count = list_candidates(magnet, held, points, strengths, order, candidates);
    for (size_t trial = 0; count && trial < TRIALS; trial++) {
        const candidate *drawn[TEST_PIECES];
        double field[POINTS] = {0};
        bool apart = true;
        for (size_t i = 0; i < TEST_PIECES; i++) {
            drawn[i] = &candidates[es_random_below(&random, count)];
            es_add_scaled(field, 1, drawn[i]->field, POINTS);
            apart = apart && (i == 0 || (drawn[i]->site != drawn[0]->site &&
                                         drawn[i]->site != drawn[i - 1]->site));
        }
        const double merit = apart ? distinctness(points, field) : 0;
        if (merit > most) {
            most = merit;
            memcpy(best, drawn, sizeof best);
        }
    }
    for (size_t i = 0; i < TEST_PIECES && best[i]; i++) {
        es_load_site(load, best[i]->site)[best[i]->kind]++;
        es_load_set_angle(load, best[i]->site, best[i]->angle);
    }
    return best[0] ||
           es_fail(error,
                   "the trays have no room for three test pieces; name your own with --load");
}
