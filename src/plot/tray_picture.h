/* One tray or carrier with a signed value at each pocket, laid out as it is seen. */
#pragma once

#include "plot/chart.h"
#include "plot/view.h"

typedef struct {
    size_t site;            /* its label, and whether it is blocked, are the magnet's */
    double u, v;            /* rightward and upward in metres, already mirrored if need be */
    double value;           /* in the picture's unit */
    es_vec3 north;          /* where its moment points, as es_as_seen; zero if it has none */
    es_direction direction; /* of its largest moment, in the magnet's frame */
    double angle;           /* of pieces that turn, as a load has it */
} es_pocket;

/* Where an unrolled tray passes one of the magnet's axes. */
typedef struct {
    double u;
    char name[4]; /* "+x" */
} es_meridian;

typedef enum {
    ES_PICTURE_FLAT,
    ES_PICTURE_UNROLLED, /* a whole bore */
    ES_PICTURE_RING,     /* end-on, about the origin: a ring, or a cartridge in its place */
    ES_PICTURE_RAIL,     /* a strip, with the + end of the bore at the right */
} es_picture_form;

typedef struct {
    const es_magnet *magnet;
    size_t tray;
    const es_carrier *carrier; /* NULL unless it shows just one */
    es_picture_form form;
    bool mirrored;
    char title[ES_CAPTION_SIZE]; /* "Upper tray" */
    char seen_from[96];          /* "on the bench, gap side up" */
    char u_name[16], v_name[16]; /* what lies rightward and upward: "-x", "+y" */
    /* What the sign means: "add" and "remove" for iron, whichever the view; "+z" and "-z", or
     * "N up" and "N down", for pieces of both polarities. */
    char positive[ES_DIRECTION_WORDS_SIZE], negative[ES_DIRECTION_WORDS_SIZE];
    bool arrows;      /* the sign does not tell the direction, so show `north` too */
    const char *unit; /* "cm3" or "mm3", by the size of the pieces */
    double limit;     /* the largest |value| on any of the trays, or 0: the palette's end */
    double faint;     /* values up to this are not worth a sign; 0 for whole pieces */
    double u_low, u_high, v_low, v_high; /* of the pocket centres */
    double pitch;
    es_meridian meridians[4];
    size_t meridian_count;
    es_pocket *pockets;
    size_t pocket_count;
} es_tray_picture;

/* The unit that suits a magnet's pieces, and how many of it make a cubic metre. */
typedef struct {
    const char *name;
    double scale;
} es_volume_unit;

es_volume_unit es_volume_unit_of(const es_magnet *magnet);

/* The material that moments by channel stand for, such as a preview's.
 * NULL gives the empty tray. One pass over the sites. */
bool es_picture_of_moments(es_arena *arena, const es_magnet *magnet, size_t tray,
                           const double *moments, es_tray_view view, es_tray_picture *picture,
                           es_error *error);

/* The same for a load or, given the load `before`, for the change from that. A load of iron
 * has only one sign: `positive` is "held" and `negative` is empty. */
bool es_picture_of_load(es_arena *arena, const es_magnet *magnet, size_t tray, const es_load *load,
                        const es_load *before, es_tray_view view, es_tray_picture *picture,
                        es_error *error);
