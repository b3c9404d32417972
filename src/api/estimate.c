/* The public library's estimates. */
#include "api/handles.h"

#include <string.h>

static bool check_load(const eigenshim_load *load, const es_magnet *magnet, es_error *error) {
    return !load || load->magnet == magnet || es_fail(error, "the load is of another magnet");
}

static bool gather_rounds(es_arena *arena, const es_magnet *magnet, size_t count,
                          const eigenshim_map *const maps[], const eigenshim_load *const loads[],
                          es_problem *problem, es_error *error) {
    es_round *rounds = ES_NEW(arena, es_round, count);
    if (count == 0) {
        return es_fail(error, "an estimate needs at least one map");
    }
    for (size_t i = 0; rounds && i < count; i++) {
        const eigenshim_load *load = loads ? loads[i] : NULL;
        if (!es_check_map_belongs(maps[i], magnet, error) || !check_load(load, magnet, error)) {
            return es_fail(error, "round %zu: %s", i + 1, error->message);
        }
        rounds[i] =
            (es_round){es_map_copy(arena, &maps[i]->map),
                       load ? es_load_copy(arena, &load->load) : es_load_new(arena, magnet)};
    }
    *problem = (es_problem){magnet, rounds, count};
    return es_arena_ok(arena, error);
}

eigenshim_estimate *eigenshim_estimate_make(const eigenshim_magnet *magnet, size_t rounds,
                                            const eigenshim_map *const maps[],
                                            const eigenshim_load *const loads[],
                                            const eigenshim_progress *progress,
                                            eigenshim_error *error) {
    es_arena arena = {0};
    es_error reason;
    const es_progress watcher = es_progress_from(progress);
    eigenshim_estimate *handle = ES_NEW(&arena, eigenshim_estimate, 1);
    const bool made =
        es_arena_ok(&arena, &reason) &&
        gather_rounds(&arena, &magnet->magnet, rounds, maps, loads, &handle->problem, &reason) &&
        es_estimate_make(&arena, &handle->problem, &watcher, &handle->estimate, &reason) &&
        es_acceptance_now(&arena, &handle->estimate, &handle->acceptance, &reason);
    return es_handle_finish(&arena, handle, made, &reason, error);
}

const char *eigenshim_estimate_verdict(const eigenshim_estimate *estimate) {
    return es_judgement_name(estimate->acceptance.verdict);
}

const char *eigenshim_estimate_mistake(const eigenshim_estimate *estimate) {
    return es_mistake_name(estimate->estimate.review.mistake);
}

typedef struct {
    const char *key;
    double value;
} figure;

static double figure_among(const figure figures[], size_t count, const char *key,
                           double otherwise) {
    for (size_t i = 0; i < count; i++) {
        if (strcmp(figures[i].key, key) == 0) {
            return figures[i].value;
        }
    }
    return otherwise;
}

double es_acceptance_figure(const es_acceptance *acceptance, const char *key) {
    es_harmonic term;
    for (size_t i = 0; i < acceptance->active_count && es_harmonic_parse(key, &term); i++) {
        if (es_harmonic_index(acceptance->active[i].term) == es_harmonic_index(term)) {
            return acceptance->active[i].value;
        }
    }
    for (size_t i = 0; i < acceptance->row_count; i++) {
        const es_acceptance_row *row = &acceptance->rows[i];
        char name[2 * ES_TARGET_NAME_SIZE];
        es_requirement_name(&row->requirement, name, sizeof name);
        if (strcmp(name, key) == 0) {
            return acceptance->of_plan ? row->planned : row->value.best;
        }
    }
    const es_interval dsv = acceptance->rows[0].value;
    const figure figures[] = {
        {"dsv_ppm", dsv.best}, {"dsv_low_ppm", dsv.low}, {"dsv_high_ppm", dsv.high}};
    return figure_among(figures, ES_COUNT(figures), key, NAN);
}

double eigenshim_estimate_figure(const eigenshim_estimate *estimate, const char *key) {
    const es_estimate *learnt = &estimate->estimate;
    const figure figures[] = {{"gain", learnt->review.gain},
                              {"gain_error", learnt->review.gain_error},
                              {"noise_t", learnt->noise}};
    return figure_among(figures, ES_COUNT(figures), key,
                        es_acceptance_figure(&estimate->acceptance, key));
}

const char *eigenshim_estimate_note(const eigenshim_estimate *estimate, size_t index) {
    const es_estimate *learnt = &estimate->estimate;
    const char *const first[] = {learnt->review.message, learnt->advice};
    for (size_t i = 0; i < ES_COUNT(first); i++) {
        if (first[i][0] && index == 0) {
            return first[i];
        }
        index -= first[i][0] != '\0';
    }
    return index < learnt->finding_count ? learnt->findings[index] : NULL;
}

static bool field_at(const eigenshim_estimate *estimate, const eigenshim_load *load, size_t count,
                     const double *positions, double *fields, es_error *error) {
    ES_SCRATCH(scratch);
    const es_points points = {count, ES_NEW(&scratch, es_vec3, count)};
    const double reach = fmax(estimate->problem.magnet->dsv / 2,
                              es_points_radius(es_present(&estimate->problem)->map.points));
    if (!es_arena_ok(&scratch, error) || !check_load(load, estimate->problem.magnet, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        points.at[i] = (es_vec3){positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]};
        /* The margin is for rounding alone. */
        if (!(es_vec3_norm(points.at[i]) <= 1.001 * reach)) {
            return es_fail(error, "point %zu lies outside the DSV; positions are in metres", i);
        }
    }
    return count == 0 ||
           es_estimate_field(&estimate->estimate,
                             load ? &load->load : &es_present(&estimate->problem)->load, points,
                             fields, error);
}

bool eigenshim_estimate_field(const eigenshim_estimate *estimate, const eigenshim_load *load,
                              size_t count, const double *positions, double *fields,
                              eigenshim_error *error) {
    es_error reason;
    return es_pass_on(field_at(estimate, load, count, positions, fields, &reason), &reason, error);
}

void eigenshim_estimate_free(eigenshim_estimate *estimate) {
    es_handle_free(estimate);
}
