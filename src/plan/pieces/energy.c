#include "plan/pieces/energy.h"

#include "base/numeric.h"

/* At each tightening a push grows by this share of the excess: more overshoots, since moves come
 * at random. It keeps nearly all of itself, and so remembers for some hundred epochs. */
#define PUSH_RATE 0.4
#define PUSH_MEMORY 0.997
/* Pushes stir the search as heat does. Once their mean passes this share of the wall, more only
 * scrambles it. A few rows have to stir it as much as a map of this many. */
#define MOST_PUSH 0.4
#define LEAST_PUSHED_ROWS 768.0
/* Pressures are averaged over about twenty tightenings, since the rows that stick out keep
 * changing. A margin counts as at least this share of the wall, where its slope would be infinite.
 */
#define PRESSURE_RATE 0.05
#define LEAST_MARGIN 0.02
/* A norm's wall stands for the dozens of rows that would stick out of a band. */
#define NORM_WEIGHT 4.0

typedef float floats __attribute__((vector_size(32), aligned(4), may_alias));
typedef int32_t masks __attribute__((vector_size(32)));

enum {
    WIDTH = sizeof(floats) / sizeof(float),
    VECTORS = ES_ROW_BLOCK / WIDTH,
};

es_energy es_energy_new(es_arena *arena, const es_search_space *space, const double *given) {
    const size_t rows = space->rows;
    return (es_energy){.space = space,
                       .given = given,
                       .walls = ES_NEW(arena, es_walls, space->section_count),
                       .variances = ES_NEW(arena, float, rows),
                       .margins = ES_NEW(arena, float, rows),
                       .pressures = ES_NEW(arena, float, rows),
                       .risks = ES_NEW(arena, float, space->lanes),
                       .rows = ES_NEW(arena, float, rows),
                       .trial = ES_NEW(arena, float, rows),
                       .low = ES_NEW(arena, float, rows),
                       .high = ES_NEW(arena, float, rows),
                       .push_up = ES_NEW(arena, float, rows),
                       .push_down = ES_NEW(arena, float, rows)};
}

ES_VECTORISED static void add_variance(es_energy *e, size_t lane, float variance) {
    const es_search_space *space = e->space;
    const float *effect = space->effect + lane * space->rows;
    float *variances = e->variances;
    for (size_t k = 0; k < space->section_count; k++) {
        const es_search_section *section = &space->sections[k];
        const size_t end = section->first + section->count;
        if (section->kind == ES_PART_NORM) {
            e->walls[k].variance += (float)ES_NORM_MARGIN * variance * section->squares[lane];
        } else if (!section->firm) {
#pragma omp simd
            for (size_t i = section->first; i < end; i++) {
                variances[i] += variance * effect[i] * effect[i];
            }
        }
    }
}

ES_VECTORISED static void update_margins(es_energy *e) {
    const float *variances = e->variances;
    float *margins = e->margins;
    const float sigmas = (float)ES_MARGIN_SIGMAS;
    const size_t count = e->space->rows;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        margins[i] = sigmas * sqrtf(fabsf(variances[i]));
    }
}

void es_energy_set(es_energy *e, const double *rows, const double *variances) {
    const es_search_space *space = e->space;
    es_search_space_arrange(space, rows, e->rows);
    for (size_t k = 0; k < space->section_count; k++) {
        const es_search_section *section = &space->sections[k];
        e->walls[k].square = e->walls[k].variance = 0;
        for (size_t i = section->first; i < section->first + section->count; i++) {
            const bool margin = e->given && !section->firm;
            e->variances[i] =
                margin ? (float)(e->given[space->source_rows[i]] * es_square(space->scales[i])) : 0;
            e->walls[k].square += e->rows[i] * e->rows[i];
            e->walls[k].variance += (float)ES_NORM_MARGIN * e->variances[i];
        }
    }
    for (size_t lane = 0; e->given && lane < space->lanes; lane++) {
        if (variances[space->channels[lane]] > 0) {
            add_variance(e, lane, (float)variances[space->channels[lane]]);
        }
    }
    update_margins(e);
}

ES_VECTORISED void es_energy_price_risk(es_energy *e) {
    const size_t count = e->space->rows;
    const float *pressures = e->pressures;
    for (size_t lane = 0; e->given && lane < e->space->lanes; lane++) {
        const float *effect = e->space->effect + lane * count;
        float risk = 0;
#pragma omp simd reduction(+ : risk)
        for (size_t i = 0; i < count; i++) {
            risk += pressures[i] * effect[i] * effect[i];
        }
        e->risks[lane] = risk;
    }
}

static inline float positive_part(float value) {
    return value > 0 ? value : 0;
}

static inline float pushed(float push, float memory, float excess) {
    return positive_part(memory * push + (float)PUSH_RATE * excess);
}

/* Returns the sum of the squares of what sticks out. */
ES_VECTORISED static float tighten_rows(es_energy *e, size_t k, float wall) {
    const es_search_section *section = &e->space->sections[k];
    const size_t end = section->first + section->count;
    const float pressing =
        section->firm ? 0 : e->walls[k].weight * (float)es_square(ES_MARGIN_SIGMAS);
    float centre = (float)e->walls[k].centre, imbalance = 0, outside = 0, sum = 0;
    const float most = (float)(MOST_PUSH * wall / section->limit *
                               fmax((double)section->count, LEAST_PUSHED_ROWS));
    const float memory = fminf((float)PUSH_MEMORY, most / (e->walls[k].push + 1e-30F));
    e->walls[k].push = 0;
    for (size_t i = section->first; i < end; i++) {
        const float row = e->rows[i] - centre, half = wall - e->margins[i];
        e->push_down[i] = pushed(e->push_down[i], memory, row - half);
        e->push_up[i] = pushed(e->push_up[i], memory, -row - half);
        const float above = positive_part(row - half + e->push_down[i]);
        const float below = positive_part(-row - half + e->push_up[i]);
        const float slope =
            (above + below) * pressing / (e->margins[i] + (float)LEAST_MARGIN * wall);
        e->pressures[i] += (float)PRESSURE_RATE * (slope - e->pressures[i]);
        e->walls[k].push += e->push_down[i] + e->push_up[i];
        imbalance += above - below;
        outside += (float)((above > 0) + (below > 0));
    }
    centre += section->kind == ES_PART_BAND && outside > 0 ? imbalance / outside : 0;
    e->walls[k].centre = centre;
    for (size_t i = section->first; i < end; i++) {
        e->high[i] = centre + wall - e->margins[i] - e->push_down[i];
        e->low[i] = centre - wall + e->margins[i] + e->push_up[i];
        const float above = positive_part(e->rows[i] - e->high[i]);
        const float below = positive_part(e->low[i] - e->rows[i]);
        sum += above * above + below * below;
    }
    return sum;
}

static inline float norm_energy(const es_walls *walls, float square) {
    const float outside = positive_part(sqrtf(fabsf(square)) - walls->radius);
    return walls->weight * outside * outside;
}

void es_energy_tighten(es_energy *e, const double *shares, const double *scales) {
    e->energy = 0;
    for (size_t k = 0; k < e->space->section_count; k++) {
        const es_search_section *section = &e->space->sections[k];
        es_walls *walls = &e->walls[k];
        const float wall = (float)(shares[k] * section->limit);
        const bool norm = section->kind == ES_PART_NORM;
        walls->weight = (float)((norm ? NORM_WEIGHT : 1) / es_square(scales[k]));
        if (norm) {
            walls->push =
                pushed(walls->push, (float)PUSH_MEMORY, (float)es_energy_share(e, k) - wall);
            walls->radius = wall - walls->push;
            e->energy += norm_energy(walls, walls->square + walls->variance);
        } else {
            e->energy += walls->weight * tighten_rows(e, k, wall);
        }
    }
}

/* Leaves a block of rows after the move in `trial`. Returns the sum of their squares for a norm, or
 * else of what sticks out. */
static inline __attribute__((always_inline)) float
try_block(const es_energy *e, const es_move *move, size_t start, bool norm) {
    floats block[VECTORS], sum = {0};
#pragma GCC unroll 8
    for (size_t v = 0; v < VECTORS; v++) {
        block[v] = ((const floats *)(e->rows + start))[v];
    }
    for (size_t k = 0; k < move->lane_count; k++) {
        const floats *effect =
            (const floats *)(e->space->effect + move->lanes[k] * e->space->rows + start);
#pragma GCC unroll 8
        for (size_t v = 0; v < VECTORS; v++) {
            block[v] += move->moments[k] * effect[v];
        }
    }
#pragma GCC unroll 8
    for (size_t v = 0; v < VECTORS; v++) {
        const floats above = block[v] - ((const floats *)(e->high + start))[v];
        const floats below = ((const floats *)(e->low + start))[v] - block[v];
        sum += norm ? block[v] * block[v]
                    : (floats)((masks)(above * above) & (above > 0)) +
                          (floats)((masks)(below * below) & (below > 0));
        ((floats *)(e->trial + start))[v] = block[v];
    }
    return ((sum[0] + sum[1]) + (sum[2] + sum[3])) + ((sum[4] + sum[5]) + (sum[6] + sum[7]));
}

/* Most moves are bad, so it stops at the first block that takes the energy past the limit. */
ES_VECTORISED bool es_energy_try(es_energy *e, const es_move *move, double allowance) {
    for (size_t k = 0; k < move->lane_count; k++) {
        allowance -= e->risks[move->lanes[k]] * move->variances[k];
    }
    const float limit = (float)(e->energy + allowance);
    float energy = 0;
    for (size_t k = 0; k < e->space->section_count && energy <= limit; k++) {
        const es_search_section *section = &e->space->sections[k];
        const size_t end = section->first + section->count;
        es_walls *walls = &e->walls[k];
        if (section->kind != ES_PART_NORM) {
            for (size_t start = section->first; start < end && energy <= limit;
                 start += ES_ROW_BLOCK) {
                energy += walls->weight * try_block(e, move, start, false);
            }
            continue;
        }
        const float before = energy;
        float variance = walls->variance;
        for (size_t n = 0; e->given && n < move->lane_count; n++) {
            variance +=
                (float)ES_NORM_MARGIN * move->variances[n] * section->squares[move->lanes[n]];
        }
        walls->trial = 0;
        for (size_t start = section->first; start < end && energy <= limit; start += ES_ROW_BLOCK) {
            walls->trial += try_block(e, move, start, true);
            energy = before + norm_energy(walls, walls->trial + variance);
        }
    }
    e->trial_energy = energy;
    return energy <= limit;
}

void es_energy_accept(es_energy *e, const es_move *move) {
    float *former = e->rows;
    e->rows = e->trial;
    e->trial = former;
    e->energy = e->trial_energy;
    for (size_t k = 0; k < e->space->section_count; k++) {
        e->walls[k].square = e->walls[k].trial;
    }
    if (e->given) {
        for (size_t k = 0; k < move->lane_count; k++) {
            add_variance(e, move->lanes[k], move->variances[k]);
        }
        update_margins(e);
    }
}

ES_VECTORISED double es_energy_share(const es_energy *e, size_t k) {
    const es_search_section *section = &e->space->sections[k];
    if (section->kind == ES_PART_NORM) {
        return sqrtf(fabsf(e->walls[k].square + e->walls[k].variance));
    }
    const float *rows = e->rows + section->first, *margins = e->margins + section->first;
    const size_t count = section->count;
    float low = rows[0], high = rows[0];
#pragma omp simd reduction(min : low) reduction(max : high)
    for (size_t i = 0; i < count; i++) {
        const float least = rows[i] - margins[i], most = rows[i] + margins[i];
        low = least < low ? least : low;
        high = most > high ? most : high;
    }
    return (section->kind == ES_PART_BAND ? (high - low) / 2 : fmaxf(high, -low)) / section->limit;
}
