/* Turns the open dials by L-BFGS on a soft maximum. */
#pragma once

#include "plan/angles/draft.h"
#include "plan/angles/soft_size.h"

/* A blunt maximum is quick to descend and shows where more pieces would help. A sharp one is close
 * to the true maximum. */
typedef enum {
    ES_BLUNT,
    ES_KEEN,
    ES_SHARP,
    ES_SHARPNESSES,
} es_sharpness;

es_smoothing es_smoothing_for(const es_draft *draft, es_sharpness sharpness);

/* Leaves alone the dials that are `fixed`, which may be NULL. A descent that stalls keeps the best
 * point that it met. Fails only for want of memory, or when cancelled. */
bool es_descend(es_draft *draft, es_sharpness sharpness, const bool *fixed, es_error *error);

/* Descends ever more sharply, until the aim is met or nothing sharper is left. */
bool es_sharpen(es_draft *draft, es_error *error);
