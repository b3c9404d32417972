/* The actions that read or write a file. */
#include <string.h>

#include "command/words.h"
#include "ui/actions/actions.h"
#include "ui/menus/menus.h"
#include "ui/prompt.h"
#include "ui/queue.h"

static bool send(es_app *app, const char *command, const char *argument, es_error *error) {
    const char *line = es_arena_printf(&app->frame, "%s %s", command, argument);
    return es_need_job(app, error) && es_arena_ok(&app->frame, error) &&
           es_queue_command(app, line, error);
}

bool es_do_create(es_app *app, const char *argument, es_error *error) {
    es_words words;
    if (!es_split_words(&app->frame, argument, &words, error)) {
        return false;
    }
    if (words.count == 0) {
        return es_menu_of_magnets(app, "", error);
    }
    const char *line = es_arena_printf(&app->frame, "new %s", argument);
    es_errand *task =
        es_arena_ok(&app->frame, error)
            ? es_queue_job(app, line, words.words[words.count - 1], ES_JOB_WRITE, error)
            : NULL;
    if (task) {
        task->in_shell = true;
        es_lesson_end(&app->lesson);
    }
    return task;
}

bool es_do_measure(es_app *app, const char *argument, es_error *error) {
    if (argument[0] || !app->session || app->session->job->origin.simulated) {
        return send(app, "measure", argument, error);
    }
    /* The next map is likely to lie beside the last. */
    const es_job_round *round = es_app_round(app);
    const char *last = round ? round->measured->measurement->source : "";
    const char *folder = es_frame_text(app, "%.*s.", (int)(basename(last) - last), last);
    return es_menu_of_maps(app, folder, error) || es_menu_of_maps(app, ".", error);
}

static bool ask_name(es_app *app, const char *label, const char *what, const char *ending,
                     const char *command) {
    /* Jobs of the demo and of lessons lie in a folder that nobody looks in. */
    const es_job *job = app->session->job;
    const char *stem = job->origin.simulated ? basename(job->path) : job->path;
    es_prompt_ask(label, es_free_name(app, stem, what, ending), command);
    return true;
}

static const char *of_round(es_app *app, const char *what) {
    return es_frame_text(app, "%s-round-%zu", what, es_app_state(app)->problem.round_count);
}

bool es_do_sheet(es_app *app, const char *argument, es_error *error) {
    if (argument[0] || !app->session) {
        return send(app, "sheet", argument, error);
    }
    return ask_name(app, "Write the work sheet to:", of_round(app, "sheet"), ".pdf",
                    app->side == ES_VIEW_BENCH ? "sheet --bench --out" : "sheet --in-magnet --out");
}

bool es_do_template(es_app *app, const char *argument, es_error *error) {
    if (argument[0] || !app->session) {
        return send(app, "template", argument, error);
    }
    return ask_name(app, "Write the inserts to:", of_round(app, "insert"), ".stl",
                    "template --out");
}

bool es_do_report(es_app *app, const char *argument, es_error *error) {
    if (argument[0] || !app->session) {
        return send(app, "report", argument, error);
    }
    return ask_name(app, "Write the report to:", "report", ".pdf", "report --out");
}

bool es_do_save(es_app *app, const char *argument, es_error *error) {
    if (!es_need_job(app, error)) {
        return false;
    }
    if (!argument[0]) {
        return ask_name(app, "Save as .svg, .png or .csv:", app->save_chart[0] ? "chart" : "table",
                        app->save_chart[0] ? ".svg" : ".csv", "save");
    }
    const bool table = strcasestr(argument, ".csv");
    const char *command = table ? app->save_table : app->save_chart;
    if (!command[0]) {
        return es_fail(error, "this panel has no %s; `f` goes to the next panel",
                       table ? "table" : "chart");
    }
    return send(app, es_frame_text(app, "%s --out", command), argument, error);
}
