#include "learn/axes.h"

#include "base/text.h"

static const es_vec3 units[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

es_axes es_axis_mapping(size_t index) {
    static const size_t orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {2, 1, 0},
                                        {0, 2, 1}, {1, 2, 0}, {2, 0, 1}};
    es_axes axes;
    for (size_t i = 0; i < 3; i++) {
        axes.rows[i] = es_vec3_scale(units[orders[index / 8][i]], index >> i & 1 ? -1 : 1);
    }
    return axes;
}

bool es_axes_are_swapped(es_axes axes) {
    const es_vec3 sums = es_axes_apply(axes, (es_vec3){1, 1, 1});
    return sums.x + sums.y + sums.z == 3 && axes.rows[0].x + axes.rows[1].y + axes.rows[2].z == 1;
}

void es_axes_name(es_axes axes, char text[ES_AXES_TEXT_SIZE]) {
    text[0] = '\0';
    for (size_t i = 0; i < 3; i++) {
        const es_vec3 row = axes.rows[i];
        es_text_append(text, ES_AXES_TEXT_SIZE, "%s%s%s", i ? "," : "",
                       row.x + row.y + row.z < 0 ? "-" : "",
                       row.x != 0   ? "x"
                       : row.y != 0 ? "y"
                                    : "z");
    }
}

es_axes es_rotation(es_vec3 axis, double angle) {
    es_axes axes;
    for (size_t i = 0; i < 3; i++) {
        const es_vec3 kept = es_vec3_along(es_vec3_scale(units[i], cos(angle)),
                                           (1 - cos(angle)) * es_vec3_dot(axis, units[i]), axis);
        axes.rows[i] = es_vec3_along(kept, sin(angle), es_vec3_cross(units[i], axis));
    }
    return axes;
}

es_axes es_reflection(es_vec3 normal) {
    es_axes axes;
    for (size_t i = 0; i < 3; i++) {
        axes.rows[i] = es_vec3_along(units[i], -2 * es_vec3_dot(normal, units[i]), normal);
    }
    return axes;
}

es_axes es_axes_scaled(double factor) {
    return (es_axes){{{factor, 0, 0}, {0, factor, 0}, {0, 0, factor}}};
}

es_axes es_axes_transposed(es_axes axes) {
    return (es_axes){{es_axes_apply(axes, units[0]), es_axes_apply(axes, units[1]),
                      es_axes_apply(axes, units[2])}};
}

es_axes es_axes_then(es_axes first, es_axes second) {
    for (size_t i = 0; i < 3; i++) {
        second.rows[i] = es_axes_apply(es_axes_transposed(first), second.rows[i]);
    }
    return second;
}

es_vec3 es_axes_apply(es_axes axes, es_vec3 vector) {
    return (es_vec3){es_vec3_dot(axes.rows[0], vector), es_vec3_dot(axes.rows[1], vector),
                     es_vec3_dot(axes.rows[2], vector)};
}

es_points es_axes_points(es_arena *arena, es_axes axes, es_points points) {
    const es_points moved = {points.count, ES_NEW(arena, es_vec3, points.count)};
    for (size_t i = 0; moved.at && i < points.count; i++) {
        moved.at[i] = es_axes_apply(axes, points.at[i]);
    }
    return moved;
}
