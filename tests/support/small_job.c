#include "support/small_job.h"

#include "base/text.h"

const char *small_magnet(void) {
    char sites[1200] = "x_mm,y_mm,z_mm\n";
    for (int i = 0; i < 50; i++) {
        es_text_append(sites, sizeof sites, "%d,%d,%d\n", 80 * (i % 5 - 2), 80 * (i / 5 % 5 - 2),
                       i < 25 ? 160 : -160);
    }
    scratch_file("small.sites.csv", sites);
    return scratch_file(
        "small.ini", "[magnet]\nname = Small\nfield = 0.5 T\naxis = z\ndsv = 120 mm\n"
                     "target = 30 ppm\n[points]\nlatitudes = 6\nlongitudes = 8\nspacing = gauss\n"
                     "[trays]\nsites = small.sites.csv\ncapacity = 4 cm3\n"
                     "[piece 0.5]\nvolume = 0.5 cm3\npolarization = 2.15 T\ndirections = +z\n"
                     "tolerance = 1 %\n"
                     "[piece 0.1]\nvolume = 0.1 cm3\npolarization = 2.15 T\ndirections = +z\n"
                     "tolerance = 1 %\n");
}

const char *small_map(const char *name, double ppm) {
    char text[4000] = "x_mm,y_mm,z_mm,b_T\n";
    es_error error;
    es_points points;
    assert_ok(es_sphere_points(test_arena(), (es_sphere_grid){6, 8, false}, 1, &points, &error));
    for (size_t i = 0; i < points.count; i++) {
        const es_vec3 at = points.at[i];
        const double shape = 0.3 * at.x - 0.3 * at.z * at.z + 0.3 * at.y * at.z;
        es_text_append(text, sizeof text, "%.6f,%.6f,%.6f,%.12f\n", 60 * at.x, 60 * at.y, 60 * at.z,
                       0.5 * (1 + 1e-6 * ppm * shape));
    }
    return scratch_file(name, text);
}

static void close_session(void *session) {
    es_session_close(session);
}

es_session *open_job(const char *path, es_job_access access) {
    es_error error;
    es_session *session = NULL;
    assert_ok(es_session_open(path, access, &session, &error));
    es_arena_defer(test_arena(), close_session, session);
    return session;
}

static const char *run_line(es_session *session, const char *line, bool done) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    es_error error = {""};
    const es_exit status = es_run_line(&(es_console){session, out, out}, line, &error);
    fclose(out);
    es_arena_defer(test_arena(), free, text);
    if ((status == ES_EXIT_DONE) != done) {
        FAIL("`%s` was %s: %s%s", line, done ? "refused" : "done", text, error.message);
    }
    return done ? text : es_arena_printf(test_arena(), "%s", error.message);
}

const char *say(es_session *session, const char *format, ...) {
    char line[8000];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    return run_line(session, line, true);
}

const char *refusal(es_session *session, const char *format, ...) {
    char line[8000];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    return run_line(session, line, false);
}

es_session *small_job(const char *name, bool simulated) {
    const char *path = scratch_path(name);
    if (simulated) {
        say(NULL, "new %s --magnet %s --simulate --start-map %s", path, small_magnet(),
            small_map("start.csv", 300));
    } else {
        say(NULL, "new %s --magnet %s", path, small_magnet());
    }
    return open_job(path, ES_JOB_WRITE);
}

void plan_by_hand(es_session *session, size_t variant) {
    const es_job *job = session->job;
    es_error error;
    es_plan plan = {ES_METHOD_LP, es_load_copy(test_arena(), &job->state.held)};
    for (size_t site = variant; site < job->magnet.site_count; site += 4) {
        es_load_site(&plan.load, site)[site % 3 == 0] += (int32_t)(1 + site % 5);
    }
    for (size_t figure = 0; figure < ES_FIGURE_COUNT; figure++) {
        plan.figures[figure] = figure == ES_FIGURE_PREDICTED_PPM ? 25 : NAN;
    }
    const es_step step = {ES_STEP_PLAN, .request = &(es_plan_request){0}, .plan = &plan};
    assert_ok(es_session_append(session, &step, &error));
}

const char *pocket_at(const es_session *session, size_t index) {
    const es_job *job = session->job;
    assert_true(index < job->state.order_count);
    return job->magnet.sites[job->state.order[index]].label;
}

es_bytes bytes_of(const char *path) {
    es_error error;
    es_bytes bytes;
    assert_ok(es_file_read(test_arena(), path, &bytes, &error));
    return bytes;
}

void assert_unchanged(const char *path, es_bytes before) {
    const es_bytes now = bytes_of(path);
    assert_int_equal(now.size, before.size);
    assert_true(memcmp(now.data, before.data, now.size) == 0);
}
