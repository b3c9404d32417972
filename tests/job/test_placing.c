/* Loads from elsewhere, angles, carriers and settings, through the commands and the job file. */
#include "support/small_job.h"

static es_session *ring_job(const char *name) {
    const char *magnet = scratch_file(
        "rings.ini", "[magnet]\nfield = 0.5 T\naxis = z\ndsv = 120 mm\ntarget = 50 ppm\n"
                     "[trays]\nlayout = arcs\naxis = x\nradius = 150 mm\nrings = 3\npitch = 40 mm\n"
                     "arcs = 4\nper-arc = 2\narc-span = 40 deg\ncapacity = 2 pieces\n"
                     "[piece cube]\nvolume = 216 mm3\npolarization = 1.3 T\ndirections = about-x\n"
                     "[reading]\nlength-unit = mm\naxes = x,y,z\n");
    say(NULL, "new %s --magnet %s", scratch_path(name), magnet);
    return open_job(scratch_path(name), ES_JOB_WRITE);
}

static double degrees_at(const es_job *job, const es_load *load, const char *label) {
    const size_t site = es_site_by_label(&job->magnet, label);
    return es_load_site_is_empty(load, site) ? NAN : es_load_angle(load, site) * 180 / M_PI;
}

static void angles_are_edited_and_kept(UNUSED_STATE) {
    es_session *session = ring_job("edited.shim");
    say(session, "measure %s", small_map("map.csv", 300));
    assert_contains(say(session, "edit R1-A1 cube at 137.5 deg"), "1 x cube at 137.5 deg");
    say(session, "edit R1-A2 2xcube@-0.125");
    say(session, "edit R2-A1 cube 1.5707963rad");
    say(session, "edit R2-A2 cube-z");
    assert_contains(refusal(session, "edit R3-A1 cube"), "from +y toward +z");
    assert_contains(refusal(session, "edit R3-A1 cube+x"), "needs its angle");
    assert_contains(refusal(session, "edit R3-A1 cube 12,5"), "needs its angle");
    assert_contains(refusal(session, "edit R3-A1 cube@1 cube@2"), "one angle");
    say(session, "place");
    say(session, "measure %s", small_map("map.csv", 200));
    say(session, "edit R1-A1 cube at 10");
    assert_contains(say(session, "place"), "1 pieces in and 1 out");

    const es_job *job = open_job(session->job->path, ES_JOB_READ)->job;
    assert_near(degrees_at(job, &job->state.problem.rounds[1].load, "R1-A1"), 137.5, 1e-9);
    assert_near(degrees_at(job, &job->state.held, "R1-A1"), 10, 1e-9);
    assert_near(degrees_at(job, &job->state.held, "R1-A2"), 359.875, 1e-9);
    assert_near(degrees_at(job, &job->state.held, "R2-A1"), 90, 1e-9);
    assert_near(degrees_at(job, &job->state.held, "R2-A2"), 270, 1e-9);
}

static void a_load_from_elsewhere_needs_no_plan(UNUSED_STATE) {
    es_session *session = ring_job("imported.shim");
    const es_job *job = session->job;
    say(session, "place --load %s", scratch_file("start.csv", "pocket,angle_deg\nR1-A1,20\n"));
    say(session, "measure %s", small_map("map.csv", 300));
    assert_near(degrees_at(job, &job->state.problem.rounds[0].load, "R1-A1"), 20, 1e-9);
    assert_contains(refusal(session, "place"), "no plan");
    const char *path = scratch_file("theirs.csv", "pocket,angle_deg\nR2-B1,33\nR2-B2,44\n");
    assert_contains(refusal(session, "place --all --load %s", path), "no other option");
    assert_contains(say(session, "place --load %s", path), "2 pieces in and 1 out");
    assert_true(isnan(degrees_at(job, &job->state.held, "R1-A1")));
    assert_true(fabs(job->state.rounds[0].predicted_ppm - job->state.rounds[0].measured_ppm) > 1);
    assert_contains(refusal(session, "place --load %s", path), "placed already");
}

static void a_round_keeps_the_prediction_for_what_went_in(UNUSED_STATE) {
    es_error error;
    es_session *session = small_job("predicted.shim", false);
    const es_job_state *now = &session->job->state;
    double edited = 0;
    say(session, "measure %s", small_map("map.csv", 300));
    plan_by_hand(session, 0);
    const double planned = now->plan->figures[ES_FIGURE_PREDICTED_PPM];
    say(session, "place");
    assert_near(now->rounds[0].predicted_ppm, planned, 0);
    say(session, "undo");
    say(session, "edit %s 7x0.5", pocket_at(session, 0));
    assert_ok(es_session_predict(session, &edited, &error));
    say(session, "place");
    assert_near(now->rounds[0].predicted_ppm, edited, 1e-9);
    assert_non_null(now->rounds[0].planned);
    say(session, "undo");
    say(session, "place --load %s", scratch_file("other.csv", "pocket,piece,count\nU-A1,0.5,1\n"));
    assert_null(now->rounds[0].planned);
}

static void placing_goes_carrier_by_carrier(UNUSED_STATE) {
    es_error error;
    es_session *session = ring_job("carriers.shim");
    const es_job *job = session->job;
    say(session, "measure %s", small_map("map.csv", 300));
    es_plan plan = {.load = es_load_new(test_arena(), &job->magnet)};
    for (size_t site = 0; site < job->magnet.site_count; site += 2) {
        plan.load.counts[site] = 1;
    }
    const es_step step = {ES_STEP_PLAN, .request = &(es_plan_request){0}, .plan = &plan};
    assert_ok(es_session_append(session, &step, &error));
    for (size_t i = 0; i < job->state.order_count; i++) {
        assert_int_equal(job->magnet.sites[job->state.order[i]].carrier, i / 4);
    }
    say(session, "skip R1-A1");
    assert_contains(say(session, "tick --carrier 1"), "Ring 2: 4 pockets to do; 1 of 3 rings");
    assert_int_equal(job->state.mark_counts[ES_MARK_TICKED], 3);
    assert_contains(refusal(session, "tick --carrier 1"), "Ring 1 has no pocket to tick");
    assert_contains(refusal(session, "tick --carrier 4"), "there is no ring \"4\"");
    assert_contains(refusal(session, "tick"), "name a POCKET");
    say(session, "block --carrier 'ring 3'");
    assert_int_equal(job->state.mark_counts[ES_MARK_BLOCKED], 4);
    say(session, "untick --carrier 1");
    assert_int_equal(job->state.mark_counts[ES_MARK_OPEN], 8);
}

static double first_x(const es_job *job) {
    return es_present(&job->state.problem)->map.points.at[0].x;
}

static void settings_hold_until_cleared_or_undone(UNUSED_STATE) {
    es_session *session = ring_job("set.shim");
    const es_job *job = session->job;
    const char *map = small_map("map.csv", 300);
    say(session, "measure %s", map);
    const double x = first_x(job);
    say(session, "set --site \"St Mary's; 3rd floor\" --axes=-x,-y,z");
    say(session, "measure %s", map);
    assert_true(x > 0.001 && first_x(job) == -x);
    say(session, "set --clear axes --serial 17");
    say(session, "measure %s", map);
    assert_true(first_x(job) == x);
    assert_int_equal(job->magnet.reading_count, 2);
    assert_contains(say(session, "status"), "site: St Mary's; 3rd floor\nserial: 17\n");
    say(session, "undo");
    say(session, "undo");
    assert_string_equal(es_job_setting(open_job(job->path, ES_JOB_READ)->job, "axes"), "-x,-y,z");
    assert_string_equal(es_job_setting(job, "serial"), "");
    assert_contains(refusal(session, "set --axes x,x,z"), "axes");
    say(session, "set --strength=-87");
    assert_near(job->magnet.strength, -0.87, 1e-12);
    assert_int_equal(job->state.problem_stamp, job->log_count);
    assert_contains(refusal(session, "set --strength 0.87"), "percentage");
    assert_contains(refusal(session, "set --view top"), "magnet or bench");
    assert_contains(refusal(session, "set --clear colour"), "no setting \"colour\"");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(angles_are_edited_and_kept),
        cmocka_unit_test(a_load_from_elsewhere_needs_no_plan),
        cmocka_unit_test(a_round_keeps_the_prediction_for_what_went_in),
        cmocka_unit_test(placing_goes_carrier_by_carrier),
        cmocka_unit_test(settings_hold_until_cleared_or_undone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
