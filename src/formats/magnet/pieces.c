#include "formats/magnet/pieces.h"

#include <stdint.h>
#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "formats/table/decode.h"
#include "magnet/load.h"

#define IRON_DENSITY 7870.0
#define IRON_SATURATION 2.15

enum {
    MOST_CURVE_POINTS = 256,
    MOST_ANGLE_STEPS = 3600,
};

static const es_measure piece_size = {ES_LENGTH, 0.001, 1000, "mm"};

static bool read_directions(const es_entry *entry, es_piece *piece, es_error *error) {
    char words[128], *rest = words;
    snprintf(words, sizeof words, "%s", entry->value);
    piece->directions = 0;
    for (const char *word; (word = strsep(&rest, " \t,;"));) {
        es_direction direction = ES_PLUS_Z;
        if (word[0] && !es_direction_parse(word, &direction)) {
            return es_entry_fail(entry, error,
                                 "has \"%s\", which is none of +x -x +y -y +z -z +r -r; about-x, "
                                 "about-y or about-z stands alone",
                                 word);
        }
        piece->directions |= word[0] ? 1U << direction : 0;
    }
    return piece->directions || es_entry_fail(entry, error, "names no direction, such as +z");
}

static bool read_angle_step(const es_section *section, es_turning *turning, es_error *error) {
    if (!es_section_quantity(section, "angle-step", (es_measure){ES_ANGLE, 0, 180, "deg"},
                             &turning->step, error)) {
        return false;
    }
    if (turning->step == 0) {
        return true;
    }
    /* 51.43 deg is a seventh of a turn, as nearly as anyone writes it. */
    const double steps = 2 * M_PI / turning->step;
    turning->step = 2 * M_PI / round(steps);
    return (fabs(steps / round(steps) - 1) < 1e-3 && steps <= MOST_ANGLE_STEPS + 0.5) ||
           es_entry_fail(es_section_entry(section, "angle-step"), error,
                         "must divide 360 deg into at most %d equal steps", MOST_ANGLE_STEPS);
}

static bool read_facing(const es_section *section, es_magnet *magnet, es_piece *piece,
                        es_error *error) {
    static const char *const turns[] = {"about-x", "about-y", "about-z"};
    const es_entry *entry = es_section_entry(section, "directions");
    const es_entry *step = es_section_entry(section, "angle-step");
    const size_t axis = es_word_index(entry->value, turns, ES_COUNT(turns));
    es_turning turning = {0};
    if (axis < ES_COUNT(turns)) {
        turning = (es_turning){.turns = true, .axis = (es_axis)axis};
        piece->directions = 1U << 2 * ((axis + 1) % 3);
    } else if (!read_directions(entry, piece, error)) {
        return false;
    }
    if (step && !turning.turns) {
        return es_entry_fail(step, error, "is for a piece that turns, as by directions = about-x");
    }
    if (turning.turns && (piece->permeability > 0 || piece->curve_count > 0)) {
        return es_entry_fail(entry, error, "is for a permanent magnet; iron follows the field");
    }
    if (turning.turns && piece->volume == 0) {
        return es_entry_fail(entry, error, "is for a piece with a volume, not for a sheet");
    }
    if (turning.turns && magnet->carrier_force > 0) {
        return es_entry_fail(entry, error,
                             "does not go with carrier-force, which is for pieces along B0");
    }
    if (!turning.turns && magnet->fill_carriers) {
        return es_entry_fail(entry, error,
                             "does not go with fill = carrier, which is for pieces that turn, as "
                             "by about-x with angle-step = 90 deg");
    }
    if (!read_angle_step(section, &turning, error)) {
        return false;
    }
    if (piece == magnet->pieces) {
        magnet->turning = turning;
    }
    if (turning.turns != magnet->turning.turns || turning.axis != magnet->turning.axis ||
        turning.step != magnet->turning.step) {
        return es_entry_fail(entry, error,
                             "differs from piece %s: if one piece turns, all must, about the same "
                             "axis and with the same angle-step",
                             magnet->pieces[0].name);
    }
    return es_section_quantity(section, "angle-tolerance", (es_measure){ES_ANGLE, 0, 30, "deg"},
                               &piece->angle_tolerance, error);
}

/* "100 A/m 0.5 T" */
static bool read_curve_point(const es_entry *entry, char *text, es_bh_point *point,
                             es_error *error) {
    char *split = strcasestr(text, "A/m");
    if (!split || !split[3]) {
        return es_entry_fail(entry, error,
                             "has \"%.40s\" where H and B are wanted, as in "
                             "\"200 A/m 0.9 T, 5 kA/m 1.7 T\"",
                             es_trim(text));
    }
    split[3] = '\0';
    return es_entry_quantity(entry, text, (es_measure){ES_FIELD_STRENGTH, 0, 1e5, "kA/m"},
                             &point->h, error) &&
           es_entry_quantity(entry, es_trim(split + 4), (es_measure){ES_FIELD, 0, 130, "T"},
                             &point->b, error);
}

static bool read_curve(es_arena *arena, const es_entry *entry, es_piece *piece, es_error *error) {
    char *rest = es_arena_printf(arena, "%s", entry->value);
    es_bh_point *curve = ES_NEW(arena, es_bh_point, MOST_CURVE_POINTS), last = {0, 0};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    double saturation = 0;
    for (char *text; (text = strsep(&rest, ","));) {
        es_bh_point point;
        if (!es_trim(text)[0]) {
            continue;
        }
        if (!read_curve_point(entry, text, &point, error)) {
            return false;
        }
        if (point.h == 0 && point.b == 0 && piece->curve_count == 0) {
            continue;
        }
        if (point.h <= last.h || point.b <= last.b || point.b <= ES_MU0 * point.h) {
            return es_entry_fail(entry, error,
                                 "at %g A/m: H and B must both rise, with B above mu0 H", point.h);
        }
        if (piece->curve_count == MOST_CURVE_POINTS) {
            return es_entry_fail(entry, error, "has more than %d points", MOST_CURVE_POINTS);
        }
        saturation = fmax(saturation, point.b - ES_MU0 * point.h);
        curve[piece->curve_count++] = last = point;
    }
    if (piece->curve_count < 2 || saturation > 5) {
        return es_entry_fail(
            entry, error, "needs two or more points beyond the origin, with B - mu0 H under 5 T");
    }
    piece->curve = curve;
    piece->polarization = saturation;
    return true;
}

static bool read_permeability(const es_entry *entry, es_piece *piece, es_error *error) {
    const char *rest = NULL;
    if (!es_entry_number(entry, entry->value, &piece->permeability, &rest, error)) {
        return false;
    }
    piece->polarization = IRON_SATURATION;
    return (!rest[0] && piece->permeability > 1 && piece->permeability <= 1e7) ||
           es_entry_fail(entry, error,
                         "must be a relative permeability: a plain number above 1, up to 1e7");
}

static bool read_material(es_arena *arena, const es_section *section, es_piece *piece,
                          es_error *error) {
    const es_entry *permeability = es_section_entry(section, "permeability");
    const es_entry *curve = es_section_entry(section, "bh-curve");
    if (permeability && curve) {
        return es_entry_fail(permeability, error, "and bh-curve both describe the iron; keep one");
    }
    return (permeability ? read_permeability(permeability, piece, error)
            : curve      ? read_curve(arena, curve, piece, error)
                         : es_section_need(section, "polarization", "2.15 T", error)) &&
           es_section_quantity(section, "polarization", (es_measure){ES_FIELD, 0.001, 5, "T"},
                               &piece->polarization, error) &&
           es_section_quantity(section, "density", (es_measure){ES_DENSITY, 500, 25000, "kg/m3"},
                               &piece->density, error) &&
           es_section_quantity(section, "tolerance", (es_measure){ES_FRACTION, 0, 50, "%"},
                               &piece->tolerance, error);
}

static bool agree_volume(const es_section *section, double volume, const char *sizes,
                         es_piece *piece, es_error *error) {
    if (piece->volume > 0 && fabs(piece->volume / volume - 1) > 0.01) {
        return es_entry_fail(es_section_entry(section, "volume"), error,
                             "disagrees with the %s, which make %.4g cm3; keep one", sizes,
                             volume * 1e6);
    }
    piece->volume = volume;
    return true;
}

/* A plate or block: its width and length, with its thickness or its volume. */
static bool read_block(const es_section *section, es_piece *piece, es_error *error) {
    const es_entry *diameter = es_section_entry(section, "diameter");
    if (diameter) {
        return es_entry_fail(diameter, error,
                             "is for a disc, and width and length for a plate; keep one");
    }
    if (!es_section_need(section, "width", "40 mm", error) ||
        !es_section_need(section, "length", "40 mm", error) ||
        (piece->volume == 0 && !es_section_need(section, "thickness", "1 mm", error))) {
        return false;
    }
    if (piece->thickness == 0) {
        piece->thickness = piece->volume / (piece->width * piece->length);
    }
    return agree_volume(section, piece->width * piece->length * piece->thickness,
                        "width, length and thickness", piece, error);
}

static bool read_size(const es_section *section, es_piece *piece, es_error *error) {
    if (!es_section_quantity(section, "volume", (es_measure){ES_VOLUME, 1e-6, 1e4, "cm3"},
                             &piece->volume, error) ||
        !es_section_quantity(section, "diameter", piece_size, &piece->diameter, error) ||
        !es_section_quantity(section, "thickness", piece_size, &piece->thickness, error) ||
        !es_section_quantity(section, "width", piece_size, &piece->width, error) ||
        !es_section_quantity(section, "length", piece_size, &piece->length, error) ||
        (piece->diameter > 0 && !es_section_need(section, "thickness", "1 mm", error))) {
        return false;
    }
    if (piece->width > 0 || piece->length > 0) {
        return read_block(section, piece, error);
    }
    if (piece->diameter == 0) {
        return piece->thickness > 0 || es_section_need(section, "volume", "0.1 cm3", error);
    }
    return agree_volume(section, M_PI / 4 * es_square(piece->diameter) * piece->thickness,
                        "diameter and thickness", piece, error);
}

static bool check_fit(const es_section *section, const es_magnet *magnet, es_piece *piece,
                      es_error *error) {
    const char *file = section->file;
    if (piece->volume == 0 && magnet->sites[0].dr == 0) {
        return es_fail(
            error,
            "%s:%zu: piece %s has only a thickness, so it is a sheet, but the pockets are not "
            "sectors; give it a diameter or a volume",
            file, section->line, piece->name);
    }
    if (magnet->capacity_kind == ES_CAPACITY_HEIGHT && piece->thickness == 0) {
        return es_fail(error,
                       "%s:%zu: piece %s needs a thickness, because the capacity is a stack height",
                       file, section->line, piece->name);
    }
    es_magnet alone = *magnet;
    alone.pieces = piece;
    alone.kinds = &(es_kind){0};
    double least = INFINITY;
    bool on_axis = false;
    for (size_t site = 0; site < magnet->site_count; site++) {
        least = fmin(least, es_kind_room(&alone, site, 0));
        on_axis =
            on_axis || hypot(magnet->sites[site].position.x, magnet->sites[site].position.y) == 0;
    }
    if (least > ES_FULL) {
        return es_fail(error, "%s:%zu: piece %s fits no pocket: it takes %.4g times the capacity",
                       file, section->line, piece->name, least);
    }
    if (1 / least > ES_MAX_PIECES_AT_SITE * ES_FULL) {
        return es_fail(
            error,
            "%s:%zu: a pocket would hold %.0f of piece %s, and the limit is %d; check its size "
            "and the capacity",
            file, section->line, 1 / least, piece->name, ES_MAX_PIECES_AT_SITE);
    }
    if (on_axis && piece->directions >> ES_PLUS_R) {
        return es_entry_fail(es_section_entry(section, "directions"), error,
                             "has r, which means nothing at the pocket on the z axis");
    }
    return true;
}

static bool name_piece(const es_section *section, const es_magnet *magnet, es_piece *piece,
                       es_error *error) {
    es_text_clean(piece->name, sizeof piece->name, section->name);
    if (!piece->name[0] || strlen(section->name) > 40) {
        return es_fail(error,
                       "%s:%zu: a piece needs a name of 1 to 40 characters, as in [piece small]",
                       section->file, section->line);
    }
    for (const es_piece *other = magnet->pieces; other < piece; other++) {
        if (es_same_word(other->name, piece->name)) {
            return es_fail(error, "%s:%zu: there is already a piece named %s", section->file,
                           section->line, piece->name);
        }
    }
    return true;
}

static bool read_piece(es_arena *arena, const es_section *section, es_magnet *magnet,
                       es_error *error) {
    static const char *const keys[] = {
        "volume",    "diameter", "thickness",  "polarization",   "directions",
        "tolerance", "stock",    "density",    "permeability",   "bh-curve",
        "width",     "length",   "angle-step", "angle-tolerance"};
    if (magnet->piece_count == ES_MAX_PIECES) {
        return es_fail(error, "%s:%zu: more pieces than the limit of %d", section->file,
                       section->line, ES_MAX_PIECES);
    }
    es_piece *piece = &magnet->pieces[magnet->piece_count++];
    *piece = (es_piece){.density = IRON_DENSITY, .stock = SIZE_MAX};
    return name_piece(section, magnet, piece, error) &&
           es_section_allow(section, keys, ES_COUNT(keys), error) &&
           read_size(section, piece, error) && read_material(arena, section, piece, error) &&
           es_section_need(section, "directions", "+z", error) &&
           read_facing(section, magnet, piece, error) &&
           es_section_count(section, "stock", 0, 1000000000, &piece->stock, error) &&
           check_fit(section, magnet, piece, error);
}

bool es_read_pieces(es_arena *arena, const es_ini *ini, es_magnet *magnet, es_error *error) {
    magnet->pieces = ES_NEW(arena, es_piece, ES_MAX_PIECES);
    bool ok = es_arena_ok(arena, error);
    for (size_t i = 0; ok && i < ini->count; i++) {
        ok = strcmp(ini->sections[i].kind, "piece") != 0 ||
             read_piece(arena, &ini->sections[i], magnet, error);
    }
    return ok;
}
