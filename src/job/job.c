#include "job/job.h"

#include <string.h>

#include "base/text.h"
#include "job/fold.h"
#include "job/history.h"
#include "job/settings.h"
#include "job/sql.h"
#include "job/store.h"

struct es_job_store {
    es_store file;
    es_chain chain; /* of the records that have been read */
    es_arena steps, state;
    const es_step **log;
    size_t capacity;
    es_load empty;
    /* As the magnet file has them. */
    bool *blocked_by_magnet;
    const es_setting *reading;
    size_t reading_count;
};

static bool blame(const char *path, es_error *error) {
    return es_fail(error, "%s: %s", path, error->message);
}

bool es_job_create(const char *path, const es_job_origin *origin, const es_load *start_load,
                   es_error *error) {
    ES_SCRATCH(scratch);
    es_magnet magnet;
    es_record records[2];
    if (!es_magnet_parse(&scratch, &origin->magnet, &magnet, error) ||
        !es_encode_origin(&scratch, origin, &magnet, &records[0], error)) {
        return false;
    }
    if (start_load) {
        const es_step step = {.kind = ES_STEP_LOAD, .load = *start_load};
        if (!es_load_check(&magnet, start_load, error) ||
            !es_encode_step(&scratch, &step, &magnet, &records[1], error)) {
            return false;
        }
    }
    return es_store_create(path, records, start_load ? 2 : 1, error) || blame(path, error);
}

static bool read_origin(es_job *job, es_error *error) {
    ES_SCRATCH(scratch);
    struct es_job_store *store = job->store;
    es_record record;
    if (!es_store_read(&scratch, &store->file, &store->chain, &record, error) ||
        !es_decode_origin(&store->steps, &record, &job->origin, &job->magnet, error)) {
        return false;
    }
    char *created = es_arena_printf(&store->steps, "%s", record.time);
    char *version = es_arena_printf(&store->steps, "%s", record.version);
    store->empty = es_load_new(&store->steps, &job->magnet);
    store->blocked_by_magnet = ES_NEW(&store->steps, bool, job->magnet.site_count);
    if (!es_arena_ok(&store->steps, error)) {
        return false;
    }
    es_text_clean(created, strlen(created) + 1, created);
    es_text_clean(version, strlen(version) + 1, version);
    job->created = created;
    job->version = version;
    store->reading = job->magnet.reading;
    store->reading_count = job->magnet.reading_count;
    for (size_t site = 0; site < job->magnet.site_count; site++) {
        store->blocked_by_magnet[site] = job->magnet.sites[site].blocked;
    }
    return true;
}

static bool make_room(es_job *job, es_error *error) {
    struct es_job_store *store = job->store;
    if (job->log_count < store->capacity) {
        return true;
    }
    const size_t capacity = 2 * store->capacity + 64;
    const es_step **log = ES_NEW(&store->steps, const es_step *, capacity);
    if (!es_arena_ok(&store->steps, error)) {
        return false;
    }
    for (size_t i = 0; i < job->log_count; i++) {
        log[i] = store->log[i];
    }
    job->log = store->log = log;
    store->capacity = capacity;
    return true;
}

static bool read_step(es_job *job, es_error *error) {
    ES_SCRATCH(scratch);
    struct es_job_store *store = job->store;
    es_chain chain = store->chain;
    es_record record;
    es_step *step = ES_NEW(&store->steps, es_step, 1);
    if (!es_arena_ok(&store->steps, error) || !make_room(job, error) ||
        !es_store_read(&scratch, &store->file, &chain, &record, error) ||
        !es_decode_step(&store->steps, &record, &job->magnet, step, error)) {
        return false;
    }
    if (!es_link_step(job, job->log_count, step)) {
        return es_fail(error, ES_DAMAGED " (step %zu has nothing to %s); " ES_RESTORE, step->number,
                       record.kind);
    }
    store->log[job->log_count++] = step;
    store->chain = chain;
    return true;
}

static bool same_chain(es_chain a, es_chain b) {
    return a.count == b.count && a.checksum == b.checksum;
}

static bool read_up_to(es_job *job, es_chain head, es_error *error) {
    bool ok = job->store->chain.count > 0 || read_origin(job, error);
    while (ok && job->store->chain.count < head.count) {
        ok = read_step(job, error);
    }
    return ok && (same_chain(job->store->chain, head) ||
                  es_fail(error, ES_DAMAGED " (its log does not end as it should); " ES_RESTORE));
}

bool es_job_seek(es_job *job, size_t position, es_error *error) {
    struct es_job_store *store = job->store;
    if (position > job->log_count) {
        return es_fail(error, "%s: has only %zu steps", job->path, job->log_count);
    }
    ES_SCRATCH(arena);
    es_job_state state;
    bool *blocked = ES_COPY(&arena, bool, store->blocked_by_magnet, job->magnet.site_count);
    const es_setting *reading = store->reading;
    size_t reading_count = store->reading_count;
    if (!es_fold(&arena, job, position, store->empty, blocked, &state, error) ||
        !es_merge_reading(&arena, &state, &reading, &reading_count, error)) {
        return blame(job->path, error);
    }
    job->magnet.reading = reading;
    job->magnet.reading_count = reading_count;
    for (size_t site = 0; site < job->magnet.site_count; site++) {
        job->magnet.sites[site].blocked = blocked[site];
    }
    const es_arena former = store->state;
    store->state = arena;
    arena = former;
    job->state = state;
    job->position = position;
    job->magnet.strength = es_set_strength(job);
    return true;
}

bool es_job_reload(es_job *job, es_error *error) {
    const es_store *file = &job->store->file;
    es_chain head;
    if (!es_store_begin(file, ES_JOB_READ, &head, error) ||
        !es_store_end(file, read_up_to(job, head, error), error)) {
        return blame(job->path, error);
    }
    return es_job_seek(job, job->log_count, error);
}

static void free_arenas(void *resource) {
    struct es_job_store *store = resource;
    es_arena_free(&store->state);
    es_arena_free(&store->steps);
}

bool es_job_open(es_arena *arena, const char *path, es_job_access access, es_job **job,
                 es_error *error) {
    es_job *opened = ES_NEW(arena, es_job, 1);
    struct es_job_store *store = ES_NEW(arena, struct es_job_store, 1);
    const char *kept_path = es_arena_printf(arena, "%s", path);
    if (!es_arena_ok(arena, error) || !es_arena_defer(arena, free_arenas, store)) {
        return es_arena_ok(arena, error);
    }
    *opened = (es_job){.path = kept_path, .read_only = access == ES_JOB_READ, .store = store};
    *job = opened;
    if (!es_store_open(arena, path, access, &store->file, error)) {
        return blame(path, error);
    }
    return es_job_reload(opened, error);
}

/* The record is read back before the commit, so none is ever kept that could not be opened. */
static bool write_and_read_back(es_job *job, const es_record *record, es_chain head,
                                es_error *error) {
    if (!same_chain(head, job->store->chain) || job->position != job->log_count) {
        return es_fail(error, "another program has changed the job, so this step was not saved; "
                              "look at the job again before you repeat it");
    }
    return es_store_raise_format(&job->store->file, error) &&
           es_store_write(&job->store->file, record, &head, error) && read_step(job, error);
}

bool es_job_append(es_job *job, const es_step *step, es_error *error) {
    ES_SCRATCH(scratch);
    struct es_job_store *store = job->store;
    es_record record;
    if (!es_job_allows(job, step, error) ||
        !es_encode_step(&scratch, step, &job->magnet, &record, error)) {
        return false;
    }
    const es_chain before = store->chain;
    es_chain head;
    if (!es_store_begin(&store->file, ES_JOB_WRITE, &head, error) ||
        !es_store_end(&store->file, write_and_read_back(job, &record, head, error), error)) {
        store->chain = before;
        job->log_count = before.count - 1;
        return blame(job->path, error);
    }
    return es_job_seek(job, job->log_count, error);
}

bool es_job_original(es_arena *arena, const es_job *job, const es_step *step, es_bytes *bytes,
                     es_error *error) {
    return es_store_original(arena, &job->store->file, step->number, bytes, error) ||
           blame(job->path, error);
}

bool es_job_verify(const es_job *job, es_error *error) {
    bool ok = es_store_check(&job->store->file, error) || blame(job->path, error);
    for (size_t i = 0; ok && i < job->log_count; i++) {
        ES_SCRATCH(scratch);
        es_bytes bytes;
        ok = job->log[i]->kind != ES_STEP_MEASURE ||
             es_job_original(&scratch, job, job->log[i], &bytes, error);
    }
    return ok;
}

es_simulation es_job_simulation(const es_job *job) {
    const es_job_state *state = &job->state;
    return (es_simulation){.magnet = &job->magnet,
                           .seed = job->origin.seed,
                           .start_map = job->origin.start_map,
                           .start_load = state->problem.round_count ? state->problem.rounds[0].load
                                                                    : state->held,
                           .placements = state->placements,
                           .placement_count = state->placement_count,
                           .realism = job->origin.realism};
}
