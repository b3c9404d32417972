/* The [points] of a magnet file: where its maps are taken. */
#pragma once

#include "field/mapping.h"
#include "formats/magnet/ini.h"

bool es_read_mapping(const es_section *section, es_mapping_grid *grid, es_error *error);
