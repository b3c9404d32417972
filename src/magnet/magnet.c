#include "magnet/magnet.h"

#include <stdint.h>
#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "magnet/carriers.h"
#include "magnet/trays.h"

static const char *const direction_names[ES_DIRECTION_COUNT] = {"+x", "-x", "+y", "-y",
                                                                "+z", "-z", "+r", "-r"};

static size_t slot_for(es_magnet *magnet, es_axis axis) {
    for (size_t slot = 0; slot < magnet->axis_count; slot++) {
        if (magnet->axes[slot] == axis) {
            return slot;
        }
    }
    magnet->axes[magnet->axis_count] = axis;
    return magnet->axis_count++;
}

bool es_magnet_finish(es_arena *arena, es_magnet *magnet, es_error *error) {
    magnet->kinds = ES_NEW(arena, es_kind, magnet->piece_count * ES_DIRECTION_COUNT);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    magnet->kind_count = magnet->axis_count = 0;
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        for (es_direction direction = 0; direction < ES_DIRECTION_COUNT; direction++) {
            if (magnet->pieces[piece].directions >> direction & 1) {
                magnet->kinds[magnet->kind_count++] = (es_kind){
                    piece, direction, slot_for(magnet, direction / 2), direction % 2 ? -1 : 1};
            }
        }
    }
    if (magnet->turning.turns) {
        slot_for(magnet, (magnet->turning.axis + 2) % 3);
    }
    return es_arrange_trays(magnet, error) && es_arrange_carriers(arena, magnet, error);
}

const char *es_direction_name(es_direction direction) {
    return direction_names[direction];
}

bool es_direction_parse(const char *text, es_direction *direction) {
    for (es_direction known = 0; known < ES_DIRECTION_COUNT; known++) {
        if (es_same_word(text, direction_names[known])) {
            *direction = known;
            return true;
        }
    }
    return false;
}

es_vec3 es_axis_vector(es_axis axis, es_vec3 position) {
    const double ring = hypot(position.x, position.y);
    if (axis == ES_AXIS_R && ring > 0) {
        return (es_vec3){position.x / ring, position.y / ring, 0};
    }
    return (es_vec3){axis == ES_AXIS_X, axis == ES_AXIS_Y, axis == ES_AXIS_Z};
}

es_vec3 es_about(es_axis axis, es_vec3 vector) {
    return axis == ES_AXIS_X   ? (es_vec3){vector.y, vector.z, vector.x}
           : axis == ES_AXIS_Y ? (es_vec3){vector.z, vector.x, vector.y}
                               : vector;
}

es_vec3 es_from_about(es_axis axis, es_vec3 vector) {
    return es_about(axis, es_about(axis, vector));
}

double es_angle_about(es_axis axis, es_vec3 vector) {
    const es_vec3 p = es_about(axis, vector);
    const double angle = atan2(p.y, p.x);
    return angle < -1e-4 ? angle + 2 * M_PI : angle;
}

/* Quarter turns land exactly on the axes. */
es_vec3 es_unit_about(es_axis axis, double angle) {
    const double c = cos(angle), s = sin(angle);
    return es_from_about(axis, (es_vec3){fabs(c) < 1e-14 ? 0 : c, fabs(s) < 1e-14 ? 0 : s, 0});
}

const char *es_carrier_kind_name(es_carrier_kind kind) {
    static const char *const names[] = {"board", "rail", "ring", "cartridge"};
    return names[kind];
}

const char *es_carrier_word(const es_magnet *magnet) {
    for (size_t i = 1; i < magnet->carrier_count; i++) {
        if (magnet->carriers[i].kind != magnet->carriers[0].kind) {
            return "carrier";
        }
    }
    return es_carrier_kind_name(magnet->carriers[0].kind);
}

const char *es_material_word(const es_magnet *magnet) {
    for (size_t i = 0; i < magnet->piece_count; i++) {
        const es_piece *piece = &magnet->pieces[i];
        const bool soft = piece->permeability > 0 || piece->curve_count > 0;
        if (magnet->turning.turns || (!soft && piece->directions != 1U << 2 * magnet->axis)) {
            return "magnets";
        }
    }
    return "iron";
}

double es_kind_volume(const es_magnet *magnet, size_t site, size_t kind) {
    const es_piece *piece = es_kind_piece(magnet, kind);
    const es_site *at = &magnet->sites[site];
    return piece->volume > 0
               ? piece->volume
               : hypot(at->position.x, at->position.y) * at->dr * at->dphi * piece->thickness;
}

double es_kind_moment(const es_magnet *magnet, size_t site, size_t kind) {
    return magnet->kinds[kind].sign * es_kind_volume(magnet, site, kind) *
           es_kind_piece(magnet, kind)->polarization / ES_MU0;
}

double es_kind_force(const es_magnet *magnet, size_t site, size_t kind) {
    const es_kind *facing = &magnet->kinds[kind];
    const bool along = !magnet->turning.turns && magnet->axes[facing->axis_slot] == magnet->axis;
    return along ? facing->sign * es_kind_volume(magnet, site, kind) * magnet->sites[site].force
                 : 0;
}

double es_kind_room(const es_magnet *magnet, size_t site, size_t kind) {
    switch (magnet->capacity_kind) {
    case ES_CAPACITY_VOLUME:
        return es_kind_volume(magnet, site, kind) / magnet->capacity;
    case ES_CAPACITY_HEIGHT:
        return es_kind_piece(magnet, kind)->thickness / magnet->capacity;
    default:
        return 1 / magnet->capacity;
    }
}

double es_site_volume(const es_magnet *magnet, const double *moments, size_t site) {
    double total = 0, largest = 0;
    for (size_t slot = 0; slot < magnet->axis_count; slot++) {
        const double moment = moments[site * magnet->axis_count + slot];
        total = magnet->turning.turns ? hypot(total, moment) : total + fabs(moment);
        largest = fabs(moment) > fabs(largest) ? moment : largest;
    }
    return copysign(total, largest) * ES_MU0 / magnet->pieces[0].polarization;
}

bool es_magnet_is_unsaturated(const es_magnet *magnet) {
    for (size_t i = 0; i < magnet->piece_count; i++) {
        if (magnet->pieces[i].permeability > 0 || magnet->pieces[i].curve_count > 0) {
            return true;
        }
    }
    return false;
}

size_t es_site_by_label(const es_magnet *magnet, const char *label) {
    for (size_t site = 0; site < magnet->site_count; site++) {
        if (es_same_word(magnet->sites[site].label, label)) {
            return site;
        }
    }
    return SIZE_MAX;
}

size_t es_carrier_by_label(const es_magnet *magnet, const char *label_or_name) {
    for (size_t i = 0; i < magnet->carrier_count; i++) {
        if (es_same_word(magnet->carriers[i].label, label_or_name) ||
            es_same_word(magnet->carriers[i].name, label_or_name)) {
            return i;
        }
    }
    return SIZE_MAX;
}

size_t es_site_near(const es_magnet *magnet, es_vec3 position, double within) {
    size_t nearest = SIZE_MAX;
    double least = within * within;
    for (size_t site = 0; site < magnet->site_count; site++) {
        const es_vec3 offset = es_vec3_sub(magnet->sites[site].position, position);
        if (es_vec3_dot(offset, offset) < least) {
            least = es_vec3_dot(offset, offset);
            nearest = site;
        }
    }
    return nearest;
}

size_t es_kind_find(const es_magnet *magnet, const char *piece, es_direction direction) {
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        if (magnet->kinds[kind].direction == direction &&
            strcmp(es_kind_piece(magnet, kind)->name, piece) == 0) {
            return kind;
        }
    }
    return SIZE_MAX;
}
