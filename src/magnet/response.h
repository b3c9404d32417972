/* The field along B0 that moments at the sites make, with pole images, sectors and plates. */
#pragma once

#include "base/linalg.h"
#include "base/progress.h"
#include "magnet/magnet.h"

/* Unit vectors at a position on a tray: around the bore and along it, or the picture's axes on a
 * flat tray; and away from the DSV. */
typedef struct {
    es_vec3 round, along, back;
} es_tray_frame;

es_tray_frame es_tray_frame_at(const es_tray *tray, es_vec3 position);

/* The piece whose width and length stand for a channel's: the largest. */
const es_piece *es_typical_piece(const es_magnet *magnet);

/* Adds the field of a moment with the shape of `piece`, or of the site's sector. The site may be a
 * moved copy of one of the magnet's. */
void es_add_site_field(double *field, es_points points, const es_magnet *magnet,
                       const es_site *site, const es_piece *piece, es_vec3 moment);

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
