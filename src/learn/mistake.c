#include "learn/mistake.h"

#include <string.h>

static const char *const names[ES_MISTAKE_COUNT] = {
    "none",
    "swapped-trays",
    "mirrored-tray",
    "turned-tray",
    "swapped-axes",
    "reversed-polarity",
    "missed-piece",
    "wrong-pocket",
    "mirrored-angles",
    "exchanged-carriers",
    "turned-ring",
    "back-to-front",
    "unexplained",
};

const char *es_mistake_name(es_mistake mistake) {
    return names[mistake];
}

bool es_mistake_parse(const char *name, es_mistake *mistake) {
    for (es_mistake known = 0; known < ES_MISTAKE_COUNT; known++) {
        if (strcmp(name, names[known]) == 0) {
            *mistake = known;
            return true;
        }
    }
    return false;
}
