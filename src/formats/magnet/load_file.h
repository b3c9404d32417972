/* The contents of the trays as a table: pocket (or x, y, z), piece, direction or angle, count. */
#pragma once

#include "base/file.h"
#include "magnet/load.h"

bool es_load_open(es_arena *arena, const char *path, const es_magnet *magnet, es_load *load,
                  es_error *error);

/* The same from bytes; `name` is for messages. Rows for the same pocket add up. */
bool es_load_parse(es_arena *arena, const char *name, es_bytes bytes, const es_magnet *magnet,
                   es_load *load, es_error *error);

/* As es_load_open reads it back. */
void es_load_write(FILE *out, const es_magnet *magnet, const es_load *load);
