/* The parts of a magnet file that are read in files of their own. */
#pragma once

#include "formats/ini.h"
#include "magnet/magnet.h"

/* Every [piece NAME]. The magnet has its sites and capacity by now. */
bool es_read_pieces(es_arena *arena, const es_ini *ini, es_magnet *magnet, es_error *error);

/* A table of positions, with sectors and labels if it has them. */
bool es_read_sites(es_arena *arena, const char *name, es_bytes bytes, es_magnet *magnet,
                   es_error *error);
