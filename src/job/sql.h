/* What the two halves of the store share. */
#pragma once

#include <sqlite3.h>

#include "base/error.h"

/* True for a result that is no failure. Otherwise the message is in a user's words. */
bool es_sql_ok(sqlite3 *db, int result, es_error *error);

bool es_sql_run(sqlite3 *db, const char *statements, es_error *error);
bool es_sql_prepare(sqlite3 *db, const char *text, sqlite3_stmt **statement, es_error *error);

void es_sql_finalize(sqlite3_stmt **statement);

typedef sqlite3_stmt *es_statement;

/* Declares a statement that is finalized on every way out of its scope. */
#define ES_STATEMENT(name) es_statement name __attribute__((cleanup(es_sql_finalize))) = NULL

#define ES_DAMAGED "the job is damaged"
#define ES_RESTORE "it is left as it is, so go back to a copy"
