#include "base/receipt.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/xattr.h>
#include <xxhash.h>

#include "base/file.h"

#define ATTRIBUTE "user.eigenshim"

enum {
    DIGITS = 16,
};

typedef struct {
    char text[DIGITS + 1];
} receipt;

static bool receipt_of(const char *path, const char *kind, receipt *out) {
    FILE *in = fopen(path, "rbe");
    if (!in) {
        return false;
    }
    uint64_t hash = XXH3_64bits(kind, strlen(kind));
    char block[1 << 16];
    for (size_t size; (size = fread(block, 1, sizeof block, in)) > 0;) {
        hash = XXH3_64bits_withSeed(block, size, hash);
    }
    snprintf(out->text, sizeof out->text, "%016" PRIx64, hash);
    const bool whole = !ferror(in);
    fclose(in);
    return whole;
}

/* Where the receipt of a path is kept if the file cannot carry it. NULL if nowhere. */
static const char *spare_place(es_arena *arena, const char *path) {
    char whole[PATH_MAX];
    const char *folder = es_user_folder(arena, "XDG_STATE_HOME", ".local/state");
    return folder && realpath(path, whole)
               ? es_arena_printf(arena, "%s/receipt-%016" PRIx64, folder,
                                 (uint64_t)XXH3_64bits(whole, strlen(whole)))
               : NULL;
}

static bool fill_receipt(FILE *out, const void *context, es_error *error) {
    (void)error;
    fputs(((const receipt *)context)->text, out);
    return true;
}

void es_receipt_write(const char *path, const char *kind) {
    ES_SCRATCH(scratch);
    receipt now;
    es_error ignored;
    if (!receipt_of(path, kind, &now) || setxattr(path, ATTRIBUTE, now.text, DIGITS, 0) == 0) {
        return;
    }
    const char *place = spare_place(&scratch, path);
    if (place) {
        es_file_write(place, fill_receipt, &now, &ignored);
    }
}

bool es_receipt_holds(const char *path, const char *kind) {
    ES_SCRATCH(scratch);
    receipt now, kept = {0};
    if (!receipt_of(path, kind, &now)) {
        return false;
    }
    if (getxattr(path, ATTRIBUTE, kept.text, DIGITS) == DIGITS) {
        return strcmp(kept.text, now.text) == 0;
    }
    const char *place = spare_place(&scratch, path);
    es_bytes bytes;
    es_error ignored;
    return place && es_file_read(&scratch, place, &bytes, &ignored) &&
           strcmp(bytes.data, now.text) == 0;
}
