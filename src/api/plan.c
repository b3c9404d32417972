/* The public library's plans. Each keeps the rounds before it, which the next one learns from. */
#include "api/handles.h"

#include <string.h>

#include "plan/plan.h"

struct eigenshim_plan {
    es_arena arena;
    es_problem problem;
    es_plan plan;
    eigenshim_item *items;
    size_t item_count;
};

static bool gather_rounds(es_arena *arena, const es_magnet *magnet, const es_map *map,
                          const eigenshim_plan *placed, es_problem *problem, es_error *error) {
    if (placed && placed->problem.magnet != magnet) {
        return es_fail(error, "the placed plan was made for another magnet");
    }
    const size_t earlier = placed ? placed->problem.round_count : 0;
    es_round *rounds = ES_NEW(arena, es_round, earlier + 1);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < earlier; i++) {
        const es_round *round = &placed->problem.rounds[i];
        rounds[i] = (es_round){es_map_copy(arena, &round->map), es_load_copy(arena, &round->load)};
    }
    rounds[earlier].map = es_map_copy(arena, map);
    rounds[earlier].load =
        placed ? es_load_copy(arena, &placed->plan.load) : es_load_new(arena, magnet);
    *problem = (es_problem){magnet, rounds, earlier + 1};
    return es_arena_ok(arena, error);
}

static bool list_items(es_arena *arena, eigenshim_plan *handle, es_error *error) {
    const es_magnet *magnet = handle->problem.magnet;
    const es_load *load = &handle->plan.load;
    handle->items =
        ES_NEW(arena, eigenshim_item, es_load_amount(magnet, load, NULL).sites * load->kind_count);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < load->site_count * load->kind_count; i++) {
        const es_site *site = &magnet->sites[i / load->kind_count];
        const size_t kind = i % load->kind_count;
        if (load->counts[i]) {
            handle->items[handle->item_count++] =
                (eigenshim_item){site->label,
                                 es_kind_piece(magnet, kind)->name,
                                 es_direction_name(magnet->kinds[kind].direction),
                                 site->position.x,
                                 site->position.y,
                                 site->position.z,
                                 (size_t)load->counts[i]};
        }
    }
    return true;
}

eigenshim_plan *eigenshim_plan_make(const eigenshim_magnet *magnet, const eigenshim_map *map,
                                    const eigenshim_plan *placed, const char *method,
                                    double target_ppm, eigenshim_error *error) {
    es_arena arena = {0};
    es_error reason;
    es_plan_request request = {.target_ppm = target_ppm};
    eigenshim_plan *handle = ES_NEW(&arena, eigenshim_plan, 1);
    const bool made =
        es_arena_ok(&arena, &reason) &&
        (!method || es_method_parse(method, &request.method) ||
         es_fail(&reason, "there is no method \"%s\"", method)) &&
        gather_rounds(&arena, &magnet->magnet, &map->map, placed, &handle->problem, &reason) &&
        es_plan_make(&arena, &handle->problem, &request, NULL, &handle->plan, &reason) &&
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
    return NAN;
}

const char *eigenshim_plan_note(const eigenshim_plan *plan, size_t index) {
    return index < plan->plan.note_count ? plan->plan.notes[index] : NULL;
}

const eigenshim_item *eigenshim_plan_item(const eigenshim_plan *plan, size_t index) {
    return index < plan->item_count ? &plan->items[index] : NULL;
}

void eigenshim_plan_free(eigenshim_plan *plan) {
    es_handle_free(plan);
}
