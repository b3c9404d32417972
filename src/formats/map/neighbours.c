#include "formats/map/neighbours.h"

#include <stdlib.h>

#include "formats/map/shape.h"

/* Positions within this share of the map's reach are the same. */
#define SAME_POSITION 1e-4

/* These keep the work linear in the points, whatever their arrangement. */
enum {
    LONGEST_SEARCH = 4096,
    LONGEST_TWIN_SEARCH = 256,
};

/* Of unit length, and along no row of any lattice. */
static const es_vec3 direction = {0.3281650617, 0.5703125914, 0.7530280604};

static int by_key(const void *a, const void *b) {
    const struct es_place *first = a, *second = b;
    return first->key != second->key
               ? (first->key > second->key) - (first->key < second->key)
               : (first->sample > second->sample) - (first->sample < second->sample);
}

static size_t twin_place(const es_neighbourhood *all, struct es_place place) {
    const double within = SAME_POSITION * all->reach;
    for (size_t k = all->count; k > 0 && all->count - k < LONGEST_TWIN_SEARCH &&
                                place.key - all->places[k - 1].key <= within;
         k--) {
        if (es_vec3_distance(all->samples[place.sample].at,
                             all->samples[all->places[k - 1].sample].at) <= within) {
            return k - 1;
        }
    }
    return all->count;
}

bool es_neighbourhood_of(es_arena *arena, const es_scan *scan, es_neighbourhood *all,
                         es_error *error) {
    *all = (es_neighbourhood){.samples = scan->samples,
                              .reach = es_scan_box(scan).reach,
                              .first_at = ES_NEW(arena, size_t, scan->count),
                              .places = ES_NEW(arena, struct es_place, scan->count),
                              .place_of = ES_NEW(arena, size_t, scan->count)};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    size_t sound = 0;
    for (size_t i = 0; i < scan->count; i++) {
        all->first_at[i] = i;
        if (!scan->samples[i].fault) {
            all->places[sound++] =
                (struct es_place){es_vec3_dot(scan->samples[i].at, direction), i};
        }
    }
    qsort(all->places, sound, sizeof *all->places, by_key);
    for (size_t k = 0; k < sound; k++) {
        const struct es_place place = all->places[k];
        const size_t twin = twin_place(all, place);
        if (twin == all->count) {
            all->places[all->count++] = place;
        }
        all->place_of[place.sample] = twin;
        all->first_at[place.sample] = all->places[twin].sample;
    }
    return true;
}

size_t es_neighbours(const es_neighbourhood *all, size_t sample, size_t nearest[ES_NEIGHBOURS]) {
    const size_t own = all->place_of[sample];
    double squares[ES_NEIGHBOURS];
    size_t count = 0;
    bool open[2] = {true, true};
    for (size_t step = 2; (open[0] || open[1]) && step < 2 * LONGEST_SEARCH; step++) {
        const size_t side = step % 2, k = side ? own + step / 2 : own - step / 2;
        const double along = k < all->count ? all->places[k].key - all->places[own].key : 0;
        open[side] = open[side] && k < all->count &&
                     (count < ES_NEIGHBOURS || along * along < squares[count - 1]);
        if (!open[side]) {
            continue;
        }
        const es_vec3 offset =
            es_vec3_sub(all->samples[all->places[k].sample].at, all->samples[sample].at);
        const double square = es_vec3_dot(offset, offset);
        if (count == ES_NEIGHBOURS && square >= squares[count - 1]) {
            continue;
        }
        size_t slot = count < ES_NEIGHBOURS ? count++ : count - 1;
        for (; slot > 0 && squares[slot - 1] > square; slot--) {
            squares[slot] = squares[slot - 1];
            nearest[slot] = nearest[slot - 1];
        }
        squares[slot] = square;
        nearest[slot] = all->places[k].sample;
    }
    return count;
}
