#include "formats/map/shape.h"

#include "base/linalg.h"
#include "base/numeric.h"

/* A scan that stopped early is shorter than this share of its width along the axis that it steps
 * along last, and as wide as this share both other ways. Unless it has rows left blank, its mean
 * is this share of its half-length from its middle, as that of a cuboid or an ellipsoid is not. */
#define CUT_SHORT 0.9
#define AS_WIDE 0.85
#define LOPSIDED 0.04

es_bounding_box es_scan_box(const es_scan *scan) {
    es_vec3 low = scan->samples[0].at, high = low;
    for (size_t i = 1; i < scan->count; i++) {
        const es_vec3 p = scan->samples[i].at;
        low = (es_vec3){fmin(low.x, p.x), fmin(low.y, p.y), fmin(low.z, p.z)};
        high = (es_vec3){fmax(high.x, p.x), fmax(high.y, p.y), fmax(high.z, p.z)};
    }
    const es_vec3 half = es_vec3_scale(es_vec3_sub(high, low), 0.5);
    return (es_bounding_box){es_vec3_add(low, half), half, fmax(half.x, fmax(half.y, half.z))};
}

/* A half sphere, or a plane above the centre, is off along one axis only and is not solid. */
bool es_bounding_box_is_off_centre(es_bounding_box box) {
    const double offsets[] = {box.middle.x, box.middle.y, box.middle.z},
                 halves[] = {box.half.x, box.half.y, box.half.z};
    size_t outside = 0;
    bool solid = true;
    for (size_t i = 0; i < 3; i++) {
        outside += fabs(offsets[i]) >= 0.9 * halves[i] && fabs(offsets[i]) > 0.25 * box.reach;
        solid = solid && halves[i] >= 0.8 * box.reach;
    }
    return box.reach > 0 && (outside >= 2 || (outside == 1 && solid));
}

/* Least squares on |p|^2 = 2 p.c + k, about the middle of the box and in its reach. */
static bool fit_sphere(const es_scan *scan, es_bounding_box box, es_vec3 *centre) {
    double gram[16] = {0}, solution[4] = {0};
    for (size_t i = 0; i < scan->count; i++) {
        const es_vec3 p =
            es_vec3_scale(es_vec3_sub(scan->samples[i].at, box.middle), 1 / box.reach);
        const double row[4] = {2 * p.x, 2 * p.y, 2 * p.z, 1};
        for (size_t k = 0; k < 16; k++) {
            gram[k] += row[k % 4] * row[k / 4];
        }
        es_add_scaled(solution, es_vec3_dot(p, p), row, 4);
    }
    if (fmin(box.half.x, fmin(box.half.y, box.half.z)) < 0.2 * box.reach ||
        !es_solve_positive((es_matrix){4, 4, gram}, solution)) {
        return false;
    }
    const es_vec3 shift = {solution[0], solution[1], solution[2]};
    const double radius = box.reach * sqrt(solution[3] + es_vec3_dot(shift, shift));
    bool on_sphere = scan->count >= 8;
    *centre = es_vec3_add(box.middle, es_vec3_scale(shift, box.reach));
    for (size_t i = 0; i < scan->count; i++) {
        on_sphere = on_sphere &&
                    fabs(es_vec3_distance(scan->samples[i].at, *centre) - radius) < 0.02 * radius;
    }
    return on_sphere;
}

/* Of the rows that have a position of their own. */
static es_vec3 mean_position(const es_scan *scan) {
    es_vec3 sum = {0};
    size_t count = 0;
    for (const es_sample *s = scan->samples; s < scan->samples + scan->count; s++) {
        sum = s->blank ? sum : es_vec3_add(sum, s->at);
        count += !s->blank;
    }
    return es_vec3_scale(sum, 1 / (double)es_max_size(count, 1));
}

/* 1 or -1 if the scan only ever rises or falls along an axis, else 0. */
static double trend_along(const es_scan *scan, es_vec3 axis, double tolerance) {
    bool rises = false, falls = false;
    const es_sample *before = scan->samples;
    for (const es_sample *s = scan->samples; s < scan->samples + scan->count; s++) {
        const double step = s->blank ? 0 : es_vec3_dot(es_vec3_sub(s->at, before->at), axis);
        rises = rises || step > tolerance;
        falls = falls || step < -tolerance;
        before = s->blank ? before : s;
    }
    return (double)rises - (double)falls;
}

bool es_scan_intended_middle(const es_scan *scan, es_vec3 *middle) {
    const es_bounding_box box = es_scan_box(scan);
    const double halves[] = {box.half.x, box.half.y, box.half.z};
    const bool unread = es_scan_unread_tail(scan) > 0 && scan->samples[scan->count - 1].blank;
    es_vec3 centre;
    if (!scan->row_by_row || box.reach == 0 || fit_sphere(scan, box, &centre)) {
        return false;
    }
    for (size_t i = 0; i < 3; i++) {
        const es_vec3 axis = {i == 0, i == 1, i == 2};
        const double trend = trend_along(scan, axis, 0.01 * box.reach);
        const double lean = es_vec3_dot(es_vec3_sub(mean_position(scan), box.middle), axis);
        if (trend != 0 && halves[i] < CUT_SHORT * box.reach &&
            fmin(halves[(i + 1) % 3], halves[(i + 2) % 3]) > AS_WIDE * box.reach &&
            (unread || fabs(lean) > LOPSIDED * halves[i])) {
            *middle = es_vec3_add(box.middle, es_vec3_scale(axis, trend * (box.reach - halves[i])));
            return true;
        }
    }
    return false;
}

bool es_scan_middle(const es_scan *scan, es_vec3 *middle) {
    const es_bounding_box box = es_scan_box(scan);
    if (box.reach > 0 && fit_sphere(scan, box, middle)) {
        return true;
    }
    const es_vec3 mean = mean_position(scan);
    /* A ball cut from a lattice may lack the tip of an axis, which moves its box and not its mean.
     */
    const double gap = es_vec3_distance(mean, box.middle);
    const bool even = gap <= 0.1 * box.reach;
    *middle = even && gap > 0.01 * box.reach ? mean : box.middle;
    return even;
}
