#include "api/handles.h"

#include <stdio.h>

const char *eigenshim_version(void) {
    return ES_VERSION;
}

bool es_pass_on(bool done, const es_error *reason, eigenshim_error *error) {
    if (!done && error) {
        snprintf(error->message, sizeof error->message, "%s", reason->message);
    }
    return done;
}

void *es_handle_finish(es_arena *arena, void *handle, bool made, const es_error *reason,
                       eigenshim_error *error) {
    if (es_pass_on(made, reason, error)) {
        *(es_arena *)handle = *arena;
        return handle;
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

es_progress es_progress_from(const eigenshim_progress *progress) {
    return progress ? (es_progress){progress->report, progress->context} : (es_progress){0};
}
