/* matio believes the sizes that a file states: it reserves gigabytes for a damaged one, reads what
 * there is of one that is cut short, and unpacks without limit. So they are checked first. */
#pragma once

#include "base/file.h"

#define ES_MATLAB_DAMAGED "%s: the .mat file is damaged or cut short; copy it again"

/* Of versions 4 to 7. Version 7.3 is HDF5, which checks itself. */
bool es_check_matlab_sizes(const char *name, es_bytes bytes, es_error *error);
