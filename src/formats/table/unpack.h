/* Compressed data, within a limit. */
#pragma once

#include "base/file.h"

/* Replaces bytes that gzip made by what they hold, up to ES_MAX_FILE_BYTES. Others stay. */
bool es_gunzip(es_arena *arena, const char *name, es_bytes *bytes, es_error *error);

/* The same for any zlib stream. `room` is what is left of that limit. */
bool es_unpack(es_arena *arena, const char *name, size_t room, es_bytes *bytes, es_error *error);
