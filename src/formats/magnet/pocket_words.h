/* What one pocket holds, as it is typed: "2x0.5 1x0.1", "6mm+z", "cube at 137.5 deg". */
#pragma once

#include "magnet/load.h"

enum {
    ES_POCKET_WORD_SIZE = ES_NAME_SIZE + 40
};

/* Adds the pieces to a site of the load. */
bool es_pocket_parse(const es_magnet *magnet, const char *text, const es_load *load, size_t site,
                     es_error *error);

/* One kind at a site, as es_pocket_parse reads it back: "2x0.5+z", "1xcube@137.5deg". */
void es_pocket_words(const es_magnet *magnet, const es_load *load, size_t site, size_t kind,
                     char word[ES_POCKET_WORD_SIZE]);

/* The angle of a piece that turns, from "137.5", "137.5 deg", "2.4rad" or "+z". Returns the text
 * after it, or NULL. */
const char *es_scan_angle(const es_magnet *magnet, const char *text, double *angle);

/* The angle is 0 for pieces that do not turn. Refuses a second angle in one pocket; the caller
 * names the place. */
bool es_add_pieces(const es_load *load, size_t site, size_t kind, int32_t count, double angle,
                   es_error *error);
