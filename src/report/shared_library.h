/* Libraries that are loaded when first needed. Linking Pango and GEOS would double the time that
 * every command takes to start, and few commands draw. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* Given a list of functions as a macro, these make a struct of pointers with the types of the
 * library's own header, and the names to fill it by. */
#define ES_FUNCTION_POINTER(name) __typeof__(name) *(name);
#define ES_FUNCTION_NAME(name) #name,

typedef struct {
    const char *file;    /* "libgeos_c.so.1" */
    const char *package; /* for the message if it is missing */
    const char *const *names;
    size_t count;
} es_shared_library;

/* Fills `functions`, which has a pointer for each name. The library stays until the program ends.
 */
bool es_shared_library_load(const es_shared_library *library, void *functions, es_error *error);
