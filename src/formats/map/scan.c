#include "formats/map/scan.h"

#include <stdarg.h>
#include <stdlib.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "base/text.h"

enum {
    MOST_LINES_LISTED = 40,
    SHORTEST_TAIL = 3, /* fewer readings than this drop out by chance */
};

void es_scan_say(es_scan *scan, const char *format, ...) {
    char line[640];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    es_text_clean(line, sizeof line, line);
    es_text_append(scan->account, sizeof scan->account, "%s\n", line);
}

bool es_scan_reserve(es_scan *scan, size_t count, es_error *error) {
    if (count == 0) {
        return es_fail(error, "%s: holds no readings", scan->name);
    }
    if (count > ES_MAX_POINTS) {
        return es_fail(error, "%s: has %zu points, and the limit is %d", scan->name, count,
                       ES_MAX_POINTS);
    }
    scan->samples = ES_NEW(scan->arena, es_sample, count);
    return es_arena_ok(scan->arena, error);
}

size_t es_scan_remove(es_scan *scan, bool (*unwanted)(const es_sample *sample, double limit),
                      double limit) {
    const size_t before = scan->count;
    scan->count = 0;
    for (size_t i = 0; i < before; i++) {
        if (!unwanted(&scan->samples[i], limit)) {
            scan->samples[scan->count++] = scan->samples[i];
        }
    }
    return before - scan->count;
}

void es_scan_drop_count(es_scan *scan, size_t wanted) {
    const double first = scan->samples[0].value / (scan->field_unit ? scan->field_unit->si : 1);
    /* Some writers count the line of the count too. */
    if (scan->count == wanted + 1 && fabs(fabs(first - (double)wanted - 0.5) - 0.5) < 1e-6) {
        es_scan_say(scan, "Line %zu is taken as the count of the readings.", scan->samples[0].line);
        scan->samples++;
        scan->count--;
    }
}

size_t es_scan_unread_tail(const es_scan *scan) {
    size_t unread = 0;
    for (const es_sample *s = scan->samples + scan->count; s > scan->samples; s--, unread++) {
        if (s[-1].value != 0 && s[-1].fault != ES_MISSING) {
            break;
        }
    }
    return unread >= SHORTEST_TAIL ? unread : 0;
}

bool es_scan_spread(const es_scan *scan, es_spread *spread, es_error *error) {
    ES_SCRATCH(scratch);
    double *sizes = ES_NEW(&scratch, double, scan->count);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    size_t count = 0;
    for (size_t i = 0; i < scan->count; i++) {
        if (!scan->samples[i].fault && scan->samples[i].value != 0) {
            sizes[count++] = fabs(scan->samples[i].value);
        }
    }
    if (count == 0) {
        return es_fail(error, "%s: every reading is zero or missing", scan->name);
    }
    const double median = es_quantile(sizes, count, 0.5);
    *spread = (es_spread){sizes[count / 10], median, sizes[count - 1 - count / 10],
                          sizes[count - 1 - count / 4] - sizes[count / 4]};
    return true;
}

static int by_size(const void *a, const void *b) {
    const size_t first = *(const size_t *)a, second = *(const size_t *)b;
    return (first > second) - (first < second);
}

void es_describe_lines(size_t *lines, size_t count, char *text, size_t size) {
    qsort(lines, count, sizeof *lines, by_size);
    snprintf(text, size, count == 1 ? "line" : "lines");
    size_t first = 0;
    for (size_t listed = 0; first < count && listed < MOST_LINES_LISTED; listed++) {
        size_t end = first + 1;
        while (end < count && lines[end] <= lines[end - 1] + 1) {
            end++;
        }
        end = lines[end - 1] >= lines[first] + 2 ? end : first + 1;
        es_text_append(text, size, "%s %zu",
                       first == 0     ? ""
                       : end == count ? " and"
                                      : ",",
                       lines[first]);
        if (end > first + 1) {
            es_text_append(text, size, " to %zu", lines[end - 1]);
        }
        first = end;
    }
    if (first < count) {
        es_text_append(text, size, " and %zu more", count - first);
    }
}
