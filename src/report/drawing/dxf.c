/* A drawing as DXF release 12: pairs of lines, a group code and its value. Later releases need
 * handles and a dozen tables that strict readers check, and add nothing that a flat drawing uses.
 */
#include "report/drawing/drawing.h"

#include <string.h>

#define MM 1e3

enum {
    LONGEST_VALUE = 255,
};

static void put_word(FILE *out, int code, const char *word) {
    fprintf(out, "%3d\r\n%s\r\n", code, word);
}

static void put_integer(FILE *out, int code, size_t value) {
    fprintf(out, "%3d\r\n%zu\r\n", code, value);
}

static void put_real(FILE *out, int code, double value) {
    fprintf(out, "%3d\r\n%.4f\r\n", code, value);
}

static void put_point(FILE *out, int code, es_xy at) {
    put_real(out, code, MM * at.x);
    put_real(out, code + 10, MM * at.y);
    put_real(out, code + 20, 0);
}

static void begin(FILE *out, const char *what, const char *name) {
    put_word(out, 0, what);
    put_word(out, 2, name);
}

static void write_header(FILE *out, const es_drawing *drawing) {
    es_xy low, high;
    es_drawing_bounds(drawing, &low, &high);
    begin(out, "SECTION", "HEADER");
    put_word(out, 9, "$ACADVER");
    put_word(out, 1, "AC1009");
    put_word(out, 9, "$INSUNITS");
    put_integer(out, 70, 4); /* millimetres */
    put_word(out, 9, "$EXTMIN");
    put_point(out, 10, low);
    put_word(out, 9, "$EXTMAX");
    put_point(out, 10, high);
    put_word(out, 0, "ENDSEC");
}

static void write_line_type(FILE *out, const char *name, bool dashed) {
    begin(out, "LTYPE", name);
    put_integer(out, 70, 0);
    put_word(out, 3, dashed ? "Dashed line" : "Solid line");
    put_integer(out, 72, 'A');
    put_integer(out, 73, dashed ? 2 : 0);
    put_real(out, 40, dashed ? 4.5 : 0);
    if (dashed) {
        put_real(out, 49, 3);
        put_real(out, 49, -1.5);
    }
}

static void write_tables(FILE *out, const es_drawing *drawing) {
    begin(out, "SECTION", "TABLES");
    begin(out, "TABLE", "LTYPE");
    put_integer(out, 70, 2);
    write_line_type(out, "CONTINUOUS", false);
    write_line_type(out, "DASHED", true);
    put_word(out, 0, "ENDTAB");
    begin(out, "TABLE", "LAYER");
    put_integer(out, 70, drawing->layer_count);
    for (size_t i = 0; i < drawing->layer_count; i++) {
        const es_layer *layer = &drawing->layers[i];
        begin(out, "LAYER", layer->name);
        put_integer(out, 70, 0);
        put_integer(out, 62, layer->pen);
        put_word(out, 6, layer->dashed ? "DASHED" : "CONTINUOUS");
    }
    put_word(out, 0, "ENDTAB");
    put_word(out, 0, "ENDSEC");
}

/* Takes the next character from valid UTF-8. */
static uint32_t take_character(const char **text) {
    const unsigned char first = (unsigned char)*(*text)++;
    const unsigned more = first < 0x80 ? 0 : first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3;
    uint32_t code = more ? first & (0x3FU >> more) : first;
    for (unsigned i = 0; i < more; i++) {
        code = code << 6 | ((unsigned char)*(*text)++ & 0x3FU);
    }
    return code;
}

/* In DXF text "%%", '^' and '\' begin codes, and all but ASCII is written by number. */
static void put_text(FILE *out, const char *text) {
    char value[LONGEST_VALUE + 1] = "";
    const bool percent_codes = strstr(text, "%%");
    for (size_t used = 0; *text;) {
        const uint32_t code = take_character(&text);
        char written[16] = {(char)(code > 0xFFFF ? '?' : code)};
        if (code == '^' || (code == '%' && percent_codes)) {
            snprintf(written, sizeof written, "%s", code == '^' ? "^ " : "%%%");
        } else if (code == '\\' || (code > 0x7F && code <= 0xFFFF)) {
            snprintf(written, sizeof written, "\\U+%04X", code);
        }
        if (used + strlen(written) > LONGEST_VALUE) {
            break;
        }
        used += (size_t)snprintf(value + used, sizeof value - used, "%s", written);
    }
    put_word(out, 1, value);
}

static void begin_entity(FILE *out, const char *type, const es_layer *layer) {
    put_word(out, 0, type);
    put_word(out, 8, layer->name);
}

static void write_polyline(FILE *out, const es_shape *shape, const es_layer *layer) {
    enum {
        CLOSED = 1,
        DASHES_RUN_THROUGH_VERTICES = 128,
    };
    begin_entity(out, "POLYLINE", layer);
    put_integer(out, 66, 1);
    put_point(out, 10, (es_xy){0, 0});
    put_integer(out, 70,
                DASHES_RUN_THROUGH_VERTICES | (shape->kind == ES_SHAPE_CLOSED ? CLOSED : 0));
    for (size_t i = 0; i < shape->count; i++) {
        begin_entity(out, "VERTEX", layer);
        put_point(out, 10, shape->points[i]);
    }
    begin_entity(out, "SEQEND", layer);
}

static void write_shape(FILE *out, const es_shape *shape, const es_layer *layer) {
    if (shape->kind == ES_SHAPE_OPEN || shape->kind == ES_SHAPE_CLOSED) {
        write_polyline(out, shape, layer);
        return;
    }
    begin_entity(out, shape->kind == ES_SHAPE_CIRCLE ? "CIRCLE" : "TEXT", layer);
    put_point(out, 10, *shape->points);
    put_real(out, 40, MM * shape->size);
    if (shape->kind == ES_SHAPE_TEXT) {
        put_text(out, shape->text);
        put_integer(out, 72, shape->anchor);
        put_point(out, 11, *shape->points);
        put_integer(out, 73, 2); /* anchored halfway up */
    }
}

bool es_drawing_write_dxf(FILE *out, const void *drawing, es_error *error) {
    const es_drawing *sheet = drawing;
    if (!es_arena_ok(sheet->arena, error)) {
        return false;
    }
    write_header(out, sheet);
    write_tables(out, sheet);
    begin(out, "SECTION", "ENTITIES");
    for (const es_shape *shape = sheet->first; shape; shape = shape->next) {
        write_shape(out, shape, &sheet->layers[shape->layer]);
    }
    put_word(out, 0, "ENDSEC");
    put_word(out, 0, "EOF");
    return true;
}
