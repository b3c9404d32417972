#include <endian.h>
#include <string.h>

#include "base/text.h"
#include "job/record.h"

/* Reading goes on past a fault, with harmless values, and the first fault is reported. */
typedef struct {
    es_arena *arena;
    const es_record *record;
    const es_magnet *magnet;
    const char *fault;
} decoder;

static bool expect(decoder *d, bool holds, const char *what) {
    if (!holds && !d->fault) {
        d->fault = what;
    }
    return holds;
}

static size_t count_of(decoder *d, const json_t *value, size_t most, const char *what) {
    const json_int_t count = json_integer_value(value);
    return expect(d, json_is_integer(value) && (size_t)count <= most, what) ? (size_t)count : 0;
}

static size_t get_count(decoder *d, const json_t *object, const char *key, size_t most) {
    return count_of(d, json_object_get(object, key), most, key);
}

static double number_or_nan(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static double get_amount(decoder *d, const json_t *object, const char *key) {
    const double amount = number_or_nan(object, key);
    return expect(d, amount >= 0, key) ? amount : 0;
}

static bool get_flag(decoder *d, const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return expect(d, json_is_boolean(value), key) && json_is_true(value);
}

static const char *peek_text(decoder *d, const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return expect(d, text != NULL, key) ? text : "";
}

static const char *keep_line(decoder *d, const char *text) {
    char *copy = es_arena_printf(d->arena, "%s", text);
    if (copy) {
        es_text_clean(copy, strlen(copy) + 1, copy);
    }
    return copy;
}

static const char *get_line(decoder *d, const json_t *object, const char *key) {
    return keep_line(d, peek_text(d, object, key));
}

static const es_bytes *find_attachment(const es_record *record, const char *name) {
    for (size_t i = 0; i < record->attachment_count; i++) {
        if (strcmp(record->attachments[i].name, name) == 0) {
            return &record->attachments[i].bytes;
        }
    }
    return NULL;
}

/* The number of whole rows in an attachment. */
static size_t get_rows(decoder *d, const char *name, size_t row_bytes, const char **data) {
    const es_bytes *bytes = find_attachment(d->record, name);
    if (!bytes || bytes->size % row_bytes != 0) {
        expect(d, false, name);
        return 0;
    }
    *data = bytes->data;
    return bytes->size / row_bytes;
}

static es_bytes get_file(decoder *d, const char *name) {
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

static es_map get_map(decoder *d) {
    const char *next = NULL;
    const size_t count = get_rows(d, "map", ES_MAP_ROW_BYTES, &next);
    if (!expect(d, count > 0 && count <= ES_MAX_POINTS, "map")) {
        return (es_map){0};
    }
    const es_map map = {{count, ES_NEW(d->arena, es_vec3, count)}, ES_NEW(d->arena, double, count)};
    for (size_t i = 0; map.points.at && map.field && i < count; i++) {
        map.points.at[i] = take_position(&next);
        map.field[i] = take_double(&next);
        expect(d, isfinite(es_vec3_norm(map.points.at[i])) && isfinite(map.field[i]), "map");
    }
    return map;
}

static es_load get_load(decoder *d) {
    const char *next = NULL;
    const size_t rows = get_rows(d, "load", ES_LOAD_ROW_BYTES, &next);
    const es_load load = es_load_new(d->arena, d->magnet);
    for (size_t i = 0; load.counts && i < rows; i++) {
        const size_t site = take_integer(&next), kind = take_integer(&next);
        const size_t count = take_integer(&next);
        if (expect(d, site < load.site_count && kind < load.kind_count && count <= INT32_MAX,
                   "load")) {
            es_load_site(&load, site)[kind] = (int32_t)count;
        }
    }
    return load;
}

static const es_measurement *get_measurement(decoder *d, json_t *details) {
    json_t *options = json_object_get(details, "options");
    es_setting *settings = ES_NEW(d->arena, es_setting, json_object_size(options));
    char *account = es_arena_printf(d->arena, "%s", peek_text(d, details, "account"));
    if (!settings || !account) {
        return NULL;
    }
    es_clean_lines(account);
    es_measurement measurement = {.map = get_map(d),
                                  .source = get_line(d, details, "source"),
                                  .settings = settings,
                                  .rejected = get_count(d, details, "rejected", INT32_MAX),
                                  .flagged = get_count(d, details, "flagged", INT32_MAX),
                                  .noise = number_or_nan(details, "noise_t"),
                                  .drift_ppm = number_or_nan(details, "drift_ppm"),
                                  .account = account};
    for (void *at = json_object_iter(options); at; at = json_object_iter_next(options, at)) {
        const char *key = json_object_iter_key(at);
        settings[measurement.setting_count++] =
            (es_setting){keep_line(d, key), get_line(d, options, key)};
    }
    return ES_COPY(d->arena, es_measurement, &measurement, 1);
}

static es_tuning get_tuning(decoder *d, const json_t *object) {
    es_tuning tuning = {.b0 = get_amount(d, object, "b0_t"),
                        .md = get_count(d, object, "md", SIZE_MAX),
                        .first = get_count(d, object, "first", SIZE_MAX),
                        .threshold = get_amount(d, object, "threshold_t"),
                        .bounded = get_flag(d, object, "bounded")};
    const json_t *off = json_object_get(object, "off");
    for (size_t i = 0; i < json_array_size(off); i++) {
        const size_t mode = count_of(d, json_array_get(off, i), ES_MAX_MODES, "off");
        if (expect(d, mode > 0, "off")) {
            es_mode_switch(&tuning, mode, false);
        }
    }
    return tuning;
}

static es_method get_method(decoder *d, const json_t *object) {
    es_method method = ES_METHOD_AUTO;
    expect(d, es_method_parse(peek_text(d, object, "method"), &method), "method");
    return method;
}

static const es_plan_request *get_request(decoder *d, const json_t *object) {
    const es_plan_request request = {.method = get_method(d, object),
                                     .target_ppm = get_amount(d, object, "target_ppm"),
                                     .tuning = get_tuning(d, json_object_get(object, "tuning")),
                                     .b0_window = get_amount(d, object, "b0_window_t"),
                                     .limit_pieces = get_flag(d, object, "limit_pieces"),
                                     .max_pieces = get_count(d, object, "max_pieces", SIZE_MAX),
                                     .order = (unsigned)get_count(d, object, "order", UINT32_MAX),
                                     .hold_order =
                                         (unsigned)get_count(d, object, "hold_order", UINT32_MAX),
                                     .hold_ppm = get_amount(d, object, "hold_ppm"),
                                     .coarse = get_flag(d, object, "coarse"),
                                     .seed = get_count(d, object, "seed", SIZE_MAX)};
    return ES_COPY(d->arena, es_plan_request, &request, 1);
}

static const es_plan *get_plan(decoder *d, const json_t *details) {
    es_plan plan = {.method = get_method(d, details),
                    .load = get_load(d),
                    .reached = get_flag(d, details, "reached"),
                    .sparse = get_flag(d, details, "sparse")};
    for (es_figure figure = 0; figure < ES_FIGURE_COUNT; figure++) {
        plan.figures[figure] = number_or_nan(details, es_figure_describe(figure)->key);
    }
    const json_t *notes = json_object_get(details, "notes");
    for (size_t i = 0; i < json_array_size(notes) && i < ES_MAX_PLAN_NOTES; i++) {
        const char *note = json_string_value(json_array_get(notes, i));
        es_text_clean(plan.notes[plan.note_count++], ES_PLAN_NOTE_SIZE, note ? note : "");
    }
    return ES_COPY(d->arena, es_plan, &plan, 1);
}

static void get_sites(decoder *d, const json_t *details, es_step *step) {
    const json_t *list = json_object_get(details, "sites");
    step->site_count = json_array_size(list);
    expect(d, step->site_count > 0, "sites");
    size_t *sites = ES_NEW(d->arena, size_t, step->site_count);
    for (size_t i = 0; sites && i < step->site_count; i++) {
        sites[i] = count_of(d, json_array_get(list, i), d->magnet->site_count - 1, "sites");
    }
    step->sites = sites;
}

static const int32_t *get_counts(decoder *d, const json_t *details) {
    const json_t *list = json_object_get(details, "counts");
    int32_t *counts = ES_NEW(d->arena, int32_t, d->magnet->kind_count);
    for (size_t kind = 0; counts && kind < d->magnet->kind_count; kind++) {
        counts[kind] = (int32_t)count_of(d, json_array_get(list, kind), INT32_MAX, "counts");
    }
    return counts;
}

static void get_payload(decoder *d, json_t *details, es_step *step) {
    if (es_step_has_sites(step->kind)) {
        get_sites(d, details, step);
    }
    switch (step->kind) {
    case ES_STEP_LOAD:
    case ES_STEP_PLACE:
        step->load = get_load(d);
        break;
    case ES_STEP_MEASURE:
        step->measurement = get_measurement(d, details);
        break;
    case ES_STEP_TUNE: {
        const es_tuning tuning = get_tuning(d, details);
        step->tuning = ES_COPY(d->arena, es_tuning, &tuning, 1);
        step->passing = get_flag(d, details, "passing");
        break;
    }
    case ES_STEP_PLAN:
        step->request = get_request(d, json_object_get(details, "request"));
        step->plan = get_plan(d, details);
        break;
    case ES_STEP_EDIT:
        step->counts = get_counts(d, details);
        break;
    case ES_STEP_NOTE:
        step->text = get_line(d, details, "text");
        break;
    case ES_STEP_SLIP:
        expect(d, es_mistake_parse(peek_text(d, details, "mistake"), &step->mistake), "mistake");
        break;
    default:
        break;
    }
}

static json_t *parse_details(es_arena *scratch, decoder *d) {
    json_t *details = es_json_keep(scratch, json_loads(d->record->details, 0, NULL));
    expect(d, json_is_object(details), "details");
    return details;
}

static bool verdict(const decoder *d, es_error *error) {
    return es_arena_ok(d->arena, error) &&
           (!d->fault || es_fail(error, "step %zu is damaged: its \"%s\" cannot be read",
                                 d->record->number, d->fault));
}

bool es_decode_step(es_arena *arena, const es_record *record, const es_magnet *magnet,
                    es_step *step, es_error *error) {
    ES_SCRATCH(scratch);
    decoder d = {arena, record, magnet, NULL};
    *step = (es_step){.number = record->number,
                      .time = keep_line(&d, record->time),
                      .version = keep_line(&d, record->version)};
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
static bool indices_agree(decoder *d, const json_t *details) {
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
        agree = es_direction_parse(peek_text(d, entry, "direction"), &direction) &&
                es_kind_find(magnet, peek_text(d, entry, "piece"), direction) == kind;
    }
    return agree;
}

bool es_decode_origin(es_arena *arena, const es_record *record, es_job_origin *origin,
                      es_magnet *magnet, es_error *error) {
    ES_SCRATCH(scratch);
    decoder d = {arena, record, magnet, NULL};
    const json_t *details = parse_details(&scratch, &d);
    *origin = (es_job_origin){.magnet = {get_line(&d, details, "magnet"),
                                         get_file(&d, "description"), get_file(&d, "sites")},
                              .simulated = get_flag(&d, details, "simulated"),
                              .seed = get_count(&d, details, "seed", SIZE_MAX)};
    if (json_object_get(details, "branch_of")) {
        origin->branch_of = get_line(&d, details, "branch_of");
        origin->branch_round = get_count(&d, details, "branch_round", INT32_MAX);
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
