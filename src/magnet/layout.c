#include "magnet/layout.h"

/* Each of these returns the number of sites, and writes them unless `sites` is NULL. */

static size_t lay_grid(const es_layout *layout, es_site *sites) {
    /* A grid this wide is already past the limit on sites. */
    const long reach = (long)fmin(layout->radius / layout->pitch + 1, sqrt(ES_MAX_SITES));
    const double shift = layout->cornered ? 0.5 : 0;
    size_t count = 0;
    for (long row = -reach; row <= reach; row++) {
        for (long column = -reach; column <= reach; column++) {
            const es_vec3 at = {((double)column + shift) * layout->pitch,
                                ((double)row + shift) * layout->pitch, layout->z};
            if (hypot(at.x, at.y) > layout->radius * (1 + 1e-9)) {
                continue;
            }
            if (sites) {
                sites[count].position = at;
            }
            count++;
        }
    }
    return count;
}

/* Quarter turns land exactly on the axes. */
static es_vec3 on_circle(double radius, double angle, double height) {
    const double c = cos(angle), s = sin(angle);
    return (es_vec3){fabs(c) < 1e-14 ? 0 : radius * c, fabs(s) < 1e-14 ? 0 : radius * s, height};
}

static es_site ring_site(const es_layout *layout, size_t ring, size_t index) {
    const double step = 2 * M_PI / (double)layout->per_ring[ring];
    const double angle = layout->start_angle + step * (double)index;
    const double span = layout->radius - layout->inner_radius, last = (double)layout->rings - 1;
    if (layout->kind == ES_LAYOUT_SECTOR) {
        const double dr = span / (double)layout->rings;
        const double radius = layout->inner_radius + dr * ((double)ring + 0.5);
        return (es_site){
            .position = on_circle(radius, angle + step / 2, layout->z), .dr = dr, .dphi = step};
    }
    if (layout->kind == ES_LAYOUT_RING) {
        const double radius =
            last > 0 ? layout->inner_radius + span * (double)ring / last : layout->radius;
        return (es_site){.position = on_circle(radius, angle, layout->z)};
    }
    const es_vec3 p = on_circle(layout->radius, angle, layout->pitch * ((double)ring - last / 2));
    return (es_site){.position = layout->axis == ES_AXIS_X   ? (es_vec3){p.z, p.x, p.y}
                                 : layout->axis == ES_AXIS_Y ? (es_vec3){p.y, p.z, p.x}
                                                             : p};
}

static size_t lay_rings(const es_layout *layout, es_site *sites) {
    size_t count = 0;
    for (size_t ring = 0; ring < layout->rings; ring++) {
        for (size_t index = 0; sites && index < layout->per_ring[ring]; index++) {
            sites[count + index] = ring_site(layout, ring, index);
        }
        count += layout->per_ring[ring];
    }
    return count;
}

bool es_layout_sites(es_arena *arena, const es_layout *layout, es_magnet *magnet, es_error *error) {
    size_t (*const lay)(const es_layout *, es_site *) =
        layout->kind == ES_LAYOUT_GRID ? lay_grid : lay_rings;
    const size_t first = lay(layout, NULL),
                 count = layout->kind == ES_LAYOUT_BORE ? first : 2 * first;
    if (count == 0) {
        return es_fail(error, "makes no sites; check the radius and the pitch");
    }
    if (count > ES_MAX_SITES) {
        return es_fail(error, "makes more sites than the limit of %d", ES_MAX_SITES);
    }
    magnet->sites = ES_NEW(arena, es_site, count);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    magnet->site_count = count;
    lay(layout, magnet->sites);
    for (size_t i = first; i < count; i++) {
        magnet->sites[i] = magnet->sites[i - first];
        magnet->sites[i].position.z = -layout->z;
    }
    return true;
}
