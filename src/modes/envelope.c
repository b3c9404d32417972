#include "modes/envelope.h"

#include <math.h>
#include <string.h>

static void move_to(es_envelope *e, size_t md) {
    const double root = sqrt((double)e->fields.rows);
    while (e->md != md) {
        const double way = md > e->md ? -root : root;
        const size_t mode = md > e->md ? e->md : e->md - 1;
        e->md = mode + (md > e->md);
        const double *field = es_column(e->fields, mode);
        const double offset = way * e->offsets[mode], slope = way * e->slopes[mode];
        for (size_t i = 0; i < e->fields.rows; i++) {
            e->lines[i].offset += offset * field[i];
            e->lines[i].slope += slope * field[i];
        }
    }
}

typedef struct {
    es_line *corners;
    size_t count, room;
} hull;

static void add_corner(hull *h, es_line corner) {
    if (h->count < h->room) {
        h->corners[h->count] = corner;
    }
    h->count++;
}

/* Quickhull: adds the corners that lie to the left of the edge from a to b. It reorders `lines`. */
static void add_side(hull *h, es_line *lines, size_t count, es_line a, es_line b) {
    const double run = b.slope - a.slope, rise = b.offset - a.offset;
    size_t outside = 0;
    double farthest = 0;
    es_line corner = a;
    for (size_t i = 0; i < count; i++) {
        const es_line line = lines[i];
        const double distance = run * (line.offset - a.offset) - rise * (line.slope - a.slope);
        /* Without a branch, which would be guessed wrong half the time. */
        lines[i] = lines[outside];
        lines[outside] = line;
        outside += distance > 0;
        if (distance > farthest) {
            farthest = distance;
            corner = line;
        }
    }
    if (outside > 0 && h->count <= h->room) {
        add_corner(h, corner);
        add_side(h, lines, outside, a, corner);
        add_side(h, lines, outside, corner, b);
    }
}

static bool is_left_of(es_line a, es_line b) {
    return a.slope < b.slope || (a.slope == b.slope && a.offset < b.offset);
}

static void add_hull(hull *h, es_line *lines, size_t count) {
    es_line left = lines[0], right = lines[0];
    for (size_t i = 1; i < count; i++) {
        left = is_left_of(lines[i], left) ? lines[i] : left;
        right = is_left_of(right, lines[i]) ? lines[i] : right;
    }
    add_corner(h, left);
    add_corner(h, right);
    add_side(h, lines, count, left, right);
    add_side(h, lines, count, right, left);
}

bool es_envelope_create(es_arena *arena, es_matrix fields, const double *deviation,
                        const double *offsets, const double *slopes, es_envelope *envelope,
                        es_error *error) {
    ES_SCRATCH(scratch);
    const size_t points = fields.rows, cuts = fields.columns + 1;
    /* A hull of a smooth field has about as many corners as the map has points around. */
    hull h = {.room = cuts * (size_t)(32 + 2 * sqrt((double)points))};
    h.corners = ES_NEW(arena, es_line, h.room);
    es_line *shuffled = ES_NEW(&scratch, es_line, points);
    *envelope = (es_envelope){fields,
                              offsets,
                              slopes,
                              ES_NEW(arena, es_line, points),
                              0,
                              h.corners,
                              ES_NEW(arena, size_t, cuts + 1)};
    if (!es_arena_ok(arena, error) || !es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; i < points; i++) {
        envelope->lines[i] = (es_line){deviation[i], 1};
    }
    for (size_t md = 0; md < cuts && h.count <= h.room; md++) {
        move_to(envelope, md);
        memcpy(shuffled, envelope->lines, points * sizeof *shuffled);
        add_hull(&h, shuffled, points);
        envelope->starts[md + 1] = h.count;
    }
    for (size_t i = 0; i < points; i++) {
        envelope->lines[i] = (es_line){deviation[i], 1};
    }
    envelope->md = 0;
    envelope->starts = h.count <= h.room ? envelope->starts : NULL;
    return true;
}

void es_envelope_spreads(const es_envelope *envelope, double shift, double *spreads) {
    for (size_t md = 0; md <= envelope->fields.columns; md++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = envelope->starts[md]; i < envelope->starts[md + 1]; i++) {
            const double value = envelope->corners[i].offset + shift * envelope->corners[i].slope;
            low = value < low ? value : low;
            high = value > high ? value : high;
        }
        spreads[md] = high - low;
    }
}

void es_envelope_residual(es_envelope *envelope, size_t md, double shift, double *residual) {
    move_to(envelope, md);
    for (size_t i = 0; i < envelope->fields.rows; i++) {
        residual[i] = envelope->lines[i].offset + shift * envelope->lines[i].slope;
    }
}
