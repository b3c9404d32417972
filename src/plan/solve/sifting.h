/* A solution uses a few hundred segments however many there are. So a very wide program is solved
 * on a sample of them, and then again with those that its multipliers favour. */
#pragma once

#include "plan/solve/linear_program.h"

/* As es_draft_lp, and to a few per cent of its cost. */
es_solver es_draft_by_sifting;
