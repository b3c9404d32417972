/* The [target NAME] and [active] sections of a magnet file. */
#pragma once

#include "formats/magnet/ini.h"
#include "magnet/magnet.h"
#include "magnet/specification.h"

/* The magnet has its field, DSV and pockets by now. */
bool es_read_specification(es_arena *arena, const es_ini *ini, const es_magnet *magnet,
                           es_specification *specification, es_error *error);
