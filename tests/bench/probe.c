/* Times one piece of work from inside, for bench.py, and prints the seconds and a check value.
 *
 *     probe read|retune|bounded|lp|auto MAGNET MAP
 *     probe process PROGRAM WORD...     a whole process; the check value is its peak memory
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/numeric.h"
#include "formats/magnet/magnet_file.h"
#include "formats/map/map_file.h"
#include "plan/preview.h"
#include "plan/solve/linear_program.h"

typedef struct {
    double seconds, check;
} result;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* From here and not from Python, whose own memory a child's peak would start at. */
static bool time_process(char **words, result *out, es_error *error) {
    const double start = now();
    const pid_t child = fork();
    if (child == 0) {
        dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
        execv(words[0], words);
        _exit(127);
    }
    int status = 1;
    struct rusage usage = {0};
    wait4(child, &status, 0, &usage);
    *out = (result){now() - start, (double)usage.ru_maxrss * 1024};
    return status == 0 || es_fail(error, "%s failed", words[0]);
}

enum {
    RETUNES = 301,
    KEYS = 120,
};

static bool time_retune(es_arena *arena, const es_problem *problem, result *out, es_error *error) {
    const es_map *map = &es_present(problem)->map;
    es_factors factors;
    es_spectrum spectrum;
    double times[RETUNES];
    if (!es_factors_get(arena, problem->magnet, map->points, NULL, &factors, error) ||
        !es_spectrum_create(arena, &factors, map, &spectrum, error) ||
        !es_spectrum_make_live(arena, &spectrum, error)) {
        return false;
    }
    for (size_t i = 0; i < RETUNES; i++) {
        const double start = now();
        es_spectrum_tune(&spectrum, &(es_tuning){.b0 = 0.5002 + 1e-6 * (double)(i % 2),
                                                 .md = i % 2 ? 120 : 123});
        times[i] = now() - start;
    }
    *out = (result){es_quantile(times, RETUNES, 0.5), spectrum.curve[123]};
    return true;
}

/* As an operator would: from the automatic choice, some keys one way and as many back. */
static bool time_bounded(es_arena *arena, const es_problem *problem, result *out, es_error *error) {
    es_preview preview;
    es_tuning tuning = {.bounded = true};
    double times[KEYS];
    if (!es_preview_create(arena, problem, NULL, &preview, error) ||
        !es_preview_choose(&preview, &tuning, 0, NULL, error)) {
        return false;
    }
    for (size_t i = 0; i < KEYS; i++) {
        const int way = i / 10 % 2 ? -1 : 1;
        tuning.b0 += i / 20 % 2 ? way * 1e-5 : 0;
        tuning.md = es_step_md(preview.spectrum.factors, tuning.md, i / 20 % 2 ? 0 : way);
        const double start = now();
        es_preview_tune(&preview, &tuning);
        times[i] = now() - start;
    }
    *out = (result){es_quantile(times, KEYS, 0.5), preview.ppm};
    return true;
}

static bool time_lp(es_arena *arena, const es_problem *problem, result *out, es_error *error) {
    es_task task;
    es_linear_program program;
    es_solution solution;
    if (!es_task_create(arena, problem, &(es_plan_request){0}, NULL, &task, error)) {
        return false;
    }
    const double start = now();
    if (!es_linear_program_create(arena, &task.points, &task.limits, NULL, task.request.target_ppm,
                                  &program, error) ||
        !es_solve_lp(arena, &program, NULL, &solution, error)) {
        return false;
    }
    *out = (result){now() - start, es_limits_volume(&task.limits, solution.change) * 1e6};
    return true;
}

static bool time_auto(es_arena *arena, const es_problem *problem, result *out, es_error *error) {
    const double start = now();
    es_plan plan;
    if (!es_plan_make(arena, problem, &(es_plan_request){0}, NULL, &plan, error)) {
        return false;
    }
    *out = (result){now() - start, plan.figures[ES_FIGURE_PREDICTED_PPM]};
    return true;
}

static bool time_work(const char *work, const char *magnet_name, const char *map_path, result *out,
                      es_error *error) {
    ES_SCRATCH(arena);
    es_magnet_source source;
    es_magnet magnet;
    es_reading reading;
    if (!es_magnet_open(&arena, magnet_name, &source, &magnet, error)) {
        return false;
    }
    const double start = now();
    if (!es_map_open(&arena, map_path, &magnet, NULL, 0, &reading, error)) {
        return false;
    }
    *out = (result){now() - start, (double)reading.map.points.count};
    const es_round round = {reading.map, es_load_new(&arena, &magnet)};
    const es_problem problem = {&magnet, &round, 1};
    return strcmp(work, "read") == 0 ||
           (strcmp(work, "retune") == 0    ? time_retune
            : strcmp(work, "bounded") == 0 ? time_bounded
            : strcmp(work, "lp") == 0      ? time_lp
                                           : time_auto)(&arena, &problem, out, error);
}

int main(int argc, char **argv) {
    es_error error = {"usage: probe WORK MAGNET MAP, or probe process PROGRAM WORD..."};
    result out;
    es_blas_use_one_thread();
    if (argc < 4 ||
        !(strcmp(argv[1], "process") == 0 ? time_process(argv + 2, &out, &error)
                                          : time_work(argv[1], argv[2], argv[3], &out, &error))) {
        fprintf(stderr, "probe: %s\n", error.message);
        return 1;
    }
    printf("%.9g %.9g\n", out.seconds, out.check);
    return 0;
}
