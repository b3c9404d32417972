#include "modes/cache.h"

#include <fcntl.h>
#include <glob.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/file.h"
#include "base/statistics.h"

/* Raise it whenever the same input would give other factors. */
#define LAYOUT 1
#define CACHE_BYTES (1L << 30)

/* Followed by the parts below, in order. The file is for this machine alone. */
typedef struct {
    uint64_t checksum, rank, points, channels;
} header;

enum {
    PART_COUNT = 5
};

static void parts_of(const es_factors *f, es_bytes parts[PART_COUNT]) {
    const size_t mode_bytes = f->rank * sizeof(double);
    parts[0] = (es_bytes){(const char *)f->singular, mode_bytes};
    parts[1] = (es_bytes){(const char *)f->fields.data, mode_bytes * f->fields.rows};
    parts[2] = (es_bytes){(const char *)f->patterns.data, mode_bytes * f->patterns.rows};
    parts[3] = (es_bytes){(const char *)f->reach.data, mode_bytes * f->reach.rows};
    parts[4] = (es_bytes){(const char *)f->flags, f->rank};
}

/* It starts from the file's name, so that a file under the wrong name counts as damaged. */
static uint64_t checksum_of(const char *path, const es_factors *factors) {
    const char *name = strrchr(path, '/');
    es_bytes parts[PART_COUNT];
    parts_of(factors, parts);
    uint64_t sum = XXH3_64bits(name, strlen(name));
    for (size_t i = 0; i < PART_COUNT; i++) {
        sum = XXH3_64bits_withSeed(parts[i].data, parts[i].size, sum);
    }
    return sum;
}

const char *es_cache_path(es_arena *arena, const es_magnet *magnet, es_points points) {
    const char *folder = es_user_folder(arena, "XDG_CACHE_HOME", ".cache");
    const double shape[] = {
        LAYOUT,         magnet->axis,        magnet->pole_gap,          magnet->dsv,
        magnet->mesh.z, magnet->mesh.radius, (double)magnet->mesh.rings};
    uint64_t geometry = XXH3_64bits(shape, sizeof shape);
    geometry = XXH3_64bits_withSeed(magnet->axes, magnet->axis_count * sizeof(es_axis), geometry);
    for (size_t i = 0; i < magnet->site_count; i++) {
        const es_site *s = &magnet->sites[i];
        const double site[] = {s->position.x, s->position.y, s->position.z, s->dr, s->dphi};
        geometry = XXH3_64bits_withSeed(site, sizeof site, geometry);
    }
    return folder ? es_arena_printf(
                        arena, "%s/%016llx%016llx.factors", folder, (unsigned long long)geometry,
                        (unsigned long long)XXH3_64bits(points.at, points.count * sizeof(es_vec3)))
                  : NULL;
}

typedef struct {
    void *start;
    size_t size;
} mapping;

static void unmap(void *resource) {
    const mapping *file = resource;
    munmap(file->start, file->size);
}

static const mapping *map_file(es_arena *arena, const char *path) {
    mapping *file = ES_NEW(arena, mapping, 1);
    const int descriptor = file ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : -1;
    struct stat status;
    if (descriptor < 0) {
        return NULL;
    }
    file->size = fstat(descriptor, &status) == 0 ? (size_t)status.st_size : 0;
    file->start = file->size < sizeof(header) ? MAP_FAILED
                                              : mmap(NULL, file->size, PROT_READ,
                                                     MAP_PRIVATE | MAP_POPULATE, descriptor, 0);
    close(descriptor);
    return file->start != MAP_FAILED && es_arena_defer(arena, unmap, file) ? file : NULL;
}

bool es_cache_load(es_arena *arena, const char *path, es_factors *factors) {
    const mapping *file = map_file(arena, path);
    if (!file) {
        return false;
    }
    header *head = file->start;
    if (head->rank > ES_MAX_MODES || head->points > ES_MAX_MATRIX_ENTRIES ||
        head->channels > ES_MAX_MATRIX_ENTRIES ||
        file->size != sizeof *head + head->rank * (1 + sizeof(double) * (1 + head->points +
                                                                         2 * head->channels))) {
        return false;
    }
    double *singular = (double *)(head + 1);
    *factors = (es_factors){.rank = head->rank, .singular = singular};
    factors->fields = (es_matrix){head->points, head->rank, singular + head->rank};
    factors->patterns =
        (es_matrix){head->channels, head->rank, es_column(factors->fields, head->rank)};
    factors->reach =
        (es_matrix){head->channels, head->rank, es_column(factors->patterns, head->rank)};
    factors->flags = (const uint8_t *)es_column(factors->reach, head->rank);
    return checksum_of(path, factors) == head->checksum;
}

typedef struct {
    header head;
    es_bytes parts[PART_COUNT];
} contents;

static bool write_contents(FILE *out, const void *context, es_error *error) {
    const contents *file = context;
    (void)error;
    fwrite(&file->head, sizeof file->head, 1, out);
    for (size_t i = 0; i < PART_COUNT; i++) {
        fwrite(file->parts[i].data, 1, file->parts[i].size, out);
    }
    return true;
}

static void prune_beside(const char *path) {
    ES_SCRATCH(scratch);
    const char *pattern =
        es_arena_printf(&scratch, "%.*s/*.factors*", (int)(strrchr(path, '/') - path), path);
    glob_t found = {0};
    if (pattern && glob(pattern, GLOB_NOESCAPE, NULL, &found) == 0) {
        double *times = ES_NEW(&scratch, double, found.gl_pathc);
        off_t *sizes = ES_NEW(&scratch, off_t, found.gl_pathc);
        size_t *order = ES_NEW(&scratch, size_t, found.gl_pathc);
        const size_t count = times && sizes && order ? found.gl_pathc : 0;
        for (size_t i = 0; i < count; i++) {
            struct stat status = {0};
            stat(found.gl_pathv[i], &status);
            times[i] = (double)status.st_mtime;
            sizes[i] = status.st_size;
        }
        es_order_by_falling(times, count, order);
        off_t total = 0;
        for (size_t i = 0; i < count; i++) {
            total += sizes[order[i]];
            if (total > CACHE_BYTES) {
                unlink(found.gl_pathv[order[i]]);
            }
        }
    }
    globfree(&found);
}

void es_cache_store(const char *path, const es_factors *factors) {
    contents file = {.head = {checksum_of(path, factors), factors->rank, factors->fields.rows,
                              factors->patterns.rows}};
    es_error ignored;
    parts_of(factors, file.parts);
    prune_beside(path);
    es_file_write(path, write_contents, &file, &ignored);
}
