/* Each method turns a task into a relaxation, and writes its own figures and notes in the plan. */
#pragma once

#include "plan/task.h"

typedef bool es_method_function(es_arena *arena, const es_task *task, es_relaxation *relaxation,
                                es_plan *plan, es_error *error);

/* Abe 2017, plain or bounded as the request's method says. */
es_method_function es_relax_tsvd;
/* Zhang 2010. */
es_method_function es_relax_min_norm;
/* The least material: to be built as it stands, by GLPK, and as in Jin 2009. */
es_method_function es_relax_auto;
es_method_function es_relax_lp;
es_method_function es_relax_sqp;
/* Sanchez Lopez 2008: on every site, and on the positive domain of the thickness map. */
es_method_function es_relax_harmonic;
es_method_function es_relax_thickness_map;

/* For the methods whose pieces are to follow a continuous change, and not improve on it. `ppm` is
 * what that change leaves. */
bool es_follow_change(es_arena *arena, const es_task *task, double *change, double ppm,
                      es_relaxation *relaxation, es_error *error);

enum {
    /* Choices of few carriers that `auto` tries, before it takes all that it may. */
    ES_FEW_CARRIER_ATTEMPTS = 2,
};
