/* How an imperfect magnet differs from its file. Nothing here is known to the estimate, and much of
 * it is not linear in the pieces or not among the estimate's corrections. */
#pragma once

#include <stdint.h>

#include "magnet/magnet.h"
#include "sim/motion.h"

/* What the magnets of one series share. "At the edge" is at the rim of a flat tray, or at the end
 * of a bore. */
typedef struct {
    double pole_gap;              /* 0 without poles */
    double image;                 /* the share of a moment that a pole mirrors, at its centre */
    double image_falloff;         /* the share of that lost at the edge, where the pole saturates */
    double shell_image;           /* the same share for a steel shell round a bore */
    double edge_loss, edge_power; /* strength falls by loss x (reach / the edge's)^power */
    double yoke_share;            /* and varies as cos 2 phi, by the return yoke */
    es_vec3 yoke_side;
    double edge_tilt;  /* of iron's moment, which follows the fringe field; in radians */
    double stack_loss; /* of a full pocket of iron, whose pieces demagnetise each other */
    double tray_gain[ES_MAX_TRAYS];
    double unevenness; /* the pieces' real tolerance over the file's */
} es_design_flaws;

typedef struct {
    es_design_flaws design;
    double edge; /* the greatest reach of a pocket */
    double size_gain[ES_MAX_PIECES];
    es_motion *pockets; /* by site: its tray's, its carrier's and its own play together */
    es_motion probe;    /* from the maps' frame to the magnet's */
    double probe_scale; /* of the probe's arm */
} es_flaws;

bool es_flaws_draw(es_arena *arena, const es_magnet *magnet, uint64_t seed, es_flaws *flaws,
                   es_error *error);

/* How the probe sits for one map, beside how it sits on average. */
es_motion es_probe_seating(const es_magnet *magnet, uint64_t seed, size_t map_number);

/* Iron can only face along B0. Anything else is a permanent magnet. */
bool es_acts_as_iron(const es_magnet *magnet, const es_piece *piece);

/* The distance from a flat tray's axis, or along a bore from its middle. */
double es_reach_of(const es_tray *tray, es_vec3 position);
