/* The field of what a simulated magnet's pockets hold. */
#pragma once

#include "sim/contents.h"

/* Adds the field of each site's contents, at points in the magnet's frame. Without `flaws` it is
 * the field that the magnet's file describes. */
bool es_add_pockets_field(double *field, es_points points, const es_magnet *magnet,
                          const es_flaws *flaws, const es_contents *contents, es_error *error);
