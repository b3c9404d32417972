#include "formats/magnet/load_file.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/table/columns.h"
#include "formats/table/number.h"

/* How far a stated position may be from its site, as a share of the pitch of the tray. */
#define NEAR_ENOUGH 0.1

typedef struct {
    const es_magnet *magnet;
    const es_columns_found *columns;
    const es_row *row;
} entry;

static bool has(const entry *e, es_column_role role) {
    return es_column_with(e->columns, role) != SIZE_MAX;
}

/* Without the apostrophe that keeps a spreadsheet from taking it for a formula. */
static const char *text_of(const entry *e, es_column_role role) {
    const char *text = es_row_cell(e->row, es_column_with(e->columns, role)).text;
    return text + (text[0] == '\'' && text[1] && strchr("=+-@", text[1]));
}

/* The messages of these three lack the place. */

static bool find_site(const entry *e, const es_vec3 *position, size_t *site, es_error *error) {
    const es_magnet *magnet = e->magnet;
    const char *label = text_of(e, ES_COLUMN_LABEL);
    *site = label[0] || !position ? es_site_by_label(magnet, label)
                                  : es_site_near(magnet, *position, INFINITY);
    if (*site == SIZE_MAX) {
        return es_fail(
            error, "this magnet has no pocket \"%.40s\"; its pockets have labels such as %s and %s",
            label, magnet->sites[0].label, magnet->sites[magnet->site_count - 1].label);
    }
    const es_site *found = &magnet->sites[*site];
    const double off = position ? es_vec3_distance(*position, found->position) : 0;
    return off <= NEAR_ENOUGH * magnet->trays[found->tray].pitch ||
           es_fail(error, "the position is %.4g mm from pocket %s%s", off * 1e3, found->label,
                   label[0] ? "" : ", which is the nearest");
}

static bool find_piece(const entry *e, size_t *piece, es_error *error) {
    const es_magnet *magnet = e->magnet;
    const char *name = text_of(e, ES_COLUMN_PIECE);
    char list[256] = "";
    size_t equal_numbers = 0;
    for (size_t i = 0; i < magnet->piece_count; i++) {
        const char *known = magnet->pieces[i].name;
        if (es_same_word(name, known) || (!name[0] && magnet->piece_count == 1)) {
            *piece = i;
            return true;
        }
        /* A spreadsheet turns the name 1.0 into 1, and 0.5 into 0,5. */
        if (es_number_of(name) == es_number_of(known) &&
            es_number_unit(name) == es_number_unit(known)) {
            *piece = i;
            equal_numbers++;
        }
        es_text_append(list, sizeof list, "%s%s", i ? ", " : "", known);
    }
    return equal_numbers == 1 ||
           es_fail(error, "this magnet has no piece \"%.40s\"; it has %s", name, list);
}

static bool find_kind(const entry *e, size_t piece, size_t *kind, es_error *error) {
    const char *text = text_of(e, ES_COLUMN_DIRECTION);
    const es_piece *stocked = &e->magnet->pieces[piece];
    const bool only_one = (stocked->directions & (stocked->directions - 1)) == 0;
    char list[64] = "";
    for (*kind = 0; *kind < e->magnet->kind_count; ++*kind) {
        const char *name = es_direction_name(e->magnet->kinds[*kind].direction);
        if (e->magnet->kinds[*kind].piece != piece) {
            continue;
        }
        if (es_same_word(text + (text[0] == '='), name) ||
            (only_one && (!text[0] || text[0] == '#'))) {
            return true;
        }
        es_text_append(list, sizeof list, " %s", name);
    }
    return es_fail(
        error, "the direction is \"%.40s\", and piece %s takes%s%s", text, stocked->name, list,
        text[0] == '#' ? "; the spreadsheet took it for a formula, so type an apostrophe before it"
                       : "");
}

static bool add_entry(const entry *e, const es_load *load, es_error *error) {
    const char *file = e->columns->table->name;
    const bool placed = es_has_triple(e->columns, ES_COLUMN_X) &&
                        (text_of(e, ES_COLUMN_X)[0] || !has(e, ES_COLUMN_LABEL));
    const bool nothing = !text_of(e, ES_COLUMN_PIECE)[0] && !text_of(e, ES_COLUMN_COUNT)[0];
    es_vec3 position = {0};
    double count = 0;
    if (!es_check_width(e->columns, e->row, error) ||
        (placed && !es_row_position(e->columns, e->row, &position, error)) ||
        (!nothing &&
         !es_column_number(e->columns, e->row, es_column_with(e->columns, ES_COLUMN_COUNT), &count,
                           error))) {
        return false;
    }
    if (count < 0 || count > ES_MAX_PIECES_AT_SITE || count != floor(count)) {
        return es_fail(error, "%s:%zu: the count is %g, and must be a whole number from 0 to %d",
                       file, e->row->line, count, ES_MAX_PIECES_AT_SITE);
    }
    size_t site = 0, piece = 0, kind = 0;
    if (!find_site(e, placed ? &position : NULL, &site, error) ||
        (count > 0 && (!find_piece(e, &piece, error) || !find_kind(e, piece, &kind, error)))) {
        return es_fail(error, "%s:%zu: %s", file, e->row->line, error->message);
    }
    int32_t *counts = es_load_site(load, site);
    counts[kind] += (int32_t)count;
    const double fill = es_site_fill(e->magnet, site, counts);
    return fill <= ES_FULL ||
           es_fail(error,
                   "%s:%zu: pocket %s is overfilled: its pieces take %.1f %% of its capacity", file,
                   e->row->line, e->magnet->sites[site].label, 100 * fill);
}

static bool check_headings(const es_columns_found *columns, es_error *error) {
    static const char *const known[] = {"pocket", "piece", "direction", "count"};
    const es_input_table *table = columns->table;
    const size_t line = (columns->header ? columns->header : table->rows)->line;
    const bool counted = es_column_with(columns, ES_COLUMN_COUNT) != SIZE_MAX;
    for (size_t i = 0; i < columns->count; i++) {
        const char *near = columns->headings[i].role
                               ? NULL
                               : es_text_nearest(columns->texts[i], known, ES_COUNT(known));
        if (near && es_column_with(columns, es_heading_parse(near).role) == SIZE_MAX) {
            return es_fail(error, "%s:%zu: unknown column \"%.40s\"; did you mean \"%s\"?",
                           table->name, line, columns->texts[i], near);
        }
    }
    return (counted && (es_column_with(columns, ES_COLUMN_LABEL) != SIZE_MAX ||
                        es_has_triple(columns, ES_COLUMN_X))) ||
           es_fail(error,
                   "%s:%zu: the header must name pocket (or x_mm, y_mm and z_mm), piece, direction "
                   "and count",
                   table->name, line);
}

bool es_load_parse(es_arena *arena, const char *name, es_bytes bytes, const es_magnet *magnet,
                   es_load *load, es_error *error) {
    ES_SCRATCH(scratch);
    es_columns_found columns;
    *load = es_load_new(arena, magnet);
    if (!es_arena_ok(arena, error) ||
        !es_read_columns(&scratch, name, bytes, ES_COLUMN_COUNT, &columns, error) ||
        !es_check_roles(&columns, ES_COLUMN_X, ES_COLUMN_COUNT, error) ||
        !check_headings(&columns, error)) {
        return false;
    }
    for (size_t i = columns.first; i < columns.table->count; i++) {
        const entry e = {magnet, &columns, &columns.table->rows[i]};
        if (es_is_data(&columns, e.row) && !add_entry(&e, load, error)) {
            return false;
        }
    }
    return es_load_check(magnet, load, error) || es_fail(error, "%s: %s", name, error->message);
}

bool es_load_open(es_arena *arena, const char *path, const es_magnet *magnet, es_load *load,
                  es_error *error) {
    ES_SCRATCH(scratch);
    es_bytes bytes;
    return es_file_read(&scratch, path, &bytes, error) &&
           es_load_parse(arena, path, bytes, magnet, load, error);
}

/* With a decimal point whatever the locale. */
static void write_millimetres(FILE *out, double metres) {
    const long microns = lround(metres * 1e6);
    fprintf(out, ",%s%ld.%03ld", microns < 0 ? "-" : "", labs(microns) / 1000,
            labs(microns) % 1000);
}

void es_load_write(FILE *out, const es_magnet *magnet, const es_load *load) {
    fputs("pocket,piece,direction,count,x_mm,y_mm,z_mm\n", out);
    for (size_t site = 0; site < magnet->site_count; site++) {
        const es_vec3 at = magnet->sites[site].position;
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            if (es_load_site(load, site)[kind] == 0) {
                continue;
            }

            es_csv_write_text(out, magnet->sites[site].label);
            fputc(',', out);
            es_csv_write_text(out, es_kind_piece(magnet, kind)->name);
            fputc(',', out);
            es_csv_write_text(out, es_direction_name(magnet->kinds[kind].direction));
            fprintf(out, ",%d", es_load_site(load, site)[kind]);
            write_millimetres(out, at.x);
            write_millimetres(out, at.y);
            write_millimetres(out, at.z);
            fputc('\n', out);
        }
    }
}
