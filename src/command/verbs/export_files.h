/* The files that a script needs, in a folder beside it. */
#pragma once

#include "command/call.h"

/* Each function saves what it must, and writes the words that name it to `out`. */
typedef struct {
    es_call *call;
    const es_job *job;
    const char *folder; /* NULL if the script is only printed */
    FILE *out;
} es_export;

bool es_export_magnet(const es_export *export, es_error *error);
bool es_export_load(const es_export *export, const char *name, const es_load *load,
                    es_error *error);

/* As a table for --plain. */
bool es_export_plain_map(const es_export *export, const char *name, const es_map *map,
                         es_error *error);

/* The file as it came, with its options, if that alone gives the same map. Otherwise plain. */
bool es_export_measurement(const es_export *export, const es_magnet *magnet, const es_step *step,
                           es_error *error);

/* The fewest digits that read back as the same number. */
void es_write_exact(FILE *out, double value);

/* As options; one without a value is taken back. It saves nothing. */
bool es_export_settings(const es_export *export, const es_setting *settings, size_t count,
                        es_error *error);
