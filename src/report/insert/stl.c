#include "report/insert/solid.h"

#include <endian.h>
#include <string.h>

#define MM 1e3

typedef struct {
    const es_placed_solid *solids;
    size_t count;
} scene;

static void put_word(FILE *out, uint32_t word) {
    const uint32_t stored = htole32(word);
    fwrite(&stored, sizeof stored, 1, out);
}

typedef struct {
    float x, y, z;
} stored_vector;

static void put_vector(FILE *out, stored_vector vector) {
    /* Adding 0 turns -0 into 0: readers match corners by their bytes. */
    const float parts[] = {vector.x + 0.0F, vector.y + 0.0F, vector.z + 0.0F};
    for (size_t i = 0; i < ES_COUNT(parts); i++) {
        uint32_t word = 0;
        memcpy(&word, &parts[i], sizeof word);
        put_word(out, word);
    }
}

static stored_vector as_stored(es_vec3 vector, double scale) {
    return (stored_vector){(float)(vector.x * scale), (float)(vector.y * scale),
                           (float)(vector.z * scale)};
}

static es_vec3 step_between(stored_vector from, stored_vector to) {
    return (es_vec3){to.x - from.x, to.y - from.y, to.z - from.z};
}

/* The normal is that of the rounded corners, against which readers check it. */
static void put_facet(FILE *out, const es_facet *facet, es_xy shift) {
    stored_vector corners[3];
    for (size_t i = 0; i < ES_COUNT(corners); i++) {
        corners[i] = as_stored(es_vec3_add(facet->corners[i], (es_vec3){shift.x, shift.y, 0}), MM);
    }
    const es_vec3 a = step_between(corners[0], corners[1]),
                  b = step_between(corners[0], corners[2]);
    const es_vec3 normal = {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
    const double length = es_vec3_norm(normal);
    put_vector(out, as_stored(normal, length > 0 ? 1 / length : 0));
    for (size_t i = 0; i < ES_COUNT(corners); i++) {
        put_vector(out, corners[i]);
    }
    fwrite("\0", 2, 1, out);
}

static bool write_scene(FILE *out, const void *context, es_error *error) {
    static const char header[80] = "eigenshim " ES_VERSION " shim inserts, in millimetres";
    const scene *all = context;
    size_t facets = 0;
    (void)error;
    for (size_t i = 0; i < all->count; i++) {
        facets += all->solids[i].solid->count;
    }
    fwrite(header, sizeof header, 1, out);
    put_word(out, (uint32_t)facets);
    for (const es_placed_solid *placed = all->solids; placed < all->solids + all->count; placed++) {
        for (size_t i = 0; i < placed->solid->count; i++) {
            put_facet(out, &placed->solid->facets[i], placed->shift);
        }
    }
    return true;
}

bool es_solids_save(const es_placed_solid *solids, size_t count, const char *path,
                    es_error *error) {
    return es_file_write(path, write_scene, &(scene){solids, count}, error);
}
