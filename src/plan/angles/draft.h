/* A layout that is being worked out, with its rows and what it uses up. */
#pragma once

#include "plan/angles/problem.h"

/* One way to fill a pocket: pieces of one size. */
typedef struct {
    size_t piece;
    int32_t count;
    double moment;
} es_stack;

/* Something to turn: a pocket, or after them an active term, which is set to the cosine. */
typedef struct {
    double moment, angle;
    bool open; /* it may differ from what is held */
} es_dial;

typedef struct {
    const es_angle_problem *problem;
    const es_stack *stacks; /* by rising moment; the first is empty */
    size_t stack_count, dial_count;
    const double
        *peaks; /* by site: the most that 1 A m^2 there moves a part, in shares of its limit */

    es_dial *dials;
    es_load load; /* its counts; the angles are the dials' */
    double *rows, *margins;
    size_t *open_in; /* by carrier: its open pockets */
    double *volume_in;
    size_t open_count, carrier_count, piece_count, used[ES_MAX_PIECES];
} es_draft;

/* What is held, with only the active terms open. */
bool es_draft_create(es_arena *arena, const es_angle_problem *problem, es_draft *draft,
                     es_error *error);
/* Check the arena before use. */
es_draft es_draft_clone(es_arena *arena, const es_draft *draft);
void es_draft_assign(es_draft *to, const es_draft *from);

/* The rows' change for each unit of a dial's moment at angle 0, and at a quarter turn. The second
 * is NULL for an active term. */
const double *es_dial_column(const es_draft *draft, size_t dial, size_t quarter);
/* Adds to `rows` what changes if the dial takes this moment and angle. */
void es_dial_effect(const es_draft *draft, size_t dial, double moment, double angle, double *rows);
void es_draft_turn(es_draft *draft, size_t dial, double angle);

/* Lets a pocket change. False if it is blocked, or if that would be one carrier too many. */
bool es_draft_open(es_draft *draft, size_t site);
/* Puts back what was held. False if the stock or a limit no longer allows that. */
bool es_draft_close(es_draft *draft, size_t site);

/* Whether stock and limits allow the stack in place of what a pocket has. */
bool es_draft_fits(const es_draft *draft, size_t site, size_t stack);
void es_draft_fill(es_draft *draft, size_t site, size_t stack, double angle);

/* Brings the margins up to date with the pockets that are open. */
void es_draft_update_margins(es_draft *draft);
/* As es_worst_share. */
double es_draft_share(const es_draft *draft);
