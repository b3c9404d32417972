/* Making, opening and locking the file. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "job/sql.h"
#include "job/store.h"

enum {
    APPLICATION_ID = 0x5348494D, /* "SHIM" */
    FORMAT = 2,
    HEADER_BYTES = 100,
    FORMAT_OFFSET = 60,
    APPLICATION_OFFSET = 68,
    PATIENCE_MS = 10000,
};

/* `bytes` comes last in its row, so that SQLite need not read it to reach the rest. */
static const char schema[] =
    "PRAGMA application_id = %d; PRAGMA user_version = %d;"
    "CREATE TABLE step (number INTEGER PRIMARY KEY, kind TEXT NOT NULL, time TEXT NOT NULL,"
    " version TEXT NOT NULL, details TEXT NOT NULL, checksum INTEGER NOT NULL);"
    "CREATE TABLE attachment (step INTEGER NOT NULL, name TEXT NOT NULL,"
    " checksum INTEGER NOT NULL, bytes BLOB NOT NULL, UNIQUE (step, name));"
    "CREATE TABLE head (count INTEGER NOT NULL, checksum INTEGER NOT NULL);"
    "INSERT INTO head VALUES (0, 0);";

static void close_store(void *resource) {
    es_store *store = resource;
    es_sql_finalize(&store->read_step);
    es_sql_finalize(&store->read_attachments);
    sqlite3_close(store->db);
    store->db = NULL;
}

static bool write_all(int descriptor, const unsigned char *data, size_t size) {
    while (size > 0) {
        const ssize_t written = write(descriptor, data, size);
        if (written < 0 && errno != EINTR) {
            return false;
        }
        data += written > 0 ? written : 0;
        size -= written > 0 ? (size_t)written : 0;
    }
    return fsync(descriptor) == 0;
}

/* Some file systems have no such rename, and others no links. exFAT through FUSE has neither, so
 * there the name is first taken by an empty file, which the rename then replaces. */
static bool move_without_replacing(const char *from, const char *to) {
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0 ||
        (errno != EEXIST && link(from, to) == 0)) {
        return true;
    }
    const int claim =
        errno == EEXIST ? -1 : open(to, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (claim < 0) {
        return false;
    }
    close(claim);
    if (rename(from, to) == 0) {
        return true;
    }
    const int cause = errno;
    unlink(to);
    errno = cause;
    return false;
}

static void sync_folder_of(es_arena *scratch, const char *path) {
    const char *slash = strrchr(path, '/');
    const char *folder = slash ? es_arena_printf(scratch, "%.*s/", (int)(slash - path), path) : ".";
    const int descriptor = folder ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}

static bool refuse_to_overwrite(es_error *error) {
    return es_fail(error, "already exists, and is never overwritten; choose another name");
}

static bool publish(const char *path, const unsigned char *data, size_t size, es_error *error) {
    ES_SCRATCH(scratch);
    const char *temporary = es_arena_printf(&scratch, "%s.%d.new", path, gettid());
    const char *journal = es_arena_printf(&scratch, "%s-journal", path);
    struct stat status;
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    if (lstat(path, &status) == 0) {
        return refuse_to_overwrite(error);
    }
    /* SQLite would play the journal of a deleted job of this name into the new one. */
    unlink(journal);
    unlink(temporary);
    const int descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    bool ok = descriptor >= 0 && write_all(descriptor, data, size);
    ok = descriptor >= 0 && close(descriptor) == 0 && ok && move_without_replacing(temporary, path);
    const int cause = errno;
    unlink(temporary);
    if (!ok) {
        return cause == EEXIST ? refuse_to_overwrite(error)
                               : es_fail(error, "cannot be written: %s", strerror(cause));
    }
    sync_folder_of(&scratch, path);
    return true;
}

bool es_store_create(const char *path, const es_record *records, size_t count, es_error *error) {
    es_store store = {0};
    es_chain chain = {0};
    char statements[sizeof schema + 32];
    snprintf(statements, sizeof statements, schema, APPLICATION_ID, FORMAT);
    bool ok = es_sql_ok(NULL, sqlite3_open(":memory:", &store.db), error) &&
              es_sql_run(store.db, statements, error);
    for (size_t i = 0; ok && i < count; i++) {
        ok = es_store_write(&store, &records[i], &chain, error);
    }
    sqlite3_int64 size = 0;
    unsigned char *image = ok ? sqlite3_serialize(store.db, "main", &size, 0) : NULL;
    ok = ok && es_sql_ok(NULL, image ? SQLITE_OK : SQLITE_NOMEM, error) &&
         publish(path, image, (size_t)size, error);
    sqlite3_free(image);
    close_store(&store);
    return ok;
}

static bool connect_to(const char *path, es_job_access access, es_store *store, es_error *error) {
    ES_SCRATCH(scratch);
    struct stat status;
    if (stat(path, &status) != 0) {
        return es_fail(error, "%s%s", strerror(errno),
                       errno == ENOENT ? "; `eigenshim new` starts a job" : "");
    }
    if (!S_ISREG(status.st_mode)) {
        return es_fail(error, "is a folder or a device, not a job");
    }
    /* To SQLite, ":memory:" and "file:..." are not the names of files. */
    const char *name = es_arena_printf(&scratch, "%s%s", path[0] == '/' ? "" : "./", path);
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    const int mode = access == ES_JOB_WRITE ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY;
    const int result = sqlite3_open_v2(name, &store->db, mode | SQLITE_OPEN_EXRESCODE, NULL);
    if (!es_sql_ok(store->db, result, error)) {
        return false;
    }
    sqlite3_busy_timeout(store->db, PATIENCE_MS);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_limit(store->db, SQLITE_LIMIT_LENGTH, 2 * ES_MAX_FILE_BYTES);
    return true;
}

static uint32_t big_endian(const unsigned char *bytes) {
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

/* No query runs first, since one would recover another program's journal. The read goes through
 * SQLite because closing a descriptor of our own would drop every lock that this process holds. */
static bool read_format(const es_store *store, uint32_t *format, es_error *error) {
    unsigned char header[HEADER_BYTES] = {0};
    sqlite3_file *file = NULL;
    sqlite3_file_control(store->db, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
    if (file && file->pMethods) {
        file->pMethods->xRead(file, header, sizeof header, 0);
    }
    if (memcmp(header, "SQLite format 3", sizeof "SQLite format 3") != 0) {
        return es_fail(error, "is not an eigenshim job, or its start is damaged");
    }
    *format = big_endian(header + FORMAT_OFFSET);
    return big_endian(header + APPLICATION_OFFSET) == APPLICATION_ID ||
           es_fail(error, "is another program's database, not an eigenshim job");
}

static bool check_format(const es_store *store, es_error *error) {
    uint32_t format = 0;
    if (!read_format(store, &format, error)) {
        return false;
    }
    if (format > FORMAT) {
        return es_fail(error,
                       "is a job of format %u, and this version reads formats up to %d; open it "
                       "with a newer eigenshim",
                       format, FORMAT);
    }
    return format > 0 || es_fail(error, ES_DAMAGED " (it has no format); " ES_RESTORE);
}

bool es_is_job_file(const char *path) {
    es_store store = {0};
    es_error ignored;
    uint32_t format = 0;
    const bool is_job =
        connect_to(path, ES_JOB_READ, &store, &ignored) && read_format(&store, &format, &ignored);
    close_store(&store);
    return is_job;
}

bool es_store_open(es_arena *arena, const char *path, es_job_access access, es_store *store,
                   es_error *error) {
    *store = (es_store){0};
    if (!es_arena_defer(arena, close_store, store)) {
        return es_arena_ok(arena, error);
    }
    es_chain head;
    return connect_to(path, access, store, error) && check_format(store, error) &&
           es_store_begin(store, ES_JOB_READ, &head, error) &&
           es_store_end(store, es_store_prepare(store, error), error) &&
           es_sql_run(store->db, "PRAGMA synchronous = EXTRA; PRAGMA cell_size_check = ON", error);
}

static int read_head(sqlite3 *db, es_chain *head) {
    ES_STATEMENT(query);
    int result = sqlite3_prepare_v2(db, "SELECT count, checksum FROM head", -1, &query, NULL);
    result = result == SQLITE_OK ? sqlite3_step(query) : result;
    *head = (es_chain){0};
    if (result == SQLITE_ROW) {
        *head = (es_chain){(size_t)sqlite3_column_int64(query, 0),
                           (uint64_t)sqlite3_column_int64(query, 1)};
    }
    return result;
}

/* Only a writer can roll back what a killed program left half done. */
static void recover(const es_store *reader) {
    es_store writer = {0};
    es_error ignored;
    es_chain head;
    if (connect_to(sqlite3_db_filename(reader->db, "main"), ES_JOB_WRITE, &writer, &ignored)) {
        read_head(writer.db, &head);
    }
    close_store(&writer);
}

bool es_store_begin(const es_store *store, es_job_access access, es_chain *head, es_error *error) {
    if (!es_sql_run(store->db, access == ES_JOB_WRITE ? "BEGIN IMMEDIATE" : "BEGIN", error)) {
        return false;
    }
    int result = read_head(store->db, head);
    if (result == SQLITE_READONLY_ROLLBACK) {
        recover(store);
        result = read_head(store->db, head);
    }
    return (es_sql_ok(store->db, result, error) && check_format(store, error)) ||
           es_store_end(store, false, error);
}

bool es_store_raise_format(const es_store *store, es_error *error) {
    char statement[48];
    uint32_t format = 0;
    snprintf(statement, sizeof statement, "PRAGMA user_version = %d", FORMAT);
    return read_format(store, &format, error) &&
           (format == FORMAT || es_sql_run(store->db, statement, error));
}

bool es_store_end(const es_store *store, bool ok, es_error *error) {
    if (ok && es_sql_run(store->db, "COMMIT", error)) {
        return true;
    }
    sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
    return false;
}

bool es_store_check(const es_store *store, es_error *error) {
    ES_STATEMENT(query);
    if (!es_sql_prepare(store->db, "PRAGMA integrity_check(1)", &query, error) ||
        !es_sql_ok(store->db, sqlite3_step(query), error)) {
        return false;
    }
    const char *finding = (const char *)sqlite3_column_text(query, 0);
    const char *last_line =
        finding && strrchr(finding, '\n') ? strrchr(finding, '\n') + 1 : finding;
    return (finding && strcmp(finding, "ok") == 0) ||
           es_fail(error, ES_DAMAGED " (%s); " ES_RESTORE, last_line ? last_line : "no answer");
}
