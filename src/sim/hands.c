#include "sim/hands.h"

#include "sim/streams.h"

/* Where a mistake happens. */
typedef struct {
    es_mistake mistake;
    bool adds; /* whether the placement puts in any piece */
    size_t site, kind, neighbour;
    unsigned variant; /* quarter turns less one, or which way a tray is mirrored */
} scene;

/* The piece that goes wrong is the one that tells most, and the tray or carrier is its own. */
static scene scene_of(const es_simulation *s, size_t placement) {
    const es_magnet *magnet = s->magnet;
    const es_load *before = es_load_after(s, placement), *after = es_load_after(s, placement + 1);
    scene at = {.mistake = s->placements[placement].mistake};
    double strongest = 0;
    for (size_t i = 0; i < magnet->site_count * magnet->kind_count; i++) {
        const size_t site = i / magnet->kind_count, kind = i % magnet->kind_count;
        if (es_load_surplus(after, before, site, kind) == 0) {
            continue;
        }
        const double distance = es_vec3_norm(magnet->sites[site].position) - magnet->dsv / 2;
        const double effect = fabs(es_kind_moment(magnet, site, kind)) / pow(distance, 3);
        if (effect > strongest) {
            strongest = effect;
            at = (scene){.mistake = at.mistake, .adds = true, .site = site, .kind = kind};
        }
    }
    es_random random = es_random_start(s->seed, ES_STREAM_FIRST_MISTAKE + placement);
    double nearest = INFINITY;
    for (size_t other = 0; other < magnet->site_count; other++) {
        const double distance =
            es_vec3_distance(magnet->sites[other].position, magnet->sites[at.site].position) *
            (1 + es_random_uniform(&random));
        if (other != at.site && distance < nearest) {
            nearest = distance;
            at.neighbour = other;
        }
    }
    at.variant = (unsigned)es_random_below(&random, at.mistake == ES_MISTAKE_TURNED_TRAY ? 3 : 2);
    return at;
}

/* The sheet is misread, so the pieces go to other pockets, and face as the sheet says. */
static void misread_tray(const es_tray *tray, const scene *at, es_contents *pocket) {
    const es_vec3 normal = es_unit_along(tray->normal);
    if (at->mistake == ES_MISTAKE_MIRRORED_TRAY) {
        /* An unrolled picture runs round the bore from left to right, and along it upward. */
        const unsigned reversed = (tray->unrolled ? 2 : 1) + at->variant;
        pocket->position = es_mirrored(pocket->position, es_unit_along(tray->normal + reversed));
    } else if (at->mistake == ES_MISTAKE_TURNED_TRAY) {
        pocket->position =
            es_turned(pocket->position, es_vec3_scale(normal, (at->variant + 1) * M_PI_2));
    } else if (at->mistake == ES_MISTAKE_REVERSED_POLARITY) {
        pocket->moment = es_vec3_scale(pocket->moment, -1);
        pocket->radial_moment *= -1;
    }
}

static void turn_about(es_axis axis, double angle, es_contents *pocket) {
    const es_vec3 turn = es_vec3_scale(es_unit_along(axis), angle);
    pocket->position = es_turned(pocket->position, turn);
    pocket->moment = es_turned(pocket->moment, turn);
}

/* A rail or a cartridge goes in end for end, and a ring face down, about a line from the bore. */
/* Magnets turn with their carrier, and iron still follows B0. */
static void reverse_carrier(const es_magnet *magnet, const es_carrier *carrier,
                            es_contents *pocket) {
    const bool whole = carrier->kind == ES_CARRIER_RING || carrier->kind == ES_CARRIER_BOARD;
    const es_vec3 turn =
        es_vec3_scale(es_unit_about(carrier->axis, whole ? 0 : carrier->angle), M_PI);
    const es_vec3 middle =
        es_vec3_scale(es_unit_along(carrier->axis), (carrier->low + carrier->high) / 2);
    pocket->position = es_vec3_add(middle, es_turned(es_vec3_sub(pocket->position, middle), turn));
    if (!es_acts_as_iron(magnet, magnet->pieces)) {
        pocket->moment = es_turned(pocket->moment, turn);
    }
}

static void put_in_place_of(const es_carrier *own, const es_carrier *other, es_contents *pocket) {
    if (own->kind == ES_CARRIER_RAIL || own->kind == ES_CARRIER_CARTRIDGE) {
        turn_about(own->axis, other->angle - own->angle, pocket);
    }
    const double shift = (other->low + other->high - own->low - own->high) / 2;
    pocket->position =
        es_vec3_add(pocket->position, es_vec3_scale(es_unit_along(own->axis), shift));
}

/* The nearest of the same make, or itself if there is none. */
static const es_carrier *lookalike(const es_magnet *magnet, const es_carrier *carrier) {
    const es_carrier *nearest = carrier;
    double least = INFINITY;
    for (size_t i = 0; i < magnet->carrier_count; i++) {
        const es_carrier *other = &magnet->carriers[i];
        const double distance = es_vec3_distance(other->centre, carrier->centre);
        if (other != carrier && other->kind == carrier->kind &&
            other->site_count == carrier->site_count && distance < least) {
            least = distance;
            nearest = other;
        }
    }
    return nearest;
}

/* The carrier is loaded as the sheet says, and goes in wrongly with all that it holds. */
static void mishandle_carrier(const es_magnet *magnet, const scene *at, es_contents *change) {
    const es_carrier *carrier = &magnet->carriers[magnet->sites[at->site].carrier];
    const es_carrier *other = lookalike(magnet, carrier);
    const double notch = carrier->part_count > 1 ? 2 * M_PI / (double)carrier->part_count : M_PI_2;
    for (size_t i = 0; i < carrier->site_count; i++) {
        es_contents *pocket = &change[carrier->sites[i]];
        if (at->mistake == ES_MISTAKE_TURNED_RING) {
            turn_about(carrier->axis, at->variant ? notch : -notch, pocket);
        } else if (at->mistake == ES_MISTAKE_BACK_TO_FRONT) {
            reverse_carrier(magnet, carrier, pocket);
        } else if (at->mistake == ES_MISTAKE_EXCHANGED_CARRIERS) {
            put_in_place_of(carrier, other, pocket);
            put_in_place_of(other, carrier, &change[other->sites[i]]);
        }
    }
}

void es_misplace(const es_simulation *s, size_t placement, es_contents *change) {
    const es_magnet *magnet = s->magnet;
    const scene at = scene_of(s, placement);
    const es_contents piece = es_one_piece(s, es_load_after(s, placement + 1), at.site, at.kind);
    if (at.adds &&
        (at.mistake == ES_MISTAKE_MISSED_PIECE || at.mistake == ES_MISTAKE_WRONG_POCKET)) {
        es_contents_add(&change[at.site], -1, &piece);
        es_contents_add(&change[at.neighbour], at.mistake == ES_MISTAKE_WRONG_POCKET, &piece);
    }
    mishandle_carrier(magnet, &at, change);
    const es_axis angles_about =
        magnet->turning.turns ? magnet->turning.axis : magnet->trays[0].normal;
    for (size_t site = 0; site < magnet->site_count; site++) {
        const es_tray *tray = &magnet->trays[magnet->sites[site].tray];
        if (at.mistake == ES_MISTAKE_SWAPPED_TRAYS) {
            change[site].position = es_mirrored(change[site].position, es_unit_along(tray->normal));
        } else if (at.mistake == ES_MISTAKE_MIRRORED_ANGLES) {
            change[site].moment =
                es_mirrored(change[site].moment, es_unit_about(angles_about, M_PI_2));
        } else if (magnet->sites[site].tray == magnet->sites[at.site].tray) {
            misread_tray(tray, &at, &change[site]);
        }
    }
}

void es_misdirect_probe(const es_simulation *s, es_points points) {
    const size_t placed = s->placement_count;
    if (placed && s->placements[placed - 1].mistake == ES_MISTAKE_SWAPPED_AXES) {
        for (size_t i = 0; i < points.count; i++) {
            points.at[i] = (es_vec3){points.at[i].y, points.at[i].x, points.at[i].z};
        }
    }
}
