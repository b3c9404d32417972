/* The mistakes that a trainer plants, as hands would make them. */
#pragma once

#include "sim/contents.h"

/* Turns what a placement was meant to change at each site into what it did change. */
void es_misplace(const es_simulation *simulation, size_t placement, es_contents *change);

/* Moves the points of a map to where the probe really went, after the latest placement. */
void es_misdirect_probe(const es_simulation *simulation, es_points points);
