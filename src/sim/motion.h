/* Turns and shifts. */
#pragma once

#include "base/vec3.h"

/* About the origin, by the length of `turn` in radians. */
static inline es_vec3 es_turned(es_vec3 v, es_vec3 turn) {
    const double angle = es_vec3_norm(turn);
    if (angle == 0) {
        return v;
    }
    const es_vec3 n = es_vec3_scale(turn, 1 / angle);
    const es_vec3 across = {n.y * v.z - n.z * v.y, n.z * v.x - n.x * v.z, n.x * v.y - n.y * v.x};
    return es_vec3_add(es_vec3_add(es_vec3_scale(v, cos(angle)), es_vec3_scale(across, sin(angle))),
                       es_vec3_scale(n, es_vec3_dot(n, v) * (1 - cos(angle))));
}

/* In the plane through the origin across the unit vector `normal`. */
static inline es_vec3 es_mirrored(es_vec3 v, es_vec3 normal) {
    return es_vec3_sub(v, es_vec3_scale(normal, 2 * es_vec3_dot(v, normal)));
}

/* 0 is x; the count wraps, so that the axes after any one make a right-handed frame with it. */
static inline es_vec3 es_unit_along(unsigned axis) {
    return (es_vec3){axis % 3 == 0, axis % 3 == 1, axis % 3 == 2};
}

typedef struct {
    es_vec3 turn, shift;
} es_motion;

static inline es_vec3 es_moved(es_vec3 position, es_motion motion) {
    return es_vec3_add(es_turned(position, motion.turn), motion.shift);
}
