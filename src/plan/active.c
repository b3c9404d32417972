#include "plan/active.h"

#include "base/numeric.h"

bool es_set_active(const es_survey *survey, const es_magnet *magnet, double *rows, double *shares,
                   es_error *error) {
    ES_SCRATCH(scratch);
    es_matrix effect;
    if (magnet->specification.active_count == 0) {
        return true;
    }
    if (!es_survey_active(&scratch, survey, magnet, &effect, error) ||
        !es_least_squares(effect, rows, 1e-12, shares, error)) {
        return false;
    }
    for (size_t k = 0; k < effect.columns; k++) {
        shares[k] = es_clamp(-shares[k], -1, 1);
    }
    es_add_product(rows, 1, effect, ES_AS_IS, shares);
    return true;
}
