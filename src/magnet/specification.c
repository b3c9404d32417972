#include "magnet/specification.h"

#include <stdio.h>

#include "base/numeric.h"
#include "base/quadrature.h"

es_requirement es_dsv_requirement(double dsv, double target_ppm) {
    return (es_requirement){.name = "DSV", .volume = es_sphere_volume(dsv), .limit = target_ppm};
}

es_target_volume es_sphere_volume(double diameter) {
    return (es_target_volume){ES_SHAPE_ELLIPSOID, {diameter, diameter, diameter}, 2};
}

bool es_volume_is_sphere(const es_target_volume *volume) {
    return volume->shape == ES_SHAPE_ELLIPSOID && volume->size[0] == volume->size[1] &&
           volume->size[1] == volume->size[2];
}

bool es_volume_holds(const es_target_volume *volume, es_vec3 point) {
    const double unit[3] = {2 * point.x / volume->size[0], 2 * point.y / volume->size[1],
                            2 * point.z / volume->size[2]};
    const double along = unit[volume->axis];
    const double across = hypot(unit[(volume->axis + 1) % 3], unit[(volume->axis + 2) % 3]);
    return volume->shape == ES_SHAPE_CYLINDER ? fmax(fabs(along), across) <= 1
                                              : hypot(along, across) <= 1;
}

double es_volume_reach(const es_target_volume *volume) {
    const double along = volume->size[volume->axis];
    const double across =
        fmax(volume->size[(volume->axis + 1) % 3], volume->size[(volume->axis + 2) % 3]);
    return (volume->shape == ES_SHAPE_CYLINDER ? hypot(along, across) : fmax(along, across)) / 2;
}

void es_volume_name(const es_target_volume *volume, char *text, size_t size) {
    if (es_volume_is_sphere(volume)) {
        snprintf(text, size, "%g mm sphere", volume->size[0] * 1e3);
    } else {
        snprintf(text, size, "%g x %g x %g mm %s", volume->size[0] * 1e3, volume->size[1] * 1e3,
                 volume->size[2] * 1e3,
                 volume->shape == ES_SHAPE_CYLINDER ? "cylinder" : "ellipsoid");
    }
}

/* A circle about the axis of the unit ball or cylinder. */
typedef struct {
    double radius, height;
    size_t count;
} ring;

/* Stretches the ring to the volume, and appends its points. */
static void add_ring(const es_target_volume *volume, ring circle, double turn, es_points *points) {
    for (size_t j = 0; j < circle.count; j++) {
        const double angle = 2 * M_PI * ((double)j + turn) / (double)circle.count;
        double unit[3];
        unit[volume->axis] = circle.height;
        unit[(volume->axis + 1) % 3] = circle.radius * cos(angle);
        unit[(volume->axis + 2) % 3] = circle.radius * sin(angle);
        points->at[points->count++] =
            (es_vec3){unit[0] * volume->size[0] / 2, unit[1] * volume->size[1] / 2,
                      unit[2] * volume->size[2] / 2};
    }
}

/* Ring `index` of `last`, from pole to pole. A cylinder gives a quarter of them to each end. */
static ring surface_ring(es_volume_shape shape, size_t index, size_t last) {
    const double along = (double)index / (double)last;
    ring circle = {sin(M_PI * along), cos(M_PI * along), 0};
    if (shape == ES_SHAPE_CYLINDER) {
        circle.radius = fmin(4 * fmin(along, 1 - along), 1);
        circle.height = es_clamp(2 - 4 * along, -1, 1);
    }
    circle.count = (size_t)fmax(1, ceil(2 * (double)last * circle.radius - 1e-9));
    return circle;
}

bool es_volume_surface(es_arena *arena, const es_target_volume *volume, size_t steps,
                       es_points *points, es_error *error) {
    const size_t last = volume->shape == ES_SHAPE_CYLINDER ? (steps + 3) / 4 * 4 : steps;
    size_t count = 0;
    for (size_t i = 0; i <= last; i++) {
        count += surface_ring(volume->shape, i, last).count;
    }
    *points = (es_points){0, ES_NEW(arena, es_vec3, count)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i <= last; i++) {
        add_ring(volume, surface_ring(volume->shape, i, last), i % 2 ? 0.5 : 0, points);
    }
    return true;
}

/* Gauss-Legendre along the axis and in the square of the radius, and even steps around. */
bool es_volume_quadrature(es_arena *arena, const es_target_volume *volume, unsigned order,
                          es_points *points, double **weights, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t heights = order + 2, radii = order / 2 + 1, around = 2 * (size_t)order + 1;
    double *height = ES_NEW(&scratch, double, heights);
    double *height_weight = ES_NEW(&scratch, double, heights);
    double *square = ES_NEW(&scratch, double, radii);
    double *square_weight = ES_NEW(&scratch, double, radii);
    *points = (es_points){0, ES_NEW(arena, es_vec3, heights * radii * around)};
    *weights = ES_NEW(arena, double, heights *radii *around);
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error) ||
        !es_gauss_legendre(heights, height, height_weight, error) ||
        !es_gauss_legendre(radii, square, square_weight, error)) {
        return false;
    }
    double total = 0;
    for (size_t i = 0; i < heights; i++) {
        const double area = volume->shape == ES_SHAPE_CYLINDER ? 1 : 1 - es_square(height[i]);
        for (size_t k = 0; k < radii; k++) {
            for (size_t j = 0; j < around; j++) {
                (*weights)[points->count + j] = area * height_weight[i] * square_weight[k];
                total += (*weights)[points->count + j];
            }
            add_ring(volume, (ring){sqrt(area * (1 + square[k]) / 2), height[i], around}, 0,
                     points);
        }
    }
    es_scale(*weights, 1 / total, points->count);
    return true;
}
