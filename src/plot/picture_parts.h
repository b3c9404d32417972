/* What the pictures of trays and of carriers are both made with. */
#pragma once

#include "plot/tray_picture.h"

/* Room for a pocket at every site, and the unit and the palette's end of those moments, which may
 * be NULL. */
bool es_picture_start(es_arena *arena, const es_magnet *magnet, size_t tray, const double *moments,
                      es_tray_picture *picture, es_error *error);

/* The captions, the axes and the bounds of its whole tray. */
void es_picture_frame_tray(es_tray_picture *picture, es_tray_view view);

/* Gives the pockets, which have their sites and places, their values and directions. */
void es_picture_fill(es_tray_picture *picture, const double *moments, es_tray_view view);

/* The moments of a load or, given the load `before`, of the change. Check the arena before use. */
double *es_pictured_moments(es_arena *arena, const es_magnet *magnet, const es_load *load,
                            const es_load *before);

/* Words a filled picture as one of whole pieces. */
void es_picture_make_whole(es_tray_picture *picture, bool of_change);
