#include "ui/launch.h"

#include <string.h>
#include <unistd.h>

#include "ui/menus/menus.h"
#include "ui/queue.h"

const char *es_practice_path(es_arena *arena, es_error *error) {
    const char *folder = es_user_folder(arena, "XDG_DATA_HOME", ".local/share");
    char path[ES_PATH_SIZE];
    for (unsigned number = 1; folder; number++) {
        snprintf(path, sizeof path, "%s/practice-%u.shim", folder, number);
        if (access(path, F_OK) != 0) {
            const char *copy = es_arena_printf(arena, "%s", path);
            return es_arena_ok(arena, error) ? copy : NULL;
        }
    }
    es_error_set(error, "there is nowhere to keep a practice job; set XDG_DATA_HOME to a folder");
    return NULL;
}

static bool start_lesson(es_app *app, size_t index, es_error *error) {
    es_lesson lesson;
    char value[ES_LESSON_TEXT_SIZE];
    es_lesson_at(index, &lesson);
    es_errand *task = NULL;
    if (es_lesson_value(&lesson, 0, "replay", value)) {
        task = es_queue_job(app, NULL, value, ES_JOB_READ, error);
    } else {
        es_lesson_value(&lesson, 0, "simulate", value);
        const char *path = es_practice_path(&app->frame, error);
        const char *line =
            path ? es_frame_text(app, "new %s --simulate %s", es_quoted(&app->frame, path), value)
                 : NULL;
        task = line ? es_queue_job(app, line, path, ES_JOB_WRITE, error) : NULL;
    }
    if (!task) {
        return false;
    }
    task->in_shell = true;
    app->lesson = lesson;
    app->lesson_choice = index;
    return true;
}

bool es_launch_lesson(es_app *app, const char *name, es_error *error) {
    char known[ES_NAME_SIZE], title[ES_NAME_SIZE];
    for (size_t i = 0; es_lesson_names(i, known, title); i++) {
        if (strcmp(name, known) == 0) {
            return start_lesson(app, i, error);
        }
    }
    return es_fail(error, "there is no lesson \"%s\"; `L` lists them", name);
}

bool es_launch_job(es_app *app, const es_launch *launch, es_error *error) {
    if (launch->kind == ES_LAUNCH_START) {
        return es_menu_of_start(app, "", error);
    }
    if (launch->kind == ES_LAUNCH_TRAIN) {
        return launch->lesson ? es_launch_lesson(app, launch->lesson, error)
                              : es_menu_of_lessons(app, "", error);
    }
    es_lesson_end(&app->lesson);
    app->replay.source[0] = '\0';
    const es_job_access access = launch->kind == ES_LAUNCH_REPLAY ? ES_JOB_READ : ES_JOB_WRITE;
    return es_queue_job(app, NULL, launch->path, access, error);
}
