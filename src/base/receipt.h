/* Receipts, which tell a file that eigenshim wrote, and nobody has changed since, from a user's. */
#pragma once

#include <stdbool.h>

/* Notes a hash of the kind and of the file as it is now: in an extended attribute or, where the
 * file system has none, in $XDG_STATE_HOME. Failing is harmless: the file counts as the user's. */
void es_receipt_write(const char *path, const char *kind);

bool es_receipt_holds(const char *path, const char *kind);
