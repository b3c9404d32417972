/* A ring seen along the bore. A cell is twice as high as it is wide. */
#include <math.h>

#include "ui/paint/canvas.h"
#include "ui/paint/tray.h"

/* Of the ring's inner radius: the reach of the large cube's corners. */
static const double CUBE_SHARE = 0.62;

enum {
    /* Columns between pockets from which each is three wide, and from which it has its label. */
    WIDE_SPACING = 5,
    LABEL_SPACING = 6,
    LABEL_ROWS = 2,
    MOST_NUDGES = 6,
    MARK_LEVEL = 5, /* of the palette: bright, with a dark arrow on it */
};

typedef struct {
    es_area area;
    const es_tray_scene *scene;
    double scale;   /* rows to a metre */
    double spacing; /* columns between neighbours */
    bool *taken;    /* by cell */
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

static void paint_mark(const ring *r, size_t pocket, int x, int y) {
    const size_t site = r->scene->picture->pockets[pocket].site, cursor = r->scene->look->cursor;
    const es_site *sites = r->scene->picture->magnet->sites;
    const uint32_t glyph = es_pocket_glyph(r->scene, pocket);
    const bool in_hand = cursor == SIZE_MAX || sites[site].carrier == sites[cursor].carrier;
    const int reach = r->spacing >= WIDE_SPACING;
    es_style style = es_theme_heat(es_area_theme(r->area), glyph && in_hand ? MARK_LEVEL : 0);
    if (site == cursor || glyph == u'✓') {
        style = es_style_in(r->area, site == cursor ? ES_INK_CURSOR : ES_INK_GOOD);
    }
    for (int i = -reach; i <= reach; i++) {
        es_put(r->area, x + i, y, i ? ' ' : glyph ? glyph : u'·', style);
    }
    es_set_hotspot(es_part(r->area, x - reach, y, 2 * reach + 1, 1), ES_HOTSPOT_POCKET,
                   (double)site);
}

/* Where pockets lie closer than cells do, some are set inward by half a row at a time. */
static void paint_pocket(const ring *r, size_t pocket) {
    const es_pocket *at = &r->scene->picture->pockets[pocket];
    const double radius = fmax(hypot(at->u, at->v) * r->scale, 1);
    int x = 0, y = 0, letters = 0;
    for (int nudge = 0; nudge < MOST_NUDGES; nudge++) {
        const double share = 1 - 0.5 * nudge / radius;
        if (take_cell(r, share * at->u, share * at->v, &x, &y)) {
            paint_mark(r, pocket, x, y);
            break;
        }
    }
    const double inward = 1 - LABEL_ROWS / radius;
    if (r->spacing >= LABEL_SPACING && take_cell(r, inward * at->u, inward * at->v, &x, &y)) {
        const char *label = es_split_label(r->scene->picture, pocket, &letters);
        es_text(r->area, x - es_width(label) / 2, y, ES_INK_DIM, label);
    }
}

static void paint_circle(const es_canvas *canvas, double radius) {
    const int steps = (int)(M_PI * radius);
    for (int i = 0; i < steps; i++) {
        const double angle = 2 * M_PI * i / steps;
        es_canvas_dot(canvas, (int)floor(canvas->width / 2.0 + radius * cos(angle)),
                      (int)floor(canvas->height / 2.0 + radius * sin(angle)),
                      es_style_in(canvas->area, ES_INK_FRAME), ' ');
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

static void paint_cube(const ring *r, const es_canvas *canvas, const es_pocket *at,
                       double inner_radius) {
    static const double sides[][4] = {
        {-1, -1, 1, -1}, {1, -1, 1, 1}, {1, 1, -1, 1}, {-1, 1, -1, -1}};
    static const double arrow[][4] = {
        {-0.7, 0, 0.7, 0}, {0.7, 0, 0.25, 0.35}, {0.7, 0, 0.25, -0.35}};
    const double rows = CUBE_SHARE * inner_radius * r->scale, size = 4 * rows * M_SQRT1_2;
    const double angle = atan2(at->north.y, at->north.x);
    if (rows < 2 || hypot(at->north.x, at->north.y) <= fabs(at->north.z)) {
        return;
    }
    for (size_t i = 0; i < ES_COUNT(sides); i++) {
        stroke(canvas, angle, sides[i], size, ES_INK_DIM);
    }
    for (size_t i = 0; i < ES_COUNT(arrow); i++) {
        stroke(canvas, angle, arrow[i], size, ES_INK_POSITIVE);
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
    const double scale = (fmin(area.height, area.width / 2.0 - 1) - 0.5) / (2 * outer);
    const ring r = {area, scene, scale, 2 * scale * picture->pitch,
                    ES_NEW(&scratch, bool, (size_t)area.width *(size_t)area.height)};
    es_canvas canvas;
    if (!r.taken || !isfinite(scale) || !es_canvas_create(&scratch, area, &canvas)) {
        return;
    }
    paint_circle(&canvas, 4 * outer * scale);
    const size_t cursor = es_pocket_of_site(picture, scene->look->cursor);
    if (cursor != SIZE_MAX) {
        paint_cube(&r, &canvas, &picture->pockets[cursor], inner);
    }
    for (size_t i = 0; i < picture->pocket_count; i++) {
        paint_pocket(&r, i);
    }
}
