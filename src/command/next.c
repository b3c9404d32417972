/* The sentence that says what to do next. */
#include "command/session.h"

static es_next next_while_placing(const es_job *job, char sentence[ES_SENTENCE_SIZE]) {
    const es_job_state *state = &job->state;
    const size_t open = state->mark_counts[ES_MARK_OPEN];
    if (state->order_count == 0) {
        snprintf(sentence, ES_SENTENCE_SIZE,
                 "the plan changes nothing; stop here, or `plan` with other options");
        return ES_NEXT_PLAN;
    }
    if (open == 0) {
        snprintf(sentence, ES_SENTENCE_SIZE, "no pocket is left to do; record that with `place`");
        return ES_NEXT_RECORD;
    }
    size_t first = 0;
    while (state->marks[state->order[first]] != ES_MARK_OPEN) {
        first++;
    }
    if (open == state->order_count) {
        snprintf(sentence, ES_SENTENCE_SIZE, "load %zu pocket%s as planned, then `place`", open,
                 open == 1 ? "" : "s");
    } else {
        snprintf(sentence, ES_SENTENCE_SIZE, "load pocket %s (%zu of %zu left), then `place`",
                 job->magnet.sites[state->order[first]].label, open, state->order_count);
    }
    return ES_NEXT_PLACE;
}

static bool corrected_since_map(const es_job_state *state) {
    size_t i = state->step_count - 1;
    while (state->steps[i]->kind != ES_STEP_MEASURE && state->steps[i]->kind != ES_STEP_CORRECT) {
        i--;
    }
    return state->steps[i]->kind == ES_STEP_CORRECT;
}

static bool has_just_undone_placement(const es_job *job) {
    const es_step *last = job->position ? job->log[job->position - 1] : NULL;
    return last && last->kind == ES_STEP_UNDO && job->log[last->target - 1]->kind == ES_STEP_PLACE;
}

bool es_session_can_correct(const es_session *session) {
    return es_job_allows(session->job, &(es_step){.kind = ES_STEP_CORRECT}, &(es_error){0});
}

static es_next next_after_map(es_session *session, char sentence[ES_SENTENCE_SIZE]) {
    const es_job_state *state = &session->job->state;
    const es_acceptance *acceptance = NULL;
    const es_estimate *estimate = NULL;
    es_error why;
    if (corrected_since_map(state)) {
        snprintf(sentence, ES_SENTENCE_SIZE, "`measure` again, to see that it is right now");
        return ES_NEXT_MEASURE;
    }
    if (!es_session_estimate(session, NULL, &estimate, &why) ||
        !es_session_acceptance(session, &acceptance, &why)) {
        snprintf(sentence, ES_SENTENCE_SIZE, "`measure` again; this map cannot be judged: %.300s",
                 why.message);
        return ES_NEXT_BETTER_MAP;
    }
    if (estimate->review.mistake != ES_MISTAKE_NONE) {
        snprintf(sentence, ES_SENTENCE_SIZE,
                 "check the last placement (%s), %s, and `measure` again",
                 es_mistake_name(estimate->review.mistake),
                 es_session_can_correct(session) ? "`correct` it" : "put it right");
        return ES_NEXT_CORRECT;
    }
    if (es_is_met(acceptance)) {
        snprintf(sentence, ES_SENTENCE_SIZE, "%s met; write up the job with `report`",
                 acceptance->row_count > 1 ? "every target is" : "the target is");
        return ES_NEXT_DONE;
    }
    if (estimate->thin && acceptance->verdict != ES_JUDGED_FAIL) {
        snprintf(sentence, ES_SENTENCE_SIZE, "`measure` a better map. %s", estimate->advice);
        return ES_NEXT_BETTER_MAP;
    }
    if (estimate->thin) {
        snprintf(sentence, ES_SENTENCE_SIZE, "make a plan with `plan`, best on a better map. %s",
                 estimate->advice);
    } else if (acceptance->verdict == ES_JUDGED_CANNOT_TELL) {
        snprintf(sentence, ES_SENTENCE_SIZE,
                 "the field is too near the target to tell; gain a margin with `plan`");
    } else {
        snprintf(sentence, ES_SENTENCE_SIZE, "make a plan with `plan`");
    }
    return ES_NEXT_PLAN;
}

es_next es_session_next(es_session *session, char sentence[ES_SENTENCE_SIZE]) {
    const es_job *job = session->job;
    if (has_just_undone_placement(job)) {
        snprintf(sentence, ES_SENTENCE_SIZE,
                 "only the record was undone, and the pieces may still be in; take them out, or "
                 "`redo`");
        return ES_NEXT_CHECK_TRAYS;
    }
    switch (job->state.stage) {
    case ES_STAGE_PLACING:
        return next_while_placing(job, sentence);
    case ES_STAGE_MEASURED:
        return next_after_map(session, sentence);
    default:
        snprintf(sentence, ES_SENTENCE_SIZE,
                 job->origin.simulated ? "read the simulated magnet%s with `measure`"
                                       : "map the field%s, and record the file with `measure`",
                 job->state.stage == ES_STAGE_PLACED ? " again" : "");
        return ES_NEXT_MEASURE;
    }
}
