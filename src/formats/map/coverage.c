/* A scan that stopped early, and the part of the sphere that it lacks. */
#include "base/numeric.h"
#include "base/text.h"
#include "formats/map/shape.h"

/* A side is missing if the points reach less than this share of what they do opposite, */
#define SHORT_SIDE 0.85
/* and the cloud is narrower that way than this share of its width, so is not merely off centre. */
#define NARROW 0.92
/* The last readings lie within this share of the reach from where the points end. */
#define AT_THE_EDGE 0.3

enum {
    FEWEST_READINGS = 30, /* fewer are lopsided by design */
    LAST_READINGS = 5,
    DIRECTIONS = 27, /* each of x, y and z is -1, 0 or 1 */
};

static double reach_toward(const es_scan *scan, es_vec3 direction) {
    double reach = -INFINITY;
    for (const es_sample *s = scan->samples; s < scan->samples + scan->count; s++) {
        reach = es_sample_is_read(s) ? fmax(reach, es_vec3_dot(s->at, direction)) : reach;
    }
    return reach;
}

typedef struct {
    char name[16];
    es_vec3 direction;
    double own, opposite;
} side;

/* Along an axis, or between two. False for any other index. */
static bool side_at(const es_scan *scan, size_t index, side *found) {
    const size_t digits[3] = {index % 3, index / 3 % 3, index / 9};
    const es_vec3 step = {(double)digits[0] - 1, (double)digits[1] - 1, (double)digits[2] - 1};
    const double length = es_vec3_norm(step);
    if (length == 0 || length > 1.5) {
        return false;
    }
    *found = (side){.direction = es_vec3_scale(step, 1 / length)};
    for (size_t axis = 0; axis < 3; axis++) {
        if (digits[axis] != 1) {
            es_text_append(found->name, sizeof found->name, "%s%c%c", found->name[0] ? " " : "",
                           digits[axis] ? '+' : '-', "xyz"[axis]);
        }
    }
    found->own = reach_toward(scan, found->direction);
    found->opposite = reach_toward(scan, es_vec3_scale(found->direction, -1));
    return true;
}

void es_scan_report_coverage(es_scan *scan) {
    const size_t unread = es_scan_unread_tail(scan), read = scan->count - unread;
    if (!scan->row_by_row || read == 0 || (read < FEWEST_READINGS && unread == 0)) {
        return;
    }
    const double reach = es_scan_box(scan).reach;
    side shortest = {.own = SHORT_SIDE, .opposite = 1}, tried;
    for (size_t i = 0; i < DIRECTIONS; i++) {
        if (side_at(scan, i, &tried) && tried.opposite > reach / 2 &&
            tried.own + tried.opposite < 2 * NARROW * reach &&
            tried.own / tried.opposite < shortest.own / shortest.opposite) {
            shortest = tried;
        }
    }
    bool at_edge = true;
    for (size_t i = read - es_min_size(read, LAST_READINGS); i < read; i++) {
        at_edge = at_edge && es_vec3_dot(scan->samples[i].at, shortest.direction) >
                                 shortest.own - AT_THE_EDGE * reach;
    }
    if (unread > 0) {
        es_scan_say(scan, "The scan STOPPED EARLY: its last %zu of %zu points have no readings.",
                    unread, scan->count);
    }
    if (shortest.name[0] && (unread > 0 || at_edge)) {
        es_scan_say(
            scan,
            "%s %s side of the sphere is missing: the readings end at %.4g mm that way, and "
            "reach %.4g mm the other. The ppm says nothing of that side; map it too.",
            unread > 0 ? "The" : "The scan seems to have STOPPED EARLY, for the", shortest.name,
            round(shortest.own * 1e4) / 10 + 0, shortest.opposite * 1e3);
    }
}
