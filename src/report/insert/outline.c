#include "report/insert/blank.h"

#include "base/numeric.h"
#include "magnet/levels.h"

/* Beyond the pockets: room for the key on one side and the label on the other. */
#define USUAL_MARGIN 6e-3
/* Between the ends of neighbouring arcs, so that they do not jam. */
#define END_GAP 0.4e-3
#define KEY_DEPTH 2e-3
#define KEY_LENGTH 5e-3

enum {
    /* To a whole turn: at a radius of 300 mm a chord strays by 0.01 mm. */
    CIRCLE_STEPS = 360,
    KEY_PLACES = 200,
};

typedef struct {
    es_xy low, high;
    double inner, outer; /* radii */
    double half_span;    /* either side of the top */
} extent;

static double turn_from_top(es_xy at) {
    return fabs(atan2(at.x, at.y));
}

static extent extent_of(const es_blank *blank) {
    extent of = {blank->places[0], blank->places[0], INFINITY, 0, 0};
    for (const es_xy *at = blank->places; at < blank->places + blank->count; at++) {
        of.low = (es_xy){fmin(of.low.x, at->x), fmin(of.low.y, at->y)};
        of.high = (es_xy){fmax(of.high.x, at->x), fmax(of.high.y, at->y)};
        of.inner = fmin(of.inner, hypot(at->x, at->y));
        of.outer = fmax(of.outer, hypot(at->x, at->y));
        of.half_span = fmax(of.half_span, turn_from_top(*at));
    }
    return of;
}

/* Half the span that stops short of the arcs on either side. */
static double half_span_free(const es_blank *blank, extent of) {
    double nearest = M_PI;
    for (size_t site = 0; site < blank->magnet->site_count; site++) {
        const es_vec3 seen = es_as_seen(
            blank->bearings, es_vec3_sub(blank->magnet->sites[site].position, blank->origin));
        const double turn = turn_from_top((es_xy){seen.x, seen.y});
        if (fabs(seen.z) < ES_SAME_LEVEL && (turn - of.half_span) * of.inner > ES_SAME_LEVEL) {
            nearest = fmin(nearest, turn);
        }
    }
    return (of.half_span + nearest - END_GAP / of.inner) / 2;
}

static es_region disc(es_geometry *geometry, double radius) {
    es_xy corners[CIRCLE_STEPS];
    for (size_t i = 0; i < CIRCLE_STEPS; i++) {
        const double angle = 2 * M_PI * (double)i / CIRCLE_STEPS;
        corners[i] = (es_xy){radius * cos(angle), radius * sin(angle)};
    }
    return es_region_inside(geometry, (es_contour){corners, CIRCLE_STEPS});
}

static es_region arc(es_geometry *geometry, double inner, double outer, double half_span) {
    es_xy corners[2 * (CIRCLE_STEPS + 2)];
    const size_t side = 2 + (size_t)(CIRCLE_STEPS * half_span / M_PI);
    for (size_t i = 0; i < side; i++) {
        const double angle = half_span * (1 - 2 * (double)i / (double)(side - 1));
        corners[i] = (es_xy){outer * sin(angle), outer * cos(angle)};
        corners[side + i] = (es_xy){-inner * sin(angle), inner * cos(angle)};
    }
    return es_region_inside(geometry, (es_contour){corners, 2 * side});
}

static bool is_arc(const es_blank *blank) {
    return blank->carrier->kind == ES_CARRIER_CARTRIDGE ||
           (blank->carrier->kind == ES_CARRIER_RING && blank->part_count > 1);
}

static es_region listed(es_geometry *geometry, const es_blank *blank, extent of) {
    const es_insert *given = &blank->magnet->insert;
    ES_SCRATCH(scratch);
    es_xy *corners = ES_NEW(&scratch, es_xy, given->outline_count);
    /* The middle of an arc's pockets is taken on their own circle, where a drawing has it. */
    const es_xy middle = is_arc(blank) ? (es_xy){0, (of.inner + of.outer) / 2}
                         : blank->carrier->kind == ES_CARRIER_RING
                             ? (es_xy){0, 0}
                             : (es_xy){(of.low.x + of.high.x) / 2, (of.low.y + of.high.y) / 2};
    for (size_t i = 0; corners && i < given->outline_count; i++) {
        corners[i] =
            (es_xy){middle.x + given->outline[2 * i], middle.y + given->outline[2 * i + 1]};
    }
    return corners ? es_region_inside(geometry, (es_contour){corners, given->outline_count}) : NULL;
}

static es_region unkeyed(es_geometry *geometry, const es_blank *blank, extent of, double reach) {
    const es_insert *given = &blank->magnet->insert;
    const double border = reach + (given->margin > 0 ? given->margin : USUAL_MARGIN);
    const double outer = given->outer_radius > 0 ? given->outer_radius : of.outer + border;
    const double inner =
        given->inner_radius > 0 ? given->inner_radius : fmax(of.inner - border, ES_LEAST_WALL);
    if (given->outline_count > 0) {
        return listed(geometry, blank, of);
    }
    if (blank->carrier->kind == ES_CARRIER_RAIL) {
        es_xy corners[] = {{of.low.x - border, of.low.y - border},
                           {of.high.x + border, of.low.y - border},
                           {of.high.x + border, of.high.y + border},
                           {of.low.x - border, of.high.y + border}};
        return es_region_inside(geometry, (es_contour){corners, ES_COUNT(corners)});
    }
    if (is_arc(blank)) {
        const double usual = fmin(of.half_span + border / of.inner, half_span_free(blank, of));
        return arc(geometry, inner, outer, given->span > 0 ? given->span / 2 : usual);
    }
    const bool ring = blank->carrier->kind == ES_CARRIER_RING;
    const es_region plate = ring || given->outer_radius > 0
                                ? disc(geometry, outer)
                                : es_region_around(geometry, blank->places, blank->count, border);
    return ring || given->inner_radius > 0 ? es_region_minus(geometry, plate, disc(geometry, inner))
                                           : plate;
}

/* The highest point of the rim at x, and the way that the rim runs rightward from there. */
static bool top_edge(es_contour rim, double x, es_xy *at, es_xy *along) {
    bool found = false;
    for (size_t i = 0; i < rim.count; i++) {
        const es_xy right = rim.corners[i], left = rim.corners[(i + 1) % rim.count];
        if (left.x > x || right.x <= x) {
            continue;
        }
        const double y = left.y + (right.y - left.y) * (x - left.x) / (right.x - left.x);
        const double length = hypot(right.x - left.x, right.y - left.y);
        if (!found || y > at->y) {
            *at = (es_xy){x, y};
            *along = (es_xy){(right.x - left.x) / length, (right.y - left.y) / length};
            found = true;
        }
    }
    return found;
}

static double distance_to_line(es_xy point, es_xy a, es_xy b) {
    const es_xy way = {b.x - a.x, b.y - a.y};
    const double t = es_clamp(((point.x - a.x) * way.x + (point.y - a.y) * way.y) /
                                  (es_square(way.x) + es_square(way.y)),
                              0, 1);
    return hypot(point.x - a.x - t * way.x, point.y - a.y - t * way.y);
}

static bool is_clear(const es_blank *blank, const es_xy tooth[3], double reach) {
    for (size_t i = 0; i < 3 * blank->count; i++) {
        if (distance_to_line(blank->places[i / 3], tooth[i % 3], tooth[(i + 1) % 3]) <
            reach + ES_LEAST_WALL) {
            return false;
        }
    }
    return true;
}

/* The key is at the middle of the top edge, or else as near to the right of it as pockets allow. */
static bool find_key(const es_blank *blank, es_contour rim, double middle, double reach,
                     es_xy tooth[3]) {
    es_xy at = {0}, along = {0};
    for (int step = 0; step < KEY_PLACES && top_edge(rim, middle + step * 0.5e-3, &at, &along);
         step++) {
        const es_xy out = {-along.y * KEY_DEPTH, along.x * KEY_DEPTH};
        tooth[0] = (es_xy){at.x + out.x, at.y + out.y};
        tooth[1] = (es_xy){at.x - out.x, at.y - out.y};
        tooth[2] =
            (es_xy){tooth[0].x + 2 * KEY_LENGTH * along.x, tooth[0].y + 2 * KEY_LENGTH * along.y};
        if (is_clear(blank, tooth, reach)) {
            return true;
        }
    }
    return false;
}

bool es_blank_outline(es_geometry *geometry, const es_blank *blank, double reach,
                      es_region *outline, es_error *error) {
    const extent of = extent_of(blank);
    const es_region plain = unkeyed(geometry, blank, of, reach);
    const double middle = es_is_seen_end_on(blank->carrier) ? 0 : (of.low.x + of.high.x) / 2;
    es_face *faces = NULL;
    es_xy tooth[3];
    const size_t count = es_region_faces(geometry, plain, &faces);
    if (!es_geometry_ok(geometry, error)) {
        return false;
    }
    if (count != 1) {
        return es_fail(error, "the sizes under [insert] leave no plate in one piece");
    }
    if (!find_key(blank, faces[0].contours[0], middle, reach, tooth)) {
        return es_fail(error,
                       "its top edge has no room for the key, a notch %g mm deep; widen the "
                       "outline under [insert]",
                       KEY_DEPTH * 1e3);
    }
    *outline = es_region_minus(geometry, plain, es_region_inside(geometry, (es_contour){tooth, 3}));
    return es_geometry_ok(geometry, error);
}
