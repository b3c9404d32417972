/* Which of a band's points get a row in the goal. A plan's cost then hardly depends on how many
 * points there are, and the others are checked once it has its pieces. */
#pragma once

#include "magnet/magnet.h"

/* Keeps all of a modest map. Of more points it keeps about a thousand, closest where the pockets
 * are nearest and the field has its finest ripples. */
bool es_thin_points(const es_magnet *magnet, es_points points, bool *kept, es_error *error);
