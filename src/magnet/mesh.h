/* The triangle mesh of one tray, whose nodes carry the current potential (Abe 2017, Fig. 1). */
#pragma once

#include "magnet/magnet.h"

typedef struct {
    size_t corners[3];
} es_triangle;

/* In the plane z = 0. Ring k of n has 5k nodes at radius R (0.57 s + 0.43 s^2), s = k / n. The rim
 * comes last, and is held at zero. */
typedef struct {
    es_vec3 *nodes;
    double *areas; /* a third of each triangle at the node (Eq. 3) */
    size_t node_count, free_count;
    es_triangle *triangles;
    size_t triangle_count;
} es_mesh;

bool es_mesh_build(es_arena *arena, es_mesh_shape shape, es_mesh *mesh, es_error *error);

/* The part of a node's area that lies nearer to this site than to any other. */
typedef struct {
    size_t site;
    double area;
    size_t next; /* the node's next share, or 0 */
} es_share;

/* A list of shares for each node. Entry 0 is unused. */
typedef struct {
    size_t *first;
    es_share *entries;
} es_shares;

/* Divides the mesh among the sites on the side of z = 0 that `side` has the sign of. */
bool es_mesh_share(es_arena *arena, const es_mesh *mesh, const es_magnet *magnet, double side,
                   es_shares *shares, es_error *error);
