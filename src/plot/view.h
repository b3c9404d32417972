/* The side from which a tray is seen, and what that does to positions and directions.
 *
 * On the bench a tray lies with its gap-facing side up. One that faced down, or inward from a bore,
 * has been turned over like the page of a book: left and right change places, the top edge stays,
 * and what pointed up in the magnet points down. */
#pragma once

#include "magnet/load.h"

typedef enum {
    ES_VIEW_MAGNET, /* as es_tray describes it */
    ES_VIEW_BENCH,
} es_tray_view;

enum {
    ES_DIRECTION_WORDS_SIZE = 40
};

/* Whether the picture is the mirror image of es_tray's, so that u becomes -u. */
bool es_view_is_mirrored(const es_magnet *magnet, size_t tray, es_tray_view view);

/* A direction at a site in the picture's frame: x rightward, y to the top, z toward the eye. */
es_vec3 es_view_direction(const es_magnet *magnet, size_t site, es_direction direction,
                          es_tray_view view);

/* How many of x, y and z of such a direction matter: 1 unless it is aslant. */
size_t es_view_components(es_vec3 seen);

/* "+z" in the magnet. On the bench, where the north pole points: "N up", "N down", "N left",
 * "N right", "N away" (to the top of the picture) or "N near". One that is aslant keeps its name
 * too: "+z (N up 30 deg left)". */
void es_view_direction_words(const es_magnet *magnet, size_t site, es_direction direction,
                             es_tray_view view, char words[ES_DIRECTION_WORDS_SIZE]);

/* False for a piece that can only point along B0, as iron does whichever way it is put in. */
bool es_piece_has_polarity(const es_magnet *magnet, const es_piece *piece);

/* As es_load_describe, in the words of the view: "2 x 6x0.5 N down". */
void es_view_describe(const es_magnet *magnet, const es_load *load, const es_load *without,
                      size_t site, es_tray_view view, char *text, size_t size);
