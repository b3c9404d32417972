#include "sim/pocket_field.h"

#include "base/numeric.h"
#include "field/dipole.h"
#include "magnet/response.h"

/* Images weaker than this, or further than so many reflections, add only a uniform field. */
#define FAINTEST_IMAGE 2e-3
#define MOST_REFLECTIONS 12
/* A steel shell round a bore mirrors a piece this much further out. */
#define SHELL_IMAGE_RADIUS 1.3
/* Two points a side integrate a plate to 1e-4 while it is under this share of its distance. */
#define PANEL_OVER_DISTANCE 0.35
#define MOST_PANELS 6

static bool add_ideal(double *field, es_points points, const es_magnet *magnet,
                      const es_contents *contents, es_error *error) {
    ES_SCRATCH(scratch);
    /* A mistake can put a piece anywhere, and facing any way. */
    es_magnet loose = *magnet;
    loose.sites = ES_COPY(&scratch, es_site, magnet->sites, magnet->site_count);
    loose.turning.turns = false;
    loose.axis_count = ES_AXIS_COUNT;
    for (es_axis axis = 0; axis < ES_AXIS_COUNT; axis++) {
        loose.axes[axis] = axis;
    }
    double *moments = ES_NEW(&scratch, double, es_channel_count(&loose));
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        double *along = moments + site * ES_AXIS_COUNT;
        loose.sites[site].position = contents[site].position;
        along[ES_AXIS_X] = contents[site].moment.x;
        along[ES_AXIS_Y] = contents[site].moment.y;
        along[ES_AXIS_Z] = contents[site].moment.z;
        along[ES_AXIS_R] = contents[site].radial_moment;
    }
    es_add_moments_field(field, points, &loose, moments);
    return true;
}

/* One stack, where it really is. */
typedef struct {
    es_vec3 centre, moment;
    es_vec3 across, along; /* its two sides, as long as they are */
    double bend;           /* the angle about z that a sector spans, in place of `across` */
    double image;
} stack;

static es_vec3 direction_of(es_vec3 v) {
    const double length = es_vec3_norm(v);
    return length > 0 ? es_vec3_scale(v, 1 / length) : v;
}

static stack real_stack(const es_magnet *magnet, const es_flaws *flaws, size_t site,
                        const es_contents *contents) {
    const es_design_flaws *design = &flaws->design;
    const es_vec3 at = contents->position;
    const bool at_home = es_vec3_distance(at, magnet->sites[site].position) == 0;
    const size_t host = at_home ? site : es_site_near(magnet, at, INFINITY);
    const es_site *pocket = &magnet->sites[host];
    const es_tray *tray = &magnet->trays[pocket->tray];
    const es_vec3 axis = es_unit_along(tray->normal);
    const double axial = es_vec3_dot(at, axis), reach = es_reach_of(tray, at) / flaws->edge;
    const es_vec3 outward = direction_of(es_vec3_sub(at, es_vec3_scale(axis, axial)));
    const es_vec3 round = es_turned(outward, es_vec3_scale(axis, M_PI_2));

    const double cos_2phi = 2 * es_square(es_vec3_dot(outward, design->yoke_side)) - 1;
    const double strength = design->tray_gain[pocket->tray] *
                            (1 - design->edge_loss * pow(reach, design->edge_power)) *
                            (1 + design->yoke_share * cos_2phi * (tray->unrolled ? 1 : reach));
    es_vec3 moment = es_vec3_add(
        contents->moment, es_vec3_scale(es_axis_vector(ES_AXIS_R, at), contents->radial_moment));
    moment =
        es_turned(moment, es_vec3_scale(round, copysign(design->edge_tilt * reach * reach, axial)));

    /* A stack grows from the pocket's floor, away from the DSV. */
    const es_vec3 away = tray->unrolled ? outward : es_vec3_scale(axis, copysign(1, axial));
    stack real = {
        .centre = es_moved(es_vec3_add(at, es_vec3_scale(away, contents->height / 2)),
                           flaws->pockets[host]),
        .moment = es_vec3_scale(es_turned(moment, flaws->pockets[host].turn), strength),
        .across = es_vec3_scale(tray->unrolled ? round : es_unit_along(tray->normal + 1),
                                contents->width),
        .along = es_vec3_scale(tray->unrolled ? axis : es_unit_along(tray->normal + 2),
                               contents->length),
        .image = design->image * (1 - design->image_falloff * pow(reach, 4)),
    };
    if (pocket->dr > 0) {
        real.across = (es_vec3){0};
        real.along = es_vec3_scale(es_axis_vector(ES_AXIS_R, at), pocket->dr);
        real.bend = pocket->dphi;
    }
    return real;
}

/* Where the Gauss point `index` lies on a side of so many panels, from -1/2 to 1/2. */
static double gauss_point(unsigned index, unsigned panels) {
    const unsigned panel = index / 2;
    return (panel + 0.5 + (index % 2 ? 0.5 : -0.5) / sqrt(3)) / panels - 0.5;
}

static void add_plate(double *field, es_points points, const es_magnet *magnet, const stack *plate,
                      es_vec3 normal, double shift, double flip) {
    const es_vec3 b0 = es_unit_along(magnet->axis);
    const double ring = hypot(plate->centre.x, plate->centre.y);
    const double side =
        fmax(fmax(es_vec3_norm(plate->across), es_vec3_norm(plate->along)), ring * plate->bend);
    const double height = es_vec3_dot(plate->centre, normal);
    const es_vec3 to_image = es_vec3_scale(normal, shift + (flip - 1) * height);
    const double distance =
        fmax(es_vec3_norm(es_vec3_add(plate->centre, to_image)) - magnet->dsv / 2, 1e-3);
    const double wanted = side / (PANEL_OVER_DISTANCE * distance);
    if (wanted < 0.2) {
        es_add_dipole_field(field, points, es_vec3_add(plate->centre, to_image), plate->moment, b0);
        return;
    }
    const unsigned panels = (unsigned)fmin(ceil(wanted), MOST_PANELS), count = 2 * panels;
    for (unsigned i = 0; i < count * count; i++) {
        const double u = gauss_point(i % count, panels), v = gauss_point(i / count, panels);
        es_vec3 at = es_vec3_add(plate->centre, es_vec3_add(es_vec3_scale(plate->across, u),
                                                            es_vec3_scale(plate->along, v)));
        const double widening = plate->bend > 0 && ring > 0 ? hypot(at.x, at.y) / ring : 1;
        at = es_vec3_add(es_turned(at, (es_vec3){0, 0, u * plate->bend}), to_image);
        es_add_dipole_field(field, points, at,
                            es_vec3_scale(plate->moment, widening / (count * count)), b0);
    }
}

static void add_images(double *field, es_points points, const es_magnet *magnet,
                       const es_design_flaws *design, const stack *real) {
    const es_vec3 normal = es_unit_along(magnet->pole_gap > 0 ? ES_AXIS_Z : magnet->axis);
    stack image = *real;
    for (int k = 1; k <= MOST_REFLECTIONS && pow(real->image, k) > FAINTEST_IMAGE; k++) {
        /* Iron keeps the part of a moment across its face, and reverses the part along it. */
        image.moment = es_vec3_scale(es_mirrored(image.moment, normal), -real->image);
        add_plate(field, points, magnet, &image, normal, k * design->pole_gap, k % 2 ? -1 : 1);
        add_plate(field, points, magnet, &image, normal, -k * design->pole_gap, k % 2 ? -1 : 1);
    }
    if (design->shell_image > 0) {
        const es_vec3 bore = es_unit_along(magnet->trays[0].normal);
        const es_vec3 radial =
            es_vec3_sub(real->centre, es_vec3_scale(bore, es_vec3_dot(real->centre, bore)));
        es_add_dipole_field(
            field, points, es_vec3_add(real->centre, es_vec3_scale(radial, SHELL_IMAGE_RADIUS - 1)),
            es_vec3_scale(es_mirrored(real->moment, direction_of(radial)), -design->shell_image),
            es_unit_along(magnet->axis));
    }
}

bool es_add_pockets_field(double *field, es_points points, const es_magnet *magnet,
                          const es_flaws *flaws, const es_contents *contents, es_error *error) {
    if (!flaws) {
        return add_ideal(field, points, magnet, contents, error);
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        if (es_vec3_norm(contents[site].moment) > 0 || contents[site].radial_moment != 0) {
            const stack real = real_stack(magnet, flaws, site, &contents[site]);
            add_plate(field, points, magnet, &real, (es_vec3){0}, 0, 1);
            add_images(field, points, magnet, &flaws->design, &real);
        }
    }
    return true;
}
