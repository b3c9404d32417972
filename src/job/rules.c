/* Which steps may follow which. The record must never drift from what is in the trays. */
#include "job/settings.h"
#include "job/stage.h"

static bool no_work_waits(const es_job_state *state, es_error *error) {
    const size_t done = state->mark_counts[ES_MARK_TICKED] + state->mark_counts[ES_MARK_EDITED];
    return done == 0 ||
           es_fail(error,
                   "%zu %s done but not yet placed; record the work with `place --ticked` or "
                   "`place --all`, or `untick` what is not in the trays",
                   done, done == 1 ? "pocket is" : "pockets are");
}

static bool site_allows(const es_job *job, const es_step *step, size_t site, es_error *error) {
    const es_site *pocket = &job->magnet.sites[site];
    const es_mark mark = job->state.marks[site];
    if (step->kind == ES_STEP_BLOCK || step->kind == ES_STEP_UNBLOCK) {
        return pocket->blocked != (step->kind == ES_STEP_BLOCK) ||
               es_fail(error, "pocket %s is %s", pocket->label,
                       pocket->blocked ? "blocked already" : "not blocked");
    }
    if (pocket->blocked && step->kind != ES_STEP_SKIP) {
        return es_fail(error, "pocket %s is blocked; `unblock` it first", pocket->label);
    }
    if (step->kind == ES_STEP_EDIT) {
        const double fill = es_site_fill(&job->magnet, site, step->counts);
        return fill <= ES_FULL || es_fail(error,
                                          "pocket %s: those pieces take %.0f %% of its "
                                          "capacity",
                                          pocket->label, 100 * fill);
    }
    if (mark == ES_MARK_EDITED && step->kind == ES_STEP_TICK) {
        return es_fail(error, "pocket %s is done, as edited; `untick` it to go back to the plan",
                       pocket->label);
    }
    return mark != ES_MARK_NONE ||
           es_fail(error, "the plan asks nothing of pocket %s; `edit` records a change there",
                   pocket->label);
}

static bool has_mistake(const es_job_state *state) {
    bool found = state->planted != ES_MISTAKE_NONE;
    for (size_t i = 0; i < state->placement_count; i++) {
        found = found || state->placements[i].mistake != ES_MISTAKE_NONE;
    }
    return found;
}

static bool content_allowed(const es_job *job, const es_step *step, es_error *error) {
    switch (step->kind) {
    case ES_STEP_LOAD:
    case ES_STEP_PLACE:
        return !step->load.counts || es_load_check(&job->magnet, &step->load, error);
    case ES_STEP_MEASURE:
    case ES_STEP_PLAN:
        return no_work_waits(&job->state, error);
    case ES_STEP_MISTAKE:
    case ES_STEP_CORRECT:
        if (!job->origin.simulated) {
            return es_fail(error,
                           "this job is of a real magnet; mistakes are planted and corrected "
                           "only in a simulated one");
        }
        return step->kind == ES_STEP_MISTAKE || has_mistake(&job->state) ||
               es_fail(error, "there is no mistake to correct");
    case ES_STEP_UNDO:
    case ES_STEP_REDO:
        return es_job_target(job, step->kind) ||
               es_fail(error, "there is nothing to %s", es_step_name(step->kind));
    default:
        return true;
    }
}

bool es_job_allows(const es_job *job, const es_step *step, es_error *error) {
    if (job->read_only) {
        return es_fail(error, "%s is open for reading only; `branch` makes a job to work on",
                       job->path);
    }
    bool ok = es_stage_allows(job->state.stage, step, error) && content_allowed(job, step, error);
    for (size_t i = 0; ok && i < step->site_count; i++) {
        ok = site_allows(job, step, step->sites[i], error);
    }
    for (size_t i = 0; ok && i < step->setting_count; i++) {
        ok = es_check_setting(step->settings[i], error);
    }
    return ok;
}
