/* The [calibration] of a magnet file. */
#pragma once

#include "formats/magnet/ini.h"
#include "magnet/calibration.h"
#include "magnet/magnet.h"

bool es_read_calibration(es_arena *arena, const es_section *section, es_magnet *magnet,
                         es_error *error);

/* The whole section. */
void es_write_calibration(FILE *out, const es_calibration *calibration);
