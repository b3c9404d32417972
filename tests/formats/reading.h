/* Writing small maps and reading them back. Options are written "crop=yes origin=middle". */
#pragma once

#include "formats/map/map_file.h"
#include "support/check.h"
#include "support/magnets.h"

#define PRINTED(...) es_arena_printf(test_arena(), __VA_ARGS__)

static inline es_bytes bytes_of(const char *text) {
    return (es_bytes){text, strlen(text)};
}

static inline bool try_reading(es_bytes bytes, const es_magnet *magnet, const char *options,
                               es_reading *reading, es_error *error) {
    es_setting settings[8];
    size_t count = 0;
    char *rest = PRINTED("%s", options);
    for (char *word; (word = strsep(&rest, " ")) && word[0]; count++) {
        settings[count].key = strsep(&word, "=");
        settings[count].value = word;
    }
    return es_map_parse(test_arena(), "map.csv", bytes, magnet, settings, count, reading, error);
}

static inline es_reading read_bytes(es_bytes bytes, const es_magnet *magnet, const char *options) {
    es_reading reading;
    es_error error;
    if (!try_reading(bytes, magnet, options, &reading, &error)) {
        FAIL("%s\nfor:\n%.300s", error.message, bytes.data);
    }
    return reading;
}

static inline es_reading read_text(const char *text, const es_magnet *magnet, const char *options) {
    return read_bytes(bytes_of(text), magnet, options);
}

static inline const char *refusal_of_bytes(es_bytes bytes, const es_magnet *magnet,
                                           const char *options) {
    es_reading reading;
    es_error error;
    if (try_reading(bytes, magnet, options, &reading, &error)) {
        FAIL("not refused:\n%.300s\n%s", bytes.data, reading.account);
    }
    return PRINTED("%s", error.message);
}

static inline const char *refusal(const char *text, const es_magnet *magnet, const char *options) {
    return refusal_of_bytes(bytes_of(text), magnet, options);
}

/* A header, then what `write_row` makes of each point. */
typedef void row_writer(FILE *out, es_vec3 at, double field, size_t index);

static inline const char *write_map(const es_map *map, const char *header, row_writer *write_row) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    fputs(header, out);
    for (size_t i = 0; i < map->points.count; i++) {
        write_row(out, map->points.at[i], map->field[i], i);
    }
    fclose(out);
    es_arena_defer(test_arena(), free, text);
    return text;
}

static inline void exact_row(FILE *out, es_vec3 at, double field, size_t index) {
    (void)index;
    fprintf(out, "%.17g,%.17g,%.17g,%.17g\n", at.x, at.y, at.z, field);
}

static inline const char *exact_text(const es_map *map) {
    return write_map(map, "x_m,y_m,z_m,b_T\n", exact_row);
}

/* To a micrometre and to `tolerance` in tesla. */
static inline void assert_same_map(const es_reading *reading, const es_map *wanted,
                                   double tolerance) {
    assert_int_equal(reading->rejected, 0);
    if (!es_points_equal(reading->map.points, wanted->points)) {
        FAIL("other points:\n%s", reading->account);
    }
    for (size_t i = 0; i < wanted->points.count; i++) {
        assert_near(reading->map.field[i], wanted->field[i], tolerance);
    }
}

/* A copy with the first `old` replaced. */
static inline const char *replaced(const char *text, const char *old, const char *new) {
    const char *at = strstr(text, old);
    if (!at) {
        FAIL("no \"%s\" to replace", old);
    }
    return PRINTED("%.*s%s%s", (int)(at - text), text, new, at + strlen(old));
}
