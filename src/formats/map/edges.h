/* The first and last rows of a map's table, which need not be what they seem. */
#pragma once

#include "formats/map/scan.h"

/* Applies --lines; takes a first line of count and centre frequency; frees a first row from the
 * title that it is joined to; and passes over a last row that is cut short. Changes the rows. */
void es_settle_edges(es_scan *scan, const es_input_table *table);
