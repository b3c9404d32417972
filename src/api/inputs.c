/* The public library's magnets and maps. */
#include "api/handles.h"

#include "formats/magnet/magnet_file.h"
#include "formats/map/map_file.h"

#define UNNAMED "the map"

eigenshim_magnet *eigenshim_magnet_open(const char *name_or_path, eigenshim_error *error) {
    es_arena arena = {0};
    es_error reason;
    es_magnet_source source;
    eigenshim_magnet *handle = ES_NEW(&arena, eigenshim_magnet, 1);
    const bool made = es_arena_ok(&arena, &reason) &&
                      es_magnet_open(&arena, name_or_path, &source, &handle->magnet, &reason);
    return es_handle_finish(&arena, handle, made, &reason, error);
}

void eigenshim_magnet_free(eigenshim_magnet *magnet) {
    es_handle_free(magnet);
}

eigenshim_map *eigenshim_map_open(const eigenshim_magnet *magnet, const char *path,
                                  eigenshim_error *error) {
    es_arena arena = {0};
    es_error reason;
    es_reading reading;
    eigenshim_map *handle = ES_NEW(&arena, eigenshim_map, 1);
    const bool made =
        es_arena_ok(&arena, &reason) &&
        es_map_open(&arena, path, magnet ? &magnet->magnet : NULL, NULL, 0, &reading, &reason);
    if (made) {
        *handle = (eigenshim_map){.map = reading.map, .account = reading.account};
    }
    return es_handle_finish(&arena, handle, made, &reason, error);
}

static bool copy_readings(es_arena *arena, size_t count, const double *positions,
                          const double *fields, es_map *map, es_error *error) {
    if (count < 2 || count > ES_MAX_POINTS) {
        return es_fail(error, "a map has from 2 to %d points, not %zu", ES_MAX_POINTS, count);
    }
    *map = (es_map){{count, ES_NEW(arena, es_vec3, count)}, ES_COPY(arena, double, fields, count)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        map->points.at[i] = (es_vec3){positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]};
        if (!isfinite(es_vec3_norm(map->points.at[i]) + fields[i]) || fields[i] <= 0) {
            return es_fail(error, "point %zu: needs a finite position and a positive field", i);
        }
    }
    return true;
}

eigenshim_map *eigenshim_map_create(size_t count, const double *positions, const double *fields,
                                    eigenshim_error *error) {
    ES_SCRATCH(scratch);
    es_arena arena = {0};
    es_error reason;
    es_map given;
    es_reading reading;
    eigenshim_map *handle = ES_NEW(&arena, eigenshim_map, 1);
    const bool made = es_arena_ok(&arena, &reason) &&
                      copy_readings(&scratch, count, positions, fields, &given, &reason) &&
                      es_map_screen(&arena, UNNAMED, &given, NULL, &reading, &reason);
    if (made) {
        *handle = (eigenshim_map){.map = reading.map, .account = reading.account};
    }
    return es_handle_finish(&arena, handle, made, &reason, error);
}

bool es_check_map_belongs(const eigenshim_map *map, const es_magnet *magnet, es_error *error) {
    ES_SCRATCH(scratch);
    es_reading reading;
    return es_map_screen(&scratch, UNNAMED, &map->map, magnet, &reading, error);
}

const char *eigenshim_map_account(const eigenshim_map *map) {
    return map->account;
}

double eigenshim_map_ppm(const eigenshim_map *map) {
    return es_map_ppm(&map->map);
}

void eigenshim_map_free(eigenshim_map *map) {
    es_handle_free(map);
}
