/* Values that several sections of a magnet file share. */
#pragma once

#include "formats/magnet/ini.h"
#include "magnet/magnet.h"

#define ES_MAGNET_SIZE ((es_measure){ES_LENGTH, 0.1, 10000, "mm"})

/* The `axis` key; z without one. */
bool es_read_axis(const es_section *section, es_axis *axis, es_error *error);

/* "-112.5, -40.5, 4.5 mm": a unit serves the numbers before it that have none. */
bool es_read_lengths(const es_entry *entry, size_t most, double *lengths, size_t *count,
                     es_error *error);
