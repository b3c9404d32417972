#include "plan/solve/linear_program.h"

#include <string.h>

#include "base/numeric.h"

/* Taking material out costs a little less than putting it in, so it does not pile up. */
#define REMOVAL_COST 0.9

static void add_segment(es_linear_program *program, size_t channel, double span, double load,
                        double reference) {
    const es_limits *limits = program->limits;
    const double largest = limits->largest[channel], moment = copysign(largest, span);
    if (fabs(span) > 1e-9 * largest && largest > 0) {
        program->segments[program->segment_count++] = (es_segment){
            .channel = channel,
            .moment = moment,
            .length = fabs(span) / largest,
            .cost = largest * limits->volume[channel] / reference * (load > 0 ? 1 : REMOVAL_COST),
            .load = load,
            .fill = load * es_limits_fill(limits, channel, load * moment)};
    }
}

bool es_linear_program_create(es_arena *arena, const es_goal *goal, const es_limits *limits,
                              const bool *domain, double band, es_linear_program *program,
                              es_error *error) {
    const es_magnet *magnet = limits->magnet;
    const size_t channels = es_channel_count(magnet);
    *program = (es_linear_program){
        .goal = goal,
        .limits = limits,
        .band = band,
        .segments = ES_NEW(arena, es_segment, 3 * channels),
        .budget = limits->budget,
        .space = magnet->axis_count > 1 ? ES_NEW(arena, double, magnet->site_count) : NULL};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    double reference = 0;
    for (size_t i = 0; i < channels; i++) {
        reference += limits->largest[i] * limits->volume[i] / (double)channels;
    }
    for (size_t i = 0; i < channels; i++) {
        const size_t site = i / magnet->axis_count;
        const double held = limits->held[i],
                     back = es_clamp(-held, limits->low[i], limits->high[i]);
        add_segment(program, i, back, -1, reference);
        if (!domain || domain[site]) {
            add_segment(program, i, limits->high[i] - fmax(back, 0), 1, reference);
            add_segment(program, i, limits->low[i] - fmin(back, 0), 1, reference);
        }
        program->budget -= limits->largest[i] > 0 ? fabs(held) / limits->largest[i] : 0;
        if (program->space) {
            program->space[site] += (i % magnet->axis_count == 0) - es_limits_fill(limits, i, held);
        }
    }
    return true;
}

size_t es_linear_program_constraints(const es_linear_program *program) {
    return program->goal->effect.rows + 2 +
           (program->space ? program->limits->magnet->site_count : 0);
}

static size_t space_constraint(const es_linear_program *program, const es_segment *segment) {
    return program->goal->effect.rows + 2 + segment->channel / program->limits->magnet->axis_count;
}

double es_linear_program_entry(const es_linear_program *program, size_t constraint,
                               size_t segment) {
    const es_goal *goal = program->goal;
    const es_segment *s = &program->segments[segment];
    const size_t rows = goal->effect.rows;
    return constraint < rows        ? s->moment * es_column(goal->effect, s->channel)[constraint]
           : constraint == rows     ? s->moment * goal->level[s->channel]
           : constraint == rows + 1 ? s->load
           : constraint == space_constraint(program, s) ? s->fill
                                                        : 0;
}

void es_linear_program_activities(const es_linear_program *program, const double *values,
                                  double *activities) {
    const es_matrix effect = program->goal->effect;
    memset(activities, 0, es_linear_program_constraints(program) * sizeof *activities);
    for (size_t j = 0; j < program->segment_count; j++) {
        const es_segment *s = &program->segments[j];
        es_add_scaled(activities, values[j] * s->moment, es_column(effect, s->channel),
                      effect.rows);
        activities[effect.rows] += values[j] * s->moment * program->goal->level[s->channel];
        activities[effect.rows + 1] += values[j] * s->load;
        if (program->space) {
            activities[space_constraint(program, s)] += values[j] * s->fill;
        }
    }
}

double es_linear_program_stretch(const es_linear_program *program, size_t constraint) {
    /* The limits on pieces give only so that something always can. */
    return constraint <= program->goal->effect.rows ? 1 : 1e-4 / program->band;
}

es_range es_linear_program_bounds(const es_linear_program *program, size_t constraint,
                                  double widening) {
    const es_goal *goal = program->goal;
    const size_t rows = goal->effect.rows;
    const double give = widening * es_linear_program_stretch(program, constraint);
    if (constraint < rows) {
        const double half =
            program->band / 2 + give - (goal->margins ? goal->margins[constraint] : 0);
        return (es_range){-half - goal->now[constraint], half - goal->now[constraint]};
    }
    if (constraint == rows) {
        return (es_range){goal->level_low - give, goal->level_high + give};
    }
    return (es_range){-INFINITY, give + (constraint == rows + 1
                                             ? program->budget
                                             : fmax(program->space[constraint - rows - 2], 0))};
}

bool es_linear_program_finish(es_arena *arena, const es_linear_program *program,
                              const double *values, double tolerance, es_solution *solution,
                              es_error *error) {
    double *rows = ES_NEW(arena, double, program->goal->effect.rows);
    solution->change = ES_NEW(arena, double, program->goal->effect.columns);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < program->segment_count; i++) {
        solution->change[program->segments[i].channel] += values[i] * program->segments[i].moment;
    }
    es_limits_clip(program->limits, solution->change);
    es_goal_rows(program->goal, solution->change, rows);
    solution->spread = es_goal_spread(program->goal, rows);
    solution->met = solution->spread <= program->band * (1 + 3 * tolerance);
    return true;
}
