/* What a program must do so that OpenBLAS can never hang it. OpenBLAS starts a thread for each
 * processor in a constructor, and each thread that computes maps 128 MiB, retrying for ever if a
 * limit on memory refuses that. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* For .preinit_array, which runs before any constructor. It shows OpenBLAS a single processor, and
 * ends the program with a message if a limit leaves no room at all. */
void es_before_libraries(int argc, char **argv, char **environment);

/* For the start of main. It gives the processors back and, under a limit, claims a buffer for each
 * of the threads that may compute at once. */
bool es_after_libraries(size_t threads, es_error *error);
