#include <stdlib.h>
#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "command/verbs/planning.h"
#include "plot/tables.h"

static bool find_pocket(const es_magnet *magnet, const char *label, size_t *site, es_error *error) {
    *site = es_site_by_label(magnet, label);
    return *site != SIZE_MAX || es_fail(error, "there is no pocket \"%s\"; labels look like %s",
                                        label, magnet->sites[magnet->site_count / 2].label);
}

static bool read_pockets(es_call *call, es_step *step, es_error *error) {
    size_t *sites = ES_NEW(call->arena, size_t, call->argument_count);
    bool ok = es_arena_ok(call->arena, error);
    const es_argument *pocket = NULL;
    while (ok && (pocket = es_argument_at(call, "pocket", step->site_count))) {
        ok = find_pocket(&call->session->job->magnet, pocket->text, &sites[step->site_count++],
                         error);
    }
    step->sites = sites;
    return ok;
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
    fprintf(call->out, "%zu done, %zu skipped, %zu to do; predicted %.1f ppm%s",
            counts[ES_MARK_TICKED] + counts[ES_MARK_EDITED], counts[ES_MARK_SKIPPED],
            counts[ES_MARK_OPEN], ppm, es_simulated_mark(call->session->job));
    if (state->plan && !es_load_equal(&state->plan->load, &state->pending)) {
        fprintf(call->out, ", against %.1f as planned",
                state->plan->figures[ES_FIGURE_PREDICTED_PPM]);
    }
    fputc('\n', call->out);
    es_put_count(call->json, "ticked", counts[ES_MARK_TICKED]);
    es_put_count(call->json, "edited", counts[ES_MARK_EDITED]);
    es_put_count(call->json, "skipped", counts[ES_MARK_SKIPPED]);
    es_put_count(call->json, "open", counts[ES_MARK_OPEN]);
    es_put_number(call->json, "predicted_ppm", ppm);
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

static bool find_kind(const es_magnet *magnet, const char *name, const char *direction_name,
                      size_t *kind, es_error *error) {
    char names[200] = "";
    size_t found = 0;
    for (size_t k = 0; k < magnet->kind_count; k++) {
        const char *direction = es_direction_name(magnet->kinds[k].direction);
        if (strcmp(es_kind_piece(magnet, k)->name, name) == 0) {
            es_text_append(names, sizeof names, " %s", direction);
            if (!direction_name || strcmp(direction_name, direction) == 0) {
                *kind = k;
                found++;
            }
        }
    }
    if (names[0]) {
        return found == 1 ||
               es_fail(error, "piece %s needs one of these directions after it:%s", name, names);
    }
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        es_text_append(names, sizeof names, "%s%s", piece ? ", " : "", magnet->pieces[piece].name);
    }
    return es_fail(error, "there is no piece \"%s\"; the stock is %s", name, names);
}

/* The length of the longest piece name that `text` starts with, as a whole word. */
static size_t piece_name_length(const es_magnet *magnet, const char *text) {
    size_t longest = 0;
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        const size_t length = strlen(magnet->pieces[piece].name);
        if (strncmp(text, magnet->pieces[piece].name, length) == 0 &&
            strchr(" ,+-", text[length])) {
            longest = es_max_size(longest, length);
        }
    }
    return longest;
}

/* Reads "2 x 0.5 +z", "2x0.5" or "0.5" into the counts, and moves past it. */
static bool read_piece(const es_magnet *magnet, const char **text, int32_t *counts,
                       es_error *error) {
    char *end = NULL, name[ES_NAME_SIZE], direction[3] = "";
    long count = strtol(*text, &end, 10);
    const char *times = end + strspn(end, " ");
    const char *after = *times == 'x' ? times + 1 + strspn(times + 1, " ") : times;
    /* A name such as 6x0.5 is no count. */
    if (end > *text && *times == 'x' &&
        (piece_name_length(magnet, after) || !piece_name_length(magnet, *text))) {
        *text = after;
    } else {
        count = 1;
    }
    size_t length = piece_name_length(magnet, *text), kind = 0;
    length = length ? length : strcspn(*text, " ,");
    snprintf(name, sizeof name, "%.*s", (int)length, *text);
    *text += length + strspn(*text + length, " ");
    if ((**text == '+' || **text == '-') && (*text)[1]) {
        memcpy(direction, *text, 2);
        *text += 2;
    }
    if (!find_kind(magnet, name, direction[0] ? direction : NULL, &kind, error)) {
        return false;
    }
    if (count < 0 || count > ES_MAX_PIECES_AT_SITE - counts[kind]) {
        return es_fail(error, "a pocket cannot hold %ld of piece %s", count, name);
    }
    counts[kind] += (int32_t)count;
    return true;
}

static bool run_edit(es_call *call, es_error *error) {
    const es_magnet *magnet = &call->session->job->magnet;
    const char *text = es_given_words(call, "pieces");
    int32_t *counts = ES_NEW(call->arena, int32_t, magnet->kind_count);
    if (!es_arena_ok(call->arena, error)) {
        return false;
    }
    if (strcmp(text, "empty") == 0) {
        text = "";
    } else if (!text[strspn(text, " ,")]) {
        return es_misuse(call, error,
                         "PIECES is blank; write empty for a pocket with nothing in it");
    }
    while (*(text += strspn(text, " ,"))) {
        if (!read_piece(magnet, &text, counts, error)) {
            return false;
        }
    }
    return record(call, (es_step){.kind = ES_STEP_EDIT, .counts = counts}, error);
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

static bool run_place(es_call *call, es_error *error) {
    const es_job *job = call->session->job;
    es_step step = {.kind = ES_STEP_PLACE};
    if (!es_job_allows(job, &step, error) || !check_placing(call, error)) {
        return false;
    }
    const es_load before = job->state.held;
    step.load = es_load_copy(call->arena, &job->state.pending);
    if (!es_arena_ok(call->arena, error)) {
        return false;
    }
    for (size_t site = 0; es_given(call, "ticked") && site < before.site_count; site++) {
        if (job->state.marks[site] == ES_MARK_OPEN) {
            memcpy(es_load_site(&step.load, site), es_load_site(&before, site),
                   before.kind_count * sizeof *before.counts);
        }
    }
    if (!es_session_append(call->session, &step, error)) {
        return false;
    }
    double ppm = NAN;
    es_error why;
    if (!es_session_predict(call->session, &ppm, &why)) {
        es_warn(call, "there is no prediction: %s", why.message);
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
     .operand = true, .required = true, .repeats = true},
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
     "it, in the magnet's frame: 2x6mm+z. It needs no plan, so it also records work by hand.",
     edit_options, ES_WRITES_JOB, .run = run_edit},
    {"block", "keep this plan and later ones out of pockets", NULL, pocket_options, ES_WRITES_JOB,
     .run = run_mark},
    {"unblock", "let plans use pockets again", NULL, pocket_options, ES_WRITES_JOB,
     .run = run_mark},
    {"place", "record that the plan is now in the trays",
     "With no pocket ticked, the whole plan went in, but for what was skipped or edited. If only "
     "some are ticked, say what became of the rest.",
     place_options, ES_WRITES_JOB, .run = run_place},
    {0},
};

const es_command_group es_placing_commands = {"Placing", commands};
