/* MATLAB, NIfTI, gzip, solvers, paths, workbooks' formats and [points]. The fuzzer's seeds serve as
 * files. */
#include <zlib.h>

#include "formats/magnet/magnet_file.h"
#include "formats/reading.h"
#include "formats/workbook.h"

#define SEEDS "tests/fuzz/corpus/"
#define UNITS "length-unit=mm field-unit=T"

static es_map six_points(void) {
    static es_vec3 at[] = {{0, 0, 0.015},      {-0.009, 0.009, 0.0075}, {0, -0.013, -0.0075},
                           {0.009, 0, -0.012}, {0.003, 0.003, 0.003},   {-0.003, 0.008, 0}};
    static double field[] = {0.5001, 0.5002, 0.5003, 0.5004, 0.5005, 0.5006};
    return (es_map){{ES_COUNT(at), at}, field};
}

static es_bytes file_at(const char *path) {
    es_bytes bytes;
    es_error error;
    assert_ok(es_file_read(test_arena(), path, &bytes, &error));
    return bytes;
}

static void matlab_files_of_every_kind(UNUSED_STATE) {
    static const char *const paths[] = {SEEDS "matlab/table.mat", SEEDS "matlab/packed-struct.mat",
                                        SEEDS "matlab/two-arrays.mat", SEEDS "matlab/version-4.mat",
                                        "tests/formats/inputs/others/version-7.3.mat"};
    static const es_setting units[] = {{"length-unit", "mm"}, {"field-unit", "T"}};
    const es_map wanted = six_points();
    es_reading reading;
    es_error error;
    for (size_t i = 0; i < ES_COUNT(paths); i++) {
        assert_ok(es_map_open(test_arena(), paths[i], NULL, units, 2, &reading, &error));
        assert_same_map(&reading, &wanted, 0);
    }
    reading = read_bytes(file_at(SEEDS "matlab/meshgrid.mat"), NULL, UNITS);
    assert_int_equal(reading.map.points.count, 12);
    for (size_t i = 0; i < 12; i++) {
        assert_near(reading.map.field[i],
                    0.5 + es_vec3_dot(reading.map.points.at[i], (es_vec3){0.01, 0.02, 0.03}),
                    1e-12);
    }
    assert_contains(refusal_of_bytes((es_bytes){file_at(paths[0]).data, 300}, NULL, UNITS),
                    "cut short");
}

static void nifti_voxels_lie_where_the_header_says(UNUSED_STATE) {
    static const char *const paths[] = {SEEDS "nifti/sform.nii", SEEDS "nifti/version-2.nii",
                                        SEEDS "gzip/volume.nii.gz",
                                        SEEDS "nifti/big-endian-qform.nii"};
    for (size_t n = 0; n < ES_COUNT(paths); n++) {
        const es_map map =
            read_bytes(file_at(paths[n]), NULL, "field-unit=T centre-frequency=0.5T").map;
        /* The last is turned by half a turn about z. */
        const double turn = n == 3 ? -1 : 1;
        assert_int_equal(map.points.count, 12);
        for (int v = 0; v < 12; v++) {
            const int i = v % 3, j = v / 3 % 2, k = v / 6;
            const es_vec3 at = {turn * (9 * i - 9), turn * (16 * j - 8), 14 * k - 7};
            assert_near(es_vec3_distance(map.points.at[v], es_vec3_scale(at, 1e-3)), 0, 1e-9);
            assert_near(map.field[v], 0.5 + 1e-6 * (1 + i + 10 * j + 100 * k), 1e-10);
        }
    }
    const es_bytes whole = file_at(paths[0]);
    assert_contains(refusal_of_bytes((es_bytes){whole.data, 400}, NULL, ""),
                    "ends before its 12 voxels");
    char *changed = ES_COPY(test_arena(), char, whole.data, whole.size + 1);
    changed[40] = 4;
    changed[48] = 2;
    assert_contains(refusal_of_bytes((es_bytes){changed, whole.size}, NULL, ""), "several volumes");
    changed[43] = changed[45] = changed[47] = 0x7F;
    assert_contains(refusal_of_bytes((es_bytes){changed, whole.size}, NULL, ""), "past 64 MiB");
}

static void compressed_data_has_the_same_limit(UNUSED_STATE) {
    enum {
        MEBIBYTE = 1 << 20,
        HEADER = 128,
        TAG = 8
    };
    const char *path = scratch_path("zeros.gz"), *zeros = ES_NEW(test_arena(), char, MEBIBYTE);
    gzFile packed = gzopen(path, "wb1");
    for (size_t i = 0; i <= ES_MAX_FILE_BYTES / MEBIBYTE; i++) {
        gzwrite(packed, zeros, MEBIBYTE);
    }
    gzclose(packed);
    const es_bytes bytes = file_at(path);
    assert_contains(refusal_of_bytes(bytes, NULL, ""), "unpacks to more than the limit of 64 MiB");
    assert_contains(refusal_of_bytes((es_bytes){bytes.data, 99}, NULL, ""), "cut short");

    char *mat = ES_NEW(test_arena(), char, HEADER + TAG + bytes.size + 1);
    const uint32_t tag[] = {15, (uint32_t)bytes.size};
    memcpy(mempcpy(mempcpy(mat, file_at(SEEDS "matlab/table.mat").data, HEADER), tag, TAG),
           bytes.data, bytes.size);
    assert_contains(refusal_of_bytes((es_bytes){mat, HEADER + TAG + bytes.size}, NULL, ""),
                    "unpacks to more");
    assert_int_equal(read_bytes(file_at(SEEDS "gzip/table.csv.gz"), NULL, "").map.points.count, 2);
}

static void solvers_name_their_units(UNUSED_STATE) {
    const es_map wanted = six_points();
    es_reading reading = read_bytes(file_at(SEEDS "solver/comsol.txt"), NULL, "");
    assert_same_map(&reading, &wanted, 0);
    reading = read_bytes(file_at(SEEDS "solver/opera.table"), NULL, "length-unit=mm");
    assert_same_map(&reading, &wanted, 0);
    const char *maxwell = file_at(SEEDS "solver/maxwell.fld").data;
    reading = read_text(maxwell, NULL, "");
    assert_same_map(&reading, &wanted, 0);
    assert_contains(refusal(replaced(maxwell, "ScalarZ(<Bx,By,Bz>)", "Mag_H"), NULL, ""),
                    "no column is headed as the field");
    assert_contains(refusal("% Version: COMSOL 6\n% Grid\n1 2 3\n", NULL, ""), "Spreadsheet");
}

static void each_move_of_a_path_is_a_point(UNUSED_STATE) {
    es_vec3 at[] = {{0, 0, 0.015}, {-0.0095, 0.009, 0.0075}, {-0.0095, 0.009, 0.0075 - 0.0254}};
    const es_map wanted = {{3, at}, (double[]){0.5001, 0.5002, 0.5003}};
    es_reading reading = read_text("500.1 mT\n500.2 mT\n500.3 mT\n", NULL,
                                   "origin=0 positions=" SEEDS "path/moves.gcode");
    assert_same_map(&reading, &wanted, 1e-12);
    reading = read_text("B\tUnits\n500.1\tmT\n5002\tG\n0.5003\tT\n", NULL,
                        "origin=0 positions=" SEEDS "path/moves.gcode");
    assert_same_map(&reading, &wanted, 1e-12);
    reading =
        read_text("path: ./a.path-0.0 0.5001 0 0.5001\n0 0.5002 0 0.5002\n0 0.5003 0 0.5003\n",
                  NULL, "origin=0 field-unit=T positions=" SEEDS "path/moves.gcode");
    assert_same_map(&reading, &wanted, 1e-12);
    const char *option = PRINTED("positions=%s", scratch_file("a.path", "X1Y1Z1\nX2\nX3Y?\nX4\n"));
    assert_contains(refusal("1\n1\n1\n", NULL, option), "a.path:3: \"X3Y?\" is not a move");
}

static void a_row_that_a_power_cut_ends_is_passed_over(UNUSED_STATE) {
    const es_map wanted = six_points();
    const char *text = exact_text(&wanted);
    es_reading reading = read_text(PRINTED("%s0.001,0.00", text), NULL, "");
    assert_same_map(&reading, &wanted, 0);
    char *cut = PRINTED("%s0,0,0,0.5________", text);
    memset(cut + strlen(cut) - 8, 0, 8);
    reading = read_bytes((es_bytes){cut, strlen(cut) + 8}, NULL, "");
    assert_same_map(&reading, &wanted, 0);
    assert_contains(reading.account, "Line 8 holds zero bytes");
}

static es_bytes workbook_with(const char *old, const char *new) {
    char *rest = PRINTED("%s", replaced(file_at(SEEDS "xlsx/styles.txt").data, old, new));
    const char *parts[WORKBOOK_PARTS];
    for (size_t i = 0; i < WORKBOOK_PARTS; i++) {
        parts[i] = strsep(&rest, "\f");
    }
    return zip_workbook(test_arena(), parts);
}

static void a_formula_counts_only_if_it_was_calculated(UNUSED_STATE) {
    assert_near(read_bytes(workbook_with("", ""), NULL, "").map.points.at[0].y, 0.002, 1e-12);
    assert_contains(
        refusal_of_bytes(workbook_with("<v>2</v></c><c><v>9", "<v>0</v></c><c><v>9"), NULL, ""),
        "[Map]:2: the formula in column 1");
    assert_contains(refusal_of_bytes(workbook_with("<v>0.5001</v>", "<f>A1</f>"), NULL, ""),
                    "[Map]:3: the formula in column 4");
    assert_int_equal(
        read_bytes(workbook_with("<v>0.25</v>", "<f>A1</f>"), NULL, "").map.points.count, 2);
    assert_contains(
        refusal_of_bytes(workbook_with("name='Map'", "name='Map' state='veryHidden'"), NULL, ""),
        "\"Map\" (hidden)");
    assert_contains(refusal_of_bytes(workbook_with("<c><v>0.5001", "<c s='1'><v>0.5001"), NULL, ""),
                    "\"50.01%\" is not in the unit");
}

static void points_describe_a_plot(UNUSED_STATE) {
    const char *text = file_at(SEEDS "magnet/plot.ini").data;
    const es_magnet *magnet = magnet_from_text(text);
    const double side = 0.015 * sqrt(0.5);
    const struct {
        size_t index;
        es_vec3 at;
    } wanted[] = {
        {0, {0, 0, 0}},       {1, {0, 0, 0.015}},    {2, {side / 2, side / 2, 0.015 * sqrt(0.75)}},
        {3, {side, side, 0}}, {6, {side, -side, 0}}, {14, {0, 0, -0.015}},
        {15, {0, 0, 0}}};
    es_points points;
    es_error error;
    assert_ok(es_mapping_points(test_arena(), &magnet->mapping, magnet->dsv, &points, &error));
    assert_int_equal(points.count, 16);
    for (size_t i = 0; i < ES_COUNT(wanted); i++) {
        assert_near(es_vec3_distance(points.at[wanted[i].index], wanted[i].at), 0, 1e-12);
    }
    static const char *const wrong[][2] = {{"30, 90, 150", "end in deg or rad"},
                                           {"0, 90 deg", "poles = yes"},
                                           {"22,5; 45 deg", "rise or fall"},
                                           {"30 deg, 60 deg", "one unit"}};
    for (size_t i = 0; i < ES_COUNT(wrong); i++) {
        es_magnet refused;
        const es_magnet_source source = {"m.ini",
                                         bytes_of(replaced(text, "30, 90, 150 deg", wrong[i][0]))};
        assert_false(es_magnet_parse(test_arena(), &source, &refused, &error));
        assert_contains(error.message, wrong[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matlab_files_of_every_kind),
        cmocka_unit_test(nifti_voxels_lie_where_the_header_says),
        cmocka_unit_test(compressed_data_has_the_same_limit),
        cmocka_unit_test(solvers_name_their_units),
        cmocka_unit_test(each_move_of_a_path_is_a_point),
        cmocka_unit_test(a_row_that_a_power_cut_ends_is_passed_over),
        cmocka_unit_test(a_formula_counts_only_if_it_was_calculated),
        cmocka_unit_test(points_describe_a_plot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
