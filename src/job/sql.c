#include "job/sql.h"

#include <string.h>

bool es_sql_ok(sqlite3 *db, int result, es_error *error) {
    const int cause = db ? sqlite3_system_errno(db) : 0;
    switch (result & 0xFF) {
    case SQLITE_OK:
    case SQLITE_ROW:
    case SQLITE_DONE:
        return true;
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
        return es_fail(error, "another program is holding the job; try again when it has done");
    case SQLITE_FULL:
        return es_fail(error, "the disk is full, so this step was not saved; make room and repeat "
                              "it");
    case SQLITE_IOERR:
        if (result == SQLITE_IOERR_READ) {
            return es_fail(error, "cannot be read: %s", strerror(cause));
        }
        return es_fail(error, "the disk failed or is full (%s), so this step was not saved",
                       cause ? strerror(cause) : sqlite3_errstr(result));
    case SQLITE_READONLY:
        if (result == SQLITE_READONLY_ROLLBACK) {
            return es_fail(error, "a step was cut short, and cannot be taken back here; copy the "
                                  "job and its -journal file to a folder that can be written");
        }
        if (result == SQLITE_READONLY_DBMOVED) {
            return es_fail(error, "the job was moved or deleted while it was open; open it again");
        }
        return es_fail(error, "the job or its folder cannot be written; work on a copy elsewhere");
    case SQLITE_CANTOPEN:
        return es_fail(error, "cannot be opened: %s",
                       cause ? strerror(cause) : sqlite3_errstr(result));
    case SQLITE_NOMEM:
        return es_fail(error, "out of memory; close other programs or raise `ulimit -v`");
    default:
        return es_fail(error, ES_DAMAGED " (%s); " ES_RESTORE,
                       db ? sqlite3_errmsg(db) : sqlite3_errstr(result));
    }
}

bool es_sql_run(sqlite3 *db, const char *statements, es_error *error) {
    return es_sql_ok(db, sqlite3_exec(db, statements, NULL, NULL, NULL), error);
}

bool es_sql_prepare(sqlite3 *db, const char *text, sqlite3_stmt **statement, es_error *error) {
    return es_sql_ok(db, sqlite3_prepare_v2(db, text, -1, statement, NULL), error);
}

void es_sql_finalize(sqlite3_stmt **statement) {
    sqlite3_finalize(*statement);
    *statement = NULL;
}
