#include "formats/map/shape.h"

#include "base/linalg.h"
#include "base/numeric.h"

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

bool es_scan_middle(const es_scan *scan, es_vec3 *middle) {
    const es_bounding_box box = es_scan_box(scan);
    if (box.reach > 0 && fit_sphere(scan, box, middle)) {
        return true;
    }
    es_vec3 mean = {0};
    for (size_t i = 0; i < scan->count; i++) {
        mean = es_vec3_add(mean, es_vec3_scale(scan->samples[i].at, 1 / (double)scan->count));
    }
    /* A ball cut from a lattice may lack the tip of an axis, which moves its box and not its mean.
     */
    const double gap = es_vec3_distance(mean, box.middle);
    const bool even = gap <= 0.1 * box.reach;
    *middle = even && gap > 0.01 * box.reach ? mean : box.middle;
    return even;
}
