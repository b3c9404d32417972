/* One step of a Kalman filter: from a belief and an account of what happened since, through a new
 * map, to the next belief. The size of each cause of error is fitted first. */
#pragma once

#include "learn/action.h"
#include "learn/belief.h"
#include "learn/variances.h"

/* Of the readings less the nominal field of `held`, where the series can hold them. */
bool es_observe_map(es_arena *arena, const es_learner *learner, const es_map *map, es_sources held,
                    es_observation *observation, es_error *error);

typedef struct {
    const es_learner *learner;
    const es_belief *before;
    const es_observation *observation;
    /* The coefficients of the nominal field of the recorded load, and of the change to it. */
    const double *held, *recorded;
    es_sources sources; /* what really changed, by this account; may be none */
    es_points grid;     /* as in es_action_of */
    bool blind;         /* the change teaches nothing of the response */
} es_account;

typedef struct {
    es_belief after;
    es_variance_fit fit;
    double *surprise; /* by row of the observation: the map less the prediction from `before` */
    /* Rms over the points, in T: the predicted change, and the part of the measured one that
     * neither the corrections, the pieces' errors nor the noise account for. */
    double change, unexplained;
    double gain, gain_error; /* as in es_review */
    double visibility;       /* the predicted change, in standard errors of the maps */
} es_update;

/* Leaves the facts that are judgements, such as the review, as they were. */
bool es_update_belief(es_arena *arena, const es_account *account, es_update *update,
                      es_error *error);
