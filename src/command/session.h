/* An open job, the tuning on the screen, and what is worked out from them when first wanted.
 * A session shares nothing, so a second one on the same file can work on another thread. */
#pragma once

#include "job/job.h"
#include "learn/estimate.h"
#include "plan/preview.h"

enum {
    ES_SENTENCE_SIZE = 400
};

/* Read the fields; change them through the functions. */
typedef struct {
    es_job *job;
    /* The operator's choices in this round. With a B0 of 0, none has been made. */
    es_tuning tuning;
    bool tuning_unsaved;
    struct es_session_work *work;
} es_session;

bool es_session_open(const char *path, es_job_access access, es_session **session, es_error *error);

/* A second session at the same position and with the same tuning. If another program has written
 * since, its writes are refused as the first's would be. */
bool es_session_clone(const es_session *original, es_session **session, es_error *error);

/* Takes NULL too. */
void es_session_close(es_session *session);

/* As es_job_reload, es_job_seek and es_job_append. The tuning becomes the recorded one whenever
 * that, or the round, has changed. A preview or review stays valid unless the problem changed. */
bool es_session_reload(es_session *session, es_error *error);
bool es_session_seek(es_session *session, size_t position, es_error *error);
bool es_session_append(es_session *session, const es_step *step, es_error *error);

/* Fails, saying what to do, if there is no map yet. */
bool es_session_problem(const es_session *session, const es_problem **problem, es_error *error);

/* Whether es_session_preview would return at once. */
bool es_session_has_preview(const es_session *session);

/* The preview of the present round at the session's tuning, or at a chosen, bounded one if there is
 * none yet; its spectrum holds the tuning in effect. Valid until the problem changes. */
bool es_session_preview(es_session *session, const es_progress *progress, es_preview **preview,
                        es_error *error);

/* For a key press: sets the tuning and retunes the preview, if made. Allocates and writes nothing.
 */
void es_session_tune(es_session *session, const es_tuning *tuning);

bool es_same_tuning(const es_tuning *a, const es_tuning *b);

/* Records the tuning if it is unsaved and the job can be written. `plan` does so too. */
bool es_session_save_tuning(es_session *session, es_error *error);

/* Valid until the problem changes. The first call may take seconds, and so may all below it. */
bool es_session_estimate(es_session *session, const es_progress *progress,
                         const es_estimate **estimate, es_error *error);
bool es_session_review(es_session *session, const es_review **review, es_error *error);

/* Of the magnet as it stands. Valid as long as the estimate. */
bool es_session_acceptance(es_session *session, const es_acceptance **acceptance, es_error *error);

/* The latest plan from a tuning, and the latest other one, are kept: asking again gives the very
 * plan that was shown, at once. Valid until the next call, or until the problem changes. */
bool es_session_plan(es_session *session, const es_plan_request *request,
                     const es_progress *progress, const es_plan **plan, es_error *error);

/* What the present map would show with the pending load, by the learnt response. */
bool es_session_predict_field(es_session *session, double *field, es_error *error);
bool es_session_predict(es_session *session, double *ppm, es_error *error);

/* The magnet's, in ppm. That of `plan --target` is a trial, and no verdict follows it. */
double es_session_target(const es_session *session);

typedef enum {
    ES_NEXT_MEASURE,
    ES_NEXT_PLAN,
    ES_NEXT_PLACE,       /* put the pieces in */
    ES_NEXT_RECORD,      /* every pocket is done: `place` */
    ES_NEXT_CHECK_TRAYS, /* a placement was undone, and its pieces may still be in */
    ES_NEXT_CORRECT,     /* the map shows a mistake */
    ES_NEXT_BETTER_MAP,  /* the map cannot tell whether the target is met */
    ES_NEXT_DONE,        /* every target is met */
} es_next;

/* The one place that decides what to do next. It also puts that as a short clean sentence that
 * names commands and no keys. */
es_next es_session_next(es_session *session, char sentence[ES_SENTENCE_SIZE]);

/* Whether the job is simulated, and has a planted mistake that `correct` would put right. */
bool es_session_can_correct(const es_session *session);
