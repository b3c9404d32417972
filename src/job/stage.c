#include "job/stage.h"

#define NO_MAP "there is no map yet; record one with `measure`"
#define NOT_MEASURED "the trays have changed since the last map; `measure` first"

static bool has_plan(es_stage stage, es_error *error) {
    switch (stage) {
    case ES_STAGE_EMPTY:
        return es_fail(error, "there is no plan yet; `measure` and then `plan`");
    case ES_STAGE_MEASURED:
        return es_fail(error, "there is no plan for the latest map; make one with `plan`");
    case ES_STAGE_PLACED:
        return es_fail(error, "the plan is placed already; `measure` next, or `undo` to reopen it");
    default:
        return true;
    }
}

bool es_stage_allows(es_stage stage, const es_step *step, es_error *error) {
    switch (step->kind) {
    case ES_STEP_LOAD:
        return stage == ES_STAGE_EMPTY ||
               es_fail(error, "a starting load can be entered only before the first map");
    case ES_STEP_TUNE:
        return stage != ES_STAGE_EMPTY || es_fail(error, NO_MAP);
    case ES_STEP_PLAN:
    case ES_STEP_EDIT:
        if (stage == ES_STAGE_PLACED) {
            return es_fail(error, NOT_MEASURED ", or `undo` the placement");
        }
        return stage != ES_STAGE_EMPTY || es_fail(error, NO_MAP);
    case ES_STEP_TICK:
    case ES_STEP_UNTICK:
    case ES_STEP_SKIP:
        return has_plan(stage, error);
    case ES_STEP_PLACE:
        return (step->imported && stage == ES_STAGE_MEASURED) || has_plan(stage, error);
    default:
        return true;
    }
}
