/* The actions that change the tuning. They only set it: the preview follows once for each frame. */
#include <string.h>

#include "base/numeric.h"
#include "ui/actions/actions.h"
#include "ui/queue.h"
#include "ui/term/terminal.h"

enum {
    SETTLING_MS = 1500,
    STEPS_IN_SPREAD = 100,
    COARSE_MD = 10,
    FARTHEST_LANDMARK = 60,
};

static bool tuned(es_app *app) {
    app->retune = app->tuning_moved = true;
    app->save_at = es_app_replays(app) ? 0 : es_now() + SETTLING_MS;
    app->trays = ES_TRAYS_PREVIEW;
    app->versions[ES_SURVEY_IRON]++;
    return true;
}

static size_t landmark_from(const es_factors *factors, size_t md, int way) {
    size_t at = md;
    for (int i = 0; i < FARTHEST_LANDMARK; i++) {
        at = es_step_md(factors, at, way);
        if (at == 0 || factors->flags[at - 1] & ES_MODE_BASIC) {
            return at != md && (at || md <= COARSE_MD) ? at
                                                       : es_step_md(factors, md, way * COARSE_MD);
        }
    }
    return es_step_md(factors, md, way * COARSE_MD);
}

bool es_do_md(es_app *app, const char *argument, es_error *error) {
    if (!es_need_preview(app, error)) {
        return false;
    }
    const es_factors *factors = app->preview->spectrum.factors;
    const size_t md = app->tuning.md;
    size_t wanted = 0;
    if (strcmp(argument, "next") == 0 || strcmp(argument, "previous") == 0) {
        wanted = landmark_from(factors, md, argument[0] == 'n' ? 1 : -1);
    } else if (!es_read_step(argument, md, 0, factors->rank, &wanted)) {
        return es_fail(error, "md takes a number of modes up to %zu, or a step such as +1",
                       factors->rank);
    } else if (argument[0] == '+' || argument[0] == '-') {
        wanted = es_step_md(factors, md, (int)wanted - (int)md);
    }
    app->tuning.md = es_whole_md(factors, wanted);
    return tuned(app);
}

double es_b0_step(const es_preview *preview) {
    const es_spectrum *spectrum = &preview->spectrum;
    const double spread = fmax(spectrum->curve[0] * spectrum->tuning.b0, spectrum->mean) * ES_PPM;
    const double decade = pow(10, floor(log10(spread / STEPS_IN_SPREAD)));
    const double lead = spread / STEPS_IN_SPREAD / decade;
    return decade * (lead >= 5 ? 5 : lead >= 2 ? 2 : 1);
}

static bool read_b0(const es_app *app, const char *argument, double *b0, es_error *error) {
    const size_t length = strcspn(argument, " ");
    const bool up = length == 2 && strncmp(argument, "up", length) == 0;
    double amount = 1;
    if (up || (length == 4 && strncmp(argument, "down", length) == 0)) {
        if (argument[length] && !es_parse_number(argument + length, &amount)) {
            return es_fail(error, "b0 up and b0 down take a number of steps");
        }
        *b0 = app->tuning.b0 + (up ? amount : -amount) * es_b0_step(app->preview);
        return true;
    }
    if (!es_parse_quantity(argument, ES_FIELD, &amount, error)) {
        return es_fail(error, "b0: %s", error->message);
    }
    *b0 = amount + (argument[0] == '+' || argument[0] == '-' ? app->tuning.b0 : 0);
    return true;
}

bool es_do_b0(es_app *app, const char *argument, es_error *error) {
    double b0 = 0;
    if (!es_need_preview(app, error) || !read_b0(app, argument, &b0, error)) {
        return false;
    }
    const double mean = app->preview->spectrum.mean;
    if (fabs(b0 - mean) > 0.1 * mean) {
        return es_fail(error, "no shim can move the field from %.6g T to %.6g T; check the unit",
                       mean, b0);
    }
    app->tuning.b0 = b0;
    return tuned(app);
}

bool es_do_bounded(es_app *app, const char *argument, es_error *error) {
    return es_need_preview(app, error) && es_read_switch(argument, &app->tuning.bounded, error) &&
           tuned(app);
}

bool es_do_threshold(es_app *app, const char *argument, es_error *error) {
    double threshold = 0;
    if (!es_need_preview(app, error)) {
        return false;
    }
    if (strcmp(argument, "0") != 0 &&
        (!es_parse_quantity(argument, ES_FIELD, &threshold, error) || threshold < 0)) {
        return es_fail(error, "threshold takes a field, such as 0.2uT, or 0 for none");
    }
    app->tuning.threshold = threshold;
    return tuned(app);
}

bool es_do_band(es_app *app, const char *argument, es_error *error) {
    if (!es_need_preview(app, error)) {
        return false;
    }
    if (!es_read_step(argument, app->tuning.first, 1, app->preview->spectrum.factors->rank,
                      &app->tuning.first)) {
        return es_fail(error, "band takes the lowest mode to shim; 1 shims them all");
    }
    return tuned(app);
}

bool es_do_mode(es_app *app, const char *argument, es_error *error) {
    if (!es_need_preview(app, error)) {
        return false;
    }
    es_app_show(app, ES_MODES_VIEW);
    if (strcmp(argument, "switch") == 0) {
        es_mode_switch(&app->tuning, app->mode, es_mode_is_off(&app->tuning, app->mode));
        return tuned(app);
    }
    if (strcmp(argument, "all") == 0) {
        memset(app->tuning.off, 0, sizeof app->tuning.off);
        return tuned(app);
    }
    return es_read_step(argument, app->mode, 1, app->preview->spectrum.factors->rank, &app->mode) ||
           es_fail(error, "mode takes a number, a step such as +1, switch or all");
}

bool es_do_choose(es_app *app, const char *argument, es_error *error) {
    (void)argument;
    app->trays = ES_TRAYS_PREVIEW;
    return es_need_job(app, error) && es_queue_command(app, "tune --choose", error);
}
