/* From a problem to whole pieces that fit, by any method. */
#pragma once

#include "field/harmonics.h"
#include "modes/spectrum.h"
#include "plan/acceptance.h"
#include "plan/solve/status.h"

typedef enum {
    ES_METHOD_AUTO,
    ES_METHOD_TSVD,
    ES_METHOD_BOUNDED,
    ES_METHOD_LP,
    ES_METHOD_MIN_NORM,
    ES_METHOD_SQP,
    ES_METHOD_HARMONIC,
    ES_METHOD_THICKNESS_MAP,
    ES_METHOD_COUNT,
} es_method;

const char *es_method_name(es_method method);
bool es_method_parse(const char *name, es_method *method);
/* Whether the method can work on this problem; if not, `why` gives the reason. */
bool es_method_applies(es_method method, const es_problem *problem, es_error *why);

/* Whatever is left at 0 is chosen well. */
typedef struct {
    es_method method;
    double target_ppm;
    es_tuning tuning;  /* B0 serves every method, and the rest tsvd and bounded */
    double b0_window;  /* how far B0 may lie from tuning.b0, or else from the present field */
    bool limit_pieces; /* in the trays after the plan, to max_pieces */
    size_t max_pieces;
    unsigned order;      /* harmonic, thickness-map: cancel the terms up to this order */
    unsigned hold_order; /* and hold those above, up to this order, within hold_ppm rms each */
    double hold_ppm;
    bool coarse;         /* use only the strongest piece: Jin's first stage */
    bool limit_carriers; /* that the plan changes, to max_carriers */
    size_t max_carriers;
    bool points_only; /* plan for the map's readings as they stand, not for the whole DSV */
    uint64_t seed;
} es_plan_request;

typedef enum {
    ES_FIGURE_PREDICTED_PPM,
    ES_FIGURE_EXPECTED_LOW_PPM,
    ES_FIGURE_EXPECTED_HIGH_PPM,
    ES_FIGURE_TARGET_PPM,
    ES_FIGURE_FLOOR_PPM,
    ES_FIGURE_CONTINUOUS_PPM,
    ES_FIGURE_B0,
    ES_FIGURE_B0_SHIFT,
    ES_FIGURE_MD,
    ES_FIGURE_ORDER,
    ES_FIGURE_PIECES,
    ES_FIGURE_HANDLED,
    ES_FIGURE_CARRIERS,
    ES_FIGURE_IRON_VOLUME,
    ES_FIGURE_IRON_MASS,
    ES_FIGURE_CONTINUOUS_VOLUME,
    ES_FIGURE_NEGATIVE_VOLUME,
    ES_FIGURE_PEAK_POTENTIAL,
    ES_FIGURE_GAIN,
    ES_FIGURE_COARSE_PPM,
    ES_FIGURE_WORST_HARMONIC_PPM,
    ES_FIGURE_MERIT,
    ES_FIGURE_UNRESTRICTED_MERIT,
    ES_FIGURE_CONDITION,
    ES_FIGURE_UNCOUPLED_PPM,
    ES_FIGURE_COUPLING_PASSES,
    ES_FIGURE_COUNT,
} es_figure;

/* One row serves JSON, the job file, text and reports. */
typedef struct {
    const char *key;   /* "predicted_ppm"; the value under it is SI or ppm */
    const char *label; /* "Predicted" */
    const char *unit;  /* as shown: "cm3" */
    double scale;      /* shown value over stored value */
    int decimals;      /* as shown; -1 for three significant figures; 0 for a count */
} es_figure_info;

const es_figure_info *es_figure_describe(es_figure figure);
/* "12.3 cm3" */
void es_figure_format(es_figure figure, double value, char *text, size_t size);

enum {
    ES_MAX_PLAN_NOTES = 10,
    ES_PLAN_NOTE_SIZE = 320,
};

typedef struct {
    es_method method;
    es_load load;             /* all that the trays hold after it */
    es_acceptance acceptance; /* as planned, with what to expect, and the active settings */
    bool reached;             /* as planned, by the request's target: no verdict on the magnet */
    bool worsens;             /* it leaves the field worse than it is; the first note says so */
    bool sparse;              /* the map is too thin to tell the field between its points */
    es_solver_status solver;  /* ES_SOLVED unless the method's solver gave up; a note says so */
    double figures[ES_FIGURE_COUNT];                  /* NAN where one does not apply */
    char notes[ES_MAX_PLAN_NOTES][ES_PLAN_NOTE_SIZE]; /* sentences for the operator */
    size_t note_count;
} es_plan;

/* Repeatable: the same problem and request give the same plan. A target out of reach is a result.
 * It shares no state, so it may run on any thread. */
bool es_plan_on_estimate(es_arena *arena, const es_estimate *estimate,
                         const es_plan_request *request, const es_progress *progress, es_plan *plan,
                         es_error *error);

/* The same, for a caller that has no estimate yet. */
bool es_plan_make(es_arena *arena, const es_problem *problem, const es_plan_request *request,
                  const es_progress *progress, es_plan *plan, es_error *error);
