#include "plan/survey.h"

#include <string.h>

#include "base/numeric.h"
#include "base/quadrature.h"

/* A harmonic counts while it keeps this share of its size from the nearest pocket to the volume. */
#define FAINT 3e-5
/* The steps of a surface for each order that counts: its highest peak is then missed by under 1 %
 * on a shimmed field. */
#define STEPS_PER_ORDER 3.5
/* A fit needs about twice as many points as terms. */
#define FIT_STEPS_PER_ORDER 1.25

enum {
    LEAST_ORDER = 8,
    MOST_ORDER = 22,
    /* Pockets beyond this many are sampled when a distance is wanted. */
    MOST_POCKETS = 1024,
};

double es_pocket_distance(const es_magnet *magnet, es_vec3 point) {
    const size_t count = es_min_size(magnet->site_count, MOST_POCKETS);
    const size_t stride = ((magnet->site_count << 16) + count - 1) / count;
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const es_vec3 gap = es_vec3_sub(point, magnet->sites[i * stride >> 16].position);
        const double square = es_vec3_dot(gap, gap);
        least = square < least ? square : least;
    }
    return sqrt(least);
}

/* The magnet's own errors are taken to arise within twice the DSV's radius, wherever the pockets
 * are. */
static unsigned order_for(const es_magnet *magnet, const es_target_volume *volume) {
    const double source = fmin(es_pocket_distance(magnet, (es_vec3){0}), magnet->dsv);
    const double ratio = fmin(es_volume_reach(volume) / source, 0.99);
    return (unsigned)es_clamp(ceil(log(FAINT) / log(ratio)), LEAST_ORDER, MOST_ORDER);
}

/* A Gauss grid on a sphere, where a harmonic's coefficient is a weighted sum. */
typedef struct {
    es_points points;
    unsigned order;
    double diameter;
    es_matrix terms; /* terms by points: gives each term's rms on the sphere, with its sign */
} sphere_transform;

static bool make_transform(es_arena *arena, double diameter, unsigned order,
                           sphere_transform *transform, es_error *error) {
    const es_sphere_grid grid = {order + 1, 2 * order + 2, false};
    double nodes[ES_MAX_ORDER + 1], weights[ES_MAX_ORDER + 1], scales[ES_MAX_HARMONICS];
    *transform = (sphere_transform){
        .order = order,
        .diameter = diameter,
        .terms = es_matrix_new(arena, es_harmonic_count(order), grid.latitudes * grid.longitudes)};
    if (!es_sphere_points(arena, grid, diameter / 2, &transform->points, error) ||
        !es_gauss_legendre(grid.latitudes, nodes, weights, error)) {
        return false;
    }
    for (size_t k = 0; k < transform->terms.rows; k++) {
        scales[k] = 1 / es_harmonic_rms(es_harmonic_term(k)) / 2 / (double)grid.longitudes;
    }
    for (size_t i = 0; i < transform->points.count; i++) {
        double *column = es_column(transform->terms, i);
        es_harmonic_values(transform->points.at[i], order, diameter / 2, column);
        for (size_t k = 0; k < transform->terms.rows; k++) {
            column[k] *= scales[k] * weights[i / grid.longitudes];
        }
    }
    return true;
}

/* In a ball, a term of order n has 3 / (2n + 3) of its mean square on the surface. */
static es_matrix weigh_on_sphere(es_arena *arena, const sphere_transform *transform,
                                 const es_requirement *requirement) {
    const bool single = requirement->criterion == ES_CRITERION_HARMONIC;
    const size_t first = single ? es_harmonic_index(requirement->term) : 1;
    const es_matrix weights =
        es_matrix_new(arena, single ? 1 : transform->terms.rows - 1, transform->points.count);
    for (size_t k = 0; weights.data && k < weights.rows; k++) {
        const es_harmonic term = es_harmonic_term(first + k);
        const double scale = single ? 1 / es_harmonic_rms(term) : sqrt(3.0 / (2 * term.order + 3));
        for (size_t i = 0; i < weights.columns; i++) {
            es_column(weights, i)[k] = scale * es_column(transform->terms, i)[first + k];
        }
    }
    return weights;
}

/* The covariance over the volume of the harmonics, each at unit rms on the sphere of its reach. */
static bool find_covariance(const es_target_volume *volume, unsigned order, const double *scales,
                            es_matrix covariance, es_error *error) {
    ES_SCRATCH(scratch);
    const es_matrix block = es_matrix_new(&scratch, covariance.rows, 256);
    double means[ES_MAX_HARMONICS] = {0}, *weights = NULL;
    es_points inside;
    if (!es_volume_quadrature(&scratch, volume, order, &inside, &weights, error)) {
        return false;
    }
    for (size_t first = 0; first < inside.count; first += block.columns) {
        const es_matrix part =
            es_columns(block, 0, es_min_size(block.columns, inside.count - first));
        for (size_t i = 0; i < part.columns; i++) {
            double *values = es_column(part, i);
            const double root = sqrt(weights[first + i]);
            es_harmonic_values(inside.at[first + i], order, es_volume_reach(volume), values);
            for (size_t k = 0; k < part.rows; k++) {
                values[k] *= root / scales[k];
                means[k] += root * values[k];
            }
        }
        es_add_gram(covariance, part, ES_AS_IS);
    }
    for (size_t k = 0; k < covariance.columns; k++) {
        es_add_scaled(es_column(covariance, k), -means[k], means, covariance.rows);
    }
    return true;
}

/* Harmonics fitted on the surface give the field inside. The rows are those mixes of them that are
 * uncorrelated over the volume. */
static bool weigh_on_any_volume(es_arena *arena, const es_target_volume *volume, unsigned order,
                                es_points *points, es_matrix *weights, es_error *error) {
    ES_SCRATCH(scratch);
    const size_t terms = es_harmonic_count(order);
    const es_matrix covariance = es_matrix_new(&scratch, terms, terms);
    double scales[ES_MAX_HARMONICS] = {0}, variances[ES_MAX_HARMONICS];
    es_matrix projector;
    for (size_t k = 0; k < terms; k++) {
        scales[k] = es_harmonic_rms(es_harmonic_term(k));
    }
    /* A cylinder spends half of its rings on its ends. */
    const double steps =
        FIT_STEPS_PER_ORDER * (order + 1) * (volume->shape == ES_SHAPE_CYLINDER ? 1.5 : 1);
    if (!es_volume_surface(arena, volume, (size_t)ceil(steps), points, error) ||
        !es_harmonic_projector(&scratch, *points, order, es_volume_reach(volume), &projector,
                               error) ||
        !find_covariance(volume, order, scales, covariance, error) ||
        !es_eigen_symmetric(covariance, variances, error)) {
        return false;
    }
    for (size_t i = 0; i < terms * terms; i++) {
        covariance.data[i] *= scales[i % terms] * sqrt(fmax(variances[i / terms], 0));
    }
    *weights = es_matrix_new(arena, terms - 1, points->count);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    /* The first mix is the constant. */
    es_multiply(*weights, es_columns(covariance, 1, terms - 1), ES_TRANSPOSED, projector, ES_AS_IS);
    return true;
}

typedef struct {
    es_arena *arena, *scratch;
    const es_magnet *magnet;
    double reference;
    unsigned limited_order; /* the highest of any harmonic that has a limit */
    sphere_transform transform;
} builder;

static bool gauge_on_sphere(builder *b, es_gauge *gauge, es_points *points, es_error *error) {
    const es_target_volume *volume = &gauge->requirement.volume;
    const unsigned order = (unsigned)es_max_size(order_for(b->magnet, volume), b->limited_order);
    if (b->transform.diameter != volume->size[0] &&
        !make_transform(b->scratch, volume->size[0], order, &b->transform, error)) {
        return false;
    }
    *points = b->transform.points;
    gauge->weights = weigh_on_sphere(b->arena, &b->transform, &gauge->requirement);
    return es_arena_ok(b->arena, error);
}

static bool gauge_at_centre(const builder *b, es_gauge *gauge, es_points *points, es_error *error) {
    const es_requirement *window = &gauge->requirement;
    *points = (es_points){1, ES_NEW(b->scratch, es_vec3, 1)};
    gauge->weights = (es_matrix){1, 1, ES_COPY(b->arena, double, &(double){1}, 1)};
    gauge->centre = ((window->least + window->limit) / 2 / b->reference - 1) / ES_PPM;
    gauge->part.limit = (window->limit - window->least) / 2 / b->reference / ES_PPM;
    return es_arena_ok(b->scratch, error) && es_arena_ok(b->arena, error);
}

/* Leaves the points of a band as they are, if it has any. */
static bool make_gauge(builder *b, es_gauge *gauge, es_points *points, es_error *error) {
    const es_target_volume *volume = &gauge->requirement.volume;
    const unsigned order = order_for(b->magnet, volume);
    gauge->part = (es_goal_part){.kind = ES_PART_BOX, .limit = gauge->requirement.limit};
    switch (gauge->requirement.criterion) {
    case ES_CRITERION_PEAK_TO_PEAK:
        gauge->part.kind = ES_PART_BAND;
        return points->count > 0 ||
               es_volume_surface(b->scratch, volume, 2 * (size_t)(STEPS_PER_ORDER * order / 2),
                                 points, error);
    case ES_CRITERION_VRMS:
        gauge->part.kind = ES_PART_NORM;
        return es_volume_is_sphere(volume)
                   ? gauge_on_sphere(b, gauge, points, error)
                   : es_arena_ok(b->arena, error) &&
                         weigh_on_any_volume(b->arena, volume, order, points, &gauge->weights,
                                             error);
    case ES_CRITERION_HARMONIC:
        return gauge_on_sphere(b, gauge, points, error);
    case ES_CRITERION_FREQUENCY:
        break;
    }
    return gauge_at_centre(b, gauge, points, error);
}

/* Numbers the gauges' rows and points, given the points of each. */
static bool lay_out(es_arena *arena, const es_points *points, es_survey *survey, es_error *error) {
    size_t count = 0;
    survey->rows = 0;
    for (size_t g = 0; g < survey->gauge_count; g++) {
        es_gauge *gauge = &survey->gauges[g];
        const bool shared = g > 0 && points[g].at == points[g - 1].at;
        gauge->first_point = shared ? gauge[-1].first_point : count;
        gauge->point_count = points[g].count;
        gauge->part.first = survey->rows;
        gauge->part.count = gauge->weights.rows ? gauge->weights.rows : points[g].count;
        count += shared ? 0 : points[g].count;
        survey->rows += gauge->part.count;
    }
    survey->points = (es_points){count, ES_NEW(arena, es_vec3, count)};
    for (size_t g = 0; survey->points.at && g < survey->gauge_count; g++) {
        memcpy(survey->points.at + survey->gauges[g].first_point, points[g].at,
               points[g].count * sizeof(es_vec3));
    }
    return es_arena_ok(arena, error);
}

bool es_survey_create(es_arena *arena, const es_magnet *magnet, double target_ppm, double reference,
                      es_points dsv_points, es_survey *survey, es_error *error) {
    ES_SCRATCH(scratch);
    const es_specification *sheet = &magnet->specification;
    const size_t count = 1 + sheet->requirement_count;
    es_points *points = ES_NEW(&scratch, es_points, count);
    builder b = {.arena = arena, .scratch = &scratch, .magnet = magnet, .reference = reference};
    *survey = (es_survey){
        .reference = reference, .gauges = ES_NEW(arena, es_gauge, count), .gauge_count = count};
    if (!es_arena_ok(arena, error) || !es_arena_ok(&scratch, error)) {
        return false;
    }
    survey->gauges[0].requirement = es_dsv_requirement(magnet->dsv, target_ppm);
    points[0] = dsv_points;
    for (size_t i = 0; i < sheet->requirement_count; i++) {
        survey->gauges[1 + i].requirement = sheet->requirements[i];
        b.limited_order = (unsigned)es_max_size(b.limited_order, sheet->requirements[i].term.order);
    }
    for (size_t g = 0; g < count; g++) {
        if (!make_gauge(&b, &survey->gauges[g], &points[g], error)) {
            return false;
        }
    }
    return lay_out(arena, points, survey, error);
}

bool es_survey_subset(es_arena *arena, const es_survey *survey, const bool *kept, es_survey *subset,
                      es_error *error) {
    ES_SCRATCH(scratch);
    es_points *points = ES_NEW(&scratch, es_points, survey->gauge_count);
    es_vec3 *at = ES_COPY(&scratch, es_vec3, survey->points.at, survey->points.count);
    *subset = *survey;
    subset->gauges = ES_COPY(arena, es_gauge, survey->gauges, survey->gauge_count);
    if (!es_arena_ok(arena, error) || !es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t g = 0; g < survey->gauge_count; g++) {
        const es_gauge *gauge = &survey->gauges[g];
        points[g].at = at + gauge->first_point;
        for (size_t i = gauge->first_point; i < gauge->first_point + gauge->point_count; i++) {
            if (kept[i] || gauge->part.kind != ES_PART_BAND) {
                points[g].at[points[g].count++] = at[i];
            }
        }
    }
    return lay_out(arena, points, subset, error);
}

bool es_survey_effect(es_arena *arena, const es_survey *survey, es_matrix changes,
                      es_matrix *effect, es_error *error) {
    *effect = es_matrix_new(arena, survey->rows, changes.columns);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (const es_gauge *gauge = survey->gauges; gauge < survey->gauges + survey->gauge_count;
         gauge++) {
        ES_SCRATCH(scratch);
        const bool weighed = gauge->weights.rows > 0;
        const es_matrix fields =
            es_matrix_new(&scratch, gauge->point_count, weighed * changes.columns);
        const es_matrix rows = es_matrix_new(&scratch, gauge->part.count, fields.columns);
        if (!es_arena_ok(&scratch, error)) {
            return false;
        }
        for (size_t k = 0; k < fields.columns; k++) {
            memcpy(es_column(fields, k), es_column(changes, k) + gauge->first_point,
                   fields.rows * sizeof(double));
        }
        if (fields.columns > 0) {
            es_multiply(rows, gauge->weights, ES_AS_IS, fields, ES_AS_IS);
        }
        for (size_t k = 0; k < changes.columns; k++) {
            es_add_scaled(es_column(*effect, k) + gauge->part.first, 1 / survey->reference / ES_PPM,
                          weighed ? es_column(rows, k) : es_column(changes, k) + gauge->first_point,
                          gauge->part.count);
        }
    }
    return true;
}

void es_survey_read(const es_survey *survey, const double *field, double *rows) {
    for (const es_gauge *gauge = survey->gauges; gauge < survey->gauges + survey->gauge_count;
         gauge++) {
        double *own = rows + gauge->part.first;
        for (size_t k = 0; k < gauge->part.count; k++) {
            own[k] = -gauge->centre;
        }
        for (size_t i = 0; i < gauge->point_count; i++) {
            const double ppm = (field[gauge->first_point + i] / survey->reference - 1) / ES_PPM;
            if (gauge->weights.rows > 0) {
                es_add_scaled(own, ppm, es_column(gauge->weights, i), gauge->part.count);
            } else {
                own[i] = ppm;
            }
        }
    }
}

bool es_survey_active(es_arena *arena, const es_survey *survey, const es_magnet *magnet,
                      es_matrix *effect, es_error *error) {
    ES_SCRATCH(scratch);
    const es_specification *sheet = &magnet->specification;
    const es_matrix fields = es_matrix_new(&scratch, survey->points.count, sheet->active_count);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    for (size_t i = 0; fields.columns > 0 && i < fields.rows; i++) {
        double values[ES_MAX_ACTIVE_TERMS + 1];
        es_harmonic_values(survey->points.at[i], sheet->active[fields.columns - 1].term.order, 1,
                           values);
        for (size_t k = 0; k < fields.columns; k++) {
            es_column(fields, k)[i] =
                sheet->active[k].limit * values[es_harmonic_index(sheet->active[k].term)];
        }
    }
    return es_survey_effect(arena, survey, fields, effect, error);
}
