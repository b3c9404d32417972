#include "job/acceptance_record.h"

#include <string.h>

#include "base/text.h"

static const char *const criteria[] = {[ES_CRITERION_PEAK_TO_PEAK] = "peak-to-peak",
                                       [ES_CRITERION_VRMS] = "vrms",
                                       [ES_CRITERION_HARMONIC] = "harmonic",
                                       [ES_CRITERION_FREQUENCY] = "frequency"};

static void put_row(json_t *object, const es_acceptance_row *row, bool of_plan) {
    const es_requirement *wanted = &row->requirement;
    const bool frequency = wanted->criterion == ES_CRITERION_FREQUENCY;
    es_put_text(object, "target", wanted->name);
    es_put_text(object, "figure", criteria[wanted->criterion]);
    if (wanted->criterion == ES_CRITERION_HARMONIC) {
        char term[ES_HARMONIC_NAME_SIZE];
        es_harmonic_name(wanted->term, term);
        es_put_text(object, "term", term);
    }
    if (frequency) {
        es_put_number(object, "least", wanted->least);
    } else {
        es_put_text(object, "shape",
                    wanted->volume.shape == ES_SHAPE_CYLINDER ? "cylinder" : "ellipsoid");
        es_put_numbers(object, "size_m", wanted->volume.size, 3);
    }
    es_put_text(object, "unit", frequency ? "T" : "ppm");
    es_put_number(object, "limit", wanted->limit);
    if (of_plan) {
        es_put_number(object, "planned", row->planned);
    }
    es_put_number(object, "value", row->value.best);
    es_put_number(object, "low", row->value.low);
    es_put_number(object, "high", row->value.high);
    es_put_text(object, "verdict", es_judgement_name(row->verdict));
}

void es_put_acceptance(json_t *object, const es_acceptance *acceptance) {
    if (acceptance->row_count == 0) {
        return;
    }
    es_put_text(object, "verdict", es_judgement_name(acceptance->verdict));
    es_put_number(object, "dsv_ppm", acceptance->rows[0].value.best);
    es_put_number(object, "dsv_low_ppm", acceptance->rows[0].value.low);
    es_put_number(object, "dsv_high_ppm", acceptance->rows[0].value.high);
    json_t *rows = es_put_list(object, "acceptance");
    for (size_t i = 0; i < acceptance->row_count; i++) {
        put_row(es_add_object(rows), &acceptance->rows[i], acceptance->of_plan);
    }
    if (!es_is_met(acceptance)) {
        es_put_count(object, "binding_row", acceptance->binding);
    }
    json_t *by_term = es_put_object(object, "active");
    json_t *by_name = es_put_object(object, "active_by_name");
    for (size_t i = 0; i < acceptance->active_count; i++) {
        const es_active_setting *setting = &acceptance->active[i];
        const char *usual = es_harmonic_usual_name(setting->term);
        char term[ES_HARMONIC_NAME_SIZE];
        es_harmonic_name(setting->term, term);
        es_put_number(by_term, term, setting->value);
        es_put_number(by_name, usual && usual[0] ? usual : term, setting->value);
    }
}

static es_judgement get_verdict(es_decoder *d, const json_t *object) {
    const char *name = es_peek_text(d, object, "verdict");
    for (es_judgement verdict = 0; verdict < ES_JUDGEMENT_COUNT; verdict++) {
        if (strcmp(name, es_judgement_name(verdict)) == 0) {
            return verdict;
        }
    }
    es_expect(d, false, "verdict");
    return ES_JUDGED_FAIL;
}

/* The job's magnet says what the rows are. Only the DSV's limit can be the plan's own. */
es_acceptance es_get_acceptance(es_decoder *d, const json_t *object) {
    const es_specification *sheet = &d->magnet->specification;
    const json_t *rows = json_object_get(object, "acceptance");
    const size_t count = 1 + sheet->requirement_count;
    if (!rows || !es_expect(d, json_array_size(rows) == count, "acceptance")) {
        return (es_acceptance){.verdict = ES_JUDGED_CANNOT_TELL, .of_plan = true};
    }
    es_acceptance table = {.rows = ES_NEW(d->arena, es_acceptance_row, count),
                           .active = ES_NEW(d->arena, es_active_setting, sheet->active_count),
                           .verdict = get_verdict(d, object),
                           .of_plan = true};
    if (!es_is_met(&table)) {
        table.binding = es_get_count(d, object, "binding_row", count - 1);
    }
    for (size_t i = 0; table.rows && i < count; i++) {
        const json_t *row = json_array_get(rows, i);
        table.rows[table.row_count++] = (es_acceptance_row){
            .requirement = i > 0
                               ? sheet->requirements[i - 1]
                               : es_dsv_requirement(d->magnet->dsv, es_get_amount(d, row, "limit")),
            .value = {es_get_number(row, "value"), es_get_number(row, "low"),
                      es_get_number(row, "high")},
            .planned = es_get_number(row, "planned"),
            .verdict = get_verdict(d, row)};
    }
    for (size_t i = 0; table.active && i < sheet->active_count; i++) {
        char term[ES_HARMONIC_NAME_SIZE];
        es_harmonic_name(sheet->active[i].term, term);
        table.active[table.active_count++] = (es_active_setting){
            sheet->active[i].term, es_get_number(json_object_get(object, "active"), term),
            sheet->active[i].limit};
    }
    return table;
}
