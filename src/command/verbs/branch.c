/* `branch` and `versus`. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/numeric.h"
#include "command/verbs/measuring.h"
#include "command/verbs/training.h"

/* A name that finds the recording again from any folder. */
static const char *lasting_name(const es_call *call) {
    char name[ES_NAME_SIZE];
    const char *slash = strrchr(call->session->job->path, '/');
    const char *cache = es_user_folder(call->arena, "XDG_CACHE_HOME", ".cache");
    const bool cached = cache && slash == call->session->job->path + strlen(cache) &&
                        strncmp(call->session->job->path, cache, strlen(cache)) == 0;
    for (size_t i = 0; cached && es_recording_name(i, name); i++) {
        if (strncmp(slash + 1, name, strlen(name)) == 0 && slash[1 + strlen(name)] == '.') {
            return es_arena_printf(call->arena, "%s", name);
        }
    }
    char *absolute = realpath(call->session->job->path, NULL);
    const char *kept = es_arena_printf(call->arena, "%s", absolute ? absolute : call->job_path);
    free(absolute);
    return kept;
}

/* Repeats what the recording had blocked and unblocked by then, and takes the first reading. */
static bool start_branch(es_session *branch, const es_job *recording, size_t round,
                         es_error *error) {
    for (size_t i = 0; i < recording->state.step_count; i++) {
        const es_step *step = recording->state.steps[i];
        const bool blocking = step->kind == ES_STEP_BLOCK || step->kind == ES_STEP_UNBLOCK;
        if (blocking && step->round <= round && !es_session_append(branch, step, error)) {
            return false;
        }
    }
    return es_measure_simulated(branch, error);
}

/* The step that planted a mistake which this round's map was the first to show, or NULL. */
static const es_step *mistake_shown_in(const es_job_state *state, size_t round) {
    const es_step *planted = NULL;
    if (round < 2 || !state->rounds[round - 2].placed) {
        return NULL;
    }
    for (size_t i = 0; state->steps[i] != state->rounds[round - 1].measured; i++) {
        const es_step *step = state->steps[i];
        const bool shown_before = step->kind == ES_STEP_MEASURE && step->round > 1 &&
                                  state->rounds[step->round - 2].placed;
        if (step->kind == ES_STEP_MISTAKE) {
            planted = step;
        } else if (step->kind == ES_STEP_CORRECT || shown_before) {
            planted = NULL;
        }
    }
    return planted;
}

static bool repeat_mistake(es_session *branch, const es_job_round *before, const es_step *planted,
                           es_error *error) {
    es_step placed = *before->placed;
    placed.imported = !before->planned;
    return (!before->planned || es_session_append(branch, before->planned, error)) &&
           es_session_append(branch, planted, error) && es_session_append(branch, &placed, error) &&
           es_measure_simulated(branch, error);
}

static es_realism realism_of(const es_call *call) {
    const es_job_origin *origin = &call->session->job->origin;
    if (es_given(call, "ideal")) {
        return ES_SIMULATED_IDEAL;
    }
    return origin->simulated ? origin->realism : ES_SIMULATED_IMPERFECT;
}

bool es_run_branch(es_call *call, es_error *error) {
    const es_job *recording = call->session->job;
    const char *path = es_given_text(call, "new");
    const es_problem *problem = NULL;
    if (!es_session_problem(call->session, &problem, error)) {
        return false;
    }
    const size_t round =
        es_given_count(call, "round", call->console->session ? problem->round_count : 1);
    if (round > problem->round_count) {
        return es_fail(error, "there is no round %zu; the last is %zu", round,
                       problem->round_count);
    }
    /* A mistake is only found beside the map before it, so the branch starts there. */
    const es_step *planted = mistake_shown_in(&recording->state, round);
    const size_t first = planted ? round - 1 : round;
    const es_round *start = &problem->rounds[first - 1];
    const es_job_origin origin = {.magnet = recording->origin.magnet,
                                  .simulated = true,
                                  .seed = es_given_count(call, "seed", recording->origin.seed),
                                  .start_map = &start->map,
                                  .branch_of = lasting_name(call),
                                  .branch_round = first,
                                  .realism = realism_of(call)};
    const bool loaded = es_load_amount(problem->magnet, &start->load, NULL).pieces > 0;
    if (!es_arena_ok(call->arena, error) ||
        !es_job_create(path, &origin, loaded ? &start->load : NULL, error)) {
        return false;
    }
    if (!es_open_beside(call, path, ES_JOB_WRITE, &call->session, error) ||
        !start_branch(call->session, recording, first, error) ||
        (planted &&
         !repeat_mistake(call->session, &recording->state.rounds[first - 1], planted, error))) {
        unlink(path);
        return false;
    }
    const double ppm = call->session->job->state.rounds[round - first].measured_ppm;
    fprintf(call->out, "%s is a simulated magnet that starts from round %zu: %.1f ppm.\n",
            es_clean(call, path), round, ppm);
    es_put_text(call->json, "job", path);
    es_put_count(call->json, "round", round);
    es_put_number(call->json, "ppm", ppm);
    es_say_next(call);
    return true;
}

static const es_table_column course_columns[] = {
    {"round", "Round", .type = ES_CELL_COUNT},
    {"branch_ppm", "Branch", "ppm", 1, ES_CELL_NUMBER, 1},
    {"branch_iron_m3", "Volume", "cm3", 1e6, ES_CELL_NUMBER, -3},
    {"recording_ppm", "Recording", "ppm", 1, ES_CELL_NUMBER, 1},
    {"recording_iron_m3", "Volume", "cm3", 1e6, ES_CELL_NUMBER, -3},
};

/* Fills two columns from the job's rounds from `first`, counted from 0. */
static void fill_course(es_table *table, size_t column, const es_job *job, size_t first) {
    for (size_t i = first; i < job->state.problem.round_count; i++) {
        es_table_cell *cells = &table->cells[(i - first) * table->column_count + column];
        cells[0].number = job->state.rounds[i].measured_ppm;
        cells[1].number =
            es_load_amount(&job->magnet, &job->state.problem.rounds[i].load, NULL).volume;
    }
}

static void sum_up(es_call *call, const char *key, es_session *session, size_t first) {
    const es_job *job = session->job;
    const es_acceptance *acceptance = NULL;
    const bool met =
        es_session_acceptance(session, &acceptance, &(es_error){0}) && es_is_met(acceptance);
    const es_job_state *state = &job->state;
    const size_t last = state->problem.round_count - 1;
    const es_amount iron = es_load_amount(&job->magnet, &state->problem.rounds[last].load, NULL);
    const double ppm = state->rounds[last].measured_ppm;
    size_t placements = 0;
    for (size_t i = first; i < last; i++) {
        placements += state->rounds[i].placed != NULL;
    }
    fprintf(call->out, "The %s%s: %.1f ppm after %zu placement%s, with %s; %s the target\n", key,
            es_simulated_mark(job), ppm, placements, placements == 1 ? "" : "s",
            es_shown_volume(call, iron.volume), met ? "within" : "short of");
    json_t *object = es_put_object(call->json, key);
    es_put_count(object, "rounds", last + 1 - first);
    es_put_count(object, "placements", placements);
    es_put_number(object, "ppm", ppm);
    es_put_flag(object, "reached", met);
    es_put_count(object, "pieces", iron.pieces);
    es_put_number(object, "iron_volume_m3", iron.volume);
    es_put_number(object, "iron_mass_kg", iron.mass);
}

bool es_run_versus(es_call *call, es_error *error) {
    const es_job *branch = call->session->job;
    const bool named = es_given(call, "recording");
    const char *name = named ? es_given_text(call, "recording") : branch->origin.branch_of;
    const size_t first = branch->origin.branch_round ? branch->origin.branch_round - 1 : 0;
    const es_problem *problem = NULL;
    es_session *other = NULL;
    if (!name) {
        return es_fail(error, "this job is no branch; name the job to compare it with");
    }
    if (!es_session_problem(call->session, &problem, error)) {
        return false;
    }
    if (!es_open_beside(call, name, ES_JOB_READ, &other, error)) {
        return named ? false
                     : es_fail(error,
                               "its recording, %s cannot be opened; if that has "
                               "moved, name it after the job",
                               name);
    }
    const size_t recorded = other->job->state.problem.round_count;
    if (recorded <= first) {
        return es_fail(error, "%s: has no round %zu to compare with", name, first + 1);
    }
    const size_t rows = es_max_size(problem->round_count, recorded - first);
    es_table table;
    if (!es_table_create(call->arena, "The branch beside its recording", course_columns,
                         ES_COUNT(course_columns), rows, &table, error)) {
        return false;
    }
    for (size_t i = 0; i < rows; i++) {
        es_table_add_row(&table)->number = (double)(first + i + 1);
    }
    fill_course(&table, 1, branch, 0);
    fill_course(&table, 3, other->job, first);
    es_show_table(call, "rounds", &table);
    sum_up(call, "branch", call->session, 0);
    sum_up(call, "recording", other, first);
    return true;
}
