/* A job, written out as a script. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "command/script.h"
#include "command/verbs/export_files.h"
#include "command/words.h"
#include "formats/magnet/pocket_words.h"

static void write_amount(FILE *out, const char *option, double value, const char *unit) {
    if (value > 0) {
        fprintf(out, " --%s ", option);
        es_write_exact(out, value);
        fputs(unit, out);
    }
}

static void write_modes(FILE *out, const es_tuning *tuning) {
    char off[5 * ES_MAX_MODES] = "";
    fputs(" --fresh", out);
    write_amount(out, "first", (double)tuning->first, "");
    write_amount(out, "threshold", tuning->threshold, "T");
    es_append_modes_off(tuning, off, sizeof off);
    fprintf(out, "%s%s", off[0] ? " --off " : "", off);
}

static void write_tuning(FILE *out, const es_tuning *tuning) {
    write_amount(out, "b0", tuning->b0, "T");
    fprintf(out, " --md %zu%s", tuning->md, tuning->bounded ? " --bounded" : "");
    write_modes(out, tuning);
}

static void write_request(FILE *out, const es_plan_request *request) {
    fprintf(out, " --method %s", es_method_name(request->method));
    write_amount(out, "target", request->target_ppm, "");
    write_amount(out, "b0", request->tuning.b0, "T");
    write_amount(out, "b0-window", request->b0_window, "T");
    if (request->method == ES_METHOD_TSVD || request->method == ES_METHOD_BOUNDED) {
        write_amount(out, "md", (double)request->tuning.md, "");
        write_modes(out, &request->tuning);
    }
    if (request->limit_pieces) {
        fprintf(out, " --max-pieces %zu", request->max_pieces);
    }
    if (request->limit_carriers) {
        fprintf(out, " --max-carriers %zu", request->max_carriers);
    }
    fputs(request->points_only ? " --points-only" : "", out);
    write_amount(out, "order", request->order, "");
    write_amount(out, "hold-order", request->hold_order, "");
    write_amount(out, "hold", request->hold_ppm, "");
    write_amount(out, "seed", (double)request->seed, "");
    fputs(request->coarse ? " --coarse --brief" : " --brief", out);
}

static void write_pockets(FILE *out, const es_magnet *magnet, const es_step *step) {
    for (size_t i = 0; i < step->site_count; i++) {
        es_write_word(out, magnet->sites[step->sites[i]].label);
    }
}

static void write_pieces(FILE *out, const es_magnet *magnet, const es_step *edit) {
    const es_load pocket = es_edited_pocket(magnet, edit);
    bool empty = true;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        if (edit->counts[kind]) {
            char word[ES_POCKET_WORD_SIZE];
            es_pocket_words(magnet, &pocket, 0, kind, word);
            es_write_word(out, word);
            empty = false;
        }
    }
    fputs(empty ? " empty" : "", out);
}

static bool write_placement(const es_export *export, const es_job *before, const es_step *step,
                            es_error *error) {
    char name[64];
    if (!step->imported) {
        fputs(es_load_equal(&before->state.pending, &step->load) ? " --all" : " --ticked",
              export->out);
        return true;
    }
    snprintf(name, sizeof name, "step-%zu.load.csv", step->number);
    return es_export_load(export, name, &step->load, error);
}

/* `past` is a session that may be moved about. */
static bool write_step(const es_export *export, es_session *past, const es_step *step,
                       es_error *error) {
    FILE *out = export->out;
    bool ok = true;
    if ((step->kind == ES_STEP_MEASURE || step->kind == ES_STEP_PLACE) &&
        !es_session_seek(past, step->number - 1, error)) {
        return false;
    }
    fprintf(out, step->kind == ES_STEP_MEASURE ? "\n%s" : "%s", es_step_command(step->kind));
    switch (step->kind) {
    case ES_STEP_MEASURE:
        ok = export->job->origin.simulated ||
             es_export_measurement(export, &past->job->magnet, step, error);
        fprintf(out, "%s  # round %zu: %.1f ppm",
                past->job->state.stage == ES_STAGE_PLACING ? " --unplaced" : "", step->round,
                es_map_ppm(&step->measurement->map));
        break;
    case ES_STEP_TUNE:
        write_tuning(out, step->tuning);
        break;
    case ES_STEP_PLAN:
        write_request(out, step->request);
        break;
    case ES_STEP_PLACE:
        ok = write_placement(export, past->job, step, error);
        break;
    case ES_STEP_EDIT:
        write_pockets(out, &export->job->magnet, step);
        write_pieces(out, &export->job->magnet, step);
        break;
    case ES_STEP_SET:
        ok = es_export_settings(export, step->settings, step->setting_count, error);
        break;
    case ES_STEP_NOTE:
        fputs(step->text[0] == '-' ? " --" : "", out);
        es_write_word(out, step->text);
        break;
    case ES_STEP_MISTAKE:
        es_write_word(out, es_mistake_name(step->mistake));
        break;
    default:
        write_pockets(out, &export->job->magnet, step);
    }
    fputc('\n', out);
    return ok;
}

static bool write_origin(const es_export *export, es_error *error) {
    const es_job *job = export->job;
    const es_load start = es_job_simulation(job).start_load;
    fprintf(export->out, "# %s%s, started %s with eigenshim %s\nnew --magnet",
            es_clean(export->call, job->magnet.name), es_simulated_mark(job), job->created,
            job->version);
    bool ok = es_export_magnet(export, error);
    if (ok && es_load_amount(&job->magnet, &start, NULL).pieces > 0) {
        ok = es_export_load(export, "load.csv", &start, error);
    }
    if (job->origin.simulated) {
        fprintf(export->out, " --simulate%s --seed %" PRIu64,
                job->origin.realism == ES_SIMULATED_IDEAL ? " --ideal" : "", job->origin.seed);
    }
    if (ok && job->origin.start_map) {
        fputs(" --start-map", export->out);
        ok = es_export_plain_map(export, "start.csv", job->origin.start_map, error);
    }
    fputc('\n', export->out);
    return ok;
}

static bool fill_script(FILE *out, const void *context, es_error *error) {
    es_export export = *(const es_export *)context;
    const es_job_state *state = &export.job->state;
    es_session *past = NULL;
    export.out = out;
    bool ok = es_session_clone(export.call->session, &past, error) && write_origin(&export, error);
    for (size_t i = 0; ok && i < state->step_count; i++) {
        ok = state->steps[i]->kind == ES_STEP_LOAD ||
             write_step(&export, past, state->steps[i], error);
    }
    es_session_close(past);
    return ok;
}

/* It is gathered first, so that a job that needs files prints no half of a script. */
static bool print_script(const es_export *export, es_error *error) {
    char *text = NULL;
    size_t size = 0;
    FILE *gathered = open_memstream(&text, &size);
    if (!gathered) {
        return es_fail(error, "out of memory");
    }
    bool ok = fill_script(gathered, export, error);
    ok = (fclose(gathered) == 0 || es_fail(error, "out of memory")) && ok;
    if (ok) {
        fputs(text, export->call->out);
        es_put_text(export->call->json, "script", text);
    }
    free(text);
    return ok;
}

bool es_export_script(es_call *call, es_error *error) {
    const char *path = es_given_text(call, "out");
    es_export export = {call, call->session->job, NULL, NULL};
    if (!path) {
        return print_script(&export, error);
    }
    export.folder = es_arena_printf(call->arena, "%s.files", path);
    if (!es_arena_ok(call->arena, error) || !es_check_output(call, path, error) ||
        !es_file_write(path, fill_script, &export, error)) {
        return false;
    }
    fprintf(call->out, "Wrote %s; `eigenshim run` makes the job again from it.\n",
            es_clean(call, path));
    es_put_text(call->json, "out", path);
    return true;
}
