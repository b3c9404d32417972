#include <string.h>

#include "base/text.h"
#include "command/verbs/training.h"

static bool run_train(es_call *call, es_error *error) {
    const es_front_end *front_end = call->console->front_end;
    const char *lesson = es_given_text(call, "lesson");
    char name[ES_NAME_SIZE], title[ES_NAME_SIZE], names[400] = "";
    bool known = !lesson || !front_end;
    for (size_t i = 0; front_end && front_end->lesson && front_end->lesson(i, name, title); i++) {
        known = known || strcmp(name, lesson) == 0;
        es_text_append(names, sizeof names, "%s%s", i ? ", " : "", name);
        if (es_given(call, "list")) {
            fprintf(call->out, "%-16s %s\n", name, title);
        }
    }
    if (!known) {
        return es_misuse(call, error, "there is no lesson \"%s\", only %s", lesson, names);
    }
    return es_given(call, "list") ||
           es_launch_front_end(call, (es_launch){ES_LAUNCH_TRAIN, NULL, lesson}, error);
}

static bool run_replay(es_call *call, es_error *error) {
    es_launch launch = {ES_LAUNCH_REPLAY, NULL, NULL};
    return es_job_locate(call->arena, es_given_text(call, "job"), call->progress, &launch.path,
                         error) &&
           es_launch_front_end(call, launch, error);
}

/* Those that hands can make: neither "none" nor "unexplained". */
static bool mistake_name(size_t index, char name[ES_NAME_SIZE]) {
    const size_t mistake = ES_MISTAKE_NONE + 1 + index;
    return mistake < ES_MISTAKE_UNEXPLAINED &&
           snprintf(name, ES_NAME_SIZE, "%s", es_mistake_name((es_mistake)mistake)) > 0;
}

static bool run_mistake(es_call *call, es_error *error) {
    const size_t mistake = ES_MISTAKE_NONE + 1 + es_given_count(call, "mistake", 0);
    const es_step step = {.kind = ES_STEP_MISTAKE, .mistake = (es_mistake)mistake};
    return es_record_step(call, &step, error);
}

static bool run_correct(es_call *call, es_error *error) {
    if (!es_record_step(call, &(es_step){.kind = ES_STEP_CORRECT}, error)) {
        return false;
    }
    es_say_next(call);
    return true;
}

#define RECORDING_HELP "a job file, or a recording that is built in"

static const es_option demo_options[] = {
    {"fresh", .help = "start again, even if the last one is unfinished"},
    {"seed", "N", "start again, on this simulated magnet (1)", .type = ES_VALUE_COUNT},
    {0},
};

static const es_option train_options[] = {
    {"lesson", "LESSON", "the lesson to start with", ES_VALUE_TEXT, .operand = true},
    {"list", .help = "list the lessons"},
    {0},
};

static const es_option replay_options[] = {
    {"job", "JOB", RECORDING_HELP, ES_VALUE_SOURCE, .choice = es_recording_name, .operand = true,
     .required = true},
    {0},
};

static const es_option branch_options[] = {
    {"new", "NEW", "the job to make", ES_VALUE_PATH, .operand = true, .required = true},
    {"round", "N", "the round to start from (1; at the prompt, the one shown)", ES_VALUE_COUNT,
     .positive = true},
    {"seed", "N", "which tolerances and noise to simulate", .type = ES_VALUE_COUNT},
    {"ideal", .help = "simulate a magnet that is just as its file says"},
    {0},
};

static const es_option versus_options[] = {
    {"recording", "RECORDING", RECORDING_HELP, ES_VALUE_SOURCE, .choice = es_recording_name,
     .operand = true},
    {0},
};

static const es_option mistake_options[] = {
    {"mistake", "MISTAKE", "what goes wrong", ES_VALUE_CHOICE, .choice = mistake_name,
     .operand = true, .required = true},
    {0},
};

static const es_command commands[] = {
    {"demo", "try the workbench on a simulated magnet",
     "The job is kept under $XDG_DATA_HOME, and taken up again until its target is met. Without a "
     "terminal, a whole shimming run is printed.",
     demo_options, .interactive = true, .run = es_run_demo},
    {"train", "take a short guided lesson", NULL, train_options, .interactive = true,
     .run = run_train},
    {"replay", "step through a recorded job in the workbench",
     "The recording is never written to. Those that are built in are simulated, and any command "
     "that only reads a job takes their names too.",
     replay_options, .interactive = true, .run = run_replay},
    {"branch", "start a simulated job from a round of a recording",
     "The new job's magnet starts with the recorded map and the load of that round, and has been "
     "measured once. A planted mistake that the round shows is made again. `versus` compares the "
     "two.",
     branch_options, ES_READS_JOB, .slow = true, .run = es_run_branch},
    {"versus", "compare a branch with its recording: rounds, ppm and material",
     "A branch remembers its recording. Name another to compare any two jobs.", versus_options,
     ES_READS_JOB, .slow = true, .run = es_run_versus},
    {"mistake", "plant a mistake in a simulated placement",
     "It goes into the placement that has not been measured yet, or else into the next one.",
     mistake_options, ES_WRITES_JOB, .run = run_mistake},
    {"correct", "put the planted mistakes right", NULL, NULL, ES_WRITES_JOB, .run = run_correct},
    {0},
};

const es_command_group es_training_commands = {"Training", commands};
