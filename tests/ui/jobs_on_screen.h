/* Small jobs at the stages that the screen tests start from. */
#pragma once

#include "support/small_job.h"
#include "support/tmux.h"

#define TEXT(...) es_arena_printf(test_arena(), __VA_ARGS__)

static inline es_session *measured_job(const char *name) {
    es_session *session = small_job(name, true);
    say(session, "measure");
    return session;
}

static inline es_session *planned_job(const char *name) {
    es_session *session = measured_job(name);
    say(session, "plan");
    return session;
}

static inline void open_on_screen(tmux_setup setup, const char *name) {
    tmux_start(setup, TEXT("open %s", name));
    tmux_wait("Mode strengths");
}

/* The job as the workbench has left it. */
static inline const es_job_state *state_now(es_session *session) {
    es_error error;
    assert_ok(es_session_reload(session, &error));
    return &session->job->state;
}

/* Waits until "tuned plan " or "auto plan " has its figure. */
static inline double forecast_on_screen(const char *label) {
    tmux_wait(label);
    tmux_wait_gone(TEXT("%s…", label));
    return tmux_number(label);
}
