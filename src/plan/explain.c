#include "plan/explain.h"

#include <ctype.h>
#include <stdio.h>

#include "base/numeric.h"

/* A floor is found to this share, or until it is known to lie under a share of the target. */
#define FLOOR_GAP 0.02
#define NEGLIGIBLE_FLOOR 0.05
/* The operations of one step that take a few milliseconds. A plan that reaches its target is not
 * kept waiting for a dearer floor. */
#define CHEAP_FLOOR 1.5e8
/* Neighbours and uneven magnetisation make a stack of unsaturated iron up to this much stronger. */
#define STRONGEST_STACK 1.25

static void name_part(const es_task *task, size_t part, char *text, size_t size) {
    if (part < task->survey.gauge_count) {
        es_requirement_name(&task->survey.gauges[part].requirement, text, size);
    } else {
        snprintf(text, size, "B0");
    }
}

static void note_binding(const es_task *task, const es_floor *floor, es_plan *plan) {
    if (floor->firm_binds || floor->binding >= task->survey.gauge_count) {
        es_plan_note(plan, "The bounds on B0 limit the result; widen them, or leave B0 free.");
    }
    for (es_limit_kind kind = 0; kind < ES_LIMIT_KINDS; kind++) {
        const char *name = es_limit_name(kind);
        if (floor->binding_limits >> kind & 1) {
            es_plan_note(plan, "%c%s limits the result.", toupper(name[0]), name + 1);
        }
    }
}

void es_note_floor(const es_task *task, const es_floor *floor, double share, es_plan *plan) {
    const es_goal_part *b0 = es_task_b0_part(task);
    const bool alone = task->survey.gauge_count == 1 && (!b0 || b0->firm);
    if (alone && !task->limits.curves && !task->request.limit_carriers) {
        plan->figures[ES_FIGURE_FLOOR_PPM] = floor->proved * share * task->request.target_ppm;
    }
    if (floor->proved * share <= 1) {
        return;
    }
    note_binding(task, floor, plan);
    if (task->survey.gauge_count > 1) {
        char name[ES_NAME_SIZE];
        name_part(task, floor->binding, name, sizeof name);
        es_plan_note(
            plan,
            "Not every row can be met at once: %s binds. It was let go as far as it had to "
            "be.",
            name);
    }
}

static es_limits with_stronger_stacks(es_arena *arena, const es_limits *limits) {
    const size_t channels = es_channel_count(limits->magnet);
    es_limits wider = *limits;
    wider.list.count = 0;
    wider.low = ES_COPY(arena, double, limits->low, channels);
    wider.high = ES_COPY(arena, double, limits->high, channels);
    if (wider.low && wider.high) {
        es_scale(wider.low, STRONGEST_STACK, channels);
        es_scale(wider.high, STRONGEST_STACK, channels);
    }
    return wider;
}

/* Of the DSV alone. */
static bool find_floor(const es_task *task, const es_limits *limits, es_plan *plan,
                       es_error *error) {
    ES_SCRATCH(scratch);
    const es_goal *whole = &task->goal;
    const es_goal_part *b0 = es_task_b0_part(task);
    const size_t rows = whole->parts[0].count + (b0 && b0->firm), channels = whole->effect.columns;
    const es_limits wider = limits->curves ? with_stronger_stacks(&scratch, limits) : *limits;
    const es_floor_search search = {.gap = FLOOR_GAP, .negligible = NEGLIGIBLE_FLOOR};
    es_linear_program program;
    es_floor floor;
    es_goal dsv;
    plan->figures[ES_FIGURE_FLOOR_PPM] = 0;
    const double least =
        fmin(plan->acceptance.rows[0].planned, plan->figures[ES_FIGURE_CONTINUOUS_PPM]);
    if ((plan->reached || least <= task->request.target_ppm) &&
        (double)rows * (double)channels * (double)es_min_size(rows, channels) > CHEAP_FLOOR) {
        return true;
    }
    if (!es_goal_create(&scratch, rows, channels, whole->active.columns, 2, &dsv, error)) {
        return false;
    }
    es_goal_copy_part(&dsv, whole, &whole->parts[0]);
    if (b0 && b0->firm) {
        es_goal_copy_part(&dsv, whole, b0);
    }
    if (!es_linear_program_create(&scratch, &dsv, &wider, NULL, &program, error) ||
        !es_find_floor(&scratch, &program, search, task->progress, &floor, error)) {
        return false;
    }
    /* The bound holds however the search for it ended. */
    plan->figures[ES_FIGURE_FLOOR_PPM] = floor.proved * task->request.target_ppm;
    if (floor.proved > 1) {
        note_binding(task, &floor, plan);
    }
    return true;
}

static void explain_success(const es_task *task, es_plan *plan) {
    const bool idle = plan->figures[ES_FIGURE_HANDLED] == 0;
    if (idle) {
        es_plan_note(plan, "The field is already within %s, so nothing needs to move.",
                     task->request.target_ppm == task->magnet->target_ppm ? "the target"
                                                                          : "this trial's target");
    }
    for (size_t i = 0; i < plan->acceptance.row_count && !task->request.points_only; i++) {
        const es_acceptance_row *row = &plan->acceptance.rows[i];
        if (idle && es_judge_range(row) != ES_JUDGED_PASS) {
            es_plan_note(plan, "The maps leave too much doubt to confirm that; another map, or one "
                               "with more points, would narrow it.");
        } else if (!idle && fabs(es_place_in_limit(&row->requirement, row->value.best)) > 1) {
            es_plan_note(plan,
                         "The pieces will not act quite as planned, so expect another round.");
        }
    }
}

static void explain_miss(const es_task *task, es_plan *plan) {
    const double *figures = plan->figures, target = task->request.target_ppm;
    const es_plan_request *request = &task->request;
    if (figures[ES_FIGURE_FLOOR_PPM] > target) {
        es_plan_note(plan,
                     "No layout can reach %g ppm %s. The places and capacities of the pockets, and "
                     "the pieces allowed, set a floor of %.1f ppm.",
                     target, task->on_readings ? "on these points" : "over the DSV",
                     figures[ES_FIGURE_FLOOR_PPM]);
    } else if (figures[ES_FIGURE_PIECES] >= (double)task->limits.max_pieces) {
        es_plan_note(plan, "The limit on the number of pieces limits the result.");
    } else if (request->limit_carriers && request->max_carriers < task->magnet->carrier_count &&
               figures[ES_FIGURE_CARRIERS] >= (double)request->max_carriers) {
        es_plan_note(plan, "The limit on the number of %ss limits the result.",
                     es_carrier_word(task->magnet));
    } else if (task->on_readings && !request->points_only &&
               figures[ES_FIGURE_PREDICTED_PPM] <= target) {
        es_plan_note(plan, "This method sees only the map's points; `auto` plans for the whole "
                           "DSV and every target.");
    } else if (figures[ES_FIGURE_CONTINUOUS_PPM] <= target && plan->acceptance.binding == 0) {
        es_plan_note(plan,
                     "The sizes of the pieces limit the result; smaller ones would do better.");
    }
}

bool es_explain_plan(const es_task *task, const es_limits *limits, es_plan *plan, es_error *error) {
    if (isnan(plan->figures[ES_FIGURE_FLOOR_PPM]) && !find_floor(task, limits, plan, error)) {
        return false;
    }
    /* The bound is on the spread over the present mean, and ppm is over the shifted one. */
    plan->figures[ES_FIGURE_FLOOR_PPM] /= 1 + plan->figures[ES_FIGURE_B0_SHIFT] / task->mean;
    if (task->estimate->thin) {
        es_plan_note(plan, "%s", task->estimate->advice);
    } else if (plan->sparse) {
        es_plan_note(plan, "The map's points cannot tell whether the DSV meets %g ppm; more would.",
                     task->request.target_ppm);
    }
    if (plan->reached) {
        explain_success(task, plan);
    } else if (task->request.points_only || plan->acceptance.verdict == ES_JUDGED_FAIL) {
        explain_miss(task, plan);
    }
    return true;
}
