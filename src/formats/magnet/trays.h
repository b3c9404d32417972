/* The [trays] of a magnet file. */
#pragma once

#include "formats/magnet/magnet_file.h"
#include "formats/magnet/values.h"

/* The pockets, their capacity and the limits of their carriers. */
bool es_read_trays(es_arena *arena, const es_section *section, const es_magnet_source *source,
                   es_magnet *magnet, es_error *error);
/* Once the pockets have labels, those that are blocked. A carrier's label blocks all of its own. */
bool es_read_blocked(const es_section *section, es_magnet *magnet, es_error *error);
