/* The text that a Metrolab field camera writes: for each longitude, some statistics and then a
 * table of probe number, frequency, rms and valid cycles. */
#include "formats/map/scan.h"

#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "formats/table/decode.h"
#include "formats/table/number.h"

#define CYCLES_HEADING "valid cycles"

typedef struct {
    es_scan *scan;
    size_t room, line;
    size_t blocks, probes, in_block;
    double *cycles, most_cycles;
} camera;

bool es_is_camera_text(const char *text) {
    return es_find_word(text, CYCLES_HEADING) &&
           (es_find_word(text, "mean value") || strstr(text, "MFC") || strstr(text, "NMR f"));
}

static bool end_block(camera *c, es_error *error) {
    c->probes = c->blocks == 1 ? c->in_block : c->probes;
    return c->blocks == 0 || (c->in_block > 0 && c->in_block == c->probes) ||
           es_fail(error,
                   "%s:%zu: measurement %zu ends after %zu probes, and the first has %zu; the file "
                   "is damaged or cut short",
                   c->scan->name, c->line, c->blocks, c->in_block, c->probes);
}

static bool start_block(camera *c, char *heading, es_error *error) {
    es_scan *scan = c->scan;
    if (!end_block(c, error)) {
        return false;
    }
    c->blocks++;
    c->in_block = 0;
    char *bracket = strpbrk(heading, "[(");
    const char *name = bracket ? strsep(&bracket, "])") : "";
    const es_unit *forced = scan->options->units.of[ES_FIELD],
                  *unit = forced ? forced : es_heading_unit(name);
    if (!unit || unit->dimension != ES_FIELD || (scan->field_unit && unit != scan->field_unit)) {
        return es_fail(
            error, "%s:%zu: the heading does not give the unit of the readings; give --field-unit",
            scan->name, c->line);
    }
    scan->field_unit = unit;
    scan->field_source = forced ? "by option" : "by the header";
    return true;
}

static size_t split_row(char *line, const char *words[5]) {
    const char *gaps = strpbrk(es_trim(line), " \t;") ? " \t;\"" : ",\"";
    size_t count = 0;
    for (const char *word; count < 5 && (word = strsep(&line, gaps));) {
        words[count] = word;
        count += word[0] != '\0';
    }
    return count;
}

static bool add_probe(camera *c, const char *const words[], size_t count, es_error *error) {
    es_scan *scan = c->scan;
    const double value = count > 1 ? es_number_of(words[1]) : NAN,
                 cycles = es_number_of(words[count - 1]);
    if (es_number_of(words[0]) != (double)++c->in_block) {
        return es_fail(error, "%s:%zu: has probe %.20s where probe %zu is due", scan->name, c->line,
                       words[0], c->in_block);
    }
    if (count < 3 || isnan(cycles) || (!isnan(value) && (count != 4 || fabs(value) > 1e40))) {
        return es_fail(error,
                       "%s:%zu: is not a probe, a reading, its rms and the valid cycles; the file "
                       "is damaged or cut short",
                       scan->name, c->line);
    }
    if (scan->count == c->room) {
        return es_fail(error, "%s:%zu: more points than the limit of %d", scan->name, c->line,
                       ES_MAX_POINTS);
    }
    c->most_cycles = fmax(c->most_cycles, cycles);
    c->cycles[scan->count] = cycles;
    scan->samples[scan->count++] = (es_sample){.value = value * scan->field_unit->si,
                                               .line = c->line,
                                               .fault = isnan(value)  ? ES_MISSING
                                                        : cycles <= 0 ? ES_WEAK_SIGNAL
                                                                      : ES_SOUND};
    return true;
}

static bool read_blocks(camera *c, char *text, es_error *error) {
    bool in_table = false, ok = true;
    for (char *line; ok && (line = es_next_line(&text));) {
        const char *words[5];
        c->line++;
        if (es_find_word(line, CYCLES_HEADING)) {
            in_table = ok = start_block(c, line, error);
            continue;
        }
        const bool dated = strchr(line, ':') != NULL;
        const size_t count = in_table ? split_row(line, words) : 0;
        if (count > 0 && !dated && !isnan(es_number_of(words[0]))) {
            ok = add_probe(c, words, count, error);
        } else if (count > 0 && c->in_block > 0) {
            in_table = false;
        }
    }
    return ok && end_block(c, error);
}

static bool check_grid(const camera *c, es_error *error) {
    const es_scan *scan = c->scan;
    const es_sphere_grid grid = scan->magnet ? scan->magnet->mapping.sphere : (es_sphere_grid){0};
    return scan->options->positions || grid.latitudes == 0 ||
           (c->probes == grid.latitudes && c->blocks - grid.longitudes <= 1) ||
           es_fail(error,
                   "%s: has %zu probes and %zu measurements, but the magnet's [points] have %zu "
                   "latitudes and %zu longitudes; make [points] describe this camera",
                   scan->name, c->probes, c->blocks, grid.latitudes, grid.longitudes);
}

bool es_scan_camera(es_scan *scan, char *text, es_error *error) {
    camera c = {.scan = scan, .room = es_min_size(strlen(text) / 4 + 1, ES_MAX_POINTS)};
    c.cycles = ES_NEW(scan->arena, double, c.room);
    if (!es_scan_reserve(scan, c.room, error) || !read_blocks(&c, text, error)) {
        return false;
    }
    if (c.probes == 0) {
        return es_fail(error, "%s: holds no readings", scan->name);
    }
    for (size_t i = 0; i < scan->count; i++) {
        const size_t block = i / c.probes;
        scan->samples[i].time = (double)block / (double)es_max_size(c.blocks - 1, 1);
        scan->samples[i].doubtful = 2 * c.cycles[i] < c.most_cycles;
    }
    es_scan_say(scan, "Read as field-camera text: %zu probes in each of %zu measurements.",
                c.probes, c.blocks);
    scan->row_length = c.probes;
    scan->rows = ES_ROWS_LONGITUDES;
    return check_grid(&c, error);
}
