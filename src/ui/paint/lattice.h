/* Where a tray's pockets stand among each other. */
#pragma once

#include "plot/tray_picture.h"

/* Places are counted in steps between neighbours, rightward and downward from 0. */
typedef struct {
    bool regular; /* rows and columns, so that every place is a whole number */
    double columns, rows;
    double *x, *y; /* by pocket */
} es_lattice;

bool es_lattice_of(es_arena *arena, const es_tray_picture *picture, es_lattice *lattice);

/* "U-H7" is lettered H and numbered 7: returns "H7", of which one is a letter. */
const char *es_split_label(const es_tray_picture *picture, size_t pocket, int *letters);
/* Whether the labels letter the columns and number the rows, as ours do and a user's may not. */
bool es_labels_follow_lattice(const es_tray_picture *picture, const es_lattice *lattice);

/* The index of a site among the picture's pockets, or SIZE_MAX. */
size_t es_pocket_of_site(const es_tray_picture *picture, size_t site);

/* The site that lies next from `site`, going `right` and `up` (each -1, 0 or 1), or SIZE_MAX at the
 * edge. A site of another tray enters from the far side. */
size_t es_neighbour(const es_tray_picture *picture, size_t site, int right, int up);

/* The site of a tray that is nearest to a place in es_tray's picture. */
size_t es_site_facing(const es_magnet *magnet, size_t tray, double u, double v);
