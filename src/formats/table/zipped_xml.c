#include "formats/table/zipped_xml.h"

#include <expat.h>
#include <string.h>
#include <zip.h>

#include "base/bounds.h"
#include "base/numeric.h"

enum {
    MOST_UNPACKED = 4 * ES_MAX_FILE_BYTES,
};

static void close_zip(void *zip) {
    zip_discard(zip);
}

static void close_part(void *part) {
    zip_fclose(part);
}

static void free_parser(void *parser) {
    XML_ParserFree(parser);
}

bool es_archive_open(es_arena *arena, const char *name, es_bytes bytes, es_archive *archive,
                     es_error *error) {
    zip_error_t fault;
    zip_error_init(&fault);
    zip_source_t *source = zip_source_buffer_create(bytes.data, bytes.size, 0, &fault);
    *archive =
        (es_archive){name, source ? zip_open_from_source(source, ZIP_RDONLY, &fault) : NULL, 0};
    zip_error_fini(&fault);
    if (!archive->zip) {
        zip_source_free(source);
        return es_fail(error, "%s: the workbook or archive is damaged or cut short; copy it again",
                       name);
    }
    return es_arena_defer(arena, close_zip, archive->zip) || es_arena_ok(arena, error);
}

bool es_archive_has(const es_archive *archive, const char *part) {
    return zip_name_locate(archive->zip, part, ZIP_FL_NOCASE) >= 0;
}

static const char *without_prefix(const char *name) {
    const char *colon = strrchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *es_xml_attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2) {
        if (strcmp(without_prefix(attributes[0]), name) == 0) {
            return attributes[1];
        }
    }
    return "";
}

typedef struct {
    es_xml_handler handler;
    XML_Parser parser;
    es_error *error;
    bool failed;
    char text[512];
    size_t length;
} stream;

static void on_open(void *user, const char *element, const char **attributes) {
    stream *s = user;
    s->length = 0;
    s->failed = s->failed ||
                !s->handler.open(s->handler.context, without_prefix(element), attributes, s->error);
}

static void on_close(void *user, const char *element) {
    stream *s = user;
    s->text[s->length] = '\0';
    s->length = 0;
    s->failed = s->failed ||
                (s->handler.close &&
                 !s->handler.close(s->handler.context, without_prefix(element), s->text, s->error));
}

static void on_text(void *user, const char *text, int length) {
    stream *s = user;
    const size_t kept = es_min_size((size_t)length, sizeof s->text - 1 - s->length);
    memcpy(s->text + s->length, text, kept);
    s->length += kept;
}

/* No spreadsheet writes a document type, and its entities could unpack without end. */
static void on_doctype(void *user, const char *name, const char *system, const char *public,
                       int inner) {
    (void)name, (void)system, (void)public, (void)inner;
    XML_StopParser(((stream *)user)->parser, XML_FALSE);
}

bool es_archive_parse(es_archive *archive, const char *part, es_xml_handler handler,
                      es_error *error) {
    ES_SCRATCH(scratch);
    zip_file_t *file = zip_fopen(archive->zip, part, ZIP_FL_NOCASE);
    if (!file) {
        return es_fail(error, "%s: its part %s is missing or locked; save the workbook again",
                       archive->name, part);
    }
    XML_Parser parser = es_arena_defer(&scratch, close_part, file) ? XML_ParserCreate(NULL) : NULL;
    if (!parser || !es_arena_defer(&scratch, free_parser, parser)) {
        return es_fail(error, "out of memory");
    }
    stream s = {.handler = handler, .error = error, .parser = parser};
    XML_SetUserData(parser, &s);
    XML_SetElementHandler(parser, on_open, on_close);
    XML_SetCharacterDataHandler(parser, on_text);
    XML_SetStartDoctypeDeclHandler(parser, on_doctype);
    for (zip_int64_t size = 1; size > 0 && !s.failed;) {
        char block[1 << 16];
        size = zip_fread(file, block, sizeof block);
        const bool parsed =
            size >= 0 && XML_Parse(parser, block, (int)size, size == 0) == XML_STATUS_OK;
        if (!parsed && !s.failed) {
            return es_fail(error, "%s: its part %s is damaged; save the workbook again",
                           archive->name, part);
        }
        archive->unpacked += (size_t)size;
        if (archive->unpacked > MOST_UNPACKED) {
            return es_fail(error, "%s: unpacks to more than the limit of %d MiB", archive->name,
                           MOST_UNPACKED >> 20);
        }
    }
    return !s.failed;
}
