#include "ui/paint/tray.h"

#include <stdio.h>
#include <string.h>

#include "ui/paint/heat.h"

enum {
    FRAME_ROWS = 4 /* the edges, the point of view and the scale */
};

static void paint_scale(es_area row, const es_tray_picture *picture) {
    char limit[24], words[2 * ES_DIRECTION_WORDS_SIZE + 40];
    es_format_significant(picture->limit, 2, limit, sizeof limit);
    snprintf(words, sizeof words, " %s %s %s %s", picture->negative, picture->positive, limit,
             picture->unit);
    const bool negative = picture->negative[0];
    const int room = row.width - es_width(words);
    if (picture->limit <= 0) {
        es_text(row, (row.width - 7) / 2, 0, ES_INK_DIM, "nothing");
    } else if (room >= 5) {
        const int width = es_min(room - 1 + room % 2, negative ? 15 : 8);
        int x = es_print(row, (room - width) / 2, 0, ES_INK_NEGATIVE, "%s ", picture->negative);
        x = es_draw_ramp(row, x, negative ? -ES_HEAT_LEVELS : 0, ES_HEAT_LEVELS, width);
        x = es_print(row, x, 0, ES_INK_POSITIVE, " %s", picture->positive);
        es_print(row, x, 0, ES_INK_DIM, " %s %s", limit, es_unit_sign(picture->unit));
    } else {
        const int x = es_draw_ramp(row, 1, negative ? -ES_HEAT_LEVELS : 0, ES_HEAT_LEVELS, 7);
        es_print(row, x, 0, ES_INK_DIM, " %s %s", limit, es_unit_sign(picture->unit));
    }
}

static void paint_numbers_key(es_area row, const es_tray_picture *picture, double step) {
    int x = step == 1 ? es_text(row, 1, 0, ES_INK_DIM, "In ")
                      : es_print(row, 1, 0, ES_INK_DIM, "In steps of %g ", step);
    x = es_text(row, x, 0, ES_INK_DIM, es_unit_sign(picture->unit));
    if (picture->negative[0] && !picture->arrows) {
        x = es_print(row, x, 0, ES_INK_POSITIVE, "   plus is %s", picture->positive);
        es_print(row, x, 0, ES_INK_NEGATIVE, "   minus is %s", picture->negative);
    }
}

static void paint_bearings(es_area area, const es_tray_picture *picture) {
    const char *key = picture->form == ES_PICTURE_RING ? "   arrows: north pole"
                      : picture->arrows                ? "   north pole: ● toward you  ○ away"
                                                       : "";
    char axes[48], text[96];
    snprintf(axes, sizeof axes, picture->v_name[0] ? "%s →  %s ↑" : "%s →%s", picture->u_name,
             picture->v_name);
    snprintf(text, sizeof text, "%s%s", axes, key);
    if (!es_panel_caption(area, false, ES_INK_DIM, text)) {
        es_panel_caption(area, false, ES_INK_DIM, axes);
    }
}

void es_draw_tray(es_area area, const es_tray_picture *picture, const es_tray_look *look) {
    ES_SCRATCH(scratch);
    es_area inside = es_panel(area, picture->title, look->focused);
    es_panel_caption(area, true, ES_INK_SECONDARY, look->content);
    paint_bearings(area, picture);
    const es_ink side_ink = picture->mirrored ? ES_INK_WARNING : ES_INK_DIM;
    const int spare = inside.width - es_width(picture->seen_from);
    const es_area side = es_cut_top(&inside, spare < 0 ? 2 : 1);
    es_paragraph(es_part(side, es_max(0, spare / 2), 0, side.width, 2), 0, side_ink,
                 picture->seen_from);
    const bool ring = picture->form == ES_PICTURE_RING;
    const es_area foot = es_cut_bottom(&inside, !ring);
    es_tray_scene scene = {picture, look, {0}};
    if (!es_lattice_of(&scratch, picture, &scene.lattice) || inside.height < 1) {
        return;
    }
    if (ring) {
        es_draw_ring(inside, &scene);
    } else if (picture->form == ES_PICTURE_RAIL && scene.lattice.regular &&
               scene.lattice.rows == 1) {
        es_draw_rail(inside, &scene);
        paint_scale(foot, picture);
    } else if (look->numbers) {
        paint_numbers_key(foot, picture, es_draw_tray_numbers(inside, &scene));
    } else {
        es_draw_tray_map(inside, &scene);
        paint_scale(foot, picture);
    }
}

int es_tray_rows(const es_tray_picture *picture, int width, int most) {
    ES_SCRATCH(scratch);
    const int frame = FRAME_ROWS + (es_width(picture->seen_from) > width - 2);
    es_tray_scene scene = {.picture = picture, .look = &(es_tray_look){.cursor = SIZE_MAX}};
    if (!es_lattice_of(&scratch, picture, &scene.lattice) || most <= frame) {
        return most;
    }
    return frame + es_draw_tray_map((es_area){.width = width - 2, .height = most - frame}, &scene);
}
