/* What the fuzzer feeds to each parser, and what must hold of anything that a parser accepts. */
#pragma once

#include <stdlib.h>
#include <string.h>

#include "formats/magnet/load_file.h"
#include "formats/magnet/magnet_file.h"
#include "formats/map/map_file.h"
#include "formats/table/decode.h"
#include "formats/table/table.h"
#include "formats/workbook.h"

#define SMALL_MAGNET(trays)                                                                        \
    "[magnet]\nfield = 0.5 T\naxis = z\ndsv = 40 mm\ntarget = 10 ppm\n"                            \
    "[points]\nlatitudes = 3\nlongitudes = 4\nspacing = gauss\n"                                   \
    "[piece 1.0]\nvolume = 1 cm3\npolarization = 2 T\ndirections = +z -z\nstock = 9\n"             \
    "[trays]\ncapacity = 4 cm3\n" trays
#define SMALL_GRID "layout = grid\nz = 30 mm\nradius = 20 mm\npitch = 10 mm\n"

static void require(bool holds) {
    if (!holds) {
        abort();
    }
}

/* Returns whether the input was accepted. Whatever is shown must be safe to print. */
static bool outcome(bool accepted, const char *shown) {
    require(shown[0] != '\0');
    for (const char *c = shown; *c; c++) {
        require((unsigned char)*c >= ' ' || *c == '\n');
    }
    return accepted;
}

static bool parse_magnet(es_arena *arena, es_bytes description, es_bytes sites, es_magnet *magnet) {
    es_error error;
    if (!es_magnet_parse(arena, &(es_magnet_source){"m.ini", description, sites}, magnet, &error)) {
        return outcome(false, error.message);
    }
    require(magnet->site_count > 0 && magnet->kind_count > 0);
    for (size_t site = 0; site < magnet->site_count; site++) {
        require(es_vec3_norm(magnet->sites[site].position) > magnet->dsv / 2 &&
                isnormal(es_kind_moment(magnet, site, 0)));
    }
    return outcome(true, magnet->name);
}

/* Made once: it takes longer than most inputs do. */
static const es_magnet *small_magnet(void) {
    static const char text[] = SMALL_MAGNET(SMALL_GRID);
    static es_arena arena;
    static es_magnet magnet;
    require(magnet.site_count ||
            parse_magnet(&arena, (es_bytes){text, strlen(text)}, (es_bytes){"", 0}, &magnet));
    return &magnet;
}

static bool parse_map(es_arena *arena, es_bytes bytes, const es_magnet *magnet,
                      const es_setting *settings, size_t count) {
    es_error error;
    es_reading reading;
    if (!es_map_parse(arena, "map.mat", bytes, magnet, settings, count, &reading, &error)) {
        return outcome(false, error.message);
    }
    for (size_t i = 0; i < reading.map.points.count; i++) {
        require(isfinite(es_vec3_norm(reading.map.points.at[i])) && reading.map.field[i] >= 0);
    }
    require(isfinite(es_map_ppm(&reading.map)) && !isinf(reading.noise) &&
            !isinf(reading.drift_ppm));
    return outcome(true, reading.account);
}

static bool try_map(es_arena *arena, es_bytes bytes) {
    static const es_setting settings[] = {{"field-unit", "T"},
                                          {"length-unit", "mm"},
                                          {"centre-frequency", "0.5T"},
                                          {"correct-drift", "yes"},
                                          {"average-repeats", "yes"}};
    const es_magnet *magnet = small_magnet();
    const bool alone = parse_map(arena, bytes, NULL, settings, ES_COUNT(settings));
    return parse_map(arena, bytes, magnet, NULL, 0) || alone;
}

/* The input is the parts of the workbook with form feeds between them, since a changed zip file
 * would fail its checksum before any of our code saw it. */
static bool try_xlsx(es_arena *arena, es_bytes bytes) {
    char *rest = es_arena_printf(arena, "%s", bytes.data);
    const char *parts[WORKBOOK_PARTS];
    for (size_t i = 0; i < WORKBOOK_PARTS; i++) {
        parts[i] = strsep(&rest, "\f");
    }
    return parse_map(arena, zip_workbook(arena, parts), NULL, NULL, 0);
}

/* Lines of KEY=VALUE, a form feed, and a map. No setting may open a file. */
static bool try_options(es_arena *arena, es_bytes bytes) {
    char *map = es_arena_printf(arena, "%s", bytes.data), *lines = strsep(&map, "\f");
    es_setting settings[8];
    size_t count = 0;
    for (char *line; count < ES_COUNT(settings) && (line = strsep(&lines, "\n"));) {
        settings[count].key = strsep(&line, "=");
        settings[count].value = line;
        count += line && strcmp(settings[count].key, "positions") != 0;
    }
    const es_magnet *magnet = small_magnet();
    return map && parse_map(arena, (es_bytes){map, strlen(map)}, count % 2 ? NULL : magnet,
                            settings, count);
}

static bool try_magnet(es_arena *arena, es_bytes bytes) {
    static const char sites[] = "x_mm,y_mm,z_mm,dr_mm,dphi_deg\n20,0,90,10,30\n20,0,-90,10,30\n";
    es_magnet magnet;
    return parse_magnet(arena, bytes, (es_bytes){sites, strlen(sites)}, &magnet);
}

static bool try_sites(es_arena *arena, es_bytes bytes) {
    static const char text[] = SMALL_MAGNET("sites = sites.csv\n");
    es_magnet magnet;
    return parse_magnet(arena, (es_bytes){text, strlen(text)}, bytes, &magnet);
}

static bool try_load(es_arena *arena, es_bytes bytes) {
    const es_magnet *magnet = small_magnet();
    es_error error;
    es_load load;
    if (!es_load_parse(arena, "load", bytes, magnet, &load, &error)) {
        return outcome(false, error.message);
    }
    require(es_load_check(magnet, &load, &error));
    return true;
}

static bool try_path(es_arena *arena, es_bytes bytes) {
    es_input_tables *tables = ES_NEW(arena, es_input_tables, 1);
    es_error error;
    return es_input_tables_read(arena, "path", bytes, tables, &error) ||
           outcome(false, error.message);
}

static bool try_prose(es_arena *arena, es_bytes bytes) {
    char *text = NULL;
    es_error error;
    return es_decode_prose(arena, "script", bytes, &text, &error) || outcome(false, error.message);
}

/* Each has a folder of inputs under corpus/. The kinds of map differ only in those. */
static const struct {
    const char *name;
    bool (*run)(es_arena *arena, es_bytes bytes);
} fuzz_targets[] = {
    {"table", try_map},  {"camera", try_map},      {"harmonics", try_map}, {"npy", try_map},
    {"xlsx", try_xlsx},  {"options", try_options}, {"magnet", try_magnet}, {"sites", try_sites},
    {"load", try_load},  {"matlab", try_map},      {"nifti", try_map},     {"gzip", try_map},
    {"solver", try_map}, {"path", try_path},       {"prose", try_prose},
};
