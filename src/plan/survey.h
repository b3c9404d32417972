/* The data sheet as linear rows: at which points the field is needed, and how each figure of the
 * acceptance table follows from it. The plan's goal and the verdict are both made from these. */
#pragma once

#include "magnet/magnet.h"
#include "plan/goal_part.h"

/* How one requirement is read. */
typedef struct {
    es_requirement requirement;
    es_goal_part part;
    size_t first_point, point_count; /* gauges on one sphere share their points */
    es_matrix weights; /* rows by those points; none for a band, whose rows they are */
    double centre;     /* of a frequency's window, in ppm */
} es_gauge;

/* The first gauge is the DSV's peak to peak. */
typedef struct {
    double reference; /* the field, in T, of which all rows are ppm */
    es_gauge *gauges;
    size_t gauge_count, rows;
    es_points points;
} es_survey;

/* The DSV is read at `dsv_points` or, if there are none, all over its surface. */
bool es_survey_create(es_arena *arena, const es_magnet *magnet, double target_ppm, double reference,
                      es_points dsv_points, es_survey *survey, es_error *error);

/* The same with only those points of its bands that are `kept`, which is by point. */
bool es_survey_subset(es_arena *arena, const es_survey *survey, const bool *kept, es_survey *subset,
                      es_error *error);

/* The change of the rows for each column of `changes`, which are in T at the survey's points. */
bool es_survey_effect(es_arena *arena, const es_survey *survey, es_matrix changes,
                      es_matrix *effect, es_error *error);

/* The rows for a whole field, in T at the survey's points. */
void es_survey_read(const es_survey *survey, const double *field, double *rows);

/* The change of the rows for each active term at its limit. */
bool es_survey_active(es_arena *arena, const es_survey *survey, const es_magnet *magnet,
                      es_matrix *effect, es_error *error);

/* The distance from a point to the nearest pocket, to within about a pitch. */
double es_pocket_distance(const es_magnet *magnet, es_vec3 point);
