/* The field of point dipoles. */
#pragma once

#include "field/map.h"

/* Adds the component along the unit vector `axis` at each point (Abe 2017, Eq. 2). */
void es_add_dipole_field(double *field, es_points points, es_vec3 source, es_vec3 moment,
                         es_vec3 axis);

/* Iron poles at z = +/- gap / 2; a gap of 0 means none. Each reflection keeps `strength` of a
 * moment: all of it in perfect iron. */
typedef struct {
    double gap, strength;
} es_poles;

/* The same between poles, with the dipole's images in them (Zhang 2010, Eq. 3). */
void es_add_dipole_between_poles(double *field, es_points points, es_vec3 source, es_vec3 moment,
                                 es_vec3 axis, es_poles poles);

/* Between perfect poles. */
static inline void es_add_imaged_dipole_field(double *field, es_points points, es_vec3 source,
                                              es_vec3 moment, es_vec3 axis, double gap) {
    es_add_dipole_between_poles(field, points, source, moment, axis, (es_poles){gap, 1});
}

/* The images beyond so many on each side add a uniform Bz: this, for 1 A m^2 along z. */
double es_far_images_field(int images, double gap);
