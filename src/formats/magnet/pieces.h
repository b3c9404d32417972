/* Every [piece NAME] of a magnet file. */
#pragma once

#include "formats/magnet/values.h"

/* The magnet has its sites and capacity by now. */
bool es_read_pieces(es_arena *arena, const es_ini *ini, es_magnet *magnet, es_error *error);
