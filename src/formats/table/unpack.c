#include "formats/table/unpack.h"

#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/bounds.h"
#include "formats/table/decode.h"

#define GZIP_MARK "\x1F\x8B"

enum {
    ZLIB_OR_GZIP = MAX_WBITS + 32,
};

/* `out` may be NULL, to count alone. Parts that gzip made one after another are joined. */
static bool unpack(const char *name, es_bytes packed, size_t room, char *out, size_t *size,
                   es_error *error) {
    z_stream stream = {.next_in = (const Bytef *)packed.data, .avail_in = (uInt)packed.size};
    int status = inflateInit2(&stream, ZLIB_OR_GZIP);
    while (status == Z_OK && *size <= room) {
        Bytef block[1 << 16];
        stream.next_out = block;
        stream.avail_out = sizeof block;
        status = inflate(&stream, Z_NO_FLUSH);
        const size_t made = sizeof block - stream.avail_out;
        if (out) {
            memcpy(out + *size, block, made);
        }
        *size += made;
        const es_bytes rest = {(const char *)stream.next_in, stream.avail_in};
        if (status == Z_STREAM_END && es_starts_with(rest, GZIP_MARK, strlen(GZIP_MARK))) {
            status = inflateReset(&stream);
        }
    }
    inflateEnd(&stream);
    if (*size > room) {
        return es_fail(error, "%s: unpacks to more than the limit of %d MiB", name,
                       ES_MAX_FILE_BYTES >> 20);
    }
    return status == Z_STREAM_END ||
           es_fail(error, "%s: its compressed data is damaged or cut short; copy it again", name);
}

bool es_unpack(es_arena *arena, const char *name, size_t room, es_bytes *bytes, es_error *error) {
    size_t needed = 0, size = 0;
    if (!unpack(name, *bytes, room, NULL, &needed, error)) {
        return false;
    }
    char *data = ES_NEW(arena, char, needed + 1);
    if (!es_arena_ok(arena, error) || !unpack(name, *bytes, room, data, &size, error)) {
        return false;
    }
    *bytes = (es_bytes){data, size};
    return true;
}

bool es_gunzip(es_arena *arena, const char *name, es_bytes *bytes, es_error *error) {
    return !es_starts_with(*bytes, GZIP_MARK, strlen(GZIP_MARK)) ||
           es_unpack(arena, name, ES_MAX_FILE_BYTES, bytes, error);
}
