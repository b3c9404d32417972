#include "report/insert/lettering.h"

#include <math.h>
#include <stdlib.h>

#include "base/numeric.h"

#define SEARCH_STEP 0.25e-3
/* Fattens the strokes a little, which also joins contours that only touch. */
#define SPREAD 0.03e-3

enum {
    SEARCH_LINES = 160,
    SEARCH_COLUMNS = 7,
    BOX_STEPS = 12,
};

/* Contours for a size of 1, with y upward, and the box around them. */
typedef struct {
    es_contour *contours;
    size_t count;
    es_xy low, high;
} glyphs;

typedef struct {
    es_xy foot; /* the middle of the box's lower edge */
    double size;
    bool bent;
} setting;

static glyphs glyphs_of(es_arena *arena, const cairo_path_t *path) {
    const size_t most = (size_t)path->num_data;
    glyphs all = {ES_NEW(arena, es_contour, most), 0, {INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    es_xy *next = ES_NEW(arena, es_xy, most);
    for (int i = 0; all.contours && next && i < path->num_data; i += path->data[i].header.length) {
        const cairo_path_data_t *step = &path->data[i];
        if (step->header.type == CAIRO_PATH_MOVE_TO) {
            all.contours[all.count++] = (es_contour){next, 0};
        }
        if (step->header.type == CAIRO_PATH_CLOSE_PATH) {
            continue;
        }
        const es_xy at = {step[1].point.x / ES_OUTLINE_SIZE, -step[1].point.y / ES_OUTLINE_SIZE};
        *next++ = at;
        all.contours[all.count - 1].count++;
        if (step->header.type == CAIRO_PATH_LINE_TO) {
            all.low = (es_xy){fmin(all.low.x, at.x), fmin(all.low.y, at.y)};
            all.high = (es_xy){fmax(all.high.x, at.x), fmax(all.high.y, at.y)};
        }
    }
    return all;
}

static es_xy set_at(const glyphs *text, setting where, es_xy at) {
    const double x = where.foot.x + where.size * (at.x - (text->low.x + text->high.x) / 2);
    const double y = where.foot.y + where.size * (at.y - text->low.y);
    return where.bent ? (es_xy){y * sin(x / where.foot.y), y * cos(x / where.foot.y)}
                      : (es_xy){x, y};
}

static bool fits(es_geometry *geometry, const glyphs *text, setting where, es_region free) {
    es_xy box[2 * BOX_STEPS];
    if (where.bent && where.size * (text->high.x - text->low.x) > M_PI * where.foot.y) {
        return false;
    }
    for (size_t i = 0; i < BOX_STEPS; i++) {
        const double x = text->low.x + (text->high.x - text->low.x) * (double)i / (BOX_STEPS - 1);
        box[i] = set_at(text, where, (es_xy){x, text->low.y});
        box[ES_COUNT(box) - 1 - i] = set_at(text, where, (es_xy){x, text->high.y});
    }
    return es_region_covers_contour(geometry, free, (es_contour){box, ES_COUNT(box)});
}

static bool find_room(es_geometry *geometry, const glyphs *text, es_lettering_room room,
                      setting *where) {
    /* From strokes a millimetre wide down to a nozzle's. */
    static const double sizes[] = {6e-3, 5e-3, 4e-3, 3.3e-3, 2.7e-3};
    for (size_t size = 0; size < ES_COUNT(sizes); size++) {
        for (int column = 0; column < SEARCH_COLUMNS; column++) {
            const int aside = column % 2 ? -(column + 1) / 2 : column / 2;
            for (int line = 0; line < SEARCH_LINES; line++) {
                *where = (setting){{room.start.x + aside * room.width / (SEARCH_COLUMNS + 1),
                                    room.start.y + line * SEARCH_STEP},
                                   sizes[size],
                                   room.bent};
                if (fits(geometry, text, *where, room.free)) {
                    return true;
                }
            }
        }
    }
    return false;
}

/* Fonts differ in which way their outer contours run, but a counter lies within a larger one that
 * runs the other way. So contours are added or cut away from the largest down. */
static int by_falling_area(const void *a, const void *b) {
    const double first = fabs(es_contour_area(*(const es_contour *)a));
    const double second = fabs(es_contour_area(*(const es_contour *)b));
    return (first < second) - (first > second);
}

static es_region region_of(es_geometry *geometry, const glyphs *text, setting where) {
    qsort(text->contours, text->count, sizeof *text->contours, by_falling_area);
    const bool solid = es_contour_area(text->contours[0]) > 0;
    es_region ink = es_region_union(geometry, NULL, 0);
    for (const es_contour *contour = text->contours;
         contour < text->contours + text->count && es_contour_area(*contour) != 0; contour++) {
        const bool added = (es_contour_area(*contour) > 0) == solid;
        for (size_t i = 0; i < contour->count; i++) {
            contour->corners[i] = set_at(text, where, contour->corners[i]);
        }
        const es_region both[] = {ink, es_region_filled(geometry, *contour)};
        ink = added ? es_region_union(geometry, both, 2) : es_region_minus(geometry, ink, both[1]);
    }
    return es_region_grown(geometry, ink, SPREAD);
}

es_region es_lettering(es_arena *arena, es_geometry *geometry, es_typesetter *typesetter,
                       const char *words, es_lettering_room room) {
    cairo_path_t *path = es_typeset_outline(typesetter, words);
    const glyphs text = glyphs_of(arena, path);
    cairo_path_destroy(path);
    setting where;
    return text.high.x > text.low.x && find_room(geometry, &text, room, &where)
               ? region_of(geometry, &text, where)
               : NULL;
}
