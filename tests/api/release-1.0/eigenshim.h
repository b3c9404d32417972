/* libeigenshim: passive shimming of MRI magnets. See eigenshim(3).
 *
 * Everything is SI. The library never prints or exits, and keeps no global state. A function that
 * fails returns NULL and, if `error` is not NULL, says why. The free functions accept NULL. */
#ifndef EIGENSHIM_H
#define EIGENSHIM_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    char message[512];
} eigenshim_error;

typedef struct eigenshim_magnet eigenshim_magnet;
typedef struct eigenshim_map eigenshim_map;
typedef struct eigenshim_spectrum eigenshim_spectrum;
typedef struct eigenshim_plan eigenshim_plan;

const char *eigenshim_version(void);

/* A built-in name such as "open-0.5t", or the path of a magnet file. */
eigenshim_magnet *eigenshim_magnet_open(const char *name_or_path, eigenshim_error *error);
void eigenshim_magnet_free(eigenshim_magnet *magnet);

/* A map file in any form that the program reads, with the magnet's own reading options. */
eigenshim_map *eigenshim_map_open(const eigenshim_magnet *magnet, const char *path,
                                  eigenshim_error *error);
/* Copies `count` readings along B0, and x, y and z for each. */
eigenshim_map *eigenshim_map_create(size_t count, const double *positions, const double *fields,
                                    eigenshim_error *error);
double eigenshim_map_ppm(const eigenshim_map *map);
void eigenshim_map_free(eigenshim_map *map);

/* A map's eigenmodes, at its mean field. */
eigenshim_spectrum *eigenshim_spectrum_create(const eigenshim_magnet *magnet,
                                              const eigenshim_map *map, eigenshim_error *error);
/* Neither factorises nor allocates. */
void eigenshim_spectrum_set_b0(eigenshim_spectrum *spectrum, double b0_tesla);
size_t eigenshim_spectrum_rank(const eigenshim_spectrum *spectrum);
/* D_i, one for each mode. */
const double *eigenshim_spectrum_strengths(const eigenshim_spectrum *spectrum);
/* The residual in ppm for each M_D from 0 to the rank. */
const double *eigenshim_spectrum_curve(const eigenshim_spectrum *spectrum);
void eigenshim_spectrum_free(eigenshim_spectrum *spectrum);

/* Plans whole pieces. `placed` is the plan that was in the trays while `map` was measured, or NULL
 * if they were empty; it may be freed afterwards. A NULL method is "auto", and a target of 0 is the
 * magnet's. The magnet must outlive the plan. */
eigenshim_plan *eigenshim_plan_make(const eigenshim_magnet *magnet, const eigenshim_map *map,
                                    const eigenshim_plan *placed, const char *method,
                                    double target_ppm, eigenshim_error *error);
bool eigenshim_plan_reached(const eigenshim_plan *plan);
/* By its key in the program's JSON, such as "predicted_ppm". NAN if the plan has none. */
double eigenshim_plan_figure(const eigenshim_plan *plan, const char *key);
/* Sentences for the operator, a likely mistake in the last placement first. NULL past the last. */
const char *eigenshim_plan_note(const eigenshim_plan *plan, size_t index);

/* Some pieces of one kind in one pocket. Later releases may add members at the end. */
typedef struct {
    const char *pocket, *piece, *direction;
    double x, y, z;
    size_t count;
} eigenshim_item;

/* All that the trays hold after the plan. NULL past the last. */
const eigenshim_item *eigenshim_plan_item(const eigenshim_plan *plan, size_t index);
void eigenshim_plan_free(eigenshim_plan *plan);

#ifdef __cplusplus
}
#endif

#endif
