#include "command/verbs/report_options.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "command/verbs/planning.h"

bool es_path_ends(const char *path, const char *ending) {
    const char *own = strrchr(path, '.');
    return own && strcasecmp(own, ending) == 0;
}

bool es_output_path(es_call *call, const char *endings, const char **path, es_error *error) {
    *path = es_given_text(call, "out");
    if (!es_check_output(call, *path, error)) {
        return false;
    }
    const char *own = strrchr(*path, '.');
    const char *listed = own ? strcasestr(endings, own) : NULL;
    if (!listed || isalpha((unsigned char)listed[strlen(own)]) || strpbrk(own, ", ")) {
        return es_misuse(call, error, "--out %s: the name must end in %s", *path, endings);
    }
    return true;
}

static bool has_round(const es_job *job, size_t round, es_error *error) {
    const size_t count = job->state.problem.round_count;
    return (round >= 1 && round <= count) ||
           es_fail(error, "%s has no round %zu; %s", job->path, round,
                   count ? "`status` lists its rounds" : "record a map with `measure`");
}

bool es_study_for(es_call *call, es_study *study, es_error *error) {
    const es_session *session = call->session;
    const es_job *job = session->job;
    const size_t round = es_given_count(call, "round", 0), order = es_given_count(call, "order", 0);
    if (round && !has_round(job, round, error)) {
        return false;
    }
    if (order > ES_MAX_ORDER) {
        return es_misuse(call, error, "--order %zu: the highest order is %d", order, ES_MAX_ORDER);
    }
    if (es_given(call, "bench") && es_given(call, "in-magnet")) {
        return es_misuse(call, error, "give --bench or --in-magnet, not both");
    }
    *study = es_study_of(call->arena, job, round, call->progress);
    if (study->round == job->state.problem.round_count && session->tuning_unsaved) {
        study->tuning = session->tuning;
    }

    study->order = (unsigned)order;
    if (es_given(call, "bench") || es_given(call, "in-magnet")) {
        study->view = es_given(call, "bench") ? ES_VIEW_BENCH : ES_VIEW_MAGNET;
    }
    return study->round == 0 || es_apply_tuning_options(call, &study->tuning, error);
}

bool es_study_against(es_call *call, const es_study *study, es_study *against, es_error *error) {
    const char *name = es_given_text(call, "against");
    es_job *job = call->session->job;
    size_t round = study->round - 1;
    if (!es_study_has_map(study, error)) {
        return false;
    }
    if (!name && round == 0) {
        return es_fail(error,
                       "no round comes before round 1; name a round or a job with --against");
    }
    /* A script's folder may have been put before the number. */
    const char *slash = name ? strrchr(name, '/') : NULL, *word = slash ? slash + 1 : name;
    if (word && word[0] && word[strspn(word, "0123456789")] == '\0' && !es_is_job_file(name)) {
        round = strtoul(word, NULL, 10);
    } else if (name) {
        const char *path = NULL;
        if (!es_job_locate(call->arena, name, call->progress, &path, error) ||
            !es_job_open(call->arena, path, ES_JOB_READ, &job, error)) {
            return false;
        }
        round = job->state.problem.round_count ? job->state.problem.round_count : 1;
    }
    round = es_given_count(call, "against-round", round);
    if (!has_round(job, round, error)) {
        return false;
    }
    *against = es_study_of(call->arena, job, round, call->progress);
    return true;
}

bool es_compare_harmonics(es_call *call, es_study *study, es_error *error) {
    es_study against;
    if (!es_given(call, "against")) {
        return true;
    }
    if (!es_study_against(call, study, &against, error)) {
        return false;
    }
    study->compared = against.round;
    return against.job == study->job ||
           es_misuse(call, error,
                     "harmonics are compared within one job; give --against the number of a round");
}

void es_tell_written(es_call *call, const char *path, const char *what) {
    fprintf(call->out, "Wrote %s: %s.\n", es_clean(call, path), es_clean(call, what));
    es_put_text(call->json, "out", path);
    es_put_flag(call->json, "simulated", call->session->job->origin.simulated);
}
