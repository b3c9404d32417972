#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "job/plan_record.h"

static char *put_double(char *out, double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    bits = htole64(bits);
    return mempcpy(out, &bits, sizeof bits);
}

static char *put_position(char *out, es_vec3 at) {
    return put_double(put_double(put_double(out, at.x), at.y), at.z);
}

static char *put_integer(char *out, size_t value) {
    const uint32_t bits = htole32((uint32_t)value);
    return mempcpy(out, &bits, sizeof bits);
}

static void attach(es_record *record, const char *name, es_bytes bytes) {
    size_t slot = record->attachment_count++;
    for (; slot > 0 && strcmp(record->attachments[slot - 1].name, name) > 0; slot--) {
        record->attachments[slot] = record->attachments[slot - 1];
    }
    record->attachments[slot] = (es_attachment){name, bytes};
}

static void attach_map(es_arena *arena, es_record *record, const es_map *map) {
    char *data = es_arena_take(arena, map->points.count, ES_MAP_ROW_BYTES), *next = data;
    for (size_t i = 0; data && i < map->points.count; i++) {
        next = put_double(put_position(next, map->points.at[i]), map->field[i]);
    }
    attach(record, "map", (es_bytes){data, (size_t)(next - data)});
}

static void attach_angles(es_arena *arena, es_record *record, const es_load *load) {
    char *data = es_arena_take(arena, load->site_count, ES_ANGLE_ROW_BYTES), *next = data;
    for (size_t site = 0; data && site < load->site_count; site++) {
        next = put_integer(next, (size_t)es_angle_ticks(load->angles[site]));
    }
    attach(record, "angles", (es_bytes){data, (size_t)(next - data)});
}

static void attach_load(es_arena *arena, es_record *record, const es_load *load) {
    const size_t entries = load->site_count * load->kind_count;
    char *data = es_arena_take(arena, entries, ES_LOAD_ROW_BYTES), *next = data;
    for (size_t i = 0; data && i < entries; i++) {
        if (load->counts[i]) {
            next = put_integer(put_integer(next, i / load->kind_count), i % load->kind_count);
            next = put_integer(next, (size_t)load->counts[i]);
        }
    }
    attach(record, "load", (es_bytes){data, (size_t)(next - data)});
    if (load->angles) {
        attach_angles(arena, record, load);
    }
}

static bool finish(es_arena *arena, const json_t *details, es_record *record, es_error *error) {
    char *text = json_dumps(details, JSON_COMPACT);
    record->details = text;
    arena->exhausted = !es_arena_defer(arena, free, text) || !text || arena->exhausted;
    return es_arena_ok(arena, error);
}

/* Loads count sites and kinds by index, so the job keeps what those stood for. */
static void put_indices(es_arena *arena, const es_magnet *magnet, json_t *details,
                        es_record *record) {
    char *data = es_arena_take(arena, magnet->site_count, ES_SITE_ROW_BYTES), *next = data;
    for (size_t site = 0; data && site < magnet->site_count; site++) {
        next = put_position(next, magnet->sites[site].position);
    }
    attach(record, "positions", (es_bytes){data, (size_t)(next - data)});
    json_t *kinds = es_put_list(details, "kinds");
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        json_t *entry = es_add_object(kinds);
        es_put_text(entry, "piece", es_kind_piece(magnet, kind)->name);
        es_put_text(entry, "direction", es_direction_name(magnet->kinds[kind].direction));
    }
}

bool es_encode_origin(es_arena *arena, const es_job_origin *origin, const es_magnet *magnet,
                      es_record *record, es_error *error) {
    json_t *details = es_json_keep(arena, json_object());
    *record = (es_record){.kind = ES_ORIGIN_KIND};
    es_put_text(details, "magnet", origin->magnet.name);
    es_put_flag(details, "simulated", origin->simulated);
    es_put_count(details, "seed", origin->seed);
    es_put_count(details, "realism", origin->realism);
    es_put_flag(details, "odd_labels", !origin->magnet.omits_odd_labels);
    if (origin->branch_of) {
        es_put_text(details, "branch_of", origin->branch_of);
        es_put_count(details, "branch_round", origin->branch_round);
    }
    attach(record, "description", origin->magnet.description);
    attach(record, "sites", origin->magnet.sites);
    if (origin->start_map) {
        attach_map(arena, record, origin->start_map);
    }
    put_indices(arena, magnet, details, record);
    return finish(arena, details, record, error);
}

static void put_settings(json_t *details, const es_setting *settings, size_t count) {
    json_t *options = es_put_object(details, "options");
    for (size_t i = 0; i < count; i++) {
        es_put_text(options, settings[i].key, settings[i].value);
    }
}

static void put_measurement(json_t *details, const es_measurement *measurement) {
    es_put_text(details, "source", measurement->source);
    es_put_text(details, "account", measurement->account);
    es_put_count(details, "rejected", measurement->rejected);
    es_put_count(details, "flagged", measurement->flagged);
    es_put_number(details, "noise_t", measurement->noise);
    es_put_number(details, "drift_ppm", measurement->drift_ppm);
    put_settings(details, measurement->settings, measurement->setting_count);
}

static void put_counts(json_t *details, const int32_t *counts, size_t kind_count) {
    json_t *list = es_put_list(details, "counts");
    for (size_t kind = 0; kind < kind_count; kind++) {
        json_array_append_new(list, json_integer(counts[kind]));
    }
}

bool es_encode_step(es_arena *arena, const es_step *step, const es_magnet *magnet,
                    es_record *record, es_error *error) {
    json_t *details = es_json_keep(arena, json_object());
    *record = (es_record){.kind = es_step_name(step->kind)};
    if (es_step_has_sites(step->kind)) {
        es_put_counts(details, "sites", step->sites, step->site_count);
    }
    switch (step->kind) {
    case ES_STEP_LOAD:
        attach_load(arena, record, &step->load);
        break;
    case ES_STEP_PLACE:
        es_put_flag(details, "imported", step->imported);
        es_put_number(details, "predicted_ppm", step->predicted_ppm);
        attach_load(arena, record, &step->load);
        break;
    case ES_STEP_MEASURE:
        put_measurement(details, step->measurement);
        attach_map(arena, record, &step->measurement->map);
        attach(record, ES_ORIGINAL, step->measurement->original);
        break;
    case ES_STEP_TUNE:
        es_put_tuning(details, step->tuning);
        es_put_flag(details, "passing", step->passing);
        break;
    case ES_STEP_PLAN:
        es_put_plan(details, step->plan);
        es_put_request(es_put_object(details, "request"), step->request);
        attach_load(arena, record, &step->plan->load);
        break;
    case ES_STEP_EDIT:
        put_counts(details, step->counts, magnet->kind_count);
        if (magnet->turning.turns) {
            es_put_count(details, "angle", (size_t)es_angle_ticks(step->angle));
        }
        break;
    case ES_STEP_SET:
        put_settings(details, step->settings, step->setting_count);
        break;
    case ES_STEP_NOTE:
        es_put_text(details, "text", step->text);
        break;
    case ES_STEP_MISTAKE:
        es_put_text(details, "mistake", es_mistake_name(step->mistake));
        break;
    default:
        break;
    }
    return finish(arena, details, record, error);
}
