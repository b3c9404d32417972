/* Jobs that version 1.0.0 wrote. Every later version must read them so: never make them anew. */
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
    assert_string_equal(session->job->version, "1.0.0");
    return session;
}

static const char *holding(const es_job *job, const es_load *load, const char *label) {
    char text[80];
    es_load_describe(&job->magnet, load, NULL, es_site_by_label(&job->magnet, label), text,
                     sizeof text);
    return es_arena_printf(test_arena(), "%s", text);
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
    assert_contains(say(session, "note and it can be carried on"), "Saved");
}

static void a_simulated_job_of_format_1_is_read_whole(UNUSED_STATE) {
    es_error error;
    es_session *session = sample("format-1-simulated.shim", "measure edit place slip measure mend");
    const es_job *job = session->job;
    assert_true(job->origin.simulated && job->origin.seed == 7);
    assert_near(es_map_ppm(job->origin.start_map), 202.733123, 1e-6);
    assert_near(job->state.rounds[1].measured_ppm, 577.7, 0.05);
    assert_int_equal(job->state.placements[0].mistake, ES_MISTAKE_NONE);
    assert_ok(es_session_seek(session, 5, &error));
    assert_int_equal(job->state.placements[0].mistake, ES_MISTAKE_MISSED_PIECE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_job_of_format_1_is_read_whole),
        cmocka_unit_test(a_simulated_job_of_format_1_is_read_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
