/* The recordings that the program ships. Each is a script, run once into the cache. */
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/assets.h"
#include "command/script.h"

#define FOLDER "recordings/"

static const es_asset *recording_at(size_t index, char name[ES_NAME_SIZE]) {
    for (const es_asset *asset = es_assets; asset->path; asset++) {
        if (strncmp(asset->path, FOLDER, strlen(FOLDER)) == 0 && index-- == 0) {
            const char *file = asset->path + strlen(FOLDER);
            snprintf(name, ES_NAME_SIZE, "%.*s", (int)strcspn(file, "."), file);
            return asset;
        }
    }
    return NULL;
}

bool es_recording_name(size_t index, char name[ES_NAME_SIZE]) {
    return recording_at(index, name) != NULL;
}

static bool is_sound(const char *path) {
    ES_SCRATCH(scratch);
    es_job *job = NULL;
    es_error ignored;
    return es_job_open(&scratch, path, ES_JOB_READ, &job, &ignored);
}

static bool run_quietly(const es_asset *asset, const char *path, const es_progress *progress,
                        es_error *error) {
    ES_SCRATCH(scratch);
    FILE *sink = es_open_sink(&scratch);
    const es_console console = {.out = sink, .messages = sink, .progress = progress};
    es_script *script = NULL;
    return es_arena_ok(&scratch, error) &&
           es_script_start(&scratch, &console, path, &script, error) &&
           es_script_text(script, asset->path, (es_bytes){asset->data, asset->size}, error);
}

static bool make_recording(es_arena *arena, const es_asset *asset, const char *name,
                           const es_progress *progress, const char **path, es_error *error) {
    const char *cache = es_user_folder(arena, "XDG_CACHE_HOME", ".cache");
    if (!cache) {
        return es_fail(error,
                       "the recording \"%s\" is made in the cache, which cannot be written; "
                       "set XDG_CACHE_HOME to a folder that can",
                       name);
    }
    const uint64_t version = XXH3_64bits(ES_VERSION, strlen(ES_VERSION));
    const uint64_t edition = XXH3_64bits_withSeed(asset->data, asset->size, version);
    *path = es_arena_printf(arena, "%s/%s.%08" PRIx32 ".shim", cache, name, (uint32_t)edition);
    const char *draft = es_arena_printf(arena, "%s.%d", *path, gettid());
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    if (is_sound(*path)) {
        return true;
    }
    unlink(draft);
    const bool ok = run_quietly(asset, draft, progress, error) &&
                    (rename(draft, *path) == 0 ||
                     es_fail(error, "%s: cannot be written: %s", *path, strerror(errno)));
    unlink(draft);
    return ok;
}

bool es_job_locate(es_arena *arena, const char *name_or_path, const es_progress *progress,
                   const char **path, es_error *error) {
    char name[ES_NAME_SIZE];
    const es_asset *asset = NULL;
    for (size_t i = 0; (asset = recording_at(i, name)); i++) {
        if (strcmp(name, name_or_path) == 0 && !es_is_job_file(name_or_path)) {
            return make_recording(arena, asset, name, progress, path, error);
        }
    }
    *path = name_or_path;
    return true;
}
