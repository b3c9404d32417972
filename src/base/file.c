#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/bounds.h"
#include "base/numeric.h"

enum {
    MOST_LINKS = 40, /* as the kernel has it */
};

static bool read_stream(es_arena *arena, FILE *in, const char *path, es_bytes *bytes,
                        es_error *error) {
    struct stat status;
    if (fstat(fileno(in), &status) != 0 || !(S_ISREG(status.st_mode) || S_ISFIFO(status.st_mode))) {
        return es_fail(error, "%s: is a folder or a device, not a file", path);
    }
    const size_t room = S_ISREG(status.st_mode) ? (size_t)status.st_size : ES_MAX_FILE_BYTES;
    size_t size = room;
    char *data = NULL;
    if (room <= ES_MAX_FILE_BYTES) {
        data = ES_NEW(arena, char, room + 2);
        if (!es_arena_ok(arena, error)) {
            return false;
        }
        size = fread(data, 1, room + 1, in);
    }
    if (ferror(in)) {
        return es_fail(error, "%s: cannot be read: %s", path, strerror(errno));
    }
    if (size > ES_MAX_FILE_BYTES) {
        return es_fail(error, "%s: is larger than the limit of %d MiB", path,
                       ES_MAX_FILE_BYTES >> 20);
    }
    if (size > room) {
        return es_fail(error, "%s: is still being written; try again when it is whole", path);
    }
    *bytes = (es_bytes){data, size};
    return true;
}

bool es_file_read(es_arena *arena, const char *path, es_bytes *bytes, es_error *error) {
    FILE *in = fopen(path, "rbe");
    if (!in) {
        return es_fail(error, "%s: %s", path, strerror(errno));
    }
    const bool ok = read_stream(arena, in, path, bytes, error);
    fclose(in);
    return ok;
}

/* Opens a new file beside `path`. The name that is free may not be the first tried. */
static FILE *open_temporary(es_arena *arena, const char *path, const char **name) {
    for (unsigned attempt = 0; attempt < 100; attempt++) {
        *name = es_arena_printf(arena, "%s.%ld-%u.part", path, (long)getpid(), attempt);
        FILE *out = *name ? fopen(*name, "wbxe") : NULL;
        if (out || errno != EEXIST) {
            return out;
        }
    }
    return NULL;
}

bool es_is_stream(const char *path) {
    struct stat status;
    return strncmp(path, "/dev/std", strlen("/dev/std")) == 0 ||
           strncmp(path, "/dev/fd/", strlen("/dev/fd/")) == 0 ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
}

/* The file that a path leads to, which need not exist. NULL, with errno, if the links never end. */
static const char *follow_links(es_arena *arena, const char *path) {
    for (unsigned hop = 0; path && hop < MOST_LINKS; hop++) {
        char target[PATH_MAX];
        const ssize_t length = readlink(path, target, sizeof target);
        if (length <= 0) {
            return path;
        }
        const char *slash = target[0] == '/' ? NULL : strrchr(path, '/');
        path = es_arena_printf(arena, "%.*s%.*s", slash ? (int)(slash - path) + 1 : 0, path,
                               (int)length, target);
    }
    errno = path ? ELOOP : ENOMEM;
    return NULL;
}

bool es_file_write(const char *path, bool (*fill)(FILE *out, const void *context, es_error *error),
                   const void *context, es_error *error) {
    ES_SCRATCH(scratch);
    const bool direct = es_is_stream(path);
    const char *target = direct ? path : follow_links(&scratch, path);
    const char *temporary = NULL;
    FILE *out = direct   ? fopen(path, "wbe")
                : target ? open_temporary(&scratch, target, &temporary)
                         : NULL;
    if (!out) {
        return es_fail(error, "%s: cannot be written: %s", path, strerror(errno));
    }
    struct stat replaced;
    if (!direct && stat(target, &replaced) == 0) {
        /* A private file stays private. Some file systems have no modes to set. */
        (void)fchmod(fileno(out), (replaced.st_mode & ACCESSPERMS) | S_IWUSR);
    }
    const bool filled = fill(out, context, error);
    bool stored = fflush(out) == 0 && !ferror(out) && (direct || fdatasync(fileno(out)) == 0);
    stored = fclose(out) == 0 && stored;
    stored = stored && (direct || !filled || rename(temporary, target) == 0);
    if (!stored) {
        es_error_set(error, "%s: cannot be written: %s", path, strerror(errno));
    }
    if (!direct && !(filled && stored)) {
        unlink(temporary);
    }
    return filled && stored;
}

const char *es_user_folder(es_arena *arena, const char *variable, const char *fallback) {
    const char *base = getenv(variable), *home = getenv("HOME");
    char *path = base && base[0] == '/' ? es_arena_printf(arena, "%s/eigenshim", base)
                 : home && home[0]      ? es_arena_printf(arena, "%s/%s/eigenshim", home, fallback)
                                        : NULL;
    if (!path) {
        return NULL;
    }
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    return mkdir(path, 0700) == 0 || errno == EEXIST ? path : NULL;
}
