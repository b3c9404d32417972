/* A rail as a strip of its pockets, each under its number. One that is too long scrolls. */
#include <ctype.h>
#include <math.h>
#include <string.h>

#include "ui/paint/heat.h"
#include "ui/paint/tray.h"

enum {
    NARROWEST = 3,
    WIDEST = 7,
};

static const char *number_of(const char *label) {
    const char *digits = label + strlen(label);
    while (digits > label && isdigit((unsigned char)digits[-1])) {
        digits--;
    }
    return digits[0] ? digits : label;
}

static void paint_pocket(es_area box, const es_tray_scene *scene, size_t pocket) {
    const size_t site = scene->picture->pockets[pocket].site;
    const bool here = site == scene->look->cursor;
    const int level = es_pocket_level(scene, pocket), middle = (box.width - 1) / 2;
    const char *number = number_of(scene->picture->magnet->sites[site].label);
    es_set_hotspot(box, ES_HOTSPOT_POCKET, (double)site);
    const es_area head = es_cut_top(&box, 1);
    es_clear(head, here ? ES_INK_CURSOR : ES_INK_TEXT);
    es_text(head, es_max(0, middle - es_width(number) / 2), 0, here ? ES_INK_CURSOR : ES_INK_DIM,
            number);
    for (int i = 0; i < box.width * box.height; i++) {
        es_draw_level(box, i % box.width, i / box.width, level, ' ');
    }
    const uint32_t glyph = es_pocket_glyph(scene, pocket), sign = level > 0 ? '+' : 0;
    es_draw_level(box, middle, box.height / 2, level, glyph ? glyph : sign);
}

void es_draw_rail(es_area area, const es_tray_scene *scene) {
    const int count = (int)scene->lattice.columns;
    const int pitch = es_within((area.width + 1) / count, NARROWEST, WIDEST);
    const int shown = es_min(count, (area.width + 1) / pitch), height = es_min(area.height, 4);
    const size_t cursor = es_pocket_of_site(scene->picture, scene->look->cursor);
    const int first = cursor == SIZE_MAX
                          ? 0
                          : es_within((int)scene->lattice.x[cursor] - shown / 2, 0, count - shown);
    const int left = (area.width + 1 - shown * pitch) / 2, top = (area.height - height) / 2;
    for (size_t i = 0; i < scene->picture->pocket_count; i++) {
        const int place = (int)scene->lattice.x[i] - first;
        if (place >= 0 && place < shown) {
            paint_pocket(es_part(area, left + place * pitch, top, pitch - 1, height), scene, i);
        }
    }
}
