/* What must hold of every plan, on magnets and requests drawn from a seed. */
#include "support/check.h"

#include "base/numeric.h"
#include "base/random.h"
#include "support/magnets.h"

static const char *pick(es_random *random, const char *const choices[], size_t count) {
    return choices[es_random_below(random, count)];
}

static es_magnet *random_magnet(es_random *random) {
    const char *const directions[] = {"+z", "+z -z", "+z -z +y -y", "+z +r -r"};
    const char *const capacities[] = {"2 pieces", "1 piece", "2.5 cm3", "7 mm"};
    const char *text = es_arena_printf(
        test_arena(),
        "[magnet]\nname = Random\nfield = 0.3 T\naxis = z\ndsv = 200 mm\ntarget = %d ppm\n"
        "[points]\nlatitudes = 6\nlongitudes = 8\nspacing = gauss\n"
        "[trays]\nlayout = grid\nz = 250 mm\nradius = 300 mm\npitch = 130 mm\ncentre = "
        "corner\ncapacity = %s\n",
        (int)(20 + es_random_below(random, 80)), pick(random, capacities, 4));
    const char *facing = pick(random, directions, 4);
    for (size_t piece = 0, count = 1 + es_random_below(random, 3); piece < count; piece++) {
        text = es_arena_printf(
            test_arena(),
            "%s[piece p%zu]\ndiameter = %d mm\nthickness = %d mm\npolarization = 1.2 T\n"
            "directions = %s\ntolerance = 2 %%\n",
            text, piece, (int)(4 + es_random_below(random, 10)),
            (int)(1 + es_random_below(random, 5)), facing);
    }
    es_magnet *magnet = magnet_from_text(text);
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        magnet->pieces[piece].stock =
            es_random_below(random, 2) ? SIZE_MAX : 3 + es_random_below(random, 20);
    }
    return magnet;
}

/* Written out again here, apart from the product's kernels. */
static double dipole_bz(es_vec3 point, es_vec3 source, es_vec3 moment) {
    const es_vec3 d = es_vec3_sub(point, source);
    const double r = es_vec3_norm(d);
    return 1e-7 * (3 * es_vec3_dot(d, moment) * d.z / pow(r, 5) - moment.z / pow(r, 3));
}

static void check_plan(const es_problem *problem, const es_plan_request *request,
                       const es_plan *plan) {
    const es_magnet *magnet = problem->magnet;
    const es_round *present = es_present(problem);
    const es_map after = es_map_copy(test_arena(), &present->map);
    size_t used[ES_MAX_PIECES] = {0}, total = 0;
    for (size_t site = 0; site < magnet->site_count; site++) {
        const es_vec3 at = magnet->sites[site].position;
        double filled = 0;
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            const es_piece *piece = es_kind_piece(magnet, kind);
            const es_direction direction = magnet->kinds[kind].direction;
            const int32_t count = es_load_site(&plan->load, site)[kind];
            const int32_t added = count - es_load_site(&present->load, site)[kind];
            const double moment = plan->figures[ES_FIGURE_GAIN] * added * piece->volume * 1.2 /
                                  ES_MU0 * (direction % 2 ? -1 : 1);
            assert_true(count >= 0 && (added == 0 || !magnet->sites[site].blocked));
            filled += count * (double[]){piece->volume, piece->thickness, 1}[magnet->capacity_kind];
            used[magnet->kinds[kind].piece] += (size_t)count;
            total += (size_t)count;
            for (size_t i = 0; i < after.points.count; i++) {
                after.field[i] +=
                    moment * dipole_bz(after.points.at[i], at, es_axis_vector(direction / 2, at));
            }
        }
        assert_between(filled, 0, magnet->capacity * (1 + 1e-6));
    }
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        assert_true(used[piece] <= magnet->pieces[piece].stock);
    }
    const double ppm = es_map_ppm(&after);
    assert_true(!request->limit_pieces || total <= request->max_pieces);
    assert_near(plan->figures[ES_FIGURE_PREDICTED_PPM], ppm, 1e-6 * ppm);
    assert_between(plan->figures[ES_FIGURE_FLOOR_PPM], 0, ppm * (1 + 1e-6));
    assert_int_equal(plan->reached, ppm <= request->target_ppm);
}

static void every_plan_can_be_built_and_tells_the_truth(UNUSED_STATE) {
    size_t plans = 0;
    for (uint64_t seed = 0; seed < 48; seed++) {
        es_random random = es_random_start(seed, 0);
        es_magnet *magnet = random_magnet(&random);
        trial *t = trial_start(magnet, seed);
        for (size_t round = 0; round < 2; round++) {
            es_error why;
            es_plan_request request = {.method = (es_method)((seed + 3 * round) % ES_METHOD_COUNT),
                                       .target_ppm = magnet->target_ppm / (round ? 5 : 1),
                                       .limit_pieces = es_random_below(&random, 3) == 0,
                                       .max_pieces = 8 + es_random_below(&random, 20),
                                       .seed = seed};
            magnet->sites[es_random_below(&random, magnet->site_count)].blocked = true;
            if (es_method_applies(request.method, &t->problem, &why)) {
                const es_plan *plan = plan_for(&t->problem, request);
                check_plan(&t->problem, &request, plan);
                trial_place(t, &plan->load, ES_MISTAKE_NONE);
                plans += plan->figures[ES_FIGURE_HANDLED] > 0;
            }
        }
    }
    /* An empty plan passes trivially. */
    assert_true(plans >= 25);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_plan_can_be_built_and_tells_the_truth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
