#include "formats/magnet/parts.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Sites closer than this are one site. */
#define SAME_SITE 5e-5

static bool read_capacity(const es_entry *entry, es_magnet *magnet, es_error *error) {
    const char *unit = NULL;
    if (!es_entry_number(entry, entry->value, &magnet->capacity, &unit, error)) {
        return false;
    }
    if (es_unit_find(unit, ES_VOLUME)) {
        magnet->capacity_kind = ES_CAPACITY_VOLUME;
        return es_entry_quantity(entry, entry->value, (es_measure){ES_VOLUME, 1e-6, 1e5, "cm3"},
                                 &magnet->capacity, error);
    }
    if (es_unit_find(unit, ES_LENGTH)) {
        magnet->capacity_kind = ES_CAPACITY_HEIGHT;
        return es_entry_quantity(entry, entry->value, (es_measure){ES_LENGTH, 0.001, 1000, "mm"},
                                 &magnet->capacity, error);
    }
    if (strcasecmp(unit, "piece") != 0 && strcasecmp(unit, "pieces") != 0) {
        return es_entry_fail(entry, error, "needs a unit: cm3, mm or pieces");
    }
    magnet->capacity_kind = ES_CAPACITY_PIECES;
    return (magnet->capacity >= 1 && magnet->capacity <= ES_MAX_PIECES_AT_SITE &&
            magnet->capacity == floor(magnet->capacity)) ||
           es_entry_fail(entry, error, "must be a whole number of pieces from 1 to %d",
                         ES_MAX_PIECES_AT_SITE);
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
    snprintf(name, sizeof name, "the site at (%g, %g, %g) mm", at.x * 1e3, at.y * 1e3, at.z * 1e3);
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

bool es_read_trays(es_arena *arena, const es_section *section, es_bytes sites_file,
                   es_magnet *magnet, es_error *error) {
    static const char *const keys[] = {"sites", "layout", "capacity", "blocked"};
    const es_entry *sites = es_section_entry(section, "sites"),
                   *layout = es_section_entry(section, "layout");
    if (sites && layout) {
        return es_entry_fail(layout, error, "and sites both place the pockets; keep one");
    }
    if (layout && !es_read_layout(arena, section, magnet, error)) {
        return false;
    }
    for (size_t site = 0; layout && site < magnet->site_count; site++) {
        if (!es_check_site(magnet, site, error)) {
            return es_entry_fail(layout, error, "cannot be built: %s", error->message);
        }
    }
    if (!sites && !layout &&
        (es_section_entry(section, "radius") ||
         es_section_allow(section, keys, ES_COUNT(keys), error))) {
        return es_fail(
            error,
            "%s:%zu: [trays] needs \"sites = FILE\", or \"layout =\" grid, ring, sector or bore",
            section->file, section->line);
    }
    return (layout || (es_section_allow(section, keys, ES_COUNT(keys), error) && sites &&
                       es_read_sites(arena, sites->value, sites_file, magnet, error))) &&
           es_section_need(section, "capacity", "6.25 cm3", error) &&
           read_capacity(es_section_entry(section, "capacity"), magnet, error);
}

bool es_read_blocked(const es_section *section, es_magnet *magnet, es_error *error) {
    const es_entry *entry = es_section_entry(section, "blocked");
    size_t blocked = 0;
    for (const char *rest = entry ? entry->value : ""; *(rest += strspn(rest, ES_LABEL_GAPS));) {
        char label[2 * ES_LABEL_SIZE];
        const size_t length = strcspn(rest, ES_LABEL_GAPS);
        snprintf(label, sizeof label, "%.*s", (int)length, rest);
        const size_t site = es_site_by_label(magnet, label);
        if (site == SIZE_MAX) {
            return es_entry_fail(
                entry, error, "names %s, which is no pocket; labels are such as %s and %s", label,
                magnet->sites[0].label, magnet->sites[magnet->site_count - 1].label);
        }
        blocked += !magnet->sites[site].blocked;
        magnet->sites[site].blocked = true;
        rest += length;
    }
    return !entry || blocked < magnet->site_count ||
           es_entry_fail(entry, error, "leaves no pocket to shim with");
}
