#include <unistd.h>

#include "base/numeric.h"
#include "formats/magnet/magnet_file.h"
#include "formats/reading.h"

#define BASICS "[magnet]\nname = Test\nfield = 0.5 T\naxis = z\ndsv = 100 mm\ntarget = 10 ppm\n"
#define GRID "layout = grid\nz = 80 mm\nradius = 60 mm\npitch = 40 mm\n"
#define PIECE "[piece a]\nvolume = 0.1 cm3\npolarization = 2 T\ndirections = +z\n"
/* [trays] is on line 7, the capacity on line 12 and the piece on line 13. */
#define PLAIN BASICS "[trays]\n" GRID "capacity = 1 cm3\n" PIECE
#define LISTED BASICS "[trays]\nsites = sites.csv\ncapacity = 1 cm3\n" PIECE

static bool parse(const char *description, const char *sites, es_magnet *magnet, es_error *error) {
    const es_magnet_source source = {"m.ini", bytes_of(description), bytes_of(sites)};
    return es_magnet_parse(test_arena(), &source, magnet, error);
}

static const char *fault_of(const char *description, const char *sites) {
    es_magnet magnet;
    es_error error;
    if (parse(description, sites, &magnet, &error)) {
        FAIL("not refused:\n%s\n%s", description, sites);
    }
    return PRINTED("%s", error.message);
}

static void assert_site(const es_magnet *magnet, size_t site, double x_mm, double y_mm,
                        double z_mm) {
    assert_near(es_vec3_distance(magnet->sites[site].position,
                                 (es_vec3){x_mm * 1e-3, y_mm * 1e-3, z_mm * 1e-3}),
                0, 1e-7);
}

static void the_built_in_magnets_have_their_sites(UNUSED_STATE) {
    static const struct {
        const char *name;
        size_t sites, trays;
        double last[3];
    } cases[] = {
        {"bore-1.5t", 504, 1, {347.733297, -93.174856, 550}},
        {"halbach-50mt", 416, 1, {168, 152.021718, -30.239}},
        {"jin", 144, 2, {476.313972, -275, -260}},
        {"open-0.5t", 752, 2, {125, 525, -339}},
        {"osi2-one", 3360, 1, {-175.5, 258.731783, -96.093}},
        {"osii-mini", 544, 1, {-96, 61.485292, 44.671679}},
        {"sanchez", 924, 2, {483.716312, -69.547906, -230}},
        {"zhang-helmholtz", 346, 2, {287.048218, -41.271303, -250}},
        {"zhang", 426, 2, {10, 80, -27.5}},
    };
    char name[ES_NAME_SIZE];
    for (size_t i = 0; i < ES_COUNT(cases); i++) {
        assert_true(es_builtin_magnet(i, name));
        assert_string_equal(name, cases[i].name);
        const es_magnet *magnet = builtin_magnet(name);
        assert_int_equal(magnet->site_count, cases[i].sites);
        assert_int_equal(magnet->tray_count, cases[i].trays);
        assert_site(magnet, magnet->site_count - 1, cases[i].last[0], cases[i].last[1],
                    cases[i].last[2]);
    }
    assert_false(es_builtin_magnet(ES_COUNT(cases), name));
    assert_near(builtin_magnet("sanchez")->sites[0].dr, 22.619048e-3, 1e-9);
    assert_near(builtin_magnet("sanchez")->sites[0].dphi, 2 * M_PI / 22, 1e-12);
}

/* The lists of sites that the layouts stand for are kept outside the repository. */
static void the_layouts_give_the_listed_sites(UNUSED_STATE) {
    static const char *const names[] = {"open-0.5t", "zhang", "jin", "sanchez"};
    if (access("../shared/cases", R_OK) != 0) {
        skip();
    }
    for (size_t i = 0; i < ES_COUNT(names); i++) {
        const es_magnet *laid = builtin_magnet(names[i]),
                        *listed = builtin_magnet(PRINTED("../shared/cases/%s.ini", names[i]));
        assert_int_equal(laid->site_count, listed->site_count);
        for (size_t site = 0; site < laid->site_count; site++) {
            assert_near(es_vec3_distance(laid->sites[site].position, listed->sites[site].position),
                        0, 1e-9);
            assert_near(es_kind_moment(laid, site, 0) / es_kind_moment(listed, site, 0), 1, 1e-6);
            assert_string_equal(laid->sites[site].label, listed->sites[site].label);
        }
    }
}

static void a_bore_lies_along_any_axis(UNUSED_STATE) {
    static const char bore[] = "layout = bore\naxis = x\nradius = 70 mm\nrings = 3\npitch = 20 "
                               "mm\nper-ring = 12\nstart-angle = 90 deg\n";
    const char *text = replaced(PLAIN, GRID, bore);
    assert_site(magnet_from_text(text), 0, -20, 0, 70);
    assert_site(magnet_from_text(replaced(text, "axis = x", "axis = y")), 0, 70, -20, 0);
    assert_site(magnet_from_text(replaced(text, "axis = x", "axis = z")), 12, 0, 70, 0);
    const es_magnet *rings = magnet_from_text(replaced(
        PLAIN, GRID, "layout = ring\nz = 8 cm\nradius = 6 cm\nrings = 2\nper-ring = 4, 8\n"));
    assert_int_equal(rings->site_count, 24);
    assert_site(rings, 1, 0, 30, 80);
}

static void every_key_reaches_the_magnet(UNUSED_STATE) {
    const es_magnet *magnet = magnet_from_text(
        BASICS
        "applied-field = 20 kA/m\npole-gap = 20 cm\n[trays]\n" GRID
        "capacity = 4 mm\nblocked = u-a1,\n   L-B2\n"
        "[piece disc]\ndiameter = 6 mm\nthickness = 1 mm\npolarization = 1.2 T\ndirections = +z, "
        "-x\nstock = 40\n"
        "density = 7.5 g/cm3\ntolerance = 2 %\n"
        "[piece soft]\nvolume = 1 cm3\nthickness = 1 mm\npermeability = 800\ndirections = +z\n"
        "[piece curved]\nvolume = 1 cm3\nthickness = 1 mm\ndirections = +z\nbh-curve = 0 A/m 0 T, "
        "200 A/m 0.9 T,\n  100 kA/m 2.1 T\n");
    assert_near(magnet->applied_field, 2e4, 1e-9);
    assert_near(magnet->pole_gap, 0.2, 1e-12);
    assert_true(magnet->capacity_kind == ES_CAPACITY_HEIGHT && magnet->target_ppm == 10);
    size_t blocked = 0;
    for (size_t site = 0; site < magnet->site_count; site++) {
        blocked += magnet->sites[site].blocked;
    }
    assert_true(blocked == 2 && magnet->sites[es_site_by_label(magnet, "L-B2")].blocked);
    const es_piece *disc = magnet->pieces, *soft = disc + 1, *curved = disc + 2;
    assert_near(disc->volume, M_PI * 9e-9, 1e-18);
    assert_true(disc->stock == 40 && disc->density == 7500 && disc->tolerance == 0.02);
    assert_int_equal(disc->directions, 1 << ES_PLUS_Z | 1 << ES_MINUS_X);
    assert_true(soft->permeability == 800 && soft->polarization == 2.15 && soft->density == 7870 &&
                soft->stock == SIZE_MAX);
    assert_true(curved->curve_count == 2 && curved->curve[0].h == 200 && curved->curve[1].b == 2.1);
    assert_near(curved->polarization, 2.1 - ES_MU0 * 1e5, 1e-12);
    assert_near(magnet_from_text(PLAIN)->applied_field, 0.5 / ES_MU0, 1e-6);
}

static void it_may_be_typed_and_saved_untidily(UNUSED_STATE) {
    const es_magnet *magnet = magnet_from_text(
        "\xEF\xBB\xBF# top\r\n[ Magnet ] ; here\r\n  NAME: \"Gr\xF6\xDF"
        "e #2\"\r\n  Field\xC2\xA0= 0,5T ; nominal\r\n  axis = Z\r"
        "dsv = '10 cm'  # sphere\r\ntarget=10ppm\r\nPole_Gap = 0.2 m\r\n[trays]\n" GRID
        "capacity = 3 Pieces\n" PIECE);
    assert_string_equal(magnet->name, "Größe #2");
    assert_true(magnet->field == 0.5 && magnet->dsv == 0.1 && magnet->pole_gap == 0.2 &&
                magnet->capacity == 3);
    assert_string_equal(magnet_from_text(replaced(PLAIN, "Test", "a\x1B[2Jb"))->name, "a?[2Jb");
    assert_int_equal(
        magnet_from_text(replaced(PLAIN, "0.5 T", PRINTED("0.5%300sT", "")))->site_count, 18);
}

static void faults_give_line_and_cause(UNUSED_STATE) {
    static const char *const cases[][3] = {
        {"target", "traget",
         "m.ini:6: unknown key \"traget\" in [magnet]; did you mean \"target\"?"},
        {"[trays]", "[tray]", "m.ini:7: unknown section [tray]; did you mean [trays]?"},
        {"[piece a]", "[magnet]\n[piece a]", "m.ini:13: [magnet] repeats the section of line 1"},
        {"[piece a]", "[piece b]\n[piece a]", "m.ini:13: [piece b] has no volume"},
        {"[piece a]", "[piece]", "m.ini:13: a piece needs a name"},
        {"[trays]", "[trays", "m.ini:7: \"[trays\" is not a section heading"},
        {"[magnet]\n", "", "m.ini:1: \"name = Test\" comes before any section"},
        {PIECE, "", "m.ini: has no [piece NAME] section"},
        {PIECE, PIECE PIECE, "m.ini:17: there is already a piece named a"},
        {"axis = z", "axis z", "m.ini:4: \"axis z\" is not of the form key = value"},
        {"axis = z", "axis = w", "m.ini:4: \"axis = w\" must be x, y or z"},
        {"axis = z", "field = 1 T", "m.ini:4: \"field = 1 T\" repeats the key of line 3"},
        {"Test", "\xD2\xE5\xF1\xF2", "m.ini:2: is in a code page"},
        {"0.5 T", "500 T", "m.ini:3: \"field = 500 T\" is outside"},
        {"0.5 T", "1,500 mT", "m.ini:3: \"field = 1,500 mT\" has a comma"},
        {"100 mm", "100", "m.ini:5: \"dsv = 100\" needs a unit: m, cm or mm"},
        {"100 mm", "200 mm", "m.ini:8: \"layout = grid\" cannot be built: the pocket at"},
        {"[trays]", "pole-gap = 150 mm\n[trays]", "lies inside a pole"},
        {"[trays]", "[mesh]\nz = 4 cm\nradius = 1 m\nrings = 8\n[trays]",
         "m.ini:8: \"z = 4 cm\" puts the mesh inside the DSV"},
        {"[trays]", "[reading]\ncrop = perhaps\n[trays]",
         "m.ini:8: \"crop = perhaps\" must be yes or no"},
        {"[trays]", "[reading]\nfeild-unit = T\n[trays]", "did you mean \"field-unit\"?"},
        {"1 cm3\n", "6.25\n", "m.ini:12: \"capacity = 6.25\" needs a unit: cm3, mm or pieces"},
        {"capacity = 1 cm3", "capacity = 2 mm", "m.ini:13: piece a needs a thickness"},
        {"capacity = 1 cm3", "capacity = 1 mm3", "m.ini:13: piece a fits no pocket"},
        {"capacity = 1 cm3", "capacity = 9000 cm3", "the limit is 10000"},
        {"capacity", "blocked = U-Z9\ncapacity",
         "m.ini:12: \"blocked = U-Z9\" names U-Z9, which is no pocket"},
        {"capacity", "rings = 3\ncapacity", "m.ini:12: unknown key \"rings\" in [trays]"},
        {"pitch = 40 mm", "pitch = 0.1 mm", "more pockets than the limit of 20000"},
        {GRID, "", "m.ini:7: [trays] needs"},
        {GRID, "layout = ring\nz = 8 cm\nradius = 6 cm\nrings = 3\nper-ring = 4 8\n",
         "has 2 counts for 3 rings"},
        {"volume = 0.1 cm3", "thickness = 1 mm",
         "m.ini:13: piece a has only a thickness, so it is a sheet"},
        {"+z", "z", "m.ini:16: \"directions = z\" has \"z\""},
        {"+z", "about-x +z", "about-z stands alone"},
        {"+z", "+z\nangle-step = 15 deg", "is for a piece that turns"},
        {"+z", "about-x\nangle-step = 25 deg", "must divide 360 deg"},
        {"+z", "about-x\n[piece b]\nvolume = 1 mm3\npolarization = 1 T\ndirections = +z",
         "if one piece turns, all must"},
        {"volume = 0.1 cm3", "width = 10 mm\nthickness = 1 mm", "has no length"},
        {"volume = 0.1 cm3", "volume = 0.2 cm3\nwidth = 1 cm\nlength = 1 cm\nthickness = 1 mm",
         "which make 0.1 cm3"},
        {"axis = z", "axis = z\nimage-strength = 80 %", "has no pole-gap"},
        {"capacity = 1 cm3", "capacity = 1 cm3\ncarrier-force = 9 N", "needs a sites file"},
        {"+z", "+z\n[insert]\nouter-radius = 30 mm", "leaves out pockets of Upper tray"},
        {"+z", "+z\n[insert]\noutline = 1 2, 3 4, 5 mm", "three or more corners"},
        {"+z", "+r", "means nothing at the pocket on the z axis"},
        {"polarization = 2 T", "bh-curve = 200 A/m 1 T, 100 A/m 2 T", "must both rise"},
        {"polarization = 2 T", "permeability = 0.5", "above 1"},
    };
    for (size_t i = 0; i < ES_COUNT(cases); i++) {
        assert_contains(fault_of(replaced(PLAIN, cases[i][0], cases[i][1]), ""), cases[i][2]);
    }
}

static void a_sites_file_is_read_with_the_same_care(UNUSED_STATE) {
    static const char *const cases[][2] = {
        {"x_mm,y_mm,z_mm\n0,0,80\n0,0,-80\n0,0,80.01\n",
         "sites.csv:4: the pocket at (0, 0, 80.01) mm is given twice"},
        {"x_mm,y_mm,z_mm\n0,0,0.08\n",
         "sites.csv:2: the pocket at (0, 0, 0.08) mm lies inside the DSV"},
        {"x_mm,y_mm,z_mm\n0,0,8O\n", "sites.csv:2: \"8O\" in column 3 (z) is not a number"},
        {"x,y,z\n0,0,80\n", "sites.csv:1: the heading \"x\" needs a unit"},
        {"x_mm,y_mm,z_mm,dr_mm\n9,0,80,5\n", "both dr_mm and dphi_deg"},
        {"x_mm,y_mm,z_mm,dr_mm,dphi_deg\n9,0,80,50,30\n", "sites.csv:2: a sector needs"},
        {"label,x_mm,y_mm,z_mm\nA,0,0,80\na,9,0,80\n", "sites.csv:3: the label a is used twice"},
        {"x_mm,y_mm,z_mm\n", "has 0 pockets"},
    };
    for (size_t i = 0; i < ES_COUNT(cases); i++) {
        assert_contains(fault_of(LISTED, cases[i][0]), cases[i][1]);
    }
    es_error error;
    es_magnet magnet;
    es_magnet_source source;
    const char *path = scratch_file("m.ini", replaced(LISTED, "sites.csv", ".\\sites.csv"));
    assert_false(es_magnet_open(test_arena(), path, &source, &magnet, &error));
    assert_contains(error.message, "m.ini:8: \"sites = .\\sites.csv\" cannot be opened");
    const char *sites = scratch_file(
        "sites.csv", "Trays\r\nZ (cm);Label;X (cm);Y (cm)\r\n8;top;1,5;0\r\n-8;bottom;0;0\r\n");
    assert_ok(es_magnet_open(test_arena(), path, &source, &magnet, &error));
    unlink(sites);
    assert_ok(es_magnet_parse(test_arena(), &source, &magnet, &error));
    assert_site(&magnet, es_site_by_label(&magnet, "top"), 15, 0, 80);
    assert_false(es_magnet_open(test_arena(), "open-05t", &source, &magnet, &error));
    assert_contains(error.message, "open-0.5t");
}

static void labels_may_look_like_comments_and_have_any_script(UNUSED_STATE) {
    static const char sites[] = "label,x_mm,y_mm,z_mm\nA1,0,0,80\n#2,20,0,80\nMax,0,20,80\n"
                                "上盘第一排第二个槽位,-20,0,80\n";
    es_error error;
    es_magnet magnet;
    assert_ok(parse(LISTED, sites, &magnet, &error));
    assert_int_equal(magnet.site_count, 4);
    assert_site(&magnet, es_site_by_label(&magnet, "#2"), 20, 0, 80);
    assert_site(&magnet, es_site_by_label(&magnet, "上盘第一排第二个槽位"), -20, 0, 80);
    /* The loads in a job of format 1 count the pockets that release 1.0 saw. */
    const es_magnet_source old = {"m.ini", bytes_of(LISTED), bytes_of(sites), true};
    assert_ok(es_magnet_parse(test_arena(), &old, &magnet, &error));
    assert_int_equal(magnet.site_count, 2);
}

static void a_plate_has_its_sides_and_poles_their_strength(UNUSED_STATE) {
    const char *text = replaced(PLAIN, "0.1 cm3", "0.1 cm3\nwidth = 10 mm\nlength = 20 mm");
    const es_magnet *magnet = magnet_from_text(text);
    assert_near(magnet->pieces[0].thickness, 0.5e-3, 1e-12);
    assert_near(magnet->image_strength, 1, 0);
    text = replaced(text, "axis = z", "axis = z\npole-gap = 200 mm\nimage-strength = 60 %");
    assert_near(magnet_from_text(text)->image_strength, 0.6, 1e-12);
}

static void a_sites_file_gives_carriers_and_forces(UNUSED_STATE) {
    const char *text = replaced(LISTED, "1 cm3\n", "1 cm3\ncarrier-force = 0.1 kN\n");
    es_error error;
    es_magnet magnet;
    assert_ok(parse(
        text, "x_mm,y_mm,z_mm,carrier,force_N_per_cm3\n0,0,80,10,30\n9,0,80,2.0,1\n0,9,80,10,-5\n",
        &magnet, &error));
    assert_int_equal(magnet.carrier_count, 2);
    assert_string_equal(magnet.carriers[0].name, "Board 2");
    const es_load load = es_load_new(test_arena(), &magnet);
    load.counts[0] = load.counts[1] = 2;
    load.counts[2] = 4;
    assert_near(magnet.carrier_force, 100, 1e-9);
    assert_near(es_carrier_force(&magnet, &load, 1), 0.2 * 30 - 0.4 * 5, 1e-9);
    assert_near(es_carrier_volume(&magnet, &load, 1), 0.6e-6, 1e-15);
    assert_contains(fault_of(text, "x_mm,y_mm,z_mm\n0,0,80\n"), "no column force_N_per_cm3");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(labels_may_look_like_comments_and_have_any_script),
        cmocka_unit_test(a_plate_has_its_sides_and_poles_their_strength),
        cmocka_unit_test(a_sites_file_gives_carriers_and_forces),
        cmocka_unit_test(the_built_in_magnets_have_their_sites),
        cmocka_unit_test(the_layouts_give_the_listed_sites),
        cmocka_unit_test(a_bore_lies_along_any_axis),
        cmocka_unit_test(every_key_reaches_the_magnet),
        cmocka_unit_test(it_may_be_typed_and_saved_untidily),
        cmocka_unit_test(faults_give_line_and_cause),
        cmocka_unit_test(a_sites_file_is_read_with_the_same_care),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
