/* Colours by role, and the characters that a terminal can show. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    ES_GLYPHS_BRAILLE,
    ES_GLYPHS_BLOCKS, /* for fonts without braille */
    ES_GLYPHS_ASCII,
} es_glyphs;

typedef struct {
    int colours; /* 256, 8 or 0 */
    bool light;  /* the background */
    bool utf8;
    es_glyphs glyphs;
} es_theme;

typedef enum {
    ES_INK_TEXT,
    ES_INK_STRONG,
    ES_INK_DIM,
    ES_INK_FRAME,
    ES_INK_FOCUS,
    ES_INK_KEY,
    ES_INK_GOOD,
    ES_INK_WARNING,
    ES_INK_BAD,
    ES_INK_POSITIVE,
    ES_INK_NEGATIVE,
    ES_INK_PRIMARY,
    ES_INK_SECONDARY,
    ES_INK_THIRD,
    ES_INK_FOURTH,
    ES_INK_MUTED,
    ES_INK_LANDMARK,
    /* These have a background of their own. */
    ES_INK_BAR,
    ES_INK_SELECTED,
    ES_INK_CURSOR,
    ES_INK_BADGE,
    ES_INK_ALARM,
    ES_INK_COUNT,
} es_ink;

enum {
    ES_DEFAULT_COLOUR = -1,
    ES_BOLD = 1,
    ES_REVERSE = 2,
    ES_HEAT_LEVELS = 7,
    ES_BRAILLE = 0x2800, /* plus a bit for each of eight dots */
};

typedef struct {
    int16_t foreground, background;
    uint8_t attributes;
} es_style;

/* From the terminal's own count of colours, the locale, NO_COLOR, COLORFGBG, TERM,
 * EIGENSHIM_THEME and EIGENSHIM_GLYPHS. */
es_theme es_theme_detect(int colours, bool utf8);

/* "dark", "light", "braille", "blocks" or "ascii". False for any other word. */
bool es_theme_choose(es_theme *theme, const char *word);

es_style es_theme_style(const es_theme *theme, es_ink ink);

/* The ink of a bar at this fraction of its greatest height. */
es_style es_theme_gradient(const es_theme *theme, double fraction);

/* From -ES_HEAT_LEVELS to ES_HEAT_LEVELS, for a fraction from -1 to 1. */
int es_heat_level(double fraction);
/* A level of the diverging palette as a background, with ink that is legible on it. */
es_style es_theme_heat(const es_theme *theme, int level);

/* The character itself if the terminal can show it, else the nearest that it can. */
uint32_t es_theme_glyph(const es_theme *theme, uint32_t code);
