#include "support/check.h"

#include "base/text.h"
#include "plot/carrier_picture.h"
#include "plot/tables.h"
#include "support/magnets.h"

static es_magnet *magnet_with(const char *trays, const char *directions) {
    return magnet_from_text(es_arena_printf(
        test_arena(),
        "[magnet]\nname = m\nfield = 0.3 T\naxis = z\ndsv = 40 mm\ntarget = 10 ppm\n[trays]\n%s\n"
        "capacity = 9 pieces\n[piece p]\nvolume = 1 cm3\npolarization = 1 T\ndirections = %s\n",
        trays, directions));
}

#define PLANES "layout = grid\nz = 50 mm\nradius = 45 mm\npitch = 20 mm"
#define BORE(axis)                                                                                 \
    "layout = bore\naxis = " axis "\nradius = 80 mm\nrings = 3\npitch = 10 mm\nper-ring = 72"

static size_t site_at(const es_magnet *magnet, double x, double y, double z) {
    const size_t site = es_site_near(magnet, (es_vec3){x, y, z}, 0.016);
    assert_int_not_equal(site, SIZE_MAX);
    return site;
}

static es_vec3 seen_vector(const es_magnet *magnet, size_t site, es_vec3 v, es_tray_view view) {
    return es_as_seen(es_tray_bearings(magnet, site, view), v);
}

static const char *bench_words(const es_magnet *magnet, size_t site, es_direction direction) {
    static char words[ES_DIRECTION_WORDS_SIZE];
    es_north_words(
        seen_vector(magnet, site, es_direction_at(magnet, site, direction), ES_VIEW_BENCH),
        es_direction_name(direction), words);
    return words;
}

static es_tray_picture picture_of(const es_magnet *magnet, size_t tray, const es_load *load,
                                  const es_load *before, es_tray_view view) {
    es_error error;
    es_tray_picture picture;
    assert_ok(es_picture_of_load(test_arena(), magnet, tray, load, before, view, &picture, &error));
    return picture;
}

static es_pocket pocket_of(const es_tray_picture *picture, size_t site) {
    for (size_t i = 0; i < picture->pocket_count; i++) {
        if (picture->pockets[i].site == site) {
            return picture->pockets[i];
        }
    }
    FAIL("site %zu is not in the picture", site);
}

static es_load one_piece(const es_magnet *magnet, size_t site, es_direction direction) {
    const es_load load = es_load_new(test_arena(), magnet);
    es_load_site(&load, site)[es_kind_find(magnet, "p", direction)] = 1;
    return load;
}

static void the_upper_tray_is_turned_over_and_the_lower_is_not(UNUSED_STATE) {
    const es_magnet *magnet = magnet_with(PLANES, "+z -z +x -x +y -y");
    const size_t upper = site_at(magnet, 0.02, 0.02, 0.05),
                 lower = site_at(magnet, 0.02, 0.02, -0.05);
    const char *const turned[] = {"N left", "N right", "N away", "N near", "N down", "N up"};
    const char *const as_it_was[] = {"N right", "N left", "N away", "N near", "N up", "N down"};
    for (es_direction way = ES_PLUS_X; way <= ES_MINUS_Z; way++) {
        assert_string_equal(bench_words(magnet, upper, way), turned[way]);
        assert_string_equal(bench_words(magnet, lower, way), as_it_was[way]);
    }
    const es_load load = one_piece(magnet, upper, ES_PLUS_Z);
    const es_tray_picture picture = picture_of(magnet, 0, &load, NULL, ES_VIEW_BENCH);
    assert_near(pocket_of(&picture, upper).u, -magnet->sites[upper].position.x, 1e-12);
    assert_near(pocket_of(&picture, upper).v, magnet->sites[upper].position.y, 1e-12);
    assert_string_equal(picture.u_name, "-x");
    assert_string_equal(picture.v_name, "+y");
    assert_contains(picture.seen_from, "mirrored");
    assert_string_equal(picture_of(magnet, 1, &load, NULL, ES_VIEW_BENCH).u_name, "+x");
}

static void polarity_is_reversed_on_the_upper_tray_alone(UNUSED_STATE) {
    const es_magnet *magnet = magnet_with(PLANES, "+z -z");
    for (size_t tray = 0; tray < 2; tray++) {
        const size_t site = site_at(magnet, 0.02, 0, tray ? -0.05 : 0.05);
        const es_load load = one_piece(magnet, site, ES_PLUS_Z);
        const es_tray_picture in_magnet = picture_of(magnet, tray, &load, NULL, ES_VIEW_MAGNET);
        const es_tray_picture on_bench = picture_of(magnet, tray, &load, NULL, ES_VIEW_BENCH);
        assert_near(pocket_of(&in_magnet, site).value, 1, 1e-9);
        assert_string_equal(in_magnet.positive, "+z");
        assert_near(pocket_of(&on_bench, site).value, tray ? 1 : -1, 1e-9);
        assert_string_equal(on_bench.positive, "N up");
        assert_string_equal(on_bench.negative, "N down");
        char text[64];
        es_view_describe(magnet, &load, NULL, site, ES_VIEW_BENCH, text, sizeof text);
        assert_string_equal(text, tray ? "1 x p N up" : "1 x p N down");
    }
}

static void adding_is_positive_from_either_side(UNUSED_STATE) {
    for (es_direction way = ES_PLUS_Z; way <= ES_MINUS_Z; way++) {
        const es_magnet *magnet = magnet_with(PLANES, es_direction_name(way));
        const size_t site = site_at(magnet, 0.02, 0, 0.05);
        const es_load load = one_piece(magnet, site, way),
                      empty = es_load_new(test_arena(), magnet);
        const es_tray_picture adding = picture_of(magnet, 0, &load, &empty, ES_VIEW_BENCH);
        const es_tray_picture removing = picture_of(magnet, 0, &empty, &load, ES_VIEW_BENCH);
        assert_near(pocket_of(&adding, site).value, 1, 1e-9);
        assert_near(pocket_of(&removing, site).value, -1, 1e-9);
        assert_string_equal(adding.positive, "add");
        char text[64];
        es_view_describe(magnet, &load, NULL, site, ES_VIEW_BENCH, text, sizeof text);
        assert_string_equal(text, way == ES_PLUS_Z ? "1 x p" : "1 x p N up");
    }
}

static void a_bore_lies_with_its_inside_up(UNUSED_STATE) {
    const es_magnet *magnet = magnet_with(BORE("z"), "+r -r");
    const size_t site = site_at(magnet, 0, 0.08, 0);
    assert_string_equal(bench_words(magnet, site, ES_MINUS_R), "N up");
    assert_string_equal(bench_words(magnet, site, ES_PLUS_Z), "N away");
    const es_load load = one_piece(magnet, site, ES_MINUS_R);
    const es_tray_picture picture = picture_of(magnet, 0, &load, NULL, ES_VIEW_BENCH);
    assert_near(pocket_of(&picture, site).value, 1, 1e-9);
    assert_string_equal(picture.positive, "N up");
    assert_string_equal(picture.meridians[1].name, "+y");
    assert_near(picture.meridians[1].u, pocket_of(&picture, site).u, 0.004);
    /* Facing +y from inside, with +z overhead, +x is on the right. */
    assert_true(picture.meridians[0].u > picture.meridians[1].u);
}

static es_tray_picture carrier_picture(const es_magnet *magnet, size_t site, const es_load *load,
                                       es_tray_view view) {
    es_error error;
    es_tray_picture picture;
    assert_ok(es_picture_of_carrier(test_arena(), magnet, magnet->sites[site].carrier, load, NULL,
                                    view, &picture, &error));
    return picture;
}

static const char *described(const es_magnet *magnet, const es_load *load, size_t site,
                             es_tray_view view) {
    static char text[64];
    es_view_describe(magnet, load, NULL, site, view, text, sizeof text);
    return text;
}

static void a_ring_is_seen_from_the_plus_end_in_either_view(UNUSED_STATE) {
    const es_magnet *turning = magnet_with(BORE("x"), "about-x"),
                    *fixed = magnet_with(BORE("x"), "+z -z +y -y");
    const size_t site = site_at(turning, 0.01, 0.04, -0.069);
    const es_load load = es_load_new(test_arena(), turning),
                  quarter = one_piece(fixed, site, ES_MINUS_Y);
    es_load_site(&load, site)[0] = 1;
    es_load_set_angle(&load, site, 2 * M_PI / 3);
    for (es_tray_view view = ES_VIEW_MAGNET; view <= ES_VIEW_BENCH; view++) {
        const es_tray_picture picture = carrier_picture(turning, site, &load, view);
        const es_pocket pocket = pocket_of(&picture, site);
        assert_int_equal(picture.form, ES_PICTURE_RING);
        assert_int_equal(picture.pocket_count, 72);
        assert_string_equal(picture.seen_from, "seen from the +x end; at x = 10 mm");
        assert_near(pocket.u, 0.04, 1e-9);
        assert_near(pocket.v, -0.0693, 1e-4);
        assert_near(es_vec3_distance(pocket.north, (es_vec3){-0.5, sqrt(0.75), 0}), 0, 1e-9);
        assert_near(pocket.value, 1, 1e-9);
        assert_string_equal(described(turning, &load, site, view), "1 x p at 120 deg");
        assert_string_equal(described(fixed, &quarter, site, view), "1 x p -y (180 deg)");
        const es_tray_picture of_fixed = carrier_picture(fixed, site, &quarter, view);
        assert_near(pocket_of(&of_fixed, site).north.x, -1, 1e-9);
    }
}

static void a_rail_is_a_strip_with_its_plus_end_to_the_right(UNUSED_STATE) {
    const es_magnet *magnet = magnet_with(BORE("z"), "+r -r +z +x");
    const size_t site = site_at(magnet, 0, 0.08, 0.01);
    /* The rail at +y, turned inside up with +z to the right, has +x toward the hands. */
    const es_direction ways[] = {ES_MINUS_R, ES_PLUS_Z, ES_PLUS_X};
    const char *const words[] = {"1 x p N up", "1 x p N right", "1 x p N near"};
    const es_vec3 seen[] = {{0, 0, 1}, {1, 0, 0}, {0, -1, 0}};
    for (size_t i = 0; i < ES_COUNT(ways); i++) {
        const es_load load = one_piece(magnet, site, ways[i]);
        const es_tray_picture picture = carrier_picture(magnet, site, &load, ES_VIEW_BENCH);
        assert_int_equal(picture.form, ES_PICTURE_RAIL);
        assert_int_equal(picture.pocket_count, 3);
        assert_near(pocket_of(&picture, site).u, 0.01, 1e-12);
        assert_near(es_vec3_distance(pocket_of(&picture, site).north, seen[i]), 0, 1e-9);
        assert_string_equal(described(magnet, &load, site, ES_VIEW_BENCH), words[i]);
    }
}

static void a_piece_named_by_its_size_gets_the_unit(UNUSED_STATE) {
    const char *const cases[][2] = {{"open-0.5t", "0.5 cm3"},
                                    {"bore-1.5t", "1.0 mm"},
                                    {"zhang", "6x0.5 mm"},
                                    {"jin", "type 100"},
                                    {"halbach-50mt", "6mm"}};
    for (size_t i = 0; i < ES_COUNT(cases); i++) {
        const es_magnet *magnet = builtin_magnet(cases[i][0]);
        char words[ES_PIECE_WORDS_SIZE], all[512] = "";
        for (size_t piece = 0; piece < magnet->piece_count; piece++) {
            es_text_append(all, sizeof all, "[%s]", es_piece_words(&magnet->pieces[piece], words));
        }
        assert_contains(all, es_arena_printf(test_arena(), "[%s]", cases[i][1]));
    }
}

/* A view is a turn of the tray, never a reflection, and moves pockets and directions alike. */
static void check_rigid(const es_magnet *magnet, size_t tray, es_tray_view view) {
    const es_load empty = es_load_new(test_arena(), magnet);
    const es_tray_picture picture = picture_of(magnet, tray, &empty, NULL, view);
    size_t neighbours = 0;
    for (size_t i = 0; i < picture.pocket_count; i++) {
        const es_pocket a = picture.pockets[i];
        const es_vec3 at = magnet->sites[a.site].position;
        const es_vec3 x = seen_vector(magnet, a.site, (es_vec3){1, 0, 0}, view);
        const es_vec3 y = seen_vector(magnet, a.site, (es_vec3){0, 1, 0}, view);
        const es_vec3 cross = {x.y * y.z - x.z * y.y, x.z * y.x - x.x * y.z, x.x * y.y - x.y * y.x};
        assert_near(es_vec3_dot(cross, seen_vector(magnet, a.site, (es_vec3){0, 0, 1}, view)), 1,
                    1e-9);
        if (view == ES_VIEW_BENCH && !es_holds_rings(magnet, tray)) {
            assert_true(seen_vector(magnet, a.site, es_vec3_scale(at, -1), view).z > 0.04);
        }
        for (size_t j = 0; j < i; j++) {
            const es_pocket b = picture.pockets[j];
            if (hypot(b.u - a.u, b.v - a.v) < 1.5 * picture.pitch) {
                const es_vec3 step = seen_vector(
                    magnet, a.site, es_vec3_sub(magnet->sites[b.site].position, at), view);
                assert_near(step.x, b.u - a.u, 1e-4);
                assert_near(step.y, b.v - a.v, 1e-9);
                neighbours++;
            }
        }
    }
    assert_true(neighbours > picture.pocket_count);
}

static void every_view_is_a_rigid_turn_with_the_gap_above_the_bench(UNUSED_STATE) {
    const char *const layouts[] = {PLANES, BORE("x"), BORE("y"), BORE("z")};
    for (size_t i = 0; i < ES_COUNT(layouts); i++) {
        const es_magnet *magnet = magnet_with(layouts[i], "+z -z");
        for (size_t tray = 0; tray < magnet->tray_count; tray++) {
            check_rigid(magnet, tray, ES_VIEW_MAGNET);
            check_rigid(magnet, tray, ES_VIEW_BENCH);
        }
    }
}

static void the_lists_say_what_to_take_out_and_put_in(UNUSED_STATE) {
    es_error error;
    const es_magnet *magnet = magnet_with(PLANES, "+z -z");
    const size_t site = site_at(magnet, 0, 0, 0.05), order[] = {site_at(magnet, 0, 0, -0.05), site};
    const es_load before = one_piece(magnet, site, ES_PLUS_Z),
                  after = one_piece(magnet, site, ES_MINUS_Z);
    es_table table;
    assert_ok(es_table_pockets(test_arena(), magnet, &after, &before, order, 2, ES_VIEW_BENCH,
                               &table, &error));
    assert_int_equal(table.row_count, 1);
    assert_near(es_table_row(&table, 0)[0].number, 2, 0);
    assert_string_equal(es_table_row(&table, 0)[5].text, "1 x p N down");
    assert_string_equal(es_table_row(&table, 0)[6].text, "1 x p N up");
    assert_ok(es_table_pieces(test_arena(), magnet, &after, &before, &table, &error));
    for (size_t column = 1; column <= 3; column++) {
        assert_near(es_table_row(&table, 0)[column].number, 1, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_upper_tray_is_turned_over_and_the_lower_is_not),
        cmocka_unit_test(polarity_is_reversed_on_the_upper_tray_alone),
        cmocka_unit_test(adding_is_positive_from_either_side),
        cmocka_unit_test(a_bore_lies_with_its_inside_up),
        cmocka_unit_test(a_ring_is_seen_from_the_plus_end_in_either_view),
        cmocka_unit_test(a_rail_is_a_strip_with_its_plus_end_to_the_right),
        cmocka_unit_test(a_piece_named_by_its_size_gets_the_unit),
        cmocka_unit_test(every_view_is_a_rigid_turn_with_the_gap_above_the_bench),
        cmocka_unit_test(the_lists_say_what_to_take_out_and_put_in),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
