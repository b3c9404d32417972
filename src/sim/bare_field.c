#include "sim/bare_field.h"

#include "base/numeric.h"
#include "base/statistics.h"
#include "field/dipole.h"
#include "magnet/response.h"
#include "sim/streams.h"

enum {
    FAULTS = 400
};

#define SPREAD_OVER_TARGET 54.0
/* Of the spread that a half-full, random load makes. */
#define SHARE_OF_AUTHORITY 0.5

/* Each fault lies behind a site, by more than the pockets are apart, and the further behind the
 * stronger it is. */
static void add_faults(const es_magnet *magnet, uint64_t seed, es_points points, double *field) {
    es_random random = es_random_start(seed, ES_STREAM_BARE_FIELD);
    for (int i = 0; i < FAULTS; i++) {
        const es_site *site = &magnet->sites[es_random_below(&random, magnet->site_count)];
        const double pitch = magnet->trays[site->tray].pitch / es_vec3_norm(site->position);
        const double depth = 1 + fmax(0.15, 1.5 * pitch) + es_random_uniform(&random);
        const es_vec3 axis = es_axis_vector(magnet->axis, site->position);
        es_add_dipole_field(field, points, es_vec3_scale(site->position, depth),
                            es_vec3_scale(axis, pow(depth, 4) * es_random_normal(&random)), axis);
    }
}

static void add_random_load(const es_magnet *magnet, es_points points, double *field) {
    es_random random = es_random_start(0, 1);
    for (size_t site = 0; site < magnet->site_count; site++) {
        const double full = es_kind_moment(magnet, site, 0) / es_kind_room(magnet, site, 0);
        es_add_channel_field(field, points, magnet, es_channel_of(magnet, site, 0),
                             full * es_random_normal(&random) / 2);
    }
}

bool es_bare_field(const es_magnet *magnet, uint64_t seed, es_points points, double *field,
                   es_error *error) {
    ES_SCRATCH(scratch);
    /* The scale comes from fixed points, so that the field does not depend on those asked for. */
    const es_sphere_grid grid = {12, 16, true};
    double *faults = ES_NEW(&scratch, double, grid.latitudes *grid.longitudes);
    double *authority = ES_NEW(&scratch, double, grid.latitudes *grid.longitudes);
    es_points sphere;
    if (!es_sphere_points(&scratch, grid, magnet->dsv / 2, &sphere, error)) {
        return false;
    }
    add_faults(magnet, seed, sphere, faults);
    add_random_load(magnet, sphere, authority);
    const double spread = fmin(SPREAD_OVER_TARGET * magnet->target_ppm * ES_PPM * magnet->field,
                               SHARE_OF_AUTHORITY * es_peak_to_peak(authority, sphere.count));
    const double scale = spread / es_peak_to_peak(faults, sphere.count),
                 mean = es_mean(faults, sphere.count);
    for (size_t i = 0; i < points.count; i++) {
        field[i] = -mean;
    }
    add_faults(magnet, seed, points, field);
    for (size_t i = 0; i < points.count; i++) {
        field[i] = magnet->field + scale * field[i];
    }
    return true;
}
