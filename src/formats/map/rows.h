/* The rows of a table, read as samples. */
#pragma once

#include "formats/map/roles.h"
#include "formats/map/scan.h"

/* Fills in the scan's samples, and its units as far as the table and the options give them. */
bool es_scan_rows(es_scan *scan, const es_columns_found *columns, const es_roles *roles,
                  es_error *error);
