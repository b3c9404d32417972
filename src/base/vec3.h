#pragma once

#include <math.h>

typedef struct {
    double x, y, z;
} es_vec3;

static inline es_vec3 es_vec3_add(es_vec3 a, es_vec3 b) {
    return (es_vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline es_vec3 es_vec3_sub(es_vec3 a, es_vec3 b) {
    return (es_vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline es_vec3 es_vec3_scale(es_vec3 a, double factor) {
    return (es_vec3){a.x * factor, a.y * factor, a.z * factor};
}

static inline double es_vec3_dot(es_vec3 a, es_vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline es_vec3 es_vec3_cross(es_vec3 a, es_vec3 b) {
    return (es_vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* a + factor b */
static inline es_vec3 es_vec3_along(es_vec3 a, double factor, es_vec3 b) {
    return es_vec3_add(a, es_vec3_scale(b, factor));
}

static inline double es_vec3_norm(es_vec3 a) {
    return sqrt(es_vec3_dot(a, a));
}

static inline double es_vec3_distance(es_vec3 a, es_vec3 b) {
    return es_vec3_norm(es_vec3_sub(a, b));
}
