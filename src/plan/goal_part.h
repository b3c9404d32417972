/* A run of rows that together give one figure, which is to stay within a limit. All in ppm. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    ES_PART_BAND, /* their peak to peak */
    ES_PART_BOX,  /* the largest, of either sign */
    ES_PART_NORM, /* the root of their sum of squares */
} es_part_kind;

typedef struct {
    es_part_kind kind;
    size_t first, count;
    double limit;
    bool firm; /* it has to hold even where the others cannot, and needs no margin; it comes last */
} es_goal_part;

/* `rows` and `margins` are those of the whole goal. Each row of a band or a box counts as its
 * margin further out; the margins of a norm add to it in squares. `margins` may be NULL. */
double es_part_size(const es_goal_part *part, const double *rows, const double *margins);
