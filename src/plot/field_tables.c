/* What the spherical harmonics of a map say. */
#include "plot/tables.h"

#include "base/numeric.h"
#include "base/statistics.h"

enum {
    USUAL_ORDER = 14,
    SPHERES = 8,
};

static double misfit_ppm(const es_map *map, const es_expansion *expansion) {
    double square = 0;
    for (size_t i = 0; i < map->points.count; i++) {
        square += es_square(map->field[i] - es_expansion_at(expansion, map->points.at[i]));
    }
    return sqrt(square / (double)map->points.count) / expansion->coefficients[0] / ES_PPM;
}

/* A harmonic field has its extremes on the surface. */
static double peak_to_peak_ppm(const es_expansion *expansion, double radius) {
    const unsigned latitudes = 36, longitudes = 72;
    es_range range = {INFINITY, -INFINITY};
    for (unsigned i = 0; i <= latitudes; i++) {
        for (unsigned j = 0; j < longitudes; j++) {
            const double theta = M_PI * i / latitudes, phi = 2 * M_PI * j / longitudes;
            const es_vec3 way = {sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)};
            const double field = es_expansion_at(expansion, es_vec3_scale(way, radius));
            range = (es_range){fmin(range.low, field), fmax(range.high, field)};
        }
    }
    return (range.high - range.low) / expansion->coefficients[0] / ES_PPM;
}

/* High orders that the points barely see turn noise into peaks that were never measured. */
static bool amplifies_noise(const es_map *map, const es_expansion *expansion) {
    const double measured = es_map_ppm(map);
    return misfit_ppm(map, expansion) > 0.005 * measured &&
           peak_to_peak_ppm(expansion, es_points_radius(map->points)) > 1.15 * measured;
}

bool es_fit_resolved(const es_map *map, unsigned most, double radius, es_expansion *expansion,
                     es_error *error) {
    unsigned order = 0;
    bool fitted = es_resolved_order(map->points, most ? most : USUAL_ORDER, &order, error) &&
                  es_expansion_fit(map, order, radius, expansion, error);
    while (fitted && order > 2 && amplifies_noise(map, expansion)) {
        fitted = es_expansion_fit(map, --order, radius, expansion, error);
    }
    return fitted;
}

static double term_ppm(const es_expansion *expansion, size_t index) {
    return expansion->coefficients[index] / expansion->coefficients[0] / ES_PPM;
}

static double term_rms_ppm(const es_expansion *expansion, size_t index) {
    return fabs(term_ppm(expansion, index)) * es_harmonic_rms(es_harmonic_term(index));
}

bool es_table_harmonics(es_arena *arena, const es_expansion *expansion, es_compared_harmonics other,
                        es_table *table, es_error *error) {
    const es_table_column columns[] = {
        {"term", "Term", NULL, 1, ES_CELL_TEXT, 0},
        {"name", "Name", NULL, 1, ES_CELL_TEXT, 0},
        {"order", "n", NULL, 1, ES_CELL_COUNT, 0},
        {"degree", "m", NULL, 1, ES_CELL_COUNT, 0},
        {"coefficient_t", "Coefficient", "uT", 1e6, ES_CELL_NUMBER, -4},
        {"coefficient_ppm", "Of A00", "ppm", 1, ES_CELL_NUMBER, -4},
        {"rms_ppm", "Rms", "ppm", 1, ES_CELL_NUMBER, 3},
        {"compared_ppm", es_arena_printf(arena, "Round %zu", other.round), "ppm", 1, ES_CELL_NUMBER,
         -4},
    };
    const size_t count = es_harmonic_count(expansion->order);
    char *names = ES_NEW(arena, char, count *ES_HARMONIC_NAME_SIZE);
    if (!es_table_create(arena, "Spherical harmonics", columns,
                         ES_COUNT(columns) - !other.expansion, count, table, error)) {
        return false;
    }
    snprintf(table->note, sizeof table->note,
             "Fitted to order %u. B is the sum of " ES_HARMONIC_CONVENTION
             "; r0 = %g mm, A00 = %.8g T, theta from +z, phi from +x toward +y. Rms is that of the "
             "term over the sphere.",
             expansion->order, expansion->radius * 1e3, expansion->coefficients[0]);
    for (size_t index = 0; index < count; index++) {
        const es_harmonic term = es_harmonic_term(index);
        es_table_cell *row = es_table_add_row(table);
        es_harmonic_name(term, names + index * ES_HARMONIC_NAME_SIZE);
        row[0].text = names + index * ES_HARMONIC_NAME_SIZE;
        row[1].text = es_harmonic_usual_name(term);
        row[2].number = term.order;
        row[3].number = term.degree;
        row[4].number = expansion->coefficients[index];
        row[5].number = term_ppm(expansion, index);
        row[6].number = index ? term_rms_ppm(expansion, index) : NAN;
        if (other.expansion && term.order <= other.expansion->order) {
            row[7].number = term_ppm(other.expansion, index);
        }
    }
    return true;
}

static void add_orders(es_arena *arena, const es_expansion *expansion, const char *name,
                       es_series_style style, es_role role, es_chart *chart) {
    es_series *series = es_chart_add_series(arena, chart, name, style, role, expansion->order, 1);
    for (unsigned order = 1; series && order <= expansion->order; order++) {
        double square = 0;
        for (size_t i = es_harmonic_count(order - 1); i < es_harmonic_count(order); i++) {
            square += es_square(term_rms_ppm(expansion, i));
        }
        series->y[order - 1] = sqrt(square);
    }
    chart->x.high = fmax(chart->x.high, expansion->order + 0.6);
}

bool es_chart_harmonics(es_arena *arena, const es_expansion *expansion, es_compared_harmonics other,
                        es_chart *chart, es_error *error) {
    *chart = (es_chart){.title = "Harmonics by order",
                        .x = {"Order n", "", false, true, 0.4, 0},
                        .y = {.label = "Rms", .unit = "ppm", .log = true}};
    add_orders(arena, expansion, other.expansion ? "this round" : "", ES_SERIES_BARS,
               ES_ROLE_PRIMARY, chart);
    if (other.expansion) {
        char name[32];
        snprintf(name, sizeof name, "round %zu", other.round);
        add_orders(arena, other.expansion, name, ES_SERIES_MARKED_LINE, ES_ROLE_SECONDARY, chart);
    }
    es_chart_fit_y(chart, 4);
    /* Bars on a short log axis would make too much of small differences. */
    chart->y.low = fmin(chart->y.low, chart->y.high / 100);
    return es_arena_ok(arena, error);
}

/* The terms are orthogonal on every sphere, so their squares add. */
static void fill_sphere_row(const es_expansion *expansion, double radius, es_table_cell *row) {
    double surface = 0, volume = 0;
    for (size_t index = 1; index < es_harmonic_count(expansion->order); index++) {
        const unsigned order = es_harmonic_term(index).order;
        const double square =
            es_square(term_rms_ppm(expansion, index) * pow(radius / expansion->radius, order));
        surface += square;
        volume += square * 3 / (2 * order + 3);
    }
    row[0].number = 2 * radius;
    row[1].number = peak_to_peak_ppm(expansion, radius);
    row[2].number = sqrt(surface);
    row[3].number = sqrt(volume);
}

bool es_table_spheres(es_arena *arena, const es_map *map, const es_expansion *expansion,
                      es_table *table, es_error *error) {
    static const es_table_column columns[] = {
        {"diameter_m", "Diameter", "mm", 1e3, ES_CELL_NUMBER, -4},
        {"peak_to_peak_ppm", "Peak to peak", "ppm", 1, ES_CELL_NUMBER, 2},
        {"surface_rms_ppm", "Surface rms", "ppm", 1, ES_CELL_NUMBER, 2},
        {"volume_rms_ppm", "Volume rms", "ppm", 1, ES_CELL_NUMBER, 2},
    };
    if (!es_table_create(arena, "Homogeneity on smaller spheres", columns, ES_COUNT(columns),
                         SPHERES, table, error)) {
        return false;
    }
    if (expansion->order == 0) {
        snprintf(table->note, sizeof table->note,
                 "These points resolve no harmonic order, so they say nothing of other spheres.");
        return true;
    }
    const double extent = es_points_radius(map->points);
    const double outer = extent > 0.99 * expansion->radius ? expansion->radius : extent;
    for (unsigned i = 0; i < SPHERES; i++) {
        fill_sphere_row(expansion, outer * (10 - i) / 10, es_table_add_row(table));
    }
    char misfit[32];
    es_format_significant(misfit_ppm(map, expansion), 2, misfit, sizeof misfit);
    snprintf(table->note, sizeof table->note,
             "From the harmonics to order %u, which the %zu points resolve. That fit leaves out "
             "%s ppm rms of the map, as noise or higher orders; on the points themselves the map "
             "spans %.1f ppm. The verdict rests on the estimate of the whole DSV, which counts "
             "those orders too.",
             expansion->order, map->points.count, misfit, es_map_ppm(map));
    return true;
}
