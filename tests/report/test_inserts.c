/* The STL files are read back as a slicer would, knowing only what the manual says of them. */
#include "support/program.h"

#include <unistd.h>

#include "base/file.h"
#include "base/random.h"
#include "report/insert/insert.h"
#include "support/magnets.h"

#define PREPARE(...)                                                                               \
    assert_int_equal(run_program((conditions){.release = true}, WORDS(__VA_ARGS__)).status, 0)
#define TEXT(...) es_arena_printf(test_arena(), __VA_ARGS__)
#define HEAD                                                                                       \
    "[magnet]\nname = m\nfield = 50 mT\naxis = z\ndsv = 60 mm\ntarget = 100 ppm\n"                 \
    "[points]\nlatitudes = 8\nlongitudes = 12\nspacing = gauss\n[trays]\ncapacity = 1 piece\n"
#define ARCS                                                                                       \
    HEAD "layout = arcs\naxis = x\nradius = 70 mm\nrings = 3\npitch = 30 mm\narcs = 4\n"           \
         "per-arc = 5\narc-span = 60 deg\n"
#define CUBE "[piece cube]\nvolume = 64 mm3\npolarization = 1.3 T\ndirections = about-x\n"
#define DISCS                                                                                      \
    HEAD "layout = grid\nz = 40 mm\nradius = 30 mm\npitch = 10 mm\n[piece disc]\n"                 \
         "diameter = 5 mm\nthickness = 2 mm\npolarization = 1.2 T\ndirections = +z -z\n"

enum {
    MOST_EDGES = 4000,
    MOST_LOOPS = 64,
    POINTS = 96,
};

/* In millimetres, as the file is. */
typedef struct {
    es_xy corners[MOST_EDGES];
    size_t count;
    es_xy low, high;
    double area; /* negative for a hole */
} loop;

typedef struct {
    loop *loops;
    size_t count;
    const loop *rim;
} slice;

static double apart(es_xy a, es_xy b) {
    return hypot(a.x - b.x, a.y - b.y);
}

/* Each facet that crosses the plane gives an edge with the solid on its left. */
static size_t crossing_edges(const char *path, double z, es_xy edges[MOST_EDGES][2]) {
    es_error error;
    es_bytes bytes;
    size_t count = 0;
    assert_ok(es_file_read(test_arena(), path, &bytes, &error));
    for (size_t at = 84; at + 50 <= bytes.size; at += 50) {
        float v[3][3];
        bool crosses = false;
        memcpy(v, bytes.data + at + 12, sizeof v);
        for (size_t i = 0; i < 3; i++) {
            const float *a = v[i], *b = v[(i + 1) % 3];
            if ((a[2] < z) != (b[2] < z)) {
                const double t = (z - a[2]) / (b[2] - a[2]);
                edges[count][a[2] < z] =
                    (es_xy){a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])};
                crosses = true;
            }
        }
        count += crosses;
        assert_true(count < MOST_EDGES);
    }
    return count;
}

static void keep_corners(loop *l, const es_xy *points, size_t count) {
    *l = (loop){.low = points[0], .high = points[0]};
    for (size_t i = 0; i < count; i++) {
        const es_xy a = points[(i + count - 1) % count], b = points[i], c = points[(i + 1) % count];
        if (fabs((b.x - a.x) * (c.y - b.y) - (b.y - a.y) * (c.x - b.x)) > 1e-4 * apart(a, c)) {
            l->corners[l->count++] = b;
        }
        l->area += (b.x * c.y - c.x * b.y) / 2;
        l->low = (es_xy){fmin(l->low.x, b.x), fmin(l->low.y, b.y)};
        l->high = (es_xy){fmax(l->high.x, b.x), fmax(l->high.y, b.y)};
    }
}

static slice sliced(const char *path, double z) {
    static es_xy edges[MOST_EDGES][2], points[MOST_EDGES];
    static loop loops[MOST_LOOPS];
    slice s = {loops, 0, loops};
    for (size_t left = crossing_edges(path, z, edges); left > 0; s.count++) {
        size_t count = 0;
        for (size_t i = 0; i < left;) {
            if (count > 0 && apart(edges[i][0], points[count - 1]) > 1e-4) {
                i++;
                continue;
            }
            points[count++] = edges[i][1];
            memmove(edges[i], edges[--left], sizeof edges[i]);
            i = 0;
        }
        assert_true(s.count < MOST_LOOPS);
        keep_corners(&loops[s.count], points, count);
        s.rim = loops[s.count].area > s.rim->area ? &loops[s.count] : s.rim;
    }
    return s;
}

static void assert_admesh_repairs_nothing(const char *path, size_t parts) {
    const char *const zero[] = {"Total disconnected facets",
                                "Degenerate facets",
                                "Edges fixed",
                                "Facets removed",
                                "Facets added",
                                "Facets reversed",
                                "Backwards edges",
                                "Normals fixed"};
    const char *log = scratch_path("admesh.txt");
    es_error error;
    es_bytes said;
    assert_int_equal(system(TEXT("admesh '%s' > '%s'", path, log)), 0);
    assert_ok(es_file_read(test_arena(), log, &said, &error));
    for (size_t i = 0; i < ES_COUNT(zero); i++) {
        assert_contains(said.data, zero[i]);
        assert_int_equal(strtol(strchr(strstr(said.data, zero[i]), ':') + 1, NULL, 10), 0);
    }
    assert_int_equal(strtol(strchr(strstr(said.data, "Number of parts"), ':') + 1, NULL, 10),
                     parts);
}

typedef struct {
    es_xy centre, north;
    double side;
} cube_pocket;

/* The side across from the notch is the only whole one between two whole ones. */
static cube_pocket cube_of(const loop *hole) {
    assert_int_equal(hole->count, 7);
    double side = 0;
    for (size_t i = 0; i < 7; i++) {
        side = fmax(side, apart(hole->corners[i], hole->corners[(i + 1) % 7]));
    }
    for (size_t i = 0; i < 7; i++) {
        const es_xy a = hole->corners[i], b = hole->corners[(i + 1) % 7],
                    c = hole->corners[(i + 2) % 7], d = hole->corners[(i + 3) % 7];
        if (fmin(apart(a, b), fmin(apart(b, c), apart(c, d))) > 0.99 * side) {
            return (cube_pocket){{(a.x + b.x + c.x + d.x) / 4, (a.y + b.y + c.y + d.y) / 4},
                                 {(a.x - b.x) / apart(a, b), (a.y - b.y) / apart(a, b)},
                                 side};
        }
    }
    FAIL("a pocket is no square with a notch");
}

static es_vec3 vector_at(const json_t *value, const char *path) {
    return (es_vec3){number_at(value, TEXT("%s.0", path)), number_at(value, TEXT("%s.1", path)),
                     number_at(value, TEXT("%s.2", path))};
}

typedef struct {
    es_vec3 at[POINTS];
    double field[POINTS];
} survey;

static void add_cube(survey *map, es_vec3 at, es_vec3 north, double volume) {
    for (size_t i = 0; i < POINTS; i++) {
        const es_vec3 r = es_vec3_sub(map->at[i], at);
        const double d = es_vec3_norm(r);
        map->field[i] += 1.3 * volume / (4 * M_PI) *
                         (3 * es_vec3_dot(north, r) * r.z / pow(d, 5) - north.z / pow(d, 3));
    }
}

static double ppm_of(const survey *map) {
    return es_map_ppm(&(es_map){{POINTS, NULL}, (double *)map->field});
}

/* Gradients and second-order terms of some 2,000 ppm, at the points that `table` gives. */
static survey measure_rough_field(const char *job) {
    const json_t *points = RUN_JSON("table", job, "points");
    const char *text = "x_m,y_m,z_m,b_T\n";
    survey map;
    for (size_t i = 0; i < POINTS; i++) {
        const json_t *row = member_at(points, TEXT("rows.%zu", i));
        const es_vec3 p = {number_at(row, "x"), number_at(row, "y"), number_at(row, "z")};
        map.at[i] = p;
        map.field[i] = 0.05 + 1.2e-3 * p.y - 0.7e-3 * p.z + 0.03 * (p.x * p.x - p.y * p.y);
        text = TEXT("%s%.9f,%.9f,%.9f,%.12f\n", text, p.x, p.y, p.z, map.field[i]);
    }
    PREPARE("measure", job, scratch_file("map.csv", text));
    return map;
}

static const char *job_on(const char *name, const char *magnet) {
    const char *job = scratch_path(name);
    PREPARE("new", job, "--magnet", scratch_file("magnet.ini", magnet));
    return job;
}

/* Insert "2-C" is arc C of ring 2. It faces +x, with its middle at the top. */
static size_t add_printed_arc(survey *map, const json_t *insert, const es_magnet *magnet) {
    const char *name = text_at(insert, "name"), *path = text_at(insert, "out");
    const es_vec3 middle = magnet->sites[es_site_by_label(magnet, TEXT("R%s3", name))].position;
    const es_vec3 up = {0, middle.y / 0.07, middle.z / 0.07}, right = {0, up.z, -up.y};
    const slice s = sliced(path, 2.6);
    const es_xy axis = {(s.rim->low.x + s.rim->high.x) / 2,
                        s.rim->low.y - 60 * cos(M_PI * 40 / 180)};
    assert_admesh_repairs_nothing(path, 1);
    assert_near(s.rim->high.y - axis.y, 80, 0.02);
    assert_near(es_vec3_distance(vector_at(insert, "x_axis"), right), 0, 1e-9);
    assert_near(es_vec3_distance(vector_at(insert, "origin"),
                                 es_vec3_sub((es_vec3){middle.x - 2.6e-3, 0, 0},
                                             es_vec3_add(es_vec3_scale(right, axis.x / 1e3),
                                                         es_vec3_scale(up, axis.y / 1e3)))),
                0, 2e-6);
    for (const loop *hole = s.loops; hole < s.loops + s.count; hole++) {
        if (hole != s.rim) {
            const cube_pocket cube = cube_of(hole);
            const es_vec3 at = es_vec3_add(es_vec3_scale(right, (cube.centre.x - axis.x) / 1e3),
                                           es_vec3_scale(up, (cube.centre.y - axis.y) / 1e3));
            assert_near(cube.side, 4 + 2 * 0.15, 0.003);
            add_cube(
                map, (es_vec3){middle.x, at.y, at.z},
                es_vec3_add(es_vec3_scale(right, cube.north.x), es_vec3_scale(up, cube.north.y)),
                64e-9);
        }
    }
    return s.count - 1;
}

static void the_sliced_inserts_give_the_plans_field(UNUSED_STATE) {
    const char *text = ARCS CUBE "[insert]\ninner-radius = 60 mm\nouter-radius = 80 mm\n"
                                 "span = 80 deg\nclearance = 0.15 mm\n";
    const char *job = job_on("rings.shim", text);
    const survey before = measure_rough_field(job);
    survey planned = before, printed = before;
    const json_t *plan = RUN_JSON("plan", job), *load = member_at(plan, "load");
    for (size_t i = 0; i < json_array_size(load); i++) {
        const json_t *at = json_array_get(load, i);
        add_cube(&planned, (es_vec3){number_at(at, "x"), number_at(at, "y"), number_at(at, "z")},
                 vector_at(at, "pieces.0.unit"), 64e-9);
    }
    const json_t *inserts =
        member_at(RUN_JSON("template", job, "--out", scratch_path("a.stl"), "--split"), "inserts");
    size_t pockets = 0;
    for (size_t i = 0; i < json_array_size(inserts); i++) {
        pockets += add_printed_arc(&printed, json_array_get(inserts, i), magnet_from_text(text));
    }
    assert_int_equal(pockets, json_array_size(load));
    assert_true(ppm_of(&printed) < ppm_of(&before) / 3);
    print_message("%zu pockets: %.1f ppm, planned %.2f, sliced %.2f\n", pockets, ppm_of(&before),
                  number_at(plan, "predicted_ppm"), ppm_of(&printed));
    assert_near(ppm_of(&printed), number_at(plan, "predicted_ppm"), 3);
    for (size_t i = 0; i < POINTS; i++) {
        /* Corners are kept to a micrometre, which turns a cube by up to 0.02 degrees. */
        assert_near(printed.field[i], planned.field[i], 0.05 * 3e-6);
    }
    assert_contains(RUN_TEXT("template", job, "--out", scratch_path("all.stl")), "No insert from");
    assert_admesh_repairs_nothing(scratch_path("all.stl"), json_array_size(inserts));
}

static void only_what_changes_is_printed_and_in_the_same_outline(UNUSED_STATE) {
    const char *job = job_on("change.shim", ARCS CUBE), *stl = scratch_path("change.stl");
    measure_rough_field(job);
    assert_contains(RUN_REFUSED("template", job, "--out", stl), "no plan waits");
    PREPARE("place", job, "--load",
            scratch_file("load.csv", "pocket,angle_deg\nR1-A1,10\nR1-B1,20\nR3-A1,30\n"));
    RUN_TEXT("template", job, "--out", stl, "--held", "--carrier", "3");
    const double area = sliced(stl, 2.6).rim->area;
    measure_rough_field(job);
    PREPARE("place", job, "--load",
            scratch_file("load.csv", "pocket,angle_deg\nR1-A1,10\nR3-A1,31\nR3-A3,200\n"));
    const json_t *changed = RUN_JSON("template", job, "--out", stl);
    assert_int_equal(json_array_size(member_at(changed, "inserts")), 1);
    assert_string_equal(text_at(changed, "inserts.0.name"), "3-A");
    assert_near(number_at(changed, "emptied"), 1, 0);
    assert_near(sliced(stl, 2.6).rim->area, area, 1e-3);
    assert_int_equal(sliced(stl, 0.5).count, 1);
    assert_int_equal(sliced(stl, 0.7).count, 3);
    assert_true(sliced(stl, 5).count > 3 + strlen("3-A"));
}

/* How far the rim is from its own mirror image. */
static double lopsidedness(const loop *rim) {
    double worst = 0;
    for (size_t i = 0; i < rim->count; i++) {
        const es_xy image = {rim->low.x + rim->high.x - rim->corners[i].x, rim->corners[i].y};
        double nearest = INFINITY;
        for (size_t j = 0; j < rim->count; j++) {
            nearest = fmin(nearest, apart(image, rim->corners[j]));
        }
        worst = fmax(worst, nearest);
    }
    return worst;
}

static void a_plate_opens_to_the_gap_and_marks_the_pole_that_faces_out(UNUSED_STATE) {
    const char *job = job_on("plates.shim", DISCS "[insert]\nfloor = 0 mm\n"
                                                  "outline = -40 -40, 40 -40, 40 40, -40 40 mm\n");
    const char *stl = scratch_path("plate.stl");
    measure_rough_field(job);
    PREPARE("place", job, "--load",
            scratch_file("load.csv", "x_mm,y_mm,z_mm,piece,direction,count\n20,10,40,disc,+z,1\n"
                                     "20,10,-40,disc,+z,1\n"));
    for (int upper = 0; upper < 2; upper++) {
        RUN_TEXT("template", job, "--out", stl, "--carrier", upper ? "Upper tray" : "Lower tray");
        assert_admesh_repairs_nothing(stl, 1);
        const slice s = sliced(stl, 0.01);
        const loop *hole = s.loops + (s.rim == s.loops);
        assert_int_equal(s.count, 2);
        assert_near((hole->low.x + hole->high.x) / 2, upper ? 20 : 60, 0.002);
        assert_near((hole->low.y + hole->high.y) / 2, 50, 0.002);
        assert_true(upper ? fabs(hole->area) < 1.01 * M_PI * 2.6 * 2.6
                          : fabs(hole->area) > 1.08 * M_PI * 2.6 * 2.6);
        assert_true(lopsidedness(s.rim) > 2);
    }
}

static void what_cannot_be_printed_is_refused_with_the_cause(UNUSED_STATE) {
    const char *const cases[][2] = {
        {"outline = -2 -2, 2 -2, 2 2, -2 2 mm", "no room for the key"},
        {"inner-radius = 69 mm", "no wall at the edge"},
        {"thickness = 3 mm", "a stack of 4 mm"},
        {"outline = -50 -20, 50 20, 50 -20, -50 20 mm", "crosses itself"},
    };
    const char *stl = scratch_path("refused.stl");
    for (size_t i = 0; i < ES_COUNT(cases); i++) {
        const char *job = scratch_path(TEXT("refused-%zu.shim", i));
        PREPARE("new", job, "--magnet",
                scratch_file("magnet.ini", TEXT(ARCS CUBE "[insert]\n%s\n", cases[i][0])), "--load",
                scratch_file("load.csv", "pocket,angle_deg\nR1-A1,10\n"));
        assert_contains(RUN_REFUSED("template", job, "--held", "--out", stl), cases[i][1]);
        assert_int_not_equal(access(stl, F_OK), 0);
    }
}

static void fill_at_random(const es_magnet *magnet, const es_load *load, es_random *random) {
    const double share = es_random_uniform(random);
    for (size_t site = 0; site < magnet->site_count; site++) {
        const size_t kind = (size_t)(es_random_uniform(random) * (double)magnet->kind_count);
        es_load_site(load, site)[kind] = site == 0 || es_random_uniform(random) < share;
        es_load_set_angle(load, site, 2 * M_PI * es_random_uniform(random));
    }
}

static void inserts_of_any_layout_and_load_are_closed(UNUSED_STATE) {
    const es_magnet *magnets[] = {
        builtin_magnet("osii-mini"),
        builtin_magnet("halbach-50mt"),
        builtin_magnet("bore-1.5t"),
        builtin_magnet("zhang"),
        builtin_magnet("jin"),
        magnet_from_text(DISCS "[insert]\nfloor = 0 mm\nouter-radius = 45 mm\n"),
        magnet_from_text(HEAD "layout = bore\naxis = x\nradius = 70 mm\nrings = 1\npitch = 9 mm\n"
                              "per-ring = 36\n" CUBE "[insert]\nsegments = 3\n"),
        NULL,
    };
    const char *stl = scratch_path("any.stl");
    for (size_t i = 0; magnets[i]; i++) {
        ES_SCRATCH(scratch);
        const es_magnet *magnet = magnets[i];
        const es_load load = es_load_new(&scratch, magnet);
        const es_insert_request request = {magnet, &load, NULL,
                                           &magnet->carriers[magnet->sites[0].carrier], i + 1};
        es_random random = es_random_start(i, 0);
        es_insert_set set;
        es_error error;
        fill_at_random(magnet, &load, &random);
        assert_ok(es_inserts_make(&scratch, &request, NULL, &set, &error));
        assert_ok(es_solids_save(es_inserts_arrange(&scratch, set.inserts, set.count), set.count,
                                 stl, &error));
        assert_true(set.inserts[0].labelled);
        assert_admesh_repairs_nothing(stl, set.count);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sliced_inserts_give_the_plans_field),
        cmocka_unit_test(only_what_changes_is_printed_and_in_the_same_outline),
        cmocka_unit_test(a_plate_opens_to_the_gap_and_marks_the_pole_that_faces_out),
        cmocka_unit_test(what_cannot_be_printed_is_refused_with_the_cause),
        cmocka_unit_test(inserts_of_any_layout_and_load_are_closed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
