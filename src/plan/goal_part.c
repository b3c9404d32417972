#include "plan/goal_part.h"

#include "base/numeric.h"

double es_part_size(const es_goal_part *part, const double *rows, const double *margins) {
    double low = INFINITY, high = -INFINITY, square = 0;
    for (size_t i = part->first; i < part->first + part->count; i++) {
        const double margin = margins ? margins[i] : 0;
        low = rows[i] - margin < low ? rows[i] - margin : low;
        high = rows[i] + margin > high ? rows[i] + margin : high;
        square += rows[i] * rows[i] + margin * margin;
    }
    if (part->kind == ES_PART_NORM) {
        return sqrt(square);
    }
    return part->kind == ES_PART_BAND ? high - low : fmax(high, -low);
}
