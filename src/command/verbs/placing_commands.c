#include <string.h>

#include "command/verbs/planning.h"
#include "formats/magnet/load_file.h"
#include "formats/magnet/pocket_words.h"
#include "plot/tables.h"

static bool find_pocket(const es_magnet *magnet, const char *label, size_t *site, es_error *error) {
    *site = es_site_by_label(magnet, label);
    return *site != SIZE_MAX || es_fail(error, "there is no pocket \"%s\"; labels look like %s",
                                        label, magnet->sites[magnet->site_count / 2].label);
}

/* Of a whole carrier, a step takes only the pockets that it would change. */
static bool concerns(const es_job *job, es_step_kind kind, size_t site) {
    const es_mark mark = job->state.marks[site];
    const bool blocked = job->magnet.sites[site].blocked;
    if (kind == ES_STEP_BLOCK || kind == ES_STEP_UNBLOCK) {
        return blocked == (kind == ES_STEP_UNBLOCK);
    }
    return !blocked && mark != ES_MARK_NONE && (mark == ES_MARK_OPEN) != (kind == ES_STEP_UNTICK);
}

static bool add_carrier(const es_job *job, const char *label, size_t *sites, es_step *step,
                        es_error *error) {
    const es_magnet *magnet = &job->magnet;
    const size_t index = es_carrier_by_label(magnet, label), before = step->site_count;
    if (index == SIZE_MAX) {
        return es_fail(error, "there is no %s \"%s\"; they go from \"%s\" to \"%s\"",
                       es_carrier_word(magnet), label, magnet->carriers[0].label,
                       magnet->carriers[magnet->carrier_count - 1].label);
    }
    const es_carrier *carrier = &magnet->carriers[index];
    for (size_t i = 0; i < carrier->site_count; i++) {
        if (concerns(job, step->kind, carrier->sites[i])) {
            sites[step->site_count++] = carrier->sites[i];
        }
    }
    return step->site_count > before ||
           es_fail(error, "%s has no pocket to %s", carrier->name, es_step_name(step->kind));
}

static bool read_pockets(es_call *call, es_step *step, es_error *error) {
    const es_job *job = call->session->job;
    size_t *sites = ES_NEW(call->arena, size_t, call->argument_count + job->magnet.site_count);
    const char *carrier = step->kind == ES_STEP_EDIT ? NULL : es_given_text(call, "carrier");
    bool ok = es_arena_ok(call->arena, error);
    const es_argument *pocket = NULL;
    while (ok && (pocket = es_argument_at(call, "pocket", step->site_count))) {
        ok = find_pocket(&job->magnet, pocket->text, &sites[step->site_count++], error);
    }
    step->sites = sites;
    if (ok && !carrier && step->site_count == 0) {
        return es_misuse(call, error, "name a POCKET, or a whole carrier with --carrier");
    }
    return ok && (!carrier || add_carrier(job, carrier, sites, step, error));
}

/* Which carrier to work on: the first that has a pocket to do. */
static void show_carriers(es_call *call) {
    const es_job *job = call->session->job;
    json_t *list = es_put_list(call->json, "carriers");
    const es_carrier *next = NULL;
    size_t left = 0, next_open = 0;
    for (size_t index = 0; index < job->magnet.carrier_count; index++) {
        const es_carrier *carrier = &job->magnet.carriers[index];
        size_t marked = 0, open = 0;
        for (size_t i = 0; i < carrier->site_count; i++) {
            marked += job->state.marks[carrier->sites[i]] != ES_MARK_NONE;
            open += job->state.marks[carrier->sites[i]] == ES_MARK_OPEN;
        }
        if (marked) {
            json_t *entry = es_add_object(list);
            es_put_text(entry, "carrier", carrier->label);
            es_put_count(entry, "pockets", marked);
            es_put_count(entry, "open", open);
        }
        if (open && left++ == 0) {
            next = carrier;
            next_open = open;
        }
    }
    if (next && json_array_size(list) > 1) {
        fprintf(call->out, "%s: %zu pocket%s to do; %zu of %zu %ss are done\n", next->name,
                next_open, next_open == 1 ? "" : "s", json_array_size(list) - left,
                json_array_size(list), es_carrier_word(&job->magnet));
    }
}

static void show_progress(es_call *call) {
    const es_job_state *state = &call->session->job->state;
    const size_t *counts = state->mark_counts;
    double ppm = NAN;
    es_error why;
    if (state->stage != ES_STAGE_PLACING) {
        return;
    }
    if (!es_session_predict(call->session, &ppm, &why)) {
        es_warn(call, "there is no prediction: %s", why.message);
    }
    fprintf(call->out, "%zu done, %zu skipped, ", counts[ES_MARK_TICKED] + counts[ES_MARK_EDITED],
            counts[ES_MARK_SKIPPED]);
    if (counts[ES_MARK_BLOCKED]) {
        fprintf(call->out, "%zu blocked, ", counts[ES_MARK_BLOCKED]);
    }
    fprintf(call->out, "%zu to do; predicted %.1f ppm%s", counts[ES_MARK_OPEN], ppm,
            es_simulated_mark(call->session->job));
    if (state->plan && !es_load_equal(&state->plan->load, &state->pending)) {
        fprintf(call->out, ", against %.1f as planned",
                state->plan->figures[ES_FIGURE_PREDICTED_PPM]);
    }
    fputc('\n', call->out);
    es_put_count(call->json, "ticked", counts[ES_MARK_TICKED]);
    es_put_count(call->json, "edited", counts[ES_MARK_EDITED]);
    es_put_count(call->json, "skipped", counts[ES_MARK_SKIPPED]);
    es_put_count(call->json, "blocked", counts[ES_MARK_BLOCKED]);
    es_put_count(call->json, "open", counts[ES_MARK_OPEN]);
    es_put_number(call->json, "predicted_ppm", ppm);
    show_carriers(call);
}

static bool record(es_call *call, es_step step, es_error *error) {
    if (!read_pockets(call, &step, error) || !es_record_step(call, &step, error)) {
        return false;
    }
    show_progress(call);
    es_say_next(call);
    return true;
}

/* tick, untick, skip, block and unblock are each named as their step is. */
static bool run_mark(es_call *call, es_error *error) {
    es_step step = {.kind = ES_STEP_TICK};
    while (strcmp(es_step_name(step.kind), call->command->name) != 0) {
        step.kind++;
    }
    return record(call, step, error);
}

static bool run_edit(es_call *call, es_error *error) {
    const es_magnet *magnet = &call->session->job->magnet;
    const char *text = es_given_words(call, "pieces");
    const es_load pocket = es_load_new(call->arena, magnet);
    if (!es_arena_ok(call->arena, error)) {
        return false;
    }
    if (strcmp(text, "empty") == 0) {
        text = "";
    } else if (!text[strspn(text, " ,")]) {
        return es_misuse(call, error,
                         "PIECES is blank; write empty for a pocket with nothing in it");
    }
    if (!es_pocket_parse(magnet, text, &pocket, 0, error)) {
        return false;
    }
    return record(call,
                  (es_step){.kind = ES_STEP_EDIT,
                            .counts = pocket.counts,
                            .angle = es_load_angle(&pocket, 0)},
                  error);
}

static bool run_pockets(es_call *call, es_error *error) {
    const es_job *job = call->session->job;
    es_put_load(call->json, &job->magnet, &job->state.held);
    if (job->state.stage == ES_STAGE_PLACING) {
        if (!es_show_changes(call, error)) {
            return false;
        }
        show_progress(call);
        return true;
    }
    es_table table;
    if (!es_table_pockets(call->arena, &job->magnet, &job->state.held, NULL, NULL, 0,
                          ES_VIEW_MAGNET, &table, error)) {
        return false;
    }
    if (table.row_count) {
        es_table_write_text(call->out, &table);
    } else {
        fputs("The trays are empty.\n", call->out);
    }
    return true;
}

static bool check_placing(es_call *call, es_error *error) {
    const es_job_state *state = &call->session->job->state;
    const es_step *planned = state->rounds[state->problem.round_count - 1].planned;
    const size_t latest = planned ? planned->number : 0;
    const size_t ticked = state->mark_counts[ES_MARK_TICKED];
    const size_t open = state->mark_counts[ES_MARK_OPEN];
    const bool all = es_given(call, "all"), only_ticked = es_given(call, "ticked");
    if (all && only_ticked) {
        return es_misuse(call, error, "give --all or --ticked, not both");
    }
    if (es_given_count(call, "plan", latest) != latest) {
        return es_fail(error, "plan %zu is not the one that waits to be placed; see `history`",
                       es_given_count(call, "plan", 0));
    }
    return all || only_ticked || ticked == 0 || open == 0 ||
           es_fail(error,
                   "%zu of the pockets %s ticked and %zu not; give --all if those went in "
                   "too, or --ticked if they did not",
                   ticked, ticked == 1 ? "is" : "are", open);
}

static bool gather_pending(es_call *call, es_step *step, es_error *error) {
    const es_job_state *state = &call->session->job->state;
    if (!es_job_allows(call->session->job, step, error) || !check_placing(call, error)) {
        return false;
    }
    step->load = es_load_copy(call->arena, &state->pending);
    if (!es_arena_ok(call->arena, error)) {
        return false;
    }
    for (size_t site = 0; es_given(call, "ticked") && site < step->load.site_count; site++) {
        if (state->marks[site] == ES_MARK_OPEN) {
            es_load_copy_site(&step->load, site, &state->held, site);
        }
    }
    return true;
}

static bool gather_imported(es_call *call, es_step *step, es_error *error) {
    if (es_given(call, "all") || es_given(call, "ticked") || es_given(call, "plan")) {
        return es_misuse(call, error,
                         "--load gives all that the trays hold, and takes no other option");
    }
    step->imported = true;
    return es_load_open(call->arena, es_given_text(call, "load"), &call->session->job->magnet,
                        &step->load, error);
}

/* What the map would show with the load, by the learnt response; NAN with a warning if unknown. */
static double predict(es_call *call, const es_load *load) {
    const es_problem *problem = &call->session->job->state.problem;
    const es_points points = problem->rounds[problem->round_count - 1].map.points;
    const es_map map = {points, ES_NEW(call->arena, double, points.count)};
    const es_estimate *estimate = NULL;
    es_error why;
    if (!es_arena_ok(call->arena, &why) ||
        !es_session_estimate(call->session, call->progress, &estimate, &why) ||
        !es_estimate_readings(estimate, load, map.field, &why)) {
        es_warn(call, "there is no prediction: %s", why.message);
        return NAN;
    }
    return es_map_ppm(&map);
}

static bool run_place(es_call *call, es_error *error) {
    const es_job *job = call->session->job;
    const es_load before = job->state.held;
    es_step step = {.kind = ES_STEP_PLACE};
    if (!(es_given(call, "load") ? gather_imported(call, &step, error)
                                 : gather_pending(call, &step, error))) {
        return false;
    }
    if (job->state.stage == ES_STAGE_EMPTY) {
        step.kind = ES_STEP_LOAD;
        es_put_load(call->json, &job->magnet, &step.load);
        return es_record_step(call, &step, error);
    }
    const double ppm = predict(call, &step.load);
    step.predicted_ppm = ppm;
    if (!es_session_append(call->session, &step, error)) {
        return false;
    }
    const size_t added = es_load_amount(&job->magnet, &step.load, &before).pieces;
    const size_t removed = es_load_amount(&job->magnet, &before, &step.load).pieces;
    const es_amount held = es_load_amount(&job->magnet, &step.load, NULL);
    fprintf(call->out, "Placed%s: %zu pieces in and %zu out; the trays hold %zu; expect %.1f ppm\n",
            es_simulated_mark(job), added, removed, held.pieces, ppm);
    es_put_count(call->json, "added", added);
    es_put_count(call->json, "removed", removed);
    es_put_count(call->json, "pieces", held.pieces);
    es_put_number(call->json, "predicted_ppm", ppm);
    es_put_load(call->json, &job->magnet, &step.load);
    es_say_next(call);
    return true;
}

static const es_option pocket_options[] = {
    {"pocket", "POCKET", "the label of a pocket, as the plan gives it", ES_VALUE_POCKET,
     .operand = true, .repeats = true},
    {"carrier", "LABEL", "all the pockets of this rail, ring, cartridge or board",
     .type = ES_VALUE_TEXT},
    {0},
};

static const es_option edit_options[] = {
    {"pocket", "POCKET", "the label of the pocket", ES_VALUE_POCKET, .operand = true,
     .required = true},
    {"pieces", "PIECES", "all that it holds now, such as 2x0.5 1x0.1, or empty", ES_VALUE_TEXT,
     .operand = true, .required = true, .repeats = true},
    {0},
};

static const es_option place_options[] = {
    {"all", .help = "the pockets that are not ticked went in too"},
    {"ticked", .help = "only the ticked and edited pockets went in"},
    {"load", "FILE", "this table, not the plan, is all that the trays hold", .type = ES_VALUE_PATH},
    {"plan", "N", "refuse unless this is the latest plan", ES_VALUE_COUNT, .positive = true},
    {0},
};

static const es_command commands[] = {
    {"pockets", "list the pockets still to do, or else what the trays hold", NULL, NULL,
     ES_READS_JOB, .run = run_pockets},
    {"tick", "mark pockets as done", NULL, pocket_options, ES_WRITES_JOB, .run = run_mark},
    {"untick", "take back a tick, a skip or an edit", NULL, pocket_options, ES_WRITES_JOB,
     .run = run_mark},
    {"skip", "leave pockets as they were", NULL, pocket_options, ES_WRITES_JOB, .run = run_mark},
    {"edit", "record what a pocket really holds",
     "The pocket then counts as done. A piece that can face several ways takes its direction after "
     "it, in the magnet's frame: 2x6mm+z. One that turns takes its angle: cube at 137.5 deg. It "
     "needs no plan, so it also records work by hand.",
     edit_options, ES_WRITES_JOB, .run = run_edit},
    {"block", "keep this plan and later ones out of pockets", NULL, pocket_options, ES_WRITES_JOB,
     .run = run_mark},
    {"unblock", "let plans use pockets again", NULL, pocket_options, ES_WRITES_JOB,
     .run = run_mark},
    {"place", "record that the plan is now in the trays",
     "With no pocket ticked, the whole plan went in, but for what was skipped or edited. If only "
     "some are ticked, say what became of the rest. --load records a layout that was made "
     "elsewhere, and needs no plan: a row names a pocket or its position, and a direction or an "
     "angle.",
     place_options, ES_WRITES_JOB, .run = run_place},
    {0},
};

const es_command_group es_placing_commands = {"Placing", commands};
