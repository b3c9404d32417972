#include "learn/problem.h"

#include "magnet/coupling.h"

bool es_true_moments(const es_magnet *magnet, const es_load *load, double *moments,
                     es_error *error) {
    if (es_magnet_is_unsaturated(magnet)) {
        return es_settled_moments(magnet, load, ES_COUPLED, moments, error);
    }
    es_load_moments(magnet, load, moments);
    return true;
}
