/* The one rule on writing over a file. */
#include <string.h>
#include <sys/stat.h>

#include "base/receipt.h"
#include "command/call.h"

#define FORCE_ADVICE "; choose another name, or give --force to replace it"

static bool is_file(const char *path, const struct stat *file) {
    struct stat status;
    return stat(path, &status) == 0 && status.st_dev == file->st_dev &&
           status.st_ino == file->st_ino;
}

static bool is_input(const es_call *call, const char *path, const struct stat *file) {
    /* The output is itself one of the arguments, unless the command made its name. */
    bool seen_itself = false, found = false;
    for (size_t i = 0; i < call->argument_count; i++) {
        const es_argument *argument = &call->arguments[i];
        const es_value_type type = argument->option.type;
        if (!seen_itself && type == ES_VALUE_PATH && strcmp(argument->text, path) == 0) {
            seen_itself = true;
        } else if (type == ES_VALUE_PATH || type == ES_VALUE_SOURCE) {
            found = found || is_file(argument->text, file);
        }
    }
    const es_job *job = call->session ? call->session->job : NULL;
    found = found || (job && is_file(job->origin.magnet.name, file));
    for (size_t i = 0; job && i < job->log_count; i++) {
        const es_measurement *measurement = job->log[i]->measurement;
        found = found || (measurement && is_file(measurement->source, file));
    }
    return found;
}

static bool may_replace(const es_call *call, const char *path, const struct stat *file,
                        es_error *error) {
    if (es_is_job_file(path)) {
        return es_fail(error, "%s: is a job, and is never written over; choose another name", path);
    }
    if (is_input(call, path, file)) {
        return es_fail(error, "%s: is an input, and is never written over; choose another name",
                       path);
    }
    if (es_given(call, "force")) {
        return true;
    }
    if (!(file->st_mode & S_IWUSR)) {
        return es_fail(error, "%.380s: is read-only" FORCE_ADVICE, path);
    }
    return file->st_size == 0 || es_receipt_holds(path, call->command->name) ||
           es_fail(error, "%.380s: exists, and is not as `%s` wrote it" FORCE_ADVICE, path,
                   call->command->name);
}

typedef struct {
    const char *path, *kind;
    struct stat before;
} output;

static void leave_receipt(void *resource) {
    const output *file = resource;
    struct stat now;
    if (stat(file->path, &now) == 0 && S_ISREG(now.st_mode) &&
        (now.st_ino != file->before.st_ino || now.st_size != file->before.st_size ||
         now.st_mtime != file->before.st_mtime)) {
        es_receipt_write(file->path, file->kind);
    }
}

bool es_check_output(const es_call *call, const char *path, es_error *error) {
    struct stat before = {0};
    if (es_is_stream(path)) {
        return true;
    }
    if (stat(path, &before) == 0 && !may_replace(call, path, &before, error)) {
        return false;
    }
    const output file = {es_arena_printf(call->arena, "%s", path), call->command->name, before};
    output *kept = ES_COPY(call->arena, output, &file, 1);
    return es_arena_ok(call->arena, error) &&
           (es_arena_defer(call->arena, leave_receipt, kept) || es_arena_ok(call->arena, error));
}

bool es_force_would_do(const es_error *error) {
    return strstr(error->message, FORCE_ADVICE) != NULL;
}
