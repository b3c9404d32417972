/* The job file: records in SQLite, each sealed by a checksum that covers all before it.
 * Messages give the cause, and the caller puts the path before it. */
#pragma once

#include "job/record.h"

typedef struct {
    struct sqlite3 *db;
    struct sqlite3_stmt *read_step, *read_attachments;
} es_store;

/* How far a chain of records goes. */
typedef struct {
    size_t count; /* the origin included */
    uint64_t checksum;
} es_chain;

/* The file appears whole or not at all, and never in the place of another. */
bool es_store_create(const char *path, const es_record *records, size_t count, es_error *error);

/* Rolls back a write that was cut short, even for a reader. Closed with the arena. */
bool es_store_open(es_arena *arena, const char *path, es_job_access access, es_store *store,
                   es_error *error);

/* Part of opening: readies the queries that every record needs. */
bool es_store_prepare(es_store *store, es_error *error);

/* Starts a transaction, waiting a few seconds for other programs, and gives the file's chain. */
bool es_store_begin(const es_store *store, es_job_access access, es_chain *head, es_error *error);
/* Commits if `ok`, and otherwise rolls back and keeps the message. */
bool es_store_end(const es_store *store, bool ok, es_error *error);

/* Within a write. An older release would misread this one's steps, so it must refuse the file. */
bool es_store_raise_format(const es_store *store, es_error *error);

/* These take the record that follows `chain`, and extend the chain by it. */
bool es_store_write(const es_store *store, const es_record *record, es_chain *chain,
                    es_error *error);
bool es_store_read(es_arena *arena, const es_store *store, es_chain *chain, es_record *record,
                   es_error *error);

bool es_store_original(es_arena *arena, const es_store *store, size_t number, es_bytes *bytes,
                       es_error *error);

/* SQLite's own check of its pages. */
bool es_store_check(const es_store *store, es_error *error);
