#include "learn/problem.h"

#include <string.h>

#include "magnet/coupling.h"
#include "magnet/response.h"

bool es_true_moments(const es_magnet *magnet, const es_load *load, double *moments,
                     es_error *error) {
    if (es_magnet_is_unsaturated(magnet)) {
        return es_settled_moments(magnet, load, ES_COUPLED, moments, error);
    }
    es_load_moments(magnet, load, moments);
    return true;
}

bool es_predict_field(const es_problem *problem, const es_load *load, double gain, double *field,
                      es_error *error) {
    ES_SCRATCH(scratch);
    const es_round *present = es_present(problem);
    const size_t channels = es_channel_count(problem->magnet);
    double *before = ES_NEW(&scratch, double, channels);
    double *change = ES_NEW(&scratch, double, channels);
    if (!es_arena_ok(&scratch, error) ||
        !es_true_moments(problem->magnet, &present->load, before, error) ||
        !es_true_moments(problem->magnet, load, change, error)) {
        return false;
    }
    for (size_t i = 0; i < channels; i++) {
        change[i] = gain * (change[i] - before[i]);
    }
    memcpy(field, present->map.field, present->map.points.count * sizeof *field);
    es_add_moments_field(field, present->map.points, problem->magnet, change);
    return true;
}
