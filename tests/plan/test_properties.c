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

/* Limits on each of the two boards that the plans press against. */
static void add_carrier_limits(es_magnet *magnet, es_random *random) {
    const double piece = magnet->pieces[0].volume;
    for (size_t site = 0; site < magnet->site_count; site++) {
        magnet->sites[site].force = 1e6 * (magnet->sites[site].position.x + 0.1);
    }
    magnet->carrier_volume =
        es_random_below(random, 2) ? 0 : piece * (double)(4 + es_random_below(random, 6));
    magnet->carrier_force = es_random_below(random, 2) ? 0 : piece * 2e5;
}

static void check_limits(const es_problem *problem, const es_plan_request *request,
                         const es_plan *plan) {
    const es_magnet *magnet = problem->magnet;
    const es_load *before = &es_present(problem)->load;
    size_t used[ES_MAX_PIECES] = {0}, total = 0;
    double volumes[2] = {0}, forces[2] = {0};
    bool changed[2] = {false};
    for (size_t site = 0; site < magnet->site_count; site++) {
        const size_t board = magnet->sites[site].position.z > 0;
        double filled = 0;
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            const es_piece *piece = es_kind_piece(magnet, kind);
            const es_direction direction = magnet->kinds[kind].direction;
            const int32_t count = es_load_site(&plan->load, site)[kind];
            const bool moved = count != es_load_site(before, site)[kind];
            assert_true(count >= 0 && !(moved && magnet->sites[site].blocked));
            filled += count * (double[]){piece->volume, piece->thickness, 1}[magnet->capacity_kind];
            used[magnet->kinds[kind].piece] += (size_t)count;
            total += (size_t)count;
            changed[board] = changed[board] || moved;
            volumes[board] += count * piece->volume;
            forces[board] += count * piece->volume * magnet->sites[site].force *
                             ((direction == ES_PLUS_Z) - (direction == ES_MINUS_Z));
        }
        assert_between(filled, 0, magnet->capacity * (1 + 1e-6));
    }
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        assert_true(used[piece] <= magnet->pieces[piece].stock);
    }
    for (size_t board = 0; board < 2; board++) {
        assert_true(magnet->carrier_volume == 0 ||
                    volumes[board] <= magnet->carrier_volume * (1 + 1e-6));
        assert_true(magnet->carrier_force == 0 ||
                    fabs(forces[board]) <= magnet->carrier_force * (1 + 1e-6));
    }
    assert_true(!request->limit_pieces || total <= request->max_pieces);
    assert_true(!request->limit_carriers || !(changed[0] && changed[1]));
}

/* The readings plus the field of the change. */
static es_map map_after(const es_problem *problem, const es_load *load) {
    const es_magnet *magnet = problem->magnet;
    const es_round *present = es_present(problem);
    const es_map after = es_map_copy(test_arena(), &present->map);
    for (size_t i = 0; i < magnet->site_count * magnet->kind_count; i++) {
        const es_vec3 at = magnet->sites[i / magnet->kind_count].position;
        const size_t kind = i % magnet->kind_count;
        const es_direction direction = magnet->kinds[kind].direction;
        const double moment = (load->counts[i] - present->load.counts[i]) *
                              es_kind_piece(magnet, kind)->volume * 1.2 / ES_MU0 *
                              (direction % 2 ? -1 : 1);
        for (size_t k = 0; moment != 0 && k < after.points.count; k++) {
            after.field[k] +=
                moment * dipole_bz(after.points.at[k], at, es_axis_vector(direction / 2, at));
        }
    }
    return after;
}

/* A field that a few of the pieces would cancel, so that a plan has something to do. */
static void disturb(es_problem *problem, es_round *round, es_random *random) {
    const es_magnet *magnet = problem->magnet;
    const es_load lacking = es_load_copy(test_arena(), &round->load);
    for (size_t n = 0; n < 6; n++) {
        lacking.counts[es_random_below(random, magnet->site_count * magnet->kind_count)]--;
    }
    round->map = map_after(problem, &lacking);
}

static void every_plan_can_be_built_tells_the_truth_and_helps(UNUSED_STATE) {
    size_t plans = 0, helped = 0;
    for (uint64_t seed = 0; seed < 16; seed++) {
        es_random random = es_random_start(seed, 0);
        es_magnet *magnet = random_magnet(&random);
        es_round round = {uniform_map(magnet, 6, 8, 0.3), es_load_new(test_arena(), magnet)};
        es_problem problem = {magnet, &round, 1};
        add_carrier_limits(magnet, &random);
        for (size_t visit = 0; visit < 2; visit++) {
            es_error why;
            disturb(&problem, &round, &random);
            const double before = es_map_ppm(&round.map);
            const size_t held = es_load_amount(magnet, &round.load, NULL).pieces;
            const es_plan_request request = {.method = visit ? ES_METHOD_AUTO
                                                             : (es_method)(seed % ES_METHOD_COUNT),
                                             .target_ppm = before / 4,
                                             .limit_pieces = es_random_below(&random, 3) == 0,
                                             .max_pieces = held + 3 + es_random_below(&random, 10),
                                             .limit_carriers = es_random_below(&random, 4) == 0,
                                             .max_carriers = 1,
                                             .points_only = true,
                                             .seed = seed};
            magnet->sites[es_random_below(&random, magnet->site_count)].blocked = true;
            if (!es_method_applies(request.method, &problem, &why)) {
                continue;
            }
            const es_plan *plan = plan_for(&problem, request);
            const es_map after = map_after(&problem, &plan->load);
            const double ppm = es_map_ppm(&after);
            check_limits(&problem, &request, plan);
            assert_near(plan->figures[ES_FIGURE_PREDICTED_PPM], ppm, 1e-5 * before);
            assert_between(plan->figures[ES_FIGURE_FLOOR_PPM], 0, ppm + 1e-5 * before);
            assert_int_equal(plan->reached, ppm <= request.target_ppm);
            assert_true(ppm <= 1.006 * before ||
                        (plan->worsens && request.method != ES_METHOD_AUTO));
            plans++;
            helped += ppm < 0.9 * before;
            round = (es_round){after, plan->load};
        }
    }
    print_message("%zu of %zu plans helped\n", helped, plans);
    assert_true(helped * 10 >= plans * 8);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_plan_can_be_built_tells_the_truth_and_helps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
