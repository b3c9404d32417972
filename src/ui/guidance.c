/* The line that says what to do next and, above it, the words of a lesson or of a recording. */
#include "ui/frame.h"
#include "ui/tutor.h"
#include "ui/views/view.h"

enum {
    MOST_ROWS = 4
};

static const char *next_in_placing(es_app *app) {
    const es_job_state *state = es_app_state(app);
    if (app->view == ES_PLACE_VIEW) {
        return state->marks[app->cursor] == ES_MARK_OPEN
                   ? es_frame_text(app, "load pocket %s as shown, then press `Space`",
                                   es_app_magnet(app)->sites[app->cursor].label)
                   : "press `↓` for the next pocket, or `d` to do this one again";
    }
    return state->mark_counts[ES_MARK_OPEN] < state->order_count
               ? es_frame_text(app, "press `3` to go on placing: %zu pockets are left",
                               state->mark_counts[ES_MARK_OPEN])
               : "press `3` to place pocket by pocket, or `P` once the whole plan is in";
}

static const char *next_in_planning(es_app *app) {
    if (es_app_state(app)->stage == ES_STAGE_PLACING) {
        return "the plan changes nothing; stop here, or plan with other options";
    }
    const es_forecast *tuned = app->preview ? es_app_forecast(app, ES_FORECAST_TUNED) : NULL;
    return tuned && !tuned->plan.helps
               ? "this tuning would not help; `a` chooses another, and `p` takes auto's plan"
               : "tune with the arrows and take that plan with `t`, or take auto's with `p`";
}

static const char *next_in_job(es_app *app) {
    const es_job *job = app->session->job;
    const bool simulated = job->origin.simulated;
    switch (app->digest.next) {
    case ES_NEXT_MEASURE:
        return simulated ? "press `m` to measure the simulated magnet"
                         : "map the field, then press `m` and choose the file";
    case ES_NEXT_PLAN:
        return next_in_planning(app);
    case ES_NEXT_PLACE:
        return next_in_placing(app);
    case ES_NEXT_RECORD:
        return "every pocket is done; press `P` to record the placement";
    case ES_NEXT_CORRECT:
        return app->digest.can_correct
                   ? "press `M` to correct the mistake, then `m` to measure again"
               : simulated ? "press `m` to measure again, or `p` to plan all the same"
                           : "put the trays right, map the field again, and press `m`";
    case ES_NEXT_CHECK_TRAYS:
        return "press `U` if the pieces are in; if not, go on as planned";
    case ES_NEXT_BETTER_MAP:
        return app->view == ES_VERDICT_VIEW
                   ? "map the field as it says above, and press `m`"
                   : "this map cannot tell if the target is met; `i` says why";
    default:
        return job->origin.branch_of ? "the target is met; press `V` to compare with the recording"
                                     : "the target is met; press `r` to write the report";
    }
}

static const char *next_step(es_app *app) {
    if (app->menu.style != ES_MENU_CLOSED) {
        return app->menu.next;
    }
    if (app->view >= ES_TAB_COUNT && !app->lesson.text) {
        return "press `Esc` to go back";
    }
    if (app->lesson.text && !app->lesson.settled) {
        return "wait a moment";
    }
    if (app->lesson.text) {
        const char *ask = es_lesson_words(app, "ask");
        return ask[0] ? ask : "press `Enter` to go on";
    }
    if (!app->session) {
        return "wait a moment";
    }
    if (!es_app_replays(app)) {
        return next_in_job(app);
    }
    return app->replay.next_step ? "watch, or press `Space` to pause"
           : app->session->job->position == app->session->job->log_count
               ? "that was the last step; `<` goes back a round, and `B` branches off there"
               : "press `.` for the next step, `Space` to play, or `B` to branch off";
}

static void paint_words(es_area *area, const char *badge, es_ink ink, const char *text) {
    const int indent = es_width(badge) + 1;
    const es_area inner = es_part(*area, indent, 0, area->width - indent - 1, 0);
    const es_area box =
        es_cut_bottom(area, es_within(es_paragraph_rows(inner, text), 1, MOST_ROWS));
    es_clear(box, ES_INK_BAR);
    es_text(box, 0, 0, ES_INK_SELECTED, badge);
    es_paragraph(es_part(box, indent, 0, inner.width, box.height), 0, ink, text);
}

static void paint_replay(es_app *app, es_area *area) {
    const es_job *job = app->session->job;
    char text[1024] = "nothing has been recorded";
    const es_step *step = job->position ? job->log[job->position - 1] : NULL;
    if (step) {
        es_step_describe(&job->magnet, step, text, sizeof text);
    }
    paint_words(area,
                es_frame_text(app, " REPLAY %s%zu/%zu ", app->replay.next_step ? "▶ " : "",
                              job->position, job->log_count),
                step && step->kind == ES_STEP_NOTE ? ES_INK_STRONG : ES_INK_TEXT, text);
}

void es_draw_guidance(es_app *app, es_area *area) {
    es_area row = es_cut_bottom(area, 1);
    es_cut_left(&row, es_text(row, 1, 0, ES_INK_GOOD, "Next: "));
    es_paragraph(row, 0, ES_INK_STRONG, next_step(app));
    if (app->menu.style > ES_MENU_QUESTION) {
        return;
    }
    if (app->lesson.text) {
        paint_words(area, es_frame_text(app, " %zu/%zu ", app->lesson.step, app->lesson.step_count),
                    ES_INK_TEXT, es_lesson_words(app, "say"));
    }
    if (es_app_replays(app) && app->view < ES_TAB_COUNT) {
        paint_replay(app, area);
    }
}
