#include "magnet/layout.h"

#include <stdint.h>
#include <stdio.h>

#include "magnet/levels.h"

/* Sites closer than this are one site. */
#define SAME_SITE 5e-5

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

static es_vec3 on_circle(double radius, double angle, double height) {
    const es_vec3 unit = es_unit_about(ES_AXIS_Z, angle);
    return (es_vec3){radius * unit.x, radius * unit.y, height};
}

/* Pocket R5-C4 is the fourth of arc C in ring 5. Unless listed, rings count from the + end. */
static es_site arc_site(const es_layout *layout, size_t ring, size_t index) {
    const size_t per_arc = layout->per_ring[ring] / layout->arcs;
    const size_t arc = index / per_arc, pocket = index % per_arc;
    const double within = per_arc > 1 ? (double)pocket / (double)(per_arc - 1) - 0.5 : 0;
    const double angle = layout->start_angle + 2 * M_PI * (double)arc / (double)layout->arcs +
                         layout->arc_span * within;
    const double along = layout->positions
                             ? layout->positions[ring]
                             : layout->pitch * ((double)(layout->rings - 1) / 2 - (double)ring);
    es_site site = {.position =
                        es_from_about(layout->axis, on_circle(layout->radius, angle, along)),
                    .part = layout->arcs_are_carriers ? 0 : arc};
    char letters[8] = "";
    es_append_letters(letters, sizeof letters, arc);
    snprintf(site.label, sizeof site.label, "R%zu-%s%zu", ring + 1, letters, pocket + 1);
    snprintf(site.carrier_label, sizeof site.carrier_label,
             layout->arcs_are_carriers ? "R%zu-%s" : "%zu", ring + 1, letters);
    return site;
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
    const double along =
        layout->positions ? layout->positions[ring] : layout->pitch * ((double)ring - last / 2);
    return (es_site){.position =
                         es_from_about(layout->axis, on_circle(layout->radius, angle, along))};
}

static size_t lay_rings(const es_layout *layout, es_site *sites) {
    size_t count = 0;
    for (size_t ring = 0; ring < layout->rings; ring++) {
        for (size_t index = 0; sites && index < layout->per_ring[ring]; index++) {
            sites[count + index] = layout->kind == ES_LAYOUT_ARCS ? arc_site(layout, ring, index)
                                                                  : ring_site(layout, ring, index);
        }
        count += layout->per_ring[ring];
    }
    return count;
}

bool es_layout_sites(es_arena *arena, const es_layout *layout, es_magnet *magnet, es_error *error) {
    size_t (*const lay)(const es_layout *, es_site *) =
        layout->kind == ES_LAYOUT_GRID ? lay_grid : lay_rings;
    const size_t first = lay(layout, NULL),
                 count = layout->kind >= ES_LAYOUT_BORE ? first : 2 * first;
    if (count == 0) {
        return es_fail(error, "makes no pockets; check the radius and the pitch");
    }
    if (count > ES_MAX_SITES) {
        return es_fail(error, "makes more pockets than the limit of %d", ES_MAX_SITES);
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

static size_t twin_of(const es_magnet *magnet, size_t site) {
    const es_vec3 at = magnet->sites[site].position;
    for (size_t other = 0; other < site; other++) {
        const es_vec3 there = magnet->sites[other].position;
        if (fabs(at.x - there.x) < SAME_SITE && es_vec3_distance(at, there) < SAME_SITE) {
            return other;
        }
    }
    return SIZE_MAX;
}

bool es_check_site(const es_magnet *magnet, size_t site, es_error *error) {
    const es_vec3 at = magnet->sites[site].position;
    char name[96];
    snprintf(name, sizeof name, "the pocket at (%g, %g, %g) mm", at.x * 1e3, at.y * 1e3,
             at.z * 1e3);
    if (!(es_vec3_norm(at) < 20)) {
        return es_fail(error, "%s is over 20 m from the centre; check the units", name);
    }
    if (es_vec3_norm(at) <= magnet->dsv / 2) {
        return es_fail(error, "%s lies inside the DSV of %g mm; check the units and the origin",
                       name, magnet->dsv * 1e3);
    }
    if (magnet->pole_gap > 0 && fabs(at.z) > magnet->pole_gap / 2 * (1 + 1e-9)) {
        return es_fail(error, "%s lies inside a pole; pole-gap puts them at +/- %g mm", name,
                       magnet->pole_gap * 500);
    }
    return twin_of(magnet, site) == SIZE_MAX || es_fail(error, "%s is given twice", name);
}
