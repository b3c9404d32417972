#include "magnet/carriers.h"

#include <ctype.h>
#include <gsl/gsl_sort_double.h>
#include <stdlib.h>
#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "magnet/levels.h"

/* Pockets that all lie beyond this share of the outermost one's radius leave room for a bore. */
#define HOLLOW 0.6

/* Where a pocket is across the rails, or down from the first ring. */
static double level_at(const es_site *site, bool rails) {
    return rails ? site->u : -site->v;
}

static size_t find_levels(const es_magnet *magnet, size_t tray, bool rails, double *levels,
                          size_t *pockets) {
    *pockets = 0;
    for (size_t site = 0; site < magnet->site_count; site++) {
        if (magnet->sites[site].tray == tray) {
            levels[(*pockets)++] = level_at(&magnet->sites[site], rails);
        }
    }
    return es_distinct_levels(levels, *pockets);
}

/* A solenoid is shimmed with rails along its bore, and a Halbach magnet with rings across it. */
static bool has_rails(const es_magnet *magnet, size_t tray, double *levels) {
    size_t pockets = 0;
    const size_t lines = find_levels(magnet, tray, true, levels, &pockets);
    return magnet->grouping == ES_GROUP_RAILS ||
           (magnet->grouping == ES_GROUP_BY_SHAPE && magnet->trays[tray].normal == magnet->axis &&
            2 * lines <= pockets);
}

/* The labels agree with the pockets': C7 is on rail C, or in ring 7. */
static void label_carriers(es_magnet *magnet, size_t index, double *levels) {
    const es_tray *tray = &magnet->trays[index];
    const bool rails = tray->unrolled && has_rails(magnet, index, levels);
    size_t pockets = 0;
    const size_t count = find_levels(magnet, index, rails, levels, &pockets);
    for (es_site *site = magnet->sites; site < magnet->sites + magnet->site_count; site++) {
        char *label = site->carrier_label;
        if (site->tray != index || label[0]) {
            continue;
        }
        if (!tray->unrolled) {
            snprintf(label, ES_CARRIER_LABEL_SIZE, "%s", tray->name);
            continue;
        }
        if (magnet->tray_count > 1) {
            snprintf(label, ES_CARRIER_LABEL_SIZE, "%zu-", index + 1);
        }
        const size_t level = es_level_of(levels, count, level_at(site, rails));
        if (rails) {
            es_append_letters(label, ES_CARRIER_LABEL_SIZE, level);
        } else {
            es_text_append(label, ES_CARRIER_LABEL_SIZE, "%zu", level + 1);
        }
    }
}

/* 9 before 10, and Z before AA. */
static int compare_labels(const char *a, const char *b) {
    const size_t length_a = strlen(a), length_b = strlen(b);
    return length_a != length_b ? (length_a > length_b) - (length_a < length_b) : strcmp(a, b);
}

static int compare_sites(const void *first, const void *second, void *sites) {
    const size_t a = *(const size_t *)first, b = *(const size_t *)second;
    const es_site *all = sites;
    const int order = compare_labels(all[a].carrier_label, all[b].carrier_label);
    return order ? order : (a > b) - (a < b);
}

static int compare_carriers(const void *first, const void *second) {
    const es_carrier *a = first, *b = second;
    return a->tray != b->tray ? (a->tray > b->tray) - (a->tray < b->tray)
                              : compare_labels(a->label, b->label);
}

/* The arc that holds all the angles is the circle less the widest gap between them. */
static void find_arc(es_carrier *carrier, double *angles) {
    const size_t count = carrier->site_count;
    gsl_sort(angles, 1, count);
    double widest = angles[0] + 2 * M_PI - angles[count - 1], start = angles[0];
    for (size_t i = 1; i < count; i++) {
        if (angles[i] - angles[i - 1] > widest + 1e-6) {
            widest = angles[i] - angles[i - 1];
            start = angles[i];
        }
    }
    carrier->span = fmax(2 * M_PI - widest, 0);
    carrier->angle = fmod(start + carrier->span / 2, 2 * M_PI);
}

static void measure(const es_magnet *magnet, es_carrier *carrier, double *angles) {
    const double share = 1 / (double)carrier->site_count;
    carrier->axis = magnet->trays[carrier->tray].normal;
    carrier->low = carrier->inner_radius = INFINITY;
    carrier->high = -INFINITY;
    for (size_t i = 0; i < carrier->site_count; i++) {
        const es_site *site = &magnet->sites[carrier->sites[i]];
        const es_vec3 p = es_about(carrier->axis, site->position);
        angles[i] = es_angle_about(carrier->axis, site->position);
        carrier->centre = es_vec3_add(carrier->centre, es_vec3_scale(site->position, share));
        carrier->low = fmin(carrier->low, p.z);
        carrier->high = fmax(carrier->high, p.z);
        carrier->inner_radius = fmin(carrier->inner_radius, hypot(p.x, p.y));
        carrier->outer_radius = fmax(carrier->outer_radius, hypot(p.x, p.y));
        carrier->part_count = es_max_size(carrier->part_count, site->part + 1);
    }
    find_arc(carrier, angles);
}

static es_carrier_kind kind_of(const es_magnet *magnet, const es_carrier *carrier) {
    const bool unrolled = magnet->trays[carrier->tray].unrolled;
    const bool around_bore =
        carrier->axis != magnet->axis && carrier->inner_radius > HOLLOW * carrier->outer_radius;
    if (!unrolled && !around_bore) {
        return ES_CARRIER_BOARD;
    }
    if (unrolled && carrier->high - carrier->low > ES_SAME_LEVEL) {
        return ES_CARRIER_RAIL;
    }
    return carrier->span > M_PI - 1e-6 ? ES_CARRIER_RING : ES_CARRIER_CARTRIDGE;
}

/* A label such as 7, C or 5-AB needs its kind before it; one with a word in it is a name. */
static void name_carrier(es_carrier *carrier) {
    bool worded = false;
    size_t letters = 0;
    for (const char *c = carrier->label; *c; c++) {
        letters = isalpha((unsigned char)*c) || (unsigned char)*c > 127 ? letters + 1 : 0;
        worded = worded || letters > 2;
    }
    const char *kind = es_carrier_kind_name(carrier->kind);
    if (!worded) {
        snprintf(carrier->name, sizeof carrier->name, "%c%s ", kind[0] - 'a' + 'A', kind + 1);
    }
    es_text_append(carrier->name, sizeof carrier->name, "%s", carrier->label);
}

static bool starts_carrier(const es_site *sites, const size_t *order, size_t i) {
    return i == 0 || strcmp(sites[order[i]].carrier_label, sites[order[i - 1]].carrier_label) != 0;
}

bool es_arrange_carriers(es_arena *arena, es_magnet *magnet, es_error *error) {
    ES_SCRATCH(scratch);
    double *work = ES_NEW(&scratch, double, magnet->site_count);
    size_t *order = ES_NEW(arena, size_t, magnet->site_count), count = 0;
    if (!es_arena_ok(&scratch, error) || !es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t tray = 0; tray < magnet->tray_count; tray++) {
        label_carriers(magnet, tray, work);
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        order[site] = site;
    }
    qsort_r(order, magnet->site_count, sizeof *order, compare_sites, magnet->sites);
    for (size_t i = 0; i < magnet->site_count; i++) {
        count += starts_carrier(magnet->sites, order, i);
    }
    es_carrier *carriers = ES_NEW(arena, es_carrier, count);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0, made = 0; i < magnet->site_count; i++) {
        const es_site *site = &magnet->sites[order[i]];
        if (starts_carrier(magnet->sites, order, i)) {
            carriers[made] = (es_carrier){.sites = order + i, .tray = site->tray};
            memcpy(carriers[made++].label, site->carrier_label, ES_CARRIER_LABEL_SIZE);
        }
        carriers[made - 1].site_count++;
    }
    qsort(carriers, count, sizeof *carriers, compare_carriers);
    for (size_t index = 0; index < count; index++) {
        es_carrier *carrier = &carriers[index];
        measure(magnet, carrier, work);
        carrier->kind = kind_of(magnet, carrier);
        name_carrier(carrier);
        for (size_t i = 0; i < carrier->site_count; i++) {
            magnet->sites[carrier->sites[i]].carrier = index;
        }
    }
    magnet->carriers = carriers;
    magnet->carrier_count = count;
    return true;
}
