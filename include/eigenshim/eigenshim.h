/* libeigenshim: passive shimming of MRI magnets. See eigenshim(3).
 *
 * Everything is SI. The library never prints or exits, and keeps no global state. A function that
 * fails returns NULL or false and, if `error` is not NULL, says why. The free functions accept
 * NULL. */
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
typedef struct eigenshim_load eigenshim_load;
typedef struct eigenshim_estimate eigenshim_estimate;
typedef struct eigenshim_spectrum eigenshim_spectrum;
typedef struct eigenshim_plan eigenshim_plan;

/* Long work calls `report` often, on the calling thread. `fraction` is of this stage. Returning
 * false cancels the work, which then fails. */
typedef struct {
    bool (*report)(void *context, const char *stage, double fraction);
    void *context;
} eigenshim_progress;

const char *eigenshim_version(void);

/* A built-in name such as "open-0.5t", or the path of a magnet file. */
eigenshim_magnet *eigenshim_magnet_open(const char *name_or_path, eigenshim_error *error);
void eigenshim_magnet_free(eigenshim_magnet *magnet);

/* A map file in any form that the program reads, with the magnet's own reading options. */
eigenshim_map *eigenshim_map_open(const eigenshim_magnet *magnet, const char *path,
                                  eigenshim_error *error);
/* Copies `count` readings along B0, and x, y and z for each. They get the checks of a file: faulty
 * readings are left out, and a map that cannot be of a magnet is refused when it meets one. */
eigenshim_map *eigenshim_map_create(size_t count, const double *positions, const double *fields,
                                    eigenshim_error *error);
double eigenshim_map_ppm(const eigenshim_map *map);
/* A few lines on how the map was understood, and on what was left out. */
const char *eigenshim_map_account(const eigenshim_map *map);
void eigenshim_map_free(eigenshim_map *map);

/* What the trays hold: nothing at first, or what a load file lists. The magnet must outlive it. */
eigenshim_load *eigenshim_load_create(const eigenshim_magnet *magnet, eigenshim_error *error);
eigenshim_load *eigenshim_load_open(const eigenshim_magnet *magnet, const char *path,
                                    eigenshim_error *error);
/* `direction` is such as "+z", and may be NULL for a piece that has only one. A piece that turns
 * takes `angle` instead. A refusal leaves the load as it was. */
bool eigenshim_load_add(eigenshim_load *load, const char *pocket, const char *piece,
                        const char *direction, double angle, size_t count, eigenshim_error *error);
void eigenshim_load_free(eigenshim_load *load);

/* What all rounds so far say of the field and of the pieces. `loads[i]` was in the trays while
 * `maps[i]` was measured, and is NULL if they were empty. Both are copied; the magnet must outlive
 * the estimate. `progress` may be NULL. */
eigenshim_estimate *eigenshim_estimate_make(const eigenshim_magnet *magnet, size_t rounds,
                                            const eigenshim_map *const maps[],
                                            const eigenshim_load *const loads[],
                                            const eigenshim_progress *progress,
                                            eigenshim_error *error);
/* Of the whole DSV and every target: "pass", "cannot tell" or "fail". */
const char *eigenshim_estimate_verdict(const eigenshim_estimate *estimate);
/* In the latest placement: "none", or a name such as "mirrored-tray". */
const char *eigenshim_estimate_mistake(const eigenshim_estimate *estimate);
/* "dsv_ppm", "dsv_low_ppm", "dsv_high_ppm", "gain", "gain_error", "noise_t", a target's row such as
 * "head vrms", or an active term such as "A11". NAN if there is none. */
double eigenshim_estimate_figure(const eigenshim_estimate *estimate, const char *key);
/* Sentences: any mistake, any advice on the map, then what was learnt. NULL past the last. */
const char *eigenshim_estimate_note(const eigenshim_estimate *estimate, size_t index);
/* The field at `count` positions in the DSV if the trays held `load`, or with NULL as they are. */
bool eigenshim_estimate_field(const eigenshim_estimate *estimate, const eigenshim_load *load,
                              size_t count, const double *positions, double *fields,
                              eigenshim_error *error);
void eigenshim_estimate_free(eigenshim_estimate *estimate);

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

/* Keys: "target_ppm", "b0_t", "b0_window_t", "md", "order", "max_pieces", "max_carriers", "seed",
 * and with a value of 1, "points_only" and "coarse". */
typedef struct {
    const char *key;
    double value;
} eigenshim_option;

/* Plans on an estimate, which may be freed afterwards. `options` ends with a NULL key, or is NULL;
 * whatever they leave out is chosen well. */
eigenshim_plan *eigenshim_estimate_plan(const eigenshim_estimate *estimate, const char *method,
                                        const eigenshim_option options[],
                                        const eigenshim_progress *progress, eigenshim_error *error);
bool eigenshim_plan_reached(const eigenshim_plan *plan);
/* By its key in the program's JSON, such as "predicted_ppm", or by a row or an active term as for
 * an estimate. NAN if the plan has none. */
double eigenshim_plan_figure(const eigenshim_plan *plan, const char *key);
/* Sentences for the operator, a likely mistake in the last placement first. NULL past the last. */
const char *eigenshim_plan_note(const eigenshim_plan *plan, size_t index);

/* Some pieces of one kind in one pocket. Later releases may add members at the end. */
typedef struct {
    const char *pocket, *piece, *direction;
    double x, y, z;
    size_t count;
    double unit[3]; /* where the moment points */
    double angle;   /* of a piece that turns, whose direction reads "137.5deg"; else NAN */
} eigenshim_item;

/* All that the trays hold after the plan. NULL past the last. */
const eigenshim_item *eigenshim_plan_item(const eigenshim_plan *plan, size_t index);
/* The same as a load, which belongs to the plan. */
const eigenshim_load *eigenshim_plan_load(const eigenshim_plan *plan);
void eigenshim_plan_free(eigenshim_plan *plan);

#ifdef __cplusplus
}
#endif

#endif
