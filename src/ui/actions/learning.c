#include <string.h>

#include "ui/actions/actions.h"
#include "ui/launch.h"
#include "ui/menus/menus.h"
#include "ui/queue.h"

bool es_do_lesson(es_app *app, const char *argument, es_error *error) {
    if (!argument[0]) {
        return es_menu_of_lessons(app, "", error);
    }
    if (strcmp(argument, "end") == 0) {
        es_lesson_end(&app->lesson);
        return true;
    }
    if (strcmp(argument, "next") != 0) {
        return es_launch_lesson(app, argument, error);
    }
    app->lesson.hurried = app->lesson.settled && !es_queue_has_command(app);
    return app->lesson.text || es_fail(error, "no lesson is going on; `L` lists them");
}
