/* Hands the choice of a tuning to the way that suits it. */
#include "plan/choose.h"

/* A bounded solve that takes longer than this is no candidate. */
#define TRIAL_OPERATIONS 5e8

bool es_preview_choose(es_preview *preview, es_tuning *tuning, double target_ppm,
                       const es_progress *progress, es_error *error) {
    struct es_preview_work *work = preview->work;
    const double target = target_ppm > 0 ? target_ppm : work->task->request.target_ppm;
    if (tuning->b0 == 0 || tuning->md == 0) {
        const double operations = work->operations;
        work->operations = TRIAL_OPERATIONS;
        const bool found = tuning->bounded
                               ? es_choose_bounded(preview, tuning, target, progress, error)
                               : es_choose_plain(preview, tuning, target, progress, error);
        work->operations = operations;
        if (!found) {
            return false;
        }
    }
    es_preview_tune(preview, tuning);
    *tuning = preview->spectrum.tuning;
    return true;
}
