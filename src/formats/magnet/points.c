#include "formats/magnet/points.h"

bool es_read_points(const es_section *section, es_sphere_grid *grid, es_error *error) {
    static const char *const keys[] = {"latitudes", "longitudes", "spacing"};
    static const char *const spacings[] = {"gauss", "uniform"};
    size_t spacing = 0;
    if (!es_section_allow(section, keys, ES_COUNT(keys), error) ||
        !es_section_need(section, "latitudes", "24", error) ||
        !es_section_need(section, "longitudes", "32", error) ||
        !es_section_need(section, "spacing", "gauss", error) ||
        !es_section_count(section, "latitudes", 2, 1000, &grid->latitudes, error) ||
        !es_section_count(section, "longitudes", 1, ES_MAX_POINTS / grid->latitudes,
                          &grid->longitudes, error) ||
        !es_section_choice(section, "spacing", spacings, ES_COUNT(spacings), &spacing, error)) {
        return false;
    }
    grid->uniform = spacing == 1;
    return true;
}
