/* The columns of the matrix that is decomposed: the free nodes of a magnet's mesh, upper tray
 * first, or else its channels. */
#pragma once

#include "magnet/mesh.h"

typedef struct {
    const es_magnet *magnet;
    es_points points;
    size_t count;
    es_mesh mesh; /* no nodes if the magnet has none */
} es_sources;

bool es_sources_create(es_arena *arena, const es_magnet *magnet, es_points points,
                       es_sources *sources, es_error *error);

/* The field at each point for 1 A of current potential (Eq. 5), or for 1 A m^2. */
void es_source_field(const es_sources *sources, size_t source, double *field);

/* The field of a source's image at a point's image, over the source's at the point: +1 or -1. */
double es_mirror_sign(const es_sources *sources, size_t source);

/* Each point's and each source's image in z = 0. If any lacks one, each is its own. */
bool es_sources_mirror(const es_sources *sources, size_t *point_images, size_t *source_images,
                       es_error *error);
