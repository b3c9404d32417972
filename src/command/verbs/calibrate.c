/* `calibrate`. */
#include <string.h>

#include "command/verbs/measuring.h"
#include "formats/magnet/calibration.h"

typedef struct {
    const es_magnet_source *source;
    const char *sites_name;
    es_calibration calibration;
} calibrated;

static bool write_magnet(FILE *out, const void *context, es_error *error) {
    const calibrated *file = context;
    return es_write_calibrated_magnet(out, file->source->name, file->source->description,
                                      file->sites_name, &file->calibration, error);
}

static bool write_sites(FILE *out, const void *context, es_error *error) {
    const es_bytes *bytes = context;
    (void)error;
    fwrite(bytes->data, 1, bytes->size, out);
    return true;
}

/* Beside the magnet file, in a name that its `sites` key can hold. */
static const char *sites_path_for(es_arena *arena, const char *path, es_bytes sites,
                                  const char **name) {
    const char *slash = strrchr(path, '/'), *start = slash ? slash + 1 : path,
               *dot = strrchr(start, '.');
    const int length = (int)(dot ? (size_t)(dot - path) : strlen(path));
    char *beside = es_arena_printf(arena, "%.*s.sites.%s", length, path,
                                   strncmp(sites.data, "PK", 2) == 0 ? "xlsx" : "csv");
    *name = beside ? beside + (start - path) : NULL;
    for (char *c = beside ? beside + (start - path) : NULL; c && *c; c++) {
        if ((unsigned char)*c <= ' ' || strchr(";#\\\"'", *c)) {
            *c = '_';
        }
    }
    return beside;
}

bool es_run_calibrate(es_call *call, es_error *error) {
    const char *path = es_given_text(call, "out");
    const es_estimate *estimate = NULL;
    calibrated file = {.source = &call->session->job->origin.magnet};
    const es_bytes *sites = &file.source->sites;
    if (!es_session_estimate(call->session, call->progress, &estimate, error)) {
        return false;
    }
    if (!es_estimate_calibration(estimate, &file.calibration)) {
        return es_fail(
            error,
            "nothing has been learnt of the pieces yet; `place` a plan and `measure` again first");
    }
    const char *sites_path = sites_path_for(call->arena, path, *sites, &file.sites_name);
    if (!es_arena_ok(call->arena, error) || !es_check_output(call, path, error) ||
        (sites->size && (!es_check_output(call, sites_path, error) ||
                         !es_file_write(sites_path, write_sites, sites, error))) ||
        !es_file_write(path, write_magnet, &file, error)) {
        return false;
    }
    fprintf(call->out,
            "Wrote %s%s%s%s.\nStart the next magnet of this design with `new JOB --magnet %s`.\n",
            es_clean(call, path), sites->size ? " and " : "",
            sites->size ? es_clean(call, sites_path) : "", es_simulated_mark(call->session->job),
            es_clean(call, path));
    es_put_text(call->json, "out", path);
    if (sites->size) {
        es_put_text(call->json, "sites", sites_path);
    }
    return true;
}
