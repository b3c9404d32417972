/* A magnet: its sites, grouped into trays and carriers, and the stock of pieces that can go in
 * them. The frame is the magnet's own, with the origin at the centre and B0 along +axis. */
#pragma once

#include "base/bounds.h"
#include "field/map.h"
#include "field/mapping.h"
#include "magnet/specification.h"

enum {
    ES_NAME_SIZE = 96,
    ES_LABEL_LENGTH = 15, /* in characters */
    ES_LABEL_SIZE = 4 * ES_LABEL_LENGTH + 1,
    ES_CARRIER_LABEL_SIZE = 48,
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
    double width, length;       /* of a plate or block: the length is along a rail. Or 0. */
    double polarization;        /* mu0 M; for unsaturated iron, where it saturates */
    double tolerance;           /* rms, as a fraction */
    double angle_tolerance;     /* rms, in radians */
    double density;
    unsigned directions; /* bit 1 << es_direction; for a piece that turns, that of angle 0 */
    size_t stock;        /* how many exist, those in the trays included; SIZE_MAX if unlimited */
    /* Unsaturated iron has a relative permeability or a B-H curve with rising H. */
    double permeability;
    const es_bh_point *curve;
    size_t curve_count;
} es_piece;

/* A piece facing one way. A piece that turns is one kind, which here faces its angle 0. */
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
    char carrier_label[ES_CARRIER_LABEL_SIZE];
    size_t carrier;
    size_t part;  /* which arc of its ring it is in, from 0 */
    double force; /* on each m^3 that is magnetised along B0 here, in N; signed */
} es_site;

typedef enum {
    ES_CARRIER_BOARD,     /* flat, and across its axis */
    ES_CARRIER_RAIL,      /* along the bore */
    ES_CARRIER_RING,      /* around the bore, in one plane */
    ES_CARRIER_CARTRIDGE, /* less than half of a ring */
} es_carrier_kind;

/* What comes out of the magnet as one. Its extents are those of its pockets' centres. */
typedef struct {
    char label[ES_CARRIER_LABEL_SIZE];     /* "C" */
    char name[ES_CARRIER_LABEL_SIZE + 16]; /* "Rail C", "Ring 7", "Upper tray" */
    es_carrier_kind kind;
    const size_t *sites; /* rising */
    size_t site_count;
    size_t part_count; /* the arcs of a ring that is made of them, else 1 */
    size_t tray;       /* of its first site */
    es_axis axis;      /* of the bore, or the normal of a board */
    es_vec3 centre;
    double low, high; /* along the axis */
    double inner_radius, outer_radius;
    double angle, span; /* the middle and the width of its arc, as es_angle_about gives angles */
} es_carrier;

/* How the pockets around a bore make carriers where they have no carrier's label. */
typedef enum {
    ES_GROUP_BY_SHAPE,
    ES_GROUP_RAILS,
    ES_GROUP_RINGS,
} es_grouping;

/* Pieces that take any angle about one axis. Either all of a magnet's pieces do, or none. Its two
 * axes are then those of angle 0 and of a quarter turn, in that order, and kind i is piece i. */
typedef struct {
    bool turns;
    es_axis axis;
    double step; /* in radians, and divides a whole turn; 0 for any angle */
} es_turning;

/* What is printed for a carrier, or for each arc of a ring. A size of 0 is left to the pockets. */
typedef struct {
    double inner_radius, outer_radius, span; /* of the outline, about the carrier's axis */
    double margin;                           /* from a pocket to an edge that these do not set */
    double thickness;
    double floor;          /* under a pocket; 0 for a hole that goes through */
    double clearance;      /* on each side of a piece */
    size_t segments;       /* into which a ring that is not made of arcs is cut */
    const double *outline; /* corners as u v pairs, about the middle of an insert's pockets */
    size_t outline_count;  /* of corners */
} es_insert;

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
    double pole_gap;       /* 0 without iron poles */
    double image_strength; /* of each reflection in them: 1 for perfect iron */
    double strength; /* of its pieces over the stated one, with a sign: 1 unless a job sets it */
    double applied_field; /* H at unsaturated pieces, in A/m */
    es_axis axis;
    es_mapping_grid mapping; /* no latitudes if the file gives none */
    es_mesh_shape mesh;
    es_capacity_kind capacity_kind;
    double capacity;
    es_site *sites;
    size_t site_count;
    es_piece *pieces;
    size_t piece_count;
    const es_setting *reading; /* how its maps are to be read */
    size_t reading_count;
    es_turning turning;
    es_grouping grouping;
    double carrier_volume; /* the most material that one carrier may hold; 0 for no limit */
    double carrier_force;  /* the most net force on one, in N and either way; 0 for no limit */
    bool fill_carriers;    /* a plan leaves each carrier either empty or with no pocket empty */
    es_insert insert;
    const struct es_calibration *calibration; /* NULL if the file has none */
    es_specification specification;

    /* Derived by es_magnet_finish. */
    es_kind *kinds;
    size_t kind_count;
    es_axis axes[ES_AXIS_COUNT]; /* those along which some piece can point */
    size_t axis_count;
    es_tray trays[ES_MAX_TRAYS];
    size_t tray_count;
    const es_carrier *carriers;
    size_t carrier_count;
} es_magnet;

/* Derives the kinds, axes, trays and carriers, and each site's place in its picture and, unless it
 * has one, its label. */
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

/* A vector with the given axis third, and the frame still right-handed; and back again. */
es_vec3 es_about(es_axis axis, es_vec3 vector);
es_vec3 es_from_about(es_axis axis, es_vec3 vector);
/* From 0 to 2 pi: about x from +y toward +z, about y from +z toward +x, about z from +x toward +y.
 * A vector a hair short of a whole turn has a small negative angle. */
double es_angle_about(es_axis axis, es_vec3 vector);
/* The unit vector at such an angle. */
es_vec3 es_unit_about(es_axis axis, double angle);

/* "rail" */
const char *es_carrier_kind_name(es_carrier_kind kind);
/* What this magnet's carriers are, in the singular: "carrier" if they are of several kinds. */
const char *es_carrier_word(const es_magnet *magnet);
/* "iron" if every piece can only point along B0, else "magnets". */
const char *es_material_word(const es_magnet *magnet);

double es_kind_volume(const es_magnet *magnet, size_t site, size_t kind);
/* Signed, along the kind's axis, at the piece's stated polarization. */
double es_kind_moment(const es_magnet *magnet, size_t site, size_t kind);
/* What one piece adds to the net force on its carrier, in N. 0 for one that turns. */
double es_kind_force(const es_magnet *magnet, size_t site, size_t kind);
/* The share of a site's capacity that one piece takes: 1 fills it. */
double es_kind_room(const es_magnet *magnet, size_t site, size_t kind);

/* The material, in m^3 of the first piece's, that a site's channel moments stand for. It has the
 * sign of the largest of them. */
double es_site_volume(const es_magnet *magnet, const double *moments, size_t site);

/* Whether any piece has a permeability or a B-H curve. */
bool es_magnet_is_unsaturated(const es_magnet *magnet);

/* These return SIZE_MAX if there is none. Labels match in any case. */
size_t es_site_by_label(const es_magnet *magnet, const char *label);
size_t es_carrier_by_label(const es_magnet *magnet, const char *label_or_name);
size_t es_site_near(const es_magnet *magnet, es_vec3 position, double within);
size_t es_kind_find(const es_magnet *magnet, const char *piece, es_direction direction);
