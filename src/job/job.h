/* A job: one SQLite file that holds a magnet and a log of steps. All else is a fold over the log.
 * One thread at a time may use an es_job; any number of them may be open on one file. */
#pragma once

#include "formats/magnet/magnet_file.h"
#include "job/step.h"
#include "sim/simulation.h"

/* What a job starts from. */
typedef struct {
    es_magnet_source magnet;
    bool simulated;
    uint64_t seed;
    const es_map *start_map; /* the simulated magnet's field at the start; NULL draws one */
    const char *branch_of;   /* the recording that the map came from, or NULL */
    size_t branch_round;     /* from 1 */
    es_realism realism;      /* of the simulated magnet */
} es_job_origin;

typedef enum {
    ES_MARK_NONE, /* nothing is asked of this pocket */
    ES_MARK_OPEN, /* still to do */
    ES_MARK_TICKED,
    ES_MARK_SKIPPED,
    ES_MARK_EDITED,  /* done, but not as planned */
    ES_MARK_BLOCKED, /* the plan asks something of it, but it has been blocked since */
    ES_MARK_COUNT,
} es_mark;

/* The steps of one round, beside es_problem's map and load. The later ones may be NULL. */
typedef struct {
    const es_step *measured;
    const es_step *tuned, *planned, *placed; /* the latest of each; a dropped plan is left out */
    double measured_ppm;
    double predicted_ppm; /* of what was placed, or else of the plan; NAN if there is none */
} es_job_round;

typedef enum {
    ES_STAGE_EMPTY,    /* no map yet */
    ES_STAGE_MEASURED, /* the map is of the trays as they are */
    ES_STAGE_PLACING,  /* a plan or an edit waits to be placed */
    ES_STAGE_PLACED,   /* the trays have changed since the map */
} es_stage;

/* Its arrays are made anew by every call that takes the job without const. Steps, the magnet, maps,
 * plans, `held` and the loads of rounds stay where they are until the job is closed. */
typedef struct {
    es_stage stage;
    es_problem problem;         /* has no rounds at ES_STAGE_EMPTY */
    const es_job_round *rounds; /* as many as the problem's */
    size_t problem_stamp;       /* changes whenever the problem does */
    es_load held;               /* what the trays hold, by the latest `place` */

    /* While placing. Otherwise there is no plan, `pending` equals `held` and no pocket is marked.
     */
    const es_plan *plan;  /* NULL also when pockets are edited by hand alone */
    es_load pending;      /* the plan with the skips and edits: what `place` would record */
    const es_mark *marks; /* by site */
    size_t mark_counts[ES_MARK_COUNT];
    const size_t *order; /* the marked sites, carrier by carrier, in the order of their labels */
    size_t order_count;

    const es_placement *placements; /* with their mistakes, in a simulated job */
    size_t placement_count;
    es_mistake planted; /* waits for the next placement */

    const es_setting *settings; /* the latest value of each that is set */
    size_t setting_count;

    const es_step *const *steps; /* those in force, in order: no undo, redo or undone step */
    size_t step_count;
} es_job_state;

/* Read the fields; change them through the functions. */
typedef struct {
    const char *path; /* as given, so clean it before showing it */
    bool read_only;
    es_job_origin origin;
    const char *created, *version;
    es_magnet magnet; /* its blocked sites, reading options and strength follow the state */
    const es_step *const *log; /* every step; step n is log[n - 1] */
    size_t log_count;
    size_t position; /* the state is that after this many steps of the log */
    es_job_state state;
    struct es_job_store *store;
} es_job;

typedef enum {
    ES_JOB_WRITE,
    ES_JOB_READ,
} es_job_access;

/* Refuses to overwrite. The file appears whole or not at all. `start_load` may be NULL. */
bool es_job_create(const char *path, const es_job_origin *origin, const es_load *start_load,
                   es_error *error);

/* Refuses a newer format, a damaged file and another program's database, and leaves them as they
 * are. The job is closed when the arena is freed. */
bool es_job_open(es_arena *arena, const char *path, es_job_access access, es_job **job,
                 es_error *error);

/* Takes in the steps that other programs have added, and moves to the end of the log. */
bool es_job_reload(es_job *job, es_error *error);

/* Shows the job as it was after `position` steps. It touches no file. */
bool es_job_seek(es_job *job, size_t position, es_error *error);

/* Whether the step makes sense now; the message says what to do first. */
bool es_job_allows(const es_job *job, const es_step *step, es_error *error);

/* Checks the step, writes a copy in one transaction and folds it in. It is refused if the file
 * holds a step past `position`, so nobody acts on a job that they have not seen. */
bool es_job_append(es_job *job, const es_step *step, es_error *error);

/* The value that a `set` step in force gives the key, or "". job/settings.h lists the keys. */
const char *es_job_setting(const es_job *job, const char *key);

/* The step that an undo or a redo would act on, or NULL. */
const es_step *es_job_target(const es_job *job, es_step_kind kind);

/* Whether a step of the log is in force at the present position. */
bool es_job_in_force(const es_job *job, const es_step *step);

/* The bytes of a map's file, as they were read. */
bool es_job_original(es_arena *arena, const es_job *job, const es_step *step, es_bytes *bytes,
                     es_error *error);

/* What opening leaves out: SQLite's own structure, and the stored files. */
bool es_job_verify(const es_job *job, es_error *error);

/* Whether the file starts as a job does. Nothing may be written over one. */
bool es_is_job_file(const char *path);

/* Into the order of placing. */
void es_sort_pockets(const es_magnet *magnet, size_t *sites, size_t count);

/* Of a simulated job. It points into the state. */
es_simulation es_job_simulation(const es_job *job);
