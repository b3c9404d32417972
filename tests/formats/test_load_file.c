#include "base/random.h"
#include "formats/magnet/load_file.h"
#include "formats/magnet/magnet_file.h"
#include "formats/reading.h"

#define HEADER "pocket,piece,direction,count\n"

static es_load load_of(const es_magnet *magnet, const char *text) {
    es_error error;
    es_load load;
    assert_ok(es_load_open(test_arena(), scratch_file("load.csv", text), magnet, &load, &error));
    return load;
}

static const char *text_of(const es_magnet *magnet, const es_load *load) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    es_load_write(out, magnet, load);
    fclose(out);
    es_arena_defer(test_arena(), free, text);
    return text;
}

static void what_is_written_reads_back(UNUSED_STATE) {
    char name[ES_NAME_SIZE];
    for (size_t i = 0; es_builtin_magnet(i, name); i++) {
        const es_magnet *magnet = builtin_magnet(name);
        const es_load load = es_load_new(test_arena(), magnet),
                      empty = load_of(magnet, text_of(magnet, &load));
        assert_true(es_load_equal(&load, &empty));
        es_random random = es_random_start(3, i);
        for (size_t site = 0; site < magnet->site_count;
             site += 1 + es_random_below(&random, magnet->site_count / 40)) {
            es_load_site(&load, site)[es_random_below(&random, magnet->kind_count)] = 1;
            es_load_set_angle(&load, site, 7 * es_random_normal(&random));
        }
        const es_load read = load_of(magnet, text_of(magnet, &load));
        assert_true(es_load_equal(&load, &read));
    }
}

static void names_do_not_become_formulas(UNUSED_STATE) {
    es_magnet *magnet = builtin_magnet("jin");
    snprintf(magnet->pieces[0].name, ES_NAME_SIZE, "=1+\"a\",b");
    const es_load load = es_load_new(test_arena(), magnet);
    load.counts[1] = 2;
    assert_contains(text_of(magnet, &load), "\"'=1+\"\"a\"\",b\",\"'-z\",2,50.000,0.000,260.000\n");
    const es_load read = load_of(magnet, text_of(magnet, &load));
    assert_true(es_load_equal(&load, &read));
}

static void a_spreadsheet_may_have_saved_it(UNUSED_STATE) {
    static const char *const texts[] = {
        "Iron on "
        "arrival\r\nPocket;Piece;Direction;Count\r\nu-k3;1;#NAME?;1\r\nU-K3;1;'+z;1\r\nL-A9;0,5;+Z;"
        "3\r\nL-A10;;;\r\nTotal;;;5\r\n",
        "x (cm)\ty (cm)\tz (cm)\tqty\tpiece\n-2.5\t42.5\t33.9\t2\t1.0\n-52.5\t12.5\t-34\t3\t0.5\n",
    };
    const es_magnet *magnet = builtin_magnet("open-0.5t");
    const es_load wanted = load_of(magnet, HEADER "U-K3,1.0,+z,2\nL-A9,0.5,+z,3\n");
    assert_near(es_load_amount(magnet, &wanted, NULL).volume, 3.5e-6, 1e-15);
    for (size_t i = 0; i < ES_COUNT(texts); i++) {
        const es_load load = load_of(magnet, texts[i]);
        assert_true(es_load_equal(&load, &wanted));
    }
}

static void faults_give_line_and_cause(UNUSED_STATE) {
    static const char *const cases[][2] = {
        {HEADER "U-Z1,100,+z,1\n", "load.csv:2: this magnet has no pocket \"U-Z1\""},
        {HEADER "U-A1,30,+z,1\n", "load.csv:2: this magnet has no piece \"30\"; it has 100, 90"},
        {HEADER "U-A1,100,+x,1\n",
         "load.csv:2: the direction is \"+x\", and piece 100 takes +z -z"},
        {HEADER "U-A1,100,,1\n", "load.csv:2: the direction is \"\""},
        {HEADER "U-A1,100,#NAME?,1\n", "apostrophe"},
        {HEADER "U-A1,100,+z,1.5\n", "load.csv:2: the count is 1.5"},
        {HEADER "U-A1,100,+z,-1\n", "load.csv:2: the count is -1"},
        {HEADER "U-A1,100,+z,6\nU-A1,100,-z,5\n", "load.csv:3: pocket U-A1 is overfilled"},
        {HEADER "U-A1,10,+z,2\nU-A2,10,+z,2\n", "the stock is 3"},
        {"pocket,piece,direction,cuont\nU-A1,100,+z,1\n",
         "load.csv:1: unknown column \"cuont\"; did you mean \"count\"?"},
        {"x_mm,y_mm,z_mm,piece,direction,count\n100,0,260,100,+z,1\n",
         "load.csv:2: the position is 50 mm from pocket"},
        {"pocket,piece,direction,count,x_mm,y_mm,z_mm\nU-A1,100,+z,1,50,0,-260\n",
         "520 mm from pocket U-A1"},
    };
    es_magnet *magnet = builtin_magnet("jin");
    magnet->pieces[4].stock = 3;
    for (size_t i = 0; i < ES_COUNT(cases); i++) {
        es_error error;
        es_load load;
        assert_false(
            es_load_parse(test_arena(), "load.csv", bytes_of(cases[i][0]), magnet, &load, &error));
        assert_contains(error.message, cases[i][1]);
    }
}

static void assert_points(const es_magnet *magnet, const es_load *load, es_vec3 at, es_vec3 unit) {
    const size_t site = es_site_near(magnet, at, 1e-4);
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        if (es_load_site(load, site)[kind] == 1) {
            assert_near(es_vec3_distance(es_load_unit(magnet, load, site, kind), unit), 0, 1e-4);
            return;
        }
    }
    FAIL("pocket %s is empty", magnet->sites[site].label);
}

#define RINGS                                                                                      \
    "[magnet]\nfield = 50 mT\naxis = z\ndsv = 100 mm\ntarget = 500 ppm\n[trays]\nlayout = bore\n"  \
    "axis = x\nradius = 200 mm\nrings = 3\npitch = 60 mm\nper-ring = 4\ncapacity = 2 pieces\n"     \
    "[piece cube]\nvolume = 512 mm3\npolarization = 1.35 T\ndirections = "

static void angles_run_from_plus_y_toward_plus_z_in_every_form(UNUSED_STATE) {
    static const char *const texts[] = {
        "x_mm,y_mm,z_mm,angle_deg\n-60,200,0,90\n60,0,200,-180\n0,0,200,\n",
        "X,Y,Z,Place,Angle\n-0.06,0.2,0,True,1.570796\n0,0,0.2,False,0.3\n0.06,0,0.2,True,3."
        "141593\n",
        "x,y,z,angle\n-6,20,0,90\n6,0,20,180\n",
        "x[m],y[m],z[m],rotation[rad]\n-0.06,0.2,0,1.570796\n0.06,0,0.2,3.141593\n",
        HEADER "A3,cube,+z,1\nB1,cube,-y,1\n",
    };
    const es_magnet *magnets[] = {magnet_from_text(RINGS "about-x\n"),
                                  magnet_from_text(RINGS "+y -y +z -z\n")};
    for (size_t i = 0; i < 2 * ES_COUNT(texts); i++) {
        const es_magnet *magnet = magnets[i % 2];
        const es_load load = load_of(magnet, texts[i / 2]);
        assert_int_equal(es_load_amount(magnet, &load, NULL).pieces, 2);
        assert_points(magnet, &load, (es_vec3){-0.06, 0.2, 0}, (es_vec3){0, 0, 1});
        assert_points(magnet, &load, (es_vec3){0.06, 0, 0.2}, (es_vec3){0, -1, 0});
    }
}

static void angles_that_cannot_be_built_are_refused(UNUSED_STATE) {
    static const char *const cases[][3] = {
        {RINGS "+y -y +z -z\n", "pocket,angle_deg\nA1,37\n", "\"directions = about-x\""},
        {RINGS "about-x\n", "pocket,angle_deg\nA1,37\nA1,38\n", "load.csv:3: a pocket holds all"},
        {RINGS "about-x\n", HEADER "A1,cube,+x,1\n", "load.csv:2: this magnet's pieces turn"},
        {RINGS "about-x\n", "pocket,angle_deg\nA1,\nA2,\n", "no angle in any"},
        {RINGS "about-x\n", "pocket,count\nA1,1\n", "needs an angle"},
        {RINGS "about-x\n", "x,y,z,angle_deg\n-6,20,0,90\n60,0,200,180\n",
         "load.csv:3: the position"},
    };
    for (size_t i = 0; i < ES_COUNT(cases); i++) {
        es_error error;
        es_load load;
        assert_false(es_load_parse(test_arena(), "load.csv", bytes_of(cases[i][1]),
                                   magnet_from_text(cases[i][0]), &load, &error));
        assert_contains(error.message, cases[i][2]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(angles_run_from_plus_y_toward_plus_z_in_every_form),
        cmocka_unit_test(angles_that_cannot_be_built_are_refused),
        cmocka_unit_test(what_is_written_reads_back),
        cmocka_unit_test(names_do_not_become_formulas),
        cmocka_unit_test(a_spreadsheet_may_have_saved_it),
        cmocka_unit_test(faults_give_line_and_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
