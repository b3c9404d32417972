/* Files with the quirks of real instruments, solvers and spreadsheets, and their right results. */
#include "formats/magnet/load_file.h"
#include "formats/magnet/magnet_file.h"
#include "formats/reading.h"
#include "formats/table/decode.h"

#define INPUTS "tests/formats/inputs/"

static es_bytes file_at(const char *name) {
    es_bytes bytes;
    es_error error;
    assert_ok(es_file_read(test_arena(), PRINTED(INPUTS "%s", name), &bytes, &error));
    return bytes;
}

static es_magnet *magnet_at(const char *name) {
    return magnet_from_text(file_at(name).data);
}

/* "--positions a.csv --correct-drift" as "positions=FOLDER/a.csv correct-drift=yes". */
static const char *settings_of(char *options, const char *folder) {
    const char *settings = "";
    for (const char *name; (name = strsep(&options, " ")) && name[0];) {
        const char *value =
            options && strncmp(options, "--", 2) != 0 ? strsep(&options, " ") : "yes";
        const char *start = strchr(value, '.') ? PRINTED(INPUTS "%s", folder) : "";
        settings = PRINTED("%s%s=%s%s ", settings, name + 2, start, value);
    }
    return settings;
}

static void check_listed_map(char *line) {
    enum {
        FILE_NAME,
        MAGNET,
        OPTIONS,
        POINTS,
        PPM,
        MOST_NOISE,
        MAY_ASK_FOR,
        COLUMNS
    };
    char *cells[COLUMNS];
    for (size_t i = 0; i < COLUMNS; i++) {
        cells[i] = strsep(&line, "\t");
    }
    const char *name = cells[FILE_NAME], *folder = PRINTED("%.*s/", (int)strcspn(name, "/"), name);
    const es_magnet *magnet =
        cells[MAGNET][0] ? magnet_at(PRINTED("%s%s", folder, cells[MAGNET])) : NULL;
    es_reading reading;
    es_error error;
    if (!try_reading(file_at(name), magnet, settings_of(cells[OPTIONS], folder), &reading,
                     &error)) {
        if (!cells[MAY_ASK_FOR][0] || !strstr(error.message, cells[MAY_ASK_FOR])) {
            FAIL("%s is refused: %s", name, error.message);
        }
        return;
    }
    if (reading.map.points.count != strtoul(cells[POINTS], NULL, 10) ||
        fabs(es_map_ppm(&reading.map) / strtod(cells[PPM], NULL) - 1) > 0.005 ||
        !(reading.noise / es_map_mean(&reading.map) < 1e-6 * strtod(cells[MOST_NOISE], NULL))) {
        FAIL("%s is misread:\n%s", name, reading.account);
    }
}

static void the_listed_maps_are_read_right(UNUSED_STATE) {
    char *lines = PRINTED("%s", file_at("maps.tsv").data);
    size_t count = 0;
    es_next_line(&lines);
    for (char *line; (line = es_next_line(&lines)); count++) {
        check_listed_map(line);
    }
    assert_int_equal(count, 29);
}

/* Follows the first choice that a refusal offers. */
static es_reading advised(es_bytes bytes, const es_magnet *magnet) {
    const char *choice = strstr(refusal_of_bytes(bytes, magnet, ""), "`--");
    assert_non_null(choice);
    char *options = PRINTED("%.*s", (int)strcspn(choice + 1, "`"), choice + 1);
    return read_bytes(bytes, magnet, settings_of(options, ""));
}

static void turned_angles_row(FILE *out, es_vec3 at, double field, size_t index) {
    fprintf(out, "%zu 100 %.9f %.9f %.12f\n", index, atan2(at.y, at.x) * 180 / M_PI,
            asin(at.z / 0.1) * 180 / M_PI, field);
}

static void advice_leads_to_the_right_reading(UNUSED_STATE) {
    const es_magnet *magnet = magnet_at("maps/halbach.ini");
    es_reading reading = advised(file_at("maps/y-probe.csv"), magnet);
    assert_near(es_map_ppm(&reading.map), 3980.6, 0.1);
    reading = advised(file_at("maps/volume.nii"), magnet);
    assert_near(es_map_ppm(&reading.map), 3812.5, 0.1);

    const es_map sphere = read_bytes(file_at("maps/opera.table"), NULL, "").map;
    const char *text = write_map(&sphere, "", turned_angles_row);
    reading = advised(bytes_of(text), magnet);
    assert_same_map(&reading, &sphere, 1e-12);
    assert_contains(refusal(text, magnet, "columns=x,y,z,b"), "only numbers the rows");
    assert_contains(refusal_of_bytes(file_at("maps/scan.path"), magnet, ""), "with --positions");
}

static void euler_angles_suggest_no_axes(UNUSED_STATE) {
    const char *message =
        refusal_of_bytes(file_at("maps/euler.csv"), magnet_at("maps/halbach.ini"), "");
    assert_contains(message, "`frame JOB`");
    assert_true(!strstr(message, "-z,-x,y") && !strstr(message, "`--axes"));
}

static void an_aborted_scan_says_so(UNUSED_STATE) {
    const es_magnet *magnet = magnet_at("maps/halbach.ini");
    const es_bytes bytes = file_at("maps/aborted.npy");
    assert_contains(refusal_of_bytes(bytes, magnet, ""), "stopped early, and the file's +x side");
    const char *account = read_bytes(bytes, magnet, "origin=90,90,90mm crop=yes").account;
    assert_contains(account, "STOPPED EARLY: its last 98 of 343");
    assert_contains(account, "+x side of the sphere is missing: the readings end at 30 mm");
}

static void a_second_array_is_kept(UNUSED_STATE) {
    const es_bytes bytes = file_at("others/two-arrays.npy");
    const es_magnet *magnet = magnet_at("workbooks/bench.ini");
    assert_int_equal(read_bytes(bytes, magnet, "").map.points.count, 96);
    char *twice = ES_COPY(test_arena(), char, bytes.data, bytes.size + 1);
    memcpy(twice + bytes.size / 2, bytes.data, bytes.size / 2);
    assert_contains(refusal_of_bytes((es_bytes){twice, bytes.size}, magnet, ""),
                    "\"1\", \"2\" with --sheet");
    assert_int_equal(read_bytes((es_bytes){twice, bytes.size}, magnet, "sheet=2").map.points.count,
                     48);
}

static size_t pieces_in(es_bytes bytes, const es_magnet *magnet, es_error *error) {
    es_load load;
    return es_load_parse(test_arena(), "load", bytes, magnet, &load, error)
               ? es_load_amount(magnet, &load, NULL).pieces
               : SIZE_MAX;
}

static void a_workbook_of_a_load_is_read_as_it_is_seen(UNUSED_STATE) {
    const es_magnet *magnet = magnet_at("workbooks/bench.ini");
    es_error error;
    assert_int_equal(pieces_in(file_at("workbooks/load-hidden-sheet.xlsx"), magnet, &error), 2);
    assert_int_equal(pieces_in(file_at("workbooks/load-uncalculated.xlsx"), magnet, &error),
                     SIZE_MAX);
    assert_contains(error.message, ":2: the formula in column 4 was never calculated");
    assert_int_equal(pieces_in(file_at("workbooks/load-two-sheets.xlsx"), magnet, &error),
                     SIZE_MAX);
    assert_contains(error.message, "could both be the table");
}

static void layouts_made_elsewhere_are_loads(UNUSED_STATE) {
    const char *text = file_at("maps/halbach.ini").data;
    es_error error;
    assert_int_equal(pieces_in(file_at("others/place-angle.csv"), magnet_from_text(text), &error),
                     24);
    assert_int_equal(pieces_in(file_at("others/free-angles.csv"),
                               magnet_from_text(replaced(text, "+y -y +z -z", "about-x")), &error),
                     120);
}

static es_magnet with_sites(const char *sites) {
    const char *text =
        replaced(file_at("workbooks/bench.ini").data,
                 "layout = grid\nz = 38 mm\nradius = 50 mm\npitch = 8 mm", "sites = s.csv");
    es_magnet magnet;
    es_error error;
    assert_ok(es_magnet_parse(test_arena(),
                              &(es_magnet_source){"m.ini", bytes_of(text), bytes_of(sites)},
                              &magnet, &error));
    return magnet;
}

static void odd_labels_are_pockets(UNUSED_STATE) {
    const char *sites = file_at("others/odd-labels.sites.csv").data;
    const es_magnet magnet = with_sites(sites);
    es_error error;
    assert_int_equal(magnet.site_count, 5);
    assert_int_equal(
        pieces_in(bytes_of("pocket,piece,direction,count\n#2,disc,+z,1\n#P1,disc,+z,4\n"
                           "Max,disc,+z,2\nTotal,,,3\n"),
                  &magnet, &error),
        3);
    assert_int_equal(
        with_sites(PRINTED("%s#P6,9,0,42\n# 7,0,9,42\nMean,0,0,25\nMin,0,0,-50\n", sites))
            .site_count,
        6);
    assert_int_equal(
        with_sites("label,x_mm,y_mm,z_mm\n1,9,0,42\n#2,5,5,42\n3,0,9,42\nMax,9,9,42\n").site_count,
        2);
}

static void a_note_comes_through_or_is_refused(UNUSED_STATE) {
    static const char *const foreign[] = {"note \xCE\xC2\n", "note za\xBF\xF3\xB3\xE6\n",
                                          "note s\xFD"
                                          "cak\n"};
    char *text = NULL;
    es_error error;
    assert_false(
        es_decode_prose(test_arena(), "s", file_at("others/gbk-note.script"), &text, &error));
    assert_contains(error.message, "s:2: is in a legacy encoding, such as GBK");
    for (size_t i = 0; i < ES_COUNT(foreign); i++) {
        assert_false(es_decode_prose(test_arena(), "s", bytes_of(foreign[i]), &text, &error));
    }
    assert_ok(es_decode_prose(test_arena(), "s",
                              bytes_of("note Gr\xF6\xDF"
                                       "e 20 \xB0"
                                       "C\n"),
                              &text, &error));
    assert_string_equal(text, "note Größe 20 °C\n");
    assert_ok(es_decode_prose(test_arena(), "s", bytes_of("plan －－md 3\nnote 温度，高\n"), &text,
                              &error));
    assert_string_equal(text, "plan --md 3\nnote 温度，高\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_listed_maps_are_read_right),
        cmocka_unit_test(advice_leads_to_the_right_reading),
        cmocka_unit_test(euler_angles_suggest_no_axes),
        cmocka_unit_test(an_aborted_scan_says_so),
        cmocka_unit_test(a_second_array_is_kept),
        cmocka_unit_test(a_workbook_of_a_load_is_read_as_it_is_seen),
        cmocka_unit_test(layouts_made_elsewhere_are_loads),
        cmocka_unit_test(odd_labels_are_pockets),
        cmocka_unit_test(a_note_comes_through_or_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
