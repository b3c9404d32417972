#include "formats/magnet/magnet_file.h"

#include <string.h>
#include <unistd.h>

#include "base/assets.h"
#include "base/numeric.h"
#include "base/text.h"
#include "formats/magnet/calibration.h"
#include "formats/magnet/insert.h"
#include "formats/magnet/pieces.h"
#include "formats/magnet/points.h"
#include "formats/magnet/specification.h"
#include "formats/magnet/trays.h"
#include "formats/map/options.h"

/* The first three are needed. A section with a name may come more than once. */
static const char *const section_kinds[] = {"magnet",  "trays",  "piece",       "points", "mesh",
                                            "reading", "insert", "calibration", "target", "active"};

static bool is_named(const char *kind) {
    return strcmp(kind, "piece") == 0 || strcmp(kind, "target") == 0;
}

static bool check_section(const es_ini *ini, const es_section *section, es_error *error) {
    const char *file = section->file;
    const char *near = es_text_nearest(section->kind, section_kinds, ES_COUNT(section_kinds));
    if (!near) {
        char list[192] = "";
        for (size_t i = 0; i < ES_COUNT(section_kinds); i++) {
            es_text_append(list, sizeof list, "%s[%s%s]", i ? ", " : "", section_kinds[i],
                           is_named(section_kinds[i]) ? " NAME" : "");
        }
        return es_fail(error, "%s:%zu: unknown section [%.40s]; there are %s", file, section->line,
                       section->kind, list);
    }
    if (strcmp(near, section->kind) != 0 || (section->name[0] && !is_named(near))) {
        return es_fail(error, "%s:%zu: unknown section [%.40s%s%.40s]; did you mean [%s%s]?", file,
                       section->line, section->kind, section->name[0] ? " " : "", section->name,
                       near, is_named(near) ? " NAME" : "");
    }
    return is_named(near) || es_ini_section(ini, near) == section ||
           es_fail(error, "%s:%zu: [%s] repeats the section of line %zu; join them", file,
                   section->line, near, es_ini_section(ini, near)->line);
}

static bool check_sections(const char *file, const es_ini *ini, es_error *error) {
    for (size_t i = 0; i < ini->count; i++) {
        if (!check_section(ini, &ini->sections[i], error)) {
            return false;
        }
    }
    for (size_t i = 0; i < 3; i++) {
        if (!es_ini_section(ini, section_kinds[i])) {
            return es_fail(error, "%s: has no [%s%s] section; eigenshim(5) describes magnet files",
                           file, section_kinds[i], is_named(section_kinds[i]) ? " NAME" : "");
        }
    }
    return true;
}

static bool read_applied_field(const es_section *section, es_magnet *magnet, es_error *error) {
    const es_entry *entry = es_section_entry(section, "applied-field");
    double field = magnet->field;
    if (entry && es_find_word(entry->value, "A/m")) {
        return es_entry_quantity(entry, entry->value,
                                 (es_measure){ES_FIELD_STRENGTH, 0.001, 40000, "kA/m"},
                                 &magnet->applied_field, error);
    }
    if (entry && !es_entry_quantity(entry, entry->value, (es_measure){ES_FIELD, 1e-6, 50, "T"},
                                    &field, error)) {
        return es_entry_fail(entry, error,
                             "must be H in A/m or kA/m, or mu0 H in T or mT, up to 50 T");
    }
    magnet->applied_field = field / ES_MU0;
    return true;
}

static bool read_basics(const es_section *section, es_magnet *magnet, es_error *error) {
    static const char *const keys[] = {"name",   "field",    "axis",           "dsv",
                                       "target", "pole-gap", "image-strength", "applied-field"};
    double target = 0;
    if (!es_section_allow(section, keys, ES_COUNT(keys), error) ||
        !es_section_need(section, "field", "0.5 T", error) ||
        !es_section_need(section, "axis", "z", error) ||
        !es_section_need(section, "dsv", "400 mm", error) ||
        !es_section_need(section, "target", "10 ppm", error) ||
        !es_section_quantity(section, "field", (es_measure){ES_FIELD, 1e-5, 50, "T"},
                             &magnet->field, error) ||
        !es_read_axis(section, &magnet->axis, error) ||
        !es_section_quantity(section, "dsv", ES_MAGNET_SIZE, &magnet->dsv, error) ||
        !es_section_quantity(section, "target", (es_measure){ES_FRACTION, 0.001, 500000, "ppm"},
                             &target, error) ||
        !es_section_quantity(section, "pole-gap", ES_MAGNET_SIZE, &magnet->pole_gap, error) ||
        !es_section_quantity(section, "image-strength", (es_measure){ES_FRACTION, 0, 100, "%"},
                             &magnet->image_strength, error) ||
        (es_section_entry(section, "image-strength") &&
         !es_section_need(section, "pole-gap", "740 mm", error))) {
        return false;
    }
    const es_entry *name = es_section_entry(section, "name");
    es_text_clean(magnet->name, sizeof magnet->name,
                  name && name->value[0] ? name->value : "Unnamed magnet");

    /* Undoes the rounding of the trip through a fraction, so that 10 ppm is 10. */
    magnet->target_ppm = round(target / ES_PPM * 1e6) / 1e6;
    if (magnet->pole_gap > 0 && magnet->pole_gap <= magnet->dsv) {
        return es_entry_fail(es_section_entry(section, "pole-gap"), error,
                             "leaves no room for the DSV of %g mm", magnet->dsv * 1e3);
    }
    return read_applied_field(section, magnet, error);
}

static bool read_mesh(const es_section *section, es_magnet *magnet, es_error *error) {
    static const char *const keys[] = {"z", "radius", "rings"};
    es_mesh_shape *mesh = &magnet->mesh;
    if (!es_section_allow(section, keys, ES_COUNT(keys), error) ||
        !es_section_need(section, "z", "339 mm", error) ||
        !es_section_need(section, "radius", "540 mm", error) ||
        !es_section_need(section, "rings", "32", error) ||
        !es_section_quantity(section, "z", ES_MAGNET_SIZE, &mesh->z, error) ||
        !es_section_quantity(section, "radius", ES_MAGNET_SIZE, &mesh->radius, error) ||
        !es_section_count(section, "rings", 2, ES_MAX_MESH_RINGS, &mesh->rings, error)) {
        return false;
    }
    const es_entry *z = es_section_entry(section, "z");
    if (mesh->z <= magnet->dsv / 2) {
        return es_entry_fail(z, error, "puts the mesh inside the DSV of %g mm", magnet->dsv * 1e3);
    }
    if (magnet->pole_gap > 0 && mesh->z > magnet->pole_gap / 2) {
        return es_entry_fail(z, error, "puts the mesh inside the poles, which are at +/- %g mm",
                             magnet->pole_gap * 500);
    }
    return true;
}

/* A path that a magnet file gives, from the folder of that file. */
static const char *path_beside(es_arena *arena, const es_entry *entry) {
    const char *slash = strrchr(entry->file, '/');
    const int folder = slash && entry->value[0] != '/' ? (int)(slash + 1 - entry->file) : 0;
    char *path = es_arena_printf(arena, "%.*s%s", folder, entry->file, entry->value);
    for (char *c = path ? path + folder : NULL; c && (c = strchr(c, '\\'));) {
        *c = '/';
    }
    return path;
}

static bool read_reading(es_arena *arena, const es_section *section, es_magnet *magnet,
                         es_error *error) {
    const char *keys[ES_READING_OPTIONS];
    for (size_t i = 0; i < ES_READING_OPTIONS; i++) {
        keys[i] = es_reading_options[i].name;
    }
    es_setting *settings = ES_NEW(arena, es_setting, section->count);
    if (!es_arena_ok(arena, error) || !es_section_allow(section, keys, ES_COUNT(keys), error)) {
        return false;
    }
    for (size_t i = 0; i < section->count; i++) {
        const es_entry *entry = &section->entries[i];
        es_read_options unused = {0};
        if (!es_apply_setting(&unused, (es_setting){entry->key, entry->value}, error)) {
            return es_entry_fail(entry, error, "%s", error->message);
        }
        const bool path = strcmp(entry->key, "positions") == 0;
        settings[i] = (es_setting){es_arena_printf(arena, "%s", entry->key),
                                   path ? path_beside(arena, entry)
                                        : es_arena_printf(arena, "%s", entry->value)};
    }
    magnet->reading = settings;
    magnet->reading_count = section->count;
    return es_arena_ok(arena, error);
}

static bool build(es_arena *arena, const es_ini *ini, const es_magnet_source *source,
                  es_magnet *magnet, es_error *error) {
    const es_section *points = es_ini_section(ini, "points"), *mesh = es_ini_section(ini, "mesh");
    const es_section *trays = es_ini_section(ini, "trays"),
                     *reading = es_ini_section(ini, "reading");
    const es_section *insert = es_ini_section(ini, "insert");
    const es_section *calibration = es_ini_section(ini, "calibration");
    /* The insert's floor is three layers of a usual print, and its clearance suits such printers.
     */
    *magnet = (es_magnet){
        .image_strength = 1, .strength = 1, .insert = {.floor = 0.6e-3, .clearance = 0.1e-3}};
    return check_sections(source->name, ini, error) &&
           read_basics(es_ini_section(ini, "magnet"), magnet, error) &&
           (!points || es_read_mapping(points, &magnet->mapping, error)) &&
           (!mesh || read_mesh(mesh, magnet, error)) &&
           (!reading || read_reading(arena, reading, magnet, error)) &&
           es_read_trays(arena, trays, source, magnet, error) &&
           es_read_pieces(arena, ini, magnet, error) && es_magnet_finish(arena, magnet, error) &&
           es_read_blocked(trays, magnet, error) &&
           (!insert || es_read_insert(arena, insert, magnet, error)) &&
           (!calibration || es_read_calibration(arena, calibration, magnet, error)) &&
           es_read_specification(arena, ini, magnet, &magnet->specification, error);
}

bool es_magnet_parse(es_arena *arena, const es_magnet_source *source, es_magnet *magnet,
                     es_error *error) {
    ES_SCRATCH(scratch);
    es_ini ini;
    return es_ini_parse(&scratch, source->name, source->description, &ini, error) &&
           build(arena, &ini, source, magnet, error);
}

bool es_builtin_magnet(size_t index, char name[ES_NAME_SIZE]) {
    static const char folder[] = "magnets/";
    for (const es_asset *asset = es_assets; asset->path; asset++) {
        const char *ending = strrchr(asset->path, '.');
        if (strncmp(asset->path, folder, strlen(folder)) == 0 && strcmp(ending, ".ini") == 0 &&
            index-- == 0) {
            const char *start = asset->path + strlen(folder);
            snprintf(name, ES_NAME_SIZE, "%.*s", (int)(ending - start), start);
            return true;
        }
    }
    return false;
}

static bool refuse_name(const char *wanted, es_error *error) {
    char name[ES_NAME_SIZE], names[256] = "";
    for (size_t i = 0; es_builtin_magnet(i, name); i++) {
        es_text_append(names, sizeof names, "%s%s", i ? ", " : "", name);
    }
    return es_fail(error, "%s: no such file or built-in magnet; built in are %s", wanted, names);
}

static bool open_sites(es_arena *arena, const es_entry *entry, es_magnet_source *source,
                       es_error *error) {
    const char *path = path_beside(arena, entry);
    return es_arena_ok(arena, error) &&
           (es_file_read(arena, path, &source->sites, error) ||
            es_entry_fail(entry, error, "cannot be opened: %s", error->message));
}

bool es_magnet_open(es_arena *arena, const char *name_or_path, es_magnet_source *source,
                    es_magnet *magnet, es_error *error) {
    ES_SCRATCH(scratch);
    char path[ES_NAME_SIZE + 16];
    snprintf(path, sizeof path, "magnets/%s.ini", name_or_path);
    const es_asset *asset = es_asset_find(path);
    *source =
        (es_magnet_source){es_arena_printf(arena, "%s", name_or_path), {"", 0}, {"", 0}, false};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    if (asset) {
        source->description = (es_bytes){asset->data, asset->size};
    } else if (!strchr(name_or_path, '/') && access(name_or_path, F_OK) != 0) {
        return refuse_name(name_or_path, error);
    } else if (!es_file_read(arena, name_or_path, &source->description, error)) {
        return false;
    }
    es_ini ini;
    if (!es_ini_parse(&scratch, source->name, source->description, &ini, error)) {
        return false;
    }
    const es_entry *sites = es_section_entry(es_ini_section(&ini, "trays"), "sites");
    return (!sites || open_sites(arena, sites, source, error)) &&
           build(arena, &ini, source, magnet, error);
}
