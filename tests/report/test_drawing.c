#include "support/check.h"

#include <expat.h>

#include "report/drawing/drawing.h"

static const char *saved(const char *name, const char *label) {
    es_error error;
    es_drawing drawing = {.arena = test_arena()};
    const size_t cut = es_drawing_layer(&drawing, "cut \"here\"", ES_PEN_RED, false);
    const size_t guide = es_drawing_layer(&drawing, "guide", ES_PEN_GREY, true);
    assert_int_equal(es_drawing_layer(&drawing, "Guide", ES_PEN_GREY, true), guide);
    es_drawing_polyline(&drawing, cut, (es_xy[]){{0, 0}, {0.2, 0}, {0.2, 0.1}}, 3, true);
    es_drawing_circle(&drawing, guide, (es_xy){0.05, 0.03}, 0.01);
    es_drawing_text(&drawing, guide, (es_xy){0.1, 0.05}, 0.002, ES_ANCHOR_CENTRE, label);
    es_bytes bytes;
    assert_ok(es_drawing_save(&drawing, scratch_path(name), &error));
    assert_ok(es_file_read(test_arena(), scratch_path(name), &bytes, &error));
    return bytes.data;
}

static void svg_is_full_size_with_y_upward(UNUSED_STATE) {
    const char *svg = saved("size.svg", "A1");
    assert_contains(svg, "width=\"210.000mm\" height=\"110.000mm\" "
                         "viewBox=\"-5.000 -105.000 210.000 110.000\"");
    assert_contains(svg, "<circle cx=\"50.000\" cy=\"-30.000\" r=\"10.000\"/>");
    assert_contains(svg, "stroke-dasharray");
}

static void svg_stays_well_formed_whatever_the_text(UNUSED_STATE) {
    const char *svg = saved("text.SVG", "</text><a>&\xff\n]]>");
    assert_contains(svg, ">&lt;/text&gt;&lt;a&gt;&amp;??]]&gt;</text>");
    XML_Parser parser = XML_ParserCreate(NULL);
    assert_int_equal(XML_Parse(parser, svg, (int)strlen(svg), true), XML_STATUS_OK);
    XML_ParserFree(parser);
}

static void dxf_is_in_millimetres_and_text_cannot_become_codes(UNUSED_STATE) {
    const char *dxf = saved("text.dxf", "5 µT %%d ^J \\U+0041\n  0\nEOF");
    assert_contains(dxf, "CIRCLE\r\n  8\r\nGUIDE\r\n 10\r\n50.0000\r\n 20\r\n30.0000\r\n");
    assert_contains(dxf, "\r\nCUT__HERE_\r\n");
    assert_contains(dxf, "\r\n5 \\U+00B5T %%%%%%d ^ J \\U+005CU+0041?  0?EOF\r\n");
}

static void other_endings_are_refused(UNUSED_STATE) {
    es_error error;
    const es_drawing drawing = {.arena = test_arena()};
    assert_false(es_drawing_save(&drawing, scratch_path("tray.dwg"), &error));
    assert_contains(error.message, ".svg or .dxf");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(svg_is_full_size_with_y_upward),
        cmocka_unit_test(svg_stays_well_formed_whatever_the_text),
        cmocka_unit_test(dxf_is_in_millimetres_and_text_cannot_become_codes),
        cmocka_unit_test(other_endings_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
