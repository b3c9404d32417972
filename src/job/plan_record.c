#include "job/plan_record.h"

#include <string.h>

#include "base/text.h"
#include "job/acceptance_record.h"

void es_put_tuning(json_t *object, const es_tuning *tuning) {
    es_put_number(object, "b0_t", tuning->b0);
    es_put_count(object, "md", tuning->md);
    es_put_count(object, "first", tuning->first);
    es_put_number(object, "threshold_t", tuning->threshold);
    es_put_flag(object, "bounded", tuning->bounded);
    json_t *off = es_put_list(object, "off");
    for (size_t mode = 1; mode <= ES_MAX_MODES; mode++) {
        if (es_mode_is_off(tuning, mode)) {
            json_array_append_new(off, json_integer((json_int_t)mode));
        }
    }
}

void es_put_request(json_t *object, const es_plan_request *request) {
    es_put_text(object, "method", es_method_name(request->method));
    es_put_number(object, "target_ppm", request->target_ppm);
    es_put_tuning(es_put_object(object, "tuning"), &request->tuning);
    es_put_number(object, "b0_window_t", request->b0_window);
    es_put_flag(object, "limit_pieces", request->limit_pieces);
    es_put_count(object, "max_pieces", request->max_pieces);
    es_put_count(object, "order", request->order);
    es_put_count(object, "hold_order", request->hold_order);
    es_put_number(object, "hold_ppm", request->hold_ppm);
    es_put_flag(object, "coarse", request->coarse);
    es_put_flag(object, "limit_carriers", request->limit_carriers);
    es_put_count(object, "max_carriers", request->max_carriers);
    es_put_flag(object, "points_only", request->points_only);
    es_put_count(object, "seed", request->seed);
}

void es_put_plan(json_t *object, const es_plan *plan) {
    es_put_text(object, "method", es_method_name(plan->method));
    es_put_flag(object, "reached", plan->reached);
    es_put_flag(object, "sparse", plan->sparse);
    es_put_flag(object, "worsens", plan->worsens);
    es_put_text(object, "solver", es_solver_status_name(plan->solver));
    es_put_acceptance(object, &plan->acceptance);
    for (es_figure figure = 0; figure < ES_FIGURE_COUNT; figure++) {
        const es_figure_info *info = es_figure_describe(figure);
        const double value = plan->figures[figure];
        if (info->decimals == 0 && value >= 0 && value <= UINT32_MAX && value == floor(value)) {
            es_put_count(object, info->key, (size_t)value);
        } else if (isfinite(value)) {
            es_put_number(object, info->key, value);
        }
    }
    json_t *notes = es_put_list(object, "notes");
    for (size_t i = 0; i < plan->note_count; i++) {
        es_add_text(notes, plan->notes[i]);
    }
}

es_tuning es_get_tuning(es_decoder *d, const json_t *object) {
    es_tuning tuning = {.b0 = es_get_amount(d, object, "b0_t"),
                        .md = es_get_count(d, object, "md", SIZE_MAX),
                        .first = es_get_count(d, object, "first", SIZE_MAX),
                        .threshold = es_get_amount(d, object, "threshold_t"),
                        .bounded = es_get_flag(d, object, "bounded")};
    const json_t *off = json_object_get(object, "off");
    for (size_t i = 0; i < json_array_size(off); i++) {
        const size_t mode = es_count_of(d, json_array_get(off, i), ES_MAX_MODES, "off");
        if (es_expect(d, mode > 0, "off")) {
            es_mode_switch(&tuning, mode, false);
        }
    }
    return tuning;
}

static es_method get_method(es_decoder *d, const json_t *object) {
    es_method method = ES_METHOD_AUTO;
    es_expect(d, es_method_parse(es_peek_text(d, object, "method"), &method), "method");
    return method;
}

/* One that jobs of format 1 do not hold. */
static bool get_later_flag(const json_t *object, const char *key) {
    return json_is_true(json_object_get(object, key));
}

const es_plan_request *es_get_request(es_decoder *d, const json_t *object) {
    const es_plan_request request = {
        .method = get_method(d, object),
        .target_ppm = es_get_amount(d, object, "target_ppm"),
        .tuning = es_get_tuning(d, json_object_get(object, "tuning")),
        .b0_window = es_get_amount(d, object, "b0_window_t"),
        .limit_pieces = es_get_flag(d, object, "limit_pieces"),
        .max_pieces = es_get_count(d, object, "max_pieces", SIZE_MAX),
        .order = (unsigned)es_get_count(d, object, "order", UINT32_MAX),
        .hold_order = (unsigned)es_get_count(d, object, "hold_order", UINT32_MAX),
        .hold_ppm = es_get_amount(d, object, "hold_ppm"),
        .coarse = es_get_flag(d, object, "coarse"),
        .limit_carriers = get_later_flag(object, "limit_carriers"),
        .max_carriers = get_later_flag(object, "limit_carriers")
                            ? es_get_count(d, object, "max_carriers", SIZE_MAX)
                            : 0,
        .points_only = get_later_flag(object, "points_only"),
        .seed = es_get_count(d, object, "seed", SIZE_MAX)};
    return ES_COPY(d->arena, es_plan_request, &request, 1);
}

const es_plan *es_get_plan(es_decoder *d, const json_t *details, es_load load) {
    es_plan plan = {.method = get_method(d, details),
                    .load = load,
                    .acceptance = es_get_acceptance(d, details),
                    .worsens = get_later_flag(details, "worsens"),
                    .reached = es_get_flag(d, details, "reached"),
                    .sparse = es_get_flag(d, details, "sparse")};
    for (es_figure figure = 0; figure < ES_FIGURE_COUNT; figure++) {
        plan.figures[figure] = es_get_number(details, es_figure_describe(figure)->key);
    }
    const char *solver = json_string_value(json_object_get(details, "solver"));
    for (es_solver_status status = 0; solver && status < ES_SOLVER_STATUSES; status++) {
        plan.solver = strcmp(solver, es_solver_status_name(status)) == 0 ? status : plan.solver;
    }
    const json_t *notes = json_object_get(details, "notes");
    for (size_t i = 0; i < json_array_size(notes) && i < ES_MAX_PLAN_NOTES; i++) {
        const char *note = json_string_value(json_array_get(notes, i));
        es_text_clean(plan.notes[plan.note_count++], ES_PLAN_NOTE_SIZE, note ? note : "");
    }
    return ES_COPY(d->arena, es_plan, &plan, 1);
}
