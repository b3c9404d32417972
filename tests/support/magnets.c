#include "support/magnets.h"

#include "formats/magnet/magnet_file.h"
#include "formats/map/map_file.h"
#include "support/check.h"

es_magnet *builtin_magnet(const char *name) {
    es_error error;
    es_magnet_source source;
    es_magnet *magnet = ES_NEW(test_arena(), es_magnet, 1);
    assert_ok(es_magnet_open(test_arena(), name, &source, magnet, &error));
    return magnet;
}

es_magnet *magnet_from_text(const char *description) {
    return builtin_magnet(scratch_file("magnet.ini", description));
}

es_map builtin_map(const es_magnet *magnet, const char *name) {
    es_error error;
    es_reading reading;
    assert_ok(es_map_open(test_arena(), es_arena_printf(test_arena(), "builtin:%s", name), magnet,
                          NULL, 0, &reading, &error));
    return reading.map;
}

es_map uniform_map(const es_magnet *magnet, size_t latitudes, size_t longitudes, double value) {
    es_error error;
    es_map map = {.field = ES_NEW(test_arena(), double, latitudes *longitudes)};
    assert_ok(es_sphere_points(test_arena(), (es_sphere_grid){latitudes, longitudes, false},
                               magnet->dsv / 2, &map.points, &error));
    for (size_t i = 0; i < map.points.count; i++) {
        map.field[i] = value;
    }
    return map;
}

es_magnet *quick_magnet(void) {
    return magnet_from_text(
        "[magnet]\nname = Small\nfield = 0.5 T\naxis = z\ndsv = 240 mm\ntarget = 10 ppm\n"
        "[points]\nlatitudes = 10\nlongitudes = 16\nspacing = gauss\n"
        "[trays]\nlayout = grid\nz = 300 mm\nradius = 460 mm\npitch = 120 mm\ncentre = corner\n"
        "capacity = 30 cm3\n"
        "[piece big]\nvolume = 1 cm3\npolarization = 2.15 T\ndirections = +z\ntolerance = 3 %\n"
        "[piece mid]\nvolume = 0.25 cm3\npolarization = 2.15 T\ndirections = +z\ntolerance = 3 %\n"
        "[piece tiny]\nvolume = 0.05 cm3\npolarization = 2.15 T\ndirections = +z\ntolerance = 3 "
        "%\n");
}

static double trial_measure(trial *t, const es_load *load) {
    es_error error;
    es_round *round = &t->rounds[t->problem.round_count];
    round->load = *load;
    assert_ok(es_simulate_map(test_arena(), &t->simulation, t->problem.round_count++, &round->map,
                              &error));
    return es_map_ppm(&round->map);
}

static trial *start_on(const es_magnet *magnet, uint64_t seed, es_realism realism) {
    trial *t = ES_NEW(test_arena(), trial, 1);
    t->simulation = (es_simulation){magnet,        seed, NULL,   es_load_new(test_arena(), magnet),
                                    t->placements, 0,    realism};
    t->problem = (es_problem){magnet, t->rounds, 0};
    trial_measure(t, &t->simulation.start_load);
    return t;
}

trial *trial_start(const es_magnet *magnet, uint64_t seed) {
    return start_on(magnet, seed, ES_SIMULATED_IDEAL);
}

trial *imperfect_trial(const es_magnet *magnet, uint64_t seed) {
    return start_on(magnet, seed, ES_SIMULATED_IMPERFECT);
}

double trial_place(trial *t, const es_load *load, es_mistake mistake) {
    assert_true(t->problem.round_count < MOST_TRIAL_ROUNDS);
    t->placements[t->simulation.placement_count++] = (es_placement){*load, mistake};
    return trial_measure(t, load);
}

void trial_take_back(trial *t) {
    t->simulation.placement_count--;
    t->problem.round_count--;
}

es_map simulated_map(const es_magnet *magnet, uint64_t seed) {
    return trial_start(magnet, seed)->rounds[0].map;
}

es_problem first_round(const es_magnet *magnet, es_map map) {
    const es_round round = {map, es_load_new(test_arena(), magnet)};
    return (es_problem){magnet, ES_COPY(test_arena(), es_round, &round, 1), 1};
}

es_estimate *estimate_for(const es_problem *problem) {
    es_error error;
    es_estimate *estimate = ES_NEW(test_arena(), es_estimate, 1);
    assert_ok(es_estimate_make(test_arena(), problem, NULL, estimate, &error));
    return estimate;
}

es_plan *plan_for(const es_problem *problem, es_plan_request request) {
    es_error error;
    es_plan *plan = ES_NEW(test_arena(), es_plan, 1);
    assert_ok(es_plan_make(test_arena(), problem, &request, NULL, plan, &error));
    return plan;
}

const char *notes_of(const es_plan *plan) {
    const char *text = "";
    for (size_t i = 0; i < plan->note_count; i++) {
        text = es_arena_printf(test_arena(), "%s%s\n", text, plan->notes[i]);
    }
    return text;
}
