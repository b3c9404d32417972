/* Where the shell would want an option or a name, the screen asks. */
#include <string.h>
#include <unistd.h>

#include "command/call.h"
#include "ui/menus/menus.h"
#include "ui/prompt.h"
#include "ui/queue.h"

#define ANSWER "answer with a key, or with `↑`, `↓` and `Enter`; `Esc` goes back"

const char *es_free_name(es_app *app, const char *stem, const char *what, const char *ending) {
    const char *dot = strrchr(basename(stem), '.');
    const bool known = dot && (strcmp(dot, ".shim") == 0 || strcmp(dot, ".ini") == 0);
    const char *start =
        es_frame_text(app, "%.*s-%s", known ? (int)(dot - stem) : INT16_MAX, stem, what);
    const char *name = es_frame_text(app, "%s%s", start, ending);
    for (unsigned number = 2; access(name, F_OK) == 0 && number < INT16_MAX; number++) {
        name = es_frame_text(app, "%s-%u%s", start, number, ending);
    }
    return name;
}

static bool ask_job_name(es_app *app, const char *magnet, bool simulated) {
    es_prompt_ask("Name of the job:",
                  es_free_name(app, basename(magnet), simulated ? "practice" : "job", ".shim"),
                  es_frame_text(app, "create --magnet %s%s", es_quoted(&app->frame, magnet),
                                simulated ? " --simulate" : ""));
    return true;
}

static bool name_real_job(es_app *app, const char *magnet, es_error *error) {
    (void)error;
    return ask_job_name(app, magnet, false);
}

static bool name_simulated_job(es_app *app, const char *magnet, es_error *error) {
    (void)error;
    return ask_job_name(app, magnet, true);
}

bool es_ask_for_new_job(es_app *app, const char *argument, es_error *error) {
    es_menu_open(&app->menu, ES_MENU_QUESTION, "Where do the maps come from?", "", ANSWER);
    es_menu_add(&app->menu, (es_choice){"A real magnet", argument, name_real_job,
                                        "I have its field maps as files", .key = 'r'});
    es_menu_add(&app->menu, (es_choice){"A simulated one", argument, name_simulated_job,
                                        "for practice", .key = 's'});
    return es_arena_ok(&app->menu.arena, error);
}

static bool place_first(es_app *app, const char *line, es_error *error) {
    return es_queue_quietly(app, "place --all", error) && es_queue_command(app, line, error);
}

/* A refusal ends with its way out, after a semicolon. */
static void ask(es_app *app, const char *title, const char *refusal) {
    const char *way_out = strrchr(refusal, ';');
    es_menu_open(
        &app->menu, ES_MENU_QUESTION, title,
        es_frame_text(app, "%.*s.", way_out ? (int)(way_out - refusal) : INT16_MAX, refusal),
        ANSWER);
}

static void offer(es_app *app, uint32_t key, const char *label, const char *line,
                  const char *options) {
    es_menu_add(&app->menu,
                (es_choice){label, es_frame_text(app, "%s %s", line, options), .key = key});
}

/* A map that can be read in several ways names each, in backquotes. */
static bool ask_which_reading(es_app *app, const char *line, const char *refusal) {
    const char *options = strstr(refusal, "`--");
    if (!options) {
        return false;
    }
    ask(app, "How is this map to be read?", refusal);
    for (uint32_t key = '1'; options && key <= '9'; key++) {
        const char *reading =
            es_frame_text(app, "%.*s", (int)strcspn(options + 1, "`"), options + 1);
        offer(app, key, reading, line, reading);
        options = strstr(options + 1, "`--");
    }
    return true;
}

bool es_ask_after_refusal(es_app *app, const char *line, const es_error *refusal) {
    static const char *const placing[] = {"place", NULL}, *const measuring[] = {"measure", NULL};
    const char *message = refusal->message;
    if (es_prompt_is_open() || app->menu.style != ES_MENU_CLOSED) {
        return false;
    }
    if (es_force_would_do(refusal)) {
        ask(app, "Replace this file?", message);
        offer(app, 'n', "No, keep it", "", "");
        offer(app, 'y', "Yes, replace it", line, "--force");
    } else if (es_line_is_one_of(line, placing) && strstr(message, "ticked and")) {
        ask(app, "What went into the trays?", message);
        offer(app, 'c', "Not finished yet: go on placing", "view", "place");
        offer(app, 'a', "All of the plan, also what is not ticked", line, "--all");
        offer(app, 't', "Only what is ticked", line, "--ticked");
    } else if (es_line_is_one_of(line, measuring) && strstr(message, "--unplaced")) {
        ask(app, "Did the plan go in?", message);
        es_menu_add(&app->menu, (es_choice){"Yes: record the placement, and then this map", line,
                                            place_first, .key = 'y'});
        offer(app, 'n', "No, nothing went in: drop the plan", line, "--unplaced");
    } else {
        return es_line_is_one_of(line, measuring) && ask_which_reading(app, line, message);
    }
    return true;
}
