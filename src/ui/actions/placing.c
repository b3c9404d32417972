/* The cursor, and the commands to which it supplies the pocket. */
#include <string.h>

#include "formats/magnet/pocket_words.h"
#include "ui/actions/actions.h"
#include "ui/paint/lattice.h"
#include "ui/prompt.h"
#include "ui/queue.h"

static bool send(es_app *app, const char *command, const char *argument, es_error *error) {
    const char *line = es_arena_printf(&app->frame, "%s %s", command, argument);
    return es_need_job(app, error) && es_arena_ok(&app->frame, error) &&
           es_queue_command(app, line, error);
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
    const size_t index = es_app_walk_index(app);
    if (index == SIZE_MAX) {
        return es_app_next_open(app);
    }
    if (forward ? index + 1 == state->order_count : index == 0) {
        return SIZE_MAX;
    }
    return state->order[forward ? index + 1 : index - 1];
}

/* The first pocket of the carrier that comes after the cursor's in the walk, or before it. */
static size_t next_carrier(const es_app *app, bool forward) {
    const es_job_state *state = es_app_state(app);
    const es_site *sites = es_app_magnet(app)->sites;
    const size_t own = sites[app->cursor].carrier, here = es_app_walk_index(app);
    size_t found = SIZE_MAX;
    for (size_t i = 0; i < state->order_count; i++) {
        const size_t carrier = sites[state->order[i]].carrier;
        const bool first = i == 0 || carrier != sites[state->order[i - 1]].carrier;
        if (first && carrier != own && (forward ? i > here && found == SIZE_MAX : i < here)) {
            found = state->order[i];
        }
    }
    return found;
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
    } else if (strcmp(argument, "next-carrier") == 0 || strcmp(argument, "last-carrier") == 0) {
        site = next_carrier(app, argument[0] == 'n');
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
    if (strcmp(argument, "--carrier") != 0 || !app->session) {
        return mark(app, "tick", argument, true, error);
    }
    const es_magnet *magnet = es_app_magnet(app);
    const es_carrier *carrier = &magnet->carriers[magnet->sites[app->cursor].carrier];
    if (!send(app, "tick --carrier", es_quoted(&app->frame, carrier->label), error)) {
        return false;
    }
    const size_t next = next_carrier(app, true);
    app->cursor = next == SIZE_MAX ? app->cursor : next;
    return true;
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

/* What the pocket is to hold, as `edit` reads it. With an angle, every piece is turned to that. */
static const char *pocket_words(es_app *app, const char *angle) {
    const es_magnet *magnet = es_app_magnet(app);
    const es_load *pending = &es_app_state(app)->pending;
    const char *words = "";
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        char word[ES_POCKET_WORD_SIZE];
        if (es_load_site(pending, app->cursor)[kind] == 0) {
            continue;
        }
        es_pocket_words(magnet, pending, app->cursor, kind, word);
        if (angle) {
            *strrchr(word, '@') = '\0';
        }
        words = es_frame_text(app, "%s%s%s%s%s", words, words[0] ? " " : "", word, angle ? "@" : "",
                              angle ? angle : "");
    }
    return words;
}

static const char *edit_command(es_app *app) {
    const char *label = es_app_magnet(app)->sites[app->cursor].label;
    return es_frame_text(app, "edit %s", es_quoted(&app->frame, label));
}

bool es_do_edit(es_app *app, const char *argument, es_error *error) {
    if (argument[0] || !app->session) {
        return send(app, "edit", argument, error);
    }
    const char *words = pocket_words(app, NULL);
    es_prompt_ask(
        es_frame_text(app, "%s holds (or empty):", es_app_magnet(app)->sites[app->cursor].label),
        words[0] ? words : "empty", edit_command(app));
    return true;
}

bool es_do_angle(es_app *app, const char *argument, es_error *error) {
    if (!es_need_job(app, error)) {
        return false;
    }
    const es_magnet *magnet = es_app_magnet(app);
    const char *label = magnet->sites[app->cursor].label;
    if (!magnet->turning.turns) {
        return es_fail(error, "the pieces of this magnet do not turn; `e` edits a pocket");
    }
    if (!pocket_words(app, NULL)[0]) {
        return es_fail(error, "%s is empty; `e` puts a piece in it", label);
    }
    if (argument[0]) {
        return send(app, edit_command(app), pocket_words(app, argument), error);
    }
    const double angle = es_load_angle(&es_app_state(app)->pending, app->cursor);
    es_prompt_ask(es_frame_text(app, "Angle of %s, in degrees:", label),
                  es_frame_text(app, "%.1f", angle * 180 / M_PI), "angle");
    return true;
}
