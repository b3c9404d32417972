#include "formats/map/map_file.h"

#include <string.h>

#include "base/assets.h"
#include "base/text.h"
#include "formats/map/scan.h"
#include "formats/table/decode.h"
#include "formats/table/unpack.h"

#define BUILTIN "builtin:"
#define FARTHEST_POINT 20.0

enum {
    FEWEST_POINTS = 2,
    SHORTEST_ZERO_RUN = 4, /* UTF-32 has three in a row */
};

static void describe_fault(const es_scan *scan, const es_sample *sample, double usual, char *text,
                           size_t size) {
    static const char *const causes[] = {
        [ES_MISSING] = "has no reading",
        [ES_LOST_SIGN] = "has the opposite sign to the rest",
        [ES_GARBLED] = "has a magnitude that is not that of its components",
        [ES_WEAK_SIGNAL] = "has too few valid cycles",
    };
    const es_unit *unit =
        scan->field_unit->dimension == ES_FIELD ? scan->field_unit : es_unit_find("T", ES_FIELD);
    if (causes[sample->fault]) {
        snprintf(text, size, "line %zu %s", sample->line, causes[sample->fault]);
    } else {
        snprintf(text, size, "line %zu reads %.7g %s where the rest is near %.7g %s", sample->line,
                 sample->value / unit->si, unit->name, usual / unit->si, unit->name);
    }
}

static bool account_for_faults(es_arena *arena, es_scan *scan, es_reading *reading,
                               es_error *error) {
    static const char *const kinds[] = {"",
                                        "missing",
                                        "zero",
                                        "with the sign lost",
                                        "garbled",
                                        "far from the rest",
                                        "with a weak signal"};
    size_t *lines = ES_NEW(arena, size_t, scan->count), by_kind[ES_COUNT(kinds)] = {0}, kept = 0;
    const es_sample *example = NULL;
    es_spread spread;
    if (!es_arena_ok(arena, error) || !es_scan_spread(scan, &spread, error)) {
        return false;
    }
    for (const es_sample *sample = scan->samples; sample < scan->samples + scan->count; sample++) {
        if (sample->fault && !sample->closing && !es_sample_counts(scan, sample)) {
            lines[reading->rejected++] = sample->line;
            by_kind[sample->fault]++;
            example = example && example->line < sample->line ? example : sample;
        }
        kept += sample->fault && es_sample_counts(scan, sample);
    }
    reading->rejected_lines = lines;
    if (kept > 0) {
        es_scan_say(scan, "Outliers kept on request: %zu.", kept);
    }
    if (!example) {
        return true;
    }
    char first[160], list[400], tally[160] = "";
    describe_fault(scan, example, spread.median, first, sizeof first);
    es_describe_lines(lines, reading->rejected, list, sizeof list);
    for (size_t kind = 1; kind < ES_COUNT(kinds); kind++) {
        if (by_kind[kind] > 0) {
            es_text_append(tally, sizeof tally, "%s%zu %s", tally[0] ? ", " : "", by_kind[kind],
                           kinds[kind]);
        }
    }
    if (2 * reading->rejected > scan->count + es_scan_unread_tail(scan)) {
        return es_fail(error,
                       "%s: most of its %zu readings are faulty (%s): %s; map the field again",
                       scan->name, scan->count, tally, first);
    }
    if (reading->rejected > 1) {
        es_scan_say(scan, "Left out %zu rows (%s): %s.", reading->rejected, tally, list);
    }
    es_scan_say(scan, "%s %s%s.", reading->rejected > 1 ? "For one," : "Left out:", first,
                by_kind[ES_MISSING] < reading->rejected ? "; --keep-outliers keeps such rows" : "");
    return true;
}

static bool check_sample(const es_scan *scan, const es_sample *sample, es_error *error) {
    if (!(es_vec3_norm(sample->at) < FARTHEST_POINT)) {
        return es_fail(error, "%s:%zu: the point is over %g m from the centre; check --length-unit",
                       scan->name, sample->line, FARTHEST_POINT);
    }
    return sample->value >= 0 || es_fail(error,
                                         "%s:%zu: smoothing or taking out the drift makes the "
                                         "field negative here; the map is too uneven for that",
                                         scan->name, sample->line);
}

static bool keep_map(es_arena *arena, const es_scan *scan, es_reading *reading, es_error *error) {
    es_map *map = &reading->map;
    *map = (es_map){{0, ES_NEW(arena, es_vec3, scan->count)}, ES_NEW(arena, double, scan->count)};
    reading->account = es_arena_printf(arena, "%s", scan->account);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (const es_sample *sample = scan->samples; sample < scan->samples + scan->count; sample++) {
        if (es_sample_counts(scan, sample) && !check_sample(scan, sample, error)) {
            return false;
        }
        if (es_sample_counts(scan, sample)) {
            map->points.at[map->points.count] = sample->at;
            map->field[map->points.count++] = sample->value;
        }
    }
    if (map->points.count < FEWEST_POINTS) {
        return es_fail(error, "%s: has only one usable point, which is not a map", scan->name);
    }
    const double mean = es_map_mean(map);
    return (mean > 1e-12 && mean < 1e3) ||
           es_fail(error, "%s: a mean field of %g T cannot be right; check --field-unit",
                   scan->name, mean);
}

static bool screen(es_arena *arena, es_scan *scan, es_reading *reading, es_error *error) {
    return es_scan_find_faults(scan, error) && es_scan_check_magnet(scan, error) &&
           es_scan_settle_repeats(scan, &reading->drift_ppm, error) &&
           es_scan_fit(scan, &reading->noise, &reading->flagged, error) &&
           account_for_faults(arena, scan, reading, error);
}

static bool refine(es_arena *arena, es_scan *scan, es_reading *reading, es_error *error) {
    if (!es_scan_place(scan, error) || !es_scan_settle_units(scan, error) ||
        !es_scan_settle_splice(scan, error) || !es_scan_settle_frame(scan, error) ||
        !es_scan_settle_lag(scan, error)) {
        return false;
    }
    es_scan_report_coverage(scan);
    es_scan_sort(scan);
    return es_scan_crop(scan, error) && screen(arena, scan, reading, error);
}

/* A power cut leaves a run of zero bytes where the file was last written. The lines that it touches
 * may be cut short, and are blanked. */
static bool blank_zero_runs(es_scan *scan, es_bytes *bytes, es_error *error) {
    static const char run[SHORTEST_ZERO_RUN] = {0};
    const char *first = memmem(bytes->data, bytes->size, run, sizeof run);
    const es_bytes before = {bytes->data, first ? (size_t)(first - bytes->data) : 0};
    if (!first || !memchr(before.data, '\n', before.size) || memchr(before.data, 0, before.size)) {
        return true;
    }
    char *copy = ES_COPY(scan->arena, char, bytes->data, bytes->size + 1);
    if (!es_arena_ok(scan->arena, error)) {
        return false;
    }
    size_t number = 1, damaged = 0;
    for (char *line = copy, *end = copy + bytes->size; line < end; number++) {
        char *next = memchr(line, '\n', (size_t)(end - line));
        const size_t length = (size_t)((next ? next : end) - line);
        if (memmem(line, length, run, sizeof run)) {
            memset(line, ' ', length);
            damaged = damaged ? damaged : number;
        }
        line += length + 1;
    }
    es_scan_say(
        scan,
        "Line %zu holds zero bytes, as a power cut leaves, and is passed over; readings may "
        "be lost there.",
        damaged);
    bytes->data = copy;
    return true;
}

static bool read_scan(es_arena *arena, es_scan *scan, es_reading *reading, es_error *error) {
    char *text = NULL;
    es_input_tables tables = {.tables[0].name = scan->name, .count = 1};
    es_bytes bytes = reading->original;
    if (!es_gunzip(scan->arena, scan->name, &bytes, error) ||
        !(es_is_text(scan->name, bytes)
              ? blank_zero_runs(scan, &bytes, error) &&
                    es_decode_text(scan->arena, scan->name, bytes, &text, error)
              : es_input_tables_read(scan->arena, scan->name, bytes, &tables, error))) {
        return false;
    }
    const bool camera = text && es_is_camera_text(text);
    if (text && !camera && !es_input_table_from_text(scan->arena, text, tables.tables, error)) {
        return false;
    }
    if (!camera && tables.count == 1 && es_is_harmonic_list(tables.tables)) {
        return es_scan_harmonics(scan, tables.tables, error);
    }
    if (scan->options->generate) {
        return es_fail(error, "%s: is not a list of harmonics, which --generate is for",
                       scan->name);
    }
    return (camera ? es_scan_camera(scan, text, error) : es_scan_tables(scan, &tables, error)) &&
           refine(arena, scan, reading, error);
}

bool es_map_parse(es_arena *arena, const char *name, es_bytes bytes, const es_magnet *magnet,
                  const es_setting *settings, size_t setting_count, es_reading *reading,
                  es_error *error) {
    ES_SCRATCH(scratch);
    es_read_options options;
    es_scan scan = {.arena = &scratch, .name = name, .magnet = magnet, .options = &options};
    const char *ending = strrchr(name, '.');
    *reading = (es_reading){.original = bytes, .noise = NAN, .drift_ppm = NAN};
    if (!es_gather_options(magnet, settings, setting_count, &options, error)) {
        return false;
    }
    if (read_scan(arena, &scan, reading, error)) {
        return keep_map(arena, &scan, reading, error);
    }
    /* It has no mark of its own, so its name is all there is to go by. */
    if (scan.count == 0 && ending && es_same_word(ending, ".dam")) {
        return es_fail(
            error, "%s: is a Metrolab .dam file; open it in MFCTool and export it as text", name);
    }
    return false;
}

bool es_map_screen(es_arena *arena, const char *name, const es_map *map, const es_magnet *magnet,
                   es_reading *reading, es_error *error) {
    ES_SCRATCH(scratch);
    const es_read_options options = {0};
    es_scan scan = {.arena = &scratch,
                    .name = name,
                    .magnet = magnet,
                    .options = &options,
                    .field_unit = es_unit_find("T", ES_FIELD)};
    *reading = (es_reading){.noise = NAN, .drift_ppm = NAN};
    if (!es_scan_reserve(&scan, map->points.count, error)) {
        return false;
    }
    for (size_t i = 0; i < map->points.count; i++) {
        es_sample *sample = &scan.samples[scan.count++];
        *sample = (es_sample){
            .at = map->points.at[i], .line = i + 1, .time = (double)i / (double)map->points.count};
        if (!check_sample(&scan, sample, error)) {
            return false;
        }
        sample->value = map->field[i];
        sample->fault = isfinite(sample->value) ? ES_SOUND : ES_MISSING;
    }
    return screen(arena, &scan, reading, error) && keep_map(arena, &scan, reading, error);
}

static bool open_builtin(const char *path, es_bytes *bytes, es_error *error) {
    static const char folder[] = "magnets/", ending[] = ".map.csv";
    char wanted[ES_NAME_SIZE], names[256] = "";
    snprintf(wanted, sizeof wanted, "%s%s%s", folder, path + strlen(BUILTIN), ending);
    for (const es_asset *asset = es_assets; asset->path; asset++) {
        const char *end =
            strncmp(asset->path, folder, strlen(folder)) == 0 ? strstr(asset->path, ending) : NULL;
        if (end && strcmp(asset->path, wanted) == 0) {
            *bytes = (es_bytes){asset->data, asset->size};
            return true;
        }
        if (end) {
            const char *start = asset->path + strlen(folder);
            es_text_append(names, sizeof names, "%s%.*s", names[0] ? ", " : "", (int)(end - start),
                           start);
        }
    }
    return es_fail(error, "%s: no such map is built in; there are those of %s", path, names);
}

bool es_map_open(es_arena *arena, const char *path, const es_magnet *magnet,
                 const es_setting *settings, size_t setting_count, es_reading *reading,
                 es_error *error) {
    es_bytes bytes;
    const bool builtin = strncmp(path, BUILTIN, strlen(BUILTIN)) == 0;
    return (builtin ? open_builtin(path, &bytes, error)
                    : es_file_read(arena, path, &bytes, error)) &&
           es_map_parse(arena, path, bytes, magnet, settings, setting_count, reading, error);
}
