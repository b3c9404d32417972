/* The pockets as patches of colour. A pixel is a column wide and half a row high. */
#include <stdlib.h>

#include "base/numeric.h"
#include "ui/paint/heat.h"
#include "ui/paint/tray.h"

enum {
    WIDEST_POCKET = 6,
    RULER_WIDTH = 3,
};

typedef struct {
    float distance; /* from the pocket that owns it */
    int level;
    bool owned;
} pixel;

typedef struct {
    const es_tray_scene *scene;
    double across, down; /* pixels to a step of the lattice */
    double margin;       /* in steps, for pockets that reach past it */
    int patch;           /* the columns that a pocket takes */
    bool signed_each;    /* pockets are large enough for a sign each */
    int width, height;
    pixel *pixels;
} raster;

static bool has_sectors(const es_tray_picture *picture) {
    return picture->magnet->sites[picture->pockets[0].site].dr > 0 &&
           picture->form == ES_PICTURE_FLAT;
}

static double whole_pixels(double scale) {
    return scale >= 1 ? fmin(floor(scale), WIDEST_POCKET) : scale;
}

static raster fit(es_area area, const es_tray_scene *scene) {
    const es_lattice *lattice = &scene->lattice;
    raster r = {.scene = scene, .margin = lattice->regular ? 0 : 0.15};
    const double columns = lattice->columns + 2 * r.margin, rows = lattice->rows + 2 * r.margin;
    r.across = area.width / columns;
    r.down = 2 * area.height / rows;
    if (scene->picture->form == ES_PICTURE_FLAT) {
        r.across = r.down = fmin(r.across, r.down);
    } else if (lattice->regular && r.down >= 2) {
        r.down = r.down >= 4 && r.across >= 3 ? 4 : 2;
    }
    if (lattice->regular) {
        r.across = whole_pixels(r.across);
        r.down = whole_pixels(r.down);
    }
    r.patch = lattice->regular ? es_max(1, (int)r.across) : es_within((int)(0.8 * r.across), 1, 3);
    r.signed_each =
        r.down >= (lattice->regular || has_sectors(scene->picture) ? 2 : 1.5) && r.across >= 1;
    r.width = es_max(1, (int)lround(columns * r.across));
    r.height = 2 * es_max(1, (int)(lround(rows * r.down) + 1) / 2);
    return r;
}

static double centre_x(const raster *r, size_t pocket) {
    return (r->scene->lattice.x[pocket] + 0.5 + r->margin) * r->across;
}

static double centre_y(const raster *r, size_t pocket) {
    return (r->scene->lattice.y[pocket] + 0.5 + r->margin) * r->down;
}

/* The nearest pocket owns a pixel; of several that lie within it, the strongest. */
static void claim(const raster *r, int x, int y, float distance, int level) {
    pixel *p = &r->pixels[y * r->width + x];
    if (!p->owned || distance < p->distance || (distance == 0 && abs(level) > abs(p->level))) {
        *p = (pixel){distance, level, true};
    }
}

static void fill(const raster *r, int left, int top, int width, int height, int level) {
    for (int y = es_max(top, 0); y < es_min(top + height, r->height); y++) {
        for (int x = es_max(left, 0); x < es_min(left + width, r->width); x++) {
            claim(r, x, y, 0, level);
        }
    }
}

/* The place in the picture, in metres, of a pixel's middle. */
static es_vec3 place_of(const raster *r, int x, int y) {
    const es_tray_picture *picture = r->scene->picture;
    return (es_vec3){picture->u_low + ((x + 0.5) / r->across - 0.5 - r->margin) * picture->pitch,
                     picture->v_high - ((y + 0.5) / r->down - 0.5 - r->margin) * picture->pitch, 0};
}

/* Pockets that are scattered lie on a plate, which shows the tray's shape. */
static void lay_plate(const raster *r) {
    const es_tray_picture *picture = r->scene->picture;
    double radius = picture->form == ES_PICTURE_FLAT ? 0 : INFINITY;
    for (size_t i = 0; i < picture->pocket_count; i++) {
        radius = fmax(radius, hypot(picture->pockets[i].u, picture->pockets[i].v));
    }
    for (int i = 0; i < r->width * r->height; i++) {
        const double distance = es_vec3_norm(place_of(r, i % r->width, i / r->width));
        r->pixels[i] =
            (pixel){INFINITY, 0, distance <= radius + (0.5 + r->margin) * picture->pitch};
    }
}

static void spread_sector(const raster *r, size_t pocket, int level) {
    const es_pocket *at = &r->scene->picture->pockets[pocket];
    const es_site *site = &r->scene->picture->magnet->sites[at->site];
    const double radius = hypot(at->u, at->v), reach = 0.55 * hypot(site->dr, radius * site->dphi);
    const int span = (int)ceil(reach / r->scene->picture->pitch * r->across);
    const int cx = (int)centre_x(r, pocket), cy = (int)centre_y(r, pocket);
    for (int y = es_max(cy - span, 0); y <= es_min(cy + span, r->height - 1); y++) {
        for (int x = es_max(cx - span, 0); x <= es_min(cx + span, r->width - 1); x++) {
            const es_vec3 place = place_of(r, x, y);
            const double distance = hypot(place.x - at->u, place.y - at->v);
            if (distance <= reach && fabs(es_vec3_norm(place) - radius) <= 0.55 * site->dr) {
                claim(r, x, y, (float)(distance + 1e-9), level);
            }
        }
    }
    fill(r, cx, cy, 1, 1, level);
}

static int cell_column(const raster *r, size_t pocket) {
    return (int)(centre_x(r, pocket) - 0.01);
}

static int cell_row(const raster *r, size_t pocket) {
    return (int)((centre_y(r, pocket) - 0.01) / 2);
}

static void spread(const raster *r, size_t pocket) {
    const int level = es_pocket_level(r->scene, pocket);
    const int left = cell_column(r, pocket) - (r->patch - 1) / 2;
    if (r->scene->lattice.regular) {
        fill(r, left, (int)(r->scene->lattice.y[pocket] * r->down), r->patch,
             es_max(1, (int)r->down), level);
    } else if (has_sectors(r->scene->picture)) {
        spread_sector(r, pocket, level);
    } else if (r->signed_each) {
        fill(r, left, 2 * cell_row(r, pocket), r->patch, 2, level);
    } else {
        fill(r, left, (int)centre_y(r, pocket), 1, 1, level);
    }
}

static int level_at(const raster *r, int x, int y) {
    const pixel *p = &r->pixels[y * r->width + x];
    return p->owned ? p->level : ES_NO_LEVEL;
}

/* Pockets too small for a sign each: a cell is signed if it is negative, and solid if not. */
static void paint_small_cell(es_area area, int x, int y, int upper, int lower) {
    const int least = es_min(upper, lower), other = es_max(upper, lower);
    if (least < 0 && (other == ES_NO_LEVEL || other <= -least)) {
        es_draw_level(area, x, y, least, 0);
    } else {
        es_draw_levels(area, x, y, es_max(upper, 0), es_max(lower, 0));
    }
}

static void paint_pixels(es_area area, const raster *r) {
    for (int y = 0; y < r->height / 2; y++) {
        for (int x = 0; x < r->width; x++) {
            const int upper = level_at(r, x, 2 * y), lower = level_at(r, x, 2 * y + 1);
            if (!r->signed_each) {
                paint_small_cell(area, x, y, upper, lower);
            } else if (es_heat_is_fine(area)) {
                es_draw_levels(area, x, y, upper, lower);
            }
        }
    }
}

static void paint_centre(es_area area, const raster *r, size_t pocket) {
    const int x = cell_column(r, pocket), y = cell_row(r, pocket);
    const int level = es_pocket_level(r->scene, pocket);
    const uint32_t glyph = es_pocket_glyph(r->scene, pocket);
    if (r->scene->picture->pockets[pocket].site == r->scene->look->cursor) {
        es_repeat(area, x - (r->patch - 1) / 2, y, r->patch, ' ', ES_INK_CURSOR);
        es_repeat(area, x, y, 1,
                  glyph       ? glyph
                  : level > 0 ? '+'
                  : level < 0 ? u'−'
                              : 'o',
                  ES_INK_CURSOR);
    } else if ((glyph && (r->signed_each || es_pocket_mark(r->scene, pocket))) ||
               (r->signed_each && level == level_at(r, x, (int)(centre_y(r, pocket) - 0.01)))) {
        es_draw_level(area, x, y, level, glyph);
    }
}

static void make_clickable(es_area area, const raster *r, size_t pocket) {
    const int rows = r->scene->lattice.regular ? es_max(1, (int)r->down / 2) : 1;
    const es_area patch = es_part(area, cell_column(r, pocket) - (r->patch - 1) / 2,
                                  cell_row(r, pocket) - (rows - 1) / 2, r->patch, rows);
    es_set_hotspot(patch, ES_HOTSPOT_POCKET, (double)r->scene->picture->pockets[pocket].site);
}

/* Names the magnet's axes under the pockets of an unrolled tray that lie nearest to them. */
static void paint_meridians(es_area row, const raster *r) {
    const es_tray_picture *picture = r->scene->picture;
    for (size_t m = 0; m < picture->meridian_count; m++) {
        const double u = picture->meridians[m].u;
        size_t nearest = 0;
        for (size_t i = 1; i < picture->pocket_count; i++) {
            nearest = fabs(picture->pockets[i].u - u) < fabs(picture->pockets[nearest].u - u)
                          ? i
                          : nearest;
        }
        es_text(row, es_within((int)centre_x(r, nearest) - 1, 0, row.width - 2), 0, ES_INK_DIM,
                picture->meridians[m].name);
    }
}

/* The map's corner is at `left` and `top` of the area. */
static void paint_label(es_area area, int left, int top, const raster *r, size_t pocket,
                        es_ink ink) {
    int letters = 0;
    const char *label = es_split_label(r->scene->picture, pocket, &letters);
    const bool cursor = ink == ES_INK_KEY;
    if (letters <= r->across || cursor) {
        es_print(area, left + cell_column(r, pocket), top - 1, ink, "%.*s", letters, label);
    }
    /* Where two rows of pockets share a line, it has the number of the upper one. */
    if (cursor || fmod(r->scene->lattice.y[pocket] * r->down, 2) < r->down) {
        es_print(area, left - RULER_WIDTH, top + cell_row(r, pocket), ink, "%2s", label + letters);
    }
}

int es_draw_tray_map(es_area area, const es_tray_scene *scene) {
    ES_SCRATCH(scratch);
    const int ruler = scene->picture->meridian_count > 0 && area.height > 2;
    const bool labelled =
        scene->look->labelled && es_labels_follow_lattice(scene->picture, &scene->lattice);
    const es_area whole = area;
    if (labelled) {
        es_cut_top(&area, 1);
        es_cut_left(&area, RULER_WIDTH);
    }
    area.height -= ruler;
    raster r = fit(area, scene);
    const int rows = r.height / 2;
    r.pixels = area.surface ? ES_NEW(&scratch, pixel, (size_t)r.width * (size_t)r.height) : NULL;
    if (!r.pixels) {
        return rows + ruler;
    }
    if (!scene->lattice.regular && !has_sectors(scene->picture)) {
        lay_plate(&r);
    }
    for (size_t i = 0; i < scene->picture->pocket_count; i++) {
        spread(&r, i);
    }
    const int top = (area.height - rows) / 2;
    area.height += ruler;
    area = es_part(area, (area.width - r.width) / 2, top, r.width, rows + ruler);
    paint_pixels(area, &r);
    for (size_t i = 0; i < scene->picture->pocket_count; i++) {
        paint_centre(area, &r, i);
        make_clickable(area, &r, i);
    }
    /* Of two pockets in one cell, a click means the one with something in it. */
    for (size_t i = 0; i < scene->picture->pocket_count; i++) {
        if (es_pocket_level(scene, i) != 0) {
            make_clickable(area, &r, i);
        }
    }
    const size_t cursor = es_pocket_of_site(scene->picture, scene->look->cursor);
    for (size_t i = 0; labelled && i < scene->picture->pocket_count; i++) {
        paint_label(whole, area.x - whole.x, area.y - whole.y, &r, i, ES_INK_DIM);
    }
    if (cursor != SIZE_MAX) {
        paint_centre(area, &r, cursor);
    }
    if (cursor != SIZE_MAX && labelled) {
        paint_label(whole, area.x - whole.x, area.y - whole.y, &r, cursor, ES_INK_KEY);
    }
    paint_meridians(es_part(area, 0, rows, area.width, ruler), &r);
    return rows + ruler;
}
