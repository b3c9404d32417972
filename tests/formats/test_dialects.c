/* One small map, saved in many ways. */
#include <uchar.h>

#include "formats/reading.h"
#include "formats/workbook.h"

#define CLEAN "x_mm,y_mm,z_mm,b_G\n0,0,15,2923.794\n-9.2,9.2,7.5,2923.581\n0,-13,-7.5,2923.221\n"
#define ROWS(s)                                                                                    \
    "0" s "0" s "15" s "2923.794\n-9.2" s "9.2" s "7.5" s "2923.581\n0" s "-13" s "-7.5" s         \
    "2923.221\n"

static const double numbers[3][4] = {
    {0, 0, 15, 2923.794}, {-9.2, 9.2, 7.5, 2923.581}, {0, -13, -7.5, 2923.221}};

static void assert_is_the_map(es_bytes bytes, const char *options) {
    const es_reading reading = read_bytes(bytes, NULL, options);
    assert_int_equal(reading.map.points.count, 3);
    for (size_t i = 0; i < 3; i++) {
        const es_vec3 wanted = {numbers[i][0] * 1e-3, numbers[i][1] * 1e-3, numbers[i][2] * 1e-3};
        if (es_vec3_distance(reading.map.points.at[i], wanted) > 1e-9 ||
            fabs(reading.map.field[i] - numbers[i][3] * 1e-4) > 2e-8) {
            FAIL("row %zu is misread in:\n%s\n%s", i, bytes.data, reading.account);
        }
    }
}

static void every_dialect_gives_the_same_map(UNUSED_STATE) {
    static const char *const texts[] = {
        CLEAN,
        "\xEF\xBB\xBF" CLEAN "\n\n  \n\x1A",
        "x_mm,y_mm,z_mm,b_G\r\n0,0,15,2923.794\r-9.2,9.2,7.5,2923.581\r\r\n0,-13,-7.5,2923.221",
        "X (mm);Y (mm);Z (mm);B "
        "(G)\n0;0;15;2923,794\n-9,2;9,2;7,5;2923,581\n;;;\n0;-13;-7,5;2923,221\n",
        "sep=;\nx_mm;y_mm;z_mm;b_G\n0;0;15;2.923,794\n-9,2;9,2;7,5;2 "
        "923,581\n0;-13;-7,5;2.923,221\n",
        "x_mm,y_mm,z_mm,b_G\n0,0,15,\"2,923.794\"\n(9.2),9.2,7.5,\"2,923.581\"\n0,13-,\xE2\x88\x92"
        "7.5,2.923221D3\n",
        "x_mm,y_mm,z_mm,b_G\n0,0,15,\"2923,794\"\n\"-9,2\",\"9,2\",\"7,5\",\"2923,581\"\n0,-13,\"-"
        "7,5\",\"2923,221\"\n",
        "X[mm]\tY[mm]\tZ[mm]\tB0_abs[Gs|\n" ROWS("\t"),
        "  x (mm)   y (mm)  z (mm)  |B| (gauss)\n" ROWS("    "),
        "X position in mm, Y position in mm, Z position in mm, Magnetic field / G,\n" ROWS(", "),
        "xMm|yMm|zMm|Feld [G]\n---|---|---|---\n" ROWS("|"),
        "Map of the teaching magnet\nPoints,3\n\nPosition,,,Reading\nx,y,z,B\nmm,mm,mm,G\n" ROWS(
            ",") "End of scan\nMean,,,2923.5\n",
        "# by hand,,,\n# X[mm],Y[mm],Z[mm],B0[G],Bx,By,Bz\n" ROWS(","),
        "% positions in mm, field in gauss\n% x y z mf.normB\n" ROWS(" "),
        "```csv\n\"x\n(mm)\",\"y\n(mm)\",\"z\n(mm)\",\"B\n(G)\"\n" ROWS(",") "```\n",
        "x,y,z,b\n0 mm,0 mm,15 mm,2923.794 G\n-9.2 mm,9.2 mm,7.5 mm,2923.581 "
        "G\n0mm,-13mm,-7.5mm,2923.221G\n",
        "x_cm,y_cm,z_mm,b_\xB5T,T \xB0"
        "C\n0,0,15,292379.4,21\n-.92,.92,7.5,292358.1,21\n0,-1.3,-7.5,292322.1,22\n",
        ",note,b_G,z_mm,y_mm,x_mm\n0,top,2923.794,15,0,0\n1,\"a, b\",2923.581,7.5,9.2,-9.2\n# "
        "pause\n"
        ",note,b_G,z_mm,y_mm,x_mm\n2,,2923.221,-7.5,-13,0\n",
        "x_mm y_mm z_mm b_G\n1 0 0 15 2923.794\n2 -9.2 9.2 7.5 2923.581 # odd\n3 0 -13 -7.5 "
        "2923.221\n",
    };
    for (size_t i = 0; i < ES_COUNT(texts); i++) {
        assert_is_the_map(bytes_of(texts[i]), "");
    }
    assert_is_the_map(bytes_of(ROWS(",")), "field-unit=G length-unit=mm");
    assert_is_the_map(bytes_of("a,b,c,d\n" ROWS(",")), "columns=x_mm,y_mm,z_mm,b_G");
}

static void wide_encodings_are_decoded(UNUSED_STATE) {
    static const char16_t narrow[] = u"\uFEFF" CLEAN;
    static const char32_t wide[] = U"\uFEFF" CLEAN;
    char swapped[sizeof narrow] = "";
    for (size_t i = 0; i < sizeof narrow; i++) {
        swapped[i] = ((const char *)narrow)[i ^ 1];
    }
    assert_is_the_map((es_bytes){(const char *)narrow, sizeof narrow - 2}, "");
    assert_is_the_map((es_bytes){(const char *)(narrow + 1), sizeof narrow - 4}, "");
    assert_is_the_map((es_bytes){swapped, sizeof narrow - 2}, "");
    assert_is_the_map((es_bytes){(const char *)wide, sizeof wide - 4}, "");
}

static void malformed_text_gives_line_and_cause(UNUSED_STATE) {
    static const char *const cases[][2] = {
        {"", "map.csv: is empty"},
        {"x_mm,y_mm,z_mm,b_T\n", "no rows of numbers"},
        {CLEAN "1,2,abc,2923\n", "map.csv:5: \"abc\" in column 3 (z) is not a number"},
        {CLEAN "1,2,3,29x3\n", "map.csv:5: \"29x3\" in column 4 (b) is not a number"},
        {CLEAN "1,2,3\n", "map.csv:5: has no value for b"},
        {CLEAN "oops\n1,2,3,2923\n", "map.csv:5: \"oops\""},
        {CLEAN "1,2,3,2923,5\n", "map.csv:5: has 5 cells for 4 columns"},
        {CLEAN "1,2,3,\"2,923\"\n",
         "map.csv:5: \"2,923\" in column 4 (b) could have decimals or thousands"},
        {CLEAN "1,2,3,292 mT\n", "map.csv:5: \"292 mT\" is not in the unit"},
        {CLEAN "1,2,1e300,2923\n", "map.csv:5: 1e+300 in column 3 (z) is too large"},
        {"x,y,z,b\n" ROWS(","), "--length-unit"},
        {"x_mm,y_mm,z_mm,b\n" ROWS(","), "--field-unit"},
        {"x_mm,y_mm,z_mm,b [Oe]\n" ROWS(","), "\"b [Oe]\", is not T, mT"},
        {"x_mm,y_mm,depth,b_G\n" ROWS(","), "map.csv:1: the position has only x, y"},
        {"x_mm,x_mm,z_mm,b_G\n" ROWS(","), "columns 1 and 2 both hold x"},
        {"x_mm,y_mm,z_mm,old_G,new_G\n1,2,3,4,5\n", "--field-column"},
        {"MATLAB 5.0 MAT-file", ".mat file is damaged or cut short"},
        {"\xD0\xCF\x11\xE0", ".xls workbook"},
        {"PK\x03\x04 cut", "damaged or cut short"},
    };
    for (size_t i = 0; i < ES_COUNT(cases); i++) {
        assert_contains(refusal(cases[i][0], NULL, ""), cases[i][1]);
    }
    es_error error;
    es_reading reading;
    assert_false(es_map_open(test_arena(), scratch_bytes("scan.dam", "\1\0\0\7", 4), NULL, NULL, 0,
                             &reading, &error));
    assert_contains(error.message, "Metrolab .dam file");
    assert_false(es_map_open(test_arena(), "builtin:none", NULL, NULL, 0, &reading, &error));
    assert_contains(error.message, "sanchez");
}

static void text_from_a_file_cannot_reach_the_terminal(UNUSED_STATE) {
    assert_null(strchr(refusal(CLEAN "1,2,\x1B[2J,3\n", NULL, ""), 0x1B));
    assert_null(strchr(read_text("# axes \x1B[2J\n" CLEAN, NULL, "").account, 0x1B));
}

static es_bytes npy(const char *type, const char *order, const char *shape, const void *data,
                    size_t size) {
    char *file = ES_NEW(test_arena(), char, 128 + size + 1);
    snprintf(file, 129, "\x93NUMPY\1?\x76?%-117s\n",
             PRINTED("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }", type, order, shape));
    file[7] = file[9] = '\0';
    memcpy(file + 128, data, size);
    return (es_bytes){file, 128 + size};
}

static void numpy_arrays_are_read_in_any_layout(UNUSED_STATE) {
    static const char units[] = "field-unit=G length-unit=mm";
    float by_column[12];
    unsigned char swapped[sizeof numbers];
    for (size_t i = 0; i < sizeof numbers; i++) {
        by_column[i % 12] = (float)numbers[i % 3][i % 12 / 3];
        swapped[i] = ((const unsigned char *)numbers)[i ^ 7];
    }
    assert_is_the_map(npy("<f8", "False", "(3, 4)", numbers, sizeof numbers), units);
    assert_is_the_map(npy(">f8", "False", "(1, 3, 4)", swapped, sizeof swapped), units);
    assert_is_the_map(npy("<f4", "True", "(3, 4)", by_column, sizeof by_column), units);
    const int16_t whole[] = {-5, 0, 5, 2923, 5, 0, -5, 2924};
    const es_reading reading =
        read_bytes(npy("<i2", "False", "(2, 4)", whole, sizeof whole), NULL, units);
    assert_near(reading.map.points.at[0].x, -0.005, 1e-12);
    assert_contains(
        refusal_of_bytes(npy("<f8", "False", "(4, 4)", numbers, sizeof numbers), NULL, units),
        "ends before");
    assert_contains(
        refusal_of_bytes(npy("<f8", "False", "(3, 2, 2)", numbers, sizeof numbers), NULL, units),
        "(3, 2, 2)");
    assert_contains(
        refusal_of_bytes(npy("|O", "False", "(3, 4)", numbers, sizeof numbers), NULL, units),
        "not plain real");
}

static void the_sheet_with_the_map_is_found(UNUSED_STATE) {
    static const char strings[] = "<sst><si><t>x_mm</t></si><si><r><t>y_</t></r><r><t>mm</t></"
                                  "r><rPh><t>?</t></rPh></si></sst>";
    static const char notes[] =
        "<s><row><c t='inlineStr'><is><t>Room</t></is></c><c><v>21.5</v></c></row></s>";
    static const char map[] = "<x:s><x:row r='3'><x:c r='B3' t='s'><x:v>0</x:v></x:c><c "
                              "t='s'><v>1</v></c><c t='str'><v>z_mm</v></c>"
                              "<c r='F3' t='inlineStr'><is><t>B (G)</t></is></c></x:row>"
                              "<row><c "
                              "r='B4'><v>0</v></c><c><v>0</v></c><c><f>3*5</f><v>15</v></c><c/"
                              "><c><v>2923.794</v></c></row>"
                              "<row><c r='B5'><v>-9.2</v></c><c><v>9.2</v></c><c "
                              "t='str'><v>7,5</v></c><c r='F5'><v>2923.581</v></c></row>"
                              "<row><c r='B6'><v>0</v></c><c><v>-13</v></c><c><v>-7.5</v></c><c "
                              "r='F6'><v>2.923221E3</v></c></row></x:s>";
    const char *parts[WORKBOOK_PARTS] = {WORKBOOK_SHEETS, WORKBOOK_LINKS, strings, notes, map};
    assert_is_the_map(zip_workbook(test_arena(), parts), "");
    parts[3] = replaced(map, "2923.794", "high");
    assert_contains(refusal_of_bytes(zip_workbook(test_arena(), parts), NULL, ""),
                    "\"One\", \"Two\" with --sheet");
    assert_contains(refusal_of_bytes(zip_workbook(test_arena(), parts), NULL, "sheet=one"),
                    "map.csv[One]:4: \"high\"");
    assert_is_the_map(zip_workbook(test_arena(), parts), "sheet=Two");
    parts[3] = "<!DOCTYPE s [<!ENTITY a 'a'>]><s>&a;</s>";
    assert_contains(refusal_of_bytes(zip_workbook(test_arena(), parts), NULL, ""), "is damaged");
}

static void too_many_points_are_refused(UNUSED_STATE) {
    static const char row[] = "1,2,3,4\n";
    char *text = ES_NEW(test_arena(), char, (ES_MAX_POINTS + 1) * strlen(row) + 1);
    for (char *end = text; end < text + (ES_MAX_POINTS + 1) * strlen(row);) {
        end = stpcpy(end, row);
    }
    assert_contains(refusal(text, NULL, ""), "the limit is 200000");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_dialect_gives_the_same_map),
        cmocka_unit_test(wide_encodings_are_decoded),
        cmocka_unit_test(malformed_text_gives_line_and_cause),
        cmocka_unit_test(text_from_a_file_cannot_reach_the_terminal),
        cmocka_unit_test(numpy_arrays_are_read_in_any_layout),
        cmocka_unit_test(the_sheet_with_the_map_is_found),
        cmocka_unit_test(too_many_points_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
