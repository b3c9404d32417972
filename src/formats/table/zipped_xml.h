/* The XML parts of a zip archive, read as a stream of elements. */
#pragma once

#include "base/file.h"

typedef struct {
    const char *name; /* of the archive, for messages */
    struct zip *zip;
    size_t unpacked; /* bytes so far, over all its parts */
} es_archive;

/* It stays open, and needs the bytes, until the arena is freed. */
bool es_archive_open(es_arena *arena, const char *name, es_bytes bytes, es_archive *archive,
                     es_error *error);
bool es_archive_has(const es_archive *archive, const char *part);

/* Element names come without their prefixes. `text` is what the element holds after its last
 * child. A handler that fails has set the error. `close` may be NULL. */
typedef struct {
    bool (*open)(void *context, const char *element, const char **attributes, es_error *error);
    bool (*close)(void *context, const char *element, const char *text, es_error *error);
    void *context;
} es_xml_handler;

bool es_archive_parse(es_archive *archive, const char *part, es_xml_handler handler,
                      es_error *error);

/* Empty if there is none. */
const char *es_xml_attribute(const char **attributes, const char *name);
