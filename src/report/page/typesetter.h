/* Text in any script, shaped by Pango in whichever installed fonts have its characters. */
#pragma once

#include <cairo.h>

#include "base/arena.h"

typedef struct es_typesetter es_typesetter;

/* It lasts as long as the arena, and serves one thread at a time. */
bool es_typesetter_create(es_arena *arena, es_typesetter **typesetter, es_error *error);

/* Has it set all text on that context. */
void es_typesetter_attach(es_typesetter *typesetter, cairo_t *cr);

/* Whether any text so far had a character that no font has, and so shows a box. */
bool es_typesetter_lacks_glyphs(const es_typesetter *typesetter);

/* The width of one line of valid UTF-8, for a size of 1. */
double es_typeset_width(cairo_t *cr, bool bold, const char *text);
/* Shows it from the left end of its baseline. */
void es_typeset_show(cairo_t *cr, double x, double y, double size, bool bold, const char *text);

/* The contours of a bold line, in straight steps, at a size of ES_OUTLINE_SIZE. Destroy the path.
 */
cairo_path_t *es_typeset_outline(es_typesetter *typesetter, const char *text);
#define ES_OUTLINE_SIZE 100.0
