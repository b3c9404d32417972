#include "report/insert/pocket.h"

#include "base/numeric.h"

enum {
    ROUND_CORNERS = 32
};

es_piece_shape es_shape_of_piece(const es_piece *piece) {
    if (piece->diameter > 0) {
        const double area = M_PI * es_square(piece->diameter / 2);
        return (es_piece_shape){piece->diameter, piece->diameter, piece->volume / area, true};
    }
    if (piece->width > 0 && piece->length > 0) {
        return (es_piece_shape){piece->length, piece->width,
                                piece->volume / (piece->width * piece->length), false};
    }
    const double height = piece->thickness > 0 ? piece->thickness : cbrt(piece->volume);
    const double side = sqrt(piece->volume / height);
    return (es_piece_shape){side, side, height, false};
}

/* How far a notch stands out, and half its width: enough to print, and to leave the piece most of
 * its wall. */
static double notch_size(es_piece_shape shape) {
    return es_clamp(0.2 * shape.width, 0.6e-3, 2e-3);
}

/* The flats of the polygon that stands for a circle keep the whole clearance. */
static double corner_radius(es_piece_shape shape, double clearance) {
    return (shape.width / 2 + clearance) / cos(M_PI / ROUND_CORNERS);
}

double es_pocket_reach(const es_magnet *magnet) {
    const double clearance = magnet->insert.clearance;
    double reach = 0;
    for (const es_piece *piece = magnet->pieces; piece < magnet->pieces + magnet->piece_count;
         piece++) {
        const es_piece_shape shape = es_shape_of_piece(piece);
        const double end = shape.length / 2 + clearance;
        reach = fmax(reach, shape.round ? corner_radius(shape, clearance)
                                        : hypot(end, shape.width / 2 + clearance));
        reach = es_piece_has_polarity(magnet, piece) ? fmax(reach, end + notch_size(shape)) : reach;
    }
    return reach;
}

double es_stack_height(const es_magnet *magnet, const es_load *load, size_t site) {
    double height = 0;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        height +=
            es_load_site(load, site)[kind] * es_shape_of_piece(es_kind_piece(magnet, kind)).height;
    }
    return height;
}

/* Corners are given along a way from the place, and to the left of it. */
static es_region region_along(es_geometry *geometry, es_xy place, double way, es_xy *corners,
                              size_t count) {
    for (es_xy *at = corners; at < corners + count; at++) {
        *at = (es_xy){place.x + at->x * cos(way) - at->y * sin(way),
                      place.y + at->x * sin(way) + at->y * cos(way)};
    }
    return es_region_inside(geometry, (es_contour){corners, count});
}

static es_region footprint(es_geometry *geometry, es_piece_shape shape, double clearance,
                           es_xy place, double way) {
    const double x = shape.length / 2 + clearance, y = shape.width / 2 + clearance;
    es_xy corners[ROUND_CORNERS] = {{x, y}, {-x, y}, {-x, -y}, {x, -y}};
    for (size_t i = 0; shape.round && i < ROUND_CORNERS; i++) {
        const double angle = 2 * M_PI * (double)i / ROUND_CORNERS;
        corners[i] = (es_xy){corner_radius(shape, clearance) * cos(angle),
                             corner_radius(shape, clearance) * sin(angle)};
    }
    return region_along(geometry, place, way, corners, shape.round ? ROUND_CORNERS : 4);
}

/* It starts well inside the pocket, so that the two always join. */
static es_region notch(es_geometry *geometry, es_piece_shape shape, double clearance, es_xy place,
                       double way) {
    const double size = notch_size(shape), tip = shape.length / 2 + clearance + size;
    const double base = size + fmin(size, shape.width / 8);
    es_xy corners[] = {{tip, 0}, {tip - base, base}, {tip - base, -base}};
    return region_along(geometry, place, way, corners, ES_COUNT(corners));
}

static bool lies_in_plane(es_vec3 north) {
    return hypot(north.x, north.y) > fabs(north.z);
}

es_region es_pocket_region(es_geometry *geometry, const es_magnet *magnet, const es_load *load,
                           size_t site, es_bearings bearings, es_xy place) {
    const double clearance = magnet->insert.clearance;
    es_region parts[ES_MAX_PIECES * ES_DIRECTION_COUNT + 2];
    es_piece_shape longest = {0};
    es_vec3 net = {0};
    size_t count = 0;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const es_piece *piece = es_kind_piece(magnet, kind);
        const int32_t held = es_load_site(load, site)[kind];
        if (held == 0) {
            continue;
        }
        const es_piece_shape shape = es_shape_of_piece(piece);
        const es_vec3 north = es_piece_has_polarity(magnet, piece)
                                  ? es_as_seen(bearings, es_load_unit(magnet, load, site, kind))
                                  : (es_vec3){0};
        parts[count++] = footprint(geometry, shape, clearance, place,
                                   lies_in_plane(north) ? atan2(north.y, north.x) : 0);
        longest = shape.length > longest.length ? shape : longest;
        net = es_vec3_add(net, es_vec3_scale(north, held * piece->volume * piece->polarization));
    }
    if (lies_in_plane(net)) {
        parts[count++] = notch(geometry, longest, clearance, place, atan2(net.y, net.x));
    } else if (net.z > 0) {
        /* Between a square grid's discs there is most room on the diagonals. */
        const double way = longest.round ? M_PI / 4 : 0;
        parts[count++] = notch(geometry, longest, clearance, place, way);
        parts[count++] = notch(geometry, longest, clearance, place, way + M_PI);
    }
    return es_region_grown(geometry, es_region_union(geometry, parts, count), 0);
}
