#include "magnet/mesh.h"

#include <stdint.h>

#include "base/numeric.h"

enum {
    NODES_PER_RING = 5,
    /* Each triangle is shared out in CUTS^2 small ones. */
    CUTS = 3,
};

static size_t ring_size(size_t ring) {
    return ring ? NODES_PER_RING * ring : 1;
}

static size_t ring_start(size_t ring) {
    return ring ? 1 + NODES_PER_RING * ring * (ring - 1) / 2 : 0;
}

static size_t ring_node(size_t ring, size_t index) {
    return ring_start(ring) + (index < ring_size(ring) ? index : index - ring_size(ring));
}

static double triangle_area(const es_mesh *mesh, const es_triangle *triangle) {
    const es_vec3 origin = mesh->nodes[triangle->corners[0]];
    const es_vec3 a = es_vec3_sub(mesh->nodes[triangle->corners[1]], origin);
    const es_vec3 b = es_vec3_sub(mesh->nodes[triangle->corners[2]], origin);
    return fabs(a.x * b.y - a.y * b.x) / 2;
}

/* Joins a ring to the one inside it, always by the shorter diagonal. */
static void stitch(es_mesh *mesh, size_t ring) {
    const size_t inner_steps = ring > 1 ? ring_size(ring - 1) : 0;
    for (size_t i = 0, o = 0; i < inner_steps || o < ring_size(ring);) {
        const size_t inner = ring_node(ring - 1, i), next_inner = ring_node(ring - 1, i + 1);
        const size_t outer = ring_node(ring, o), next_outer = ring_node(ring, o + 1);
        const double by_outer = es_vec3_distance(mesh->nodes[inner], mesh->nodes[next_outer]);
        const double by_inner = es_vec3_distance(mesh->nodes[next_inner], mesh->nodes[outer]);
        /* The margin settles ties the same way in every sector. */
        const bool outward =
            i == inner_steps || (o < ring_size(ring) && by_outer <= by_inner * (1 + 1e-9));
        mesh->triangles[mesh->triangle_count++] =
            (es_triangle){{inner, outer, outward ? next_outer : next_inner}};
        o += outward;
        i += !outward;
    }
}

bool es_mesh_build(es_arena *arena, es_mesh_shape shape, es_mesh *mesh, es_error *error) {
    *mesh =
        (es_mesh){.node_count = ring_start(shape.rings + 1), .free_count = ring_start(shape.rings)};
    mesh->nodes = ES_NEW(arena, es_vec3, mesh->node_count);
    mesh->areas = ES_NEW(arena, double, mesh->node_count);
    mesh->triangles = ES_NEW(arena, es_triangle, 2 * mesh->node_count);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t ring = 1; ring <= shape.rings; ring++) {
        const double s = (double)ring / (double)shape.rings;
        const double radius = shape.radius * (0.57 * s + 0.43 * s * s);
        for (size_t i = 0; i < ring_size(ring); i++) {
            const double angle = 2 * M_PI * (double)i / (double)ring_size(ring);
            mesh->nodes[ring_node(ring, i)] =
                (es_vec3){radius * cos(angle), radius * sin(angle), 0};
        }
        stitch(mesh, ring);
    }
    for (size_t t = 0; t < mesh->triangle_count; t++) {
        for (size_t corner = 0; corner < 3; corner++) {
            mesh->areas[mesh->triangles[t].corners[corner]] +=
                triangle_area(mesh, &mesh->triangles[t]) / 3;
        }
    }
    return true;
}

typedef struct {
    size_t site;
    double x, y;
} pocket;

static double squared_distance(const pocket *p, es_vec3 at) {
    return es_square(p->x - at.x) + es_square(p->y - at.y);
}

static const pocket *nearest_pocket(const pocket *pockets, size_t count, es_vec3 at) {
    const pocket *nearest = pockets;
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (squared_distance(&pockets[i], at) < least) {
            least = squared_distance(&pockets[i], at);
            nearest = &pockets[i];
        }
    }
    return nearest;
}

typedef struct {
    const es_mesh *mesh;
    pocket *all, *close;
    size_t all_count, used;
    es_shares *shares;
} sharing;

static void credit(sharing *s, size_t node, size_t site, double area) {
    size_t entry = s->shares->first[node];
    while (entry && s->shares->entries[entry].site != site) {
        entry = s->shares->entries[entry].next;
    }
    if (!entry) {
        entry = ++s->used;
        s->shares->entries[entry] = (es_share){site, 0, s->shares->first[node]};
        s->shares->first[node] = entry;
    }
    s->shares->entries[entry].area += area;
}

static void share_triangle(sharing *s, const es_triangle *triangle) {
    const size_t *corners = triangle->corners;
    const es_vec3 a = s->mesh->nodes[corners[0]];
    const es_vec3 ab = es_vec3_sub(s->mesh->nodes[corners[1]], a);
    const es_vec3 ac = es_vec3_sub(s->mesh->nodes[corners[2]], a);
    const double within = sqrt(squared_distance(nearest_pocket(s->all, s->all_count, a), a)) +
                          2 * fmax(es_vec3_norm(ab), es_vec3_norm(ac));
    size_t close_count = 0;
    for (size_t i = 0; i < s->all_count; i++) {
        if (squared_distance(&s->all[i], a) <= within * within) {
            s->close[close_count++] = s->all[i];
        }
    }
    const double area = triangle_area(s->mesh, triangle) / (CUTS * CUTS);
    for (size_t i = 0; i < CUTS; i++) {
        for (size_t j = 0; j < 2 * (CUTS - i) - 1; j++) {
            /* The centroids of upright and inverted small triangles, in turn. */
            const size_t step = j / 2;
            const double inset = j % 2 ? 2.0 / 3 : 1.0 / 3;
            const double u = ((double)i + inset) / CUTS, v = ((double)step + inset) / CUTS;
            const es_vec3 at =
                es_vec3_add(a, es_vec3_add(es_vec3_scale(ab, u), es_vec3_scale(ac, v)));
            const size_t site = nearest_pocket(s->close, close_count, at)->site;
            credit(s, corners[0], site, area * (1 - u - v));
            credit(s, corners[1], site, area * u);
            credit(s, corners[2], site, area * v);
        }
    }
}

bool es_mesh_share(es_arena *arena, const es_mesh *mesh, const es_magnet *magnet, double side,
                   es_shares *shares, es_error *error) {
    shares->first = ES_NEW(arena, size_t, mesh->node_count);
    shares->entries = ES_NEW(arena, es_share, 1 + 3 * CUTS * CUTS * mesh->triangle_count);
    sharing s = {.mesh = mesh,
                 .all = ES_NEW(arena, pocket, magnet->site_count),
                 .close = ES_NEW(arena, pocket, magnet->site_count),
                 .shares = shares};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        const es_vec3 at = magnet->sites[site].position;
        if (at.z * side > 0) {
            s.all[s.all_count++] = (pocket){site, at.x, at.y};
        }
    }
    for (size_t t = 0; s.all_count && t < mesh->triangle_count; t++) {
        share_triangle(&s, &mesh->triangles[t]);
    }
    return true;
}
