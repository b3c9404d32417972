/* The workbench: what `open`, `replay` and `train` go to. */
#pragma once

#include "command/command.h"

extern const es_front_end es_workbench;
