#include "plan/solve/linear_program.h"

#include <string.h>

#include "base/numeric.h"

/* Taking material out costs a little less than putting it in, so it does not pile up. */
#define REMOVAL_COST 0.9
/* Of a piece: a shorter segment is rounding. */
#define LEAST_LENGTH 1e-9

static void add_segment(es_linear_program *program, size_t channel, double span, bool adds,
                        double reference) {
    const double largest = program->limits->largest[channel];
    if (fabs(span) > LEAST_LENGTH * largest && largest > 0) {
        const size_t j = program->segment_count++;
        program->segments[j] = (es_segment){channel, copysign(largest, span), adds};
        program->high[j] = fabs(span) / largest;
        program->costs[j] =
            largest * program->limits->volume[channel] / reference * (adds ? 1 : REMOVAL_COST);
    }
}

static void add_segments(es_linear_program *program, const bool *domain) {
    const es_limits *limits = program->limits;
    const size_t channels = es_channel_count(limits->magnet);
    double reference = 0;
    for (size_t i = 0; i < channels; i++) {
        reference += limits->largest[i] * limits->volume[i] / (double)channels;
    }
    for (size_t i = 0; i < channels; i++) {
        const double back = es_clamp(-limits->held[i], limits->low[i], limits->high[i]);
        add_segment(program, i, back, false, reference);
        if (!domain || domain[i / limits->magnet->axis_count]) {
            add_segment(program, i, limits->high[i] - fmax(back, 0), true, reference);
            add_segment(program, i, limits->low[i] - fmin(back, 0), true, reference);
        }
    }
}

/* What a moment on a channel adds to a limit, made of the kind that adds least. That keeps the
 * program a relaxation. It adds nothing where its kinds fall in different groups. */
static double least_weight(const es_limits *limits, const es_limit *limit, size_t channel,
                           double moment, size_t *group) {
    const es_magnet *magnet = limits->magnet;
    const size_t site = channel / magnet->axis_count;
    double least = INFINITY;
    *group = 0;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const size_t index = site * magnet->kind_count + kind;
        const double count = moment / es_kind_moment(magnet, site, kind);
        if (es_channel_of(magnet, site, kind) != channel || !(count > 0) ||
            !es_limits_admit(limits, site, kind)) {
            continue;
        }
        if (isfinite(least) && limit->groups[index] != *group) {
            return 0;
        }
        *group = limit->groups[index];
        least = fabs(count * limit->weights[index]) < fabs(least) ? count * limit->weights[index]
                                                                  : least;
    }
    return isfinite(least) ? least : 0;
}

/* Keeps a row that can bind. One that frozen sites have broken already gives what it has to. */
static void keep_row(es_linear_program *program, const es_limit *limit, size_t group, double used,
                     es_limit_row row) {
    es_range reach = {0, 0};
    double largest = 0;
    for (size_t k = 0; k < row.count; k++) {
        const double whole = row.entries[k] * program->high[row.segments[k]];
        reach = (es_range){reach.low + fmin(whole, 0), reach.high + fmax(whole, 0)};
        largest = fmax(largest, fabs(row.entries[k]));
    }
    row.bounds =
        (es_range){limit->two_sided ? fmin(-limit->most[group] - used, reach.high) : -INFINITY,
                   fmax(limit->most[group] - used, reach.low)};
    if (row.bounds.high < reach.high - LEAST_LENGTH || row.bounds.low > reach.low) {
        es_scale(row.entries, 1 / largest, row.count);
        row.bounds = (es_range){row.bounds.low / largest, row.bounds.high / largest};
        program->limit_rows[program->limit_row_count++] = row;
    }
}

static bool add_limit_rows(es_arena *arena, es_linear_program *program, const es_limit *limit,
                           es_error *error) {
    ES_SCRATCH(scratch);
    const es_limits *limits = program->limits;
    const size_t count = program->segment_count;
    es_limit_row *rows = ES_NEW(&scratch, es_limit_row, limit->group_count);
    double *used = ES_NEW(&scratch, double, limit->group_count);
    double *weights = ES_NEW(&scratch, double, count), *entries = ES_NEW(arena, double, count);
    size_t *groups = ES_NEW(&scratch, size_t, count), *segments = ES_NEW(arena, size_t, count);
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0, group = 0; i < es_channel_count(limits->magnet); i++) {
        const double weight = least_weight(limits, limit, i, limits->held[i], &group);
        used[group] += weight;
    }
    for (size_t j = 0; j < count; j++) {
        const es_segment *s = &program->segments[j];
        const double sign = s->adds ? 1 : -1;
        weights[j] = sign * least_weight(limits, limit, s->channel, sign * s->moment, &groups[j]);
        rows[groups[j]].count++;
    }
    for (size_t group = 0, first = 0; group < limit->group_count; group++) {
        const size_t room = rows[group].count;
        rows[group] = (es_limit_row){limit->kind, 0, segments + first, entries + first, {0, 0}};
        first += room;
    }
    for (size_t j = 0; j < count; j++) {
        es_limit_row *row = &rows[groups[j]];
        row->segments[row->count] = j;
        row->entries[row->count++] = weights[j];
    }
    for (size_t group = 0; group < limit->group_count; group++) {
        keep_row(program, limit, group, used[group], rows[group]);
    }
    return true;
}

/* A channel's own bounds see to the capacity of a site that has only one. Pieces that turn have
 * only those bounds: the sum of two channels would overstate them. */
static bool add_limits(es_arena *arena, es_linear_program *program, es_error *error) {
    const es_limit_list *list = &program->limits->list;
    const es_magnet *magnet = program->limits->magnet;
    size_t groups = 0;
    for (size_t i = 0; i < list->count; i++) {
        groups += list->items[i].group_count;
    }
    program->limit_rows = ES_NEW(arena, es_limit_row, groups);
    for (size_t i = 0; i < list->count && !magnet->turning.turns; i++) {
        if ((list->items[i].kind != ES_LIMIT_CAPACITY || magnet->axis_count > 1) &&
            !add_limit_rows(arena, program, &list->items[i], error)) {
            return false;
        }
    }
    return es_arena_ok(arena, error);
}

static void add_free_unknown(es_linear_program *program, double reach) {
    program->low[program->unknowns] = -reach;
    program->high[program->unknowns++] = reach;
}

bool es_linear_program_create(es_arena *arena, const es_goal *goal, const es_limits *limits,
                              const bool *domain, es_linear_program *program, es_error *error) {
    const size_t most = 3 * goal->effect.columns + goal->active.columns + goal->part_count;
    *program = (es_linear_program){.goal = goal,
                                   .limits = limits,
                                   .segments = ES_NEW(arena, es_segment, most),
                                   .low = ES_NEW(arena, double, most),
                                   .high = ES_NEW(arena, double, most),
                                   .costs = ES_NEW(arena, double, most),
                                   .part_of = ES_NEW(arena, size_t, goal->effect.rows),
                                   .centre_of = ES_NEW(arena, size_t, goal->part_count)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    if (limits) {
        add_segments(program, domain);
    }
    program->unknowns = program->segment_count;
    for (size_t k = 0; k < goal->active.columns; k++) {
        add_free_unknown(program, 1);
    }
    for (size_t p = 0; p < goal->part_count; p++) {
        const es_goal_part *part = &goal->parts[p];
        program->centre_of[p] = part->kind == ES_PART_BAND ? program->unknowns : SIZE_MAX;
        if (part->kind == ES_PART_BAND) {
            add_free_unknown(program, INFINITY);
        }
        for (size_t i = 0; i < part->count; i++) {
            program->part_of[part->first + i] = p;
        }
    }
    const bool ok = !limits || add_limits(arena, program, error);
    program->constraints = goal->effect.rows + program->limit_row_count;
    return ok;
}

static void select_entries(es_arena *arena, const bool *kept, const size_t *places,
                           es_limit_row *row) {
    const es_limit_row whole = *row;
    row->segments = ES_NEW(arena, size_t, whole.count);
    row->entries = ES_NEW(arena, double, whole.count);
    row->count = 0;
    for (size_t k = 0; row->segments && row->entries && k < whole.count; k++) {
        if (kept[whole.segments[k]]) {
            row->segments[row->count] = places[whole.segments[k]];
            row->entries[row->count++] = whole.entries[k];
        }
    }
}

bool es_linear_program_select(es_arena *arena, const es_linear_program *program, const bool *kept,
                              es_linear_program *selected, es_error *error) {
    size_t *places = ES_NEW(arena, size_t, program->unknowns);
    es_linear_program few = *program;
    few.segments = ES_NEW(arena, es_segment, program->segment_count);
    few.low = ES_NEW(arena, double, program->unknowns);
    few.high = ES_NEW(arena, double, program->unknowns);
    few.costs = ES_NEW(arena, double, program->unknowns);
    few.centre_of = ES_NEW(arena, size_t, program->goal->part_count);
    few.limit_rows = ES_COPY(arena, es_limit_row, program->limit_rows, program->limit_row_count);
    few.segment_count = few.unknowns = 0;
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t j = 0; j < program->unknowns; j++) {
        if (j < program->segment_count && !kept[j]) {
            continue;
        }
        if (j < program->segment_count) {
            few.segments[few.segment_count++] = program->segments[j];
        }
        places[j] = few.unknowns++;
        few.low[places[j]] = program->low[j];
        few.high[places[j]] = program->high[j];
        few.costs[places[j]] = program->costs[j];
    }
    for (size_t p = 0; p < program->goal->part_count; p++) {
        few.centre_of[p] =
            program->centre_of[p] == SIZE_MAX ? SIZE_MAX : places[program->centre_of[p]];
    }
    for (size_t r = 0; r < few.limit_row_count; r++) {
        select_entries(arena, kept, places, &few.limit_rows[r]);
    }
    *selected = few;
    return es_arena_ok(arena, error);
}

void es_linear_program_row(const es_linear_program *program, size_t constraint, double *entries) {
    const es_goal *goal = program->goal;
    memset(entries, 0, program->unknowns * sizeof *entries);
    if (constraint >= goal->effect.rows) {
        const es_limit_row *row = &program->limit_rows[constraint - goal->effect.rows];
        for (size_t k = 0; k < row->count; k++) {
            entries[row->segments[k]] = row->entries[k];
        }
        return;
    }
    const size_t part = program->part_of[constraint];
    const double scale = 1 / es_part_unit(&goal->parts[part]);
    for (size_t j = 0; j < program->segment_count; j++) {
        const es_segment *s = &program->segments[j];
        entries[j] = scale * s->moment * es_column(goal->effect, s->channel)[constraint];
    }
    for (size_t k = 0; k < goal->active.columns; k++) {
        entries[program->segment_count + k] = scale * es_column(goal->active, k)[constraint];
    }
    if (program->centre_of[part] != SIZE_MAX) {
        entries[program->centre_of[part]] = -1;
    }
}

es_range es_linear_program_bounds(const es_linear_program *program, size_t constraint) {
    const es_goal *goal = program->goal;
    if (constraint >= goal->effect.rows) {
        return program->limit_rows[constraint - goal->effect.rows].bounds;
    }
    const double unit = es_part_unit(&goal->parts[program->part_of[constraint]]);
    const double half = 1 - (goal->margins ? goal->margins[constraint] / unit : 0);
    return (es_range){-half - goal->now[constraint] / unit, half - goal->now[constraint] / unit};
}

void es_linear_program_excesses(const es_linear_program *program, const double *values,
                                double *excesses) {
    const es_goal *goal = program->goal;
    const size_t rows = goal->effect.rows;
    double *sums = memset(excesses, 0, program->constraints * sizeof *excesses);
    for (size_t j = 0; j < program->segment_count; j++) {
        const es_segment *s = &program->segments[j];
        if (values[j] != 0) {
            es_add_scaled(sums, values[j] * s->moment, es_column(goal->effect, s->channel), rows);
        }
    }
    es_goal_add_active(goal, values + program->segment_count, sums);
    for (size_t i = 0; i < rows; i++) {
        const size_t centre = program->centre_of[program->part_of[i]];
        sums[i] /= es_part_unit(&goal->parts[program->part_of[i]]);
        sums[i] -= centre == SIZE_MAX ? 0 : values[centre];
    }
    for (size_t r = 0; r < program->limit_row_count; r++) {
        const es_limit_row *row = &program->limit_rows[r];
        for (size_t k = 0; k < row->count; k++) {
            sums[rows + r] += row->entries[k] * values[row->segments[k]];
        }
    }
    for (size_t k = 0; k < program->constraints; k++) {
        const es_range bounds = es_linear_program_bounds(program, k);
        excesses[k] = fmax(sums[k] - bounds.high, bounds.low - sums[k]);
    }
}

bool es_linear_program_finish(es_arena *arena, const es_linear_program *program,
                              const double *values, es_solution *solution, es_error *error) {
    const es_goal *goal = program->goal;
    double *rows = ES_NEW(arena, double, goal->effect.rows);
    solution->change = ES_NEW(arena, double, goal->effect.columns);
    solution->settings = ES_NEW(arena, double, goal->active.columns);
    solution->cost = 0;
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t j = 0; j < program->segment_count; j++) {
        const double value = es_clamp(values[j], 0, program->high[j]);
        solution->change[program->segments[j].channel] += value * program->segments[j].moment;
        solution->cost += value * program->costs[j];
    }
    for (size_t k = 0; k < goal->active.columns; k++) {
        solution->settings[k] = es_clamp(values[program->segment_count + k], -1, 1);
    }
    if (program->limits) {
        es_limits_clip(program->limits, solution->change);
    }
    es_goal_rows(goal, solution->change, rows);
    es_goal_add_active(goal, solution->settings, rows);
    solution->share = es_goal_share(goal, rows);
    return true;
}
