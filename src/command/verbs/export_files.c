#include "command/verbs/export_files.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "command/arguments.h"
#include "command/words.h"
#include "formats/magnet/load_file.h"
#include "formats/map/map_file.h"
#include "formats/table/decode.h"

void es_write_exact(FILE *out, double value) {
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value) {
            break;
        }
    }
    fputs(text, out);
}

typedef bool (*filler)(FILE *out, const void *context, es_error *error);

static bool save(const es_export *export, const char *name, filler fill, const void *context,
                 const char **path, es_error *error) {
    if (!export->folder) {
        return es_fail(error, "this job's script needs files beside it; name it with --out FILE");
    }
    if (mkdir(export->folder, 0777) != 0 && errno != EEXIST) {
        return es_fail(error, "%s: cannot be made: %s", export->folder, strerror(errno));
    }
    *path = es_arena_printf(export->call->arena, "%s/%s", export->folder, name);
    return es_arena_ok(export->call->arena, error) && es_check_output(export->call, *path, error) &&
           es_file_write(*path, fill, context, error);
}

/* As the script sees it, from its own folder. */
static void write_path(const es_export *export, const char *path) {
    const char *slash = strrchr(export->folder, '/');
    const char *relative = slash ? path + (slash + 1 - export->folder) : path;
    char word[4096];
    snprintf(word, sizeof word, "%s%s", relative[0] == '-' ? "./" : "", relative);
    es_write_word(export->out, word);
}

static bool save_and_name(const es_export *export, const char *name, filler fill,
                          const void *context, es_error *error) {
    const char *path = NULL;
    if (!save(export, name, fill, context, &path, error)) {
        return false;
    }
    write_path(export, path);
    return true;
}

static bool fill_bytes(FILE *out, const void *context, es_error *error) {
    const es_bytes *bytes = context;
    (void)error;
    fwrite(bytes->data, 1, bytes->size, out);
    return true;
}

static bool same_bytes(es_bytes a, es_bytes b) {
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

static bool is_built_in(const es_magnet_source *source, char name[ES_NAME_SIZE]) {
    for (size_t i = 0; es_builtin_magnet(i, name); i++) {
        ES_SCRATCH(scratch);
        es_magnet_source built_in;
        es_magnet magnet;
        es_error ignored;
        if (strcmp(name, source->name) == 0) {
            return es_magnet_open(&scratch, name, &built_in, &magnet, &ignored) &&
                   same_bytes(built_in.description, source->description) &&
                   same_bytes(built_in.sites, source->sites);
        }
    }
    return false;
}

/* The magnet file, made to name the sites file that is saved beside it. */
static bool fill_description(FILE *out, const void *context, es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet_source *source = context;
    char *text = NULL;
    if (!es_decode_text(&scratch, source->name, source->description, &text, error)) {
        return false;
    }
    for (const char *line; (line = es_next_line(&text));) {
        const char *key = line + strspn(line, " \t");
        const char *rest = es_starts_with_word(key, "sites") ? key + strlen("sites") : "";
        rest += strspn(rest, " \t");
        const bool names_sites = source->sites.size && (*rest == '=' || *rest == ':');
        fprintf(out, "%s\n", names_sites ? "sites = sites.csv" : line);
    }
    return true;
}

bool es_export_magnet(const es_export *export, es_error *error) {
    const es_magnet_source *source = &export->job->origin.magnet;
    char name[ES_NAME_SIZE];
    const char *path = NULL;
    if (is_built_in(source, name)) {
        es_write_word(export->out, name);
        return true;
    }
    return (source->sites.size == 0 ||
            save(export, "sites.csv", fill_bytes, &source->sites, &path, error)) &&
           save_and_name(export, "magnet.ini", fill_description, source, error);
}

typedef struct {
    const es_magnet *magnet;
    const es_load *load;
} magnet_load;

static bool fill_load(FILE *out, const void *context, es_error *error) {
    const magnet_load *trays = context;
    (void)error;
    es_load_write(out, trays->magnet, trays->load);
    return true;
}

bool es_export_load(const es_export *export, const char *name, const es_load *load,
                    es_error *error) {
    const magnet_load trays = {&export->job->magnet, load};
    fputs(" --load", export->out);
    return save_and_name(export, name, fill_load, &trays, error);
}

static bool fill_map(FILE *out, const void *context, es_error *error) {
    const es_map *map = context;
    (void)error;
    fputs("x_m,y_m,z_m,b_T\n", out);
    for (size_t i = 0; i < map->points.count; i++) {
        const es_vec3 at = map->points.at[i];
        const double row[] = {at.x, at.y, at.z, map->field[i]};
        for (size_t column = 0; column < ES_COUNT(row); column++) {
            es_write_exact(out, row[column]);
            fputc(column + 1 < ES_COUNT(row) ? ',' : '\n', out);
        }
    }
    return true;
}

bool es_export_plain_map(const es_export *export, const char *name, const es_map *map,
                         es_error *error) {
    if (!save_and_name(export, name, fill_map, map, error)) {
        return false;
    }
    fputs(" --plain", export->out);
    return true;
}

/* A second file, of positions say, is not in the job. */
static bool stand_alone(const es_setting *settings, size_t count) {
    for (size_t i = 0; i < count; i++) {
        es_option option;
        if (!es_find_option(es_command_find("measure"), settings[i].key, &option) ||
            option.type == ES_VALUE_PATH) {
            return false;
        }
    }
    return true;
}

static bool reads_the_same(const char *path, const es_magnet *magnet,
                           const es_measurement *measurement) {
    ES_SCRATCH(scratch);
    const es_map *map = &measurement->map;
    es_reading reading;
    es_error ignored;
    return stand_alone(measurement->settings, measurement->setting_count) &&
           stand_alone(magnet->reading, magnet->reading_count) &&
           es_map_open(&scratch, path, magnet, measurement->settings, measurement->setting_count,
                       &reading, &ignored) &&
           es_points_equal(reading.map.points, map->points) &&
           memcmp(reading.map.field, map->field, map->points.count * sizeof *map->field) == 0;
}

static const char *extension_of(const char *path) {
    const char *dot = strrchr(path, '.');
    size_t length = 1;
    while (dot && isalnum((unsigned char)dot[length])) {
        length++;
    }
    return dot && !dot[length] && length <= 5 ? dot : "";
}

bool es_export_settings(const es_export *export, const es_setting *settings, size_t count,
                        es_error *error) {
    ES_SCRATCH(scratch);
    for (const es_setting *setting = settings; setting < settings + count; setting++) {
        const char *word = setting->value[0]
                               ? es_arena_printf(&scratch, "--%s=%s", setting->key, setting->value)
                               : es_arena_printf(&scratch, "--clear=%s", setting->key);
        if (!es_arena_ok(&scratch, error)) {
            return false;
        }
        es_write_word(export->out, word);
    }
    return true;
}

bool es_export_measurement(const es_export *export, const es_magnet *magnet, const es_step *step,
                           es_error *error) {
    ES_SCRATCH(scratch);
    const es_measurement *measurement = step->measurement;
    const char *path = NULL;
    char name[64];
    es_bytes original;
    snprintf(name, sizeof name, "round-%zu%s", step->round, extension_of(measurement->source));
    if (!es_job_original(&scratch, export->job, step, &original, error) ||
        !save(export, name, fill_bytes, &original, &path, error)) {
        return false;
    }
    if (!reads_the_same(path, magnet, measurement)) {
        snprintf(name, sizeof name, "round-%zu.plain.csv", step->round);
        return es_export_plain_map(export, name, &measurement->map, error);
    }
    write_path(export, path);
    return measurement->setting_count == 0 ||
           es_export_settings(export, measurement->settings, measurement->setting_count, error);
}
