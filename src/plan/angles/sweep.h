/* What descent cannot do: other sizes of piece, and angles in whole steps. */
#pragma once

#include "plan/angles/descent.h"

/* Tries the next stack up and down in each open pocket, and a turn by `step` either way unless that
 * is 0. Keeps each move that helps, and counts them in `moves`. */
bool es_sweep(es_draft *draft, es_sharpness sharpness, double step, size_t *moves, es_error *error);

/* Brings the angle of every open pocket to a step of the magnet's, or to a tenth of a degree. */
bool es_round_angles(es_draft *draft, es_error *error);
