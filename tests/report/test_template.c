#include "support/check.h"

#include "report/drawing/template.h"
#include "support/magnets.h"

static es_drawing drawn(const es_magnet *magnet, size_t tray, es_tray_view view) {
    es_error error;
    es_drawing drawing = {.arena = test_arena()};
    assert_ok(es_template_draw(&drawing, magnet, tray, view, &error));
    return drawing;
}

static const es_shape *text_shape(const es_drawing *drawing, const char *text) {
    for (const es_shape *shape = drawing->first; shape; shape = shape->next) {
        if (shape->kind == ES_SHAPE_TEXT && strcmp(shape->text, text) == 0) {
            return shape;
        }
    }
    FAIL("no text \"%s\"", text);
}

static const es_shape *next_on(const es_drawing *drawing, const char *layer,
                               const es_shape *shape) {
    while (shape && strcmp(drawing->layers[shape->layer].name, layer) != 0) {
        shape = shape->next;
    }
    return shape;
}

static void each_pocket_is_drawn_at_full_size_under_its_label(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("zhang");
    for (es_tray_view view = ES_VIEW_MAGNET; view <= ES_VIEW_BENCH; view++) {
        const es_drawing drawing = drawn(magnet, 0, view);
        size_t count = 0;
        for (const es_shape *hole = next_on(&drawing, "POCKETS", drawing.first); hole;
             hole = next_on(&drawing, "POCKETS", hole->next), count++) {
            const es_xy at = hole->points[0];
            const size_t site = es_site_near(
                magnet, (es_vec3){view == ES_VIEW_BENCH ? -at.x : at.x, at.y, 0.0275}, 1e-9);
            assert_int_not_equal(site, SIZE_MAX);
            assert_near(hole->size, 0.003, 1e-12);
            const es_xy label = text_shape(&drawing, magnet->sites[site].label + 2)->points[0];
            assert_between(hypot(label.x - at.x, label.y - at.y), 0, 0.005);
        }
        assert_int_equal(count, 213);
        assert_true(text_shape(&drawing, view == ES_VIEW_BENCH ? "-x" : "+x")->points[0].x > 0.08);
        text_shape(&drawing, "100 mm at 1:1");
        const es_shape *bar = next_on(&drawing, "SCALE", drawing.first);
        assert_near(bar->points[1].x - bar->points[0].x, 0.1, 1e-12);
    }
}

static void sectors_have_the_area_of_their_sheets(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("sanchez");
    const es_drawing drawing = drawn(magnet, SIZE_MAX, ES_VIEW_BENCH);
    double area = 0, wanted = 0;
    for (const es_shape *sector = next_on(&drawing, "POCKETS", drawing.first); sector;
         sector = next_on(&drawing, "POCKETS", sector->next)) {
        for (size_t i = 0; i < sector->count; i++) {
            const es_xy a = sector->points[i], b = sector->points[(i + 1) % sector->count];
            area += (a.x * b.y - b.x * a.y) / 2;
        }
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        wanted += es_kind_volume(magnet, site, 0) / magnet->pieces[0].thickness;
    }
    assert_near(area / wanted, 1, 1e-3);
}

static void a_bore_is_unrolled_to_its_circumference(UNUSED_STATE) {
    const es_drawing drawing = drawn(builtin_magnet("bore-1.5t"), SIZE_MAX, ES_VIEW_MAGNET);
    assert_near(text_shape(&drawing, "-x")->points[0].x - text_shape(&drawing, "+x")->points[0].x,
                M_PI * 0.36, 1e-9);
    text_shape(&drawing, "Bore, unrolled, seen from outside");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_pocket_is_drawn_at_full_size_under_its_label),
        cmocka_unit_test(sectors_have_the_area_of_their_sheets),
        cmocka_unit_test(a_bore_is_unrolled_to_its_circumference),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
