/* The jobs that were opened last, one path to a line, in the user's state folder. */
#include <stdlib.h>
#include <string.h>

#include "ui/menus/menus.h"

static const char *list_path(es_arena *arena) {
    const char *folder = es_user_folder(arena, "XDG_STATE_HOME", ".local/state");
    return folder ? es_arena_printf(arena, "%s/recent", folder) : NULL;
}

size_t es_recent_jobs(es_arena *arena, const char *paths[ES_MAX_RECENT_JOBS]) {
    const char *list = list_path(arena);
    es_bytes bytes;
    if (!list || !es_file_read(arena, list, &bytes, &(es_error){0})) {
        return 0;
    }
    size_t count = 0;
    for (char *rest = es_arena_printf(arena, "%s", bytes.data);
         rest && count < ES_MAX_RECENT_JOBS;) {
        const char *path = strsep(&rest, "\n");
        if (path[0] == '/' && es_is_job_file(path)) {
            paths[count++] = path;
        }
    }
    return count;
}

static bool write_list(FILE *out, const void *context, es_error *error) {
    (void)error;
    ES_SCRATCH(scratch);
    const char *latest = context, *paths[ES_MAX_RECENT_JOBS];
    const size_t count = es_recent_jobs(&scratch, paths);
    fprintf(out, "%s\n", latest);
    for (size_t i = 0; i < count; i++) {
        if (strcmp(paths[i], latest) != 0) {
            fprintf(out, "%s\n", paths[i]);
        }
    }
    return true;
}

void es_remember_job(const char *path) {
    ES_SCRATCH(scratch);
    const char *list = list_path(&scratch);
    char *absolute = realpath(path, NULL);
    if (list && absolute && !strchr(absolute, '\n')) {
        es_file_write(list, write_list, absolute, &(es_error){0});
    }
    free(absolute);
}
