/* The [calibration] of a magnet file. */
#pragma once

#include "formats/magnet/ini.h"
#include "magnet/calibration.h"
#include "magnet/magnet.h"

bool es_read_calibration(es_arena *arena, const es_section *section, es_magnet *magnet,
                         es_error *error);

/* A magnet file as it was, comments and all, but with this calibration in place of its own, and
 * with `sites_name` for its file of pockets if it has one. */
bool es_write_calibrated_magnet(FILE *out, const char *name, es_bytes description,
                                const char *sites_name, const es_calibration *calibration,
                                es_error *error);
