#include "command/verbs/coil_set.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "coil/currents.h"
#include "magnet/response.h"
#include "plot/table.h"

typedef struct {
    es_points points;
    double *before, *after;
    es_coil_set set;
    double currents[ES_MAX_COILS];
} active_shim;

static bool fit_currents(es_call *call, active_shim *shim, es_error *error) {
    const es_coil_set *set = &shim->set;
    if (!es_check_matrix_size(shim->points.count, set->count, error)) {
        return false;
    }
    const es_matrix response = es_matrix_new(call->arena, shim->points.count, set->count);
    shim->after = ES_COPY(call->arena, double, shim->before, shim->points.count);
    bool ok = es_arena_ok(call->arena, error);
    for (size_t i = 0; ok && i < set->count; i++) {
        ok = es_winding_field(&set->windings[i], shim->points, call->session->job->magnet.pole_gap,
                              call->progress, es_column(response, i), error);
    }
    if (!ok || !es_fit_currents(response, shim->before, set->limits,
                                (es_fit)es_given_count(call, "fit", ES_FIT_PEAK_TO_PEAK),
                                call->progress, shim->currents, error)) {
        return false;
    }
    es_add_product(shim->after, 1, response, ES_AS_IS, shim->currents);
    return true;
}

static bool show_coils(es_call *call, const active_shim *shim, es_error *error) {
    static const es_table_column columns[] = {
        {"name", "Coil", NULL, 1, ES_CELL_TEXT, 0},
        {"current_a", "Current", "A", 1, ES_CELL_NUMBER, 5},
        {"limit_a", "Limit", "A", 1, ES_CELL_NUMBER, -4},
        {"resistance_ohm", "Resistance", "ohm", 1, ES_CELL_NUMBER, 2},
        {"power_w", "Power", "W", 1, ES_CELL_NUMBER, 3},
        {"state", "", NULL, 1, ES_CELL_TEXT, 0},
    };
    const es_coil_set *set = &shim->set;
    json_t *list = es_put_list(call->json, "coils");
    es_table table;
    if (!es_table_create(call->arena, "", columns, ES_COUNT(columns), set->count, &table, error)) {
        return false;
    }
    for (size_t i = 0; i < set->count; i++) {
        const double current = shim->currents[i];
        const double resistance = es_winding_resistance(&set->windings[i], es_wire_diameter(call));
        const double numbers[] = {current, set->limits[i], resistance,
                                  resistance * current * current};
        const bool at_limit = fabs(current) > 0.999 * set->limits[i];
        es_table_cell *row = es_table_add_row(&table);
        json_t *coil = es_add_object(list);
        row[0].text = set->names[i];
        es_put_text(coil, columns[0].key, set->names[i]);
        for (size_t j = 0; j < ES_COUNT(numbers); j++) {
            row[j + 1].number = numbers[j];
            es_put_number(coil, columns[j + 1].key, numbers[j]);
        }
        row[ES_COUNT(columns) - 1].text = at_limit ? "at its limit" : "";
        es_put_flag(coil, "at_limit", at_limit);
    }
    es_table_write_text(call->out, &table);
    return true;
}

static void show_start(es_call *call, const es_coil_set *set) {
    const es_job *job = call->session->job;
    const es_stage stage = job->state.stage;
    const bool placing = stage == ES_STAGE_PLACING, placed = stage == ES_STAGE_PLACED;
    fprintf(call->out, "Fitted to %s round %zu%s.\n",
            placing  ? "the field predicted for the plan of"
            : placed ? "the field predicted for what was placed in"
                     : "the map of",
            job->state.problem.round_count, job->origin.simulated ? " (simulated)" : "");
    es_put_text(call->json, "fitted_to", placing ? "plan" : placed ? "placement" : "map");
    es_put_flag(call->json, "simulated", job->origin.simulated);
    if (set->designed) {
        const es_coil_shape shape = set->request.shape;
        fprintf(call->out, "Coils designed for z = +/-%g mm, a radius of %g mm and %zu turns.\n",
                1e3 * shape.z, 1e3 * shape.radius, set->request.turns);
        es_put_number(call->json, "z_m", shape.z);
        es_put_number(call->json, "radius_m", shape.radius);
        es_put_count(call->json, "turns", set->request.turns);
    }
}

static double rms_ppm(const double *field, size_t count) {
    return es_deviation(field, count) / fabs(es_mean(field, count)) / ES_PPM;
}

static void show_result(es_call *call, const active_shim *shim) {
    const size_t count = shim->points.count;
    const double before = es_ppm(shim->before, count), after = es_ppm(shim->after, count);
    const double mean = es_mean(shim->after, count), shift = mean - es_mean(shim->before, count);
    const double target = es_session_target(call->session);
    fprintf(call->out,
            "\nPeak to peak  %.2f ppm -> %.2f ppm predicted; the target of %g ppm is %s\n"
            "rms           %.2f ppm -> %.2f ppm\n"
            "B0            %.7f T (%+.2f uT)\n",
            before, after, target, after <= target ? "met" : "not met",
            rms_ppm(shim->before, count), rms_ppm(shim->after, count), mean, 1e6 * shift);
    es_put_number(call->json, "before_ppm", before);
    es_put_number(call->json, "predicted_ppm", after);
    es_put_number(call->json, "before_rms_ppm", rms_ppm(shim->before, count));
    es_put_number(call->json, "predicted_rms_ppm", rms_ppm(shim->after, count));
    es_put_number(call->json, "b0_t", mean);
    es_put_number(call->json, "b0_shift_t", shift);
    es_put_number(call->json, "target_ppm", target);
    es_put_flag(call->json, "reached", after <= target);
    if (count < 4 * shim->set.count) {
        es_warn(call,
                "%zu points are few for %zu coils: the field between them may be worse than "
                "predicted; map more points, or use fewer coils",
                count, shim->set.count);
    }
}

bool es_run_currents(es_call *call, es_error *error) {
    const es_problem *problem = NULL;
    if (!es_session_problem(call->session, &problem, error)) {
        return false;
    }
    if (problem->magnet->axis != ES_AXIS_Z) {
        return es_fail(error, "these coils correct a B0 along z, and this magnet's is along %c",
                       "xyzr"[problem->magnet->axis]);
    }
    active_shim shim = {.points = es_present(problem)->map.points};
    shim.before = ES_NEW(call->arena, double, shim.points.count);
    if (!es_arena_ok(call->arena, error) ||
        !es_session_predict_field(call->session, shim.before, error) ||
        !es_coil_set_for(call, shim.points, &shim.set, error) ||
        !fit_currents(call, &shim, error)) {
        return false;
    }
    show_start(call, &shim.set);
    if (!show_coils(call, &shim, error)) {
        return false;
    }
    show_result(call, &shim);
    return true;
}
