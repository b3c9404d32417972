/* The field along B0 that moments at the sites make, with pole images and sectors. */
#pragma once

#include "base/linalg.h"
#include "base/progress.h"
#include "magnet/magnet.h"

/* Adds the field of `moment` on one channel. */
void es_add_channel_field(double *field, es_points points, const es_magnet *magnet, size_t channel,
                          double moment);

/* Adds the field of a moment for each channel. Zeros cost nothing. */
void es_add_moments_field(double *field, es_points points, const es_magnet *magnet,
                          const double *moments);

/* Refuses a matrix of points by sources that is past ES_MAX_MATRIX_ENTRIES. */
bool es_check_matrix_size(size_t points, size_t sources, es_error *error);

/* Points by channels, in T per A m^2. */
bool es_response_matrix(es_arena *arena, const es_magnet *magnet, es_points points,
                        const es_progress *progress, es_matrix *response, es_error *error);
