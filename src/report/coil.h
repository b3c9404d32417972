/* A coil as text, as a drawing and as a table of its wires. */
#pragma once

#include "coil/coil.h"
#include "report/drawing/drawing.h"

enum {
    ES_COIL_TEXT_SIZE = 160,
};

/* "Coil A21 (order 2, degree 1, cosine)" */
void es_coil_title(const es_coil *coil, char text[ES_COIL_TEXT_SIZE]);
/* "771 uT/m^2/A" */
void es_coil_efficiency_text(const es_coil *coil, char text[ES_COIL_TEXT_SIZE]);
/* A sentence that tells the lower plane from the upper. */
const char *es_coil_lower_plane(const es_coil *coil);

/* The upper plane, `width` characters wide and half as many high, with a caption. */
bool es_coil_write_picture(FILE *out, const es_coil *coil, size_t width, bool braille,
                           es_error *error);

/* Both planes side by side, seen from +z, with the upper one centred on the origin. */
void es_coil_draw(const es_coil *coil, es_drawing *drawing);

/* For es_file_write, with an es_winding as context: a row for each vertex, in the direction of the
 * current. Each loop ends by repeating its first vertex. */
bool es_winding_write_csv(FILE *out, const void *winding, es_error *error);
/* Reads that table, also after a spreadsheet has saved it. */
bool es_winding_read(es_arena *arena, const char *path, es_winding *winding, es_error *error);
