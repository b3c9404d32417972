#include "base/cache.h"

#include <fcntl.h>
#include <glob.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/statistics.h"

const char *es_cached_path(es_arena *arena, uint64_t key, const char *ending) {
    const char *folder = es_user_folder(arena, "XDG_CACHE_HOME", ".cache");
    return folder ? es_arena_printf(arena, "%s/%016llx.%s", folder, (unsigned long long)key, ending)
                  : NULL;
}

/* It starts from the file's name, so that a file under the wrong name counts as damaged. */
static bool find_checksum(const char *path, const es_bytes parts[], size_t count, uint64_t *sum) {
    const char *name = strrchr(path, '/');
    XXH3_state_t *state = XXH3_createState();
    if (!state) {
        return false;
    }
    XXH3_64bits_reset(state);
    XXH3_64bits_update(state, name, strlen(name));
    for (size_t i = 0; i < count; i++) {
        XXH3_64bits_update(state, parts[i].data, parts[i].size);
    }
    *sum = XXH3_64bits_digest(state);
    XXH3_freeState(state);
    return true;
}

typedef struct {
    void *start;
    size_t size;
} mapping;

static void unmap(void *resource) {
    const mapping *file = resource;
    munmap(file->start, file->size);
}

bool es_cached_read(es_arena *arena, const char *path, es_bytes *contents) {
    mapping *file = ES_NEW(arena, mapping, 1);
    const int descriptor = file && path ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : -1;
    struct stat status;
    uint64_t sum = 0;
    if (descriptor < 0) {
        return false;
    }
    file->size = fstat(descriptor, &status) == 0 ? (size_t)status.st_size : 0;
    file->start = file->size < sizeof sum ? MAP_FAILED
                                          : mmap(NULL, file->size, PROT_READ,
                                                 MAP_PRIVATE | MAP_POPULATE, descriptor, 0);
    close(descriptor);
    if (file->start == MAP_FAILED || !es_arena_defer(arena, unmap, file)) {
        return false;
    }
    *contents = (es_bytes){(const char *)file->start + sizeof sum, file->size - sizeof sum};
    return find_checksum(path, contents, 1, &sum) && memcmp(&sum, file->start, sizeof sum) == 0;
}

typedef struct {
    uint64_t checksum;
    const es_bytes *parts;
    size_t count;
} cached_file;

static bool write_parts(FILE *out, const void *context, es_error *error) {
    const cached_file *file = context;
    (void)error;
    fwrite(&file->checksum, sizeof file->checksum, 1, out);
    for (size_t i = 0; i < file->count; i++) {
        fwrite(file->parts[i].data, 1, file->parts[i].size, out);
    }
    return true;
}

static void prune_beside(const char *path, size_t most_bytes) {
    ES_SCRATCH(scratch);
    const char *pattern = es_arena_printf(&scratch, "%.*s/*%s*", (int)(strrchr(path, '/') - path),
                                          path, strrchr(path, '.'));
    glob_t found = {0};
    if (pattern && glob(pattern, GLOB_NOESCAPE, NULL, &found) == 0) {
        double *times = ES_NEW(&scratch, double, found.gl_pathc);
        size_t *sizes = ES_NEW(&scratch, size_t, found.gl_pathc);
        size_t *order = ES_NEW(&scratch, size_t, found.gl_pathc);
        const size_t count = times && sizes && order ? found.gl_pathc : 0;
        for (size_t i = 0; i < count; i++) {
            struct stat status = {0};
            stat(found.gl_pathv[i], &status);
            times[i] = (double)status.st_mtime;
            sizes[i] = (size_t)status.st_size;
        }
        es_order_by_falling(times, count, order);
        size_t total = 0;
        for (size_t i = 0; i < count; i++) {
            total += sizes[order[i]];
            if (total > most_bytes) {
                unlink(found.gl_pathv[order[i]]);
            }
        }
    }
    globfree(&found);
}

void es_cached_write(const char *path, const es_bytes parts[], size_t count, size_t most_bytes) {
    cached_file file = {0, parts, count};
    es_error ignored;
    if (path && find_checksum(path, parts, count, &file.checksum)) {
        prune_beside(path, most_bytes);
        es_file_write(path, write_parts, &file, &ignored);
    }
}
