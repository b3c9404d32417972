/* What the trays hold: a count of each kind at each site. */
#pragma once

#include <stdint.h>

#include "magnet/magnet.h"

typedef struct {
    size_t site_count, kind_count;
    int32_t *counts;
} es_load;

/* Empty. Check the arena before use. */
es_load es_load_new(es_arena *arena, const es_magnet *magnet);
es_load es_load_copy(es_arena *arena, const es_load *load);

/* A site's counts, by kind. */
static inline int32_t *es_load_site(const es_load *load, size_t site) {
    return load->counts + site * load->kind_count;
}

bool es_load_equal(const es_load *a, const es_load *b);
bool es_load_site_equal(const es_load *a, const es_load *b, size_t site);

/* The share of a site's capacity that these counts take. */
double es_site_fill(const es_magnet *magnet, size_t site, const int32_t *counts);
/* A fill above this is too much; the margin is for rounding alone. */
#define ES_FULL (1 + 1e-7)

/* Refuses negative counts, an overfilled site and more pieces than the stock. */
bool es_load_check(const es_magnet *magnet, const es_load *load, es_error *error);

/* The nominal moment of each channel. */
void es_load_moments(const es_magnet *magnet, const es_load *load, double *moments);

/* The variance of each channel's moment that comes of handling the pieces between two loads. No
 * piece counts as better than `least_tolerance`. */
void es_handling_variances(const es_magnet *magnet, const es_load *from, const es_load *to,
                           double least_tolerance, double *variances);

typedef struct {
    size_t pieces, sites;
    double volume, mass;
} es_amount;

/* What `load` holds and `without` does not; all of it if `without` is NULL. */
es_amount es_load_amount(const es_magnet *magnet, const es_load *load, const es_load *without);

/* The same for one site, as text: "2 x 0.5, 1 x 0.1". A direction follows a piece that has more
 * than one. Empty if there is nothing. */
void es_load_describe(const es_magnet *magnet, const es_load *load, const es_load *without,
                      size_t site, char *text, size_t size);
