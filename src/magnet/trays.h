/* Groups a magnet's sites into trays, lays each out as a picture, and labels its pockets. */
#pragma once

#include "magnet/magnet.h"

/* The result depends on the positions alone, not on their order, so labels are stable. */
bool es_arrange_trays(es_magnet *magnet, es_error *error);
