#include <endian.h>
#include <string.h>

#include "job/plan_record.h"

static const es_bytes *find_attachment(const es_record *record, const char *name) {
    for (size_t i = 0; i < record->attachment_count; i++) {
        if (strcmp(record->attachments[i].name, name) == 0) {
            return &record->attachments[i].bytes;
        }
    }
    return NULL;
}

/* The number of whole rows in an attachment. */
static size_t get_rows(es_decoder *d, const char *name, size_t row_bytes, const char **data) {
    const es_bytes *bytes = find_attachment(d->record, name);
    if (!bytes || bytes->size % row_bytes != 0) {
        es_expect(d, false, name);
        return 0;
    }
    *data = bytes->data;
    return bytes->size / row_bytes;
}

static es_bytes get_file(es_decoder *d, const char *name) {
    const char *data = "";
    const size_t size = get_rows(d, name, 1, &data);
    return (es_bytes){ES_COPY(d->arena, char, data, size + 1), size};
}

static double take_double(const char **next) {
    uint64_t bits = 0;
    double value = 0;
    memcpy(&bits, *next, sizeof bits);
    *next += sizeof bits;
    bits = le64toh(bits);
    memcpy(&value, &bits, sizeof value);
    return value;
}

static es_vec3 take_position(const char **next) {
    const double x = take_double(next), y = take_double(next), z = take_double(next);
    return (es_vec3){x, y, z};
}

static size_t take_integer(const char **next) {
    uint32_t bits = 0;
    memcpy(&bits, *next, sizeof bits);
    *next += sizeof bits;
    return le32toh(bits);
}

static es_map get_map(es_decoder *d) {
    const char *next = NULL;
    const size_t count = get_rows(d, "map", ES_MAP_ROW_BYTES, &next);
    if (!es_expect(d, count > 0 && count <= ES_MAX_POINTS, "map")) {
        return (es_map){0};
    }
    const es_map map = {{count, ES_NEW(d->arena, es_vec3, count)}, ES_NEW(d->arena, double, count)};
    for (size_t i = 0; map.points.at && map.field && i < count; i++) {
        map.points.at[i] = take_position(&next);
        map.field[i] = take_double(&next);
        es_expect(d, isfinite(es_vec3_norm(map.points.at[i])) && isfinite(map.field[i]), "map");
    }
    return map;
}

static void get_angles(es_decoder *d, const es_load *load) {
    const char *next = NULL;
    const size_t rows = get_rows(d, "angles", ES_ANGLE_ROW_BYTES, &next);
    for (size_t site = 0; es_expect(d, rows == load->site_count, "angles") && site < rows; site++) {
        es_load_set_angle(load, site, es_ticks_angle((double)take_integer(&next)));
    }
}

static es_load get_load(es_decoder *d) {
    const char *next = NULL;
    const size_t rows = get_rows(d, "load", ES_LOAD_ROW_BYTES, &next);
    const es_load load = es_load_new(d->arena, d->magnet);
    for (size_t i = 0; load.counts && i < rows; i++) {
        const size_t site = take_integer(&next), kind = take_integer(&next);
        const size_t count = take_integer(&next);
        if (es_expect(d, site < load.site_count && kind < load.kind_count && count <= INT32_MAX,
                      "load")) {
            es_load_site(&load, site)[kind] = (int32_t)count;
        }
    }
    if (load.angles) {
        get_angles(d, &load);
    }
    return load;
}

static const es_setting *get_settings(es_decoder *d, json_t *details, size_t *count) {
    json_t *options = json_object_get(details, "options");
    es_setting *settings = ES_NEW(d->arena, es_setting, json_object_size(options));
    for (void *at = json_object_iter(options); settings && at;
         at = json_object_iter_next(options, at)) {
        const char *key = json_object_iter_key(at);
        settings[(*count)++] = (es_setting){es_keep_line(d, key), es_get_line(d, options, key)};
    }
    return settings;
}

static const es_measurement *get_measurement(es_decoder *d, json_t *details) {
    char *account = es_arena_printf(d->arena, "%s", es_peek_text(d, details, "account"));
    if (!account) {
        return NULL;
    }
    es_clean_lines(account);
    es_measurement measurement = {.map = get_map(d),
                                  .source = es_get_line(d, details, "source"),
                                  .rejected = es_get_count(d, details, "rejected", INT32_MAX),
                                  .flagged = es_get_count(d, details, "flagged", INT32_MAX),
                                  .noise = es_get_number(details, "noise_t"),
                                  .drift_ppm = es_get_number(details, "drift_ppm"),
                                  .account = account};
    measurement.settings = get_settings(d, details, &measurement.setting_count);
    return ES_COPY(d->arena, es_measurement, &measurement, 1);
}

static void get_sites(es_decoder *d, const json_t *details, es_step *step) {
    const json_t *list = json_object_get(details, "sites");
    step->site_count = json_array_size(list);
    es_expect(d, step->site_count > 0, "sites");
    size_t *sites = ES_NEW(d->arena, size_t, step->site_count);
    for (size_t i = 0; sites && i < step->site_count; i++) {
        sites[i] = es_count_of(d, json_array_get(list, i), d->magnet->site_count - 1, "sites");
    }
    step->sites = sites;
}

static const int32_t *get_counts(es_decoder *d, const json_t *details) {
    const json_t *list = json_object_get(details, "counts");
    int32_t *counts = ES_NEW(d->arena, int32_t, d->magnet->kind_count);
    for (size_t kind = 0; counts && kind < d->magnet->kind_count; kind++) {
        counts[kind] = (int32_t)es_count_of(d, json_array_get(list, kind), INT32_MAX, "counts");
    }
    return counts;
}

static void get_payload(es_decoder *d, json_t *details, es_step *step) {
    if (es_step_has_sites(step->kind)) {
        get_sites(d, details, step);
    }
    switch (step->kind) {
    case ES_STEP_LOAD:
    case ES_STEP_PLACE:
        step->load = get_load(d);
        step->imported = json_is_true(json_object_get(details, "imported"));
        step->predicted_ppm = es_get_number(details, "predicted_ppm");
        break;
    case ES_STEP_MEASURE:
        step->measurement = get_measurement(d, details);
        break;
    case ES_STEP_TUNE: {
        const es_tuning tuning = es_get_tuning(d, details);
        step->tuning = ES_COPY(d->arena, es_tuning, &tuning, 1);
        step->passing = es_get_flag(d, details, "passing");
        break;
    }
    case ES_STEP_PLAN:
        step->request = es_get_request(d, json_object_get(details, "request"));
        step->plan = es_get_plan(d, details, get_load(d));
        break;
    case ES_STEP_EDIT:
        step->counts = get_counts(d, details);
        if (d->magnet->turning.turns) {
            step->angle = es_ticks_angle((double)es_get_count(d, details, "angle", ES_ANGLE_TICKS));
        }
        break;
    case ES_STEP_SET:
        step->settings = get_settings(d, details, &step->setting_count);
        break;
    case ES_STEP_NOTE:
        step->text = es_get_line(d, details, "text");
        break;
    case ES_STEP_MISTAKE:
        es_expect(d, es_mistake_parse(es_peek_text(d, details, "mistake"), &step->mistake),
                  "mistake");
        break;
    default:
        break;
    }
}

static json_t *parse_details(es_arena *scratch, es_decoder *d) {
    json_t *details = es_json_keep(scratch, json_loads(d->record->details, 0, NULL));
    es_expect(d, json_is_object(details), "details");
    return details;
}

static bool verdict(const es_decoder *d, es_error *error) {
    return es_arena_ok(d->arena, error) &&
           (!d->fault || es_fail(error, "step %zu is damaged: its \"%s\" cannot be read",
                                 d->record->number, d->fault));
}

bool es_decode_step(es_arena *arena, const es_record *record, const es_magnet *magnet,
                    es_step *step, es_error *error) {
    ES_SCRATCH(scratch);
    es_decoder d = {arena, record, magnet, NULL};
    *step = (es_step){.number = record->number,
                      .time = es_keep_line(&d, record->time),
                      .version = es_keep_line(&d, record->version)};
    while (step->kind < ES_STEP_KIND_COUNT && strcmp(es_step_name(step->kind), record->kind) != 0) {
        step->kind++;
    }
    if (step->kind == ES_STEP_KIND_COUNT) {
        return es_fail(error, "step %zu is a \"%s\", which this version does not know; use %s",
                       record->number, record->kind, record->version);
    }
    get_payload(&d, parse_details(&scratch, &d), step);
    return verdict(&d, error);
}

/* Whether the indices in the job's loads still stand for the same pockets and pieces. */
static bool indices_agree(es_decoder *d, const json_t *details) {
    const es_magnet *magnet = d->magnet;
    const char *next = NULL;
    const json_t *kinds = json_object_get(details, "kinds");
    bool agree = get_rows(d, "positions", ES_SITE_ROW_BYTES, &next) == magnet->site_count &&
                 json_array_size(kinds) == magnet->kind_count;
    for (size_t site = 0; agree && next && site < magnet->site_count; site++) {
        agree = es_vec3_distance(take_position(&next), magnet->sites[site].position) < 1e-6;
    }
    for (size_t kind = 0; agree && kind < magnet->kind_count; kind++) {
        const json_t *entry = json_array_get(kinds, kind);
        es_direction direction = ES_PLUS_Z;
        agree = es_direction_parse(es_peek_text(d, entry, "direction"), &direction) &&
                es_kind_find(magnet, es_peek_text(d, entry, "piece"), direction) == kind;
    }
    return agree;
}

bool es_decode_origin(es_arena *arena, const es_record *record, es_job_origin *origin,
                      es_magnet *magnet, es_error *error) {
    ES_SCRATCH(scratch);
    es_decoder d = {arena, record, magnet, NULL};
    const json_t *details = parse_details(&scratch, &d);
    *origin = (es_job_origin){.magnet = {es_get_line(&d, details, "magnet"),
                                         get_file(&d, "description"), get_file(&d, "sites"),
                                         !json_is_true(json_object_get(details, "odd_labels"))},
                              .simulated = es_get_flag(&d, details, "simulated"),
                              .seed = es_get_count(&d, details, "seed", SIZE_MAX)};
    if (json_object_get(details, "realism")) {
        origin->realism = (es_realism)es_get_count(&d, details, "realism", ES_SIMULATED_IMPERFECT);
    }
    if (json_object_get(details, "branch_of")) {
        origin->branch_of = es_get_line(&d, details, "branch_of");
        origin->branch_round = es_get_count(&d, details, "branch_round", INT32_MAX);
    }
    if (find_attachment(record, "map")) {
        const es_map map = get_map(&d);
        origin->start_map = ES_COPY(arena, es_map, &map, 1);
    }
    if (!verdict(&d, error) || !es_magnet_parse(arena, &origin->magnet, magnet, error)) {
        return false;
    }
    return indices_agree(&d, details) ||
           es_fail(error, "this version lays out the magnet's pockets differently; use %s",
                   record->version);
}
