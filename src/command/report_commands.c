#include "command/call.h"

static const es_command commands[] = {
    {0},
};

const es_command_group es_report_commands = {"Reports and drawings", commands};
