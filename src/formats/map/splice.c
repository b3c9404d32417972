/* Two scans in one file, as when a new one is written over the start of a longer one. */
#include "base/numeric.h"
#include "base/statistics.h"
#include "field/harmonics.h"
#include "formats/map/rivals.h"
#include "formats/map/shape.h"

/* A probe lies along the axis that carries this share of the field, */
#define ALONG 0.9
/* and this share of a scan's rows agree on that axis. */
#define MOST_ROWS 0.9
/* The readings jump at a splice by this many times more than anywhere else. */
#define OUTSTANDING 2.5
/* Between points that are far apart, one peak of the field can do nearly this. */
#define OUTSTANDING_AMONG_FEW 10.0
/* The longer part is a scan of its own if it fits this many times better without the other. */
#define APART 3.0
/* A step below this share of the interquartile range does no harm. */
#define LEAST_STEP 0.25
/* Readings are held within this many interquartile ranges, to be weighed and not set aside. */
#define HELD 10.0

enum {
    NO_AXIS = 3,
    RUN = 7, /* readings on each side of a jump, whose median ignores spikes and a lag */
    SHORTEST_PART = 3,
    MANY_POSITIONS = 200,
    FIT_ORDER = 5, /* takes out the field's own steps from row to row, but cannot follow a splice */
    TITLE_LINES = 3, /* a gap of this many lines may be the titles of another scan */
};

static size_t probe_axis(const es_sample *sample) {
    const es_vec3 b = sample->vector;
    const double least = ALONG * es_vec3_norm(b);
    return fabs(b.x) > least ? 0 : fabs(b.y) > least ? 1 : fabs(b.z) > least ? 2 : NO_AXIS;
}

/* The first sample after the probe was turned, or 0. */
static size_t find_turn(const es_scan *scan, size_t *old_axis, size_t *new_axis) {
    size_t all[NO_AXIS + 1] = {0}, before[NO_AXIS + 1] = {0}, read = 0, passed = 0, split = 0;
    size_t most = 0;
    for (size_t i = 0; i < scan->count; i++) {
        const bool known = es_sample_is_read(&scan->samples[i]);
        all[probe_axis(&scan->samples[i])] += known;
        read += known;
    }
    for (size_t i = 0; i < scan->count; i++) {
        const size_t b = probe_axis(&scan->samples[i]);
        if (!es_sample_is_read(&scan->samples[i])) {
            continue;
        }
        for (size_t a = 0; b != NO_AXIS && a < NO_AXIS; a++) {
            const size_t head = before[a], tail = all[b] - before[b];
            if (a != b && es_min_size(head, tail) >= SHORTEST_PART && head + tail > most &&
                (double)head > MOST_ROWS * (double)passed &&
                (double)tail > MOST_ROWS * (double)(read - passed)) {
                most = head + tail;
                split = i;
                *old_axis = a;
                *new_axis = b;
            }
        }
        before[b]++;
        passed++;
    }
    return split;
}

static double median_of_run(const double *values) {
    double run[RUN];
    for (size_t i = 0; i < RUN; i++) {
        size_t slot = i;
        for (; slot > 0 && run[slot - 1] > values[i]; slot--) {
            run[slot] = run[slot - 1];
        }
        run[slot] = values[i];
    }
    return run[RUN / 2];
}

typedef struct {
    size_t index; /* of the first value after it; 0 if none stands out */
    double size;
} jump;

static jump find_jump(const double *values, size_t count) {
    jump largest = {0};
    double next = 0;
    for (size_t i = RUN; i + RUN <= count; i++) {
        const double size = fmin(fabs(median_of_run(values + i) - median_of_run(values + i - RUN)),
                                 fabs(values[i] - values[i - 1]));
        const bool same = i < largest.index + RUN;
        next = same ? next : fmax(next, fmin(size, largest.size));
        largest = size > largest.size ? (jump){i, size} : largest;
    }
    const double least = count < MANY_POSITIONS ? OUTSTANDING_AMONG_FEW : OUTSTANDING;
    return largest.size > least * next && next > 0 ? largest : (jump){0};
}

/* The first sample after the only gap in the lines, or 0. */
static size_t find_titles(const es_scan *scan) {
    size_t split = 0, gaps = 0;
    for (size_t i = 1; i < scan->count; i++) {
        if (scan->samples[i].line > scan->samples[i - 1].line + TITLE_LINES) {
            split = i;
            gaps++;
        }
    }
    return gaps == 1 ? split : 0;
}

typedef struct {
    const es_scan *scan;
    size_t first, end; /* of the longer part */
    es_range held;
} parts;

static bool read_part(const void *context, size_t way, size_t reading, es_vec3 *at, double *value) {
    const parts *p = context;
    const es_sample *sample = &p->scan->samples[reading];
    *at = sample->at;
    *value = es_clamp(fabs(sample->value), p->held.low, p->held.high);
    return es_sample_is_read(sample) && (way == 1 || (reading >= p->first && reading < p->end));
}

/* One scan may go on to a wider shell, where the field is harder to fit. */
static bool are_shells(const es_scan *scan, size_t split) {
    const es_bounding_box head = es_scan_box(&(es_scan){.samples = scan->samples, .count = split});
    const es_bounding_box tail =
        es_scan_box(&(es_scan){.samples = scan->samples + split, .count = scan->count - split});
    return es_vec3_distance(head.middle, tail.middle) < fabs(head.reach - tail.reach) / 2;
}

static bool are_apart(const es_scan *scan, size_t split, double *sizes, bool *apart,
                      es_error *error) {
    const bool head = 2 * split >= scan->count;
    parts p = {scan, head ? 0 : split, head ? split : scan->count, {0, 0}};
    size_t count = 0;
    for (size_t i = p.first; i < p.end; i++) {
        sizes[count] = fabs(scan->samples[i].value);
        count += es_sample_is_read(&scan->samples[i]);
    }
    if (count == 0) {
        return true;
    }
    const double median = es_quantile(sizes, count, 0.5);
    const double reach = HELD * (sizes[count - 1 - count / 4] - sizes[count / 4]);
    p.held = (es_range){median - reach, median + reach};
    es_contest contest;
    if (!es_weigh_rivals(&(es_rivals){2, scan->count, read_part, &p, false}, &contest, error)) {
        return false;
    }
    *apart = contest.lead[0][1] > APART;
    return true;
}

static bool ask(const es_scan *scan, size_t split, const char *sign, es_error *error) {
    const size_t line = scan->samples[split].line;
    return es_fail(error,
                   "%s:%zu: another scan seems to start here: %s; give `--lines 1-%zu` or "
                   "`--lines %zu-` for one of them, or `--lines all`",
                   scan->name, line, sign, scan->samples[split - 1].line, line);
}

/* Leaves in the map what a coarse fit does not explain, and gives its interquartile range. */
static bool take_out_field(const es_scan *scan, const es_map *map, double *spread,
                           es_error *error) {
    const es_bounding_box box = es_scan_box(scan);
    const size_t count = map->points.count;
    es_spread sizes;
    es_expansion fit;
    if (!es_scan_spread(scan, &sizes, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        map->points.at[i] = es_vec3_sub(map->points.at[i], box.middle);
        map->field[i] =
            es_clamp(map->field[i] - sizes.median, -HELD * sizes.core, HELD * sizes.core);
    }
    if (!es_expansion_fit(map, FIT_ORDER, box.reach, &fit, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        map->field[i] -= es_expansion_at(&fit, map->points.at[i]);
    }
    *spread = sizes.core;
    return true;
}

/* A small step may be of one scan that paused, and is only pointed out. */
static bool check_step(es_scan *scan, const es_map *map, const size_t *samples, es_error *error) {
    double spread = 0;
    if (map->points.count < MANY_POSITIONS || !isnormal(es_scan_box(scan).reach)) {
        return true;
    }
    if (!take_out_field(scan, map, &spread, error)) {
        return false;
    }
    const jump step = find_jump(map->field, map->points.count);
    const size_t split = samples[step.index];
    if (step.index == 0 || step.size < LEAST_STEP * spread || are_shells(scan, split)) {
        return true;
    }
    if (step.size > spread) {
        return ask(scan, split, "the readings jump as no field does", error);
    }
    es_scan_say(
        scan,
        "At line %zu the readings JUMP by %.0f ppm more than the field explains; if another "
        "scan starts there, choose one with --lines.",
        scan->samples[split].line, step.size / fabs(scan->samples[split].value) / ES_PPM);
    return true;
}

static bool check_levels(es_scan *scan, es_error *error) {
    ES_SCRATCH(scratch);
    es_map map = {{0, ES_NEW(&scratch, es_vec3, scan->count)},
                  ES_NEW(&scratch, double, scan->count)};
    size_t *samples = ES_NEW(&scratch, size_t, scan->count);
    double *sizes = ES_NEW(&scratch, double, scan->count);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < scan->count; i++) {
        const bool moved =
            i == 0 || es_vec3_distance(scan->samples[i].at, scan->samples[i - 1].at) > 0;
        if (moved && es_sample_is_read(&scan->samples[i])) {
            map.points.at[map.points.count] = scan->samples[i].at;
            map.field[map.points.count] = fabs(scan->samples[i].value);
            samples[map.points.count++] = i;
        }
    }
    const jump step = find_jump(map.field, map.points.count);
    const size_t split = step.index ? samples[step.index] : find_titles(scan);
    bool apart = false;
    if (split > 0 && !are_shells(scan, split) && !are_apart(scan, split, sizes, &apart, error)) {
        return false;
    }
    return apart ? ask(scan, split, "no one field fits the rows before and after", error)
                 : check_step(scan, &map, samples, error);
}

bool es_scan_settle_splice(es_scan *scan, es_error *error) {
    if (!scan->row_by_row || scan->options->first_line || scan->on_grid) {
        return true;
    }
    size_t old_axis = 0, new_axis = 0;
    const size_t split = find_turn(scan, &old_axis, &new_axis);
    if (split == 0) {
        return check_levels(scan, error);
    }
    char sign[64];
    snprintf(sign, sizeof sign, "B0 goes from the probe's %c axis to its %c axis", "xyz"[old_axis],
             "xyz"[new_axis]);
    if (2 * split < scan->count) {
        return ask(scan, split, sign, error);
    }
    es_scan_say(scan,
                "The last %zu rows are of ANOTHER SCAN, and are left out: at line %zu, %s. --lines "
                "chooses the rows.",
                scan->count - split, scan->samples[split].line, sign);
    for (size_t i = 0; i < split; i++) {
        scan->samples[i].time = (double)i / (double)(split - 1);
    }
    scan->count = split;
    return true;
}
