/* How the search for whole pieces spends its time: how warm it is, what a piece costs, where the
 * walls stand and when it stops. All is counted in moves, never in seconds, so that the result is
 * repeatable. */
#pragma once

#include "plan/pieces/search_space.h"

enum {
    /* Between two tightenings of the walls: about one for each piece that could move. */
    ES_MOVES_PER_EPOCH = 500,
    ES_POLISHES = 3,
};

typedef struct {
    const es_search_space *space;
    const es_relaxation *relaxation;
    double grain; /* as es_grain gives it */
    bool repairs; /* it starts from a load that is nearly right */

    /* What the search tells it, in shares of the limits. */
    double *continuous, *best; /* by section: of the relaxation, and of the best load so far */
    double best_share;         /* the worst section of that load */
    double closest;            /* the least worst section since the last epoch began */
    double best_score;

    /* What it tells the search. */
    size_t epoch;
    double *walls, *scales; /* by section, for es_energy_tighten */
    double temperature;     /* in units of the energy */
    double fraction;        /* of the work that is done */

    size_t polishes; /* so far */
    double effort, record;
    size_t improved; /* the epoch of the record */
} es_schedule;

/* Check the arena before use. */
es_schedule es_schedule_new(es_arena *arena, const es_search_space *space,
                            const es_relaxation *relaxation, double grain, bool repairs);

/* Starts again, briefly and colder than before. */
void es_schedule_polish(es_schedule *schedule);

/* Starts again, warm. The best load so far still counts. */
void es_schedule_restart(es_schedule *schedule);

/* Sets up the next epoch; false when the search is to end. */
bool es_schedule_next(es_schedule *schedule);

/* The energy that the cheapest piece has to save, when the energy is this high. */
double es_schedule_price(const es_schedule *schedule, double energy);

/* The share of the target that the smallest piece makes, where a change puts its material. */
double es_grain(const es_task *task, const double *change);

/* Above this grain a continuous change says little about the whole pieces, which then have to
 * cancel each other. */
#define ES_COARSE_GRAIN 3.0
