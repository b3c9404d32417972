#include "base/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One allocation a block, so that the sanitizers see every overrun. */
struct es_block {
    struct es_block *next;
    void (*release)(void *resource);
    void *resource;
    max_align_t payload[];
};

void *es_arena_take(es_arena *arena, size_t count, size_t size) {
    const bool fits = size == 0 || count <= (PTRDIFF_MAX - sizeof(struct es_block)) / size;
    struct es_block *block = fits ? calloc(1, sizeof *block + count * size) : NULL;
    if (!block) {
        arena->exhausted = true;
        return NULL;
    }
    block->next = arena->blocks;
    arena->blocks = block;
    return block->payload;
}

void *es_arena_copy(es_arena *arena, const void *items, size_t count, size_t size) {
    void *copy = es_arena_take(arena, count, size);
    if (copy && items) {
        memcpy(copy, items, count * size);
    }
    return copy;
}

char *es_arena_printf(es_arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = ES_NEW(arena, char, size);
    if (text) {
        va_start(arguments, format);
        vsnprintf(text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}

bool es_arena_ok(const es_arena *arena, es_error *error) {
    return !arena->exhausted ||
           es_fail(error, "out of memory; close other programs or raise `ulimit -v`");
}

bool es_arena_defer(es_arena *arena, void (*release)(void *resource), void *resource) {
    if (!es_arena_take(arena, 0, 0)) {
        release(resource);
        return false;
    }
    arena->blocks->release = release;
    arena->blocks->resource = resource;
    return true;
}

void es_arena_free(es_arena *arena) {
    struct es_block *block = arena->blocks;
    *arena = (es_arena){0};
    while (block) {
        struct es_block *next = block->next;
        if (block->release) {
            block->release(block->resource);
        }
        free(block);
        block = next;
    }
}
