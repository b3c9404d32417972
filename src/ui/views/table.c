/* The one table of views. Tabs, keys, help and completion all read it. */
#include "ui/views/view.h"

/* clang-format off */
#define OPENED_BY(key, line, help) {{key}, line, es_do_view, ES_ALL_VIEWS, ES_ALWAYS, help, NULL, 0}

static const es_view views[ES_VIEW_COUNT] = {
    [ES_TUNE_VIEW] = {"Tune", "Tune", es_arrange_tune, ES_NEEDS_JOB, ES_SURVEY_NONE, true,
        OPENED_BY('1', "view tune", "strengths, curve and trays")},
    [ES_PLAN_VIEW] = {"Plan", "Plan", es_arrange_plan, ES_NEEDS_MAP, ES_SURVEY_PLAN, false,
        OPENED_BY('2', "view plan", "the plan's figures")},
    [ES_PLACE_VIEW] = {"Place", "Place", es_arrange_place, ES_NEEDS_JOB, ES_SURVEY_NONE, false,
        OPENED_BY('3', "view place", "pocket by pocket")},
    [ES_MODES_VIEW] = {"Modes", "Modes", es_arrange_modes, ES_NEEDS_PREVIEW, ES_SURVEY_SPHERE, true,
        OPENED_BY('4', "view modes", "any eigenmode")},
    [ES_SPECTRA_VIEW] = {"Spectra", "Spec", es_arrange_spectra, ES_NEEDS_MAP, ES_SURVEY_SPECTRA, false,
        OPENED_BY('5', "view spectra", "two rounds, or two jobs")},
    [ES_FIELD_VIEW] = {"Field", "Field", es_arrange_field, ES_NEEDS_PREVIEW, ES_SURVEY_SPHERE, true,
        OPENED_BY('6', "view field", "maps of the sphere")},
    [ES_HARMONICS_VIEW] = {"Harmonics", "Harm", es_arrange_harmonics, ES_NEEDS_MAP, ES_SURVEY_HARMONICS, false,
        OPENED_BY('7', "view harmonics", "terms, and smaller spheres")},
    [ES_ROUNDS_VIEW] = {"Rounds", "Round", es_arrange_rounds, ES_NEEDS_MAP, ES_SURVEY_ROUNDS, false,
        OPENED_BY('8', "view rounds", "ppm by round")},
    [ES_IRON_VIEW] = {"Iron", "Iron", es_arrange_iron, ES_NEEDS_PREVIEW, ES_SURVEY_IRON, true,
        OPENED_BY('9', "view iron", "iron or magnets against B0")},
    [ES_HISTORY_VIEW] = {"History", "Hist", es_arrange_history, ES_NEEDS_JOB, ES_SURVEY_NONE, false,
        OPENED_BY('0', "view history", "every step of the job")},
    [ES_VERDICT_VIEW] = {"Verdict", "Verd", es_arrange_verdict, ES_NEEDS_MAP, ES_SURVEY_VERDICT, false,
        OPENED_BY('i', "view verdict", "each target, and what was learnt")},
    [ES_HELP_VIEW] = {"Help", "", es_arrange_help, ES_NEEDS_NOTHING, ES_SURVEY_NONE, false,
        {{'?', ES_KEY_F1}, "help", es_do_help, ES_ALL_VIEWS, ES_ALWAYS,
         "this page; help COMMAND explains one", NULL, 0}},
    [ES_OUTPUT_VIEW] = {"Output", "", es_arrange_output, ES_NEEDS_NOTHING, ES_SURVEY_NONE, false,
        OPENED_BY('o', "view output", "what the last command said")},
};
/* clang-format on */

const es_view *es_view_of(es_view_id id) {
    return &views[id];
}
