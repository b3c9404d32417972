/* The public library's spectra. */
#include "api/handles.h"

#include "modes/spectrum.h"

struct eigenshim_spectrum {
    es_arena arena;
    es_factors factors;
    es_spectrum spectrum;
};

eigenshim_spectrum *eigenshim_spectrum_create(const eigenshim_magnet *magnet,
                                              const eigenshim_map *map, eigenshim_error *error) {
    es_arena arena = {0};
    es_error reason;
    eigenshim_spectrum *handle = ES_NEW(&arena, eigenshim_spectrum, 1);
    const bool made =
        es_arena_ok(&arena, &reason) && es_check_map_belongs(map, &magnet->magnet, &reason) &&
        es_factors_get(&arena, &magnet->magnet, map->map.points, NULL, &handle->factors, &reason) &&
        es_spectrum_create(&arena, &handle->factors, &map->map, &handle->spectrum, &reason) &&
        es_spectrum_make_live(&arena, &handle->spectrum, &reason);
    return es_handle_finish(&arena, handle, made, &reason, error);
}

void eigenshim_spectrum_set_b0(eigenshim_spectrum *spectrum, double b0_tesla) {
    es_spectrum_tune(&spectrum->spectrum, &(es_tuning){.b0 = b0_tesla});
}

size_t eigenshim_spectrum_rank(const eigenshim_spectrum *spectrum) {
    return spectrum->factors.rank;
}

const double *eigenshim_spectrum_strengths(const eigenshim_spectrum *spectrum) {
    return spectrum->spectrum.strengths;
}

const double *eigenshim_spectrum_curve(const eigenshim_spectrum *spectrum) {
    return spectrum->spectrum.curve;
}

void eigenshim_spectrum_free(eigenshim_spectrum *spectrum) {
    es_handle_free(spectrum);
}
