/* Lays readings on the magnet's [points]. They may run around each latitude or down each longitude,
 * and the first longitude may be read again at the end of the turn. */
#include <stdlib.h>

#include "base/numeric.h"
#include "formats/map/rivals.h"
#include "formats/map/scan.h"

/* Two longitudes are the same if they differ by under this share of what neighbours do, and are not
 * if they differ by twice that share and by this many times what the fit leaves. */
#define TWINS 0.2
#define BEYOND_NOISE 3.0

enum {
    FEWEST_PLANES = 8, /* with fewer, two longitudes are alike by chance */
};

typedef struct {
    es_mapping_grid grid; /* in the order of the file, without the closing longitude */
    bool closed;
    es_points points;
} route;

typedef struct {
    const es_scan *scan;
    es_mapping_grid stated;
    size_t turns; /* the longitudes in the file, with any that closes it */
    route routes[4];
    size_t count, fitting; /* the first `fitting` have as many longitudes as [points] */
} candidates;

typedef struct {
    size_t point; /* on the route */
    size_t place; /* in the order of [points] */
    bool closing;
} station;

static station station_of(const candidates *all, const route *r, size_t reading) {
    const size_t planes = r->grid.sphere.latitudes, start = es_mapping_index(&r->grid, 0, 0);
    if (reading < start || reading >= start + planes * all->turns) {
        const size_t point = reading < start ? reading : reading - (r->closed ? planes : 0);
        return (station){point, point, false};
    }
    const size_t index = reading - start;
    const size_t plane = r->grid.by_longitude ? index % planes : index / all->turns;
    const size_t turn = r->grid.by_longitude ? index / planes : index % all->turns;
    const size_t longitude = turn % r->grid.sphere.longitudes;
    return (station){es_mapping_index(&r->grid, plane, longitude),
                     es_mapping_index(&all->stated, plane, longitude), turn != longitude};
}

static bool read_route(const void *context, size_t way, size_t reading, es_vec3 *at,
                       double *value) {
    const candidates *all = context;
    *at = all->routes[way].points.at[station_of(all, &all->routes[way], reading).point];
    *value = all->scan->samples[reading].value;
    return es_sample_is_read(&all->scan->samples[reading]);
}

static bool add_routes(candidates *all, bool closed, es_error *error) {
    const es_scan *scan = all->scan;
    const es_rows_kind rows = scan->rows ? scan->rows : scan->options->rows;
    for (unsigned other = 0; other < 2 && all->turns > closed; other++) {
        route r = {all->stated, closed, {0}};
        r.grid.by_longitude = all->stated.by_longitude != other;
        r.grid.sphere.longitudes = all->turns - closed;
        const size_t length = r.grid.by_longitude ? r.grid.sphere.latitudes : all->turns;
        if ((scan->row_length && scan->row_length != length) ||
            (rows && r.grid.by_longitude != (rows == ES_ROWS_LONGITUDES))) {
            continue;
        }
        if (!es_mapping_points(scan->arena, &r.grid, scan->magnet->dsv, &r.points, error)) {
            return false;
        }
        all->routes[all->count++] = r;
    }
    return true;
}

static bool list_routes(candidates *all, es_error *error) {
    const es_scan *scan = all->scan;
    const es_sphere_grid sphere = all->stated.sphere;
    const size_t wanted = es_mapping_count(&all->stated);
    const bool closed = scan->count == wanted + sphere.latitudes;
    all->turns = sphere.longitudes + closed;
    if (scan->count != wanted && !closed) {
        return es_fail(error,
                       "%s: has %zu readings and no positions, but the magnet's [points] are %zu x "
                       "%zu%s = %zu; give --positions FILE, or make [points] describe this scan",
                       scan->name, scan->count, sphere.latitudes, sphere.longitudes,
                       wanted > sphere.latitudes * sphere.longitudes ? " with poles or centre" : "",
                       wanted);
    }
    if (!add_routes(all, closed, error)) {
        return false;
    }
    all->fitting = all->count;
    return (all->fitting > 0 ||
            es_fail(error, "%s: its rows are not what --rows says; leave that option out",
                    scan->name)) &&
           add_routes(all, !closed, error);
}

/* How unlike two longitudes of the file are, apart from a shift of the whole such as a drift. */
static double unlikeness(const candidates *all, const route *r, size_t one, size_t other) {
    es_mapping_grid file = r->grid;
    double sum = 0, squares = 0, count = 0;
    file.sphere.longitudes = all->turns;
    for (size_t plane = 0; plane < file.sphere.latitudes; plane++) {
        const es_sample *a = &all->scan->samples[es_mapping_index(&file, plane, one)],
                        *b = &all->scan->samples[es_mapping_index(&file, plane, other)];
        if (es_sample_is_read(a) && es_sample_is_read(b)) {
            sum += a->value - b->value;
            squares += es_square(a->value - b->value);
            count++;
        }
    }
    return count >= FEWEST_PLANES ? sqrt(fmax(squares / count - es_square(sum / count), 0)) : NAN;
}

/* One longitude too many or too few only stretches the field, and so shows best at the seam. */
static bool seam_agrees(const candidates *all, const route *r, double noise) {
    const size_t last = all->turns - 1;
    const double seam = unlikeness(all, r, 0, last);
    const double step =
        fmin(unlikeness(all, r, 0, last > 0), unlikeness(all, r, last - (last > 0), last));
    return r->closed ? seam < TWINS * step : seam > 2 * TWINS * step && seam > BEYOND_NOISE * noise;
}

static bool choose_route(es_scan *scan, const candidates *all, const route **chosen,
                         es_error *error) {
    const es_rivals rivals = {all->count, scan->count, read_route, all, false};
    es_contest contest;
    if (!es_weigh_rivals(&rivals, &contest, error)) {
        return false;
    }
    const size_t best = contest.best;
    if (best >= all->fitting &&
        ((es_beats(&contest, best, 0) && es_beats(&contest, best, all->fitting - 1)) ||
         seam_agrees(all, &all->routes[best], contest.misfit[best] * contest.spread))) {
        const route *r = &all->routes[best];
        return es_fail(
            error,
            "%s: the field shows that the last of its %zu longitudes is %s repeat of the "
            "first, but the magnet's [points] have %zu; put \"longitudes = %zu\" there",
            scan->name, all->turns, r->closed ? "a" : "no", all->stated.sphere.longitudes,
            r->grid.sphere.longitudes);
    }
    const bool two = all->fitting == 2, other = two && es_beats(&contest, 1, 0);
    *chosen = &all->routes[other];
    if (other) {
        es_scan_say(scan, "The readings run %s: a harmonic fit leaves %.1f times less that way.",
                    (*chosen)->grid.by_longitude ? "DOWN EACH LONGITUDE" : "AROUND EACH LATITUDE",
                    contest.lead[1][0]);
    }
    /* [points] state the order of a list, but not which way round a square table is. */
    const bool open = scan->row_length ? !es_beats(&contest, 0, 1) : es_leans_to(&contest, 1, 0);
    return !two || other || !open ||
           es_fail(error,
                   "%s: the field does not show whether its readings run around each latitude or "
                   "down each longitude; give `--rows latitudes` or `--rows longitudes`",
                   scan->name);
}

bool es_scan_lay_on_grid(es_scan *scan, es_error *error) {
    const es_magnet *magnet = scan->magnet;
    if (!magnet || !magnet->mapping.sphere.latitudes) {
        return es_fail(error, "%s: has readings but no positions; give --positions FILE, or %s",
                       scan->name,
                       magnet ? "add [points] to the magnet file" : "a --magnet that has [points]");
    }
    candidates all = {.scan = scan, .stated = magnet->mapping};
    const route *chosen = NULL;
    if (scan->row_length) {
        all.stated.poles = all.stated.centre_first = all.stated.centre_last = false;
    }
    es_scan_drop_count(scan, es_mapping_count(&all.stated));
    if (!list_routes(&all, error) || !choose_route(scan, &all, &chosen, error)) {
        return false;
    }
    for (size_t i = 0; i < scan->count; i++) {
        const station here = station_of(&all, chosen, i);
        scan->samples[i].at = chosen->points.at[here.point];
        scan->samples[i].place = here.place + 1 + (here.closing ? scan->count : 0);
        scan->samples[i].closing = here.closing;
    }
    scan->has_positions = scan->on_grid = true;
    es_scan_say(scan,
                "The positions are the magnet's [points]: %s each of %zu %s in turn, from %s, "
                "turning toward %s%s.",
                chosen->grid.by_longitude ? "down" : "around",
                chosen->grid.by_longitude ? all.stated.sphere.longitudes
                                          : all.stated.sphere.latitudes,
                chosen->grid.by_longitude ? "longitudes" : "latitudes",
                chosen->points.at[es_mapping_index(&chosen->grid, 0, 0)].z < 0 ? "-z" : "+z",
                all.stated.clockwise ? "-y" : "+y",
                chosen->closed ? "; the last longitude repeats the first" : "");
    return true;
}

static int by_place(const void *a, const void *b) {
    const size_t first = ((const es_sample *)a)->place, second = ((const es_sample *)b)->place;
    return (first > second) - (first < second);
}

void es_scan_sort(es_scan *scan) {
    if (scan->samples[0].place) {
        qsort(scan->samples, scan->count, sizeof *scan->samples, by_place);
    }
}
