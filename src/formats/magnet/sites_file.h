/* A table of the pockets' positions, with sectors, labels, carriers and forces if it has them. */
#pragma once

#include "formats/magnet/magnet_file.h"

/* What separates the labels in a list, and so cannot be part of one. */
#define ES_LABEL_GAPS " \t,;"

/* Forces are read, and needed, if the magnet has a limit on them. */
bool es_read_sites(es_arena *arena, const char *name, const es_magnet_source *source,
                   es_magnet *magnet, es_error *error);
