/* Whether a map can be of this magnet. */
#include "formats/map/scan.h"

#include <stdint.h>

#include "magnet/response.h"

/* Points within this share of the DSV's radius are of a smaller magnet, or in the wrong unit. */
#define LEAST_REACH 0.15
/* A point is in a tray from this share of a pocket's distance, if it lies in its direction. */
#define TRAY_DEPTH 0.95
#define SITE_WIDTH 0.75

static bool check_field(es_scan *scan, es_error *error) {
    const es_magnet *magnet = scan->magnet;
    es_spread spread;
    if (!es_scan_spread(scan, &spread, error)) {
        return false;
    }
    const double off = spread.median / magnet->field - 1;
    if (fabs(off) > ES_OTHER_MAGNET) {
        return es_fail(error,
                       "%s: reads %.6g T, and the field of \"%s\" is %.6g T; it is a map of "
                       "another magnet, or needs --field-unit%s",
                       scan->name, spread.median, magnet->name, magnet->field,
                       off < -0.9 ? " or --centre-frequency" : "");
    }
    if (fabs(off) > 0.01) {
        es_scan_say(scan,
                    "The field is %.1f %% %s the magnet's %.6g T; check that this is its map.",
                    100 * fabs(off), off < 0 ? "below" : "above", magnet->field);
    }
    return true;
}

static size_t site_before(const es_magnet *magnet, es_vec3 point) {
    const double radius = es_vec3_norm(point);
    size_t nearest = SIZE_MAX;
    double least = INFINITY;
    for (size_t i = 0; i < magnet->site_count; i++) {
        const es_site *site = &magnet->sites[i];
        const double distance = es_vec3_norm(site->position);
        if (radius < TRAY_DEPTH * distance) {
            continue;
        }
        const double aside =
            es_vec3_distance(es_vec3_scale(point, distance / radius), site->position);
        if (aside < SITE_WIDTH * magnet->trays[site->tray].pitch && aside < least) {
            least = aside;
            nearest = i;
        }
    }
    return nearest;
}

static bool check_clear(const es_scan *scan, const es_sample *sample, double clear_radius,
                        es_error *error) {
    const es_magnet *magnet = scan->magnet;
    const es_vec3 p = sample->at;
    const size_t site = es_vec3_norm(p) > clear_radius ? site_before(magnet, p) : SIZE_MAX;
    if (site == SIZE_MAX && !(magnet->pole_gap > 0 && fabs(p.z) > magnet->pole_gap / 2)) {
        return true;
    }
    return es_fail(error,
                   "%s:%zu: the point at (%.5g, %.5g, %.5g) mm lies in or behind %s%s; check "
                   "--length-unit, --origin and --axes, "
                   "or leave such points out with --crop",
                   scan->name, sample->line, p.x * 1e3, p.y * 1e3, p.z * 1e3,
                   site == SIZE_MAX ? "a pole" : "the tray, at pocket ",
                   site == SIZE_MAX ? "" : magnet->sites[site].label);
}

static bool check_positions(es_scan *scan, es_error *error) {
    const es_magnet *magnet = scan->magnet;
    const double radius = magnet->dsv / 2;
    double nearest_site = INFINITY, reach = 0;
    for (size_t i = 0; i < magnet->site_count; i++) {
        nearest_site = fmin(nearest_site, es_vec3_norm(magnet->sites[i].position));
    }
    size_t outside = 0;
    for (const es_sample *sample = scan->samples; sample < scan->samples + scan->count; sample++) {
        if (sample->blank || (sample->closing && sample->fault)) {
            continue;
        }
        if (!check_clear(scan, sample, fmax(1.001 * radius, TRAY_DEPTH * nearest_site), error)) {
            return false;
        }
        reach = fmax(reach, es_vec3_norm(sample->at));
        outside += es_vec3_norm(sample->at) > 1.02 * radius;
    }
    if (reach < LEAST_REACH * radius || reach > radius / LEAST_REACH) {
        return es_fail(error,
                       "%s: the points reach %.4g mm from the centre, and the DSV of \"%s\" has a "
                       "radius of %g mm; it is a map of "
                       "another magnet, or needs --length-unit",
                       scan->name, reach * 1e3, magnet->name, radius * 1e3);
    }
    if (outside > 0) {
        es_scan_say(scan,
                    "%zu points lie outside the DSV, up to %.4g mm from the centre, and count in "
                    "the ppm; --crop leaves them out.",
                    outside, reach * 1e3);
    } else if (reach < 0.9 * radius) {
        es_scan_say(scan,
                    "The points reach only %.4g mm of the DSV's radius of %g mm, and say little of "
                    "the rest.",
                    reach * 1e3, radius * 1e3);
    }
    return true;
}

bool es_scan_check_magnet(es_scan *scan, es_error *error) {
    if (scan->magnet && !es_check_matrix_size(scan->count, es_channel_count(scan->magnet), error)) {
        return es_fail(error, "%s: %s", scan->name, error->message);
    }
    return !scan->magnet || (check_field(scan, error) && check_positions(scan, error));
}
