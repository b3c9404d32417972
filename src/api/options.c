#include "api/options.h"

#include <string.h>

/* The largest count that a double holds exactly. */
#define MOST_WHOLE 0x1p53

typedef enum {
    TARGET,
    B0,
    B0_WINDOW,
    MD,
    ORDER,
    MAX_PIECES,
    MAX_CARRIERS,
    SEED,
    POINTS_ONLY,
    COARSE,
    OPTION_COUNT,
} option;

static const struct {
    const char *key;
    double most;
    bool whole;
} known[OPTION_COUNT] = {
    [TARGET] = {"target_ppm", 1e6, false},
    [B0] = {"b0_t", 1e3, false},
    [B0_WINDOW] = {"b0_window_t", 1e3, false},
    [MD] = {"md", ES_MAX_MODES, true},
    [ORDER] = {"order", ES_MAX_ORDER, true},
    [MAX_PIECES] = {"max_pieces", MOST_WHOLE, true},
    [MAX_CARRIERS] = {"max_carriers", MOST_WHOLE, true},
    [SEED] = {"seed", MOST_WHOLE, true},
    [POINTS_ONLY] = {"points_only", 1, true},
    [COARSE] = {"coarse", 1, true},
};

bool es_request_from(const char *method, const eigenshim_option options[], es_plan_request *request,
                     es_error *error) {
    double values[OPTION_COUNT] = {0};
    bool given[OPTION_COUNT] = {false};
    for (; options && options->key; options++) {
        option which = 0;
        while (which < OPTION_COUNT && strcmp(known[which].key, options->key) != 0) {
            which++;
        }
        if (which == OPTION_COUNT) {
            return es_fail(error, "there is no option \"%s\"", options->key);
        }
        const double value = options->value;
        if (!(value >= 0 && value <= known[which].most) ||
            (known[which].whole && value != floor(value))) {
            return es_fail(error, "%s is %g, and must be a %snumber from 0 to %g", options->key,
                           value, known[which].whole ? "whole " : "", known[which].most);
        }
        values[which] = value;
        given[which] = true;
    }
    *request = (es_plan_request){.target_ppm = values[TARGET],
                                 .tuning = {.b0 = values[B0], .md = (size_t)values[MD]},
                                 .b0_window = values[B0_WINDOW],
                                 .limit_pieces = given[MAX_PIECES],
                                 .max_pieces = (size_t)values[MAX_PIECES],
                                 .order = (unsigned)values[ORDER],
                                 .coarse = values[COARSE] != 0,
                                 .limit_carriers = given[MAX_CARRIERS],
                                 .max_carriers = (size_t)values[MAX_CARRIERS],
                                 .points_only = values[POINTS_ONLY] != 0,
                                 .seed = (uint64_t)values[SEED]};
    return !method || es_method_parse(method, &request->method) ||
           es_fail(error, "there is no method \"%s\"", method);
}
