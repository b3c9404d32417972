/* Writing and reading records, and their checksums. */
#include <endian.h>
#include <string.h>
#include <time.h>
#include <xxhash.h>

#include "job/sql.h"
#include "job/store.h"

static uint64_t mix_text(uint64_t sum, const char *text) {
    return XXH3_64bits_withSeed(text, strlen(text), sum);
}

static uint64_t mix_attachment(uint64_t sum, const char *name, uint64_t checksum) {
    const uint64_t bits = htole64(checksum);
    return XXH3_64bits_withSeed(&bits, sizeof bits, mix_text(sum, name));
}

static uint64_t mix_record(uint64_t sum, const es_record *record) {
    sum = mix_text(mix_text(sum, record->kind), record->time);
    return mix_text(mix_text(sum, record->version), record->details);
}

static uint64_t checksum_of(es_bytes bytes) {
    return XXH3_64bits(bytes.data, bytes.size);
}

static bool write_attachment(sqlite3 *db, size_t number, es_attachment attachment, uint64_t *sum,
                             es_error *error) {
    ES_STATEMENT(insert);
    const es_bytes bytes = attachment.bytes;
    const uint64_t checksum = checksum_of(bytes);
    *sum = mix_attachment(*sum, attachment.name, checksum);
    if (!es_sql_prepare(db, "INSERT INTO attachment VALUES (?, ?, ?, ?)", &insert, error)) {
        return false;
    }
    sqlite3_bind_int64(insert, 1, (sqlite3_int64)number);
    sqlite3_bind_text(insert, 2, attachment.name, -1, SQLITE_STATIC);
    sqlite3_bind_int64(insert, 3, (sqlite3_int64)checksum);
    sqlite3_bind_blob64(insert, 4, bytes.size ? bytes.data : "", bytes.size, SQLITE_STATIC);
    return es_sql_ok(db, sqlite3_step(insert), error);
}

static bool write_step(sqlite3 *db, const es_record *record, uint64_t sum, es_error *error) {
    ES_STATEMENT(insert);
    if (!es_sql_prepare(db, "INSERT INTO step VALUES (?, ?, ?, ?, ?, ?)", &insert, error)) {
        return false;
    }
    sqlite3_bind_int64(insert, 1, (sqlite3_int64)record->number);
    sqlite3_bind_text(insert, 2, record->kind, -1, SQLITE_STATIC);
    sqlite3_bind_text(insert, 3, record->time, -1, SQLITE_STATIC);
    sqlite3_bind_text(insert, 4, record->version, -1, SQLITE_STATIC);
    sqlite3_bind_text(insert, 5, record->details, -1, SQLITE_STATIC);
    sqlite3_bind_int64(insert, 6, (sqlite3_int64)sum);
    return es_sql_ok(db, sqlite3_step(insert), error);
}

static bool write_head(sqlite3 *db, es_chain head, es_error *error) {
    ES_STATEMENT(update);
    if (!es_sql_prepare(db, "UPDATE head SET count = ?, checksum = ?", &update, error)) {
        return false;
    }
    sqlite3_bind_int64(update, 1, (sqlite3_int64)head.count);
    sqlite3_bind_int64(update, 2, (sqlite3_int64)head.checksum);
    return es_sql_ok(db, sqlite3_step(update), error);
}

bool es_store_write(const es_store *store, const es_record *record, es_chain *chain,
                    es_error *error) {
    char now[32] = "";
    struct tm calendar;
    const time_t seconds = time(NULL);
    strftime(now, sizeof now, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&seconds, &calendar));
    es_record stamped = *record;
    stamped.number = chain->count;
    stamped.time = now;
    stamped.version = ES_VERSION;

    uint64_t sum = mix_record(chain->checksum, &stamped);
    for (size_t i = 0; i < record->attachment_count; i++) {
        if (!write_attachment(store->db, stamped.number, record->attachments[i], &sum, error)) {
            return false;
        }
    }
    *chain = (es_chain){chain->count + 1, sum};
    return write_step(store->db, &stamped, sum, error) && write_head(store->db, *chain, error);
}

bool es_store_prepare(es_store *store, es_error *error) {
    return es_sql_prepare(store->db,
                          "SELECT kind, time, version, details, checksum FROM step "
                          "WHERE number = ?",
                          &store->read_step, error) &&
           es_sql_prepare(store->db,
                          "SELECT name, checksum, iif(name = '" ES_ORIGINAL "', NULL, bytes) "
                          "FROM attachment WHERE step = ? ORDER BY name",
                          &store->read_attachments, error);
}

/* A copy with a NUL after it. */
static es_bytes column_bytes(es_arena *arena, sqlite3_stmt *query, int column) {
    const void *data = sqlite3_column_blob(query, column);
    const size_t size = data ? (size_t)sqlite3_column_bytes(query, column) : 0;
    char *copy = ES_NEW(arena, char, size + 1);
    if (copy && data) {
        memcpy(copy, data, size);
    }
    if (sqlite3_errcode(sqlite3_db_handle(query)) == SQLITE_NOMEM) {
        arena->exhausted = true;
    }
    return (es_bytes){copy, size};
}

static bool damaged(size_t number, const char *how, es_error *error) {
    return es_fail(error, ES_DAMAGED " (step %zu %s); " ES_RESTORE, number, how);
}

/* Fails unless there is a row. */
static bool first_row(sqlite3_stmt *query, size_t number, es_error *error) {
    sqlite3_bind_int64(query, 1, (sqlite3_int64)number);
    const int result = sqlite3_step(query);
    return es_sql_ok(sqlite3_db_handle(query), result, error) &&
           (result == SQLITE_ROW || damaged(number, "is missing", error));
}

static bool read_attachments(es_arena *arena, sqlite3_stmt *query, es_record *record, uint64_t *sum,
                             es_error *error) {
    sqlite3_bind_int64(query, 1, (sqlite3_int64)record->number);
    int result = sqlite3_step(query);
    for (; result == SQLITE_ROW; result = sqlite3_step(query)) {
        const es_attachment attachment = {column_bytes(arena, query, 0).data,
                                          column_bytes(arena, query, 2)};
        const uint64_t checksum = (uint64_t)sqlite3_column_int64(query, 1);
        if (!es_arena_ok(arena, error) || !attachment.name) {
            return false;
        }
        const bool sound =
            strcmp(attachment.name, ES_ORIGINAL) == 0 || checksum_of(attachment.bytes) == checksum;
        if (!sound || record->attachment_count == ES_MAX_ATTACHMENTS) {
            return damaged(record->number, "fails its checksum", error);
        }
        record->attachments[record->attachment_count++] = attachment;
        *sum = mix_attachment(*sum, attachment.name, checksum);
    }
    return es_sql_ok(sqlite3_db_handle(query), result, error);
}

static bool read_record(es_arena *arena, const es_store *store, es_chain *chain, es_record *record,
                        es_error *error) {
    sqlite3_stmt *query = store->read_step;
    if (!first_row(query, chain->count, error)) {
        return false;
    }
    *record = (es_record){.number = chain->count,
                          .kind = column_bytes(arena, query, 0).data,
                          .time = column_bytes(arena, query, 1).data,
                          .version = column_bytes(arena, query, 2).data,
                          .details = column_bytes(arena, query, 3).data};
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    uint64_t sum = mix_record(chain->checksum, record);
    if (!read_attachments(arena, store->read_attachments, record, &sum, error)) {
        return false;
    }
    *chain = (es_chain){chain->count + 1, sum};
    return sum == (uint64_t)sqlite3_column_int64(query, 4) ||
           damaged(record->number, "fails its checksum", error);
}

bool es_store_read(es_arena *arena, const es_store *store, es_chain *chain, es_record *record,
                   es_error *error) {
    const bool ok = read_record(arena, store, chain, record, error);
    sqlite3_reset(store->read_step);
    sqlite3_reset(store->read_attachments);
    return ok;
}

bool es_store_original(es_arena *arena, const es_store *store, size_t number, es_bytes *bytes,
                       es_error *error) {
    ES_STATEMENT(query);
    if (!es_sql_prepare(store->db,
                        "SELECT checksum, bytes FROM attachment "
                        "WHERE step = ? AND name = '" ES_ORIGINAL "'",
                        &query, error) ||
        !first_row(query, number, error)) {
        return false;
    }
    *bytes = column_bytes(arena, query, 1);
    return es_arena_ok(arena, error) &&
           (checksum_of(*bytes) == (uint64_t)sqlite3_column_int64(query, 0) ||
            damaged(number, "holds a file that fails its checksum", error));
}
