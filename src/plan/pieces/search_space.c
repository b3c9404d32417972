#include "plan/pieces/search_space.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "plan/solve/linear_program.h"

enum {
    /* The products of all pairs of lanes are kept. */
    MOST_LANES = 2048,
    /* Likeness is judged on this many rows of each band. */
    GRAM_ROWS = 384,
};

/* The mean square of a band's rows when it is at its limit. */
#define BAND_SQUARE 0.25

/* Past the limit, the sites that the relaxation changes most are searched, and some others at
 * random. */
static bool choose_lanes(es_arena *arena, const es_relaxation *relaxation, es_random *random,
                         es_search_space *space, es_error *error) {
    const es_magnet *magnet = relaxation->limits->magnet;
    double *interest = ES_NEW(arena, double, magnet->site_count);
    size_t *order = ES_NEW(arena, size_t, magnet->site_count);
    space->channels = ES_NEW(arena, size_t, es_channel_count(magnet));
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        const bool open = !relaxation->domain || relaxation->domain[site] ||
                          es_site_volume(magnet, relaxation->limits->held, site) != 0;
        interest[site] = relaxation->limits->frozen[site] || !open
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

static bool belongs(const es_goal_part *part, const es_search_section *section) {
    return part->kind == ES_PART_BOX && section->kind == ES_PART_BOX && part->firm == section->firm;
}

/* Adds the section that starts with a part. A firm box narrower than the first part is counted in
 * that part's units, so that its walls are no steeper. */
static void add_section(const es_goal *goal, const es_goal_part *first, es_random *random,
                        es_search_space *space) {
    es_search_section *section = &space->sections[space->section_count++];
    *section = (es_search_section){first->kind, first->firm, first == goal->parts, space->rows,
                                   .limit = 1};
    if (first->firm && first->count == 1) {
        section->limit = fmin(1, first->limit / es_part_unit(&goal->parts[0]));
    }
    size_t *sources = space->source_rows + section->first, count = 0;
    double *scales = space->scales + section->first;
    for (const es_goal_part *part = first; part < goal->parts + goal->part_count; part++) {
        for (size_t i = 0; (part == first || belongs(part, section)) && i < part->count; i++) {
            const size_t other =
                part->kind == ES_PART_BAND ? es_random_below(random, i + 1) : count;
            scales[count] = section->limit / es_part_unit(part);
            sources[count++] = sources[other];
            sources[other] = part->first + i;
        }
    }
    section->count = (count + ES_ROW_BLOCK - 1) / ES_ROW_BLOCK * ES_ROW_BLOCK;
    for (size_t i = count; i < section->count && section->kind == ES_PART_BAND; i++) {
        sources[i] = sources[i - count];
        scales[i] = scales[0];
    }
    space->rows += section->count;
}

/* Most moves fail, and the norms of small volumes tell soonest, so the last parts come first. */
static bool lay_out(es_arena *arena, const es_goal *goal, es_random *random, es_search_space *space,
                    es_error *error) {
    const size_t most = goal->effect.rows + goal->part_count * ES_ROW_BLOCK;
    space->sections = ES_NEW(arena, es_search_section, goal->part_count);
    space->source_rows = ES_NEW(arena, size_t, most);
    space->scales = ES_NEW(arena, double, most);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t p = goal->part_count; p-- > 0;) {
        const es_goal_part *part = &goal->parts[p];
        bool first = true;
        for (const es_goal_part *earlier = goal->parts; earlier < part; earlier++) {
            first =
                first && !belongs(earlier, &(es_search_section){part->kind, .firm = part->firm});
        }
        if (first) {
            add_section(goal, part, random, space);
        }
    }
    return true;
}

void es_search_space_arrange(const es_search_space *space, const double *rows, float *arranged) {
    for (size_t k = 0; k < space->section_count; k++) {
        const es_search_section *section = &space->sections[k];
        const size_t end = section->first + section->count;
        double mean = 0;
        for (size_t i = section->first; section->kind == ES_PART_BAND && i < end; i++) {
            mean += rows[space->source_rows[i]] / (double)section->count;
        }
        for (size_t i = section->first; i < end; i++) {
            arranged[i] = (float)((rows[space->source_rows[i]] - mean) * space->scales[i]);
        }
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

/* Each section counts alike in the likeness of two lanes, but for a firm one, which mostly has
 * room. */
static bool add_products(const es_search_space *space, es_search_section *section, es_matrix gram,
                         es_error *error) {
    ES_SCRATCH(scratch);
    const bool band = section->kind == ES_PART_BAND;
    const es_matrix sample = es_matrix_new(
        &scratch, band ? es_min_size(section->count, GRAM_ROWS) : section->count, space->lanes);
    const double weight = band || section->firm ? 1 / sqrt(BAND_SQUARE * (double)sample.rows) : 1;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t lane = 0; lane < space->lanes; lane++) {
        double *column = es_column(sample, lane);
        for (size_t i = 0; i < sample.rows; i++) {
            column[i] = weight * space->effect[lane * space->rows + section->first + i];
        }
        section->squares[lane] = (float)es_dot(column, column, sample.rows);
    }
    es_add_gram(gram, sample, ES_TRANSPOSED);
    return true;
}

bool es_search_space_create(es_arena *arena, const es_goal *goal, const es_relaxation *relaxation,
                            es_random *random, es_search_space *space, es_error *error) {
    ES_SCRATCH(scratch);
    *space = (es_search_space){0};
    if (!choose_lanes(arena, relaxation, random, space, error) ||
        !lay_out(arena, goal, random, space, error)) {
        return false;
    }
    const size_t lanes = space->lanes;
    const es_matrix gram = es_matrix_new(&scratch, lanes, lanes);
    space->effect = ES_NEW(arena, float, (space->rows * lanes));
    space->gram = ES_NEW(arena, float, (lanes * lanes));
    space->neighbours = ES_NEW(arena, uint32_t, lanes * ES_NEIGHBOURS);
    for (size_t k = 0; k < space->section_count; k++) {
        space->sections[k].squares = ES_NEW(arena, float, lanes);
    }
    if (!es_arena_ok(arena, error) || !es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t lane = 0; lane < lanes; lane++) {
        es_search_space_arrange(space, es_column(goal->effect, space->channels[lane]),
                                space->effect + lane * space->rows);
    }
    for (size_t k = 0; k < space->section_count && lanes > 0; k++) {
        if (!add_products(space, &space->sections[k], gram, error)) {
            return false;
        }
    }
    for (size_t lane = 0; lane < lanes; lane++) {
        find_neighbours(space, gram, lane);
    }
    return true;
}
