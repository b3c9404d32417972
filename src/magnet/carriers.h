/* Groups a magnet's pockets into carriers, and finds the shape of each. */
#pragma once

#include "magnet/magnet.h"

/* Needs the trays. Pockets without a carrier's label get one from their position. */
bool es_arrange_carriers(es_arena *arena, es_magnet *magnet, es_error *error);
