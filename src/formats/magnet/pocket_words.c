#include "formats/magnet/pocket_words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "base/units.h"

static const char *past_blanks(const char *text) {
    return text + strspn(text, " ");
}

/* Of "+z": the text after it, or NULL. */
static const char *scan_direction(const char *text, es_direction *direction) {
    char name[3] = "";
    snprintf(name, sizeof name, "%s", text);
    return es_direction_parse(name, direction) ? text + 2 : NULL;
}

const char *es_scan_angle(const es_magnet *magnet, const char *text, double *angle) {
    es_direction direction = ES_PLUS_Z;
    const char *rest = scan_direction(text, &direction);
    if (rest) {
        const es_axis axis = (es_axis)(direction / 2);
        const es_vec3 unit =
            es_vec3_scale(es_axis_vector(axis, (es_vec3){0}), direction % 2 ? -1 : 1);
        *angle = es_angle_about(magnet->turning.axis, unit);
        return axis == magnet->turning.axis || axis == ES_AXIS_R ? NULL : rest;
    }
    rest = es_scan_number(text, angle);
    /* A comma before a digit is a decimal one, and would silently cut the angle short. */
    if (!rest || fabs(*angle) > 1e6 || (rest[0] == ',' && isdigit((unsigned char)rest[1]))) {
        return NULL;
    }
    char name[16];
    const char *word = past_blanks(rest);
    const size_t length = strcspn(word, " ,");
    snprintf(name, sizeof name, "%.*s", (int)length, word);
    const es_unit *unit = es_unit_find(name, ES_ANGLE);
    *angle *= unit ? unit->si : M_PI / 180;
    return unit ? word + length : rest;
}

bool es_add_pieces(const es_load *load, size_t site, size_t kind, int32_t count, double angle,
                   es_error *error) {
    if (!es_load_site_is_empty(load, site) &&
        es_angle_ticks(angle) != es_angle_ticks(es_load_angle(load, site))) {
        return es_fail(error, "a pocket holds all its pieces at one angle, and this one has two");
    }
    es_load_set_angle(load, site, angle);
    es_load_site(load, site)[kind] += count;
    return true;
}

static bool starts_with_whole(const char *text, const char *word) {
    return strncmp(text, word, strlen(word)) == 0 && strchr(" ,+-@", text[strlen(word)]);
}

/* The piece with the longest name that `text` starts with, as a whole word; else SIZE_MAX. */
static size_t piece_at(const es_magnet *magnet, const char *text) {
    size_t found = SIZE_MAX, longest = 0;
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        const size_t length = strlen(magnet->pieces[piece].name);
        if (length > longest && starts_with_whole(text, magnet->pieces[piece].name)) {
            found = piece;
            longest = length;
        }
    }
    return found;
}

/* Moves past "2 x" or "2x". Without one the count is 1; a name such as 6x0.5 is no count. */
static long scan_count(const es_magnet *magnet, const char **text) {
    char *end = NULL;
    const long count = strtol(*text, &end, 10);
    const char *times = past_blanks(end);
    if (end == *text || *times != 'x') {
        return 1;
    }
    const char *after = past_blanks(times + 1);
    if (piece_at(magnet, after) == SIZE_MAX && piece_at(magnet, *text) != SIZE_MAX) {
        return 1;
    }
    *text = after;
    return count;
}

static bool scan_piece(const es_magnet *magnet, const char **text, size_t *piece, es_error *error) {
    /* First as it is shown, with its unit: "0.5 cm3". */
    for (*piece = 0; *piece < magnet->piece_count; ++*piece) {
        char words[ES_PIECE_WORDS_SIZE];
        const size_t length = strlen(es_piece_words(&magnet->pieces[*piece], words));
        if (length > strlen(magnet->pieces[*piece].name) && starts_with_whole(*text, words)) {
            *text = past_blanks(*text + length);
            return true;
        }
    }
    *piece = piece_at(magnet, *text);
    if (*piece != SIZE_MAX) {
        *text = past_blanks(*text + strlen(magnet->pieces[*piece].name));
        return true;
    }
    char names[200] = "";
    for (size_t i = 0; i < magnet->piece_count; i++) {
        es_text_append(names, sizeof names, "%s%s", i ? ", " : "", magnet->pieces[i].name);
    }
    return es_fail(error, "there is no piece \"%.*s\"; the stock is %s", (int)strcspn(*text, " ,@"),
                   *text, names);
}

static bool scan_kind(const es_magnet *magnet, const char **text, size_t piece, size_t *kind,
                      es_error *error) {
    es_direction direction = ES_PLUS_Z;
    const char *rest = scan_direction(*text, &direction);
    const bool unstated = strspn(*text, "+-@") == 0;
    char names[64] = "";
    size_t found = 0;
    for (size_t k = 0; k < magnet->kind_count; k++) {
        if (magnet->kinds[k].piece != piece) {
            continue;
        }
        es_text_append(names, sizeof names, " %s", es_direction_name(magnet->kinds[k].direction));
        if (rest ? magnet->kinds[k].direction == direction : unstated) {
            *kind = k;
            found++;
        }
    }
    if (rest) {
        *text = past_blanks(rest);
    }
    /* The angle that is shown after a direction says the same again. */
    if (rest && strspn(*text, "(") > 0 && strchr(*text, ')')) {
        *text = strchr(*text, ')') + 1;
    }
    return found == 1 || es_fail(error, "piece %s needs one of these directions after it:%s",
                                 magnet->pieces[piece].name, names);
}

static bool scan_turn(const es_magnet *magnet, const char **text, size_t piece, double *angle,
                      es_error *error) {
    const size_t marker = **text == '@' ? 1 : strncmp(*text, "at ", 3) == 0 ? 3 : 0;
    const char *rest = es_scan_angle(magnet, past_blanks(*text + marker), angle);
    if (!rest || !strchr(" ,", *rest)) {
        const es_axis axis = magnet->turning.axis;
        return es_fail(
            error, "piece %s needs its angle after it, from +%c toward +%c: %s at 137.5 deg",
            magnet->pieces[piece].name, "yzx"[axis], "zxy"[axis], magnet -> pieces[piece].name);
    }
    *text = rest;
    return true;
}

static bool scan_entry(const es_magnet *magnet, const char **text, const es_load *load, size_t site,
                       es_error *error) {
    const long count = scan_count(magnet, text);
    size_t piece = 0;
    if (!scan_piece(magnet, text, &piece, error)) {
        return false;
    }
    size_t kind = piece;
    double angle = 0;
    if (!(magnet->turning.turns ? scan_turn(magnet, text, piece, &angle, error)
                                : scan_kind(magnet, text, piece, &kind, error))) {
        return false;
    }
    if (count < 0 || count > ES_MAX_PIECES_AT_SITE - es_load_site(load, site)[kind]) {
        return es_fail(error, "a pocket cannot hold %ld of piece %s", count,
                       magnet->pieces[piece].name);
    }
    return es_add_pieces(load, site, kind, (int32_t)count, angle, error);
}

bool es_pocket_parse(const es_magnet *magnet, const char *text, const es_load *load, size_t site,
                     es_error *error) {
    for (text += strspn(text, " ,"); *text; text += strspn(text, " ,")) {
        if (!scan_entry(magnet, &text, load, site, error)) {
            return false;
        }
    }
    return true;
}

void es_pocket_words(const es_magnet *magnet, const es_load *load, size_t site, size_t kind,
                     char word[ES_POCKET_WORD_SIZE]) {
    char direction[ES_DIRECTION_TEXT_SIZE];
    snprintf(word, ES_POCKET_WORD_SIZE, "%dx%s%s%s", es_load_site(load, site)[kind],
             es_kind_piece(magnet, kind)->name, magnet->turning.turns ? "@" : "",
             es_load_direction(magnet, load, site, kind, direction));
}
