/* How a solver ended. It is an outcome, not an error, and no caller drops it. */
#pragma once

typedef enum {
    ES_SOLVED,
    ES_INFEASIBLE,  /* it proved the goal out of reach */
    ES_STALLED,     /* rounding stopped it short of an answer */
    ES_OUT_OF_TIME, /* it used up its steps */
    ES_SOLVER_STATUSES,
} es_solver_status;

static inline const char *es_solver_status_name(es_solver_status status) {
    static const char *const names[ES_SOLVER_STATUSES] = {"solved", "infeasible", "stalled",
                                                          "out of time"};
    return names[status];
}
