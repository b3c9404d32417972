/* What the heading of a column says that it holds. */
#pragma once

#include "base/units.h"

/* Each triple is in the order x, y, z. */
typedef enum {
    ES_COLUMN_OTHER,
    ES_COLUMN_X,
    ES_COLUMN_Y,
    ES_COLUMN_Z,
    ES_COLUMN_DX, /* a move from the row before */
    ES_COLUMN_DY,
    ES_COLUMN_DZ,
    ES_COLUMN_R,
    ES_COLUMN_THETA,
    ES_COLUMN_PHI,
    ES_COLUMN_LATITUDE,
    ES_COLUMN_BX,
    ES_COLUMN_BY,
    ES_COLUMN_BZ,
    ES_COLUMN_B,
    ES_COLUMN_OFFSET, /* from a centre frequency or field */
    ES_COLUMN_DR,
    ES_COLUMN_DPHI,
    ES_COLUMN_CARRIER,
    ES_COLUMN_FORCE, /* per volume of iron */
    ES_COLUMN_LABEL,
    ES_COLUMN_PIECE,
    ES_COLUMN_DIRECTION,
    ES_COLUMN_ANGLE, /* by which a piece is turned */
    ES_COLUMN_PLACE, /* whether there is a piece */
    ES_COLUMN_COUNT,
    ES_COLUMN_ROLES,
} es_column_role;

typedef struct {
    es_column_role role;
    const es_unit *unit; /* NULL if it names none that we know */
    bool odd_unit;       /* something stands where a unit would */
    bool by_unit;        /* the name is unknown, and only the unit says that it is a field */
} es_heading;

/* "x_mm", "B0_abs[mT]", "Polar angle (deg)", "f / MHz". */
es_heading es_heading_parse(const char *text);

/* The unit that a cell holds by itself, as in "mm" or "[mT]". */
const es_unit *es_heading_unit(const char *text);

/* "x", "bx" */
const char *es_role_name(es_column_role role);
