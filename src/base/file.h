/* Whole files, read within a limit and written all or nothing. */
#pragma once

#include <stdio.h>

#include "base/arena.h"

/* A NUL follows the last byte. */
typedef struct {
    const char *data;
    size_t size;
} es_bytes;

/* Refuses what is not a file or a pipe, and more than ES_MAX_FILE_BYTES. */
bool es_file_read(es_arena *arena, const char *path, es_bytes *bytes, es_error *error);

/* Whether a path is a device, a pipe or the like, which is written directly. */
bool es_is_stream(const char *path);

/* Has `fill` write a temporary file, which takes the place of `path` only when it is whole.
 * `fill` need not check its writes. A symbolic link is written through. */
bool es_file_write(const char *path, bool (*fill)(FILE *out, const void *context, es_error *error),
                   const void *context, es_error *error);

/* Creates and returns $VARIABLE/eigenshim, or $HOME/FALLBACK/eigenshim if that is unset or
 * relative. NULL if it cannot. */
const char *es_user_folder(es_arena *arena, const char *variable, const char *fallback);
