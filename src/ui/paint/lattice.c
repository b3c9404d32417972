#include "ui/paint/lattice.h"

#include <ctype.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Replaces each value by its rank among those that differ, and returns how many do. */
static size_t rank_values(double *values, size_t *order, size_t count, double same) {
    gsl_sort_index(order, values, 1, count);
    size_t rank = 0;
    double level = values[order[0]];
    for (size_t i = 0; i < count; i++) {
        if (values[order[i]] > level + same) {
            level = values[order[i]];
            rank++;
        }
        values[order[i]] = (double)rank;
    }
    return rank + 1;
}

static void measure_places(const es_tray_picture *picture, es_lattice *lattice) {
    for (size_t i = 0; i < picture->pocket_count; i++) {
        lattice->x[i] = (picture->pockets[i].u - picture->u_low) / picture->pitch;
        lattice->y[i] = (picture->v_high - picture->pockets[i].v) / picture->pitch;
    }
    lattice->columns = (picture->u_high - picture->u_low) / picture->pitch + 1;
    lattice->rows = (picture->v_high - picture->v_low) / picture->pitch + 1;
}

bool es_lattice_of(es_arena *arena, const es_tray_picture *picture, es_lattice *lattice) {
    const size_t count = picture->pocket_count;
    *lattice = (es_lattice){.x = ES_NEW(arena, double, count), .y = ES_NEW(arena, double, count)};
    size_t *order = ES_NEW(arena, size_t, count);
    if (!lattice->x || !lattice->y || !order || count == 0) {
        return false;
    }
    measure_places(picture, lattice);
    lattice->columns = (double)rank_values(lattice->x, order, count, 0.05);
    lattice->rows = (double)rank_values(lattice->y, order, count, 0.05);
    lattice->regular = lattice->columns * lattice->rows <= 2 * (double)count;
    if (!lattice->regular) {
        measure_places(picture, lattice);
    }
    return true;
}

const char *es_split_label(const es_tray_picture *picture, size_t pocket, int *letters) {
    const char *label = picture->magnet->sites[picture->pockets[pocket].site].label;
    const char *dash = strchr(label, '-'), *start = dash ? dash + 1 : label;
    for (*letters = 0; isalpha((unsigned char)start[*letters]);) {
        ++*letters;
    }
    return start;
}

bool es_labels_follow_lattice(const es_tray_picture *picture, const es_lattice *lattice) {
    for (size_t i = 0; lattice->regular && i < picture->pocket_count; i++) {
        int letters = 0;
        const char *label = es_split_label(picture, i, &letters);
        double column = 0;
        for (int k = 0; k < letters; k++) {
            column = 26 * column + (label[k] - 'A' + 1);
        }
        char number[16];
        snprintf(number, sizeof number, "%.0f", lattice->y[i] + 1);
        const double place =
            picture->mirrored ? lattice->columns - lattice->x[i] : lattice->x[i] + 1;
        if (column != place || strcmp(label + letters, number) != 0) {
            return false;
        }
    }
    return lattice->regular;
}

size_t es_pocket_of_site(const es_tray_picture *picture, size_t site) {
    for (size_t i = 0; i < picture->pocket_count; i++) {
        if (picture->pockets[i].site == site) {
            return i;
        }
    }
    return SIZE_MAX;
}

size_t es_neighbour(const es_tray_picture *picture, size_t site, int right, int up) {
    const size_t from = es_pocket_of_site(picture, site);
    const double outside =
        right > 0 ? picture->u_low - picture->pitch : picture->u_high + picture->pitch;
    const double u = from == SIZE_MAX ? outside : picture->pockets[from].u;
    const double v = picture->magnet->sites[site].v;
    size_t best = SIZE_MAX;
    double least = INFINITY;
    for (size_t i = 0; i < picture->pocket_count; i++) {
        const double du = picture->pockets[i].u - u, dv = picture->pockets[i].v - v;
        const double along = du * right + dv * up, across = fabs(du * up - dv * right);
        if (along > 0.5 * across + 1e-6 && along + 2 * across < least) {
            least = along + 2 * across;
            best = picture->pockets[i].site;
        }
    }
    return best;
}

size_t es_site_facing(const es_magnet *magnet, size_t tray, double u, double v) {
    size_t best = 0;
    double least = INFINITY;
    for (size_t site = 0; site < magnet->site_count; site++) {
        const es_site *at = &magnet->sites[site];
        if (at->tray == tray && hypot(at->u - u, at->v - v) < least) {
            least = hypot(at->u - u, at->v - v);
            best = site;
        }
    }
    return best;
}
