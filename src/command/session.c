#include "command/session.h"

#include <stdlib.h>
#include <string.h>

#include "base/statistics.h"
#include "job/json.h"
#include "job/plan_record.h"

typedef struct {
    es_arena arena;
    json_t *request; /* as it would be recorded; NULL if no plan is kept */
    es_plan plan;
} kept_plan;

struct es_session_work {
    es_arena preview_arena, estimate_arena, job_arena;
    es_preview preview;
    es_estimate estimate;
    es_acceptance acceptance;
    kept_plan tuned_plan, other_plan;
    bool has_preview, tuning_applied, has_estimate, has_acceptance;
    size_t problem_stamp;
    const es_step *measured, *tuned; /* where the tuning last came from */
};

static const es_job_round *present_round(const es_job *job) {
    const size_t count = job->state.problem.round_count;
    return count ? &job->state.rounds[count - 1] : NULL;
}

static void drop_preview(struct es_session_work *work) {
    es_arena_free(&work->preview_arena);
    work->has_preview = false;
}

static void drop_plan(kept_plan *kept) {
    es_arena_free(&kept->arena);
    kept->request = NULL;
}

static void drop_estimate(struct es_session_work *work) {
    drop_plan(&work->tuned_plan);
    drop_plan(&work->other_plan);
    drop_preview(work);
    es_arena_free(&work->estimate_arena);
    work->has_estimate = work->has_acceptance = false;
}

static void follow_job(es_session *session) {
    struct es_session_work *work = session->work;
    if (work->problem_stamp != session->job->state.problem_stamp) {
        work->problem_stamp = session->job->state.problem_stamp;
        drop_estimate(work);
    }
    const es_job_round *round = present_round(session->job);
    const es_step *measured = round ? round->measured : NULL, *tuned = round ? round->tuned : NULL;
    if (measured != work->measured || tuned != work->tuned) {
        work->measured = measured;
        work->tuned = tuned;
        es_session_tune(session, tuned ? tuned->tuning : &(es_tuning){0});
        session->tuning_unsaved = false;
    }
}

bool es_session_open(const char *path, es_job_access access, es_session **session,
                     es_error *error) {
    es_arena arena = {0};
    es_session *opened = ES_NEW(&arena, es_session, 1);
    struct es_session_work *work = ES_NEW(&arena, struct es_session_work, 1);
    if (!es_arena_ok(&arena, error) || !es_job_open(&arena, path, access, &opened->job, error)) {
        es_arena_free(&arena);
        return false;
    }
    work->job_arena = arena;
    opened->work = work;
    follow_job(opened);
    *session = opened;
    return true;
}

bool es_session_clone(const es_session *original, es_session **session, es_error *error) {
    const es_job *job = original->job;
    es_session *clone = NULL;
    if (!es_session_open(job->path, job->read_only ? ES_JOB_READ : ES_JOB_WRITE, &clone, error)) {
        return false;
    }
    if (!es_session_seek(clone, job->position, error)) {
        es_session_close(clone);
        return false;
    }
    clone->tuning = original->tuning;
    clone->tuning_unsaved = original->tuning_unsaved;
    *session = clone;
    return true;
}

void es_session_close(es_session *session) {
    if (session) {
        drop_estimate(session->work);
        es_arena arena = session->work->job_arena;
        es_arena_free(&arena);
    }
}

static bool followed(es_session *session, bool ok) {
    follow_job(session);
    return ok;
}

bool es_session_reload(es_session *session, es_error *error) {
    return followed(session, es_job_reload(session->job, error));
}

bool es_session_seek(es_session *session, size_t position, es_error *error) {
    return followed(session, es_job_seek(session->job, position, error));
}

bool es_session_append(es_session *session, const es_step *step, es_error *error) {
    return followed(session, es_job_append(session->job, step, error));
}

bool es_session_problem(const es_session *session, const es_problem **problem, es_error *error) {
    *problem = &session->job->state.problem;
    return (*problem)->round_count > 0 ||
           es_fail(error, "there is no map yet; record one with `measure`");
}

bool es_session_has_preview(const es_session *session) {
    return session->work->has_preview && session->work->tuning_applied;
}

static bool make_preview(es_session *session, const es_progress *progress, es_error *error) {
    struct es_session_work *work = session->work;
    const es_estimate *estimate = NULL;
    work->has_preview =
        es_session_estimate(session, progress, &estimate, error) &&
        es_preview_on_estimate(&work->preview_arena, estimate, progress, &work->preview, error);
    work->tuning_applied = false;
    if (!work->has_preview) {
        drop_preview(work);
    }
    return work->has_preview;
}

bool es_session_preview(es_session *session, const es_progress *progress, es_preview **preview,
                        es_error *error) {
    struct es_session_work *work = session->work;
    if (!work->has_preview && !make_preview(session, progress, error)) {
        return false;
    }
    es_tuning tuning = session->tuning;
    tuning.bounded = tuning.bounded || tuning.b0 == 0;
    if (!work->tuning_applied && tuning.b0 > 0) {
        es_preview_tune(&work->preview, &tuning);
    } else if (!work->tuning_applied &&
               !es_preview_choose(&work->preview, &tuning, es_session_target(session), progress,
                                  error)) {
        return false;
    }
    work->tuning_applied = true;
    *preview = &work->preview;
    return true;
}

void es_session_tune(es_session *session, const es_tuning *tuning) {
    struct es_session_work *work = session->work;
    session->tuning = *tuning;
    session->tuning_unsaved = tuning->b0 > 0;
    work->tuning_applied = work->has_preview && tuning->b0 > 0;
    if (work->tuning_applied) {
        es_preview_tune(&work->preview, &session->tuning);
    }
}

bool es_same_tuning(const es_tuning *a, const es_tuning *b) {
    return a->b0 == b->b0 && a->md == b->md && a->first == b->first &&
           a->threshold == b->threshold && a->bounded == b->bounded &&
           memcmp(a->off, b->off, sizeof a->off) == 0;
}

bool es_session_save_tuning(es_session *session, es_error *error) {
    const es_step *tuned = session->work->tuned;
    if (tuned && es_same_tuning(tuned->tuning, &session->tuning)) {
        session->tuning_unsaved = false;
    }
    const es_step step = {.kind = ES_STEP_TUNE, .tuning = &session->tuning, .passing = true};
    return !session->tuning_unsaved || session->job->read_only ||
           es_session_append(session, &step, error);
}

bool es_session_estimate(es_session *session, const es_progress *progress,
                         const es_estimate **estimate, es_error *error) {
    struct es_session_work *work = session->work;
    const es_problem *problem = NULL;
    if (!work->has_estimate &&
        !(es_session_problem(session, &problem, error) &&
          es_estimate_make(&work->estimate_arena, problem, progress, &work->estimate, error))) {
        drop_estimate(work);
        return false;
    }
    work->has_estimate = true;
    *estimate = &work->estimate;
    return true;
}

bool es_session_review(es_session *session, const es_review **review, es_error *error) {
    const es_estimate *estimate = NULL;
    *review = &session->work->estimate.review;
    return es_session_estimate(session, NULL, &estimate, error);
}

bool es_session_acceptance(es_session *session, const es_acceptance **acceptance, es_error *error) {
    struct es_session_work *work = session->work;
    const es_estimate *estimate = NULL;
    if (!work->has_acceptance) {
        work->has_acceptance =
            es_session_estimate(session, NULL, &estimate, error) &&
            es_acceptance_now(&work->estimate_arena, estimate, &work->acceptance, error);
    }
    *acceptance = &work->acceptance;
    return work->has_acceptance;
}

bool es_session_plan(es_session *session, const es_plan_request *request,
                     const es_progress *progress, const es_plan **plan, es_error *error) {
    ES_SCRATCH(scratch);
    const bool tuned = request->method == ES_METHOD_TSVD || request->method == ES_METHOD_BOUNDED;
    kept_plan *kept = tuned ? &session->work->tuned_plan : &session->work->other_plan;
    json_t *asked = es_json_keep(&scratch, json_object());
    const es_estimate *estimate = NULL;
    if (!es_arena_ok(&scratch, error) ||
        !es_session_estimate(session, progress, &estimate, error)) {
        return false;
    }
    es_put_request(asked, request);
    *plan = &kept->plan;
    if (json_equal(asked, kept->request)) {
        return true;
    }
    drop_plan(kept);
    if (!es_plan_on_estimate(&kept->arena, estimate, request, progress, &kept->plan, error)) {
        drop_plan(kept);
        return false;
    }
    kept->request = es_json_keep(&kept->arena, json_incref(asked));
    return true;
}

bool es_session_predict_field(es_session *session, double *field, es_error *error) {
    const es_estimate *estimate = NULL;
    return es_session_estimate(session, NULL, &estimate, error) &&
           es_estimate_readings(estimate, &session->job->state.pending, field, error);
}

bool es_session_predict(es_session *session, double *ppm, es_error *error) {
    ES_SCRATCH(scratch);
    const es_problem *problem = NULL;
    if (!es_session_problem(session, &problem, error)) {
        return false;
    }
    const size_t count = es_present(problem)->map.points.count;
    double *field = ES_NEW(&scratch, double, count);
    if (!es_arena_ok(&scratch, error) || !es_session_predict_field(session, field, error)) {
        return false;
    }
    *ppm = es_ppm(field, count);
    return true;
}

double es_session_target(const es_session *session) {
    return session->job->magnet.target_ppm;
}
