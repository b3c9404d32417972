/* The log, and the state that is folded from it. */
#include <unistd.h>

#include "support/small_job.h"

static es_session *planned_job(const char *name) {
    es_session *session = small_job(name, false);
    say(session, "measure %s", small_map("first.csv", 300));
    plan_by_hand(session, 0);
    return session;
}

static double prediction(es_session *session) {
    es_error error;
    double ppm = 0;
    assert_ok(es_session_predict(session, &ppm, &error));
    return ppm;
}

static void every_part_of_a_step_is_kept(UNUSED_STATE) {
    es_error error;
    es_session *writer = small_job("kept.shim", false);
    const char *map = small_map("first.csv", 300);
    say(writer, "measure %s --field-unit T", map);
    const es_magnet *magnet = &writer->job->magnet;
    es_plan_request request = {.method = ES_METHOD_SQP,
                               .target_ppm = 1 / 3.0,
                               .tuning = {0.1 + 0.4, 7, 2, 1e-7, true},
                               .b0_window = 2e-5,
                               .limit_pieces = true,
                               .max_pieces = 11,
                               .order = 3,
                               .hold_order = 5,
                               .hold_ppm = 0.7,
                               .coarse = true,
                               .seed = UINT64_MAX};
    es_mode_switch(&request.tuning, ES_MAX_MODES, false);
    es_plan plan = {.method = ES_METHOD_SQP,
                    .load = es_load_new(test_arena(), magnet),
                    .reached = true,
                    .sparse = true,
                    .notes = {"One.", "Two."},
                    .note_count = 2};
    es_load_site(&plan.load, 49)[1] = 3;
    for (size_t i = 0; i < ES_FIGURE_COUNT; i++) {
        plan.figures[i] = i % 5 == 4 ? NAN : 1 / (3.0 + (double)i);
    }
    const es_step step = {.kind = ES_STEP_PLAN, .request = &request, .plan = &plan};
    assert_ok(es_session_append(writer, &step, &error));

    /* The job needs nothing beside it. */
    const es_bytes original = bytes_of(map);
    assert_int_equal(unlink(scratch_path("small.ini")) | unlink(scratch_path("small.sites.csv")) |
                         unlink(map),
                     0);
    const es_bytes file = bytes_of(writer->job->path);
    const es_job *job = open_job(scratch_bytes("moved", file.data, file.size), ES_JOB_READ)->job;
    const es_plan_request *r = job->log[1]->request;
    assert_true(r->method == ES_METHOD_SQP && r->target_ppm == 1 / 3.0 && r->b0_window == 2e-5);
    assert_true(r->limit_pieces && r->max_pieces == 11 && r->coarse && r->seed == UINT64_MAX);
    assert_true(r->order == 3 && r->hold_order == 5 && r->hold_ppm == 0.7);
    assert_true(r->tuning.b0 == 0.1 + 0.4 && r->tuning.md == 7 && r->tuning.first == 2);
    assert_true(r->tuning.threshold == 1e-7 && r->tuning.bounded);
    assert_memory_equal(r->tuning.off, request.tuning.off, sizeof r->tuning.off);
    const es_plan *p = job->state.plan;
    assert_true(p->reached && p->sparse && p->note_count == 2 &&
                es_load_equal(&p->load, &plan.load));
    assert_string_equal(p->notes[1], "Two.");
    for (size_t i = 0; i < ES_FIGURE_COUNT; i++) {
        assert_true(i % 5 == 4 ? isnan(p->figures[i]) : p->figures[i] == plan.figures[i]);
    }
    es_bytes stored;
    assert_ok(es_job_original(test_arena(), job, job->log[0], &stored, &error));
    assert_string_equal(stored.data, original.data);
    assert_string_equal(job->log[0]->measurement->settings[0].key, "field-unit");
    assert_string_equal(job->log[0]->version, ES_VERSION);
}

static void place_without_ticks_takes_the_whole_plan(UNUSED_STATE) {
    es_session *session = planned_job("whole.shim");
    say(session, "plan --method lp");
    const es_plan *plan = session->job->state.plan;
    assert_near(prediction(session), plan->figures[ES_FIGURE_PREDICTED_PPM], 1e-6);
    say(session, "place");
    assert_true(es_load_equal(&session->job->state.held, &plan->load));
    assert_contains(refusal(session, "place"), "placed already");
    assert_contains(refusal(session, "plan"), "`measure` first");
    say(session, "measure %s", small_map("second.csv", 20));
    assert_true(es_load_equal(&es_present(&session->job->state.problem)->load, &plan->load));
}

static void the_record_is_what_was_really_placed(UNUSED_STATE) {
    es_session *session = planned_job("really.shim");
    const es_job_state *now = &session->job->state;
    const es_plan *plan = now->plan;
    const size_t ticked = now->order[0], skipped = now->order[1], edited = now->order[2];
    const size_t open = now->order[3];
    const double planned = prediction(session);
    say(session, "tick %s", pocket_at(session, 0));
    assert_near(prediction(session), planned, 0);
    assert_contains(say(session, "skip %s", pocket_at(session, 1)), "as planned");
    assert_true(fabs(prediction(session) - planned) > 0.01);
    say(session, "edit %s 7 x 0.5, 0.1 2x0.1+z", pocket_at(session, 2));
    assert_contains(refusal(session, "place"), "--all");

    say(session, "place --ticked");
    assert_true(es_load_site_equal(&now->held, &plan->load, ticked));
    assert_int_equal(es_load_site(&now->held, edited)[0], 7);
    assert_int_equal(es_load_site(&now->held, edited)[1], 3);
    assert_int_equal(es_load_amount(&session->job->magnet, &now->held, NULL).sites, 2);

    say(session, "undo");
    say(session, "place --all");
    assert_true(es_load_site_equal(&now->held, &plan->load, open));
    assert_false(es_load_site_equal(&now->held, &plan->load, skipped));
}

static void ticked_work_is_never_lost(UNUSED_STATE) {
    es_session *session = planned_job("ticked.shim");
    say(session, "tick %s", pocket_at(session, 0));
    assert_contains(refusal(session, "plan"), "1 pocket is done");
    assert_contains(refusal(session, "measure %s --unplaced", small_map("m.csv", 200)), "untick");
    assert_int_equal(
        open_job(session->job->path, ES_JOB_READ)->job->state.mark_counts[ES_MARK_TICKED], 1);
    say(session, "untick %s", pocket_at(session, 0));
    plan_by_hand(session, 1);
}

static void edits_are_checked(UNUSED_STATE) {
    es_session *session = small_job("edits.shim", false);
    const char *pocket = session->job->magnet.sites[0].label;
    assert_contains(refusal(session, "edit %s 0.5", pocket), "no map");
    say(session, "measure %s", small_map("first.csv", 300));
    assert_contains(refusal(session, "edit %s 9x0.5", pocket), "capacity");
    assert_contains(refusal(session, "edit %s 2x0.3", pocket), "the stock is 0.5, 0.1");
    assert_contains(refusal(session, "edit %s 0.5 -z", pocket), "directions");
    assert_contains(refusal(session, "edit %s -1x0.5", pocket), "cannot hold");
    assert_contains(refusal(session, "edit %s 99999999999999999999x0.5", pocket), "cannot hold");
    assert_contains(refusal(session, "edit Q99 0.5"), "no pocket \"Q99\"");
    say(session, "edit %s 0.5", pocket);
    say(session, "untick %s", pocket);
    assert_int_equal(session->job->state.stage, ES_STAGE_MEASURED);
    say(session, "edit %s 0.5", pocket);
    assert_contains(say(session, "place"), "the trays hold 1;");
}

static void a_name_may_look_like_a_count(UNUSED_STATE) {
    const char *path = scratch_path("names.shim");
    say(NULL, "new %s --magnet zhang", path);
    es_session *session = open_job(path, ES_JOB_WRITE);
    const char *pocket = session->job->magnet.sites[0].label;
    say(session, "measure builtin:zhang");
    assert_contains(say(session, "edit %s 2x0.5-z", pocket), ": 1 x 2x0.5 mm -z");
    assert_contains(say(session, "edit %s 2x6x0.5 +z", pocket), ": 2 x 6x0.5 mm +z");
    assert_contains(say(session, "edit %s 3 x 6x0.5 mm -z", pocket), ": 3 x 6x0.5 mm -z");
    assert_contains(refusal(session, "edit %s 6x0.5", pocket), "+z -z");
}

static void a_blocked_pocket_is_left_as_it_is(UNUSED_STATE) {
    es_session *session = planned_job("blocked.shim");
    const es_job *job = session->job;
    const size_t site = job->state.order[0];
    const char *label = pocket_at(session, 0);
    assert_contains(say(session, "block %s", label), "0 skipped, 1 blocked");
    assert_int_equal(job->state.marks[site], ES_MARK_BLOCKED);
    assert_contains(refusal(session, "tick %s", label), "blocked");
    assert_true(job->state.problem.magnet->sites[site].blocked);
    assert_true(es_load_site_equal(&job->state.pending, &job->state.held, site));
    say(session, "unblock %s", label);
    assert_false(job->magnet.sites[site].blocked);
    say(session, "undo");
    say(session, "undo");
    assert_false(job->magnet.sites[site].blocked);
    assert_int_equal(job->state.marks[site], ES_MARK_OPEN);
}

/* Without what to do next, which rightly depends on what has just been undone. */
static const char *status_of(es_session *session) {
    const char *text = say(session, "status --json");
    return es_arena_printf(test_arena(), "%.*s", (int)(strstr(text, "\"next\"") - text), text);
}

static void every_step_can_be_undone_and_redone(UNUSED_STATE) {
    es_session *session = planned_job("undo.shim");
    say(session, "tick %s", pocket_at(session, 0));
    say(session, "note the north door sticks");
    say(session, "place --all");
    say(session, "measure %s", small_map("second.csv", 40));
    say(session, "tune --md 5");
    const size_t steps = session->job->log_count;
    const char *seen[16];
    for (size_t i = 0; i < steps; i++) {
        seen[i] = status_of(session);
        const char *undone = say(session, "undo --json");
        assert_int_equal(strstr(undone, "\"text\": \"place") != NULL,
                         strstr(undone, "may still be in") != NULL);
    }
    assert_int_equal(session->job->state.stage, ES_STAGE_EMPTY);
    assert_contains(refusal(session, "undo"), "nothing to undo");
    assert_contains(say(session, "history"), "(undone) note: the north door sticks");
    for (size_t i = steps; i-- > 0;) {
        say(session, "redo");
        assert_string_equal(status_of(session), seen[i]);
    }
    assert_contains(refusal(session, "redo"), "nothing to redo");
    assert_int_equal(session->job->log_count, 3 * steps);
    say(session, "undo");
    say(session, "note a new way");
    assert_contains(refusal(session, "redo"), "nothing to redo");
}

static void undo_passes_over_the_keys(UNUSED_STATE) {
    es_error error;
    es_session *session = planned_job("keys.shim");
    es_session_tune(session, &(es_tuning){.b0 = 0.5001, .md = 4});
    assert_ok(es_session_save_tuning(session, &error));
    assert_ok(es_session_save_tuning(session, &error));
    assert_int_equal(session->job->log_count, 3);
    assert_contains(say(session, "undo"), "Undone: plan");
}

static void a_job_can_be_seen_at_any_step(UNUSED_STATE) {
    static const es_stage stages[] = {ES_STAGE_EMPTY,   ES_STAGE_MEASURED, ES_STAGE_PLACING,
                                      ES_STAGE_PLACING, ES_STAGE_PLACED,   ES_STAGE_MEASURED};
    es_error error;
    es_session *writer = planned_job("seek.shim");
    say(writer, "tune --b0 0.5001T --md 4");
    say(writer, "place");
    say(writer, "measure %s", small_map("second.csv", 40));
    const es_bytes before = bytes_of(writer->job->path);
    es_session *reader = open_job(writer->job->path, ES_JOB_READ);
    for (size_t position = ES_COUNT(stages); position-- > 0;) {
        assert_ok(es_session_seek(reader, position, &error));
        assert_int_equal(reader->job->state.stage, stages[position]);
        assert_near(reader->tuning.b0, position == 3 || position == 4 ? 0.5001 : 0, 0);
    }
    assert_ok(es_session_seek(reader, 1, &error));
    assert_contains(say(reader, "tune --md 1"), "M_D 1");
    assert_ok(es_session_save_tuning(reader, &error));
    assert_contains(refusal(reader, "note no"), "reading only");
    assert_unchanged(writer->job->path, before);
}

static void the_preview_lasts_until_the_problem_changes(UNUSED_STATE) {
    es_error error;
    es_session *session = planned_job("preview.shim");
    es_preview *preview = NULL;
    assert_ok(es_session_preview(session, NULL, &preview, &error));
    assert_true(preview->spectrum.tuning.md > 0);
    say(session, "note still here");
    assert_true(es_session_has_preview(session));
    es_session_tune(session, &(es_tuning){.b0 = 0.5001, .md = 1, .bounded = true});
    assert_near(preview->spectrum.tuning.b0, 0.5001, 0);
    say(session, "block %s", pocket_at(session, 0));
    assert_false(es_session_has_preview(session));
}

static void pockets_come_tray_by_tray(UNUSED_STATE) {
    const es_job *job = planned_job("order.shim")->job;
    for (size_t i = 1; i < job->state.order_count; i++) {
        const es_site *a = &job->magnet.sites[job->state.order[i - 1]];
        const es_site *b = &job->magnet.sites[job->state.order[i]];
        assert_true(a->tray != b->tray ? a->tray < b->tray
                    : a->u != b->u     ? a->u < b->u
                                       : a->v > b->v);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_part_of_a_step_is_kept),
        cmocka_unit_test(place_without_ticks_takes_the_whole_plan),
        cmocka_unit_test(the_record_is_what_was_really_placed),
        cmocka_unit_test(ticked_work_is_never_lost),
        cmocka_unit_test(edits_are_checked),
        cmocka_unit_test(a_name_may_look_like_a_count),
        cmocka_unit_test(a_blocked_pocket_is_left_as_it_is),
        cmocka_unit_test(every_step_can_be_undone_and_redone),
        cmocka_unit_test(undo_passes_over_the_keys),
        cmocka_unit_test(a_job_can_be_seen_at_any_step),
        cmocka_unit_test(the_preview_lasts_until_the_problem_changes),
        cmocka_unit_test(pockets_come_tray_by_tray),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
