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

static const es_option calibrate_options[] = {
    {"out", "FILE.ini", "the magnet file to write", ES_VALUE_PATH, .required = true},
    ES_FORCE_OPTION,
    {0},
};

static const es_option frame_options[] = {
    {"before", "BEFORE", "the map without the test pieces", ES_VALUE_PATH, .operand = true},
    {"after", "AFTER", "the map with them", ES_VALUE_PATH, .operand = true},
    {"load", "FILE", "your own test pieces, in place of those named", .type = ES_VALUE_PATH},
    {"keep", .help = "keep the axes, the polarity and the strength for the job"},
    {0},
};

static const es_command commands[] = {
    {"new", "start a job on a magnet",
     "A job is one file that holds the magnet and every map, plan, placement and note. An existing "
     "file is never overwritten.",
     es_new_options, ES_MAKES_JOB, .run = es_run_new},
    {"measure", "record a field map, which starts a round",
     "Says how the file was understood, and estimates the field over the whole DSV. After a "
     "placement it compares the change with the prediction, learns how the pieces really act, and "
     "names a likely mistake.",
     measure_options, ES_WRITES_JOB, .reads_map = true, .slow = true, .run = es_run_measure},
    {"inspect", "show how a map file is understood, and record nothing", NULL, inspect_options,
     .reads_map = true, .slow = true, .run = es_run_inspect},
    {"frame", "find the probe's axes and the polarity from a few test pieces",
     "Without maps it names the pieces to put in. Map the field before and after, give both files, "
     "and take the pieces out again. Do this before the first `measure`; the two maps are not "
     "recorded.",
     frame_options, ES_WRITES_JOB, .reads_map = true, .slow = true, .run = es_run_frame},
    {"calibrate", "write a magnet file with what the job learnt of the design",
     "It is for the next magnet of the series. What belongs to this magnet alone, such as its "
     "batch of pieces and its probe's frame, is left out. A file of pockets is copied beside it.",
     calibrate_options, ES_READS_JOB, .slow = true, .run = es_run_calibrate},
    {"magnets", "list the magnets that are built in", NULL, es_magnets_options,
     .run = es_run_magnets},
    {0},
};

const es_command_group es_measuring_commands = {"Jobs and maps", commands};
