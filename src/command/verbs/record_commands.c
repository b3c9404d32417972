#include <ctype.h>
#include <string.h>

#include "command/verbs/job_settings.h"
#include "command/verbs/measuring.h"

enum {
    LONGEST_NOTE = 4000
};

static const es_table_column round_columns[] = {
    {"round", "Round", .type = ES_CELL_COUNT},
    {"measured_ppm", "Measured", "ppm", 1, ES_CELL_NUMBER, 1},
    {"mean_t", "Mean", "T", 1, ES_CELL_NUMBER, 6},
    {"method", "Plan", .type = ES_CELL_TEXT},
    {"predicted_ppm", "Predicted", "ppm", 1, ES_CELL_NUMBER, 1},
    {"pieces_after", "Pieces after", .type = ES_CELL_COUNT},
};

static bool show_rounds(es_call *call, const char *title, es_error *error) {
    const es_job *job = call->session->job;
    const size_t count = job->state.problem.round_count;
    es_table table;
    if (!es_table_create(call->arena, title, round_columns, ES_COUNT(round_columns), count, &table,
                         error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const es_job_round *round = &job->state.rounds[i];
        es_table_cell *row = es_table_add_row(&table);
        row[0].number = (double)i + 1;
        row[1].number = round->measured_ppm;
        row[2].number = es_map_mean(&round->measured->measurement->map);
        if (round->planned) {
            row[3].text = es_method_name(round->planned->plan->method);
        }
        row[4].number = round->predicted_ppm;
        if (round->placed) {
            row[5].number = (double)es_load_amount(&job->magnet, &round->placed->load, NULL).pieces;
        }
    }
    json_t *rows = es_show_table(call, "rounds", &table);
    for (size_t i = 0; i < count; i++) {
        const es_job_round *round = &job->state.rounds[i];
        json_t *entry = json_array_get(rows, i);
        es_put_count(entry, "points", round->measured->measurement->map.points.count);
        es_put_text(entry, "time", round->measured->time);
        es_put_flag(entry, "placed", round->placed != NULL);
    }
    return true;
}

static void show_trays(es_call *call) {
    const es_job *job = call->session->job;
    const es_amount held = es_load_amount(&job->magnet, &job->state.held, NULL);
    char mass[64];
    es_figure_format(ES_FIGURE_IRON_MASS, held.mass, mass, sizeof mass);
    fprintf(call->out, "The trays hold %zu pieces in %zu pockets: %s, %s.\n", held.pieces,
            held.sites, es_shown_volume(call, held.volume), mass);
    es_put_count(call->json, "pieces", held.pieces);
    es_put_number(call->json, "iron_volume_m3", held.volume);
    es_put_number(call->json, "iron_mass_kg", held.mass);
    json_t *blocked = es_put_list(call->json, "blocked");
    for (size_t site = 0; site < job->magnet.site_count; site++) {
        if (job->magnet.sites[site].blocked) {
            es_add_text(blocked, job->magnet.sites[site].label);
        }
    }
    if (json_array_size(blocked)) {
        fprintf(call->out, "Blocked pockets: %zu.\n", json_array_size(blocked));
    }
    json_t *notes = es_put_list(call->json, "notes");
    for (size_t i = 0; i < job->state.step_count; i++) {
        const es_step *step = job->state.steps[i];
        if (step->kind == ES_STEP_NOTE) {
            const int column =
                fprintf(call->out, step->round ? "Note, round %zu: " : "Note: ", step->round);
            es_write_wrapped(call->out, (size_t)column, 2, step->text);
            es_add_text(notes, step->text);
        }
    }
}

static bool run_status(es_call *call, es_error *error) {
    static const char *const stages[] = {"empty", "measured", "placing", "placed"};
    const es_job *job = call->session->job;
    const size_t count = job->state.problem.round_count;
    const double target = es_session_target(call->session);
    char title[ES_CAPTION_SIZE];
    snprintf(title, sizeof title, "%s%s, target %g ppm", es_clean(call, job->magnet.name),
             es_simulated_mark(job), target);
    if (count == 0) {
        fprintf(call->out, "%s\n", title);
    }
    es_put_text(call->json, "magnet", job->magnet.name);
    es_put_number(call->json, "target_ppm", target);
    es_put_flag(call->json, "reached", false);
    es_put_text(call->json, "stage", stages[job->state.stage]);
    if (!show_rounds(call, title, error)) {
        return false;
    }
    es_show_settings(call);
    show_trays(call);
    if (count) {
        if (job->state.stage == ES_STAGE_PLACED) {
            fputs("By the last map, before that placement:\n", call->out);
        }
        es_show_review(call);
    }
    es_say_next(call);
    return true;
}

static bool run_history(es_call *call, es_error *error) {
    const es_job *job = call->session->job;
    json_t *list = es_put_list(call->json, "steps");
    (void)error;
    fprintf(call->out, "%4s  %s  new: %s%s\n", "", job->created, es_clean(call, job->magnet.name),
            es_simulated_mark(job));
    for (size_t i = 0; i < job->position; i++) {
        const es_step *step = job->log[i];
        const bool undone = !step->target && !es_job_in_force(job, step);
        char text[LONGEST_NOTE + 16];
        es_step_describe(&job->magnet, step, text, sizeof text);
        fprintf(call->out, "%4zu  %s  %s%s\n", step->number, step->time, undone ? "(undone) " : "",
                text);
        json_t *entry = es_add_object(list);
        es_put_count(entry, "step", step->number);
        es_put_text(entry, "kind", es_step_name(step->kind));
        es_put_count(entry, "round", step->round);
        es_put_text(entry, "time", step->time);
        es_put_text(entry, "version", step->version);
        es_put_flag(entry, "undone", undone);
        es_put_text(entry, "text", text);
    }
    return true;
}

static bool run_note(es_call *call, es_error *error) {
    char *text = es_arena_printf(call->arena, "%s", es_given_words(call, "text"));
    if (!es_arena_ok(call->arena, error)) {
        return false;
    }
    size_t length = 0;
    for (size_t i = 0; text[i]; i++) {
        if (isspace((unsigned char)text[i])) {
            text[i] = ' ';
        } else {
            length = i + 1;
        }
    }
    text[length] = '\0';
    if (length == 0) {
        return es_misuse(call, error, "the note is empty");
    }
    if (length > LONGEST_NOTE) {
        return es_fail(error, "a note holds at most %d bytes; split it in two", LONGEST_NOTE);
    }
    return es_record_step(call, &(es_step){.kind = ES_STEP_NOTE, .text = text}, error);
}

static bool move_back_or_forth(es_call *call, es_step_kind kind, es_error *error) {
    const es_job *job = call->session->job;
    const es_step *target = es_job_target(job, kind);
    if (!es_session_append(call->session, &(es_step){.kind = kind}, error)) {
        return false;
    }
    char text[ES_SENTENCE_SIZE];
    es_step_describe(&job->magnet, target, text, sizeof text);
    fprintf(call->out, "%s: %s\n", kind == ES_STEP_UNDO ? "Undone" : "Redone", text);
    es_put_count(call->json, "step", job->log_count);
    es_put_count(call->json, "target", target->number);
    es_put_text(call->json, "text", text);
    es_say_next(call);
    return true;
}

static bool run_undo(es_call *call, es_error *error) {
    return move_back_or_forth(call, ES_STEP_UNDO, error);
}

static bool run_redo(es_call *call, es_error *error) {
    return move_back_or_forth(call, ES_STEP_REDO, error);
}

static bool run_check(es_call *call, es_error *error) {
    const es_job *job = call->session->job;
    if (!es_job_verify(job, error)) {
        return false;
    }
    const size_t rounds = job->state.problem.round_count;
    fprintf(call->out, "%s is sound: %zu step%s and %zu round%s, and every checksum agrees.\n",
            es_clean(call, call->job_path), job->log_count, job->log_count == 1 ? "" : "s", rounds,
            rounds == 1 ? "" : "s");
    es_put_flag(call->json, "ok", true);
    es_put_count(call->json, "steps", job->log_count);
    es_put_count(call->json, "rounds", rounds);
    return true;
}

static const es_option note_options[] = {
    {"text", "TEXT", "the words of the note", ES_VALUE_TEXT, .operand = true, .required = true,
     .repeats = true},
    {0},
};

static const es_command commands[] = {
    {"status", "show the rounds so far, and what to do next", NULL, NULL, ES_READS_JOB,
     .slow = true, .run = run_status},
    {"history", "list every step, the undone ones too", NULL, NULL, ES_READS_JOB,
     .run = run_history},
    {"note", "add a note to the job", NULL, note_options, ES_WRITES_JOB, .run = run_note},
    {"set", "keep the report's particulars, or a way to read maps, for the job",
     "A reading option then holds for every later map, as if the magnet file gave it. Without an "
     "option, it shows what is set.",
     es_set_options, ES_WRITES_JOB, .reads_map = true, .run = es_run_set},
    {"undo", "take back the latest step",
     "The step stays in the history. Only the record changes: pieces that went into the trays must "
     "come out by hand.",
     NULL, ES_WRITES_JOB, .run = run_undo},
    {"redo", "bring back what undo took", NULL, NULL, ES_WRITES_JOB, .run = run_redo},
    {"check", "verify that a job file is whole",
     "Checks the database's own structure, and the checksum of every step and stored file.", NULL,
     ES_READS_JOB, .slow = true, .run = run_check},
    {0},
};

const es_command_group es_record_commands = {"The record", commands};
