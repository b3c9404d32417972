/* What other programs take from a job: the points to map, and the angles for a CAD macro. */
#pragma once

#include "magnet/load.h"
#include "plot/table.h"

/* The magnet's [points], in the order of mapping, with an empty column for the readings. */
bool es_table_points(es_arena *arena, const es_magnet *magnet, es_table *table, es_error *error);

/* That table as G-code: one move to each point, and no other. */
bool es_points_save_gcode(const es_table *points, const char *path, es_error *error);

/* Every pocket, whether it is used, and the angle of its north pole about the bore: X, Y, Z, Place
 * and Angle, in metres and radians. A magnet with several pieces has a column for them too. */
bool es_table_angles(es_arena *arena, const es_magnet *magnet, const es_load *load, es_table *table,
                     es_error *error);
