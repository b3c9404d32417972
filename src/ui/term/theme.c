#include "ui/term/theme.h"

#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/numeric.h"

enum {
    NONE = ES_DEFAULT_COLOUR,
    BLACK,
    RED,
    GREEN,
    YELLOW,
    BLUE,
    MAGENTA,
    CYAN,
    WHITE,
};

static const struct {
    es_style dark, light, basic;
    uint8_t plain;
} inks[ES_INK_COUNT] = {
    [ES_INK_TEXT] = {{252, NONE, 0}, {236, NONE, 0}, {NONE, NONE, 0}, 0},
    [ES_INK_STRONG] = {{231, NONE, ES_BOLD}, {16, NONE, ES_BOLD}, {NONE, NONE, ES_BOLD}, ES_BOLD},
    [ES_INK_DIM] = {{246, NONE, 0}, {242, NONE, 0}, {NONE, NONE, 0}, 0},
    [ES_INK_FRAME] = {{240, NONE, 0}, {248, NONE, 0}, {BLUE, NONE, 0}, 0},
    [ES_INK_FOCUS] = {{73, NONE, 0}, {30, NONE, 0}, {CYAN, NONE, 0}, ES_BOLD},
    [ES_INK_KEY] = {{80, NONE, ES_BOLD}, {25, NONE, ES_BOLD}, {CYAN, NONE, ES_BOLD}, ES_BOLD},
    [ES_INK_GOOD] = {{114, NONE, 0}, {28, NONE, 0}, {GREEN, NONE, 0}, 0},
    [ES_INK_WARNING] = {{221, NONE, 0}, {130, NONE, 0}, {YELLOW, NONE, 0}, ES_BOLD},
    [ES_INK_BAD] = {{203, NONE, 0}, {160, NONE, 0}, {RED, NONE, ES_BOLD}, ES_BOLD},
    [ES_INK_POSITIVE] = {{215, NONE, 0}, {166, NONE, 0}, {RED, NONE, 0}, 0},
    [ES_INK_NEGATIVE] = {{75, NONE, 0}, {26, NONE, 0}, {BLUE, NONE, ES_BOLD}, 0},
    [ES_INK_PRIMARY] = {{81, NONE, 0}, {25, NONE, 0}, {CYAN, NONE, 0}, 0},
    [ES_INK_SECONDARY] = {{215, NONE, 0}, {166, NONE, 0}, {YELLOW, NONE, 0}, 0},
    [ES_INK_THIRD] = {{177, NONE, 0}, {91, NONE, 0}, {MAGENTA, NONE, 0}, 0},
    [ES_INK_FOURTH] = {{186, NONE, 0}, {100, NONE, 0}, {GREEN, NONE, 0}, 0},
    [ES_INK_MUTED] = {{243, NONE, 0}, {247, NONE, 0}, {BLUE, NONE, 0}, 0},
    [ES_INK_LANDMARK] = {{103, NONE, 0}, {103, NONE, 0}, {MAGENTA, NONE, 0}, 0},
    [ES_INK_BAR] = {{252, 236, 0}, {236, 254, 0}, {NONE, NONE, 0}, 0},
    [ES_INK_SELECTED] = {{231, 24, ES_BOLD}, {16, 153, ES_BOLD}, {BLACK, CYAN, 0}, ES_REVERSE},
    [ES_INK_CURSOR] = {{16, 118, ES_BOLD},
                       {16, 118, ES_BOLD},
                       {NONE, NONE, ES_REVERSE},
                       ES_REVERSE},
    [ES_INK_BADGE] = {{16, 179, ES_BOLD}, {16, 222, ES_BOLD}, {BLACK, YELLOW, 0}, ES_REVERSE},
    [ES_INK_ALARM] = {{231, 124, ES_BOLD},
                      {231, 124, ES_BOLD},
                      {WHITE, RED, ES_BOLD},
                      ES_REVERSE | ES_BOLD},
};

bool es_theme_choose(es_theme *theme, const char *word) {
    static const char *const glyph_names[] = {"braille", "blocks", "ascii"};
    for (size_t i = 0; i < ES_COUNT(glyph_names); i++) {
        if (strcmp(word, glyph_names[i]) == 0) {
            theme->glyphs = theme->utf8 ? (es_glyphs)i : ES_GLYPHS_ASCII;
            return true;
        }
    }
    if (strcmp(word, "light") != 0 && strcmp(word, "dark") != 0) {
        return false;
    }
    theme->light = word[0] == 'l';
    return true;
}

static const char *setting(const char *name) {
    const char *value = getenv(name);
    return value ? value : "";
}

es_theme es_theme_detect(int colours, bool utf8) {
    const char *term = setting("TERM"), *background = strrchr(setting("COLORFGBG"), ';');
    const bool antique = strncmp(term, "vt", 2) == 0 && strncmp(term, "vte", 3) != 0;
    es_theme theme = {
        .colours = setting("NO_COLOR")[0] || colours < 8 ? 0
                   : colours == 256                      ? 256
                                                         : 8,
        .light = background && (strcmp(background, ";7") == 0 || strcmp(background, ";15") == 0),
        .utf8 = utf8,
        .glyphs = !utf8 || antique                 ? ES_GLYPHS_ASCII
                  : strncmp(term, "linux", 5) == 0 ? ES_GLYPHS_BLOCKS
                                                   : ES_GLYPHS_BRAILLE,
    };
    es_theme_choose(&theme, setting("EIGENSHIM_THEME"));
    es_theme_choose(&theme, setting("EIGENSHIM_GLYPHS"));
    return theme;
}

es_style es_theme_style(const es_theme *theme, es_ink ink) {
    if (theme->colours == 256) {
        return theme->light ? inks[ink].light : inks[ink].dark;
    }
    es_style style = theme->colours ? inks[ink].basic : (es_style){NONE, NONE, inks[ink].plain};
    /* Yellow and cyan vanish on white. */
    if (theme->light && (style.foreground == YELLOW || style.foreground == CYAN)) {
        style.foreground = style.foreground == YELLOW ? RED : BLUE;
    }
    return style;
}

es_style es_theme_gradient(const es_theme *theme, double fraction) {
    static const int16_t ramps[2][6] = {{31, 38, 44, 80, 122, 159}, {74, 38, 32, 26, 25, 18}};
    es_style style = es_theme_style(theme, ES_INK_PRIMARY);
    if (theme->colours == 256) {
        style.foreground = ramps[theme->light][(int)es_clamp(fraction * 6, 0, 5)];
    }
    return style;
}

int es_heat_level(double fraction) {
    return isnan(fraction) ? 0 : (int)lround(es_clamp(fraction, -1, 1) * ES_HEAT_LEVELS);
}

es_style es_theme_heat(const es_theme *theme, int level) {
    static const int16_t ramps[2][2 * ES_HEAT_LEVELS + 1] = {
        {159, 117, 75, 33, 26, 25, 24, 236, 95, 131, 167, 203, 209, 215, 222},
        {18, 25, 26, 33, 75, 117, 153, 255, 223, 216, 209, 202, 160, 124, 88},
    };
    if (theme->colours == 256) {
        const bool pale = (abs(level) > (theme->light ? 4 : 3)) != theme->light;
        return (es_style){pale ? 16 : 231, ramps[theme->light][level + ES_HEAT_LEVELS], 0};
    }
    if (!theme->colours || level == 0) {
        return (es_style){NONE, NONE, abs(level) > 4 ? ES_BOLD : 0};
    }
    const int16_t hue = level > 0 ? RED : BLUE;
    return abs(level) > 3 ? (es_style){WHITE, hue, ES_BOLD} : (es_style){hue, NONE, ES_BOLD};
}

/* Each sign that the screen uses, and its stand-ins in a console font and in ASCII. */
static const uint_least16_t signs[][3] = {
    {u'─', u'─', '-'}, {u'│', u'│', '|'},  {u'╭', u'┌', '+'},  {u'╮', u'┐', '+'}, {u'╰', u'└', '+'},
    {u'╯', u'┘', '+'}, {u'┤', u'┤', '+'},  {u'┬', u'┬', '+'},  {u'└', u'└', '+'}, {u'┊', ':', ':'},
    {u'╌', '-', '-'},  {u'━', u'═', '='},  {u'┃', u'║', '#'},  {u'█', u'█', '#'}, {u'▀', u'▀', '"'},
    {u'▄', u'▄', '.'}, {u'·', u'·', '.'},  {u'●', u'•', '*'},  {u'○', 'o', 'o'},  {u'◆', u'♦', '#'},
    {u'▲', u'▲', '^'}, {u'▴', '^', '^'},   {u'▶', '>', '>'},   {u'×', u'×', 'x'}, {u'✓', '*', '*'},
    {u'←', u'←', '<'}, {u'→', u'→', '>'},  {u'↑', u'↑', '^'},  {u'↓', u'↓', 'v'}, {u'µ', u'µ', 'u'},
    {u'³', '3', '3'},  {u'°', u'°', '\''}, {u'…', '~', '~'},   {u'−', '-', '-'},  {u'↗', '/', '/'},
    {u'↙', '/', '/'},  {u'↖', '\\', '\\'}, {u'↘', '\\', '\\'}, {u'✗', 'x', 'x'},
};

static uint32_t coarse_glyph(es_glyphs glyphs, unsigned dots) {
    const bool upper = dots & 0x1B, lower = dots & 0xE4;
    if (glyphs == ES_GLYPHS_BLOCKS) {
        return upper && lower ? u'█' : upper ? u'▀' : u'▄';
    }
    return upper && lower ? ':' : upper ? '\'' : '.';
}

uint32_t es_theme_glyph(const es_theme *theme, uint32_t code) {
    if (code < 0x7F || theme->glyphs == ES_GLYPHS_BRAILLE) {
        return code;
    }
    if (code >= ES_BRAILLE && code <= ES_BRAILLE + 0xFF) {
        return code == ES_BRAILLE ? ' ' : coarse_glyph(theme->glyphs, code - ES_BRAILLE);
    }
    for (size_t i = 0; i < ES_COUNT(signs); i++) {
        if (signs[i][0] == code) {
            return signs[i][theme->glyphs];
        }
    }
    return theme->glyphs == ES_GLYPHS_ASCII ? '?' : code;
}
