/* Opens the pockets or carriers that the slope of the soft maximum says would help most, and closes
 * those that help least. */
#pragma once

#include "plan/angles/draft.h"

typedef enum {
    ES_BY_POCKET,
    ES_BY_CARRIER,
} es_grain;

/* Opens a batch, and puts pieces in those pockets that are empty. `barred` is by site. `opened` is
 * 0 when the limits allow no more. */
bool es_open_best(es_draft *draft, es_grain grain, const bool *barred, size_t *opened,
                  es_error *error);

/* Closes the least useful carrier or batch of pockets, after passing over `rank` such, and bars
 * them. `closed` is 0 past the last. */
bool es_close_worst(es_draft *draft, es_grain grain, size_t rank, bool *barred, size_t *closed,
                    es_error *error);

/* Empties the least useful pockets, or carriers, until no more than the most pieces are held. */
bool es_shed_pieces(es_draft *draft, es_error *error);
