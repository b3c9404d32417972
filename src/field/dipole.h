/* The field of point dipoles. */
#pragma once

#include "field/map.h"

/* Adds the component along the unit vector `axis` at each point (Abe 2017, Eq. 2). */
void es_add_dipole_field(double *field, es_points points, es_vec3 source, es_vec3 moment,
                         es_vec3 axis);

/* The same between two iron poles at z = +/- gap / 2, with the dipole's images in them (Zhang
 * 2010, Eq. 3). A gap of 0 means no poles. */
void es_add_imaged_dipole_field(double *field, es_points points, es_vec3 source, es_vec3 moment,
                                es_vec3 axis, double gap);

/* The images beyond so many on each side add a uniform Bz: this, for 1 A m^2 along z. */
double es_far_images_field(int images, double gap);
