/* Tables of a map and of a load. */
#pragma once

#include "field/harmonics.h"
#include "plot/table.h"
#include "plot/view.h"

/* The harmonics of a map at `radius`, up to the order that its points resolve above their noise
 * and at most `most` (0 for the usual limit). It takes an SVD or more, so keep the result. */
bool es_fit_resolved(const es_map *map, unsigned most, double radius, es_expansion *expansion,
                     es_error *error);

/* Another round's harmonics, at the same radius. */
typedef struct {
    const es_expansion *expansion; /* NULL if there is none */
    size_t round;
} es_compared_harmonics;

/* Each term in ppm of A00, with its usual name, and the convention as the note. */
bool es_table_harmonics(es_arena *arena, const es_expansion *expansion, es_compared_harmonics other,
                        es_table *table, es_error *error);

/* The rms over the sphere of each order's terms together, as bars; the other round's as marks. */
bool es_chart_harmonics(es_arena *arena, const es_expansion *expansion, es_compared_harmonics other,
                        es_chart *chart, es_error *error);

/* Peak to peak and rms of the map's expansion on spheres within its points, on the surface and over
 * the volume. The note says how much of the map the expansion leaves out. */
bool es_table_spheres(es_arena *arena, const es_map *map, const es_expansion *expansion,
                      es_table *table, es_error *error);

/* Every site, in the order of placing. Check the arena before use. */
size_t *es_sorted_pockets(es_arena *arena, const es_magnet *magnet);

/* The pockets that hold something or, given the load `before`, those that change, with what to
 * remove and add. `order` lists `count` sites to take in turn, and numbers the steps; NULL takes
 * them all, in the order of placing. */
bool es_table_pockets(es_arena *arena, const es_magnet *magnet, const es_load *load,
                      const es_load *before, const size_t *order, size_t count, es_tray_view view,
                      es_table *table, es_error *error);

/* By piece: how many go in, come out and are in the trays afterwards. `before` may be NULL. */
bool es_table_pieces(es_arena *arena, const es_magnet *magnet, const es_load *load,
                     const es_load *before, es_table *table, es_error *error);

/* The same by carrier, for those that change or, without `before`, hold something. */
bool es_table_carriers(es_arena *arena, const es_magnet *magnet, const es_load *load,
                       const es_load *before, es_table *table, es_error *error);
