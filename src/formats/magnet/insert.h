/* The [insert] of a magnet file: the outline of what is printed for a carrier. */
#pragma once

#include "formats/magnet/values.h"

/* The magnet has its carriers by now. */
bool es_read_insert(es_arena *arena, const es_section *section, es_magnet *magnet, es_error *error);
