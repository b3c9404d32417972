/* Compressed data, within a limit. */
#pragma once

#include "base/file.h"

/* Replaces bytes that gzip made by what they hold, up to ES_MAX_FILE_BYTES. Others stay. */
bool es_gunzip(es_arena *arena, const char *name, es_bytes *bytes, es_error *error);

/* Adds to `*size` what a zlib stream unpacks to. Refuses damage, and a sum past the same limit. */
bool es_count_unpacked(const char *name, es_bytes packed, size_t *size, es_error *error);
