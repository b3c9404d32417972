#include "ui/work/errand.h"

#include <stdlib.h>

#include "command/call.h"
#include "ui/lesson.h"

static bool note_launch(void *context, const es_launch *launch, es_error *error) {
    es_errand *task = context;
    const es_launch copy = {
        .kind = launch->kind,
        .path = launch->path ? es_arena_printf(&task->arena, "%s", launch->path) : NULL,
        .lesson = launch->lesson ? es_arena_printf(&task->arena, "%s", launch->lesson) : NULL};
    task->launch = ES_COPY(&task->arena, es_launch, &copy, 1);
    return es_arena_ok(&task->arena, error);
}

typedef struct {
    FILE *stream;
    char *text;
    size_t size;
} capture;

static const char *end_capture(es_arena *arena, capture *c) {
    if (c->stream) {
        fclose(c->stream);
    }
    return c->text && es_arena_defer(arena, free, c->text) ? c->text : "";
}

static bool run_line(es_errand *task, const es_progress *progress) {
    capture out = {0}, messages = {0};
    out.stream = open_memstream(&out.text, &out.size);
    messages.stream = open_memstream(&messages.text, &messages.size);
    const es_front_end front_end = {note_launch, es_lesson_names, task, .on_screen = true};
    const es_console console = {.session = task->in_shell ? NULL : task->backstage->session,
                                .out = out.stream,
                                .messages = messages.stream,
                                .progress = progress,
                                .front_end = &front_end};
    const bool ok = out.stream && messages.stream
                        ? es_run_line(&console, task->line, &task->error) == ES_EXIT_DONE
                        : es_fail(&task->error, "out of memory");
    task->output = end_capture(&task->arena, &out);
    task->warnings = end_capture(&task->arena, &messages);
    return ok;
}

/* The recorded tuning comes back, whatever the trainee has tried. */
static bool replay_to(es_session *session, size_t position, es_error *error) {
    if (!es_session_seek(session, position, error)) {
        return false;
    }
    const es_job_state *state = &session->job->state;
    const size_t rounds = state->problem.round_count;
    const es_step *tuned = rounds ? state->rounds[rounds - 1].tuned : NULL;
    es_session_tune(session, tuned ? tuned->tuning : &(es_tuning){0});
    return true;
}

static size_t first_map(const es_job *job) {
    for (size_t i = 0; i < job->log_count; i++) {
        if (job->log[i]->kind == ES_STEP_MEASURE) {
            return i + 1;
        }
    }
    return job->log_count;
}

static bool change_job(es_errand *task, const es_progress *progress) {
    const char *path = task->path;
    es_session *session = NULL;
    const bool replay = task->access == ES_JOB_READ;
    if ((replay && !es_job_locate(&task->arena, task->path, progress, &path, &task->error)) ||
        !es_session_open(path, task->access, &session, &task->error)) {
        return false;
    }
    const size_t position =
        task->opening_position ? task->opening_position : first_map(session->job);
    if ((replay && !replay_to(session, position, &task->error)) ||
        !es_session_clone(session, &task->fresh, &task->error)) {
        es_session_close(session);
        return false;
    }
    es_session_close(task->backstage->session);
    task->backstage->session = session;
    task->opened = true;
    return true;
}

static bool bring_up_to_date(es_errand *task, es_session *session) {
    if (task->tuning) {
        es_session_tune(session, task->tuning);
    }
    return (!task->save_tuning || es_session_save_tuning(session, &task->error)) &&
           (!task->position || replay_to(session, task->position, &task->error));
}

static void take_in_foreign_steps(es_errand *task, es_session *session) {
    const size_t position = session->job->position;
    es_error error;
    stat(session->job->path, &task->file);
    if (!es_session_reload(session, &error) && task->ok) {
        task->ok = es_fail(&task->error, "%s", error.message);
    }
    task->foreign = session->job->position != position;
}

static void prepare_screen(es_errand *task, bool renew, const es_progress *progress) {
    es_backstage *backstage = task->backstage;
    const es_job_state *state = &backstage->session->job->state;
    renew = renew || backstage->previewed != state->problem_stamp;
    backstage->previewed = state->problem_stamp;
    if (renew && !task->fresh) {
        es_session_clone(backstage->session, &task->fresh, &task->preview_error);
    }
    es_preview *preview = NULL;
    /* A job that has just been opened is shown at once, and its preview follows. */
    if (task->fresh && !task->opened && state->problem.round_count > 0) {
        es_session_preview(task->fresh, progress, &preview, &task->preview_error);
    }
}

static es_digest digest_of(es_session *session, const es_progress *progress) {
    es_digest digest = {.dsv_ppm = {NAN, NAN, NAN}, .pending_ppm = NAN};
    const es_estimate *estimate = NULL;
    const es_acceptance *acceptance = NULL;
    es_error ignored;
    /* The screen cannot do without it, so after a cancellation it is made all the same. */
    if (es_session_estimate(session, progress, &estimate, &ignored) ||
        es_session_estimate(session, NULL, &estimate, &ignored)) {
        digest.review = estimate->review;
    }
    if (es_session_acceptance(session, &acceptance, &ignored)) {
        digest.dsv_ppm = acceptance->rows[0].value;
    }
    char sentence[ES_SENTENCE_SIZE];
    digest.can_correct = es_session_can_correct(session);
    digest.next = es_session_next(session, sentence);
    if (session->job->state.stage == ES_STAGE_PLACING) {
        es_session_predict(session, &digest.pending_ppm, &ignored);
    }
    return digest;
}

es_plan_summary es_summary_of(const es_plan *plan, double present_ppm) {
    const es_acceptance *table = &plan->acceptance;
    es_plan_summary summary = {.ppm = plan->figures[ES_FIGURE_PREDICTED_PPM],
                               .handled = plan->figures[ES_FIGURE_HANDLED],
                               .dsv_ppm = NAN,
                               .low = plan->figures[ES_FIGURE_EXPECTED_LOW_PPM],
                               .high = plan->figures[ES_FIGURE_EXPECTED_HIGH_PPM],
                               .reached = plan->reached};
    if (table->active_count > 0) {
        summary.dsv_ppm = table->rows[0].planned;
        summary.low = table->rows[0].value.low;
        summary.high = table->rows[0].value.high;
    }
    summary.sure = plan->reached && summary.high <= plan->figures[ES_FIGURE_TARGET_PPM];
    for (size_t i = 1; i < table->row_count; i++) {
        const es_acceptance_row *row = &table->rows[i];
        summary.sure =
            summary.sure && fmax(row->value.high, -row->value.low) <= row->requirement.limit;
    }
    const bool judged_by_ppm = table->active_count == 0 && table->row_count <= 1;
    summary.helps =
        !plan->worsens && summary.handled > 0 && (!judged_by_ppm || summary.ppm < present_ppm);
    return summary;
}

static bool make_forecast(es_errand *task, const es_progress *progress) {
    es_forecast *forecast = task->forecast;
    es_plan_request request = {.method = ES_METHOD_AUTO};
    if (forecast->kind == ES_FORECAST_TUNED) {
        request.method = forecast->tuning.bounded ? ES_METHOD_BOUNDED : ES_METHOD_TSVD;
        request.tuning = forecast->tuning;
    }
    const es_plan *plan = NULL;
    if (!es_session_plan(task->backstage->session, &request, progress, &plan, &task->error)) {
        return false;
    }
    const es_problem *problem = &task->backstage->session->job->state.problem;
    forecast->plan = es_summary_of(plan, es_map_ppm(&es_present(problem)->map));
    return true;
}

void es_errand_run(void *work, const es_progress *progress) {
    es_errand *task = work;
    if (task->background) {
        task->ok = task->forecast ? make_forecast(task, progress) : run_line(task, progress);
        return;
    }
    es_session *session = task->backstage->session;
    const bool was_tuned = session && (task->tuning || session->tuning.b0 > 0);
    task->output = task->warnings = "";
    task->ok = (!session || bring_up_to_date(task, session)) &&
               (!task->line || run_line(task, progress)) &&
               (!task->path || change_job(task, progress));
    session = task->backstage->session;
    if (!session) {
        return;
    }
    if (!session->job->read_only) {
        take_in_foreign_steps(task, session);
    }
    if (task->survey) {
        es_survey_make(task->survey, session, progress);
    }
    prepare_screen(task, task->renew || (was_tuned && session->tuning.b0 == 0), progress);
    task->digest = digest_of(session, progress);
}

void es_errand_free(es_errand *task) {
    if (task->survey) {
        es_arena_free(&task->survey->arena);
    }
    es_session_close(task->fresh);
    es_arena arena = task->arena;
    es_arena_free(&arena);
}
