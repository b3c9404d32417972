#include "api/handles.h"

#include <stdio.h>

const char *eigenshim_version(void) {
    return ES_VERSION;
}

void *es_handle_finish(es_arena *arena, void *handle, bool made, const es_error *reason,
                       eigenshim_error *error) {
    if (made) {
        *(es_arena *)handle = *arena;
        return handle;
    }
    if (error) {
        snprintf(error->message, sizeof error->message, "%s", reason->message);
    }
    es_arena_free(arena);
    return NULL;
}

void es_handle_free(void *handle) {
    if (handle) {
        es_arena arena = *(es_arena *)handle;
        es_arena_free(&arena);
    }
}
