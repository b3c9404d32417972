/* The ways in which pieces may act otherwise than their magnet file says. Each has a weight, 0 for
 * none, and a size that the weight is expected to have. The first are those of a calibration. */
#pragma once

#include "field/basis.h"
#include "learn/sources.h"
#include "magnet/calibration.h"

enum {
    ES_DESIGN_CORRECTIONS = ES_DESIGN_UNEVENNESS,
    ES_CORRECTION_BATCH = ES_DESIGN_CORRECTIONS, /* the strength of all pieces */
    ES_CORRECTION_SLOPE, /* strength across the axis: 4, of degrees 1 and 2 */
    ES_CORRECTION_AXIS = ES_CORRECTION_SLOPE + 4, /* strength by the way a piece points */
    ES_CORRECTION_TILT = ES_CORRECTION_AXIS + ES_AXIS_COUNT, /* of all moments, about x, y and z */
    ES_CORRECTION_PROBE = ES_CORRECTION_TILT + 3,            /* its frame, as ES_MOTIONS */
    ES_CORRECTION_SIZE = ES_CORRECTION_PROBE + ES_MOTIONS,   /* the strength of each piece */
    /* Then, for each tray: strength, 3 shifts and 3 turns. */
    ES_TRAY_CORRECTIONS = 7,
    /* Last, for each carrier: strength, and shifts along the axis, around it and away from it. */
    ES_CARRIER_CORRECTIONS = 4,
};

/* The sizes within a family rise and fall together, as the maps demand. */
typedef enum {
    ES_FAMILY_BATCH,
    ES_FAMILY_SIZES,
    ES_FAMILY_IMAGES,
    ES_FAMILY_PLACE,
    ES_FAMILY_SPREAD,
    ES_FAMILY_POSITIONS,
    ES_FAMILY_COUNT,
} es_family;

typedef struct {
    const es_magnet *magnet;
    size_t count, first_tray, first_carrier;
    size_t carriers; /* that have corrections of their own: all, or none */
    double *sizes;   /* rms, before any placement */
    es_family *families;
    double across, along; /* how far the pockets reach from the trays' axis, and along it */
} es_corrections;

bool es_corrections_create(es_arena *arena, const es_magnet *magnet, es_corrections *corrections,
                           es_error *error);

/* How far behind its piece an image lies, over the piece's distance from the centre plane or from
 * the axis of a bore. Negative for the one in the pole across the gap. */
double es_image_depth(size_t image);

/* What one correction does to one source, for a weight of 1. */
typedef struct {
    size_t correction;
    double gain;
    es_vec3 shift;
} es_influence;

enum {
    ES_MOST_INFLUENCES = 20
};

/* The corrections that change a source's strength or position. Returns how many. */
size_t es_influences_on(const es_corrections *corrections, const es_source *source,
                        es_influence influences[ES_MOST_INFLUENCES]);
