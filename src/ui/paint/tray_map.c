/* The pockets as patches of colour. A pixel is a column wide and half a row high. */
#include <stdlib.h>

#include "base/numeric.h"
#include "ui/paint/heat.h"
#include "ui/paint/tray.h"

enum {
    WIDEST_POCKET = 6
};

typedef struct {
    float distance; /* squared, from the pocket that owns it */
    int level;
    bool owned;
} pixel;

typedef struct {
    const es_tray_scene *scene;
    double across, down; /* pixels to a step of the lattice */
    double margin;       /* in steps, for pockets that reach past it */
    int width, height;
    pixel *pixels;
} raster;

/* How far a pocket reaches from its centre, in steps. A sector reaches its own corners. */
static double reach_of(const es_tray_picture *picture, size_t pocket) {
    const es_site *site = &picture->magnet->sites[picture->pockets[pocket].site];
    const double arc = hypot(site->position.x, site->position.y) * site->dphi;
    return fmax(0.62, 0.55 * hypot(site->dr, arc) / picture->pitch);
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
    if (!scene->picture->magnet->trays[scene->picture->tray].unrolled) {
        r.across = r.down = fmin(r.across, r.down);
    } else if (lattice->regular && r.down >= 2) {
        r.down = r.down >= 4 && r.across >= 3 ? 4 : 2;
    }
    if (lattice->regular) {
        r.across = whole_pixels(r.across);
        r.down = whole_pixels(r.down);
    }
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

static bool in_sector(const raster *r, size_t pocket, double dx, double dy) {
    const es_tray_picture *picture = r->scene->picture;
    const es_pocket *at = &picture->pockets[pocket];
    const double depth = picture->magnet->sites[at->site].dr;
    const double radius = hypot(at->u + dx * picture->pitch, at->v - dy * picture->pitch);
    return depth <= 0 || picture->magnet->trays[picture->tray].unrolled ||
           fabs(radius - hypot(at->u, at->v)) <= 0.55 * depth;
}

static void spread(const raster *r, size_t pocket) {
    const bool regular = r->scene->lattice.regular;
    const double reach = regular ? 0.5 : reach_of(r->scene->picture, pocket);
    const double cx = centre_x(r, pocket), cy = centre_y(r, pocket);
    const int level = es_pocket_level(r->scene, pocket);
    const int right = es_min(r->width, (int)lround(cx + reach * r->across));
    const int bottom = es_min(r->height, (int)lround(cy + reach * r->down));
    for (int y = es_max(0, (int)lround(cy - reach * r->down)); y < bottom; y++) {
        for (int x = es_max(0, (int)lround(cx - reach * r->across)); x < right; x++) {
            const double dx = (x + 0.5 - cx) / r->across, dy = (y + 0.5 - cy) / r->down;
            if (regular || (dx * dx + dy * dy <= reach * reach && in_sector(r, pocket, dx, dy))) {
                claim(r, x, y, (float)(dx * dx + dy * dy + 1e-6), level);
            }
        }
    }
    claim(r, es_min((int)cx, r->width - 1), es_min((int)cy, r->height - 1), 0, level);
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

static void paint_pixels(es_area area, const raster *r, bool large) {
    for (int y = 0; y < r->height / 2; y++) {
        for (int x = 0; x < r->width; x++) {
            const int upper = level_at(r, x, 2 * y), lower = level_at(r, x, 2 * y + 1);
            if (!large) {
                paint_small_cell(area, x, y, upper, lower);
            } else if (es_heat_is_fine(area)) {
                es_draw_levels(area, x, y, upper, lower);
            }
        }
    }
}

static void paint_centre(es_area area, const raster *r, size_t pocket, bool large) {
    const int x = (int)(centre_x(r, pocket) - 0.01), y = (int)((centre_y(r, pocket) - 0.01) / 2);
    const int level = es_pocket_level(r->scene, pocket);
    const uint32_t glyph = es_pocket_glyph(r->scene, pocket);
    if (r->scene->picture->pockets[pocket].site != r->scene->look->cursor) {
        if (large || glyph) {
            es_draw_level(area, x, y, level, glyph);
        }
        return;
    }
    const int span = r->scene->lattice.regular ? es_max(1, (int)r->across) : 1;
    es_repeat(area, x - (span - 1) / 2, y, span, ' ', ES_INK_CURSOR);
    es_repeat(area, x, y, 1,
              glyph       ? glyph
              : level > 0 ? '+'
              : level < 0 ? u'−'
                          : 'o',
              ES_INK_CURSOR);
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

int es_draw_tray_map(es_area area, const es_tray_scene *scene) {
    ES_SCRATCH(scratch);
    const int ruler = scene->picture->meridian_count > 0 && area.height > 2;
    area.height -= ruler;
    raster r = fit(area, scene);
    const int rows = r.height / 2;
    r.pixels = area.surface ? ES_NEW(&scratch, pixel, (size_t)r.width * (size_t)r.height) : NULL;
    if (!r.pixels) {
        return rows + ruler;
    }
    for (size_t i = 0; i < scene->picture->pocket_count; i++) {
        spread(&r, i);
    }
    const int top = (area.height - rows) / 2;
    area.height += ruler;
    area = es_part(area, (area.width - r.width) / 2, top, r.width, rows + ruler);
    const bool large = r.down >= 2 && r.across >= 1;
    paint_pixels(area, &r, large);
    for (size_t i = 0; i < scene->picture->pocket_count; i++) {
        paint_centre(area, &r, i, large);
    }
    const size_t cursor = es_pocket_of_site(scene->picture, scene->look->cursor);
    if (cursor != SIZE_MAX) {
        paint_centre(area, &r, cursor, large);
    }
    paint_meridians(es_part(area, 0, rows, area.width, ruler), &r);
    return rows + ruler;
}
