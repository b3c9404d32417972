/* The start screen, and the lists that it leads to. */
#include <string.h>

#include "base/assets.h"
#include "command/call.h"
#include "ui/menus/menus.h"

#define CHOOSE "with `↑` and `↓`, and press `Enter`"

/* A recording's script starts with a comment that says what it shows. */
static const char *purpose_of(es_app *app, const char *recording) {
    const char *path = es_frame_text(app, "recordings/%s.script", recording);
    for (const es_asset *asset = es_assets; asset->path; asset++) {
        if (strcmp(asset->path, path) == 0) {
            const char *words = asset->data + strspn(asset->data, "# ");
            return es_frame_text(app, "%.*s", (int)strcspn(words, "\n"), words);
        }
    }
    return "";
}

static bool menu_of_recordings(es_app *app, const char *argument, es_error *error) {
    (void)argument;
    char name[ES_NAME_SIZE];
    es_menu_open(
        &app->menu, ES_MENU_LIST, "Recordings",
        "Step through a simulated job as its operator saw it, and branch off to do better.",
        "choose a recording " CHOOSE);
    for (size_t i = 0; es_recording_name(i, name); i++) {
        es_menu_add(&app->menu, (es_choice){name, es_frame_text(app, "replay %s", name),
                                            .detail = purpose_of(app, name)});
    }
    return es_arena_ok(&app->menu.arena, error);
}

bool es_menu_of_lessons(es_app *app, const char *argument, es_error *error) {
    (void)argument;
    char name[ES_NAME_SIZE], title[ES_NAME_SIZE], about[ES_LESSON_TEXT_SIZE];
    es_lesson lesson;
    es_menu_open(&app->menu, ES_MENU_LIST, "Lessons",
                 "Each lesson takes a few minutes, on a simulated magnet or a recording of one. "
                 "Nothing that you do here can harm a real job.",
                 "choose a lesson " CHOOSE);
    for (size_t i = 0; es_lesson_names(i, name, title) && es_lesson_at(i, &lesson); i++) {
        es_lesson_value(&lesson, 0, "about", about);
        es_menu_add(&app->menu,
                    (es_choice){title, es_frame_text(app, "lesson %s", name), .detail = about});
    }
    es_menu_move(&app->menu, (int)app->lesson_choice);
    return es_arena_ok(&app->menu.arena, error);
}

static const char *summary_of(es_app *app, const char *name) {
    ES_SCRATCH(scratch);
    es_magnet_source source;
    es_magnet magnet;
    return es_magnet_open(&scratch, name, &source, &magnet, &(es_error){0})
               ? es_frame_text(app, "%s; %g mm, %zu pockets", magnet.name, magnet.dsv * 1e3,
                               magnet.site_count)
               : "";
}

bool es_menu_of_magnets(es_app *app, const char *argument, es_error *error) {
    (void)argument;
    char name[ES_NAME_SIZE];
    es_menu_open(&app->menu, ES_MENU_LIST, "A new job: on which magnet?", "",
                 "choose a magnet " CHOOSE);
    es_menu_add(&app->menu, (es_choice){"My own magnet…", ".", es_menu_of_magnet_files,
                                        "described in a file", .key = 'o'});
    es_menu_add(&app->menu, (es_choice){.label = "Built in"});
    for (size_t i = 0; es_builtin_magnet(i, name); i++) {
        es_menu_add(&app->menu,
                    (es_choice){name, name, es_ask_for_new_job, .detail = summary_of(app, name)});
    }
    return es_arena_ok(&app->menu.arena, error);
}

bool es_menu_of_start(es_app *app, const char *argument, es_error *error) {
    (void)argument;
    static const es_choice ways_in[] = {
        {.label = "Work"},
        {"New job…", "", es_menu_of_magnets, "on a built-in magnet, or on your own", .key = 'n'},
        {"Open a job…", ".", es_menu_of_jobs, "from any folder", .key = 'o'},
        {.label = "Learn"},
        {"Demo", "demo", NULL, "shim a simulated 0.5 T magnet", .key = 'd'},
        {"Lessons…", "", es_menu_of_lessons, "a few guided minutes each", .key = 'l'},
        {"Recordings…", "", menu_of_recordings, "jobs that went well, and badly", .key = 'r'},
    };
    const char *paths[ES_MAX_RECENT_JOBS];
    const size_t count = es_recent_jobs(&app->frame, paths);
    es_menu_open(&app->menu, ES_MENU_START, "Start", "",
                 count ? "choose " CHOOSE : "new here? `l` has lessons, and `n` starts a job");
    if (count > 0) {
        es_menu_add(&app->menu, (es_choice){.label = "Recent jobs"});
    }
    for (size_t i = 0; i < count; i++) {
        const char *name = basename(paths[i]);
        es_menu_add(
            &app->menu,
            (es_choice){name, es_frame_text(app, "open %s", es_quoted(&app->frame, paths[i])),
                        .detail = es_frame_text(app, "%.*s", (int)(name - paths[i]), paths[i]),
                        .key = '1' + (uint32_t)i});
    }
    for (size_t i = 0; i < ES_COUNT(ways_in); i++) {
        es_menu_add(&app->menu, ways_in[i]);
    }
    return es_arena_ok(&app->menu.arena, error);
}
