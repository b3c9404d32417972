/* The side from which a tray or a carrier is seen, and what that does to positions and directions.
 *
 * On the bench a tray or a rail lies with its gap-facing side up. A tray that faced down, or inward
 * from a bore, has been turned over like the page of a book: left and right change places, the top
 * edge stays, and what pointed up in the magnet points down. A rail is rolled over along its
 * length. A ring is always seen from the + end of the bore, so that its angles run anticlockwise
 * from the right. */
#pragma once

#include "magnet/load.h"

typedef enum {
    ES_VIEW_MAGNET, /* as es_tray describes it; a rail from outside */
    ES_VIEW_BENCH,
} es_tray_view;

enum {
    ES_DIRECTION_WORDS_SIZE = 40
};

/* What lies rightward, upward and toward the eye, in the magnet's axes. */
typedef struct {
    es_vec3 right, up, eye;
} es_bearings;

/* A vector in the picture's frame: x rightward, y to the top, z toward the eye. */
es_vec3 es_as_seen(es_bearings bearings, es_vec3 vector);

/* Whether it is a ring, or a cartridge of one. */
bool es_is_seen_end_on(const es_carrier *carrier);
bool es_holds_rings(const es_magnet *magnet, size_t tray);

/* Whether the picture is the mirror image of es_tray's, so that u becomes -u. */
bool es_view_is_mirrored(const es_magnet *magnet, size_t tray, es_tray_view view);

/* At a site, in the picture of its whole tray and in that of its carrier. */
es_bearings es_tray_bearings(const es_magnet *magnet, size_t site, es_tray_view view);
es_bearings es_carrier_bearings(const es_magnet *magnet, size_t site, es_tray_view view);

/* The unit vector of a direction at a site. */
es_vec3 es_direction_at(const es_magnet *magnet, size_t site, es_direction direction);

/* How many of x, y and z of a direction as seen matter: 1 unless it is aslant. */
size_t es_view_components(es_vec3 seen);

/* Where a north pole that is seen so points: "N up", "N down", "N left", "N right", "N away" (to
 * the top of the picture) or "N near". One that is aslant keeps its `name` too:
 * "+z (N up 30 deg left)". */
void es_north_words(es_vec3 seen, const char *name, char words[ES_DIRECTION_WORDS_SIZE]);

/* False for a piece that can only point along B0, as iron does whichever way it is put in. */
bool es_piece_has_polarity(const es_magnet *magnet, const es_piece *piece);

/* es_material_word with a capital: "Iron" or "Magnets". */
const char *es_material_heading(const es_magnet *magnet);

/* As es_load_describe, in the words that go with the picture of the site's carrier:
 * "2 x 6x0.5 mm N down", "1 x cube at 137.5 deg". */
void es_view_describe(const es_magnet *magnet, const es_load *load, const es_load *without,
                      size_t site, es_tray_view view, char *text, size_t size);
