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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grids_are_lettered_by_column_and_numbered_from_the_top),
        cmocka_unit_test(rings_are_lettered_from_the_centre_and_numbered_from_plus_x),
        cmocka_unit_test(labels_are_unique_and_do_not_depend_on_the_order_of_sites),
        cmocka_unit_test(a_bore_is_unrolled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
