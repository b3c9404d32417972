/* The ideal magnet is that of release 1.0, on which stored jobs rely. Its figures are from there.
 */
#include "support/small_job.h"

#include "support/magnets.h"

typedef struct {
    const char *pocket, *piece;
    es_direction direction;
    int32_t count;
} stack;

static void put(const es_magnet *magnet, const es_load *load, stack pieces) {
    es_load_site(load,
                 es_site_by_label(
                     magnet, pieces.pocket))[es_kind_find(magnet, pieces.piece, pieces.direction)] =
        pieces.count;
}

/* Places both stacks with the mistake, then takes the first out again. */
static void assert_maps(const char *name, stack first, stack second, es_mistake mistake,
                        double after_both, double after_removal) {
    const es_magnet *magnet =
        builtin_magnet(es_arena_printf(test_arena(), "tests/api/release-1.0/%s.ini", name));
    trial *t = trial_start(magnet, 3);
    const es_load both = es_load_new(test_arena(), magnet), one = es_load_new(test_arena(), magnet);
    put(magnet, &both, first);
    put(magnet, &both, second);
    put(magnet, &one, second);
    assert_near(trial_place(t, &both, mistake), after_both, 1e-5);
    assert_near(trial_place(t, &one, ES_MISTAKE_NONE), after_removal, 1e-5);
}

static void maps_and_mistakes_are_those_of_release_1_0(UNUSED_STATE) {
    const stack plates[] = {{"C9", "1.0", ES_PLUS_Z, 3}, {"F12", "0.3", ES_PLUS_Z, 2}};
    const stack cubes[] = {{"C5", "6mm", ES_PLUS_Y, 1}, {"F8", "4mm", ES_MINUS_Z, 1}};
    const stack discs[] = {{"U-B3", "100", ES_PLUS_Z, 2}, {"L-C5", "50", ES_MINUS_Z, 1}};
    assert_maps("bore-1.5t", plates[0], plates[1], ES_MISTAKE_MIRRORED_TRAY, 811.663998,
                832.747483);
    assert_maps("bore-1.5t", plates[0], plates[1], ES_MISTAKE_TURNED_TRAY, 814.903879, 835.987349);
    assert_maps("bore-1.5t", plates[0], plates[1], ES_MISTAKE_WRONG_POCKET, 809.024264, 822.906969);
    assert_maps("halbach-50mt", cubes[0], cubes[1], ES_MISTAKE_REVERSED_POLARITY, 2480.649181,
                2784.825972);
    assert_maps("halbach-50mt", cubes[0], cubes[1], ES_MISTAKE_SWAPPED_AXES, 2833.756482,
                2568.457494);
    assert_maps("jin", discs[0], discs[1], ES_MISTAKE_SWAPPED_TRAYS, 1071.955447, 1063.228067);
    assert_maps("jin", discs[0], discs[1], ES_MISTAKE_MIRRORED_TRAY, 1099.950540, 1089.741950);
    assert_maps("jin", discs[0], discs[1], ES_MISTAKE_MISSED_PIECE, 1091.606747, 1080.311840);
}

static void a_stored_job_goes_on_with_the_magnet_that_it_had(UNUSED_STATE) {
    const es_bytes bytes = bytes_of("tests/job/format-1-simulated.shim");
    es_session *session = open_job(scratch_bytes("old.shim", bytes.data, bytes.size), ES_JOB_WRITE);
    say(session, "measure");
    assert_near(session->job->state.rounds[2].measured_ppm, 836.431356, 1e-5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(maps_and_mistakes_are_those_of_release_1_0),
        cmocka_unit_test(a_stored_job_goes_on_with_the_magnet_that_it_had),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
