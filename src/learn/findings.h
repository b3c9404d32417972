/* What was learnt, in a few lines for the engineer. */
#pragma once

#include "learn/estimate.h"

/* Fills in the findings of an estimate that has all else. */
bool es_write_findings(es_estimate *estimate, es_error *error);
