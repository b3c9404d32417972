#include "report/insert/insert.h"

#include "base/numeric.h"
#include "base/text.h"
#include "magnet/levels.h"
#include "report/insert/blank.h"
#include "report/insert/lettering.h"
#include "report/insert/pocket.h"

/* Two or three layers of a usual print. */
#define ENGRAVING_DEPTH 0.5e-3
/* A floor under one layer would not print, so the pocket goes through. */
#define LEAST_FLOOR 0.15e-3
/* Stiff enough to handle, where the pieces are thin. */
#define LEAST_THICKNESS 1.6e-3
#define GAP_ON_THE_BED 5e-3

typedef struct {
    es_arena *arena;
    const es_insert_request *request;
    es_typesetter *typesetter;
    double thickness, reach;
} workshop;

static bool choose_thickness(const es_insert_request *request, double *thickness, es_error *error) {
    const es_magnet *magnet = request->magnet;
    const double given = magnet->insert.thickness;
    double tallest = 0;
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        if (magnet->pieces[piece].volume == 0) {
            return es_fail(error,
                           "piece %s is a sheet that covers its sector, which leaves an insert no "
                           "walls; draw the trays with --out FILE.svg",
                           magnet->pieces[piece].name);
        }
        tallest = fmax(tallest, es_shape_of_piece(&magnet->pieces[piece]).height);
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        const double height = es_stack_height(magnet, request->load, site);
        if (given > 0 && height > given * ES_FULL) {
            return es_fail(error,
                           "pocket %s holds a stack of %.3g mm, and the thickness under [insert] "
                           "is %g mm",
                           magnet->sites[site].label, height * 1e3, given * 1e3);
        }
        tallest = fmax(tallest, height);
    }
    *thickness = given > 0 ? given : fmax(tallest + 2 * magnet->insert.floor, LEAST_THICKNESS);
    return true;
}

static double floor_of(const workshop *shop, size_t site) {
    const es_magnet *magnet = shop->request->magnet;
    const double floor = (shop->thickness - es_stack_height(magnet, shop->request->load, site)) / 2;
    return magnet->insert.floor > 0 && floor >= LEAST_FLOOR ? floor : 0;
}

/* A recess for each site that holds something, each with a wall all round. */
static bool cut_pockets(const workshop *shop, es_geometry *geometry, const es_blank *blank,
                        es_region outline, es_recess *recesses, size_t *count, es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = blank->magnet;
    es_region *cut = ES_NEW(&scratch, es_region, blank->count);
    for (size_t i = 0; cut && i < blank->count; i++) {
        const size_t site = blank->sites[i];
        const es_xy place = blank->places[i];
        if (es_load_site_is_empty(shop->request->load, site)) {
            continue;
        }
        cut[i] =
            es_pocket_region(geometry, magnet, shop->request->load, site, blank->bearings, place);
        const es_region walled = es_region_grown(geometry, cut[i], ES_LEAST_WALL);
        if (walled && !es_region_covers(geometry, outline, walled)) {
            return es_fail(error,
                           "pocket %s leaves no wall at the edge; widen the outline under [insert]",
                           magnet->sites[site].label);
        }
        for (size_t j = 0; j < i; j++) {
            const double apart = hypot(place.x - blank->places[j].x, place.y - blank->places[j].y);
            if (apart < 2 * shop->reach + ES_LEAST_WALL &&
                es_regions_meet(geometry, walled, cut[j])) {
                return es_fail(error,
                               "pockets %s and %s, %.3g mm apart, leave no wall of %g mm between "
                               "them; check the pieces' sizes and the clearance under [insert]",
                               magnet->sites[blank->sites[j]].label, magnet->sites[site].label,
                               apart * 1e3, ES_LEAST_WALL * 1e3);
            }
        }
        recesses[(*count)++] = (es_recess){cut[i], floor_of(shop, site)};
    }
    return es_arena_ok(&scratch, error) && es_geometry_ok(geometry, error);
}

static const char *axis_along(es_vec3 way) {
    const double parts[] = {way.x, way.y, way.z};
    size_t most = 0;
    for (size_t i = 1; i < ES_COUNT(parts); i++) {
        most = fabs(parts[i]) > fabs(parts[most]) ? i : most;
    }
    return es_direction_name((es_direction)(2 * most + (parts[most] < 0)));
}

/* Low in the middle of a plate, and along the inner edge of a ring. */
static es_lettering_room room_on(es_geometry *geometry, const es_blank *blank, es_region top) {
    es_lettering_room room = {es_region_grown(geometry, top, -1.5 * ES_LEAST_WALL),
                              {0, INFINITY},
                              .bent = es_is_seen_end_on(blank->carrier)};
    es_face *faces = NULL;
    const size_t count = es_region_faces(geometry, top, &faces);
    double left = INFINITY, right = -INFINITY;
    for (size_t c = 0; count > 0 && c < faces->count; c++) {
        for (size_t i = 0; i < faces->contours[c].count; i++) {
            const es_xy at = faces->contours[c].corners[i];
            room.start.y = fmin(room.start.y, room.bent ? hypot(at.x, at.y) : at.y);
            left = fmin(left, at.x);
            right = fmax(right, at.x);
        }
    }
    room.start.x = room.bent ? 0 : (left + right) / 2;
    room.width = right - left;
    return room;
}

/* Its name, the end of the bore that it faces or else what lies to the right, and the round. Where
 * that is too long, its name alone. */
static es_region label_of(const workshop *shop, es_arena *arena, es_geometry *geometry,
                          const es_blank *blank, es_region top, const char *name) {
    const es_lettering_room room = room_on(geometry, blank, top);
    char words[ES_NAME_SIZE];
    snprintf(words, sizeof words, room.bent ? "%s %s" : "%s %s→", name,
             axis_along(room.bent ? blank->bearings.eye : blank->bearings.right));
    if (shop->request->round > 0) {
        es_text_append(words, sizeof words, " r%zu", shop->request->round);
    }
    const es_region whole = es_lettering(arena, geometry, shop->typesetter, words, room);
    return whole ? whole : es_lettering(arena, geometry, shop->typesetter, name, room);
}

static bool shape(const workshop *shop, const es_blank *blank, es_printed_insert *insert,
                  es_error *error) {
    ES_SCRATCH(scratch);
    es_geometry *geometry = NULL;
    es_region outline = NULL;
    es_recess *recesses = ES_NEW(&scratch, es_recess, blank->count + 1);
    es_region *cuts = ES_NEW(&scratch, es_region, blank->count);
    if (!es_geometry_create(&scratch, &geometry, error) ||
        !es_blank_outline(geometry, blank, shop->reach, &outline, error) ||
        !cut_pockets(shop, geometry, blank, outline, recesses, &insert->pockets, error)) {
        return false;
    }
    for (size_t i = 0; i < insert->pockets; i++) {
        cuts[i] = recesses[i].region;
    }
    const es_region top =
        es_region_minus(geometry, outline, es_region_union(geometry, cuts, insert->pockets));
    recesses[insert->pockets] =
        (es_recess){label_of(shop, &scratch, geometry, blank, top, insert->name),
                    shop->thickness - fmin(ENGRAVING_DEPTH, shop->thickness / 2)};
    insert->labelled = recesses[insert->pockets].region != NULL;
    return es_solid_plate(shop->arena, geometry, outline, shop->thickness, recesses,
                          insert->pockets + insert->labelled, &insert->solid, error);
}

static bool add_insert(const workshop *shop, const es_carrier *carrier, size_t part,
                       es_insert_set *set, es_error *error) {
    ES_SCRATCH(scratch);
    const es_insert_request *request = shop->request;
    es_blank blank;
    bool changes = false, holds = false;
    if (!es_blank_make(&scratch, request->magnet, carrier, part, &blank, error)) {
        return false;
    }
    for (size_t i = 0; i < blank.count; i++) {
        holds = holds || !es_load_site_is_empty(request->load, blank.sites[i]);
        changes = changes || (request->before &&
                              !es_load_site_equal(request->load, request->before, blank.sites[i]));
    }
    set->emptied += changes && !holds;
    if (!holds || (request->before && !changes)) {
        return true;
    }
    es_printed_insert *insert = &set->inserts[set->count++];
    *insert = (es_printed_insert){
        .carrier = carrier,
        .bearings = blank.bearings,
        .origin =
            es_vec3_sub(blank.origin, es_vec3_scale(blank.bearings.eye, shop->thickness / 2))};
    es_text_clean(insert->name, sizeof insert->name, carrier->label);
    if (blank.part_count > 1) {
        es_text_append(insert->name, sizeof insert->name, "-");
        es_append_letters(insert->name, sizeof insert->name, part);
    }
    return shape(shop, &blank, insert, error);
}

bool es_inserts_make(es_arena *arena, const es_insert_request *request, const es_progress *progress,
                     es_insert_set *set, es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = request->magnet;
    workshop shop = {.arena = arena, .request = request};
    /* Each insert holds a site. */
    *set = (es_insert_set){.inserts = ES_NEW(arena, es_printed_insert, magnet->site_count)};
    if (!es_arena_ok(arena, error) || !choose_thickness(request, &shop.thickness, error) ||
        !es_typesetter_create(&scratch, &shop.typesetter, error)) {
        return false;
    }
    shop.reach = es_pocket_reach(magnet);
    set->thickness = shop.thickness;
    for (size_t i = 0; i < magnet->carrier_count; i++) {
        const es_carrier *carrier = &magnet->carriers[i];
        const size_t parts =
            !request->only || request->only == carrier ? es_blank_count(magnet, carrier) : 0;
        for (size_t part = 0; part < parts; part++) {
            if (!add_insert(&shop, carrier, part, set, error)) {
                return es_fail(error, "no insert for %s: %s", carrier->name, error->message);
            }
        }
        if (!es_progress_step(progress, "Shaping the inserts",
                              (double)(i + 1) / (double)magnet->carrier_count, error)) {
            return false;
        }
    }
    return true;
}

es_placed_solid *es_inserts_arrange(es_arena *arena, const es_printed_insert *inserts,
                                    size_t count) {
    es_placed_solid *placed = ES_NEW(arena, es_placed_solid, count);
    double area = 0, row_top = 0;
    es_xy next = {0, 0};
    for (size_t i = 0; i < count; i++) {
        const es_solid *solid = &inserts[i].solid;
        area += (solid->high.x - solid->low.x + GAP_ON_THE_BED) *
                (solid->high.y - solid->low.y + GAP_ON_THE_BED);
    }
    for (size_t i = 0; placed && i < count; i++) {
        const es_solid *solid = &inserts[i].solid;
        if (next.x >= sqrt(area)) {
            next = (es_xy){0, row_top + GAP_ON_THE_BED};
        }
        placed[i] = (es_placed_solid){solid, {next.x - solid->low.x, next.y - solid->low.y}};
        row_top = fmax(row_top, solid->high.y + placed[i].shift.y);
        next.x = solid->high.x + placed[i].shift.x + GAP_ON_THE_BED;
    }
    return placed;
}
