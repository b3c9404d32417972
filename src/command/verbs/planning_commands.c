#include "command/verbs/planning.h"

static bool method_name(size_t index, char name[ES_NAME_SIZE]) {
    return index < ES_METHOD_COUNT &&
           snprintf(name, ES_NAME_SIZE, "%s", es_method_name((es_method)index)) > 0;
}

// clang-format off
#define B0_OPTION \
    {"b0", "Q", "the field to shim to", ES_VALUE_QUANTITY, ES_FIELD, .positive = true}
#define MODE_OPTIONS \
    {"first", "N", "the lowest mode to shim, for a band of high modes", .type = ES_VALUE_COUNT}, \
    {"threshold", "Q", "leave modes weaker than this alone", ES_VALUE_QUANTITY, \
     .dimension = ES_FIELD}, \
    {"off", "MODES", "switch modes off, such as 3-4,17", ES_VALUE_TEXT, .repeats = true}, \
    {"on", "MODES", "switch modes on again, or all", ES_VALUE_TEXT, .repeats = true}, \
    {"fresh", .help = "set aside the tuning of this round"}
#define GOAL_OPTIONS \
    {"target", "PPM", "try another target for the DSV; the job's own stays", ES_VALUE_NUMBER, \
     .positive = true}, \
    B0_OPTION, \
    {"b0-window", "Q", "how far B0 may lie from --b0, or from the present field", \
     ES_VALUE_QUANTITY, ES_FIELD, .positive = true}, \
    {"max-pieces", "N", "the most pieces in the trays afterwards", .type = ES_VALUE_COUNT}, \
    {"max-carriers", "N", "the most rails, rings, cartridges or boards to take out", \
     .type = ES_VALUE_COUNT}, \
    {"points-only", .help = "plan for the map's readings as they stand, not the whole DSV"}, \
    {"seed", "N", "another start for the search over whole pieces", .type = ES_VALUE_COUNT}
// clang-format on

static const es_option modes_options[] = {
    B0_OPTION,
    {"all", .help = "list every mode"},
    {0},
};

static const es_option tune_options[] = {
    B0_OPTION,
    {"md", "N", "M_D, the highest mode to shim", .type = ES_VALUE_COUNT},
    MODE_OPTIONS,
    {"bounded", .help = "keep every pocket between empty and full"},
    {"unbounded", .help = "go back to plain TSVD"},
    {"choose", .help = "choose B0 and M_D anew, unless they are given"},
    {0},
};

static const es_option plan_options[] = {
    {"method", "M", "how to plan", ES_VALUE_CHOICE, .choice = method_name},
    GOAL_OPTIONS,
    {"tuned", .help = "plan by tsvd or bounded, as tuned in this round"},
    {"md", "N", "M_D, the highest mode to shim", ES_VALUE_COUNT, .positive = true},
    MODE_OPTIONS,
    {"order", "N", "cancel the harmonics up to this order", ES_VALUE_COUNT, .positive = true},
    {"hold-order", "N", "hold down the harmonics above --order, up to this one", ES_VALUE_COUNT,
     .positive = true},
    {"hold", "PPM", "the rms that each held harmonic may have", ES_VALUE_NUMBER, .positive = true},
    {"coarse", .help = "use only the strongest piece"},
    {"brief", .help = "leave out the list of pockets"},
    {0},
};

static const es_option compare_options[] = {
    GOAL_OPTIONS,
    {0},
};

static const es_command commands[] = {
    {"modes", "show the latest map as eigenmodes",
     "Gives each mode's singular value and strength, and the peak-to-peak residual when the modes "
     "up to it are cancelled. B0 is the tuned one, or else the mean field.",
     modes_options, ES_READS_JOB, .slow = true, .run = es_run_modes},
    {"tune", "set B0, M_D and the modes to shim, and see what they would do",
     "The tuning is recorded, and lasts until the next map. Without options it is only shown. B0 "
     "and M_D are chosen if they have never been given.",
     tune_options, ES_WRITES_JOB, .slow = true, .run = es_run_tune},
    {"plan", "work out which pieces go in which pockets",
     "Every method ends in whole pieces that fit, and the default, auto, is the best that can be "
     "built. Without --method, the options for modes imply tsvd and those for harmonics imply "
     "harmonic. tsvd and bounded follow the tuning of this round; whatever else is left out is "
     "chosen. The plan is for the whole DSV and every target, with any active shims. A target out "
     "of reach gives the best plan found.",
     plan_options, ES_WRITES_JOB, .slow = true, .run = es_run_plan},
    {"compare", "plan by every method side by side, and record nothing", NULL, compare_options,
     ES_READS_JOB, .slow = true, .run = es_run_compare},
    {0},
};

const es_command_group es_planning_commands = {"Planning", commands};
