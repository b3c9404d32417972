/* The parts of a magnet file that are read in files of their own. */
#pragma once

#include "formats/magnet/ini.h"
#include "magnet/magnet.h"

#define ES_MAGNET_SIZE ((es_measure){ES_LENGTH, 0.1, 10000, "mm"})
/* What separates the labels in a list, and so cannot be part of one. */
#define ES_LABEL_GAPS " \t,;"

/* Every [piece NAME]. The magnet has its sites and capacity by now. */
bool es_read_pieces(es_arena *arena, const es_ini *ini, es_magnet *magnet, es_error *error);

/* A table of positions, with sectors and labels if it has them. */
bool es_read_sites(es_arena *arena, const char *name, es_bytes bytes, es_magnet *magnet,
                   es_error *error);

/* The sites that the `layout` of [trays] describes. */
bool es_read_layout(es_arena *arena, const es_section *section, es_magnet *magnet, es_error *error);

/* The sites and capacity of [trays]; then, once the pockets have labels, those that are blocked. */
bool es_read_trays(es_arena *arena, const es_section *section, es_bytes sites_file,
                   es_magnet *magnet, es_error *error);
bool es_read_blocked(const es_section *section, es_magnet *magnet, es_error *error);

/* Refuses a site in the DSV, in a pole or on an earlier one. The caller names the place. */
bool es_check_site(const es_magnet *magnet, size_t site, es_error *error);

/* The `axis` key; z without one. */
bool es_read_axis(const es_section *section, es_axis *axis, es_error *error);
