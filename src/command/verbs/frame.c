/* `frame`. */
#include "learn/frame.h"
#include "command/verbs/measuring.h"
#include "formats/magnet/load_file.h"
#include "job/settings.h"
#include "learn/sources.h"

/* A strength is kept only if it is this many standard errors from the file's; and outside these
 * bounds it is a sign that other pieces went in. */
#define SIGNIFICANT 2.5
#define LEAST_GAIN 0.3
/* The most of the pieces' field that the best mapping may leave. */
#define MOST_UNEXPLAINED 0.6

static void show_pieces(es_call *call, const es_load *load) {
    const es_job *job = call->session->job;
    json_t *list = es_put_list(call->json, "test_pieces");
    for (size_t site = 0; site < job->magnet.site_count; site++) {
        const es_site *pocket = &job->magnet.sites[site];
        char text[ES_SENTENCE_SIZE];
        es_load_describe(&job->magnet, load, &job->state.held, site, text, sizeof text);
        if (!text[0]) {
            continue;
        }
        fprintf(call->out, "  %s, pocket %s at (%.1f, %.1f, %.1f) mm: %s\n",
                es_clean(call, job->magnet.carriers[pocket->carrier].name),
                es_clean(call, pocket->label), pocket->position.x * 1e3, pocket->position.y * 1e3,
                pocket->position.z * 1e3, es_clean(call, text));
        for (size_t kind = 0; kind < job->magnet.kind_count; kind++) {
            if (es_load_surplus(load, &job->state.held, site, kind)) {
                json_t *entry = es_add_object(list);
                char direction[ES_DIRECTION_TEXT_SIZE];
                es_put_text(entry, "pocket", pocket->label);
                es_put_number(entry, "x", pocket->position.x);
                es_put_number(entry, "y", pocket->position.y);
                es_put_number(entry, "z", pocket->position.z);
                es_put_text(entry, "name", es_kind_piece(&job->magnet, kind)->name);
                es_put_text(entry, "direction",
                            es_load_direction(&job->magnet, load, site, kind, direction));
                es_put_count(entry, "count",
                             (size_t)es_load_surplus(load, &job->state.held, site, kind));
            }
        }
    }
}

/* In the file's own axes, whatever the job has kept. */
static bool read_map(es_call *call, const char *operand, es_map *map, es_error *error) {
    size_t count = 0;
    es_setting *settings = es_given_reading(call, &count);
    es_reading reading;
    if (!es_arena_ok(call->arena, error)) {
        return false;
    }
    es_put_setting(settings, &count, (es_setting){"axes", "x,y,z"});
    if (!es_map_open(call->arena, es_given_text(call, operand), &call->session->job->magnet,
                     settings, count, &reading, error)) {
        return false;
    }
    *map = reading.map;
    return true;
}

static bool is_credible(const es_frame_check *check) {
    const double gain = fabs(check->fits[0].gain);
    return check->seen && check->unexplained <= MOST_UNEXPLAINED && gain >= LEAST_GAIN &&
           gain <= 1 / LEAST_GAIN;
}

static void show_check(es_call *call, const es_frame_check *check) {
    json_t *list = es_put_list(call->json, "candidates");
    es_put_flag(call->json, "found", is_credible(check) && check->count == 1);
    if (!is_credible(check)) {
        es_write_wrapped(
            call->out, 0, 2,
            check->seen ? "No mapping of the axes makes the change between the maps that of the "
                          "test pieces. Check their pockets, the maps' origin and their units."
                        : "The test pieces do not show above the noise of the maps. Map more "
                          "points, or put in stronger pieces and name them with --load.");
        return;
    }
    fputs(check->count > 1
              ? "The maps cannot tell these apart; more points or stronger pieces would:\n"
              : "One mapping of the axes fits:\n",
          call->out);
    for (const es_frame_fit *fit = check->fits; fit < check->fits + check->count; fit++) {
        char axes[ES_AXES_TEXT_SIZE];
        json_t *entry = es_add_object(list);
        es_axes_name(fit->axes, axes);
        fprintf(call->out, "  --axes=%-9s polarity %s, strength %.0f +/- %.0f %%\n", axes,
                fit->gain < 0 ? "REVERSED" : "as in the file", 100 * fabs(fit->gain),
                100 * fit->gain_error);
        es_put_text(entry, "axes", axes);
        es_put_number(entry, "gain", fit->gain);
        es_put_number(entry, "gain_error", fit->gain_error);
    }
}

static bool keep(es_call *call, const es_frame_check *check, es_error *error) {
    const es_job *job = call->session->job;
    const es_frame_fit *fit = check->fits;
    char axes[ES_AXES_TEXT_SIZE], strength[16];
    if (!is_credible(check) || check->count > 1) {
        return es_fail(error, "the maps do not single out one frame, so nothing is kept; leave out "
                              "--keep to see why");
    }
    if (fit->gain < 0 && es_shims_with_iron(&job->magnet)) {
        return es_fail(error, "iron cannot act reversed, so nothing is kept; check that BEFORE and "
                              "AFTER are in that order");
    }
    if (job->state.problem.round_count > 0) {
        es_warn(call, "the maps recorded so far keep the axes that they were read with; if those "
                      "were others, start a new job and run this there");
    }
    const bool differs = fabs(fabs(fit->gain) - 1) > SIGNIFICANT * fit->gain_error;
    es_axes_name(fit->axes, axes);
    snprintf(strength, sizeof strength, "%.0f",
             100 * (differs ? fit->gain : copysign(1, fit->gain)));
    const es_setting settings[] = {{"axes", axes}, {"strength", strength}};
    return es_record_step(
        call,
        &(es_step){.kind = ES_STEP_SET, .settings = settings, .setting_count = ES_COUNT(settings)},
        error);
}

bool es_run_frame(es_call *call, es_error *error) {
    const es_job *job = call->session->job;
    es_round before = {.load = job->state.held}, after;
    es_frame_check check;
    if (es_given(call, "axes")) {
        return es_misuse(call, error, "--axes is what `frame` finds; leave it out");
    }
    if (es_given(call, "before") != es_given(call, "after") ||
        (es_given(call, "keep") && !es_given(call, "after"))) {
        return es_misuse(call, error, "give two maps: BEFORE and AFTER the test pieces went in");
    }
    if (!(es_given(call, "load") ? es_load_open(call->arena, es_given_text(call, "load"),
                                                &job->magnet, &after.load, error)
                                 : es_choose_test_pieces(call->arena, &job->magnet, &before.load,
                                                         &after.load, error))) {
        return false;
    }
    fputs(es_given(call, "after")
              ? "The test pieces:\n"
              : "Map the field, put in these test pieces, and map the same points again:\n",
          call->out);
    show_pieces(call, &after.load);
    if (!es_given(call, "after")) {
        fputs("Next: give both maps to `frame`, and take the pieces out again\n", call->out);
        return true;
    }
    if (!read_map(call, "before", &before.map, error) ||
        !read_map(call, "after", &after.map, error) ||
        !es_check_frame(&job->magnet, &before, &after, &check, error)) {
        return false;
    }
    show_check(call, &check);
    if (!es_given(call, "keep") && is_credible(&check) && check.count == 1) {
        fputs("Next: give --keep to read all later maps so, and take the pieces out again\n",
              call->out);
    }
    return !es_given(call, "keep") || keep(call, &check, error);
}
