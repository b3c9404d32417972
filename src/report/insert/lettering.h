/* Words to engrave. */
#pragma once

#include "report/insert/region.h"
#include "report/page/typesetter.h"

/* Where words may go. */
typedef struct {
    es_region free;
    es_xy start;  /* of the search: the middle of the lowest line that might do */
    double width; /* over which it is searched */
    bool bent;    /* round the origin, above it */
} es_lettering_room;

/* The words as large and as near the start as there is room for. NULL if there is none. */
es_region es_lettering(es_arena *arena, es_geometry *geometry, es_typesetter *typesetter,
                       const char *words, es_lettering_room room);
