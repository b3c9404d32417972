/* The colours of charts, by what they stand for. Each painter adds a shape or a dash to them. */
#pragma once

typedef enum {
    ES_ROLE_PRIMARY,   /* what the chart is about */
    ES_ROLE_SECONDARY, /* what it is compared with */
    ES_ROLE_THIRD,
    ES_ROLE_FOURTH,
    ES_ROLE_MUTED,    /* present, but left alone */
    ES_ROLE_WARNING,  /* negative iron, a mode switched off */
    ES_ROLE_TARGET,   /* the target */
    ES_ROLE_CURSOR,   /* the present M_D, B0 or mode */
    ES_ROLE_LANDMARK, /* basic modes */
    ES_ROLE_COUNT,
} es_role;

/* sRGB, from 0 to 1. */
typedef struct {
    double red, green, blue;
} es_colour;

/* For white paper. */
es_colour es_role_colour(es_role role);

/* Blue at -1, near white at 0 and red at 1; clamped beyond. */
es_colour es_diverging_colour(double fraction);

/* From 0 for black to 1 for white, to choose the ink that is legible on a colour. */
double es_lightness(es_colour colour);
