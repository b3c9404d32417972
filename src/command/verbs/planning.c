/* `plan` and `compare`. */
#include "command/verbs/planning.h"

#include "base/numeric.h"
#include "base/text.h"
#include "command/meter.h"
#include "job/record.h"
#include "plot/acceptance_table.h"
#include "plot/tables.h"

static const char *const mode_options[] = {"md", "first", "threshold", "off", "on", "tuned"};
static const char *const harmonic_options[] = {"order", "hold-order", "hold"};

static const char *first_given(const es_call *call, const char *const names[], size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (es_given(call, names[i])) {
            return names[i];
        }
    }
    return NULL;
}

static bool uses_modes(es_method method) {
    return method == ES_METHOD_TSVD || method == ES_METHOD_BOUNDED;
}

static es_method choose_method(es_call *call) {
    const char *for_modes = first_given(call, mode_options, ES_COUNT(mode_options));
    const char *for_harmonics = first_given(call, harmonic_options, ES_COUNT(harmonic_options));
    const es_tuning *tuning = &call->session->tuning;
    const bool bounded = es_given(call, "tuned") && (tuning->bounded || tuning->b0 == 0);
    const es_method implied = bounded         ? ES_METHOD_BOUNDED
                              : for_modes     ? ES_METHOD_TSVD
                              : for_harmonics ? ES_METHOD_HARMONIC
                                              : ES_METHOD_AUTO;
    const es_method method = (es_method)es_given_count(call, "method", implied);
    if (for_modes && !uses_modes(method)) {
        es_warn(call, "--%s is for tsvd and bounded, and %s does without it", for_modes,
                es_method_name(method));
    }
    if (for_harmonics && method != ES_METHOD_HARMONIC && method != ES_METHOD_THICKNESS_MAP) {
        es_warn(call, "--%s is for harmonic and thickness-map, and %s does without it",
                for_harmonics, es_method_name(method));
    }
    return method;
}

static bool read_request(es_call *call, es_method method, es_plan_request *request,
                         es_error *error) {
    const size_t order = es_given_count(call, "order", 0);
    const size_t hold_order = es_given_count(call, "hold-order", 0);
    if (es_max_size(order, hold_order) > ES_MAX_ORDER) {
        return es_misuse(call, error, "the highest order is %d", ES_MAX_ORDER);
    }
    if (hold_order && hold_order <= order) {
        return es_misuse(call, error, "--hold-order must lie above --order");
    }
    *request = (es_plan_request){.method = method,
                                 .target_ppm = es_given_number(call, "target", 0),
                                 .b0_window = es_given_number(call, "b0-window", 0),
                                 .limit_pieces = es_given(call, "max-pieces"),
                                 .max_pieces = es_given_count(call, "max-pieces", 0),
                                 .limit_carriers = es_given(call, "max-carriers"),
                                 .max_carriers = es_given_count(call, "max-carriers", 0),
                                 .points_only = es_given(call, "points-only"),
                                 .order = (unsigned)order,
                                 .hold_order = (unsigned)hold_order,
                                 .hold_ppm = es_given_number(call, "hold", 0),
                                 .coarse = es_given(call, "coarse"),
                                 .seed = es_given_count(call, "seed", 0)};
    if (uses_modes(method) && !es_given(call, "fresh")) {
        request->tuning = call->session->tuning;
    }
    request->tuning.bounded = method == ES_METHOD_BOUNDED;
    return es_apply_tuning_options(call, &request->tuning, error);
}

/* What `load` holds at a site and `without`, which may be NULL, does not. */
static void put_pieces(json_t *list, const es_magnet *magnet, const es_load *load,
                       const es_load *without, size_t site) {
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const int32_t count = es_load_surplus(load, without, site, kind);
        if (count <= 0) {
            continue;
        }
        const es_vec3 unit = es_load_unit(magnet, load, site, kind);
        json_t *piece = es_add_object(list);
        char direction[ES_DIRECTION_TEXT_SIZE];
        es_put_text(piece, "name", es_kind_piece(magnet, kind)->name);
        es_put_text(piece, "direction", es_load_direction(magnet, load, site, kind, direction));
        es_put_count(piece, "count", (size_t)count);
        /* Adding 0 turns -0 into 0. */
        es_put_numbers(piece, "unit", (double[]){unit.x + 0, unit.y + 0, unit.z + 0}, 3);
        if (magnet->turning.turns) {
            es_put_number(piece, "angle_deg",
                          es_angle_ticks(es_load_angle(load, site)) * 360.0 / ES_ANGLE_TICKS);
        }
    }
}

void es_put_load(json_t *object, const es_magnet *magnet, const es_load *load) {
    json_t *list = es_put_list(object, "load");
    for (size_t site = 0; site < magnet->site_count; site++) {
        if (es_site_fill(magnet, site, es_load_site(load, site)) > 0) {
            const es_site *pocket = &magnet->sites[site];
            json_t *entry = es_add_object(list);
            es_put_text(entry, "pocket", pocket->label);
            es_put_text(entry, "carrier", magnet->carriers[pocket->carrier].label);
            es_put_number(entry, "x", pocket->position.x);
            es_put_number(entry, "y", pocket->position.y);
            es_put_number(entry, "z", pocket->position.z);
            put_pieces(es_put_list(entry, "pieces"), magnet, load, NULL, site);
        }
    }
}

bool es_show_changes(es_call *call, es_error *error) {
    static const char *const mark_names[ES_MARK_COUNT] = {"none",    "open",   "ticked",
                                                          "skipped", "edited", "blocked"};
    const es_magnet *magnet = &call->session->job->magnet;
    const es_job_state *state = &call->session->job->state;
    json_t *list = es_put_list(call->json, "changes");
    size_t *open = ES_NEW(call->arena, size_t, state->order_count), open_count = 0;
    if (!es_arena_ok(call->arena, error)) {
        return false;
    }
    for (size_t i = 0; i < state->order_count; i++) {
        const size_t site = state->order[i];
        json_t *entry = es_add_object(list);
        es_put_text(entry, "pocket", magnet->sites[site].label);
        es_put_text(entry, "mark", mark_names[state->marks[site]]);
        put_pieces(es_put_list(entry, "remove"), magnet, &state->held, &state->pending, site);
        put_pieces(es_put_list(entry, "add"), magnet, &state->pending, &state->held, site);
        if (state->marks[site] == ES_MARK_OPEN) {
            open[open_count++] = site;
        }
    }
    es_table table;
    if (open_count == 0 || call->wants_json) {
        return true;
    }
    if (!es_table_pockets(call->arena, magnet, &state->pending, &state->held, open, open_count,
                          ES_VIEW_MAGNET, &table, error)) {
        return false;
    }
    es_table_write_text(call->out, &table);
    fputc('\n', call->out);
    return true;
}

/* What to expect comes first: the planned figure takes no account of what is in doubt. */
static void write_outlook(const es_call *call, const es_step *step) {
    const es_plan *plan = step->plan;
    const es_interval *dsv = &plan->acceptance.rows[0].value;
    const double target = plan->figures[ES_FIGURE_TARGET_PPM];
    char line[2 * ES_PLAN_NOTE_SIZE];
    snprintf(line, sizeof line,
             "Plan %zu by %s%s: from %.1f ppm, expect about %.1f ppm over the DSV (%.1f to %.1f, 9 "
             "times in 10).",
             step->number, es_method_name(plan->method), es_simulated_mark(call->session->job),
             call->session->job->state.rounds[step->round - 1].measured_ppm, dsv->best, dsv->low,
             dsv->high);
    es_write_wrapped(call->out, 0, 0, line);
    if (step->request->points_only) {
        snprintf(
            line, sizeof line, "Planned %s the target on the map's points: %.1f ppm, limit %g.",
            plan->reached ? "within" : "short of", plan->figures[ES_FIGURE_PREDICTED_PPM], target);
    } else {
        es_acceptance_sentence(&plan->acceptance, line, sizeof line);
    }
    if (target != call->session->job->magnet.target_ppm) {
        es_text_append(line, sizeof line, " That limit is a trial; the job's is %g.",
                       call->session->job->magnet.target_ppm);
    }
    es_write_wrapped(call->out, 0, 0, line);
}

static bool write_plan(const es_call *call, const es_step *step, es_error *error) {
    const es_plan *plan = step->plan;
    char value[64];
    if (plan->worsens) {
        es_write_wrapped(call->out, 0, 0, plan->notes[0]);
    }
    write_outlook(call, step);
    for (es_figure figure = 0; figure < ES_FIGURE_COUNT; figure++) {
        const bool no_floor = figure == ES_FIGURE_FLOOR_PPM && plan->figures[figure] == 0;
        if (isfinite(plan->figures[figure]) && !no_floor) {
            es_figure_format(figure, plan->figures[figure], value, sizeof value);
            fprintf(call->out, "  %-32s %s\n", es_figure_describe(figure)->label, value);
        }
    }
    if (!es_write_acceptance(call->out, &plan->acceptance, error)) {
        return false;
    }
    for (size_t i = plan->worsens; i < plan->note_count; i++) {
        es_write_wrapped(call->out, 0, 0, plan->notes[i]);
    }
    return true;
}

static void warn_of_mistake(es_call *call) {
    const es_review *review = NULL;
    es_error ignored;
    if (es_session_review(call->session, &review, &ignored) && review->mistake != ES_MISTAKE_NONE) {
        es_warn(call,
                "the last map shows a mistake (%s), so the trays may not hold what this plan "
                "assumes",
                es_mistake_name(review->mistake));
    }
}

bool es_run_plan(es_call *call, es_error *error) {
    es_session *session = call->session;
    const es_job *job = session->job;
    es_plan_request request;
    es_step step = {.kind = ES_STEP_PLAN, .request = &request, .plan = &(es_plan){0}};
    if (!es_job_allows(job, &step, error) ||
        !read_request(call, choose_method(call), &request, error) ||
        !es_session_plan(session, &request, call->progress, &step.plan, error) ||
        !es_session_save_tuning(session, error) || !es_session_append(session, &step, error)) {
        return false;
    }
    const es_step *saved = job->log[job->log_count - 1];
    es_put_count(call->json, "plan", saved->number);
    es_put_count(call->json, "round", saved->round);
    es_put_plan(call->json, saved->plan);
    es_put_load(call->json, &job->magnet, &saved->plan->load);
    if (saved->plan->worsens) {
        es_warn(call, "this plan makes the field worse");
    }
    /* The workbench has the pockets on its screen. */
    const bool at_prompt = call->console->session && !call->console->script;
    if ((call->wants_json || !(at_prompt || es_given(call, "brief"))) &&
        !es_show_changes(call, error)) {
        return false;
    }
    if (!write_plan(call, saved, error)) {
        return false;
    }
    if (!es_given(call, "method") && request.method == ES_METHOD_AUTO && session->tuning.b0 > 0) {
        fputs("auto makes its own choices; `plan --tuned` follows your B0 and M_D.\n", call->out);
    }
    warn_of_mistake(call);
    es_say_next(call);
    return true;
}

static const es_table_column comparison_columns[] = {
    {"method", "Method", .type = ES_CELL_TEXT},
    {"predicted_ppm", "Predicted", "ppm", 1, ES_CELL_NUMBER, 1},
    {"planned_dsv_ppm", "Whole DSV", "ppm", 1, ES_CELL_NUMBER, 1},
    {"iron_volume_m3", "Volume", "cm3", 1e6, ES_CELL_NUMBER, -3},
    {"iron_mass_kg", "Mass", "g", 1e3, ES_CELL_NUMBER, -3},
    {"pieces", "Pieces", .type = ES_CELL_COUNT},
    {"handled", "Handled", .type = ES_CELL_COUNT},
    {"seconds", "Time", "s", 1, ES_CELL_NUMBER, 2},
};

static bool add_comparison(const es_call *call, const es_estimate *estimate,
                           const es_plan_request *request, es_table *table, es_error *why) {
    ES_SCRATCH(scratch);
    const es_problem *problem = &call->session->job->state.problem;
    const double start = es_seconds_now();
    es_plan plan;
    if (!es_plan_on_estimate(&scratch, estimate, request, call->progress, &plan, why)) {
        return false;
    }
    const es_amount amount = es_load_amount(problem->magnet, &plan.load, NULL);
    es_table_cell *row = es_table_add_row(table);
    row[0].text = es_method_name(request->method);
    row[1].number = plan.figures[ES_FIGURE_PREDICTED_PPM];
    row[2].number = plan.acceptance.rows[0].planned;
    row[3].number = amount.volume;
    row[4].number = amount.mass;
    row[5].number = (double)amount.pieces;
    row[6].number = plan.figures[ES_FIGURE_HANDLED];
    row[7].number = es_seconds_now() - start;
    return true;
}

bool es_run_compare(es_call *call, es_error *error) {
    const es_estimate *estimate = NULL;
    es_table table;
    char title[ES_CAPTION_SIZE];
    if (!es_session_estimate(call->session, call->progress, &estimate, error)) {
        return false;
    }
    const es_problem *problem = &call->session->job->state.problem;
    snprintf(title, sizeof title, "Every method on round %zu%s, from %.1f ppm",
             problem->round_count, es_simulated_mark(call->session->job),
             es_map_ppm(&es_present(problem)->map));
    if (!es_table_create(call->arena, title, comparison_columns, ES_COUNT(comparison_columns),
                         ES_METHOD_COUNT, &table, error)) {
        return false;
    }
    es_error reasons[ES_METHOD_COUNT] = {0};
    for (es_method method = 0; method < ES_METHOD_COUNT; method++) {
        es_plan_request request;
        if (!read_request(call, method, &request, error)) {
            return false;
        }
        if (add_comparison(call, estimate, &request, &table, &reasons[method])) {
            reasons[method].message[0] = '\0';
        }
        if (!es_progress_step(call->progress, "Comparing",
                              (double)(method + 1) / (double)ES_METHOD_COUNT, error)) {
            return false;
        }
    }
    es_show_table(call, "methods", &table);
    json_t *left_out = es_put_object(call->json, "left_out");
    for (es_method method = 0; method < ES_METHOD_COUNT; method++) {
        if (reasons[method].message[0]) {
            const int column = fprintf(call->out, "Without %s: ", es_method_name(method));
            es_write_wrapped(call->out, (size_t)column, 2, reasons[method].message);
            es_put_text(left_out, es_method_name(method), reasons[method].message);
        }
    }
    return true;
}
