#include "magnet/trays.h"

#include <gsl/gsl_sort_double.h>
#include <stdio.h>
#include <string.h>

#include "base/numeric.h"
#include "base/statistics.h"
#include "base/text.h"

/* Coordinates closer than this are one plane, ring, row or column. */
#define SAME 2e-4

static const char axis_letters[] = "xyz";

/* A position with the given axis third, and the frame still right-handed. */
static es_vec3 about(es_axis axis, es_vec3 p) {
    return axis == ES_AXIS_X   ? (es_vec3){p.y, p.z, p.x}
           : axis == ES_AXIS_Y ? (es_vec3){p.z, p.x, p.y}
                               : p;
}

/* From 0 to 2 pi. A site a hair below the first axis counts as on it. */
static double angle_of(double u, double v) {
    const double angle = atan2(v, u);
    return angle < -1e-4 ? angle + 2 * M_PI : angle;
}

/* Sorts, and keeps the least of each run of values that are the same. Returns how many. */
static size_t distinct(double *values, size_t count) {
    gsl_sort(values, 1, count);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept == 0 || values[i] > values[kept - 1] + SAME) {
            values[kept++] = values[i];
        }
    }
    return kept;
}

static size_t rank_in(const double *levels, size_t count, double value) {
    size_t rank = 0;
    while (rank + 1 < count && levels[rank + 1] <= value) {
        rank++;
    }
    return rank;
}

static double offset_of(const es_tray *shape, es_vec3 position) {
    const es_vec3 p = about(shape->normal, position);
    return shape->unrolled ? hypot(p.x, p.y) : p.z;
}

static size_t offsets_for(const es_magnet *magnet, const es_tray *shape, double *levels) {
    for (size_t site = 0; site < magnet->site_count; site++) {
        levels[site] = offset_of(shape, magnet->sites[site].position);
    }
    return distinct(levels, magnet->site_count);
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
        const bool through_centre = count == 1 && fabs(levels[0]) < SAME;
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
        const es_vec3 p = about(tray->normal, m->sites[i]->position);
        m->first[i] = m->sites[i]->u = tray->unrolled ? tray->offset * angle_of(p.x, p.y) : p.x;
        m->second[i] = m->sites[i]->v = tray->unrolled ? p.z : p.y;
    }
    const es_range u = es_range_of(m->first, m->count), v = es_range_of(m->second, m->count);
    tray->u_low = u.low, tray->u_high = u.high, tray->v_low = v.low, tray->v_high = v.high;
    for (size_t i = 0; i < m->count; i++) {
        double nearest = INFINITY;
        for (size_t j = 0; j < m->count; j++) {
            const double d2 =
                es_square(m->first[i] - m->first[j]) + es_square(m->second[i] - m->second[j]);
            nearest = d2 > SAME * SAME && d2 < nearest ? d2 : nearest;
        }
        m->third[i] = isfinite(nearest) ? sqrt(nearest) : 0.01;
    }
    tray->pitch = es_quantile(m->third, m->count, 0.5);
}

/* Columns run A to Z, then AA, as in a spreadsheet. */
static void write_label(es_site *site, char prefix, size_t column, size_t number) {
    char letters[8] = "";
    size_t start = sizeof letters - 1;
    for (size_t rest = column + 1; rest > 0; rest = (rest - 1) / 26) {
        letters[--start] = (char)('A' + (rest - 1) % 26);
    }
    if (!site->label[0]) {
        es_text_append(site->label, sizeof site->label, prefix ? "%c-" : "", prefix);
        es_text_append(site->label, sizeof site->label, "%s%zu", letters + start, number);
    }
}

static bool comes_before(es_vec3 a, es_vec3 b) {
    return a.x != b.x ? a.x < b.x : a.y != b.y ? a.y < b.y : a.z < b.z;
}

/* A grid is lettered by column from the left and numbered by row from the top. Anything else is
 * lettered by ring, from the centre or the top, and numbered by angle. */
static void label_sites(const members *m, char prefix) {
    const bool unrolled = m->tray->unrolled;
    const size_t columns = distinct(m->first, m->count), rows = distinct(m->second, m->count);
    const bool grid = columns * rows <= 2 * m->count;
    bool stacked = false;
    for (size_t i = 0; grid && i < m->count; i++) {
        for (size_t j = 0; j < i; j++) {
            stacked = stacked || (fabs(m->sites[i]->u - m->sites[j]->u) <= SAME &&
                                  fabs(m->sites[i]->v - m->sites[j]->v) <= SAME);
        }
    }
    if (grid && !stacked) {
        for (size_t i = 0; i < m->count; i++) {
            write_label(m->sites[i], prefix, rank_in(m->first, columns, m->sites[i]->u),
                        rows - rank_in(m->second, rows, m->sites[i]->v));
        }
        return;
    }
    for (size_t i = 0; i < m->count; i++) {
        const es_site *site = m->sites[i];
        m->first[i] = m->second[i] = unrolled ? -site->v : hypot(site->u, site->v);
        m->third[i] = unrolled ? site->u : angle_of(site->u, site->v);
    }
    const size_t rings = distinct(m->first, m->count);
    for (size_t i = 0; i < m->count; i++) {
        m->second[i] = (double)rank_in(m->first, rings, m->second[i]);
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
        return es_fail(error, "the magnet has no sites");
    }
    es_tray shape = {0};
    magnet->tray_count = choose_shape(magnet, &shape, levels);
    for (size_t site = 0; site < count; site++) {
        const size_t rank =
            rank_in(levels, magnet->tray_count, offset_of(&shape, magnet->sites[site].position));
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
