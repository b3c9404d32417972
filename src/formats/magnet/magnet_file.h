/* Magnet files, and the magnets that are built in. */
#pragma once

#include "base/file.h"
#include "magnet/magnet.h"

/* All that a magnet is made from, as it was read. A job stores this. */
typedef struct {
    const char *name; /* the path or built-in name, for messages */
    es_bytes description;
    es_bytes sites; /* the file that [trays] names; empty for a layout */
    /* Of a job of release 1.0, which passed over pockets labelled like a comment or a summary. */
    bool omits_odd_labels;
} es_magnet_source;

/* A built-in name or a path. */
bool es_magnet_open(es_arena *arena, const char *name_or_path, es_magnet_source *source,
                    es_magnet *magnet, es_error *error);

/* Touches no file. */
bool es_magnet_parse(es_arena *arena, const es_magnet_source *source, es_magnet *magnet,
                     es_error *error);

/* Writes the name of a built-in magnet, such as "open-0.5t". False past the last. */
bool es_builtin_magnet(size_t index, char name[ES_NAME_SIZE]);
