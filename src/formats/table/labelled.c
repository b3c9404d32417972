#include "formats/table/labelled.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "formats/table/decode.h"

/* A row with an angle is one piece, and needs no count. */
static bool holds(const es_columns_found *columns, es_column_role role) {
    return es_column_with(columns, role) != SIZE_MAX ||
           (role == ES_COLUMN_COUNT && es_column_with(columns, ES_COLUMN_ANGLE) != SIZE_MAX);
}

static bool choose_sheet(const char *name, const es_input_tables *tables, es_column_role role,
                         es_columns_found *columns, es_error *error) {
    const es_input_table *chosen = NULL, *visible = NULL;
    for (const es_input_table *table = tables->tables; table < tables->tables + tables->count;
         table++) {
        es_find_columns(table, columns);
        visible = visible || table->hidden ? visible : table;
        if (table->hidden || !holds(columns, role)) {
            continue;
        }
        if (chosen) {
            return es_fail(error,
                           "%s: the sheets \"%.40s\" and \"%.40s\" could both be the table; put "
                           "all its rows on one sheet, and hide or delete the other",
                           name, chosen->sheet, table->sheet);
        }
        chosen = table;
    }
    if (!visible) {
        return es_fail(error, "%s: only hidden sheets hold anything; show the one to read", name);
    }
    es_find_columns(chosen ? chosen : visible, columns);
    return es_check_calculated(columns, error);
}

static bool has_position(const es_columns_found *columns, const es_row *row) {
    bool whole = true;
    for (es_column_role role = ES_COLUMN_X; role <= ES_COLUMN_Z; role++) {
        whole = whole && !isnan(es_row_cell(row, es_column_with(columns, role)).number);
    }
    return whole;
}

/* What the rows that are plainly data are like. */
typedef struct {
    bool numbered, lettered; /* some label starts so */
    size_t end;              /* the index after the last */
    es_vec3 low, high;
} plain_rows;

static es_vec3 position_of(const es_columns_found *columns, const es_row *row) {
    return (es_vec3){es_row_cell(row, es_column_with(columns, ES_COLUMN_X)).number,
                     es_row_cell(row, es_column_with(columns, ES_COLUMN_Y)).number,
                     es_row_cell(row, es_column_with(columns, ES_COLUMN_Z)).number};
}

static plain_rows survey(const es_columns_found *columns) {
    plain_rows plain = {.low = {NAN, NAN, NAN}, .high = {NAN, NAN, NAN}};
    for (size_t i = columns->first; i < columns->table->count; i++) {
        const es_row *row = &columns->table->rows[i];
        if (es_is_data(columns, row)) {
            const es_vec3 p = position_of(columns, row), a = plain.low, b = plain.high;
            const bool numbered = isdigit((unsigned char)row->cells[0].text[0]);
            plain = (plain_rows){plain.numbered || numbered,
                                 plain.lettered || !numbered,
                                 i + 1,
                                 {fmin(a.x, p.x), fmin(a.y, p.y), fmin(a.z, p.z)},
                                 {fmax(b.x, p.x), fmax(b.y, p.y), fmax(b.z, p.z)}};
        }
    }
    return plain;
}

static bool is_new_label(const es_columns_found *columns, const plain_rows *plain, size_t index) {
    const es_row *row = &columns->table->rows[index];
    const char *text = row->cells[0].text;
    if (!has_position(columns, row) || !text[0] || strchr(text, ' ')) {
        return false;
    }
    if (row->comment) {
        return isdigit((unsigned char)text[0]) ? !plain->numbered : plain->end == 0;
    }
    const bool least = es_starts_with_word(text, "min"), most = es_starts_with_word(text, "max");
    return index < plain->end ||
           ((least || most) &&
            es_vec3_distance(position_of(columns, row), least ? plain->low : plain->high) > 0);
}

static void claim_labels(es_arena *arena, const es_known_labels *known, es_columns_found *columns) {
    const plain_rows plain = survey(columns);
    for (size_t i = columns->first; i < columns->table->count; i++) {
        es_row *row = &columns->table->rows[i];
        if (es_is_data(columns, row) || (row->comment && !row->marker[0]) ||
            es_row_numbers(row) == 0) {
            continue;
        }
        const char *label = es_arena_printf(arena, "%s%s", row->marker, row->cells[0].text);
        if (label &&
            (known ? known->has(known->context, label) : is_new_label(columns, &plain, i))) {
            row->cells[0] = (es_cell){label, NAN};
            row->comment = false;
            row->labelled = true;
            columns->count = es_max_size(columns->count, columns->header->count);
        }
    }
}

bool es_read_labelled(es_arena *arena, const char *name, es_bytes bytes, es_column_role role,
                      const es_known_labels *known, es_columns_found *columns, es_error *error) {
    es_input_tables *tables = ES_NEW(arena, es_input_tables, 1);
    if (!es_arena_ok(arena, error) || !es_input_tables_read(arena, name, bytes, tables, error) ||
        !choose_sheet(name, tables, role, columns, error)) {
        return false;
    }
    if (es_column_with(columns, ES_COLUMN_LABEL) == 0) {
        claim_labels(arena, known, columns);
    }
    return es_arena_ok(arena, error);
}

bool es_column_angle_unit(const es_columns_found *columns, size_t column, const es_unit **unit,
                          es_error *error) {
    const es_heading heading = columns->headings[column];
    double largest = 0;
    bool fractions = false;
    for (size_t i = columns->first; i < columns->table->count; i++) {
        const es_row *row = &columns->table->rows[i];
        const double angle = es_is_data(columns, row) ? es_row_cell(row, column).number : NAN;
        largest = fmax(largest, fabs(angle));
        fractions = fractions || fabs(remainder(angle, 0.5)) > 0;
    }
    const bool degrees = largest > ES_MOST_RADIANS || largest == 0;
    *unit = heading.unit ? heading.unit : es_unit_find(degrees ? "deg" : "rad", ES_ANGLE);
    return (heading.unit ? heading.unit->dimension == ES_ANGLE
                         : !heading.odd_unit && (degrees || fractions)) ||
           es_fail(error, "%s: the heading \"%.40s\" needs a unit, as in angle_deg or angle_rad",
                   columns->table->name, columns->texts[column]);
}

bool es_column_flag(const es_columns_found *columns, const es_row *row, size_t column, bool *flag,
                    es_error *error) {
    static const char *const words[] = {"", "x", "false", "true", "no", "yes", "n", "y"};
    const es_cell cell = es_row_cell(row, column);
    const bool number = cell.number == 0 || cell.number == 1;
    const size_t index = es_word_index(cell.text, words, ES_COUNT(words));
    *flag = number ? cell.number == 1 : index % 2 == 1;
    return number || (isnan(cell.number) && index < ES_COUNT(words)) ||
           es_fail(error, "%s:%zu: \"%.40s\" in column %zu must be true or false",
                   columns->table->name, row->line, cell.text, column + 1);
}
