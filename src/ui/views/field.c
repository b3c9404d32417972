/* The measured field, and what M_D leaves of it, as maps of the sphere. */
#include "plot/mode_charts.h"
#include "ui/paint/sphere.h"
#include "ui/views/view.h"

typedef enum {
    MEASURED,
    RESIDUAL,
    PREVIEWED,
    FIRST,
} field_kind;

static bool map_of(es_app *app, field_kind kind, es_sphere_map *map) {
    const es_sphere_raster *raster = &app->surveys[ES_SURVEY_SPHERE].raster;
    const es_problem *problem = &es_app_state(app)->problem;
    es_error error;
    if (kind == RESIDUAL) {
        return es_sphere_map_of_residual(&app->frame, raster, &app->preview->spectrum, map, &error);
    }
    if (kind == PREVIEWED) {
        return es_sphere_map_of_field(&app->frame, raster, "Field after the preview",
                                      app->preview->field, map, &error);
    }
    const size_t round = kind == FIRST ? 1 : problem->round_count;
    return es_sphere_map_of_field(&app->frame, raster,
                                  es_frame_text(app, "Measured field, round %zu", round),
                                  problem->rounds[round - 1].map.field, map, &error);
}

static void paint_map(es_app *app, const es_pane *pane) {
    es_sphere_map map;
    if (map_of(app, (field_kind)pane->index, &map)) {
        es_draw_sphere(pane->area, &map, pane->focused);
    }
}

void es_arrange_field(es_app *app, es_area area, es_pane_list *layout) {
    const es_problem *problem = &es_app_state(app)->problem;
    es_area lower = es_cut_bottom(&area, es_is_tall(area) ? area.height / 2 : 0);
    const bool shows_first =
        lower.height && problem->round_count > 1 &&
        es_points_equal(problem->rounds[0].map.points, es_present(problem)->map.points);
    const es_area measured =
        es_cut_right(&area, shows_first || !lower.height ? area.width / 2 : area.width);
    const es_area residual = lower.height ? es_cut_left(&lower, lower.width / 2) : measured;
    es_add_pane(layout, (es_pane){lower.height ? measured : area, paint_map, .chart = "chart field",
                                  .index = MEASURED});
    es_add_pane(layout,
                (es_pane){residual, paint_map, .chart = "chart residual", .index = RESIDUAL});
    if (lower.height) {
        es_add_pane(layout, (es_pane){lower, paint_map, .index = PREVIEWED});
    }
    if (shows_first) {
        es_add_pane(layout,
                    (es_pane){area, paint_map, .chart = "chart field --round 1", .index = FIRST});
    }
}
