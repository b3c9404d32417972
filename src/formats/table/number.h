/* Numbers as people and spreadsheets write them. */
#pragma once

#include "base/units.h"

/* The value of a whole text whose decimal mark is `mark`, '.' or ',', or NAN. The other mark, a
 * space or an apostrophe may set off thousands. A minus may trail or be brackets, an exponent may
 * be Fortran's D, and a unit that es_number_unit knows may follow. */
double es_number_with_mark(const char *text, char mark);

/* The same with whichever mark fits, taking "1,234" and "1.234" as decimals. */
double es_number_of(const char *text);

/* The unit of length, field, angle or fraction that ends a number, or NULL. */
const es_unit *es_number_unit(const char *text);

/* The unit of that name in any of those dimensions, or NULL. */
const es_unit *es_any_unit(const char *name);
