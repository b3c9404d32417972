/* The shape of a cloud of points. */
#pragma once

#include "formats/map/scan.h"

typedef struct {
    es_vec3 middle, half;
    double reach; /* the largest of the half-widths */
} es_bounding_box;

es_bounding_box es_scan_box(const es_scan *scan);

/* Whether the points plainly do not lie about the origin, as when it is a corner of their box. */
bool es_bounding_box_is_off_centre(es_bounding_box box);

/* The centre of the sphere that the points lie on, or of a cloud that is symmetric about it. False
 * for a lopsided cloud, which is given the middle of its box. */
bool es_scan_middle(const es_scan *scan, es_vec3 *middle);

/* For a scan that went plane by plane and stopped early: the centre that it would have had, if it
 * was to be as long as it is wide. False for any other. */
bool es_scan_intended_middle(const es_scan *scan, es_vec3 *middle);
