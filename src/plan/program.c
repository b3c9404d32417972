#include "plan/program.h"

#include "base/numeric.h"
#include "base/statistics.h"

/* Taking material out costs a little less than putting it in, so it does not pile up. */
#define REMOVAL_COST 0.9

static void add_segment(es_program *program, size_t channel, double span, double load,
                        double reference) {
    const es_room *room = program->room;
    const double largest = room->largest[channel], moment = copysign(largest, span);
    if (fabs(span) > 1e-9 * largest && largest > 0) {
        program->segments[program->segment_count++] = (es_segment){
            .channel = channel,
            .moment = moment,
            .length = fabs(span) / largest,
            .cost = largest * room->volume[channel] / reference * (load > 0 ? 1 : REMOVAL_COST),
            .load = load,
            .fill = load * es_room_fill(room, channel, load * moment)};
    }
}

bool es_program_create(es_arena *arena, const es_goal *goal, const es_room *room,
                       const bool *domain, double band, es_program *program, es_error *error) {
    const es_magnet *magnet = room->magnet;
    const size_t channels = es_channel_count(magnet);
    *program = (es_program){
        .goal = goal,
        .room = room,
        .band = band,
        .segments = ES_NEW(arena, es_segment, 3 * channels),
        .budget = room->budget,
        .space = magnet->axis_count > 1 ? ES_NEW(arena, double, magnet->site_count) : NULL};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    double reference = 0, total_cost = 0;
    for (size_t i = 0; i < channels; i++) {
        reference += room->largest[i] * room->volume[i] / (double)channels;
    }
    for (size_t i = 0; i < channels; i++) {
        const size_t site = i / magnet->axis_count;
        const double held = room->held[i], back = es_clamp(-held, room->low[i], room->high[i]);
        add_segment(program, i, back, -1, reference);
        if (!domain || domain[site]) {
            add_segment(program, i, room->high[i] - fmax(back, 0), 1, reference);
            add_segment(program, i, room->low[i] - fmin(back, 0), 1, reference);
        }
        program->budget -= room->largest[i] > 0 ? fabs(held) / room->largest[i] : 0;
        if (program->space) {
            program->space[site] += (i % magnet->axis_count == 0) - es_room_fill(room, i, held);
        }
    }
    for (size_t i = 0; i < program->segment_count; i++) {
        total_cost += program->segments[i].cost * program->segments[i].length;
    }
    /* Filling every pocket is worth a tenth of the band. */
    program->excess_cost = 10 * (total_cost + 1) / band;
    return true;
}

bool es_program_finish(es_arena *arena, const es_program *program, const double *values,
                       es_solution *solution, es_error *error) {
    double *rows = ES_NEW(arena, double, program->goal->effect.rows);
    solution->change = ES_NEW(arena, double, program->goal->effect.columns);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < program->segment_count; i++) {
        solution->change[program->segments[i].channel] += values[i] * program->segments[i].moment;
    }
    es_room_clip(program->room, solution->change);
    es_goal_rows(program->goal, solution->change, rows);
    solution->spread = es_goal_spread(program->goal, rows);
    solution->met = solution->spread <= program->band * 1.002;
    return true;
}
