#include "plan/pieces/search_space.h"

#include "base/numeric.h"
#include "base/statistics.h"

enum {
    MOST_LANES = 2048,
    /* Likeness is judged on this many rows. */
    GRAM_ROWS = 1536,
};

/* Past the limit, the sites that the relaxation changes most are searched, and some others at
 * random. */
static bool choose_lanes(es_arena *arena, const es_task *task, const es_relaxation *relaxation,
                         es_random *random, es_search_space *space, es_error *error) {
    const es_magnet *magnet = task->magnet;
    double *interest = ES_NEW(arena, double, magnet->site_count);
    size_t *order = ES_NEW(arena, size_t, magnet->site_count);
    space->channels = ES_NEW(arena, size_t, es_channel_count(magnet));
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        const bool open = !relaxation->domain || relaxation->domain[site] ||
                          es_site_volume(magnet, task->limits.held, site) != 0;
        interest[site] = magnet->sites[site].blocked || !open
                             ? -1
                             : fabs(es_site_volume(magnet, relaxation->change, site)) +
                                   1e-15 * es_random_uniform(random);
    }
    es_order_by_falling(interest, magnet->site_count, order);
    for (size_t i = 0; i < magnet->site_count && interest[order[i]] >= 0 &&
                       space->lanes + magnet->axis_count <= MOST_LANES;
         i++) {
        for (size_t slot = 0; slot < magnet->axis_count; slot++) {
            space->channels[space->lanes++] = order[i] * magnet->axis_count + slot;
        }
    }
    return true;
}

static void shuffle_rows(es_search_space *space, size_t count, es_random *random) {
    for (size_t i = 0; i < count; i++) {
        const size_t other = es_random_below(random, i + 1);
        space->source_rows[i] = space->source_rows[other];
        space->source_rows[other] = i;
    }
    for (size_t i = count; i < space->rows; i++) {
        space->source_rows[i] = space->source_rows[i - count];
    }
}

static void find_neighbours(es_search_space *space, es_matrix gram, size_t lane) {
    uint32_t *nearest = space->neighbours + lane * ES_NEIGHBOURS;
    double likeness[ES_NEIGHBOURS];
    for (size_t k = 0; k < ES_NEIGHBOURS; k++) {
        likeness[k] = -1;
        nearest[k] = (uint32_t)lane;
    }
    for (size_t other = 0; other < space->lanes; other++) {
        const double product = es_column(gram, lane)[other];
        const double score = product * product / (es_column(gram, other)[other] + 1e-30);
        space->gram[lane * space->lanes + other] = (float)product;
        if (score <= likeness[ES_NEIGHBOURS - 1]) {
            continue;
        }
        size_t k = ES_NEIGHBOURS - 1;
        for (; k > 0 && likeness[k - 1] < score; k--) {
            likeness[k] = likeness[k - 1];
            nearest[k] = nearest[k - 1];
        }
        likeness[k] = score;
        nearest[k] = (uint32_t)other;
    }
}

bool es_search_space_create(es_arena *arena, const es_task *task, const es_relaxation *relaxation,
                            es_random *random, es_search_space *space, es_error *error) {
    ES_SCRATCH(scratch);
    const es_goal *goal = &relaxation->goal;
    const size_t count = goal->effect.rows;
    const size_t rows = (count + ES_ROW_BLOCK - 1) / ES_ROW_BLOCK * ES_ROW_BLOCK;
    *space = (es_search_space){.rows = rows, .source_rows = ES_NEW(arena, size_t, rows)};
    if (!choose_lanes(arena, task, relaxation, random, space, error)) {
        return false;
    }
    const size_t lanes = space->lanes;
    const es_matrix sample = es_matrix_new(&scratch, es_min_size(count, GRAM_ROWS), lanes);
    const es_matrix gram = es_matrix_new(&scratch, lanes, lanes);
    space->effect = ES_NEW(arena, float, rows *lanes);
    space->gram = ES_NEW(arena, float, lanes *lanes);
    space->neighbours = ES_NEW(arena, uint32_t, lanes * ES_NEIGHBOURS);
    space->peak = ES_NEW(arena, double, lanes);
    if (!es_arena_ok(arena, error) || !es_arena_ok(&scratch, error)) {
        return false;
    }
    shuffle_rows(space, count, random);
    for (size_t lane = 0; lane < lanes; lane++) {
        const size_t channel = space->channels[lane];
        const double *column = es_column(goal->effect, channel);
        const double mean = goal->floating ? es_mean(column, count) : 0;
        for (size_t i = 0; i < rows; i++) {
            space->effect[lane * rows + i] = (float)(column[space->source_rows[i]] - mean);
        }
        for (size_t i = 0; i < sample.rows; i++) {
            es_column(sample, lane)[i] = space->effect[lane * rows + i];
        }
        space->peak[lane] =
            es_peak_to_peak(es_column(task->points.effect, channel), task->points.effect.rows);
    }
    es_add_gram(gram, sample, ES_TRANSPOSED);
    for (size_t lane = 0; lane < lanes; lane++) {
        find_neighbours(space, gram, lane);
    }
    return true;
}
