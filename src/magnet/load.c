#include "magnet/load.h"

#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "base/units.h"

es_load es_load_new(es_arena *arena, const es_magnet *magnet) {
    return (es_load){magnet->site_count, magnet->kind_count,
                     ES_NEW(arena, int32_t, magnet->site_count * magnet->kind_count),
                     magnet->turning.turns ? ES_NEW(arena, double, magnet->site_count) : NULL};
}

es_load es_load_copy(es_arena *arena, const es_load *load) {
    return (es_load){load->site_count, load->kind_count,
                     ES_COPY(arena, int32_t, load->counts, load->site_count * load->kind_count),
                     load->angles ? ES_COPY(arena, double, load->angles, load->site_count) : NULL};
}

int32_t es_angle_ticks(double angle) {
    const double turns = angle / (2 * M_PI);
    return (int32_t)(lround((turns - floor(turns)) * ES_ANGLE_TICKS) % ES_ANGLE_TICKS);
}

double es_ticks_angle(double ticks) {
    return 2 * M_PI * (ticks / ES_ANGLE_TICKS);
}

void es_load_set_angle(const es_load *load, size_t site, double angle) {
    if (load->angles) {
        load->angles[site] = es_ticks_angle(es_angle_ticks(angle));
    }
}

void es_load_copy_site(const es_load *to, size_t site, const es_load *from, size_t from_site) {
    memmove(es_load_site(to, site), es_load_site(from, from_site),
            to->kind_count * sizeof(int32_t));
    es_load_set_angle(to, site, es_load_angle(from, from_site));
}

es_vec3 es_load_unit(const es_magnet *magnet, const es_load *load, size_t site, size_t kind) {
    if (magnet->turning.turns) {
        return es_unit_about(magnet->turning.axis, es_load_angle(load, site));
    }
    const es_kind *facing = &magnet->kinds[kind];
    const es_vec3 along =
        es_axis_vector(magnet->axes[facing->axis_slot], magnet->sites[site].position);
    return facing->sign > 0 ? along : es_vec3_sub((es_vec3){0}, along);
}

/* With a decimal point whatever the locale, and no zeros after the last digit that counts. */
static void append_degrees(char *text, size_t size, double angle) {
    const int32_t ticks = es_angle_ticks(angle);
    int32_t fraction = ticks % 1000;
    int digits = 3;
    for (; digits > 0 && fraction % 10 == 0; digits--) {
        fraction /= 10;
    }
    es_text_append(text, size, digits ? "%d.%0*d" : "%d", ticks / 1000, digits, fraction);
}

const char *es_load_direction(const es_magnet *magnet, const es_load *load, size_t site,
                              size_t kind, char text[ES_DIRECTION_TEXT_SIZE]) {
    text[0] = '\0';
    if (magnet->turning.turns) {
        append_degrees(text, ES_DIRECTION_TEXT_SIZE, es_load_angle(load, site));
    }
    es_text_append(text, ES_DIRECTION_TEXT_SIZE, "%s",
                   magnet->turning.turns ? "deg"
                                         : es_direction_name(magnet->kinds[kind].direction));
    return text;
}

int32_t es_load_surplus(const es_load *load, const es_load *without, size_t site, size_t kind) {
    const bool alike = without && es_load_angle(load, site) == es_load_angle(without, site);
    const int32_t count =
        es_load_site(load, site)[kind] - (alike ? es_load_site(without, site)[kind] : 0);
    return count > 0 ? count : 0;
}

bool es_load_site_is_empty(const es_load *load, size_t site) {
    for (size_t kind = 0; kind < load->kind_count; kind++) {
        if (es_load_site(load, site)[kind] != 0) {
            return false;
        }
    }
    return true;
}

bool es_load_site_equal(const es_load *a, const es_load *b, size_t site) {
    return memcmp(es_load_site(a, site), es_load_site(b, site), a->kind_count * sizeof(int32_t)) ==
               0 &&
           (es_load_angle(a, site) == es_load_angle(b, site) || es_load_site_is_empty(a, site));
}

bool es_load_equal(const es_load *a, const es_load *b) {
    for (size_t site = 0; site < a->site_count; site++) {
        if (!es_load_site_equal(a, b, site)) {
            return false;
        }
    }
    return true;
}

bool es_load_carrier_equal(const es_carrier *carrier, const es_load *a, const es_load *b) {
    for (size_t i = 0; i < carrier->site_count; i++) {
        if (!es_load_site_equal(a, b, carrier->sites[i])) {
            return false;
        }
    }
    return true;
}

size_t es_changed_carriers(const es_magnet *magnet, const es_load *a, const es_load *b) {
    size_t changed = 0;
    for (size_t i = 0; i < magnet->carrier_count; i++) {
        changed += !es_load_carrier_equal(&magnet->carriers[i], a, b);
    }
    return changed;
}

static double sum_over(const es_magnet *magnet, const es_load *load, const es_carrier *carrier,
                       double (*of_one)(const es_magnet *magnet, size_t site, size_t kind)) {
    double sum = 0;
    for (size_t i = 0; i < carrier->site_count; i++) {
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            const int32_t count = es_load_site(load, carrier->sites[i])[kind];
            sum += count ? count * of_one(magnet, carrier->sites[i], kind) : 0;
        }
    }
    return sum;
}

double es_carrier_volume(const es_magnet *magnet, const es_load *load, size_t carrier) {
    return sum_over(magnet, load, &magnet->carriers[carrier], es_kind_volume);
}

double es_carrier_force(const es_magnet *magnet, const es_load *load, size_t carrier) {
    return sum_over(magnet, load, &magnet->carriers[carrier], es_kind_force);
}

double es_site_fill(const es_magnet *magnet, size_t site, const int32_t *counts) {
    double fill = 0;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        fill += counts[kind] ? counts[kind] * es_kind_room(magnet, site, kind) : 0;
    }
    return fill;
}

bool es_load_check(const es_magnet *magnet, const es_load *load, es_error *error) {
    size_t used[ES_MAX_PIECES] = {0};
    for (size_t site = 0; site < magnet->site_count; site++) {
        const int32_t *counts = es_load_site(load, site);
        const char *label = magnet->sites[site].label;
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            if (counts[kind] < 0) {
                return es_fail(error, "pocket %s: more of piece %s would be removed than it holds",
                               label, es_kind_piece(magnet, kind)->name);
            }
            used[magnet->kinds[kind].piece] += (size_t)counts[kind];
        }
        const double fill = es_site_fill(magnet, site, counts);
        if (fill > ES_FULL) {
            return es_fail(error, "pocket %s: the pieces take %.1f %% of its capacity", label,
                           100 * fill);
        }
    }
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        if (used[piece] > magnet->pieces[piece].stock) {
            return es_fail(error, "piece %s: %zu are needed and the stock is %zu",
                           magnet->pieces[piece].name, used[piece], magnet->pieces[piece].stock);
        }
    }
    return true;
}

void es_add_piece_moments(const es_magnet *magnet, const es_load *load, size_t site, size_t kind,
                          double count, double *moments) {
    const double moment = count * es_kind_moment(magnet, site, kind);
    double *first = &moments[es_channel_of(magnet, site, kind)];
    if (magnet->turning.turns) {
        first[0] += moment * cos(es_load_angle(load, site));
        first[1] += moment * sin(es_load_angle(load, site));
    } else {
        first[0] += moment;
    }
}

void es_load_moments(const es_magnet *magnet, const es_load *load, double *moments) {
    memset(moments, 0, es_channel_count(magnet) * sizeof *moments);
    for (size_t site = 0; site < magnet->site_count; site++) {
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            const int32_t count = es_load_site(load, site)[kind];
            if (count) {
                es_add_piece_moments(magnet, load, site, kind, count, moments);
            }
        }
    }
}

/* Of the pieces that `load` holds and `without` does not. */
static void add_variances(const es_magnet *magnet, const es_load *load, const es_load *without,
                          double least_tolerance, double *variances) {
    for (size_t site = 0; site < magnet->site_count; site++) {
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            const int32_t count = es_load_surplus(load, without, site, kind);
            if (count == 0) {
                continue;
            }
            const es_piece *piece = es_kind_piece(magnet, kind);
            const double scale = count * es_square(es_kind_moment(magnet, site, kind));
            const double along = scale * es_square(fmax(piece->tolerance, least_tolerance));
            const double across = scale * es_square(fmax(piece->angle_tolerance, least_tolerance));
            double *first = &variances[es_channel_of(magnet, site, kind)];
            if (magnet->turning.turns) {
                const double share = es_square(cos(es_load_angle(load, site)));
                first[0] += share * along + (1 - share) * across;
                first[1] += share * across + (1 - share) * along;
            } else {
                first[0] += along;
            }
        }
    }
}

void es_handling_variances(const es_magnet *magnet, const es_load *from, const es_load *to,
                           double least_tolerance, double *variances) {
    memset(variances, 0, es_channel_count(magnet) * sizeof *variances);
    add_variances(magnet, to, from, least_tolerance, variances);
    add_variances(magnet, from, to, least_tolerance, variances);
}

es_amount es_load_amount(const es_magnet *magnet, const es_load *load, const es_load *without) {
    es_amount amount = {0};
    for (size_t site = 0; site < magnet->site_count; site++) {
        const size_t before = amount.pieces;
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            const int32_t count = es_load_surplus(load, without, site, kind);
            const double volume = count ? count * es_kind_volume(magnet, site, kind) : 0;
            amount.pieces += (size_t)count;
            amount.volume += volume;
            amount.mass += volume * es_kind_piece(magnet, kind)->density;
        }
        amount.sites += amount.pieces > before;
    }
    return amount;
}

void es_load_describe(const es_magnet *magnet, const es_load *load, const es_load *without,
                      size_t site, char *text, size_t size) {
    text[0] = '\0';
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const es_piece *piece = es_kind_piece(magnet, kind);
        const int32_t count = es_load_surplus(load, without, site, kind);
        if (count) {
            char words[ES_PIECE_WORDS_SIZE];
            es_text_append(text, size, "%s%d x %s", text[0] ? ", " : "", count,
                           es_piece_words(piece, words));
        }
        if (count && magnet->turning.turns) {
            es_text_append(text, size, " at ");
            append_degrees(text, size, es_load_angle(load, site));
            es_text_append(text, size, " deg");
        } else if (count && (piece->directions & (piece->directions - 1))) {
            es_text_append(text, size, " %s", es_direction_name(magnet->kinds[kind].direction));
        }
    }
}

/* To the two digits that a name may have been rounded to. */
static bool reads_as(double number, double size) {
    return size > 0 && fabs(number / size - 1) < 0.02;
}

const char *es_piece_words(const es_piece *piece, char words[ES_PIECE_WORDS_SIZE]) {
    const char *by = strrchr(piece->name, 'x'), *format = "%s";
    double last = 0;
    const bool numbers = strspn(piece->name, "0123456789.x") == strlen(piece->name) &&
                         es_parse_number(by ? by + 1 : piece->name, &last);
    const double lengths[] = {piece->thickness, piece->diameter, piece->width, piece->length,
                              cbrt(piece->volume)};
    for (size_t i = 0; numbers && i < ES_COUNT(lengths); i++) {
        format = reads_as(last, lengths[i] * 1e3) ? "%s mm" : format;
    }
    if (numbers && !by && !reads_as(last, piece->thickness * 1e3)) {
        format = reads_as(last, piece->volume * 1e6)   ? "%s cm3"
                 : reads_as(last, piece->volume * 1e9) ? "%s mm3"
                 : strcmp(format, "%s") == 0           ? "type %s"
                                                       : format;
    }
    snprintf(words, ES_PIECE_WORDS_SIZE, format, piece->name);
    return words;
}
