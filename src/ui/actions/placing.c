/* The cursor, and the commands to which it supplies the pocket. */
#include <string.h>

#include "base/text.h"
#include "ui/actions/actions.h"
#include "ui/paint/lattice.h"
#include "ui/prompt.h"
#include "ui/queue.h"

static bool send(es_app *app, const char *command, const char *argument, es_error *error) {
    const char *line = es_arena_printf(&app->frame, "%s %s", command, argument);
    return es_need_job(app, error) && es_arena_ok(&app->frame, error) &&
           es_queue_command(app, line, error);
}

bool es_do_measure(es_app *app, const char *argument, es_error *error) {
    if (!argument[0] && app->session && !app->session->job->origin.simulated) {
        es_prompt_open("measure ");
        es_app_say(app, ES_INK_TEXT, "Name the file with the map. `Tab` completes it.");
        return true;
    }
    return send(app, "measure", argument, error);
}

static size_t neighbour_in(es_app *app, size_t tray, int right, int up) {
    es_tray_picture picture;
    if (tray >= es_app_magnet(app)->tray_count ||
        !es_picture_of_moments(&app->frame, es_app_magnet(app), tray, NULL, app->side, &picture,
                               &(es_error){0})) {
        return SIZE_MAX;
    }
    return es_neighbour(&picture, app->cursor, right, up);
}

/* Past its left or right edge, the cursor goes into the tray that is drawn there. */
static size_t neighbour(es_app *app, int right, int up) {
    const size_t tray = es_app_magnet(app)->sites[app->cursor].tray;
    const size_t site = neighbour_in(app, tray, right, up);
    return site != SIZE_MAX || up ? site : neighbour_in(app, tray + (size_t)right, right, 0);
}

static size_t along_walk(const es_app *app, bool forward) {
    const es_job_state *state = es_app_state(app);
    size_t index = es_app_walk_index(app);
    if (index == SIZE_MAX) {
        return es_app_next_open(app);
    }
    index += forward ? 1 : SIZE_MAX;
    return index < state->order_count ? state->order[index] : SIZE_MAX;
}

bool es_do_cursor(es_app *app, const char *argument, es_error *error) {
    static const struct {
        const char *word;
        int right, up;
    } ways[] = {{"left", -1, 0}, {"right", 1, 0}, {"up", 0, 1}, {"down", 0, -1}};
    if (!es_need_job(app, error)) {
        return false;
    }
    const es_magnet *magnet = es_app_magnet(app);
    size_t way = 0;
    while (way < ES_COUNT(ways) && strcmp(argument, ways[way].word) != 0) {
        way++;
    }
    size_t site = es_site_by_label(magnet, argument);
    if (way < ES_COUNT(ways)) {
        site = neighbour(app, ways[way].right, ways[way].up);
    } else if (strcmp(argument, "next") == 0 || strcmp(argument, "previous") == 0) {
        site = along_walk(app, argument[0] == 'n');
    } else if (strcmp(argument, "tray") == 0) {
        const es_site *at = &magnet->sites[app->cursor];
        site = es_site_facing(magnet, (at->tray + 1) % magnet->tray_count, at->u, at->v);
    } else if (site == SIZE_MAX) {
        return es_fail(error, "there is no pocket \"%s\"; labels are like %s", argument,
                       magnet->sites[app->cursor].label);
    }
    app->cursor = site == SIZE_MAX ? app->cursor : site;
    app->cursor_moved = true;
    return true;
}

/* Without an argument, it is for the pocket under the cursor. */
static bool mark(es_app *app, const char *command, const char *argument, bool go_on,
                 es_error *error) {
    if (argument[0] || !app->session) {
        return send(app, command, argument, error);
    }
    const char *label = es_quoted(&app->frame, es_app_magnet(app)->sites[app->cursor].label);
    if (!es_arena_ok(&app->frame, error) || !send(app, command, label, error)) {
        return false;
    }
    if (go_on && es_app_walk_index(app) != SIZE_MAX) {
        app->cursor = es_app_next_open(app);
    }
    return true;
}

bool es_do_tick(es_app *app, const char *argument, es_error *error) {
    return mark(app, "tick", argument, true, error);
}

bool es_do_untick(es_app *app, const char *argument, es_error *error) {
    return mark(app, "untick", argument, false, error);
}

bool es_do_skip(es_app *app, const char *argument, es_error *error) {
    return mark(app, "skip", argument, true, error);
}

bool es_do_block(es_app *app, const char *argument, es_error *error) {
    const bool frees =
        !argument[0] && app->session && es_app_magnet(app)->sites[app->cursor].blocked;
    return mark(app, frees ? "unblock" : "block", argument, !frees && app->view == ES_PLACE_VIEW,
                error);
}

bool es_do_edit(es_app *app, const char *argument, es_error *error) {
    if (argument[0] || !app->session) {
        return send(app, "edit", argument, error);
    }
    const es_magnet *magnet = es_app_magnet(app);
    const char *label = magnet->sites[app->cursor].label;
    char line[4 * ES_LABEL_SIZE + 16];
    snprintf(line, sizeof line, "edit %s ", es_quoted(&app->frame, label));
    es_prompt_open(line);
    es_app_say(app, ES_INK_TEXT, "Type all that %s now holds, such as `2x%s%s`, or `empty`.", label,
               es_kind_piece(magnet, 0)->name,
               magnet->kind_count > magnet->piece_count
                   ? es_direction_name(magnet->kinds[0].direction)
                   : "");
    return true;
}
