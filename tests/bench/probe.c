/* Times one piece of work from inside, for bench.py. It prints the seconds, a check value and the
 * seconds of processor time.
 *
 *     probe retune|bounded|lp MAGNET MAP
 *     probe process PROGRAM WORD...      a whole process; the check value is its peak memory
 *     probe truth JOB [TERM VALUE]...    the true ppm of a simulated job, with these active shims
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
#include "job/job.h"
#include "plan/preview.h"
#include "plan/solve/linear_program.h"
#include "plan/task.h"

typedef struct {
    double seconds, check, cpu;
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
    *out = (result){now() - start, (double)usage.ru_maxrss * 1024,
                    (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                        1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec)};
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
    *out = (result){.seconds = es_quantile(times, RETUNES, 0.5), .check = spectrum.curve[123]};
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
    *out = (result){.seconds = es_quantile(times, KEYS, 0.99), .check = preview.ppm};
    return true;
}

static bool time_lp(es_arena *arena, const es_problem *problem, result *out, es_error *error) {
    es_estimate estimate;
    es_task task;
    es_linear_program program;
    es_solution solution;
    if (!es_estimate_make(arena, problem, NULL, &estimate, error) ||
        !es_task_create(arena, &estimate, &(es_plan_request){0}, NULL, &task, error)) {
        return false;
    }
    const double start = now();
    if (!es_linear_program_create(arena, &task.points, &task.limits, NULL, &program, error) ||
        !es_solve_lp(arena, &program, NULL, &solution, error)) {
        return false;
    }
    *out = (result){.seconds = now() - start,
                    .check = es_limits_volume(&task.limits, solution.change) * 1e6};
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
    if (!es_map_open(&arena, map_path, &magnet, NULL, 0, &reading, error)) {
        return false;
    }
    const es_round round = {reading.map, es_load_new(&arena, &magnet)};
    const es_problem problem = {&magnet, &round, 1};
    if (strcmp(work, "retune") == 0) {
        return time_retune(&arena, &problem, out, error);
    }
    return strcmp(work, "bounded") == 0 ? time_bounded(&arena, &problem, out, error)
                                        : time_lp(&arena, &problem, out, error);
}

static bool find_truth(const char *path, char **settings, result *out, es_error *error) {
    ES_SCRATCH(arena);
    es_job *job = NULL;
    es_points points;
    es_expansion active = {.order = ES_MAX_ACTIVE_ORDER, .radius = 1};
    if (!es_job_open(&arena, path, ES_JOB_READ, &job, error) ||
        !es_sphere_points(&arena, (es_sphere_grid){60, 96, true}, job->magnet.dsv / 2, &points,
                          error)) {
        return false;
    }
    for (es_harmonic term; settings[0] && settings[1]; settings += 2) {
        if (!es_harmonic_parse(settings[0], &term)) {
            return es_fail(error, "%s is no harmonic", settings[0]);
        }
        active.coefficients[es_harmonic_index(term)] = strtod(settings[1], NULL);
    }
    const es_simulation simulation = es_job_simulation(job);
    double *field = ES_NEW(&arena, double, points.count);
    if (!es_arena_ok(&arena, error) || !es_true_field(&simulation, points, field, error)) {
        return false;
    }
    for (size_t i = 0; i < points.count; i++) {
        field[i] += es_expansion_at(&active, points.at[i]);
    }
    *out = (result){.check = es_ppm(field, points.count)};
    return true;
}

static bool probe(int argc, char **argv, result *out, es_error *error) {
    if (argc >= 3 && strcmp(argv[1], "process") == 0) {
        return time_process(argv + 2, out, error);
    }
    if (argc >= 3 && strcmp(argv[1], "truth") == 0) {
        return find_truth(argv[2], argv + 3, out, error);
    }
    return argc == 4 ? time_work(argv[1], argv[2], argv[3], out, error)
                     : es_fail(error, "the top of probe.c gives its usage");
}

int main(int argc, char **argv) {
    es_error error;
    result out;
    es_blas_use_one_thread();
    if (!probe(argc, argv, &out, &error)) {
        fprintf(stderr, "probe: %s\n", error.message);
        return 1;
    }
    printf("%.9g %.9g %.9g\n", out.seconds, out.check, out.cpu);
    return 0;
}
