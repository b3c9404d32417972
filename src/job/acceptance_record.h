/* The acceptance table as JSON, for the job file and for --json. */
#pragma once

#include "job/decoder.h"
#include "plan/acceptance.h"

/* Puts "verdict", "dsv_ppm", "dsv_low_ppm", "dsv_high_ppm", "acceptance" (its rows), "binding_row"
 * unless it is met, and "active" and "active_by_name". The caller puts "reached". */
void es_put_acceptance(json_t *object, const es_acceptance *acceptance);

/* That of a plan. It has no rows if the object holds none. */
es_acceptance es_get_acceptance(es_decoder *d, const json_t *object);
