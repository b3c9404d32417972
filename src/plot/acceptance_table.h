/* The acceptance table and the active settings as they are shown, on any page or screen. */
#pragma once

#include "plan/acceptance.h"
#include "plot/table.h"

/* A row for each requirement; all its cells are text. */
bool es_table_acceptance(es_arena *arena, const es_acceptance *acceptance, es_table *table,
                         es_error *error);

/* A row for each active term, and so often none. Its note says how maps are to be taken. */
bool es_table_active(es_arena *arena, const es_acceptance *acceptance, es_table *table,
                     es_error *error);

/* "Target met: 8.2 ppm (7.9 to 8.8) over the DSV, within 10." Where it is not, the sentence names
 * the row that binds. */
void es_acceptance_sentence(const es_acceptance *acceptance, char *text, size_t size);

/* Both tables as text. A table of the DSV alone is left out, since the sentence says it all. */
bool es_write_acceptance(FILE *out, const es_acceptance *acceptance, es_error *error);
