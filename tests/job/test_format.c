/* Jobs of each format, as first written. Every later version must read them so: never make them
 * anew. */
#include "support/small_job.h"

static es_session *sample(const char *name, const char *kinds) {
    es_error error;
    const es_bytes bytes = bytes_of(es_arena_printf(test_arena(), "tests/job/%s", name));
    es_session *session = open_job(scratch_bytes(name, bytes.data, bytes.size), ES_JOB_WRITE);
    const char *seen = "";
    for (size_t i = 0; i < session->job->log_count; i++) {
        seen =
            es_arena_printf(test_arena(), "%s %s", seen, es_step_name(session->job->log[i]->kind));
    }
    assert_string_equal(seen + 1, kinds);
    assert_ok(es_job_verify(session->job, &error));
    return session;
}

static const char *holding(const es_job *job, const es_load *load, const char *label) {
    char text[80];
    es_load_describe(&job->magnet, load, NULL, es_site_by_label(&job->magnet, label), text,
                     sizeof text);
    return es_arena_printf(test_arena(), "%s", text);
}

/* The last byte of SQLite's user version, by which release 1.0 refuses a newer job. */
static int format_of(const es_session *session) {
    return bytes_of(session->job->path).data[63];
}

static void a_job_of_format_1_is_read_whole(UNUSED_STATE) {
    es_error error;
    es_session *session =
        sample("format-1.shim", "load measure block unblock tune plan tick untick skip edit place "
                                "note note undo measure undo redo");
    const es_job *job = session->job;
    const es_job_round *first = &job->state.rounds[0];
    assert_string_equal(job->magnet.name, "Small");
    assert_false(job->origin.simulated);
    assert_int_equal(job->state.problem.round_count, 2);
    assert_near(first->measured_ppm, 202.733123, 1e-6);
    assert_near(job->state.rounds[1].measured_ppm, 27.030162, 1e-6);
    assert_near(es_points_radius(first->measured->measurement->map.points), 0.06, 1e-6);
    assert_string_equal(first->measured->time, "2026-12-20T07:26:58Z");
    assert_string_equal(first->measured->measurement->settings[0].value, "mm");
    es_bytes original;
    assert_ok(es_job_original(test_arena(), job, first->measured, &original, &error));
    assert_contains(original.data, "x_mm,y_mm,z_mm,b_mT\n15.529,0.000,57.956,");

    const es_tuning *tuning = first->tuned->tuning;
    assert_true(tuning->b0 == 0.5002 && tuning->md == 13 && tuning->bounded &&
                es_mode_is_off(tuning, 5));
    const es_plan *plan = first->planned->plan;
    assert_int_equal(plan->method, ES_METHOD_BOUNDED);
    assert_int_equal(first->planned->request->max_pieces, 40);
    assert_near(plan->figures[ES_FIGURE_PREDICTED_PPM], 134.991738, 1e-6);
    assert_string_equal(holding(job, &plan->load, "U-C4"), "4 x 0.1 cm3");

    assert_string_equal(holding(job, &job->state.problem.rounds[0].load, "L-B2"), "2 x 0.5 cm3");
    assert_string_equal(holding(job, &job->state.held, "U-A2"), "1 x 0.5 cm3");
    assert_string_equal(holding(job, &job->state.held, "U-C3"), "2 x 0.5 cm3, 1 x 0.1 cm3");
    assert_int_equal(es_load_amount(&job->magnet, &job->state.held, NULL).pieces, 7);
    assert_true(job->magnet.sites[es_site_by_label(&job->magnet, "U-A1")].blocked);
    assert_false(job->magnet.sites[es_site_by_label(&job->magnet, "U-A2")].blocked);
    assert_string_equal(job->log[11]->text, "Ünïcode, \"quotes\" and a # sign");
    assert_false(es_job_in_force(job, job->log[12]));
    assert_string_equal(job->version, "1.0.0");
    assert_near(first->predicted_ppm, 134.991738, 1e-6);
    assert_int_equal(format_of(session), 1);
    assert_contains(say(session, "note and it can be carried on"), "Saved");
    assert_int_equal(format_of(session), 2);
}

static void a_simulated_job_of_format_1_is_read_whole(UNUSED_STATE) {
    es_error error;
    es_session *session = sample("format-1-simulated.shim", "measure edit place slip measure mend");
    const es_job *job = session->job;
    assert_true(job->origin.simulated && job->origin.seed == 7);
    assert_int_equal(es_job_simulation(job).realism, ES_SIMULATED_IDEAL);
    assert_near(es_map_ppm(job->origin.start_map), 202.733123, 1e-6);
    assert_near(job->state.rounds[1].measured_ppm, 577.7, 0.05);
    assert_int_equal(job->state.placements[0].mistake, ES_MISTAKE_NONE);
    assert_ok(es_session_seek(session, 5, &error));
    assert_int_equal(job->state.placements[0].mistake, ES_MISTAKE_MISSED_PIECE);
}

static void a_job_of_format_2_is_read_whole(UNUSED_STATE) {
    es_error error;
    es_session *session = sample("format-2.shim", "set measure plan edit place measure place set");
    const es_job *job = session->job;
    const es_job_round *rounds = job->state.rounds;
    assert_int_equal(es_job_simulation(job).realism, ES_SIMULATED_IMPERFECT);
    assert_string_equal(es_job_setting(job, "site"), "Hôpital Nord");
    assert_string_equal(es_job_setting(job, "axes"), "");
    assert_int_equal(rounds[0].planned->request->max_carriers, 2);
    assert_near(rounds[0].planned->plan->acceptance.rows[1].planned, 27.3, 0.05);
    assert_string_equal(holding(job, &rounds[0].planned->plan->load, "R2-B2"),
                        "1 x cube at 318.2 deg");
    assert_string_equal(holding(job, &rounds[0].placed->load, "R2-A1"), "1 x cube at 137.5 deg");
    assert_near(rounds[0].predicted_ppm, 796.9, 0.05);
    assert_true(rounds[1].placed->imported && !rounds[0].placed->imported);
    assert_string_equal(holding(job, &job->state.held, "R1-A1"), "1 x cube at 12.345 deg");
    assert_ok(es_session_seek(session, 7, &error));
    assert_string_equal(job->magnet.reading[0].value, "-y,x,z");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_job_of_format_1_is_read_whole),
        cmocka_unit_test(a_simulated_job_of_format_1_is_read_whole),
        cmocka_unit_test(a_job_of_format_2_is_read_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
