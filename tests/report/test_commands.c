#include "support/program.h"

#include <expat.h>
#include <unistd.h>

#include "base/file.h"

#define HOSTILE "<b>&\"=SUM(A1)\" %s%n \\ (é"

static const char magnet_text[] =
    "[magnet]\nname = Small " HOSTILE "\nfield = 0.3 T\naxis = z\ndsv = 60 mm\ntarget = 60 ppm\n"
    "[points]\nlatitudes = 6\nlongitudes = 8\nspacing = gauss\n"
    "[trays]\nlayout = grid\nz = 60 mm\nradius = 70 mm\npitch = 25 mm\ncapacity = 20 pieces\n"
    "[piece =big]\nvolume = 20 mm3\npolarization = 1.2 T\ndirections = +z -z\n"
    "[piece small]\nvolume = 2 mm3\npolarization = 1.2 T\ndirections = +z -z\n";

/* For the steps that lead up to what is tested. */
#define PREPARE(...)                                                                               \
    assert_int_equal(run_program((conditions){.release = true}, WORDS(__VA_ARGS__)).status, 0)

static const char *contents(const char *path) {
    es_error error;
    es_bytes bytes;
    assert_ok(es_file_read(test_arena(), path, &bytes, &error));
    return bytes.data;
}

static const char *pdf_text(const char *path, const char *option) {
    const char *text = scratch_path("pdf.txt");
    assert_int_equal(
        system(es_arena_printf(test_arena(), "pdftotext %s '%s' '%s'", option, path, text)), 0);
    return contents(text);
}

static size_t occurrences(const char *text, const char *part) {
    size_t count = 0;
    for (; (text = strstr(text, part)); text++) {
        count++;
    }
    return count;
}

/* The left edge of the first word that reads so. */
static double x_of(const char *boxes, const char *word) {
    const char *at = strstr(boxes, es_arena_printf(test_arena(), ">%s</word>", word));
    if (!at) {
        FAIL("no word \"%s\"", word);
    }
    while (strncmp(at, "xMin=", 5) != 0) {
        at--;
    }
    return strtod(at + 6, NULL);
}

static void assert_within_margins(const char *path) {
    const char *boxes = pdf_text(path, "-bbox");
    for (const char *at = boxes; (at = strstr(at, "xMax=\"")); at++) {
        assert_between(strtod(at + 6, NULL), 44, 553);
        assert_between(strtod(strstr(at, "yMax=\"") + 6, NULL), 30, 820);
    }
}

static const char *new_job(const char *name) {
    const char *job = scratch_path(name);
    PREPARE("new", job, "--magnet", scratch_file("small.ini", magnet_text), "--simulate");
    return job;
}

/* Two rounds, with the second plan waiting. */
static const char *worked_job(void) {
    static const char *job;
    if (!job) {
        job = new_job("worked.shim");
        PREPARE("measure", job);
        PREPARE("plan", job, "--method", "tsvd", "--md", "4");
        PREPARE("place", job);
        PREPARE("note", job, "=cmd|" HOSTILE);
        PREPARE("measure", job);
        PREPARE("plan", job, "--method", "tsvd", "--md", "15");
    }
    return job;
}

static void the_report_has_the_whole_job_and_marks_every_page(UNUSED_STATE) {
    const char *job = worked_job(), *pdf = scratch_path("whole.pdf");
    const size_t pages = (size_t)number_at(RUN_JSON("report", job, "--out", pdf), "pages");
    const char *text = pdf_text(pdf, "-layout");
    assert_int_equal(occurrences(text, "\f"), pages);
    assert_int_equal(occurrences(text, "SIMULATED"), pages);
    assert_contains(text, es_arena_printf(test_arena(), "Page %zu of %zu", pages, pages));
    const double ppm = number_at(RUN_JSON("status", job), "rounds.1.measured_ppm");
    assert_contains(text, es_arena_printf(test_arena(), "round 2 shows %.1f ppm", ppm));
    const char *const parts[] = {"Small " HOSTILE,
                                 "=cmd|" HOSTILE,
                                 "Homogeneity by round",
                                 "Residual field",
                                 "Mode strengths compared",
                                 "Magnets against B0",
                                 "Singular values",
                                 "Homogeneity on smaller spheres",
                                 "Plan of round 1: tsvd, placed",
                                 "Plan of round 2: tsvd, waiting",
                                 "Pockets in use",
                                 "Condon-Shortley",
                                 "small.ini",
                                 "eigenshim " ES_VERSION};
    for (size_t i = 0; i < ES_COUNT(parts); i++) {
        assert_contains(text, parts[i]);
    }
    assert_null(strstr(text, "is left out"));
    assert_null(strstr(text, "Iron"));
    assert_within_margins(pdf);
}

static void assert_verdict(const char *job, const char *verdict, const char *words) {
    const char *pdf = scratch_path("verdict.pdf");
    assert_string_equal(text_at(RUN_JSON("report", job, "--out", pdf), "verdict"), verdict);
    assert_contains(pdf_text(pdf, "-l 1"), words);
    assert_null(strstr(pdf_text(pdf, ""), "SIMULATED"));
}

/* A gradient of `ppm` from pole to pole, at points that spiral between them. */
static const char *map_of(double ppm, int count) {
    const char *text = "x_mm,y_mm,z_mm,b_T\n";
    for (int i = 0; i < count; i++) {
        const double z = 1 - 2.0 * i / (count - 1), ring = 30 * sqrt(1 - z * z);
        text = es_arena_printf(test_arena(), "%s%.4f,%.4f,%.4f,%.10f\n", text, ring * cos(2.4 * i),
                               ring * sin(2.4 * i), 30 * z, 0.3 * (1 + ppm * 0.5e-6 * z));
    }
    return scratch_file("map.csv", text);
}

static void only_a_map_of_the_trays_as_they_are_meets_the_target(UNUSED_STATE) {
    const char *job = scratch_path("real.shim");
    PREPARE("new", job, "--magnet", scratch_file("small.ini", magnet_text));
    assert_verdict(job, "no-map", "Not measured");
    PREPARE("measure", job, map_of(40, 7));
    assert_verdict(job, "cannot-tell", "The map cannot tell");
    PREPARE("measure", job, map_of(70, 300));
    PREPARE("plan", job, "--target", "500");
    assert_verdict(job, "not-met", "70.0 ppm");
    PREPARE("measure", job, map_of(50, 300));
    assert_verdict(job, "met", "Target met");
    PREPARE("edit", job, "U-C3", "1 x small +z");
    PREPARE("place", job);
    assert_verdict(job, "unverified", "Not verified");
}

static void the_first_page_is_one_to_sign(UNUSED_STATE) {
    const char *job = scratch_path("signed.shim"), *pdf = scratch_path("signed.pdf");
    const char *targets = "[target head]\nsize = 30 mm\nvrms = 1 ppm\npeak-to-peak = 40 "
                          "ppm\n[active]\nA11 = 100 uT/m\n";
    PREPARE(
        "new", job, "--magnet",
        scratch_file("targets.ini", es_arena_printf(test_arena(), "%s%s", magnet_text, targets)));
    PREPARE("set", job, "--site", "永磁体 一号", "--serial", "SN-17", "--engineer", HOSTILE);
    PREPARE("measure", job, map_of(50, 300));
    const outcome written = RUN("report", job, "--out", pdf);
    assert_string_equal(written.messages, "");
    const char *page = pdf_text(pdf, "-layout -l 1");
    const char *const parts[] = {
        "永磁体",           "一号",      "SN-17", HOSTILE, "12.77288 MHz", "Target not met",
        "For the customer", "Signature", "A11"};
    for (size_t i = 0; i < ES_COUNT(parts); i++) {
        assert_contains(page, parts[i]);
    }
    /* Half the sphere holds 25 ppm peak to peak, and 25 / 2 / sqrt(5) rms. */
    const char *const rows[][3] = {{"DSV peak to peak", "50.0", "pass"},
                                   {"head peak to peak", "25.0", "pass"},
                                   {"head vrms  ", "5.6", "fail"}};
    for (size_t i = 0; i < ES_COUNT(rows); i++) {
        assert_contains(page, rows[i][0]);
        const char *start = strstr(page, rows[i][0]);
        const char *line = es_arena_printf(test_arena(), "%.*s", (int)strcspn(start, "\n"), start);
        assert_contains(line, rows[i][1]);
        assert_contains(line, rows[i][2]);
    }
    PREPARE("note", job, "\U0010FFF0");
    assert_contains(RUN("report", job, "--out", pdf).messages, "print as boxes");
}

static void predictions_follow_edits_and_a_blocked_pocket_is_not_skipped(UNUSED_STATE) {
    const char *job = new_job("edited.shim"), *pdf = scratch_path("edited.pdf");
    PREPARE("measure", job);
    const double planned = number_at(RUN_JSON("plan", job), "predicted_ppm");
    PREPARE("block", job, text_at(RUN_JSON("table", job, "change"), "rows.0.pocket"));
    PREPARE("edit", job, "L-C3", "9 x =big +z");
    RUN_TEXT("sheet", job, "--out", pdf);
    const char *cover = pdf_text(pdf, "-l 1");
    assert_contains(cover, "1 pocket edited, 1 pocket blocked");
    assert_null(strstr(cover, "skipped"));
    PREPARE("place", job, "--all");
    PREPARE("measure", job);
    const json_t *round = member_at(RUN_JSON("table", job, "rounds"), "rows.1");
    const double predicted = number_at(round, "planned_ppm");
    assert_true(predicted > 3 * planned);
    assert_near(predicted / number_at(round, "measured_ppm"), 1, 0.4);
    assert_contains(cover, es_arena_printf(test_arena(), "%.1f ppm", predicted));
    assert_between(number_at(round, "dsv_ppm"), number_at(round, "dsv_low_ppm"),
                   number_at(round, "dsv_high_ppm"));
}

static void the_points_to_map_read_back_as_a_maps_positions(UNUSED_STATE) {
    const char *job = new_job("points.shim"), *values = "";
    const json_t *rows = member_at(RUN_JSON("table", job, "points"), "rows");
    assert_int_equal(json_array_size(rows), 48);
    for (size_t i = 0; i < 48; i++) {
        values = es_arena_printf(test_arena(), "%s%.10f\n", values,
                                 0.3 + 1e-3 * number_at(json_array_get(rows, i), "y"));
    }
    const char *const files[] = {scratch_path("points.csv"), scratch_path("points.gcode")};
    for (size_t i = 0; i < ES_COUNT(files); i++) {
        const char *real = scratch_path(i ? "by-gcode.shim" : "by-csv.shim");
        RUN_TEXT("table", job, "points", "--out", files[i]);
        PREPARE("new", real, "--magnet", scratch_file("small.ini", magnet_text));
        RUN_TEXT("measure", real, scratch_file("values.txt", values), "--positions", files[i],
                 "--field-unit", "T");
        const json_t *term = member_at(RUN_JSON("table", real, "harmonics"), "rows.3");
        assert_string_equal(text_at(term, "name"), "Y");
        assert_near(number_at(term, "coefficient_ppm"), 100, 0.01);
    }
    assert_contains(
        RUN_REFUSED("table", job, "points", "--out", scratch_file("points.csv", values)),
        "--force");
    RUN_TEXT("table", job, "points", "--out", files[0], "--force");
}

static const char *ring_job(const char *name, const char *load) {
    const char *job = scratch_path(name);
    PREPARE("new", job, "--magnet", "osii-mini", "--load", load);
    return job;
}

static void a_sheet_of_rings_goes_ring_by_ring_and_its_angles_read_back(UNUSED_STATE) {
    const char *job =
        ring_job("rings.shim",
                 scratch_file("rings.csv", "pocket,angle_deg\nR9-C2,137.5\nR2-A1,20\nR9-A1,300\n"));
    const char *pdf = scratch_path("rings.pdf"), *csv = scratch_path("angles.csv");
    assert_contains(RUN_TEXT("sheet", job, "--held", "--out", pdf), "from the +x end");
    const char *at = pdf_text(pdf, "-raw -f 2");
    const char *const in_turn[] = {
        "Ring 2", "seen from the +x end",      "R2-A1 1 × cube at 20 deg",
        "Ring 9", "R9-A1 1 × cube at 300 deg", "R9-C2 1 × cube at 137.5 deg"};
    for (size_t i = 0; i < ES_COUNT(in_turn); i++) {
        assert_contains(at, in_turn[i]);
        at = strstr(at, in_turn[i]);
    }
    assert_within_margins(pdf);
    RUN_TEXT("table", job, "angles", "--out", csv);
    assert_memory_equal(contents(csv), "X,Y,Z,Place,Angle\n", 18);
    assert_int_equal(occurrences(contents(csv), "False"), 17 * 32 - 3);
    assert_true(json_equal(RUN_JSON("table", job, "load"),
                           RUN_JSON("table", ring_job("again.shim", csv), "load")));
}

static void the_bench_sheet_mirrors_and_reverses_the_upper_tray_alone(UNUSED_STATE) {
    const char *job = new_job("bench.shim"), *pdf = scratch_path("sheet.pdf");
    PREPARE("measure", job);
    PREPARE("edit", job, "U-B3", "2 x small +z");
    PREPARE("edit", job, "L-B3", "3 x small +z");
    RUN_TEXT("sheet", job, "--out", pdf);
    assert_contains(pdf_text(pdf, "-layout -f 2 -l 2"), "2 × small +z");
    const char *plain = pdf_text(pdf, "-bbox -f 2 -l 2");
    assert_true(x_of(plain, "B3") < x_of(plain, "D3"));

    PREPARE("set", job, "--view", "bench");
    assert_contains(RUN_TEXT("sheet", job, "--out", pdf, "--in-magnet"), "in the magnet");
    RUN_TEXT("sheet", job, "--out", pdf);
    assert_contains(pdf_text(pdf, "-layout -f 2 -l 2"), "2 × small N down");
    assert_contains(pdf_text(pdf, "-layout -f 3 -l 3"), "3 × small N up");
    const char *upper = pdf_text(pdf, "-bbox -f 2 -l 2"), *lower = pdf_text(pdf, "-bbox -f 3 -l 3");
    assert_true(x_of(upper, "B3") > x_of(upper, "D3"));
    assert_true(x_of(lower, "B3") < x_of(lower, "D3"));
    assert_near(x_of(upper, "−4"), x_of(upper, "B3"), 5);
    assert_near(x_of(lower, "+6"), x_of(lower, "B3"), 5);
    assert_true(x_of(upper, "−x") > x_of(upper, "B3") && x_of(lower, "+x") > x_of(lower, "D3"));
}

static void the_sheet_lists_every_step_once_in_the_order_of_placing(UNUSED_STATE) {
    const char *job = worked_job(), *pdf = scratch_path("steps.pdf"),
               *csv = scratch_path("steps.csv");
    const size_t count =
        (size_t)number_at(RUN_JSON("sheet", job, "--out", pdf, "--paper", "letter"), "pockets");
    RUN_TEXT("sheet", job, "--out", csv);
    const json_t *change = RUN_JSON("table", job, "change");
    const char *text = pdf_text(pdf, "-raw"), *rows = contents(csv);
    assert_true(count > 10);
    assert_int_equal(json_array_size(member_at(change, "rows")), count);
    assert_int_equal(occurrences(rows, "\n"), count + 1);
    for (size_t i = 0; i < count; i++) {
        const char *label = text_at(change, es_arena_printf(test_arena(), "rows.%zu.pocket", i));
        assert_contains(rows, es_arena_printf(test_arena(), "\n%zu,%s,", i + 1, label));
        assert_int_equal(occurrences(text, es_arena_printf(test_arena(), "%zu %s ", i + 1, label)),
                         1);
    }
    assert_contains(text, "Pick list");
    assert_int_equal(occurrences(text, "SIMULATED"), occurrences(text, "\f"));
}

static void assert_well_formed(const char *path) {
    const char *text = contents(path);
    XML_Parser parser = XML_ParserCreate(NULL);
    assert_int_equal(XML_Parse(parser, text, (int)strlen(text), 1), XML_STATUS_OK);
    XML_ParserFree(parser);
    assert_contains(text, "<svg");
}

static void every_chart_can_be_saved(UNUSED_STATE) {
    const char *const charts[][2] = {{"rounds", "Homogeneity by round"},
                                     {"strengths", "Mode strengths, round 2"},
                                     {"curve", "target 60"},
                                     {"spectra", "round 1"},
                                     {"singular", "Singular values"},
                                     {"mode", "has a singular value of"},
                                     {"iron", "Magnets against B0"},
                                     {"field", "Simulated field, round 2"},
                                     {"residual", "Residual field"},
                                     {"predicted", "Predicted after placing"},
                                     {"harmonics", "Harmonics by order"},
                                     {"preview", "Upper tray: asked for"},
                                     {"change", "Lower tray: change, round 2"},
                                     {"load", "seen from above"}};
    const char *job = worked_job(), *pdf = scratch_path("chart.pdf");
    for (size_t i = 0; i < ES_COUNT(charts); i++) {
        RUN_TEXT("chart", job, charts[i][0], "--out", pdf);
        const char *text = pdf_text(pdf, "-raw");
        assert_contains(text, charts[i][1]);
        assert_contains(text, "SIMULATED");
    }
    RUN_TEXT("chart", job, "mode", "--mode", "7", "--out", scratch_path("mode.SVG"));
    assert_well_formed(scratch_path("mode.SVG"));
    RUN_TEXT("chart", job, "curve", "--round", "1", "--out", scratch_path("curve.png"));
    assert_memory_equal(contents(scratch_path("curve.png")), "\x89PNG", 4);
    RUN_TEXT("template", job, "--out", scratch_path("tray.svg"));
    assert_well_formed(scratch_path("tray.svg"));
    RUN_TEXT("template", job, "--tray", "2", "--out", scratch_path("tray.dxf"));
    assert_contains(contents(scratch_path("tray.dxf")), "Lower tray, seen from above");
}

static void spectra_of_two_jobs_name_both(UNUSED_STATE) {
    const char *other = new_job("other.shim"), *pdf = scratch_path("spectra.pdf");
    assert_contains(RUN_REFUSED("chart", worked_job(), "spectra", "--against", other, "--out", pdf),
                    "has no round 1");
    PREPARE("measure", other);
    RUN_TEXT("chart", worked_job(), "spectra", "--against", other, "--out", pdf);
    assert_contains(pdf_text(pdf, "-raw"), "round 1 of simulated other.shim");
    assert_contains(pdf_text(pdf, "-raw"), "round 2 of simulated worked.shim");
    RUN_TEXT("chart", worked_job(), "spectra", "--round", "1", "--against", "2", "--out", pdf);
    assert_contains(pdf_text(pdf, "-raw"), "round 2");
}

static void every_table_is_text_json_and_inert_csv(UNUSED_STATE) {
    const char *const tables[] = {"rounds",    "plans",   "notes",    "field",   "modes",
                                  "harmonics", "spheres", "load",     "pockets", "pieces",
                                  "change",    "picks",   "carriers", "points",  "acceptance"};
    const char *job = worked_job(), *csv = scratch_path("table.csv");
    for (size_t i = 0; i < ES_COUNT(tables); i++) {
        const size_t rows =
            json_array_size(member_at(RUN_JSON("table", job, tables[i], "--out", csv), "rows"));
        const char *text = contents(csv);
        assert_true(rows > 0);
        assert_int_equal(occurrences(text, "\n"), rows + 1);
        assert_true(!strstr(text, ",=") && !strstr(text, "\n=") && !strstr(text, ",\"=") &&
                    !strstr(text, "\n\"="));
    }
    assert_contains(RUN_TEXT("table", job, "harmonics", "--order", "2"), "Fitted to order 2");
    assert_contains(RUN_TEXT("table", job, "field", "--round", "1"), "M_D = 4 ");
    assert_contains(RUN_TEXT("table", job, "field", "--md", "1", "--b0", "300.1mT"),
                    "B0 = 0.3001000 T once M_D = 1 ");
}

static void a_saved_load_starts_a_job_with_the_same_trays(UNUSED_STATE) {
    const char *csv = scratch_path("load.csv"), *copy = scratch_path("copy.shim"),
               *pdf = scratch_path("held.pdf");
    const json_t *saved = RUN_JSON("table", worked_job(), "load", "--out", csv);
    PREPARE("new", copy, "--magnet", scratch_file("small.ini", magnet_text), "--load", csv);
    assert_true(
        json_equal(member_at(saved, "rows"), member_at(RUN_JSON("table", copy, "load"), "rows")));
    const json_t *pockets = RUN_JSON("table", copy, "pockets");
    assert_memory_equal(text_at(pockets, "rows.0.pocket"), "U-A", 3);
    RUN_TEXT("sheet", copy, "--held", "--out", pdf);
    assert_contains(pdf_text(pdf, ""), text_at(saved, "rows.0.pocket"));
}

static void long_and_broken_notes_stay_on_the_page(UNUSED_STATE) {
    const char *job = new_job("long.shim"), *pdf = scratch_path("long.pdf");
    char note[1900] = "\033[2J\xff\xc3 ";
    for (size_t at = strlen(note); at + 8 < sizeof note; at += 3) {
        memcpy(note + at, "Wé", 4);
    }
    for (int i = 0; i < 3; i++) {
        PREPARE("note", job, note);
    }
    RUN_TEXT("report", job, "--out", pdf);
    assert_int_equal(occurrences(pdf_text(pdf, "-raw"), "é"),
                     3 * occurrences(note, "é") + 1 + occurrences(pdf_text(pdf, "-raw"), "\f"));
    assert_within_margins(pdf);
}

static void what_cannot_be_made_is_refused_with_the_way_out(UNUSED_STATE) {
    const char *empty = new_job("empty.pdf"), *job = worked_job(), *out = scratch_path("none.pdf");
    assert_contains(RUN_REFUSED("chart", empty, "curve", "--out", out), "`measure`");
    assert_contains(RUN_REFUSED("table", empty, "change"), "`measure`");
    assert_contains(RUN_REFUSED("sheet", empty, "--out", out), "no plan waits");
    assert_contains(RUN_REFUSED("chart", job, "field", "--round", "3", "--out", out), "no round 3");
    assert_contains(RUN_REFUSED("chart", job, "mode", "--mode", "999", "--out", out), "modes 1 to");
    assert_contains(RUN_REFUSED("chart", job, "iron", "--b0", "3T", "--out", out),
                    "check its unit");
    assert_contains(RUN_REFUSED("template", job, "--tray", "3", "--out", scratch_path("t.svg")),
                    "2 trays");
    assert_contains(RUN_MISUSED("report", job, "--out", scratch_path("r.svg")), "end in .pdf");
    assert_contains(RUN_MISUSED("chart", job, "field", "--mode", "2", "--out", out), "--mode");
    assert_contains(RUN_REFUSED("report", job, "--out", scratch_path("no/folder.pdf")),
                    "no/folder.pdf");
    assert_contains(RUN_REFUSED("report", job, "--out", empty), "job");
    RUN_TEXT("check", empty);
    assert_int_not_equal(access(out, F_OK), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_report_has_the_whole_job_and_marks_every_page),
        cmocka_unit_test(only_a_map_of_the_trays_as_they_are_meets_the_target),
        cmocka_unit_test(the_first_page_is_one_to_sign),
        cmocka_unit_test(predictions_follow_edits_and_a_blocked_pocket_is_not_skipped),
        cmocka_unit_test(the_points_to_map_read_back_as_a_maps_positions),
        cmocka_unit_test(a_sheet_of_rings_goes_ring_by_ring_and_its_angles_read_back),
        cmocka_unit_test(the_bench_sheet_mirrors_and_reverses_the_upper_tray_alone),
        cmocka_unit_test(the_sheet_lists_every_step_once_in_the_order_of_placing),
        cmocka_unit_test(every_chart_can_be_saved),
        cmocka_unit_test(spectra_of_two_jobs_name_both),
        cmocka_unit_test(every_table_is_text_json_and_inert_csv),
        cmocka_unit_test(a_saved_load_starts_a_job_with_the_same_trays),
        cmocka_unit_test(long_and_broken_notes_stay_on_the_page),
        cmocka_unit_test(what_cannot_be_made_is_refused_with_the_way_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
