/* The smooth magnetisation-thickness map of least weight that meets a harmonic goal (Sanchez Lopez
 * 2008, Eqs. 4 to 8): on each tray, a short Fourier series in radius and azimuth. */
#pragma once

#include "plan/task.h"

/* Writes the map, which has both signs, by site: the moment over the largest piece's. The magnet
 * has flat trays and one channel a site. */
bool es_thickness_map(const es_task *task, const es_goal *goal, unsigned order, double *map,
                      es_error *error);
