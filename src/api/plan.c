/* The public library's plans. Each keeps the rounds before it, which the next one learns from. */
#include "api/handles.h"

#include <string.h>

#include "api/options.h"

struct eigenshim_plan {
    es_arena arena;
    es_problem problem;
    es_plan plan;
    eigenshim_load load;
    eigenshim_item *items;
    size_t item_count;
};

/* With room for one more. Check the arena before use. */
static es_round *copy_rounds(es_arena *arena, const es_problem *problem) {
    es_round *rounds = ES_NEW(arena, es_round, problem->round_count + 1);
    for (size_t i = 0; rounds && i < problem->round_count; i++) {
        const es_round *round = &problem->rounds[i];
        rounds[i] = (es_round){es_map_copy(arena, &round->map), es_load_copy(arena, &round->load)};
    }
    return rounds;
}

static bool follow_on(es_arena *arena, const es_magnet *magnet, const es_map *map,
                      const eigenshim_plan *placed, es_problem *problem, es_error *error) {
    *problem = placed ? placed->problem : (es_problem){.magnet = magnet};
    if (problem->magnet != magnet) {
        return es_fail(error, "the placed plan was made for another magnet");
    }
    es_round *rounds = copy_rounds(arena, problem);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    rounds[problem->round_count++] =
        (es_round){es_map_copy(arena, map),
                   placed ? es_load_copy(arena, &placed->plan.load) : es_load_new(arena, magnet)};
    problem->rounds = rounds;
    return es_arena_ok(arena, error);
}

static eigenshim_item item_at(es_arena *arena, const es_magnet *magnet, const es_load *load,
                              size_t site, size_t kind) {
    char direction[ES_DIRECTION_TEXT_SIZE];
    const es_vec3 at = magnet->sites[site].position, unit = es_load_unit(magnet, load, site, kind);
    return (eigenshim_item){
        .pocket = magnet->sites[site].label,
        .piece = es_kind_piece(magnet, kind)->name,
        .direction =
            es_arena_printf(arena, "%s", es_load_direction(magnet, load, site, kind, direction)),
        .x = at.x,
        .y = at.y,
        .z = at.z,
        .count = (size_t)es_load_site(load, site)[kind],
        .unit = {unit.x, unit.y, unit.z},
        .angle = magnet->turning.turns ? es_load_angle(load, site) : NAN};
}

static bool list_items(es_arena *arena, eigenshim_plan *handle, es_error *error) {
    const es_magnet *magnet = handle->problem.magnet;
    const es_load *load = &handle->plan.load;
    handle->load = (eigenshim_load){.magnet = magnet, .load = *load};
    handle->items =
        ES_NEW(arena, eigenshim_item, es_load_amount(magnet, load, NULL).sites * load->kind_count);
    for (size_t i = 0; handle->items && i < load->site_count * load->kind_count; i++) {
        if (load->counts[i]) {
            handle->items[handle->item_count++] =
                item_at(arena, magnet, load, i / load->kind_count, i % load->kind_count);
        }
    }
    return es_arena_ok(arena, error);
}

eigenshim_plan *eigenshim_plan_make(const eigenshim_magnet *magnet, const eigenshim_map *map,
                                    const eigenshim_plan *placed, const char *method,
                                    double target_ppm, eigenshim_error *error) {
    es_arena arena = {0};
    es_error reason;
    es_plan_request request;
    const eigenshim_option options[] = {{"target_ppm", target_ppm}, {NULL, 0}};
    eigenshim_plan *handle = ES_NEW(&arena, eigenshim_plan, 1);
    const bool made =
        es_arena_ok(&arena, &reason) && es_request_from(method, options, &request, &reason) &&
        es_check_map_belongs(map, &magnet->magnet, &reason) &&
        follow_on(&arena, &magnet->magnet, &map->map, placed, &handle->problem, &reason) &&
        es_plan_make(&arena, &handle->problem, &request, NULL, &handle->plan, &reason) &&
        list_items(&arena, handle, &reason);
    return es_handle_finish(&arena, handle, made, &reason, error);
}

eigenshim_plan *eigenshim_estimate_plan(const eigenshim_estimate *estimate, const char *method,
                                        const eigenshim_option options[],
                                        const eigenshim_progress *progress,
                                        eigenshim_error *error) {
    es_arena arena = {0};
    es_error reason;
    es_plan_request request;
    const es_progress watcher = es_progress_from(progress);
    eigenshim_plan *handle = ES_NEW(&arena, eigenshim_plan, 1);
    if (handle) {
        handle->problem = estimate->problem;
        handle->problem.rounds = copy_rounds(&arena, &estimate->problem);
    }
    const bool made = es_arena_ok(&arena, &reason) && handle &&
                      es_request_from(method, options, &request, &reason) &&
                      es_plan_on_estimate(&arena, &estimate->estimate, &request, &watcher,
                                          &handle->plan, &reason) &&
                      list_items(&arena, handle, &reason);
    return es_handle_finish(&arena, handle, made, &reason, error);
}

bool eigenshim_plan_reached(const eigenshim_plan *plan) {
    return plan->plan.reached;
}

double eigenshim_plan_figure(const eigenshim_plan *plan, const char *key) {
    for (es_figure figure = 0; figure < ES_FIGURE_COUNT; figure++) {
        if (strcmp(es_figure_describe(figure)->key, key) == 0) {
            return plan->plan.figures[figure];
        }
    }
    return es_acceptance_figure(&plan->plan.acceptance, key);
}

const char *eigenshim_plan_note(const eigenshim_plan *plan, size_t index) {
    return index < plan->plan.note_count ? plan->plan.notes[index] : NULL;
}

const eigenshim_item *eigenshim_plan_item(const eigenshim_plan *plan, size_t index) {
    return index < plan->item_count ? &plan->items[index] : NULL;
}

const eigenshim_load *eigenshim_plan_load(const eigenshim_plan *plan) {
    return &plan->load;
}

void eigenshim_plan_free(eigenshim_plan *plan) {
    es_handle_free(plan);
}
