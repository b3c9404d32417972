/* Memory that is freed all at once. A function that makes something takes the arena to keep it. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* Starts as {0}. */
typedef struct {
    struct es_block *blocks;
    bool exhausted;
} es_arena;

/* Zeroed memory, or NULL. Failure is remembered, so one es_arena_ok covers several calls. */
void *es_arena_take(es_arena *arena, size_t count, size_t size) __attribute__((malloc));
void *es_arena_copy(es_arena *arena, const void *items, size_t count, size_t size);
char *es_arena_printf(es_arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#define ES_NEW(arena, type, count) ((type *)es_arena_take((arena), (count), sizeof(type)))
#define ES_COPY(arena, type, items, count)                                                         \
    ((type *)es_arena_copy((arena), (items), (count), sizeof(type)))
#define ES_COUNT(array) (sizeof(array) / sizeof *(array))

/* False, with a message, once an allocation has failed. */
bool es_arena_ok(const es_arena *arena, es_error *error);

/* Has es_arena_free call release(resource), latest first. If it cannot, it releases at once. */
bool es_arena_defer(es_arena *arena, void (*release)(void *resource), void *resource);

/* Leaves the arena empty and ready for use. */
void es_arena_free(es_arena *arena);

/* Declares an arena that is freed on every way out of its scope. */
#define ES_SCRATCH(name) es_arena name __attribute__((cleanup(es_arena_free))) = {0}
