/* Charts of the eigenmodes. Each costs a pass or two over the modes, so a key press can rebuild it
 * in a scratch arena. Modes count from 1. */
#pragma once

#include "modes/spectrum.h"
#include "plot/sphere_map.h"
#include "plot/table.h"
#include "plot/tray_picture.h"

/* |D_i| by mode: shimmed, left alone and switched off, with M_D, the threshold and the basic
 * modes. `last` is the highest mode shown; 0 chooses one that changes seldom as M_D moves. */
bool es_chart_strengths(es_arena *arena, const es_spectrum *spectrum, size_t last, es_chart *chart,
                        es_error *error);

/* B_PP^RE against M_D, with the target, M_D and the basic modes. */
bool es_chart_curve(es_arena *arena, const es_spectrum *spectrum, double target_ppm, size_t last,
                    es_chart *chart, es_error *error);

/* The strengths of two rounds or two jobs, laid over each other. */
bool es_chart_spectra(es_arena *arena, const es_spectrum *first, const char *first_name,
                      const es_spectrum *second, const char *second_name, size_t last,
                      es_chart *chart, es_error *error);

/* The singular values, with `mode` marked unless it is 0. */
bool es_chart_singular_values(es_arena *arena, const es_magnet *magnet, const es_factors *factors,
                              size_t mode, es_chart *chart, es_error *error);

typedef struct {
    double singular;
    const char *singular_unit; /* "T/A" */
    double strength;           /* D_i, in T */
    double strength_at_mean;   /* the same if B0 were the map's mean, as spectra are compared */
    double peak_to_peak;       /* of its field at that strength, in T */
    double volume;             /* the iron, added and removed, that cancels it, in m^3 */
    bool basic, shimmed, off;
    size_t partner; /* the other mode of its pair, or 0 */
} es_mode_facts;

/* `mode` is within the rank, here and below. */
es_mode_facts es_mode_facts_of(const es_magnet *magnet, const es_spectrum *spectrum, size_t mode);

/* The shape of a mode's field at an rms of 1, with the sign of a positive strength. */
bool es_sphere_map_of_mode(es_arena *arena, const es_sphere_raster *raster,
                           const es_factors *factors, size_t mode, es_sphere_map *map,
                           es_error *error);

/* The material that makes that field at an rms of 1 uT. */
bool es_picture_of_mode(es_arena *arena, const es_magnet *magnet, size_t tray,
                        const es_factors *factors, size_t mode, es_tray_view view,
                        es_tray_picture *picture, es_error *error);

/* What M_D leaves of the field, in ppm about its mean, with the sign of the measured field. */
bool es_sphere_map_of_residual(es_arena *arena, const es_sphere_raster *raster,
                               const es_spectrum *spectrum, es_sphere_map *map, es_error *error);

/* A row of facts for every mode. */
bool es_table_modes(es_arena *arena, const es_magnet *magnet, const es_spectrum *spectrum,
                    es_table *table, es_error *error);
