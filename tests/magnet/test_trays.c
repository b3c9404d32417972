#include "support/check.h"

#include "formats/magnet/magnet_file.h"
#include "support/magnets.h"

static void grids_are_lettered_by_column_and_numbered_from_the_top(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("open-0.5t");
    assert_string_equal(magnet->trays[0].name, "Upper tray");
    assert_string_equal(
        magnet->sites[es_site_near(magnet, (es_vec3){0.025, 0.025, 0.339}, 1e-4)].label, "U-L11");
    assert_string_equal(
        magnet->sites[es_site_near(magnet, (es_vec3){-0.525, -0.025, -0.339}, 1e-4)].label,
        "L-A12");
}

static void rings_are_lettered_from_the_centre_and_numbered_from_plus_x(UNUSED_STATE) {
    const es_magnet *magnet = builtin_magnet("jin");
    assert_string_equal(magnet->sites[es_site_near(magnet, (es_vec3){0, 0.15, 0.26}, 1e-4)].label,
                        "U-B4");
}

static void labels_are_unique_and_do_not_depend_on_the_order_of_sites(UNUSED_STATE) {
    char name[ES_NAME_SIZE];
    for (size_t index = 0; es_builtin_magnet(index, name); index++) {
        es_error error;
        const es_magnet *magnet = builtin_magnet(name);
        if (magnet->carriers[0].part_count > 1) {
            continue; /* a layout of arcs gives its own labels */
        }
        es_magnet reversed = *magnet;
        reversed.sites = ES_NEW(test_arena(), es_site, magnet->site_count);
        for (size_t i = 0; i < magnet->site_count; i++) {
            reversed.sites[magnet->site_count - 1 - i].position = magnet->sites[i].position;
        }
        assert_ok(es_magnet_finish(test_arena(), &reversed, &error));
        for (size_t i = 0; i < magnet->site_count; i++) {
            assert_int_equal(es_site_by_label(&reversed, magnet->sites[i].label),
                             magnet->site_count - 1 - i);
        }
    }
}

static void a_bore_is_unrolled(UNUSED_STATE) {
    const es_tray *tray = &builtin_magnet("bore-1.5t")->trays[0];
    assert_true(tray->unrolled);
    assert_between(tray->u_high - tray->u_low, 5.5 * tray->offset, 2 * M_PI * tray->offset);
}

static void carriers_follow_the_shape_and_agree_with_the_labels(UNUSED_STATE) {
    static const struct {
        const char *magnet, *pocket, *carrier, *word;
        size_t count, pockets, parts;
    } cases[] = {
        {"open-0.5t", "L-A12", "Lower tray", "board", 2, 376, 1},
        {"bore-1.5t", "C7", "Rail C", "rail", 24, 21, 1},
        {"halbach-50mt", "C7", "Ring 7", "ring", 13, 32, 1},
        {"osi2-one", "R12-C4", "Ring 12", "ring", 40, 84, 12},
        {"osii-mini", "R17-D8", "Ring 17", "ring", 17, 32, 4},
    };
    for (size_t i = 0; i < ES_COUNT(cases); i++) {
        const es_magnet *magnet = builtin_magnet(cases[i].magnet);
        const size_t index = magnet->sites[es_site_by_label(magnet, cases[i].pocket)].carrier;
        const es_carrier *carrier = &magnet->carriers[index];
        assert_int_equal(magnet->carrier_count, cases[i].count);
        assert_string_equal(carrier->name, cases[i].carrier);
        assert_string_equal(es_carrier_word(magnet), cases[i].word);
        assert_int_equal(carrier->site_count, cases[i].pockets);
        assert_int_equal(carrier->part_count, cases[i].parts);
        for (size_t k = 0; k < carrier->site_count; k++) {
            assert_int_equal(magnet->sites[carrier->sites[k]].carrier, index);
        }
    }
}

static void arcs_may_be_cartridges_at_listed_positions(UNUSED_STATE) {
    const es_magnet *magnet = magnet_from_text(
        "[magnet]\nfield = 50 mT\naxis = z\ndsv = 100 mm\ntarget = 500 ppm\n"
        "[trays]\nlayout = arcs\naxis = x\nradius = 100 mm\npositions = -30, 5 mm, 4 cm\narcs = 4\n"
        "per-arc = 3\narc-span = 60 deg\ncarriers = arcs\ncapacity = 1 piece\nblocked = R3-B\n"
        "[piece a]\nvolume = 27 mm3\npolarization = 1.3 T\ndirections = about-x\n");
    const es_vec3 first = magnet->sites[es_site_by_label(magnet, "R2-A1")].position;
    assert_near(es_vec3_distance(first, (es_vec3){0.005, 0.05 * sqrt(3), -0.05}), 0, 1e-12);
    /* This one lies across angle 0. */
    const es_carrier *carrier = &magnet->carriers[es_carrier_by_label(magnet, "r3-a")];
    assert_string_equal(carrier->name, "Cartridge R3-A");
    assert_near(carrier->low, 0.04, 1e-12);
    assert_near(carrier->span, M_PI / 3, 1e-9);
    assert_near(remainder(carrier->angle, 2 * M_PI), 0, 1e-9);
    for (size_t site = 0; site < magnet->site_count; site++) {
        assert_int_equal(magnet->sites[site].blocked,
                         strncmp(magnet->sites[site].label, "R3-B", 4) == 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(carriers_follow_the_shape_and_agree_with_the_labels),
        cmocka_unit_test(arcs_may_be_cartridges_at_listed_positions),
        cmocka_unit_test(grids_are_lettered_by_column_and_numbered_from_the_top),
        cmocka_unit_test(rings_are_lettered_from_the_centre_and_numbered_from_plus_x),
        cmocka_unit_test(labels_are_unique_and_do_not_depend_on_the_order_of_sites),
        cmocka_unit_test(a_bore_is_unrolled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
