/* Charts that take many tunings to make: too slow for every key press. `progress` may be NULL. */
#pragma once

#include "learn/estimate.h"
#include "plan/preview.h"
#include "plot/chart.h"

typedef struct {
    es_interval dsv_ppm;
    double predicted_ppm; /* of the placement made from this round's map, or NAN */
} es_round_figures;

/* Measured ppm by round, and what several M_D could leave of each map (Abe 2017, Fig. 8). A
 * prediction is drawn at the round after. If the modes cannot be had, their lines are left out. */
bool es_chart_rounds(es_arena *arena, const es_problem *problem, const es_round_figures *figures,
                     const es_progress *progress, es_chart *chart, es_error *error);

/* Iron to add and remove, and negative iron, against B0 at the preview's M_D, by plain TSVD (the
 * choice in Abe's Fig. 13). The preview is left tuned as it was. */
bool es_chart_iron(es_arena *arena, const es_magnet *magnet, es_preview *preview,
                   const es_progress *progress, es_chart *chart, es_error *error);
