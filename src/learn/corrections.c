#include "learn/corrections.h"

#include "base/numeric.h"
#include "magnet/response.h"

/* Past this many, each carrier holds too few pieces to be told from their own errors. */
enum {
    MOST_CARRIERS = 72
};

#define DEGREE (M_PI / 180)

/* What a careful maker leaves, rms. Abe puts the error of a placement near iron poles at 30 %. */
#define IMAGE 0.2
#define FAR_IMAGE 0.3
#define RIM 0.1
#define BATCH 0.06
#define SIZE 0.025
#define TRAY_STRENGTH 0.015
#define SLOPE 0.01
#define SPREAD 0.5
#define PROBE_SHIFT 1.5e-3
#define PROBE_TURN (0.7 * DEGREE)
#define PROBE_STRETCH 0.002
#define SEATING 1e-3
#define TRAY_TURN (0.15 * DEGREE)
/* Uniform magnetisation underrates a deep stack of unsaturated iron by up to 17 %. */
#define UNSATURATED_BATCH 0.11
/* Cubes yield to the field that they point against, and printed holders set them askew. */
#define AXIS_STRENGTH 0.02
#define MAGNET_TILT (1.5 * DEGREE)
#define IRON_TILT (0.3 * DEGREE)
/* Of the sizes above: what is left where the file describes the thing, or it is unlikely. */
#define DESCRIBED 0.3
/* Errors of position are those of a DSV this large. A smaller magnet is made to finer limits. */
#define WHOLE_BODY 0.4

double es_image_depth(size_t image) {
    /* Each is about as unlike its neighbours as a map can tell. */
    static const double depths[ES_IMAGE_DEPTHS] = {0.09, 0.18, 0.3, 0.48, 0.9, 2.2, -4.2};
    return depths[image];
}

static void expect(const es_corrections *c, size_t first, size_t count, es_family family,
                   double size) {
    for (size_t i = first; i < first + count; i++) {
        c->families[i] = family;
        c->sizes[i] = size;
    }
}

static void expect_design(const es_corrections *c) {
    const es_magnet *magnet = c->magnet;
    const double known = magnet->calibration ? DESCRIBED : 1;
    const bool poles_unsaid = !magnet->trays[0].unrolled && magnet->pole_gap == 0;
    /* A permanent magnet hardly feels its surroundings, and rings of them have no iron behind. */
    const double felt = es_shims_with_iron(magnet) ? 1 : DESCRIBED;
    const double images = known * (poles_unsaid           ? 1
                                   : magnet->pole_gap > 0 ? DESCRIBED
                                                          : DESCRIBED * felt);
    const bool shaped = es_typical_piece(magnet)->width > 0 || magnet->sites[0].dr > 0;
    expect(c, ES_DESIGN_IMAGE, ES_IMAGE_DEPTHS - 2, ES_FAMILY_IMAGES, images * IMAGE);
    expect(c, ES_IMAGE_DEPTHS - 2, 2, ES_FAMILY_IMAGES, images * FAR_IMAGE);
    expect(c, ES_DESIGN_RIM_2, 1, ES_FAMILY_PLACE, known * felt * RIM);
    expect(c, ES_DESIGN_RIM_4, 1, ES_FAMILY_PLACE, known * felt * RIM / 3);
    expect(c, ES_DESIGN_BALANCE, 1, ES_FAMILY_PLACE, known * TRAY_STRENGTH);
    expect(c, ES_DESIGN_SPREAD_ROUND, 2, ES_FAMILY_SPREAD,
           known * SPREAD * (shaped ? DESCRIBED : 1));
}

static void expect_build(const es_corrections *c) {
    const es_magnet *magnet = c->magnet;
    const bool soft = es_magnet_is_unsaturated(magnet), facing = magnet->axis_count > 1;
    const double fine = fmin(1, magnet->dsv / WHOLE_BODY);
    expect(c, ES_CORRECTION_BATCH, 1, ES_FAMILY_BATCH, soft ? UNSATURATED_BATCH : BATCH);
    expect(c, ES_CORRECTION_SLOPE, 4, ES_FAMILY_PLACE, SLOPE);
    expect(c, ES_CORRECTION_AXIS, ES_AXIS_COUNT, ES_FAMILY_PLACE, facing ? AXIS_STRENGTH : 0);
    expect(c, ES_CORRECTION_TILT, 3, ES_FAMILY_POSITIONS, facing ? MAGNET_TILT : IRON_TILT);
    expect(c, ES_CORRECTION_PROBE, 3, ES_FAMILY_POSITIONS, fine * PROBE_SHIFT);
    expect(c, ES_CORRECTION_PROBE + ES_FIRST_TURN, 3, ES_FAMILY_POSITIONS, PROBE_TURN);
    expect(c, ES_CORRECTION_PROBE + ES_RIGID_MOTIONS, 1, ES_FAMILY_POSITIONS, PROBE_STRETCH);
    expect(c, ES_CORRECTION_SIZE, magnet->piece_count, ES_FAMILY_SIZES,
           soft || magnet->piece_count == 1 ? 0 : SIZE);
    for (size_t at = c->first_tray; at < c->first_carrier; at += ES_TRAY_CORRECTIONS) {
        expect(c, at, 1, ES_FAMILY_PLACE, SLOPE);
        expect(c, at + 1, 3, ES_FAMILY_POSITIONS, fine * SEATING);
        expect(c, at + 4, 3, ES_FAMILY_POSITIONS, TRAY_TURN);
    }
    for (size_t at = c->first_carrier; at < c->count; at += ES_CARRIER_CORRECTIONS) {
        expect(c, at, 1, ES_FAMILY_PLACE, SLOPE / 2);
        expect(c, at + 1, 1, ES_FAMILY_POSITIONS, fine * SEATING);
        expect(c, at + 2, 2, ES_FAMILY_POSITIONS, fine * SEATING * DESCRIBED);
    }
}

bool es_corrections_create(es_arena *arena, const es_magnet *magnet, es_corrections *c,
                           es_error *error) {
    const bool own =
        magnet->carrier_count > magnet->tray_count && magnet->carrier_count <= MOST_CARRIERS;
    *c = (es_corrections){magnet, .first_tray = ES_CORRECTION_SIZE + magnet->piece_count,
                          .carriers = own ? magnet->carrier_count : 0, .across = 1e-6,
                          .along = 1e-6};
    c->first_carrier = c->first_tray + ES_TRAY_CORRECTIONS * magnet->tray_count;
    c->count = c->first_carrier + ES_CARRIER_CORRECTIONS * c->carriers;
    c->sizes = ES_NEW(arena, double, c->count);
    c->families = ES_NEW(arena, es_family, c->count);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < magnet->site_count; i++) {
        const es_vec3 p = es_about(magnet->trays[0].normal, magnet->sites[i].position);
        c->across = fmax(c->across, hypot(p.x, p.y));
        c->along = fmax(c->along, fabs(p.z));
    }
    expect_design(c);
    expect_build(c);
    return true;
}

size_t es_influences_on(const es_corrections *c, const es_source *source,
                        es_influence influences[ES_MOST_INFLUENCES]) {
    const es_site *site = &c->magnet->sites[source->site];
    const es_tray *tray = &c->magnet->trays[site->tray];
    const es_vec3 p = es_about(tray->normal, source->position);
    const double a = p.x / c->across, b = p.y / c->across, t = p.z / c->along;
    const double rim = tray->unrolled ? t * t : a * a + b * b;
    const size_t own = c->first_tray + ES_TRAY_CORRECTIONS * site->tray;
    es_influence *next = influences;
    *next++ = (es_influence){ES_CORRECTION_BATCH, .gain = 1};
    *next++ = (es_influence){ES_DESIGN_RIM_2, .gain = rim};
    *next++ = (es_influence){ES_DESIGN_RIM_4, .gain = rim * rim};
    *next++ = (es_influence){ES_DESIGN_BALANCE, .gain = t};
    *next++ = (es_influence){ES_CORRECTION_SLOPE, .gain = a};
    *next++ = (es_influence){ES_CORRECTION_SLOPE + 1, .gain = b};
    *next++ = (es_influence){ES_CORRECTION_SLOPE + 2, .gain = a * a - b * b};
    *next++ = (es_influence){ES_CORRECTION_SLOPE + 3, .gain = 2 * a * b};
    *next++ = (es_influence){ES_CORRECTION_AXIS + source->axis_slot, .gain = 1};
    *next++ = (es_influence){own, .gain = 1};
    for (es_axis axis = ES_AXIS_X; axis <= ES_AXIS_Z; axis++) {
        const es_vec3 unit = es_axis_vector(axis, p);
        *next++ = (es_influence){own + 1 + axis, .shift = unit};
        *next++ = (es_influence){own + 4 + axis, .shift = es_vec3_cross(unit, source->position)};
    }
    if (c->carriers) {
        const size_t first = c->first_carrier + ES_CARRIER_CORRECTIONS * site->carrier;
        const es_tray_frame frame = es_tray_frame_at(tray, source->position);
        *next++ = (es_influence){first, .gain = 1};
        *next++ = (es_influence){first + 1, .shift = frame.along};
        *next++ = (es_influence){first + 2, .shift = frame.round};
        *next++ = (es_influence){first + 3, .shift = frame.back};
    }
    return (size_t)(next - influences);
}
