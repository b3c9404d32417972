/* Positions, units, signs and frames: each way of writing the same map gives that map. */
#include "base/numeric.h"
#include "field/harmonics.h"
#include "formats/reading.h"

#define MAGNET                                                                                     \
    "[magnet]\nfield = 0.5 T\naxis = z\ndsv = 400 mm\ntarget = 10 ppm\n"                           \
    "[points]\nlatitudes = 6\nlongitudes = 8\nspacing = gauss\n"                                   \
    "[trays]\nlayout = grid\nz = 300 mm\nradius = 300 mm\npitch = 100 mm\ncapacity = 1 piece\n"    \
    "[piece a]\nvolume = 1 cm3\npolarization = 2 T\ndirections = +z\n"
#define DEGREES (180 / M_PI)
#define HZ ES_PROTON_HZ_PER_T

/* Defines a row_writer that prints these values of the point `p`, its field `b` and its index `i`.
 */
#define ROW(name, ...)                                                                             \
    static void name(FILE *out, es_vec3 p, double b, size_t i) {                                   \
        (void)p, (void)b, (void)i;                                                                 \
        const double values[] = {__VA_ARGS__};                                                     \
        for (size_t k = 0; k < ES_COUNT(values); k++) {                                            \
            fprintf(out, "%.15g%c", values[k], k + 1 < ES_COUNT(values) ? ',' : '\n');             \
        }                                                                                          \
    }
#define MM(p) (p).x * 1e3, (p).y * 1e3, (p).z * 1e3
#define THETA acos(p.z / 0.2)
#define PHI fmod(atan2(p.y, p.x) + 2 * M_PI, 2 * M_PI)

ROW(in_mm_and_gauss, MM(p), b * 1e4)
ROW(numbered_in_hertz, (double)i + 1, p.x * 100, p.y * 100, p.z * 100, b *HZ)
ROW(spherical, 200, THETA *DEGREES, PHI *DEGREES, b)
ROW(in_radians, 0.2, THETA, PHI, b)
ROW(geographic, 90 - THETA * DEGREES, PHI *DEGREES, b)
ROW(cylindrical, hypot(p.x, p.y), PHI *DEGREES, p.z, b)
ROW(negative, MM(p), -b)
ROW(tilted, MM(p), -0.8 * b, 0.6 * b, 0)
ROW(tilted_with_size, MM(p), b, -0.8 * b, 0.6 * b, 0)
ROW(as_offsets, MM(p), (b - 0.5) * HZ)
ROW(as_ppm, MM(p), (b / 0.5 - 1) * 1e6)
ROW(two_fields, MM(p), 0.51, b)
ROW(in_the_lab, p.x * 1e3 + 500, p.y * 1e3 + 300, p.z * 1e3 - 250, b)
ROW(a_little_off, p.x * 1e3, p.y * 1e3, p.z * 1e3 + 30, b)
ROW(turned, p.z, -p.x, p.y, b)
ROW(field_alone, b)
ROW(position_alone, MM(p))

static es_magnet *magnet;
static es_map map;

static int make_map(UNUSED_STATE) {
    magnet = magnet_from_text(MAGNET);
    map = uniform_map(magnet, 6, 8, 0.5);
    for (size_t i = 0; i < map.points.count; i++) {
        const es_vec3 p = map.points.at[i];
        map.field[i] += 3e-4 * p.x - 1e-4 * p.y + 5e-4 * p.z + 1e-3 * p.x * p.y;
    }
    return 0;
}

static const char *same(const char *header, row_writer *row, const char *options) {
    const es_reading reading = read_text(write_map(&map, header, row), magnet, options);
    assert_same_map(&reading, &map, 1e-12);
    return reading.account;
}

static const char *refused(const char *header, row_writer *row, const char *options) {
    return refusal(write_map(&map, header, row), magnet, options);
}

static void the_magnet_tells_the_units(UNUSED_STATE) {
    assert_contains(same("", in_mm_and_gauss, ""),
                    "mm, by the size of the magnet, and G, by the field");
    assert_contains(same("", numbered_in_hertz, ""), "cm, by the size of the magnet, and Hz");
    assert_contains(same("x_m,y_m,z_m,b_T\n", in_mm_and_gauss, "length-unit=mm field-unit=G"),
                    "AGAINST the header");
    assert_contains(refusal(write_map(&map, "", in_mm_and_gauss), NULL, "length-unit=mm"),
                    "--field-unit");
    assert_contains(refusal("x,y,z,b\n7.8,0,0,0.5\n-7.8,0,0,0.5\n", magnet, ""), "--length-unit");
}

static void angles_and_moves_become_positions(UNUSED_STATE) {
    assert_contains(same("r,theta,phi,b\n", spherical, ""), "taken as degrees");
    assert_contains(same("R,Polar angle,Azimuth,B\n", in_radians, ""), "taken as radians");
    same("latitude_deg,longitude_deg,b\n", geographic, "");
    same("rho,phi,z,b\n", cylindrical, "");
    assert_contains(refused("", spherical, ""), "could be a radius and angles");
    same("", spherical, "columns=r,theta,phi,b");
    assert_contains(refused("r,phi,theta,b\n", spherical, ""), "may be the azimuth");

    es_map steps = es_map_copy(test_arena(), &map);
    for (size_t i = 1; i < map.points.count; i++) {
        steps.points.at[i] = es_vec3_sub(map.points.at[i], map.points.at[i - 1]);
    }
    es_reading reading = read_text(write_map(&steps, "dx,dy,dz,b\n", exact_row), magnet, "");
    assert_same_map(&reading, &map, 0);
    reading = read_text(exact_text(&steps), magnet, "moves=yes");
    assert_same_map(&reading, &map, 0);
}

static void the_map_is_the_size_of_the_field(UNUSED_STATE) {
    assert_contains(same("x,y,z,Bz\n", negative, ""), "negative and are flipped");
    assert_contains(same("x,y,z,Bx,By,Bz\n", tilted, ""), "along -x of the probe");
    same("", tilted, "");
    same("", tilted_with_size, "");
    same("x,y,z,old_T,new_T\n", two_fields, "field-column=new_T");
    same("x,y,z,old_T,new_T\n", two_fields, "field-column=5");
    const es_reading one = read_text(write_map(&map, "x,y,z,Bx_T,By_T,Bz_T\n", tilted), NULL,
                                     "field-column=bx length-unit=mm");
    assert_near(one.map.field[5], 0.8 * map.field[5], 1e-12);
}

static void offsets_need_their_centre(UNUSED_STATE) {
    assert_contains(same("x,y,z,df_Hz\n", as_offsets, ""), "nominal field");
    assert_contains(same("# Centre frequency: 21.2881275 MHz\nx,y,z,f_Hz\n", as_offsets, ""),
                    "by a comment");
    same("x,y,z,f_Hz\n", as_offsets, "centre-frequency=0.5T");
    same("x,y,z,ppm\n", as_ppm, "");
    assert_contains(same("", in_mm_and_gauss, "centre-frequency=0.5T"), "is not added");
    assert_contains(refused("x,y,z,f_Hz\n", as_offsets, ""), "--centre-frequency");
    assert_contains(refusal(write_map(&map, "x_mm,y_mm,z_mm,df_Hz\n", as_offsets), NULL, ""),
                    "--centre-frequency");
}

static void the_origin_is_stated_or_plain(UNUSED_STATE) {
    assert_contains(same("", in_the_lab, ""), "(500, 300, -250) mm in the file, the middle");
    assert_contains(same("# MAGNET CENTER: x 0 mm, y 0 mm, z 30.000 mm\n", a_little_off, ""),
                    "by line 1");
    assert_contains(same("# Origin = 500,300,-250\n", in_mm_and_gauss, ""), "NOT used");
    same("", a_little_off, "origin=0,0,3cm");
    same("", a_little_off, "origin=middle");
    const es_reading as_is = read_text(write_map(&map, "", a_little_off), magnet, "");
    assert_near(as_is.map.points.at[0].z, map.points.at[0].z + 0.03, 1e-12);
    assert_contains(as_is.account, "taken as they stand");

    es_map upper = map;
    upper.points.count /= 2;
    es_reading reading = read_text(exact_text(&upper), NULL, "");
    assert_same_map(&reading, &upper, 0);
    reading = read_text(write_map(&upper, "", in_the_lab), magnet, "");
    assert_same_map(&reading, &upper, 1e-12);
    reading = read_text(PRINTED("%s0,0,0,0\n", write_map(&map, "", in_the_lab)), magnet, "");
    assert_true(reading.rejected == 1 && es_points_equal(reading.map.points, map.points));
}

static void stated_axes_are_never_passed_over(UNUSED_STATE) {
    static const char angles[] = "# MAGNET AXES WRT LAB: alpha 90.00 deg, beta 0.00 deg, gamma "
                                 "-90.00 deg\nx_m,y_m,z_m,b_T\n";
    assert_contains(same("", turned, "axes=-y,z,x"), "MIRRORS");
    assert_contains(refused(angles, turned, ""), "map.csv:1: says that the magnet is turned");
    assert_contains(refused(angles, turned, ""), "`frame JOB`");
    assert_null(strstr(refused(angles, turned, ""), "-z,-x,y"));
    same(angles, turned, "axes=-y,z,x");
    assert_contains(read_text(write_map(&map, angles, turned), NULL, "").account, "NOT turned");
    assert_contains(same("# probe axes: x is up\n", in_mm_and_gauss, ""), "Line 1 speaks of axes");
    assert_null(strstr(same("# AXES: alpha 0 deg, beta 0 deg, gamma 0 deg\n", in_mm_and_gauss, ""),
                       "axes"));
}

static void the_magnet_file_remembers_options(UNUSED_STATE) {
    const es_magnet *remembering =
        magnet_from_text(MAGNET "[reading]\naxes = -y, z, x\nfield-unit = mT\n");
    es_reading reading = read_text(write_map(&map, "x,y,z,b_T\n", turned), remembering, "");
    assert_same_map(&reading, &map, 1e-12);
    reading = read_text(exact_text(&map), remembering, "axes=x,y,z");
    assert_same_map(&reading, &map, 0);
    assert_contains(refusal(write_map(&map, "", turned), remembering, ""), "another magnet");
}

static void matrix_row(FILE *out, es_vec3 at, double field, size_t index) {
    (void)at;
    fprintf(out, "%.15g%c", field, index % 8 == 7 ? '\n' : '\t');
}

static void readings_take_positions_from_elsewhere(UNUSED_STATE) {
    same("f\n", field_alone, "");
    same("", matrix_row, "");
    const char *option =
        PRINTED("positions=%s", scratch_file("at.csv", write_map(&map, "", position_alone)));
    assert_contains(same("", field_alone, option), "row for row");
    assert_contains(refusal("0.5\n0.5\n", magnet, option), "has 2 readings, but");
    assert_contains(refusal("0.5\n0.5\n", magnet, ""), "6 x 8 = 48");
    assert_contains(refusal("0.5\n0.5\n", NULL, ""), "--positions");
    es_map by_longitude = es_map_copy(test_arena(), &map);
    for (size_t i = 0; i < map.points.count; i++) {
        by_longitude.field[i] = map.field[i % 6 * 8 + i / 6];
    }
    const es_reading reading = read_text(write_map(&by_longitude, "", field_alone), magnet, "");
    assert_same_map(&reading, &map, 1e-12);
    assert_contains(reading.account, "DOWN EACH LONGITUDE");
}

static const char *camera_text(size_t blocks, double drift) {
    const char *text = "MFC-3045 Multiple measurements file\n";
    for (size_t block = 0; block < blocks; block++) {
        text = PRINTED("%s\n02.03.2026 09:10 -> meas. %zu\n6\t80\t900\nMean "
                       "value:\n21,28\tMhz\n\n\tNMR f. [MHz]\tRMS [Hz]\tValid cycles\n\n",
                       text, block + 1);
        for (size_t probe = 0; probe < 6; probe++) {
            const double hertz =
                map.field[probe * 8 + block % 8] * HZ * (1 + drift * ((double)block / 8 - 0.5));
            text =
                PRINTED("%s %zu\t 21,%09.0f\t 1,2\t 80 \n", text, probe + 1, (hertz - 21e6) * 1e3);
        }
    }
    return text;
}

static void a_field_camera_is_laid_on_the_grid(UNUSED_STATE) {
    es_reading reading = read_text(camera_text(8, 0), magnet, "");
    assert_same_map(&reading, &map, 1e-10);
    assert_true(isnan(reading.drift_ppm));
    reading = read_text(camera_text(9, 4e-6), magnet, "correct-drift=yes");
    assert_near(reading.drift_ppm, 4, 0.01);
    assert_same_map(&reading, &map, 1e-9);
    reading = read_text(replaced(camera_text(9, 0), "1,2\t 80", "0,0\t 0"), magnet, "");
    assert_true(reading.rejected == 1 && reading.rejected_lines[0] == 10);
    assert_contains(refusal(camera_text(7, 0), magnet, ""), "6 probes and 7 measurements");
    assert_contains(refusal(replaced(camera_text(9, 0), " 2\t", " 3\t"), magnet, ""),
                    "map.csv:11: has probe 3 where probe 2");
    assert_contains(refusal(camera_text(9, 0),
                            magnet_from_text(replaced(MAGNET, "longitudes = 8", "longitudes = 9")),
                            ""),
                    "repeat of the first");
    assert_contains(refusal(camera_text(9, 0), NULL, ""), "--magnet");
}

static void a_list_of_harmonics_is_a_map(UNUSED_STATE) {
    static const char *const lists[] = {
        "A20 = -275 ppm\n# and\nB11 = 1,5 uT\nA10,4 = 0.0001 ppm\n",
        "term,ppm\nA20,-275\nB11,3\nA10,4,0.0001\n",
        "value_uT;term;note\n-137,5;a20;big\n1,5;B11\n0,00005;A10,4\n",
    };
    es_expansion wanted = {.order = 10, .radius = 0.2};
    wanted.coefficients[es_harmonic_index((es_harmonic){2, 0, false})] = -137.5e-6;
    wanted.coefficients[es_harmonic_index((es_harmonic){1, 1, true})] = 1.5e-6;
    wanted.coefficients[es_harmonic_index((es_harmonic){10, 4, false})] = 5e-11;
    for (size_t i = 0; i < 2 * ES_COUNT(lists); i++) {
        const es_reading reading = read_text(lists[i / 2], magnet, i % 2 ? "generate=yes" : "");
        assert_true(es_points_equal(reading.map.points, map.points));
        for (size_t k = 0; k < map.points.count; k++) {
            assert_near(reading.map.field[k],
                        0.5 + (i % 2 ? -1 : 1) * es_expansion_at(&wanted, map.points.at[k]), 1e-14);
        }
    }
    assert_int_equal(read_text(lists[1], builtin_magnet("sanchez"), "").map.points.count, 768);
    assert_contains(refusal(lists[0], NULL, ""), "--magnet");
    assert_contains(refusal("A20 = 5\n", magnet, ""), "map.csv:1: A20 needs one number, in ppm");
    assert_contains(refusal("A23 = 5 ppm\n", magnet, ""), "A23 is no harmonic");
    assert_contains(refusal("A20 = 5 ppm\nA20 = 6 ppm\n", magnet, ""), "already given on line 1");
    assert_contains(refused("", in_mm_and_gauss, "generate=yes"), "not a list of harmonics");
}

static void a_map_must_belong_to_the_magnet(UNUSED_STATE) {
    const char *in_tray = PRINTED("%s0.01,0,0.3,0.5\n", exact_text(&map));
    assert_contains(
        refusal(in_tray, magnet, ""),
        "map.csv:50: the point at (10, 0, 300) mm lies in or behind the tray, at pocket U-D4");
    const es_reading cropped = read_text(in_tray, magnet, "crop=yes");
    assert_same_map(&cropped, &map, 0);
    assert_contains(refusal(exact_text(&map), builtin_magnet("jin"), ""), "another magnet");
    assert_contains(refusal(exact_text(&map), magnet, "length-unit=mm"), "reach 0.2 mm");
    assert_contains(refusal(exact_text(&map), magnet, "crop-radius=1cm"),
                    "no point lies within 10 mm");
}

static void options_are_checked_without_a_file(UNUSED_STATE) {
    static const es_setting wrong[] = {
        {"field-unit", "mm"},    {"origin", "1,2,3"},  {"origin", "1,2mm"}, {"axes", "x,x,z"},
        {"axes", "x,y"},         {"columns", "x,y,w"}, {"crop", "maybe"},   {"smooth-order", "25"},
        {"crop-radius", "-1mm"}, {"colour", "red"}};
    es_error error;
    for (size_t i = 0; i < ES_COUNT(wrong); i++) {
        assert_false(es_reading_check(wrong[i], &error));
        assert_contains(error.message, wrong[i].value);
    }
    assert_ok(es_reading_check((es_setting){"origin", "1cm, -2.5, 3 mm"}, &error));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_magnet_tells_the_units),
        cmocka_unit_test(angles_and_moves_become_positions),
        cmocka_unit_test(the_map_is_the_size_of_the_field),
        cmocka_unit_test(offsets_need_their_centre),
        cmocka_unit_test(the_origin_is_stated_or_plain),
        cmocka_unit_test(stated_axes_are_never_passed_over),
        cmocka_unit_test(the_magnet_file_remembers_options),
        cmocka_unit_test(readings_take_positions_from_elsewhere),
        cmocka_unit_test(a_field_camera_is_laid_on_the_grid),
        cmocka_unit_test(a_list_of_harmonics_is_a_map),
        cmocka_unit_test(a_map_must_belong_to_the_magnet),
        cmocka_unit_test(options_are_checked_without_a_file),
    };
    return cmocka_run_group_tests(tests, make_map, NULL);
}
