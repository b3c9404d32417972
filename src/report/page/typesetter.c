#include "report/page/typesetter.h"

#include <pango/pangocairo.h>
#include <string.h>
#include <xxhash.h>

#include "report/shared_library.h"

#define PANGO_FUNCTIONS(F)                                                                         \
    F(g_object_unref)                                                                              \
    F(pango_attr_font_features_new)                                                                \
    F(pango_attr_list_insert)                                                                      \
    F(pango_attr_list_new)                                                                         \
    F(pango_attr_list_unref)                                                                       \
    F(pango_cairo_context_set_font_options)                                                        \
    F(pango_cairo_font_map_new)                                                                    \
    F(pango_cairo_layout_line_path)                                                                \
    F(pango_cairo_show_layout_line)                                                                \
    F(pango_context_set_round_glyph_positions)                                                     \
    F(pango_font_description_free)                                                                 \
    F(pango_font_description_from_string)                                                          \
    F(pango_font_map_create_context)                                                               \
    F(pango_layout_get_line_readonly)                                                              \
    F(pango_layout_get_size)                                                                       \
    F(pango_layout_get_text)                                                                       \
    F(pango_layout_get_unknown_glyphs_count)                                                       \
    F(pango_layout_new)                                                                            \
    F(pango_layout_set_attributes)                                                                 \
    F(pango_layout_set_auto_dir)                                                                   \
    F(pango_layout_set_font_description)                                                           \
    F(pango_layout_set_single_paragraph_mode)                                                      \
    F(pango_layout_set_text)

/* All text is shaped at one size and then scaled: each new size costs a search of the fonts. */
#define SHAPED_SIZE ES_OUTLINE_SIZE
/* The two that the package installs come first, so that a page looks the same everywhere. */
#define FAMILIES "DejaVu Sans,WenQuanYi Micro Hei,Noto Sans CJK SC,sans-serif,"

enum {
    /* A table's cell is measured several times before it is shown, and many cells are alike. */
    KEPT_LINES = 1024,
};

struct es_typesetter {
    struct {
        PANGO_FUNCTIONS(ES_FUNCTION_POINTER)
    } call;
    PangoContext *context;
    PangoAttrList *attributes;
    PangoFontDescription *fonts[2]; /* regular and bold */
    PangoLayout *lines[2][KEPT_LINES];
    bool lacks_glyphs;
};

static const cairo_user_data_key_t typesetter_key;

static void release(void *resource) {
    es_typesetter *t = resource;
    for (size_t bold = 0; bold < 2; bold++) {
        for (size_t i = 0; i < KEPT_LINES; i++) {
            if (t->lines[bold][i]) {
                t->call.g_object_unref(t->lines[bold][i]);
            }
        }
        t->call.pango_font_description_free(t->fonts[bold]);
    }
    t->call.pango_attr_list_unref(t->attributes);
    t->call.g_object_unref(t->context);
}

/* Without hinting, a line is as wide on paper as on any screen. */
static void open_context(es_typesetter *t) {
    PangoFontMap *fonts = t->call.pango_cairo_font_map_new();
    cairo_font_options_t *options = cairo_font_options_create();
    t->context = t->call.pango_font_map_create_context(fonts);
    t->call.g_object_unref(fonts);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    t->call.pango_cairo_context_set_font_options(t->context, options);
    cairo_font_options_destroy(options);
    t->call.pango_context_set_round_glyph_positions(t->context, FALSE);
}

bool es_typesetter_create(es_arena *arena, es_typesetter **typesetter, es_error *error) {
    static const char *const names[] = {PANGO_FUNCTIONS(ES_FUNCTION_NAME)};
    static const es_shared_library pango = {"libpangocairo-1.0.so.0",
                                            "Pango 1.44 or later (Debian: libpangocairo-1.0-0)",
                                            names, ES_COUNT(names)};
    es_typesetter *t = ES_NEW(arena, es_typesetter, 1);
    if (!es_arena_ok(arena, error) || !es_shared_library_load(&pango, &t->call, error)) {
        return false;
    }
    open_context(t);
    t->fonts[0] = t->call.pango_font_description_from_string(FAMILIES " 100px");
    t->fonts[1] = t->call.pango_font_description_from_string(FAMILIES " Bold 100px");
    /* A ligature would hide "field" from some readers' search. */
    t->attributes = t->call.pango_attr_list_new();
    t->call.pango_attr_list_insert(t->attributes, t->call.pango_attr_font_features_new("liga=0"));
    *typesetter = t;
    return es_arena_defer(arena, release, t) || es_arena_ok(arena, error);
}

void es_typesetter_attach(es_typesetter *typesetter, cairo_t *cr) {
    cairo_set_user_data(cr, &typesetter_key, typesetter, NULL);
}

bool es_typesetter_lacks_glyphs(const es_typesetter *typesetter) {
    return typesetter->lacks_glyphs;
}

static PangoLayout *shaped(es_typesetter *t, bool bold, const char *text) {
    PangoLayout **line = &t->lines[bold][XXH64(text, strlen(text), 0) % KEPT_LINES];
    if (!*line) {
        *line = t->call.pango_layout_new(t->context);
        t->call.pango_layout_set_font_description(*line, t->fonts[bold]);
        t->call.pango_layout_set_attributes(*line, t->attributes);
        t->call.pango_layout_set_single_paragraph_mode(*line, TRUE);
        t->call.pango_layout_set_auto_dir(*line, FALSE);
    }
    if (strcmp(t->call.pango_layout_get_text(*line), text) != 0) {
        t->call.pango_layout_set_text(*line, text, -1);
        t->lacks_glyphs |= t->call.pango_layout_get_unknown_glyphs_count(*line) > 0;
    }
    return *line;
}

double es_typeset_width(cairo_t *cr, bool bold, const char *text) {
    es_typesetter *t = cairo_get_user_data(cr, &typesetter_key);
    int width = 0;
    if (t && text[0]) {
        t->call.pango_layout_get_size(shaped(t, bold, text), &width, NULL);
    }
    return width / (PANGO_SCALE * SHAPED_SIZE);
}

void es_typeset_show(cairo_t *cr, double x, double y, double size, bool bold, const char *text) {
    es_typesetter *t = cairo_get_user_data(cr, &typesetter_key);
    if (!t || !text[0] || !(size > 0)) {
        return;
    }
    cairo_save(cr);
    cairo_translate(cr, x, y);
    cairo_scale(cr, size / SHAPED_SIZE, size / SHAPED_SIZE);
    cairo_new_path(cr);
    t->call.pango_cairo_show_layout_line(
        cr, t->call.pango_layout_get_line_readonly(shaped(t, bold, text), 0));
    cairo_new_path(cr);
    cairo_restore(cr);
}

cairo_path_t *es_typeset_outline(es_typesetter *t, const char *text) {
    cairo_surface_t *nowhere = cairo_recording_surface_create(CAIRO_CONTENT_ALPHA, NULL);
    cairo_t *cr = cairo_create(nowhere);
    /* Finer steps than a hundredth of the size would not show in print. */
    cairo_set_tolerance(cr, SHAPED_SIZE / 100);
    t->call.pango_cairo_layout_line_path(
        cr, t->call.pango_layout_get_line_readonly(shaped(t, true, text), 0));
    cairo_path_t *path = cairo_copy_path_flat(cr);
    cairo_destroy(cr);
    cairo_surface_destroy(nowhere);
    return path;
}
