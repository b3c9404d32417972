/* Magnets, maps and problems for tests. All live in the test arena, and any failure is fatal. */
#pragma once

#include "plan/plan.h"
#include "sim/simulation.h"

es_magnet *builtin_magnet(const char *name);
es_magnet *magnet_from_text(const char *description);
/* The map that ships with a paper's magnet. */
es_map builtin_map(const es_magnet *magnet, const char *name);
/* A field of `value` everywhere on a Gauss grid over the magnet's sphere. */
es_map uniform_map(const es_magnet *magnet, size_t latitudes, size_t longitudes, double value);
/* The first map of the simulated magnet. */
es_map simulated_map(const es_magnet *magnet, uint64_t seed);

/* One round, with empty trays. */
es_problem first_round(const es_magnet *magnet, es_map map);
es_estimate *estimate_for(const es_problem *problem);
es_plan *plan_for(const es_problem *problem, es_plan_request request);
/* All the plan's notes as one text. */
const char *notes_of(const es_plan *plan);

/* 88 pockets of iron in two trays, mapped at 160 points: quick enough to shim many times. */
es_magnet *quick_magnet(void);

enum {
    MOST_TRIAL_ROUNDS = 8
};

/* A simulated magnet being shimmed. The problem ends with the latest map. */
typedef struct {
    es_simulation simulation;
    es_problem problem;
    es_round rounds[MOST_TRIAL_ROUNDS];
    es_placement placements[MOST_TRIAL_ROUNDS];
} trial;

/* On a magnet that is as its file says, and on one with the flaws of a real one. */
trial *trial_start(const es_magnet *magnet, uint64_t seed);
trial *imperfect_trial(const es_magnet *magnet, uint64_t seed);
/* Places a load, measures, and returns the measured ppm. */
double trial_place(trial *t, const es_load *load, es_mistake mistake);
void trial_take_back(trial *t);
