/* The files under assets/, compiled in so that the program needs nothing beside it. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *path; /* "magnets/open-0.5t.ini" */
    const char *data; /* a NUL follows the last byte */
    size_t size;
} es_asset;

/* In order of path, and ended by an entry without one. */
extern const es_asset es_assets[];

const es_asset *es_asset_find(const char *path);
