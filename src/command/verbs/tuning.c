/* `modes` and `tune`. */
#include <stdlib.h>
#include <string.h>

#include "command/tuning_words.h"
#include "command/verbs/planning.h"
#include "job/record.h"

/* "3-4,17" or "all". */
static bool switch_modes(const char *list, bool on, es_tuning *tuning) {
    if (on && strcmp(list, "all") == 0) {
        memset(tuning->off, 0, sizeof tuning->off);
        return true;
    }
    for (const char *rest = list;; rest++) {
        char *end = NULL;
        const long first = strtol(rest, &end, 10);
        const long last = *end == '-' ? strtol(end + 1, &end, 10) : first;
        if (first < 1 || last < first || last > ES_MAX_MODES || (*end && *end != ',')) {
            return false;
        }
        for (long mode = first; mode <= last; mode++) {
            es_mode_switch(tuning, (size_t)mode, on);
        }
        if (!*end) {
            return true;
        }
        rest = end;
    }
}

bool es_apply_tuning_options(es_call *call, es_tuning *tuning, es_error *error) {
    const double mean = es_map_mean(&es_present(&call->session->job->state.problem)->map);
    tuning->b0 = es_given_number(call, "b0", tuning->b0);
    tuning->md = es_given_count(call, "md", tuning->md);
    tuning->first = es_given_count(call, "first", tuning->first);
    tuning->threshold = es_given_number(call, "threshold", tuning->threshold);
    if (tuning->threshold < 0) {
        return es_misuse(call, error, "--threshold must be 0 or more");
    }
    if (es_given(call, "b0") && !es_check_b0(mean, tuning->b0, error)) {
        return false;
    }
    if (es_given(call, "first") && tuning->md > 0 && tuning->first > tuning->md) {
        es_warn(call, "--first %zu lies above M_D %zu, which leaves no mode", tuning->first,
                tuning->md);
    }
    for (size_t i = 0; i < call->argument_count; i++) {
        const es_argument *argument = &call->arguments[i];
        const char *name = argument->option.name;
        const bool on = strcmp(name, "on") == 0;
        if ((on || strcmp(name, "off") == 0) && !switch_modes(argument->text, on, tuning)) {
            return es_misuse(call, error, "--%s: \"%s\" is not a list of modes, such as 3-4,17",
                             name, argument->text);
        }
    }
    return true;
}

/* The least M_D that cuts no pair and leaves no more than `ppm`, or SIZE_MAX. */
static size_t md_that_reaches(const es_spectrum *spectrum, double ppm) {
    for (size_t md = 0; md <= spectrum->factors->rank; md++) {
        if (spectrum->curve[md] <= ppm && es_whole_md(spectrum->factors, md) == md) {
            return md;
        }
    }
    return SIZE_MAX;
}

static void write_modes(const es_call *call, const es_spectrum *spectrum) {
    const es_job *job = call->session->job;
    const es_factors *factors = spectrum->factors;
    const double target = es_session_target(call->session);
    const size_t enough = md_that_reaches(spectrum, target);
    fprintf(call->out, "Round %zu%s: %zu modes; B0 %.6f T; %.1f ppm before shimming\n\n",
            job->state.problem.round_count, es_simulated_mark(job), factors->rank,
            spectrum->tuning.b0, spectrum->curve[0]);
    fprintf(call->out, "%5s  %22s  %12s  %12s\n", "Mode",
            job->magnet.mesh.rings ? "Singular value, T/A" : "Singular value, T/Am2",
            "Strength, uT", "B_PP^RE, ppm");
    for (size_t mode = 1; mode <= factors->rank; mode++) {
        const bool basic = factors->flags[mode - 1] & ES_MODE_BASIC;
        const bool landmark = mode <= 8 || (mode & (mode - 1)) == 0 || mode == factors->rank;
        if (basic || landmark || mode == enough || es_given(call, "all")) {
            fprintf(call->out, "%5zu  %22.3e  %12.4f  %12.2f%s\n", mode,
                    factors->singular[mode - 1], spectrum->strengths[mode - 1] * 1e6,
                    spectrum->curve[mode], basic ? "  basic" : "");
        }
    }
    fputs("\nB_PP^RE is what is left when the modes up to that one are cancelled.\n", call->out);
    if (enough == SIZE_MAX) {
        fprintf(call->out, "No M_D brings it to the target of %g ppm at this B0.\n", target);
    } else {
        fprintf(call->out, "It first meets the target of %g ppm at M_D %zu.\n", target, enough);
    }
}

bool es_run_modes(es_call *call, es_error *error) {
    const es_problem *problem = NULL;
    es_tuning tuning = call->session->tuning;
    es_factors factors;
    es_spectrum spectrum;
    if (!es_session_problem(call->session, &problem, error) ||
        !es_apply_tuning_options(call, &tuning, error)) {
        return false;
    }
    const es_map *map = &es_present(problem)->map;
    if (!es_factors_get(call->arena, problem->magnet, map->points, call->progress, &factors,
                        error) ||
        !es_spectrum_create(call->arena, &factors, map, &spectrum, error)) {
        return false;
    }
    tuning.b0 = tuning.b0 > 0 ? tuning.b0 : es_map_mean(map);
    es_spectrum_tune(&spectrum, &tuning);
    if (!call->wants_json) {
        write_modes(call, &spectrum);
        return true;
    }
    es_put_count(call->json, "rank", factors.rank);
    es_put_number(call->json, "b0_t", tuning.b0);
    es_put_numbers(call->json, "singular_values", factors.singular, factors.rank);
    es_put_numbers(call->json, "strengths_t", spectrum.strengths, factors.rank);
    es_put_numbers(call->json, "curve_ppm", spectrum.curve, factors.rank + 1);
    json_t *basic = es_put_list(call->json, "basic_modes");
    for (size_t mode = 1; mode <= factors.rank; mode++) {
        if (factors.flags[mode - 1] & ES_MODE_BASIC) {
            json_array_append_new(basic, json_integer((json_int_t)mode));
        }
    }
    return true;
}

static void show_preview(es_call *call, const es_preview *preview) {
    const es_tuning *tuning = &preview->spectrum.tuning;
    const double ideal = preview->spectrum.curve[tuning->md];
    char text[ES_SENTENCE_SIZE];
    es_tuning_describe(tuning, text, sizeof text);
    fprintf(call->out, "%s%s: B_PP^RE %.1f ppm, and %.1f ppm with what fits\n", text,
            es_simulated_mark(call->session->job), ideal, preview->ppm);
    fprintf(call->out, "Add %s, remove %s; dropped: %s negative, %s overflowing\n",
            es_shown_volume(call, preview->add), es_shown_volume(call, preview->remove),
            es_shown_volume(call, preview->negative), es_shown_volume(call, preview->overflow));
    if (!preview->feasible) {
        es_warn(call, "no load that fits can cancel these modes at this B0; move B0, or lower M_D");
    }
    es_put_tuning(call->json, tuning);
    es_put_number(call->json, "residual_ppm", ideal);
    es_put_number(call->json, "ppm", preview->ppm);
    es_put_number(call->json, "add_m3", preview->add);
    es_put_number(call->json, "remove_m3", preview->remove);
    es_put_number(call->json, "negative_m3", preview->negative);
    es_put_number(call->json, "overflow_m3", preview->overflow);
    es_put_flag(call->json, "feasible", preview->feasible);
}

/* Completes the tuning, records it, and leaves the session at it. */
static bool settle(es_call *call, es_preview *preview, es_tuning tuning, bool choose_md,
                   es_error *error) {
    es_session *session = call->session;
    const size_t rank = preview->spectrum.factors->rank;
    if (es_given(call, "md") && tuning.md > rank) {
        es_warn(call, "there are only %zu modes, so that is M_D", rank);
    }
    if ((tuning.b0 == 0 || choose_md) &&
        !es_preview_choose(preview, &tuning, es_session_target(session), call->progress, error)) {
        return false;
    }
    tuning.md = es_whole_md(preview->spectrum.factors, es_given_count(call, "md", tuning.md));
    if (session->job->read_only) {
        es_session_tune(session, &tuning);
        return true;
    }
    return es_session_append(session, &(es_step){.kind = ES_STEP_TUNE, .tuning = &tuning}, error);
}

bool es_run_tune(es_call *call, es_error *error) {
    es_session *session = call->session;
    const es_tuning before = session->tuning;
    es_tuning tuning = es_given(call, "fresh") ? (es_tuning){0} : before;
    const es_problem *problem = NULL;
    es_preview *preview = NULL;
    if (es_given(call, "bounded") && es_given(call, "unbounded")) {
        return es_misuse(call, error, "give --bounded or --unbounded, not both");
    }
    /* A first tuning that is given in full is plain, as in Abe's paper; a chosen one is bounded. */
    const bool chosen = tuning.b0 == 0 && !(es_given(call, "b0") && es_given(call, "md"));
    tuning.bounded =
        (tuning.bounded || chosen || es_given(call, "bounded")) && !es_given(call, "unbounded");
    if (es_given(call, "choose")) {
        tuning.b0 = 0;
        tuning.md = 0;
    }
    const bool choose_md = tuning.b0 == 0 && !es_given(call, "md");
    if (!es_session_problem(session, &problem, error) ||
        !es_apply_tuning_options(call, &tuning, error) ||
        !es_session_preview(session, call->progress, &preview, error)) {
        return false;
    }
    const bool changes = call->argument_count > (size_t)es_given(call, "json");
    if (changes && !settle(call, preview, tuning, choose_md, error)) {
        es_session_tune(session, &before);
        return false;
    }
    show_preview(call, preview);
    return true;
}
