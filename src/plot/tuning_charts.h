/* Charts that take many tunings to make: too slow for every key press. `progress` may be NULL. */
#pragma once

#include "plan/preview.h"
#include "plot/chart.h"

/* Measured ppm by round, and what several M_D could leave of each map (Abe 2017, Fig. 8).
 * `planned_ppm` may be NULL; by round, it is the prediction of the plan made from that map, or NAN,
 * and is drawn at the round after. If the modes cannot be had, their lines are left out. */
bool es_chart_rounds(es_arena *arena, const es_problem *problem, const double *planned_ppm,
                     double target_ppm, const es_progress *progress, es_chart *chart,
                     es_error *error);

/* Iron to add and remove, and negative iron, against B0 at the preview's M_D, by plain TSVD (the
 * choice in Abe's Fig. 13). The preview is left tuned as it was. */
bool es_chart_iron(es_arena *arena, const es_magnet *magnet, es_preview *preview,
                   const es_progress *progress, es_chart *chart, es_error *error);
