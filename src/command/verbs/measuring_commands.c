#include "command/verbs/job_commands.h"
#include "command/verbs/measuring.h"

static const es_option measure_options[] = {
    {"map", "MAP", "the file of the field map; a simulated job takes none", ES_VALUE_PATH,
     .operand = true},
    {"unplaced", .help = "the last plan did not go into the trays: drop it"},
    {"plain", .help = ES_PLAIN_HELP},
    {0},
};

static const es_option inspect_options[] = {
    {"map", "MAP", "the file of the field map", ES_VALUE_PATH, .operand = true, .required = true},
    {"magnet", "NAME|FILE", ES_MAGNET_HELP, ES_VALUE_SOURCE, .choice = es_builtin_magnet},
    {0},
};

static const es_command commands[] = {
    {"new", "start a job on a magnet",
     "A job is one file that holds the magnet and every map, plan, placement and note. An existing "
     "file is never overwritten.",
     es_new_options, ES_MAKES_JOB, .run = es_run_new},
    {"measure", "record a field map, which starts a round",
     "Says how the file was understood. After a placement it compares the change with the "
     "prediction, learns the true strength of the pieces, and names a likely mistake.",
     measure_options, ES_WRITES_JOB, .reads_map = true, .slow = true, .run = es_run_measure},
    {"inspect", "show how a map file is understood, and record nothing", NULL, inspect_options,
     .reads_map = true, .slow = true, .run = es_run_inspect},
    {"magnets", "list the magnets that are built in", NULL, es_magnets_options,
     .run = es_run_magnets},
    {0},
};

const es_command_group es_measuring_commands = {"Jobs and maps", commands};
