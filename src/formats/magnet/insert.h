/* The [insert] of a magnet file: the outline of what is printed for a carrier. */
#pragma once

#include "formats/magnet/ini.h"
#include "magnet/magnet.h"

/* The magnet has its carriers by now. */
bool es_read_insert(const es_section *section, es_magnet *magnet, es_error *error);
