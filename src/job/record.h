/* A step as it is stored: JSON, with attachments for what is bulky. Record 0 is the job's origin.
 * Numbers in attachments are little-endian, whatever the machine. */
#pragma once

#include "job/job.h"
#include "job/json.h"

enum {
    ES_MAX_ATTACHMENTS = 4,
    ES_MAP_ROW_BYTES = 32,  /* x, y, z and the field, as doubles */
    ES_SITE_ROW_BYTES = 24, /* x, y and z */
    ES_LOAD_ROW_BYTES = 12, /* site, kind and count, as 32-bit integers */
    ES_ANGLE_ROW_BYTES = 4, /* for each site of a magnet whose pieces turn: the angle, in ticks */
};

/* The one attachment that is left in the file until it is asked for. */
#define ES_ORIGINAL "original"
#define ES_ORIGIN_KIND "new"

typedef struct {
    const char *name;
    es_bytes bytes;
} es_attachment;

typedef struct {
    size_t number;
    const char *kind, *time, *version, *details;
    es_attachment attachments[ES_MAX_ATTACHMENTS]; /* in order of name */
    size_t attachment_count;
} es_record;

/* These leave the number, time and version to the store. */
bool es_encode_origin(es_arena *arena, const es_job_origin *origin, const es_magnet *magnet,
                      es_record *record, es_error *error);
bool es_encode_step(es_arena *arena, const es_step *step, const es_magnet *magnet,
                    es_record *record, es_error *error);

/* The job file and --json spell these alike. A plan goes without its load. */
void es_put_tuning(json_t *object, const es_tuning *tuning);
void es_put_plan(json_t *object, const es_plan *plan);

/* These trust nothing in the record, and keep no pointer into it. */
bool es_decode_origin(es_arena *arena, const es_record *record, es_job_origin *origin,
                      es_magnet *magnet, es_error *error);
bool es_decode_step(es_arena *arena, const es_record *record, const es_magnet *magnet,
                    es_step *step, es_error *error);
