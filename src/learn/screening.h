/* Cheap tests that pick, from all suspects, the few that are worth a fit of their own. */
#pragma once

#include "learn/suspects.h"
#include "learn/update.h"

/* A placement as it was recorded, and the fit of that account. */
typedef struct {
    const es_account *account;
    const es_update *update;
    es_sources held_before;
} es_placement_fit;

enum {
    ES_MOST_SCREENED = 4
};

/* Each adds to `picked`, which has room for ES_MOST_SCREENED in all. */
bool es_screen_parts(es_arena *arena, const es_placement_fit *record, es_suspects *picked,
                     es_error *error);
bool es_screen_pockets(es_arena *arena, const es_placement_fit *record, es_suspects *picked,
                       es_error *error);

/* For fields on the basis's grid: what the map would show of each, without its level. Check the
 * arena before use. */
es_matrix es_seen_by_map(es_arena *arena, const es_account *account, es_matrix on_grid);
