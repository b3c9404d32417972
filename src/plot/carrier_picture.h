/* What the hands hold: one ring end-on, one rail as a strip, or one board. */
#pragma once

#include "plot/tray_picture.h"

/* Of a load or, given the load `before`, of the change from that. */
bool es_picture_of_carrier(es_arena *arena, const es_magnet *magnet, size_t carrier,
                           const es_load *load, const es_load *before, es_tray_view view,
                           es_tray_picture *picture, es_error *error);

/* The same for the whole ring that a cartridge is part of. Any other carrier is shown alone. */
bool es_picture_of_whole_ring(es_arena *arena, const es_magnet *magnet, size_t carrier,
                              const es_load *load, const es_load *before, es_tray_view view,
                              es_tray_picture *picture, es_error *error);

/* Whether two carriers are one, or cartridges of one ring. */
bool es_share_a_ring(const es_carrier *a, const es_carrier *b);

/* Where a site lies in the picture of its carrier: x rightward, y upward, z toward the eye. A
 * rail's y is measured round the bore from its middle, and z from the carrier's centre. */
es_vec3 es_carrier_place(const es_magnet *magnet, size_t site, es_tray_view view);
