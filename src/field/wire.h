/* The field of closed polygons of thin wire. */
#pragma once

#include "field/map.h"

/* The vertices in the direction of the current. The last joins the first. */
typedef es_points es_loop;

/* Adds Bz for one ampere, by Biot-Savart, exact for straight segments. Iron poles at
 * z = +/- gap / 2 add their images; a gap of 0 means no poles. */
void es_add_loop_field(double *field, es_points points, es_loop loop, double gap);

/* The images on each side that must be summed for sources within `radius` of the z axis. */
int es_wire_images(double radius, double gap);

double es_loop_length(es_loop loop);
/* Seen from +z, and positive if the current runs anticlockwise. */
double es_loop_area(es_loop loop);
