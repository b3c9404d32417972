/* Positions for readings that come without any. */
#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "formats/map/rivals.h"
#include "formats/map/rows.h"
#include "formats/table/labelled.h"

/* Readings are of a path if they fit it this many times better than its points in disorder. The
 * slow trend along a wrong path gains less. */
#define OF_THE_PATH 3.0

enum {
    FROM_THE_START,
    ONE_BEHIND, /* a lag must not hide that the path is theirs */
    TWO_BEHIND,
    TO_THE_END,
    IN_DISORDER,
    ALIGNMENTS,
};

typedef struct {
    const es_scan *readings, *path;
} pairing;

static bool read_paired(const void *context, size_t way, size_t reading, es_vec3 *at,
                        double *value) {
    static const size_t large_prime = 2654435761;
    const pairing *p = context;
    const size_t count = p->readings->count;
    const size_t index = way == IN_DISORDER
                             ? (reading * reading + reading) / 2 * large_prime % count
                         : way == TO_THE_END ? reading + p->path->count - count
                                             : reading - es_min_size(reading, way - FROM_THE_START);
    *at = p->path->samples[index].at;
    *value = p->readings->samples[reading].value;
    return es_sample_is_read(&p->readings->samples[reading]);
}

static bool refuse_count(const es_scan *scan, const es_scan *path, es_error *error) {
    return es_fail(error,
                   "%s: has %zu readings, but %s has %zu positions; give the positions of this "
                   "very scan%s",
                   scan->name, scan->count, path->name, path->count,
                   scan->count > path->count ? ", or choose its readings with --lines" : "");
}

/* The positions that were never reached stay, without readings: they show where the centre is. */
static bool fill_out(es_scan *scan, const es_scan *path, es_error *error) {
    const pairing both = {scan, path};
    const es_rivals rivals = {ALIGNMENTS, scan->count, read_paired, &both, false};
    es_contest contest;
    es_sample *samples = ES_NEW(scan->arena, es_sample, path->count);
    if (!es_arena_ok(scan->arena, error) || !es_weigh_rivals(&rivals, &contest, error)) {
        return false;
    }
    const bool late = contest.best == TO_THE_END && es_beats(&contest, TO_THE_END, FROM_THE_START);
    if (contest.lead[contest.best][IN_DISORDER] < OF_THE_PATH) {
        return refuse_count(scan, path, error);
    }
    const size_t lacking = path->count - scan->count;
    for (size_t i = 0; i < path->count; i++) {
        samples[i] = (es_sample){.value = NAN,
                                 .fault = ES_MISSING,
                                 .closing = true,
                                 .line = scan->samples[late ? 0 : scan->count - 1].line};
    }
    memcpy(samples + (late ? lacking : 0), scan->samples, scan->count * sizeof *samples);
    es_scan_say(scan, "The %s %zu of the %zu positions have no readings; the field shows which.",
                late ? "first" : "last", lacking, path->count);
    scan->samples = samples;
    scan->count = path->count;
    return true;
}

/* The titles above the readings may know the centre, or the frequency, where the path does not. */
static void take_remarks(es_remarks *own, const es_remarks *path) {
    if (path->centre_line) {
        own->centre_line = path->centre_line;
        own->centre = path->centre;
        own->centre_unit = path->centre_unit;
    }
    if (path->axes_line) {
        own->axes_line = path->axes_line;
        own->turned = path->turned;
        memcpy(own->axes_text, path->axes_text, sizeof own->axes_text);
    }
    if (!own->units.of[ES_FIELD]) {
        own->units.of[ES_FIELD] = path->units.of[ES_FIELD];
    }
}

static bool read_positions(const es_scan *scan, es_scan *path, es_error *error) {
    const char *name = scan->options->positions;
    es_bytes bytes;
    es_columns_found columns;
    es_roles roles;
    *path = (es_scan){
        .arena = scan->arena, .name = name, .magnet = scan->magnet, .options = scan->options};
    if (!es_file_read(scan->arena, name, &bytes, error) ||
        !es_read_labelled(scan->arena, name, bytes, ES_COLUMN_X, NULL, &columns, error) ||
        !es_assign_roles(path, &columns, false, &roles, error)) {
        return false;
    }
    es_read_remarks(columns.table,
                    columns.header ? (size_t)(columns.header - columns.table->rows) : columns.first,
                    &path->remarks);
    return (roles.coordinates ||
            es_fail(error, "%s: has no columns of positions, such as x_mm, y_mm and z_mm", name)) &&
           es_scan_rows(path, &columns, &roles, error);
}

static bool place_from_file(es_scan *scan, es_error *error) {
    es_scan path;
    if (!read_positions(scan, &path, error)) {
        return false;
    }
    es_scan_drop_count(scan, path.count);
    /* A table's last row may close the turn. */
    const bool closed = scan->row_length && scan->row_length <= path.count &&
                        scan->count == path.count + scan->row_length;
    if (scan->count > path.count && !closed) {
        return refuse_count(scan, &path, error);
    }
    if (scan->count < path.count && !fill_out(scan, &path, error)) {
        return false;
    }
    for (size_t i = 0; i < scan->count; i++) {
        scan->samples[i].at = path.samples[i < path.count ? i : i - path.count].at;
        scan->samples[i].closing = scan->samples[i].closing || i >= path.count;
    }
    take_remarks(&scan->remarks, &path.remarks);
    scan->length_unit = path.length_unit;
    scan->length_source = path.length_source;
    scan->on_grid = path.on_grid;
    scan->has_positions = true;
    es_scan_say(scan, "The positions are those of %s, row for row.", path.name);
    es_text_append(scan->account, sizeof scan->account, "%s", path.account);
    return true;
}

bool es_scan_place(es_scan *scan, es_error *error) {
    if (scan->has_positions && scan->options->positions) {
        es_scan_say(scan, "The file has positions of its own, so those of %s are NOT used.",
                    scan->options->positions);
    }
    return scan->has_positions || (scan->options->positions ? place_from_file(scan, error)
                                                            : es_scan_lay_on_grid(scan, error));
}
