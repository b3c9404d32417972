/* The walk through the pockets, carrier by carrier, with what to take out of each and what to put
 * in. */
#include "ui/views/view.h"

enum {
    NARROW_LIST = 40,
    WIDE_LIST = 44,
};

static const struct {
    const char *sign, *word;
    es_ink ink;
} marks[ES_MARK_COUNT] = {
    [ES_MARK_NONE] = {" ", "not in the plan", ES_INK_DIM},
    [ES_MARK_OPEN] = {"○", "to do", ES_INK_TEXT},
    [ES_MARK_TICKED] = {"✓", "done", ES_INK_GOOD},
    [ES_MARK_SKIPPED] = {"s", "skipped", ES_INK_WARNING},
    [ES_MARK_BLOCKED] = {"X", "blocked", ES_INK_WARNING},
    [ES_MARK_EDITED] = {"e", "edited", ES_INK_WARNING},
};

static int paint_pieces(es_area area, int y, const char *label, es_ink ink, const char *pieces) {
    es_text(area, 0, y, pieces[0] ? ES_INK_STRONG : ES_INK_DIM, label);
    return y + es_paragraph(es_part(area, 10, 0, area.width - 10, area.height), y,
                            pieces[0] ? ink : ES_INK_DIM, pieces[0] ? pieces : "nothing");
}

static int card_rows(es_app *app, es_area area, int y) {
    char after[512];
    es_view_describe(es_app_magnet(app), &es_app_state(app)->pending, NULL, app->cursor, app->side,
                     after, sizeof after);
    y = paint_pieces(area, y, "Take out", ES_INK_NEGATIVE,
                     es_pocket_change(app, app->cursor, false));
    y = paint_pieces(area, y, "Put in", ES_INK_POSITIVE, es_pocket_change(app, app->cursor, true));
    return paint_pieces(area, y, "To hold", ES_INK_TEXT, after);
}

static void paint_card(es_app *app, const es_pane *pane) {
    const es_magnet *magnet = es_app_magnet(app);
    const es_site *site = &magnet->sites[app->cursor];
    const es_mark mark = es_app_state(app)->marks[app->cursor];
    es_draw_rows(
        app, pane,
        es_frame_text(app, "Pocket %s, %s", site->label, magnet->carriers[site->carrier].name),
        card_rows);
    es_panel_caption(pane->area, true, marks[mark].ink,
                     site->blocked ? "blocked" : marks[mark].word);
}

static void paint_progress(es_app *app, es_area area) {
    const es_job_state *state = es_app_state(app);
    const size_t done = state->order_count - state->mark_counts[ES_MARK_OPEN];
    es_area row = es_cut_top(&area, 1);
    es_cut_left(&row,
                es_print(row, 0, 0, ES_INK_STRONG, "%zu of %zu done ", done, state->order_count));
    es_draw_gauge(row, (double)done / (double)state->order_count, ES_INK_GOOD);
    const double ppm = app->digest.pending_ppm;
    int x = es_text(area, 0, 0, ES_INK_DIM, "Predicted ");
    x = es_text(area, x, 0, ES_INK_STRONG, es_ppm_text(app, ppm));
    if (state->plan && fabs(ppm - state->plan->figures[ES_FIGURE_PREDICTED_PPM]) > 0.05) {
        es_print(area, x, 0, ES_INK_DIM, "; as planned, %s",
                 es_ppm_text(app, state->plan->figures[ES_FIGURE_PREDICTED_PPM]));
    }
}

static void paint_stop(es_app *app, es_area row, size_t site) {
    const es_mark mark = es_app_state(app)->marks[site];
    const bool here = site == app->cursor, open = mark == ES_MARK_OPEN;
    const es_ink rest = here ? ES_INK_SELECTED : ES_INK_DIM;
    const char *out = es_pocket_change(app, site, false), *in = es_pocket_change(app, site, true);
    es_clear(row, here ? ES_INK_SELECTED : ES_INK_TEXT);
    es_set_hotspot(row, ES_HOTSPOT_POCKET, (double)site);
    es_text(row, 1, 0, here ? rest : marks[mark].ink, marks[mark].sign);
    int x = es_print(row, 3, 0, here || !open ? rest : ES_INK_STRONG, "%-7s ",
                     es_app_magnet(app)->sites[site].label);
    if (out[0]) {
        x = es_print(row, x, 0, here || !open ? rest : ES_INK_NEGATIVE, "out %s  ", out);
    }
    if (in[0]) {
        es_print(row, x, 0, here || !open ? rest : ES_INK_POSITIVE, "in %s", in);
    } else if (!out[0]) {
        es_text(row, x, 0, rest, marks[mark].word);
    }
}

static size_t carrier_at(const es_app *app, size_t index) {
    return es_app_magnet(app)->sites[es_app_state(app)->order[index]].carrier;
}

static bool starts_carrier(const es_app *app, size_t index) {
    return index == 0 || carrier_at(app, index) != carrier_at(app, index - 1);
}

static size_t count_carriers(const es_app *app) {
    size_t count = 0;
    for (size_t i = 0; i < es_app_state(app)->order_count; i++) {
        count += starts_carrier(app, i);
    }
    return count;
}

static void paint_heading(es_app *app, es_area row, size_t first) {
    const es_job_state *state = es_app_state(app);
    size_t count = 0, open = 0;
    for (size_t i = first; i < state->order_count && (i == first || !starts_carrier(app, i)); i++) {
        count++;
        open += state->marks[state->order[i]] == ES_MARK_OPEN;
    }
    es_set_hotspot(row, ES_HOTSPOT_POCKET, (double)state->order[first]);
    int x = es_text(row, 1, 0, ES_INK_SECONDARY,
                    es_app_magnet(app)->carriers[carrier_at(app, first)].name);
    x = open ? es_print(row, x, 0, ES_INK_DIM, ": %zu of %zu to do ", open, count)
             : es_text(row, x, 0, ES_INK_GOOD, ": done ");
    es_repeat(row, x, 0, row.width - x - 1, u'─', ES_INK_FRAME);
}

static void paint_walk(es_app *app, const es_pane *pane) {
    const es_job_state *state = es_app_state(app);
    es_area rows = es_panel(pane->area, "Pockets", pane->focused);
    const es_area head = es_cut_top(&rows, 2);
    paint_progress(app, es_part(head, 1, 0, head.width - 2, 2));
    int total = 0, carriers = 0, *first = &pane->scroll->row;
    for (size_t i = 0; i < state->order_count; i++) {
        carriers += starts_carrier(app, i);
        total = (int)i + carriers + 1;
        if (state->order[i] == app->cursor) {
            *first = total - 1 - rows.height / 3;
            es_panel_caption(pane->area, true, ES_INK_DIM,
                             es_frame_text(app, "%s %d of %zu", es_carrier_word(es_app_magnet(app)),
                                           carriers, count_carriers(app)));
        }
    }
    *first = es_within(*first, 0, total - rows.height);
    int y = -*first;
    for (size_t i = 0; i < state->order_count && y < rows.height; i++, y++) {
        if (starts_carrier(app, i)) {
            paint_heading(app, es_part(rows, 0, y++, rows.width, 1), i);
        }
        if (y >= 0) {
            paint_stop(app, es_part(rows, 0, y, rows.width, 1), state->order[i]);
        }
    }
    es_panel_scrollbar(pane->area, *first, rows.height, total);
}

void es_arrange_place(es_app *app, es_area area, es_pane_list *layout) {
    const es_job_state *state = es_app_state(app);
    if (state->stage != ES_STAGE_PLACING || state->order_count == 0) {
        es_draw_notice(area, "Place",
                       state->stage == ES_STAGE_PLACED
                           ? "The plan is in the trays. Map the field again."
                           : "There is nothing to place. A plan comes first.");
        return;
    }
    const es_magnet *magnet = es_app_magnet(app);
    const es_site *site = &magnet->sites[app->cursor];
    const es_carrier *carrier = &magnet->carriers[site->carrier];
    const bool ring = es_is_seen_end_on(carrier), rail = carrier->kind == ES_CARRIER_RAIL;
    const char *chart = es_tray_command(app, false);
    if (rail) {
        const es_area strip = es_cut_top(&area, es_is_tall(area) ? 9 : 6);
        es_add_pane(layout, (es_pane){strip, es_draw_carrier, .chart = chart});
    }
    const int beside = rail ? area.width * 2 / 5 : area.width - 2 * area.height;
    es_area list = es_cut_right(&area, es_max(ring ? NARROW_LIST : WIDE_LIST, beside));
    const int card = card_rows(app, es_part(list, 2, 0, list.width - 4, 0), 0) + 2;
    es_add_pane(layout, (es_pane){area, ring ? es_draw_carrier : es_draw_load, .chart = chart,
                                  .is_tray = true, .index = site->tray});
    es_add_pane(layout,
                (es_pane){es_cut_top(&list, es_max(card, rail ? 5 : 6)), .paint = paint_card});
    es_add_pane(layout, (es_pane){list, paint_walk, .table = es_tray_command(app, true)});
}
