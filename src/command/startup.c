#include "command/startup.h"

#include <malloc.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/linalg.h"

/* OpenBLAS's pool of buffers. One that is freed stays mapped, for the next thread that asks. */
void *blas_memory_alloc(int position);
void blas_memory_free(void *buffer);

#define TOO_TIGHT "the limit on memory is too tight to work in; raise `ulimit -v` or `ulimit -d`"
#define ONE_THREAD "OPENBLAS_NUM_THREADS=1"

enum {
    BUFFER_BYTES = 129 << 20,
    SPARE_BYTES = 16 << 20,
    REUSED_BYTES = 16 << 20,
    MOST_THREADS = 4,
    MOST_VARIABLES = 4096,
};

static cpu_set_t processors;
static bool confined;

static bool memory_is_limited(void) {
    struct rlimit space, data;
    return getrlimit(RLIMIT_AS, &space) == 0 && getrlimit(RLIMIT_DATA, &data) == 0 &&
           (space.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY);
}

static bool has_room(size_t threads) {
    const size_t size = threads * BUFFER_BYTES + SPARE_BYTES;
    void *trial = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return trial != MAP_FAILED && munmap(trial, size) == 0;
}

static bool confine_to_one_processor(void) {
    const int present = sched_getcpu();
    if (present < 0 || sched_getaffinity(0, sizeof processors, &processors) != 0) {
        return false;
    }
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET((size_t)present, &one);
    return sched_setaffinity(0, sizeof one, &one) == 0;
}

/* setenv does not work this early. */
static void restart_with_one_thread(char **argv, char **environment) {
    static char *extended[MOST_VARIABLES] = {ONE_THREAD};
    if (environment[0] && strcmp(environment[0], ONE_THREAD) == 0) {
        return;
    }
    for (size_t i = 0; environment[i] && i + 2 < MOST_VARIABLES; i++) {
        extended[i + 1] = environment[i];
    }
    execve("/proc/self/exe", argv, extended);
}

void es_before_libraries(int argc, char **argv, char **environment) {
    static const char message[] = "eigenshim: " TOO_TIGHT "\n";
    const bool limited = memory_is_limited();
    (void)argc;
    if (limited && !has_room(1)) {
        (void)!write(STDERR_FILENO, message, sizeof message - 1);
        _exit(EXIT_FAILURE);
    }
    confined = confine_to_one_processor();
    if (limited && !confined) {
        restart_with_one_thread(argv, environment);
    }
}

bool es_after_libraries(size_t threads, es_error *error) {
    es_blas_use_one_thread();
    if (confined) {
        sched_setaffinity(0, sizeof processors, &processors);
    }
    if (!memory_is_limited()) {
        /* Matrices come and go by the thousand, and fresh pages cost more than the sums on them. */
        mallopt(M_MMAP_THRESHOLD, REUSED_BYTES);
        mallopt(M_TRIM_THRESHOLD, 4 * REUSED_BYTES);
        return true;
    }
    if (threads > MOST_THREADS || !has_room(threads)) {
        return es_fail(error, TOO_TIGHT);
    }
    /* A second heap would reserve 64 MiB more. */
    mallopt(M_ARENA_MAX, 1);
    void *buffers[MOST_THREADS];
    for (size_t i = 0; i < threads; i++) {
        buffers[i] = blas_memory_alloc(0);
    }
    for (size_t i = 0; i < threads; i++) {
        blas_memory_free(buffers[i]);
    }
    return true;
}
