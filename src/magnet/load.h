/* What the trays hold: a count of each kind at each site, and the angle of pieces that turn. */
#pragma once

#include <stdint.h>

#include "magnet/magnet.h"

typedef struct {
    size_t site_count, kind_count;
    int32_t *counts;
    /* NULL unless the magnet's pieces turn. Else one for each site, which all its pieces share, as
     * es_angle_about gives them. Set them with es_load_set_angle. */
    double *angles;
} es_load;

enum {
    /* Angles are whole thousandths of a degree, so that they survive being written as text. */
    ES_ANGLE_TICKS = 360000,
    ES_DIRECTION_TEXT_SIZE = 16,
};

/* Empty. Check the arena before use. */
es_load es_load_new(es_arena *arena, const es_magnet *magnet);
es_load es_load_copy(es_arena *arena, const es_load *load);

/* A site's counts, by kind. */
static inline int32_t *es_load_site(const es_load *load, size_t site) {
    return load->counts + site * load->kind_count;
}

static inline double es_load_angle(const es_load *load, size_t site) {
    return load->angles ? load->angles[site] : 0;
}

/* Takes any angle, in radians, to the nearest tick in one turn. */
int32_t es_angle_ticks(double angle);
double es_ticks_angle(double ticks);
/* Does nothing to a load without angles. */
void es_load_set_angle(const es_load *load, size_t site, double angle);
/* Makes a site of `to` hold what `from` holds at `from_site`, at the same angle. */
void es_load_copy_site(const es_load *to, size_t site, const es_load *from, size_t from_site);

/* Where the moment of a kind points at a site, in the magnet's frame. */
es_vec3 es_load_unit(const es_magnet *magnet, const es_load *load, size_t site, size_t kind);
/* The same as text, which it returns: "+z", or "137.5deg" for a piece that turns. */
const char *es_load_direction(const es_magnet *magnet, const es_load *load, size_t site,
                              size_t kind, char text[ES_DIRECTION_TEXT_SIZE]);

/* How many of a kind `load` holds at a site and `without`, which may be NULL, does not. A piece at
 * another angle is another piece: to turn one is to take it out and put it in. */
int32_t es_load_surplus(const es_load *load, const es_load *without, size_t site, size_t kind);

bool es_load_site_is_empty(const es_load *load, size_t site);
/* The angle of an empty site does not count. */
bool es_load_equal(const es_load *a, const es_load *b);
bool es_load_site_equal(const es_load *a, const es_load *b, size_t site);

bool es_load_carrier_equal(const es_carrier *carrier, const es_load *a, const es_load *b);
size_t es_changed_carriers(const es_magnet *magnet, const es_load *a, const es_load *b);

/* The material in a carrier, in m^3, and the net force on it, in N. */
double es_carrier_volume(const es_magnet *magnet, const es_load *load, size_t carrier);
double es_carrier_force(const es_magnet *magnet, const es_load *load, size_t carrier);

/* The share of a site's capacity that these counts take. */
double es_site_fill(const es_magnet *magnet, size_t site, const int32_t *counts);
/* A fill above this is too much; the margin is for rounding alone. */
#define ES_FULL (1 + 1e-7)

/* Refuses negative counts, an overfilled site and more pieces than the stock. */
bool es_load_check(const es_magnet *magnet, const es_load *load, es_error *error);

/* Adds to `moments`, which has one for each channel, those of `count` pieces of a kind as they face
 * at that site of the load. The count may be a fraction, or negative. */
void es_add_piece_moments(const es_magnet *magnet, const es_load *load, size_t site, size_t kind,
                          double count, double *moments);
/* The nominal moment of each channel. */
void es_load_moments(const es_magnet *magnet, const es_load *load, double *moments);

/* The variance of each channel's moment that comes of handling the pieces between two loads. No
 * piece counts as better than `least_tolerance`, in strength or, if it turns, in radians. */
void es_handling_variances(const es_magnet *magnet, const es_load *from, const es_load *to,
                           double least_tolerance, double *variances);

typedef struct {
    size_t pieces, sites;
    double volume, mass;
} es_amount;

/* What `load` holds and `without` does not; all of it if `without` is NULL. */
es_amount es_load_amount(const es_magnet *magnet, const es_load *load, const es_load *without);

/* The same for one site, as text: "2 x 0.5, 1 x 0.1". A direction follows a piece that has more
 * than one: "1 x cube at 137.5 deg". Empty if there is nothing. */
void es_load_describe(const es_magnet *magnet, const es_load *load, const es_load *without,
                      size_t site, char *text, size_t size);

enum {
    ES_PIECE_WORDS_SIZE = ES_NAME_SIZE + 8
};

/* Its name, with the unit if that is its size: "0.5 cm3", "6x0.5 mm". Returns `words`. */
const char *es_piece_words(const es_piece *piece, char words[ES_PIECE_WORDS_SIZE]);
