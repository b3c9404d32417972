/* The recess that holds one site's pieces. */
#pragma once

#include "plot/view.h"
#include "report/insert/region.h"

/* As it lies in its pocket. A disc lies flat, and a block's length is along its north pole or its
 * rail. A piece that is given by volume alone is a cube, and with a thickness a square plate. */
typedef struct {
    double length, width, height;
    bool round;
} es_piece_shape;

/* Not of a sheet that covers its sector. */
es_piece_shape es_shape_of_piece(const es_piece *piece);

/* The farthest that any pocket of this magnet can reach from its site, mark and all. */
double es_pocket_reach(const es_magnet *magnet);

double es_stack_height(const es_magnet *magnet, const es_load *load, size_t site);

/* Fits the site's pieces, with the clearance. A notch points the way of the north pole. A pole that
 * faces out of the pocket has two notches, and one that faces its floor has none. */
es_region es_pocket_region(es_geometry *geometry, const es_magnet *magnet, const es_load *load,
                           size_t site, es_bearings bearings, es_xy place);
