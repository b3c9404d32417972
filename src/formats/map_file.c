#include "formats/map_file.h"

#include <string.h>

#include "base/assets.h"
#include "base/units.h"
#include "formats/decode.h"

const es_reading_option es_reading_options[] = {
    {"field-unit", "UNIT", "the unit of the field: T, mT, uT, G, mG, MHz, kHz or Hz"},
    {"length-unit", "UNIT", "the unit of the positions: m, cm or mm"},
    {0},
};

bool es_reading_check(es_setting setting, es_error *error) {
    const es_dimension dimension = strcmp(setting.key, "field-unit") ? ES_LENGTH : ES_FIELD;
    return es_unit_find(setting.value, dimension) ||
           es_fail(error, "must be %s", es_unit_choices(dimension));
}

bool es_map_open(es_arena *arena, const char *path, const es_magnet *magnet,
                 const es_setting *settings, size_t setting_count, es_reading *reading,
                 es_error *error) {
    (void)magnet, (void)settings, (void)setting_count;
    char *text = NULL;
    *reading = (es_reading){
        .noise = NAN, .drift_ppm = NAN, .account = "A table of x, y, z and the field.\n"};
    const es_asset *asset =
        strncmp(path, "builtin:", 8)
            ? NULL
            : es_asset_find(es_arena_printf(arena, "magnets/%s.map.csv", path + 8));
    if (asset) {
        reading->original = (es_bytes){asset->data, asset->size};
    }
    if ((!asset && !es_file_read(arena, path, &reading->original, error)) ||
        !es_decode_text(arena, path, reading->original, &text, error)) {
        return false;
    }
    es_map *map = &reading->map;
    map->points.at = ES_NEW(arena, es_vec3, reading->original.size / 8 + 1);
    map->field = ES_NEW(arena, double, reading->original.size / 8 + 1);
    char *header = es_next_line(&text);
    const bool known = header && strncmp(header, "x_mm,y_mm,z_mm,b_", 17) == 0;
    const es_unit *unit = known ? es_unit_find(es_trim(header + 17), ES_FIELD) : NULL;
    if (!unit) {
        return es_fail(error, "%s:1: the header must be x_mm,y_mm,z_mm,b_T", path);
    }
    for (char *line; (line = es_next_line(&text));) {
        double v[4] = {0};
        for (size_t i = 0; i < 4; i++) {
            if (!line || !es_parse_number(es_trim(strsep(&line, ",")), &v[i])) {
                return es_fail(error, "%s:%zu: not a number", path, map->points.count + 2);
            }
        }
        map->points.at[map->points.count] = (es_vec3){v[0] * 1e-3, v[1] * 1e-3, v[2] * 1e-3};
        map->field[map->points.count++] = v[3] * unit->si;
    }
    return map->points.count > 0 || es_fail(error, "%s: holds no points", path);
}
