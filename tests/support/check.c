#include "support/check.h"

#include <stdio.h>

es_arena *test_arena(void) {
    static es_arena arena;
    return &arena;
}

const char *scratch_path(const char *name) {
    static char *folder;
    if (!folder) {
        const char *base = getenv("TMPDIR");
        folder = es_arena_printf(test_arena(), "%s/test-XXXXXX", base ? base : "/tmp");
        assert_non_null(mkdtemp(folder));
    }
    return es_arena_printf(test_arena(), "%s/%s", folder, name);
}

const char *scratch_bytes(const char *name, const void *data, size_t size) {
    const char *path = scratch_path(name);
    FILE *out = fopen(path, "wb");
    if (!out || fwrite(data, 1, size, out) != size || fclose(out) != 0) {
        FAIL("cannot write %s", path);
    }
    return path;
}

const char *scratch_file(const char *name, const char *text) {
    return scratch_bytes(name, text, strlen(text));
}
