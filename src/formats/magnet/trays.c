#include "formats/magnet/trays.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/magnet/layout.h"
#include "formats/magnet/sites_file.h"
#include "magnet/layout.h"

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
    if (!es_same_word(unit, "piece") && !es_same_word(unit, "pieces")) {
        return es_entry_fail(entry, error, "needs a unit: cm3, mm or pieces");
    }
    magnet->capacity_kind = ES_CAPACITY_PIECES;
    return (magnet->capacity >= 1 && magnet->capacity <= ES_MAX_PIECES_AT_SITE &&
            magnet->capacity == floor(magnet->capacity)) ||
           es_entry_fail(entry, error, "must be a whole number of pieces from 1 to %d",
                         ES_MAX_PIECES_AT_SITE);
}

static bool read_carrier_limits(const es_section *section, es_magnet *magnet, es_error *error) {
    static const char *const fills[] = {"any", "carrier"};
    const es_entry *force = es_section_entry(section, "carrier-force");
    size_t fill = 0;
    if (!es_section_choice(section, "fill", fills, ES_COUNT(fills), &fill, error) ||
        !es_section_quantity(section, "carrier-capacity", (es_measure){ES_VOLUME, 1e-6, 1e6, "cm3"},
                             &magnet->carrier_volume, error)) {
        return false;
    }
    magnet->fill_carriers = fill == 1;
    if (force && !es_section_entry(section, "sites")) {
        return es_entry_fail(force, error, "needs a sites file with a column force_N_per_cm3");
    }
    return es_section_quantity(section, "carrier-force", (es_measure){ES_FORCE, 0.001, 1e6, "N"},
                               &magnet->carrier_force, error);
}

static bool read_grouping(const es_section *section, es_magnet *magnet, es_error *error) {
    static const char *const names[] = {"rails", "rings"};
    const es_entry *layout = es_section_entry(section, "layout");
    size_t choice = 0;
    if (!es_section_entry(section, "carriers") || (layout && es_same_word(layout->value, "arcs"))) {
        return true;
    }
    const bool ok = es_section_choice(section, "carriers", names, ES_COUNT(names), &choice, error);
    magnet->grouping = choice == 0 ? ES_GROUP_RAILS : ES_GROUP_RINGS;
    return ok;
}

static bool read_listed_sites(es_arena *arena, const es_section *section,
                              const es_magnet_source *source, es_magnet *magnet, es_error *error) {
    static const char *const keys[] = {"sites", "carriers", ES_TRAY_KEYS};
    const es_entry *sites = es_section_entry(section, "sites");
    const bool meant_layout = !sites && es_section_entry(section, "radius");
    if (!meant_layout && !es_section_allow(section, keys, ES_COUNT(keys), error)) {
        return false;
    }
    if (!sites) {
        return es_fail(error,
                       "%s:%zu: [trays] needs \"sites = FILE\", or \"layout =\" grid, ring, "
                       "sector, bore or arcs",
                       section->file, section->line);
    }
    return es_read_sites(arena, sites->value, source, magnet, error);
}

bool es_read_trays(es_arena *arena, const es_section *section, const es_magnet_source *source,
                   es_magnet *magnet, es_error *error) {
    const es_entry *layout = es_section_entry(section, "layout");
    if (layout && es_section_entry(section, "sites")) {
        return es_entry_fail(layout, error, "and sites both place the pockets; keep one");
    }
    return read_carrier_limits(section, magnet, error) && read_grouping(section, magnet, error) &&
           (layout ? es_read_layout(arena, section, magnet, error)
                   : read_listed_sites(arena, section, source, magnet, error)) &&
           es_section_need(section, "capacity", "6.25 cm3", error) &&
           read_capacity(es_section_entry(section, "capacity"), magnet, error);
}

bool es_read_blocked(const es_section *section, es_magnet *magnet, es_error *error) {
    const es_entry *entry = es_section_entry(section, "blocked");
    for (const char *rest = entry ? entry->value : ""; *(rest += strspn(rest, ES_LABEL_GAPS));) {
        char label[2 * ES_LABEL_SIZE];
        const size_t length = strcspn(rest, ES_LABEL_GAPS);
        snprintf(label, sizeof label, "%.*s", (int)length, rest);
        const size_t site = es_site_by_label(magnet, label);
        const size_t carrier = site == SIZE_MAX ? es_carrier_by_label(magnet, label) : SIZE_MAX;
        if (site == SIZE_MAX && carrier == SIZE_MAX) {
            return es_entry_fail(
                entry, error, "names %s, which is no pocket; labels are such as %s and %s", label,
                magnet->sites[0].label, magnet->sites[magnet->site_count - 1].label);
        }
        for (size_t i = 0; i < magnet->site_count; i++) {
            magnet->sites[i].blocked |= i == site || magnet->sites[i].carrier == carrier;
        }
        rest += length;
    }
    size_t blocked = 0;
    for (size_t site = 0; site < magnet->site_count; site++) {
        blocked += magnet->sites[site].blocked;
    }
    return !entry || blocked < magnet->site_count ||
           es_entry_fail(entry, error, "leaves no pocket to shim with");
}
