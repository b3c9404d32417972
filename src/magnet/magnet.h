/* A magnet: its sites, grouped into trays, and the stock of pieces that can go in them.
 * The frame is the magnet's own, with the origin at the centre and B0 along +axis. */
#pragma once

#include "base/bounds.h"
#include "field/map.h"

enum {
    ES_NAME_SIZE = 96,
    ES_LABEL_SIZE = 16,
    ES_MAX_TRAYS = 8,
};

typedef enum {
    ES_AXIS_X,
    ES_AXIS_Y,
    ES_AXIS_Z,
    ES_AXIS_R, /* away from the z axis */
    ES_AXIS_COUNT,
} es_axis;

/* Twice the axis, plus 1 if negative. */
typedef enum {
    ES_PLUS_X,
    ES_MINUS_X,
    ES_PLUS_Y,
    ES_MINUS_Y,
    ES_PLUS_Z,
    ES_MINUS_Z,
    ES_PLUS_R,
    ES_MINUS_R,
    ES_DIRECTION_COUNT,
} es_direction;

typedef struct {
    double h, b; /* A/m and T */
} es_bh_point;

typedef struct {
    char name[ES_NAME_SIZE];
    double volume;              /* 0 for a sheet, which covers its sector */
    double diameter, thickness; /* 0 if not given */
    double polarization;        /* mu0 M; for unsaturated iron, where it saturates */
    double tolerance;           /* rms, as a fraction */
    double density;
    unsigned directions; /* bit 1 << es_direction */
    size_t stock;        /* how many exist, those in the trays included; SIZE_MAX if unlimited */
    /* Unsaturated iron has a relative permeability or a B-H curve with rising H. */
    double permeability;
    const es_bh_point *curve;
    size_t curve_count;
} es_piece;

/* A piece facing one way. */
typedef struct {
    size_t piece;
    es_direction direction;
    size_t axis_slot; /* index into es_magnet.axes */
    double sign;
} es_kind;

typedef struct {
    es_vec3 position;
    double dr, dphi; /* of an annular sector about the z axis, else 0 */
    bool blocked;    /* nothing may be added or removed */
    char label[ES_LABEL_SIZE];
    size_t tray;
    double u, v; /* in the tray's picture, rightward and upward, in metres */
} es_site;

/* The picture of a flat tray has +x to the right and +y up: the view from +z. A tray around a bore
 * is unrolled: u is arc length and v is position along the bore. */
typedef struct {
    char name[32];      /* "Upper tray" */
    char seen_from[48]; /* "seen from above (+z)" */
    char u_name[16], v_name[16];
    bool unrolled;
    es_axis normal;                      /* of a flat tray, or the bore's axis */
    double offset;                       /* along the normal, or the radius of the bore */
    double u_low, u_high, v_low, v_high; /* of the site centres */
    double pitch;                        /* the usual distance between neighbouring sites */
} es_tray;

typedef enum {
    ES_CAPACITY_VOLUME,
    ES_CAPACITY_HEIGHT,
    ES_CAPACITY_PIECES,
} es_capacity_kind;

/* Abe's current-potential mesh on the planes at +/- z. No rings means no mesh. */
typedef struct {
    double z, radius;
    size_t rings;
} es_mesh_shape;

/* A key and its value, as text. */
typedef struct {
    const char *key, *value;
} es_setting;

typedef struct {
    char name[ES_NAME_SIZE];
    double field, dsv, target_ppm;
    double pole_gap;      /* 0 without iron poles */
    double applied_field; /* H at unsaturated pieces, in A/m */
    es_axis axis;
    es_sphere_grid grid; /* no latitudes if the file gives none */
    es_mesh_shape mesh;
    es_capacity_kind capacity_kind;
    double capacity;
    es_site *sites;
    size_t site_count;
    es_piece *pieces;
    size_t piece_count;
    const es_setting *reading; /* how its maps are to be read */
    size_t reading_count;

    /* Derived by es_magnet_finish. */
    es_kind *kinds;
    size_t kind_count;
    es_axis axes[ES_AXIS_COUNT]; /* those along which some piece can point */
    size_t axis_count;
    es_tray trays[ES_MAX_TRAYS];
    size_t tray_count;
} es_magnet;

/* Derives the kinds, axes and trays, and each site's place in its picture and, unless it has one,
 * its label. */
bool es_magnet_finish(es_arena *arena, es_magnet *magnet, es_error *error);

/* A channel is one axis at one site: site * axis_count + axis_slot. Methods work on the moments of
 * channels, in A m^2. */
static inline size_t es_channel_count(const es_magnet *magnet) {
    return magnet->site_count * magnet->axis_count;
}

static inline size_t es_channel_of(const es_magnet *magnet, size_t site, size_t kind) {
    return site * magnet->axis_count + magnet->kinds[kind].axis_slot;
}

static inline const es_piece *es_kind_piece(const es_magnet *magnet, size_t kind) {
    return &magnet->pieces[magnet->kinds[kind].piece];
}

/* "+z" */
const char *es_direction_name(es_direction direction);
bool es_direction_parse(const char *text, es_direction *direction);
/* The unit vector of an axis at a position. */
es_vec3 es_axis_vector(es_axis axis, es_vec3 position);

double es_kind_volume(const es_magnet *magnet, size_t site, size_t kind);
/* Signed, along the kind's axis, at the piece's stated polarization. */
double es_kind_moment(const es_magnet *magnet, size_t site, size_t kind);
/* The share of a site's capacity that one piece takes: 1 fills it. */
double es_kind_room(const es_magnet *magnet, size_t site, size_t kind);

/* The material, in m^3 of the first piece's, that a site's channel moments stand for. It has the
 * sign of the largest of them. */
double es_site_volume(const es_magnet *magnet, const double *moments, size_t site);

/* Whether any piece has a permeability or a B-H curve. */
bool es_magnet_is_unsaturated(const es_magnet *magnet);

/* These return SIZE_MAX if there is none. Labels match in any case. */
size_t es_site_by_label(const es_magnet *magnet, const char *label);
size_t es_site_near(const es_magnet *magnet, es_vec3 position, double within);
size_t es_kind_find(const es_magnet *magnet, const char *piece, es_direction direction);
