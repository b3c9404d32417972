/* The pockets that the `layout` of [trays] describes. */
#pragma once

#include "formats/magnet/values.h"

/* The keys that [trays] takes however it places its pockets. */
#define ES_TRAY_KEYS "layout", "capacity", "blocked", "carrier-capacity", "carrier-force", "fill"

bool es_read_layout(es_arena *arena, const es_section *section, es_magnet *magnet, es_error *error);
