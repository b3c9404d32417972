#include "magnet/trays.h"

#include <stdio.h>
#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "base/text.h"
#include "magnet/levels.h"

static const char axis_letters[] = "xyz";

static double offset_of(const es_tray *shape, es_vec3 position) {
    const es_vec3 p = es_about(shape->normal, position);
    return shape->unrolled ? hypot(p.x, p.y) : p.z;
}

static size_t offsets_for(const es_magnet *magnet, const es_tray *shape, double *levels) {
    for (size_t site = 0; site < magnet->site_count; site++) {
        levels[site] = offset_of(shape, magnet->sites[site].position);
    }
    return es_distinct_levels(levels, magnet->site_count);
}

/* For sites on no few planes or cylinders: two trays if they avoid the mid-plane, else one bore. */
static size_t choose_rough_shape(const es_magnet *magnet, es_tray *shape, double *levels) {
    bool clear = true;
    for (size_t site = 0; site < magnet->site_count; site++) {
        clear = clear && fabs(magnet->sites[site].position.z) > magnet->dsv / 2;
    }
    if (clear) {
        *shape = (es_tray){.normal = ES_AXIS_Z};
        const size_t count = offsets_for(magnet, shape, levels);
        const bool both = levels[0] < 0 && levels[count - 1] > 0;
        levels[1] = 0;
        return both ? 2 : 1;
    }
    double widest = -1;
    for (es_axis axis = ES_AXIS_X; axis <= ES_AXIS_Z; axis++) {
        const es_tray bore = {.normal = axis, .unrolled = true};
        offsets_for(magnet, &bore, levels);
        if (levels[0] > widest) {
            widest = levels[0];
            *shape = bore;
        }
    }
    return 1;
}

/* The planes or cylinders that hold the sites in the fewest trays; a pair of planes wins. */
static size_t choose_shape(const es_magnet *magnet, es_tray *shape, double *levels) {
    size_t fewest = ES_MAX_TRAYS + 1;
    for (unsigned option = 0; option < 6 && (fewest > 2 || shape->unrolled); option++) {
        const es_tray tried = {.normal = (es_axis)(2 - option % 3), .unrolled = option >= 3};
        const size_t count = offsets_for(magnet, &tried, levels);
        const bool through_centre = count == 1 && fabs(levels[0]) < ES_SAME_LEVEL;
        if (count < fewest && !through_centre) {
            fewest = count;
            *shape = tried;
        }
    }
    return fewest <= ES_MAX_TRAYS ? offsets_for(magnet, shape, levels)
                                  : choose_rough_shape(magnet, shape, levels);
}

static void name_tray(es_tray *tray, size_t index, size_t count, char *prefix) {
    const char normal = axis_letters[tray->normal], first = axis_letters[(tray->normal + 1) % 3];
    const bool level = !tray->unrolled && tray->normal == ES_AXIS_Z;
    const bool sided = !tray->unrolled && count == 2;
    if (level && sided) {
        snprintf(tray->name, sizeof tray->name, index ? "Lower tray" : "Upper tray");
    } else if (sided) {
        snprintf(tray->name, sizeof tray->name, "Tray at %c%c", index ? '-' : '+', normal);
    } else if (count > 1) {
        snprintf(tray->name, sizeof tray->name, "%s %zu", tray->unrolled ? "Shell" : "Tray",
                 index + 1);
    } else {
        snprintf(tray->name, sizeof tray->name, tray->unrolled ? "Bore" : "Tray");
    }
    *prefix = (char)(level && sided ? tray->name[0]
                     : sided        ? "PM"[index]
                     : count > 1    ? "12345678"[index]
                                    : '\0');
    if (tray->unrolled) {
        snprintf(tray->seen_from, sizeof tray->seen_from, "unrolled, seen from outside");
        snprintf(tray->u_name, sizeof tray->u_name, "+%c to +%c", first,
                 axis_letters[(tray->normal + 2) % 3]);
        snprintf(tray->v_name, sizeof tray->v_name, "+%c", normal);
    } else {
        snprintf(tray->seen_from, sizeof tray->seen_from,
                 level ? "seen from above (+%c)" : "seen from +%c", normal);
        snprintf(tray->u_name, sizeof tray->u_name, "+%c", first);
        snprintf(tray->v_name, sizeof tray->v_name, "+%c", axis_letters[(tray->normal + 2) % 3]);
    }
}

/* One tray's sites, and three arrays as long. */
typedef struct {
    es_tray *tray;
    es_site **sites;
    size_t count;
    double *first, *second, *third;
} members;

static void lay_out(const members *m) {
    es_tray *tray = m->tray;
    for (size_t i = 0; i < m->count; i++) {
        m->first[i] = offset_of(tray, m->sites[i]->position);
    }
    tray->offset = es_quantile(m->first, m->count, 0.5);
    for (size_t i = 0; i < m->count; i++) {
        const es_vec3 p = es_about(tray->normal, m->sites[i]->position);
        m->first[i] = m->sites[i]->u =
            tray->unrolled ? tray->offset * es_angle_about(ES_AXIS_Z, p) : p.x;
        m->second[i] = m->sites[i]->v = tray->unrolled ? p.z : p.y;
    }
    const es_range u = es_range_of(m->first, m->count), v = es_range_of(m->second, m->count);
    tray->u_low = u.low, tray->u_high = u.high, tray->v_low = v.low, tray->v_high = v.high;
    for (size_t i = 0; i < m->count; i++) {
        double nearest = INFINITY;
        for (size_t j = 0; j < m->count; j++) {
            const double d2 =
                es_square(m->first[i] - m->first[j]) + es_square(m->second[i] - m->second[j]);
            nearest = d2 > ES_SAME_LEVEL * ES_SAME_LEVEL && d2 < nearest ? d2 : nearest;
        }
        m->third[i] = isfinite(nearest) ? sqrt(nearest) : 0.01;
    }
    tray->pitch = es_quantile(m->third, m->count, 0.5);
}

static void write_label(es_site *site, char prefix, size_t column, size_t number) {
    if (!site->label[0]) {
        if (prefix) {
            snprintf(site->label, sizeof site->label, "%c-", prefix);
        }
        es_append_letters(site->label, sizeof site->label, column);
        es_text_append(site->label, sizeof site->label, "%zu", number);
    }
}

static bool comes_before(es_vec3 a, es_vec3 b) {
    return a.x != b.x ? a.x < b.x : a.y != b.y ? a.y < b.y : a.z < b.z;
}

/* A grid is lettered by column from the left and numbered by row from the top. Anything else is
 * lettered by ring, from the centre or the top, and numbered by angle. */
static void label_sites(const members *m, char prefix) {
    const bool unrolled = m->tray->unrolled;
    const size_t columns = es_distinct_levels(m->first, m->count),
                 rows = es_distinct_levels(m->second, m->count);
    const bool grid = columns * rows <= 2 * m->count;
    bool stacked = false;
    for (size_t i = 0; grid && i < m->count; i++) {
        for (size_t j = 0; j < i; j++) {
            stacked = stacked || (fabs(m->sites[i]->u - m->sites[j]->u) <= ES_SAME_LEVEL &&
                                  fabs(m->sites[i]->v - m->sites[j]->v) <= ES_SAME_LEVEL);
        }
    }
    if (grid && !stacked) {
        for (size_t i = 0; i < m->count; i++) {
            write_label(m->sites[i], prefix, es_level_of(m->first, columns, m->sites[i]->u),
                        rows - es_level_of(m->second, rows, m->sites[i]->v));
        }
        return;
    }
    for (size_t i = 0; i < m->count; i++) {
        const es_site *site = m->sites[i];
        m->first[i] = m->second[i] = unrolled ? -site->v : hypot(site->u, site->v);
        m->third[i] = unrolled ? site->u : es_angle_about(m->tray->normal, site->position);
    }
    const size_t rings = es_distinct_levels(m->first, m->count);
    for (size_t i = 0; i < m->count; i++) {
        m->second[i] = (double)es_level_of(m->first, rings, m->second[i]);
    }
    for (size_t i = 0; i < m->count; i++) {
        size_t number = 1;
        for (size_t j = 0; j < m->count; j++) {
            number += m->second[j] == m->second[i] &&
                      (m->third[j] != m->third[i]
                           ? m->third[j] < m->third[i]
                           : comes_before(m->sites[j]->position, m->sites[i]->position));
        }
        write_label(m->sites[i], prefix, (size_t)m->second[i], number);
    }
}

bool es_arrange_trays(es_magnet *magnet, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t count = magnet->site_count;
    double *levels = ES_NEW(&scratch, double, count + 1);
    members m = {.sites = ES_NEW(&scratch, es_site *, count),
                 .first = ES_NEW(&scratch, double, count),
                 .second = ES_NEW(&scratch, double, count),
                 .third = ES_NEW(&scratch, double, count)};
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    if (count == 0) {
        return es_fail(error, "the magnet has no pockets");
    }
    es_tray shape = {0};
    magnet->tray_count = choose_shape(magnet, &shape, levels);
    for (size_t site = 0; site < count; site++) {
        const size_t rank = es_level_of(levels, magnet->tray_count,
                                        offset_of(&shape, magnet->sites[site].position));
        magnet->sites[site].tray = shape.unrolled ? rank : magnet->tray_count - 1 - rank;
    }
    for (size_t index = 0; index < magnet->tray_count; index++) {
        char prefix = '\0';
        magnet->trays[index] = shape;
        m.tray = &magnet->trays[index];
        m.count = 0;
        for (size_t site = 0; site < count; site++) {
            if (magnet->sites[site].tray == index) {
                m.sites[m.count++] = &magnet->sites[site];
            }
        }
        name_tray(m.tray, index, magnet->tray_count, &prefix);
        lay_out(&m);
        label_sites(&m, prefix);
    }
    return true;
}
