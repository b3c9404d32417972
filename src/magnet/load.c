#include "magnet/load.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

es_load es_load_new(es_arena *arena, const es_magnet *magnet) {
    return (es_load){magnet->site_count, magnet->kind_count,
                     ES_NEW(arena, int32_t, magnet->site_count * magnet->kind_count)};
}

es_load es_load_copy(es_arena *arena, const es_load *load) {
    return (es_load){load->site_count, load->kind_count,
                     ES_COPY(arena, int32_t, load->counts, load->site_count * load->kind_count)};
}

bool es_load_equal(const es_load *a, const es_load *b) {
    return memcmp(a->counts, b->counts, a->site_count * a->kind_count * sizeof(int32_t)) == 0;
}

bool es_load_site_equal(const es_load *a, const es_load *b, size_t site) {
    return memcmp(es_load_site(a, site), es_load_site(b, site), a->kind_count * sizeof(int32_t)) ==
           0;
}

double es_site_fill(const es_magnet *magnet, size_t site, const int32_t *counts) {
    double fill = 0;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        fill += counts[kind] ? counts[kind] * es_kind_room(magnet, site, kind) : 0;
    }
    return fill;
}

bool es_load_check(const es_magnet *magnet, const es_load *load, es_error *error) {
    size_t used[ES_MAX_PIECES] = {0};
    for (size_t site = 0; site < magnet->site_count; site++) {
        const int32_t *counts = es_load_site(load, site);
        const char *label = magnet->sites[site].label;
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            if (counts[kind] < 0) {
                return es_fail(error, "pocket %s: more of piece %s would be removed than it holds",
                               label, es_kind_piece(magnet, kind)->name);
            }
            used[magnet->kinds[kind].piece] += (size_t)counts[kind];
        }
        const double fill = es_site_fill(magnet, site, counts);
        if (fill > ES_FULL) {
            return es_fail(error, "pocket %s: the pieces take %.1f %% of its capacity", label,
                           100 * fill);
        }
    }
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        if (used[piece] > magnet->pieces[piece].stock) {
            return es_fail(error, "piece %s: %zu are needed and the stock is %zu",
                           magnet->pieces[piece].name, used[piece], magnet->pieces[piece].stock);
        }
    }
    return true;
}

void es_load_moments(const es_magnet *magnet, const es_load *load, double *moments) {
    memset(moments, 0, es_channel_count(magnet) * sizeof *moments);
    for (size_t site = 0; site < magnet->site_count; site++) {
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            const int32_t count = es_load_site(load, site)[kind];
            if (count) {
                moments[es_channel_of(magnet, site, kind)] +=
                    count * es_kind_moment(magnet, site, kind);
            }
        }
    }
}

void es_handling_variances(const es_magnet *magnet, const es_load *from, const es_load *to,
                           double least_tolerance, double *variances) {
    memset(variances, 0, es_channel_count(magnet) * sizeof *variances);
    for (size_t site = 0; site < magnet->site_count; site++) {
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            const int32_t count =
                abs(es_load_site(to, site)[kind] - es_load_site(from, site)[kind]);
            if (count) {
                const double error = fmax(es_kind_piece(magnet, kind)->tolerance, least_tolerance) *
                                     es_kind_moment(magnet, site, kind);
                variances[es_channel_of(magnet, site, kind)] += count * error * error;
            }
        }
    }
}

static int32_t surplus(const es_load *load, const es_load *without, size_t site, size_t kind) {
    const int32_t count =
        es_load_site(load, site)[kind] - (without ? es_load_site(without, site)[kind] : 0);
    return count > 0 ? count : 0;
}

es_amount es_load_amount(const es_magnet *magnet, const es_load *load, const es_load *without) {
    es_amount amount = {0};
    for (size_t site = 0; site < magnet->site_count; site++) {
        const size_t before = amount.pieces;
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            const int32_t count = surplus(load, without, site, kind);
            const double volume = count ? count * es_kind_volume(magnet, site, kind) : 0;
            amount.pieces += (size_t)count;
            amount.volume += volume;
            amount.mass += volume * es_kind_piece(magnet, kind)->density;
        }
        amount.sites += amount.pieces > before;
    }
    return amount;
}

void es_load_describe(const es_magnet *magnet, const es_load *load, const es_load *without,
                      size_t site, char *text, size_t size) {
    text[0] = '\0';
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const es_piece *piece = es_kind_piece(magnet, kind);
        const int32_t count = surplus(load, without, site, kind);
        if (count) {
            es_text_append(text, size, "%s%d x %s", text[0] ? ", " : "", count, piece->name);
        }
        if (count && (piece->directions & (piece->directions - 1))) {
            es_text_append(text, size, " %s", es_direction_name(magnet->kinds[kind].direction));
        }
    }
}
