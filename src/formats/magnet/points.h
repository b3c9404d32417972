/* The [points] of a magnet file: where its maps are taken. */
#pragma once

#include "formats/magnet/ini.h"
#include "magnet/magnet.h"

bool es_read_points(const es_section *section, es_sphere_grid *grid, es_error *error);
