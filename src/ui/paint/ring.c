/* A ring seen along the bore. A cell is twice as high as it is wide. */
#include <math.h>

#include "ui/paint/canvas.h"
#include "ui/paint/tray.h"

/* Of the ring's inner radius: the reach of the large cube's corners. */
static const double CUBE_SHARE = 0.62;

typedef struct {
    es_area area;
    const es_tray_scene *scene;
    double scale; /* rows to a metre */
    bool *taken;  /* by cell */
} ring;

static bool take_cell(const ring *r, double u, double v, int *x, int *y) {
    *x = (int)floor(r->area.width / 2.0 + 2 * u * r->scale);
    *y = (int)floor(r->area.height / 2.0 - v * r->scale);
    if (*x < 0 || *x >= r->area.width || *y < 0 || *y >= r->area.height ||
        r->taken[*y * r->area.width + *x]) {
        return false;
    }
    r->taken[*y * r->area.width + *x] = true;
    return true;
}

/* Where pockets lie closer than cells do, some are set inward by half a row at a time. */
static void paint_pocket(const ring *r, size_t pocket) {
    const es_pocket *at = &r->scene->picture->pockets[pocket];
    const es_site *sites = r->scene->picture->magnet->sites;
    const size_t cursor = r->scene->look->cursor;
    const double radius = hypot(at->u, at->v) * r->scale;
    for (int nudge = 0; nudge < 6; nudge++) {
        const double share = 1 - 0.5 * nudge / fmax(radius, 1);
        int x = 0, y = 0;
        if (!take_cell(r, share * at->u, share * at->v, &x, &y)) {
            continue;
        }
        const uint32_t glyph = es_pocket_glyph(r->scene, pocket);
        const bool in_hand = cursor == SIZE_MAX || sites[at->site].carrier == sites[cursor].carrier;
        const es_ink ink = at->site == cursor ? ES_INK_CURSOR
                           : !glyph           ? ES_INK_MUTED
                           : glyph == u'✓'    ? ES_INK_GOOD
                           : in_hand          ? ES_INK_POSITIVE
                                              : ES_INK_DIM;
        es_repeat(r->area, x, y, 1, glyph ? glyph : at->site == cursor ? 'o' : u'·', ink);
        es_set_hotspot(es_part(r->area, x, y, 1, 1), ES_HOTSPOT_POCKET, (double)at->site);
        return;
    }
}

/* From one point to another, given along the north pole and across it, in dots. */
static void stroke(const es_canvas *canvas, double angle, const double ends[4], double size,
                   es_ink ink) {
    const double c = size * cos(angle), s = size * sin(angle);
    const double x = (canvas->width - 1) / 2.0, y = (canvas->height - 1) / 2.0;
    es_canvas_line(canvas, x + c * ends[0] - s * ends[1], y - s * ends[0] - c * ends[1],
                   x + c * ends[2] - s * ends[3], y - s * ends[2] - c * ends[3], 1,
                   es_style_in(canvas->area, ink));
}

static void paint_cube(const ring *r, const es_pocket *at, double inner_radius) {
    static const double sides[][4] = {
        {-1, -1, 1, -1}, {1, -1, 1, 1}, {1, 1, -1, 1}, {-1, 1, -1, -1}};
    static const double arrow[][4] = {
        {-0.7, 0, 0.7, 0}, {0.7, 0, 0.25, 0.35}, {0.7, 0, 0.25, -0.35}};
    ES_SCRATCH(scratch);
    const double rows = CUBE_SHARE * inner_radius * r->scale, size = 4 * rows * M_SQRT1_2;
    const double angle = atan2(at->north.y, at->north.x);
    es_canvas canvas;
    if (rows < 2 || hypot(at->north.x, at->north.y) <= fabs(at->north.z) ||
        !es_canvas_create(&scratch, r->area, &canvas)) {
        return;
    }
    for (size_t i = 0; i < ES_COUNT(sides); i++) {
        stroke(&canvas, angle, sides[i], size, ES_INK_DIM);
    }
    for (size_t i = 0; i < ES_COUNT(arrow); i++) {
        stroke(&canvas, angle, arrow[i], size, ES_INK_POSITIVE);
    }
    es_text(r->area, (int)floor(r->area.width / 2.0 + 2 * rows * cos(angle)),
            (int)floor(r->area.height / 2.0 - rows * sin(angle)), ES_INK_STRONG, "N");
}

void es_draw_ring(es_area area, const es_tray_scene *scene) {
    ES_SCRATCH(scratch);
    const es_tray_picture *picture = scene->picture;
    double inner = INFINITY, outer = 0;
    for (size_t i = 0; i < picture->pocket_count; i++) {
        inner = fmin(inner, hypot(picture->pockets[i].u, picture->pockets[i].v));
        outer = fmax(outer, hypot(picture->pockets[i].u, picture->pockets[i].v));
    }
    const ring r = {area, scene, (fmin(area.height, area.width / 2.0) - 0.5) / (2 * outer),
                    ES_NEW(&scratch, bool, (size_t)area.width *(size_t)area.height)};
    if (!r.taken || !isfinite(r.scale)) {
        return;
    }
    const size_t cursor = es_pocket_of_site(picture, scene->look->cursor);
    if (cursor != SIZE_MAX) {
        paint_cube(&r, &picture->pockets[cursor], inner);
    }
    for (size_t i = 0; i < picture->pocket_count; i++) {
        paint_pocket(&r, i);
    }
}
