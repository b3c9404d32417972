/* The best settings of the scanner's own coils for a given field. */
#pragma once

#include "plan/survey.h"

/* Finds each active term's share of its limit, from -1 to 1, that brings the survey's rows
 * furthest within their limits, and adds its effect to `rows`. */
bool es_set_active(const es_survey *survey, const es_magnet *magnet, double *rows, double *shares,
                   es_error *error);

/* Takes from each column of errors in the rows what a trim of those settings would remove. */
bool es_trim_active(const es_survey *survey, const es_magnet *magnet, const double *shares,
                    es_matrix errors, es_error *error);
