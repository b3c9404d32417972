#include "magnet/levels.h"

#include <gsl/gsl_sort_double.h>

#include "base/text.h"

size_t es_distinct_levels(double *values, size_t count) {
    gsl_sort(values, 1, count);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept == 0 || values[i] > values[kept - 1] + ES_SAME_LEVEL) {
            values[kept++] = values[i];
        }
    }
    return kept;
}

size_t es_level_of(const double *levels, size_t count, double value) {
    size_t rank = 0;
    while (rank + 1 < count && levels[rank + 1] <= value) {
        rank++;
    }
    return rank;
}

void es_append_letters(char *text, size_t size, size_t column) {
    char letters[16] = "";
    size_t start = sizeof letters - 1;
    for (size_t rest = column + 1; rest > 0; rest = (rest - 1) / 26) {
        letters[--start] = (char)('A' + (rest - 1) % 26);
    }
    es_text_append(text, size, "%s", letters + start);
}
