/* Field maps, in whatever form they were saved. */
#pragma once

#include "base/file.h"
#include "magnet/magnet.h"

/* A reading option is --NAME on the command line and NAME under [reading] in a magnet file. */
typedef struct {
    const char *name;  /* "field-unit" */
    const char *value; /* "UNIT", or NULL for a switch, whose setting is "yes" or "no" */
    const char *help;
} es_reading_option;

/* Ended by an entry without a name. */
extern const es_reading_option es_reading_options[];

/* Whether a value suits its option, without reading any file. */
bool es_reading_check(es_setting setting, es_error *error);

typedef struct {
    es_map map;
    es_bytes original;
    size_t rejected;
    const size_t *rejected_lines;
    size_t flagged;      /* kept, but far from the harmonic fit */
    double noise;        /* rms in T; NAN if the points cannot tell */
    double drift_ppm;    /* NAN without repeated points */
    const char *account; /* a few clean lines on how the file was understood */
} es_reading;

/* `magnet` may be NULL. The settings override the magnet's own. The path "builtin:NAME" is the map
 * that comes with a built-in magnet. */
bool es_map_open(es_arena *arena, const char *path, const es_magnet *magnet,
                 const es_setting *settings, size_t setting_count, es_reading *reading,
                 es_error *error);

/* The same from bytes, which `reading` then refers to; `name` is for messages. It opens no file but
 * one that a `positions` setting names. */
bool es_map_parse(es_arena *arena, const char *name, es_bytes bytes, const es_magnet *magnet,
                  const es_setting *settings, size_t setting_count, es_reading *reading,
                  es_error *error);

/* Gives readings that are already in SI and in the magnet's frame the checks that a file gets:
 * faulty ones are left out and counted, with their numbers from 1 as their lines. */
bool es_map_screen(es_arena *arena, const char *name, const es_map *map, const es_magnet *magnet,
                   es_reading *reading, es_error *error);
