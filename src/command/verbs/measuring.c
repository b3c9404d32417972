#include "command/verbs/measuring.h"

#include <string.h>

#include "base/statistics.h"
#include "field/resample.h"

bool es_read_plain_map(es_arena *arena, const char *path, const es_magnet *magnet,
                       es_reading *reading, es_error *error) {
    static const es_setting as_written[] = {
        {"keep-outliers", "yes"}, {"lag", "0"}, {"lines", "all"}};
    es_magnet without_options = *magnet;
    without_options.reading_count = 0;
    return es_map_open(arena, path, &without_options, as_written, ES_COUNT(as_written), reading,
                       error);
}

bool es_read_simulated(es_arena *arena, const es_job *job, es_measurement *measurement,
                       es_error *error) {
    const es_simulation simulation = es_job_simulation(job);
    *measurement = (es_measurement){.source = "",
                                    .noise = NAN,
                                    .drift_ppm = NAN,
                                    .account = "A reading of the simulated magnet.\n"};
    return es_simulate_map(arena, &simulation, job->state.problem.round_count, &measurement->map,
                           error);
}

bool es_measure_simulated(es_session *session, es_error *error) {
    ES_SCRATCH(scratch);
    es_measurement measurement;
    const es_step step = {.kind = ES_STEP_MEASURE, .measurement = &measurement};
    return es_read_simulated(&scratch, session->job, &measurement, error) &&
           es_session_append(session, &step, error);
}

es_setting *es_given_reading(const es_call *call, size_t *count) {
    es_setting *settings = ES_NEW(call->arena, es_setting, call->argument_count + 1);
    *count = 0;
    for (size_t i = 0; settings && i < call->argument_count; i++) {
        const es_argument *argument = &call->arguments[i];
        if (argument->option.reading) {
            settings[(*count)++] = (es_setting){argument->option.name, argument->text};
        }
    }
    return settings;
}

static bool read_file(es_call *call, const es_magnet *magnet, es_measurement *measurement,
                      es_error *error) {
    const char *path = es_given_text(call, "map");
    size_t count = 0;
    const es_setting *settings = es_given_reading(call, &count);
    const bool plain = magnet && es_given(call, "plain");
    if (plain && count > 0) {
        return es_misuse(call, error, "--plain cannot go with --%s", settings[0].key);
    }
    es_reading reading;
    if (!es_arena_ok(call->arena, error) ||
        !(plain ? es_read_plain_map(call->arena, path, magnet, &reading, error)
                : es_map_open(call->arena, path, magnet, settings, count, &reading, error))) {
        return false;
    }
    *measurement = (es_measurement){.map = reading.map,
                                    .source = path,
                                    .original = reading.original,
                                    .settings = settings,
                                    .setting_count = count,
                                    .rejected = reading.rejected,
                                    .flagged = reading.flagged,
                                    .noise = reading.noise,
                                    .drift_ppm = reading.drift_ppm,
                                    .account = reading.account};
    es_put_counts(call->json, "rejected_lines", reading.rejected_lines,
                  reading.rejected_lines ? reading.rejected : 0);
    return true;
}

static void show_measurement(es_call *call, const char *title, const es_measurement *measurement) {
    const es_map *map = &measurement->map;
    fprintf(call->out, "%s: %.1f ppm at %zu points, mean %.6f T", title, es_map_ppm(map),
            map->points.count, es_map_mean(map));
    fprintf(call->out, measurement->rejected ? "; %zu left out\n  " : "\n  ",
            measurement->rejected);
    es_write_wrapped(call->out, 2, 2, measurement->account);
    es_put_count(call->json, "points", map->points.count);
    es_put_count(call->json, "rejected", measurement->rejected);
    es_put_count(call->json, "flagged", measurement->flagged);
    es_put_number(call->json, "mean_t", es_map_mean(map));
    es_put_number(call->json, "ppm", es_map_ppm(map));
    es_put_number(call->json, "radius_m", es_points_radius(map->points));
    es_put_number(call->json, "noise_t", measurement->noise);
    es_put_number(call->json, "drift_ppm", measurement->drift_ppm);
    es_put_text(call->json, "account", measurement->account);
}

bool es_run_inspect(es_call *call, es_error *error) {
    const es_session *session = call->console->session;
    const es_magnet *magnet = session ? &session->job->magnet : NULL;
    es_magnet named;
    es_magnet_source source;
    if (es_given(call, "magnet")) {
        if (!es_magnet_open(call->arena, es_given_text(call, "magnet"), &source, &named, error)) {
            return false;
        }
        magnet = &named;
    }
    es_measurement measurement;
    if (!read_file(call, magnet, &measurement, error)) {
        return false;
    }
    show_measurement(call, es_clean(call, measurement.source), &measurement);
    return true;
}

/* Whether the field has changed as it would have if the pending plan had gone in. */
static bool shows_the_plan(es_session *session, const es_map *map) {
    ES_SCRATCH(scratch);
    const es_job *job = session->job;
    const es_map *before = &es_present(&job->state.problem)->map;
    const size_t count = before->points.count;
    double *planned = ES_NEW(&scratch, double, count), *missed = ES_NEW(&scratch, double, count);
    es_error ignored;
    if (!es_arena_ok(&scratch, &ignored) ||
        !es_map_resample(map, before->points, missed, &ignored) ||
        !es_session_predict_field(session, planned, &ignored)) {
        return false;
    }
    es_add_scaled(missed, -1, planned, count);
    es_add_scaled(planned, -1, before->field, count);
    /* Near 0 if it went in, and near 1 if it did not; the margin is for a response not yet
     * learnt. */
    return es_deviation(missed, count) < 0.6 * es_deviation(planned, count);
}

static size_t round_with_same_map(const es_problem *problem, const es_map *map) {
    for (size_t round = problem->round_count; round > 0; round--) {
        const es_map *old = &problem->rounds[round - 1].map;
        if (old->points.count == map->points.count &&
            memcmp(old->field, map->field, map->points.count * sizeof *map->field) == 0) {
            return round;
        }
    }
    return 0;
}

static bool take_reading(es_call *call, es_measurement *measurement, es_error *error) {
    const es_job *job = call->session->job;
    const bool has_file = es_given(call, "map");
    if (!job->origin.simulated) {
        return has_file ? read_file(call, &job->magnet, measurement, error)
                        : es_misuse(call, error, "MAP is missing: the file of the field map");
    }
    if (has_file) {
        return es_fail(error, "this job is simulated, and takes no map from a file; leave MAP out, "
                              "or start a job without --simulate");
    }
    return es_read_simulated(call->arena, job, measurement, error);
}

static void show_outcome(es_call *call) {
    const es_job_state *state = &call->session->job->state;
    const size_t count = state->problem.round_count;
    const es_job_round *before = count > 1 ? &state->rounds[count - 2] : NULL;
    const double target = es_session_target(call->session);
    es_put_count(call->json, "round", count);
    es_put_number(call->json, "target_ppm", target);
    if (before && before->placed && isfinite(before->predicted_ppm)) {
        const es_plan *plan = before->planned ? before->planned->plan : NULL;
        fprintf(call->out, "It was %.1f ppm, and the prediction was %.1f", before->measured_ppm,
                before->predicted_ppm);
        if (plan && es_load_equal(&plan->load, &before->placed->load) &&
            isfinite(plan->figures[ES_FIGURE_EXPECTED_LOW_PPM])) {
            fprintf(call->out, ", with %.1f to %.1f to be expected",
                    plan->figures[ES_FIGURE_EXPECTED_LOW_PPM],
                    plan->figures[ES_FIGURE_EXPECTED_HIGH_PPM]);
        }
        fputs(".\n", call->out);
    }
    es_show_review(call);
    es_say_next(call);
}

bool es_run_measure(es_call *call, es_error *error) {
    const es_job *job = call->session->job;
    es_measurement measurement;
    const es_step step = {.kind = ES_STEP_MEASURE, .measurement = &measurement};
    if (!es_job_allows(job, &step, error) || !take_reading(call, &measurement, error)) {
        return false;
    }
    const bool drops_plan = job->state.stage == ES_STAGE_PLACING && !es_given(call, "unplaced") &&
                            !es_load_equal(&job->state.pending, &job->state.held);
    if (drops_plan && shows_the_plan(call->session, &measurement.map)) {
        return es_fail(error, "this map looks as if the plan is in the trays, but that was never "
                              "recorded; `place` first, or give --unplaced if nothing went in");
    }
    const size_t twin = round_with_same_map(&job->state.problem, &measurement.map);
    if (!es_session_append(call->session, &step, error)) {
        return false;
    }
    char title[64];
    snprintf(title, sizeof title, "Round %zu%s", job->state.problem.round_count,
             es_simulated_mark(job));
    show_measurement(call, title, &measurement);
    if (drops_plan) {
        es_warn(call, "the last plan was never placed, and is dropped; if its pieces did go in, "
                      "`undo`, `place`, and `measure` again");
    }
    if (twin) {
        es_warn(call, "this is the very map of round %zu; if it is the wrong file, `undo`", twin);
    }
    show_outcome(call);
    return true;
}
