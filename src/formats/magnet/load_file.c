#include "formats/magnet/load_file.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/magnet/pocket_words.h"
#include "formats/table/labelled.h"
#include "formats/table/number.h"

/* How far a stated position may be from its site, as a share of the pitch of the tray. */
#define NEAR_ENOUGH 0.1
/* How far an angle may be from a fixed direction: more than 1.57 is from a quarter turn. */
#define SAME_ANGLE (0.5 * M_PI / 180)

typedef struct {
    const es_magnet *magnet;
    const es_columns_found *columns;
    const es_row *row;
    const es_unit *angle_unit; /* NULL without a column of angles */
} entry;

static bool has(const entry *e, es_column_role role) {
    return es_column_with(e->columns, role) != SIZE_MAX;
}

/* Without the apostrophe that keeps a spreadsheet from taking it for a formula. */
static const char *text_of(const entry *e, es_column_role role) {
    const char *text = es_row_cell(e->row, es_column_with(e->columns, role)).text;
    return text + (text[0] == '\'' && text[1] && strchr("=+-@", text[1]));
}

/* The messages of the functions that find something lack the place. */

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

/* For a piece with fixed directions, the one that an angle about the carrier's axis stands for. */
static bool find_kind_at(const entry *e, const es_load *load, size_t site, size_t piece,
                         double angle, size_t *kind, es_error *error) {
    const es_magnet *magnet = e->magnet;
    const es_axis axis = magnet->carriers[magnet->sites[site].carrier].axis;
    for (*kind = 0; *kind < magnet->kind_count; ++*kind) {
        if (magnet->kinds[*kind].piece == piece &&
            es_vec3_distance(es_load_unit(magnet, load, site, *kind), es_unit_about(axis, angle)) <
                SAME_ANGLE) {
            return true;
        }
    }
    return es_fail(error,
                   "piece %s has no direction at %.4g deg about %c; if it can take any angle, give "
                   "it \"directions = about-%c\" in the magnet file",
                   magnet->pieces[piece].name, angle * 180 / M_PI, "xyz"[axis], "xyz"[axis]);
}

static bool find_angle(const entry *e, double *angle, es_error *error) {
    const char *text = text_of(e, ES_COLUMN_DIRECTION);
    const char *rest = es_scan_angle(e->magnet, text + (text[0] == '='), angle);
    return (rest && !rest[0]) || es_fail(error,
                                         "this magnet's pieces turn about %c, so each needs an "
                                         "angle, as in a column angle_deg",
                                         "xyz"[e->magnet->turning.axis]);
}

/* `angle` is NAN where the row gives none. */
static bool add_pieces(const entry *e, const es_load *load, size_t site, int32_t count,
                       double angle, es_error *error) {
    size_t piece = 0, kind = 0;
    if (!find_piece(e, &piece, error)) {
        return false;
    }
    if (e->magnet->turning.turns) {
        return (!isnan(angle) || find_angle(e, &angle, error)) &&
               es_add_pieces(load, site, piece, count, angle, error);
    }
    const bool by_angle = !isnan(angle) && !text_of(e, ES_COLUMN_DIRECTION)[0];
    return (by_angle ? find_kind_at(e, load, site, piece, angle, &kind, error)
                     : find_kind(e, piece, &kind, error)) &&
           es_add_pieces(load, site, kind, count, 0, error);
}

static bool is_filled(const entry *e, es_column_role role) {
    const es_cell cell = es_row_cell(e->row, es_column_with(e->columns, role));
    return cell.text[0] || !isnan(cell.number);
}

static bool read_number(const entry *e, es_column_role role, double *value, es_error *error) {
    return es_column_number(e->columns, e->row, es_column_with(e->columns, role), value, error);
}

/* Without a column of counts, a row stands for one piece, unless it is marked as not placed or
 * says nothing of one. */
static bool read_count(const entry *e, double *count, es_error *error) {
    const bool named = is_filled(e, ES_COLUMN_PIECE);
    bool placed =
        named || is_filled(e, has(e, ES_COLUMN_COUNT) ? ES_COLUMN_COUNT : ES_COLUMN_ANGLE);
    if (has(e, ES_COLUMN_PLACE) &&
        !es_column_flag(e->columns, e->row, es_column_with(e->columns, ES_COLUMN_PLACE), &placed,
                        error)) {
        return false;
    }
    *count = placed;
    if (placed && has(e, ES_COLUMN_COUNT) && !read_number(e, ES_COLUMN_COUNT, count, error)) {
        return false;
    }
    return (*count >= 0 && *count <= ES_MAX_PIECES_AT_SITE && *count == floor(*count)) ||
           es_fail(error, "%s:%zu: the count is %g, and must be a whole number from 0 to %d",
                   e->columns->table->name, e->row->line, *count, ES_MAX_PIECES_AT_SITE);
}

static bool add_entry(const entry *e, const es_load *load, es_error *error) {
    const char *file = e->columns->table->name;
    const bool placed = es_has_triple(e->columns, ES_COLUMN_X) &&
                        (is_filled(e, ES_COLUMN_X) || !has(e, ES_COLUMN_LABEL));
    es_vec3 position = {0};
    double count = 0, angle = NAN;
    if (!es_check_width(e->columns, e->row, error) ||
        (placed && !es_row_position(e->columns, e->row, &position, error)) ||
        !read_count(e, &count, error)) {
        return false;
    }
    if (count > 0 && e->angle_unit && is_filled(e, ES_COLUMN_ANGLE)) {
        if (!read_number(e, ES_COLUMN_ANGLE, &angle, error)) {
            return false;
        }
        angle *= e->angle_unit->si;
    }
    size_t site = 0;
    if (!find_site(e, placed ? &position : NULL, &site, error) ||
        (count > 0 && !add_pieces(e, load, site, (int32_t)count, angle, error))) {
        return es_fail(error, "%s:%zu: %s", file, e->row->line, error->message);
    }
    const double fill = es_site_fill(e->magnet, site, es_load_site(load, site));
    return fill <= ES_FULL ||
           es_fail(error,
                   "%s:%zu: pocket %s is overfilled: its pieces take %.1f %% of its capacity", file,
                   e->row->line, e->magnet->sites[site].label, 100 * fill);
}

/* Positions with no unit in their headings are in the one that brings the first nearest a pocket.
 * A wrong choice cannot pass, since every row must then land on a pocket. */
static void guess_length_unit(const es_magnet *magnet, es_columns_found *columns) {
    static const char *const names[] = {"m", "cm", "mm"};
    const es_row *row = columns->table->rows + columns->first,
                 *end = columns->table->rows + columns->table->count;
    while (row < end && !es_is_data(columns, row)) {
        row++;
    }
    const size_t x = es_column_with(columns, ES_COLUMN_X), y = es_column_with(columns, ES_COLUMN_Y),
                 z = es_column_with(columns, ES_COLUMN_Z);
    es_heading *headings = columns->headings;
    if (row == end || !es_has_triple(columns, ES_COLUMN_X) || headings[x].unit ||
        headings[y].unit || headings[z].unit) {
        return;
    }
    const es_vec3 numbers = {es_row_cell(row, x).number, es_row_cell(row, y).number,
                             es_row_cell(row, z).number};
    double least = INFINITY;
    for (size_t i = 0; i < ES_COUNT(names); i++) {
        const es_unit *unit = es_unit_find(names[i], ES_LENGTH);
        const es_vec3 position = es_vec3_scale(numbers, unit->si);
        const size_t site = es_site_near(magnet, position, least);
        if (site != SIZE_MAX) {
            least = es_vec3_distance(position, magnet->sites[site].position);
            headings[x].unit = headings[y].unit = headings[z].unit = unit;
        }
    }
}

/* Where only its angle says that a pocket is filled, a blank column would pass for empty trays. */
static bool says_nothing(const es_columns_found *columns, const es_load *load) {
    bool empty = es_column_with(columns, ES_COLUMN_COUNT) == SIZE_MAX &&
                 es_column_with(columns, ES_COLUMN_PLACE) == SIZE_MAX;
    for (size_t site = 0; empty && site < load->site_count; site++) {
        empty = es_load_site_is_empty(load, site);
    }
    return empty;
}

static bool has_label(const void *magnet, const char *label) {
    return es_site_by_label(magnet, label) != SIZE_MAX;
}

static bool check_headings(const es_columns_found *columns, es_error *error) {
    static const char *const known[] = {"pocket", "piece", "direction", "count"};
    const es_input_table *table = columns->table;
    const size_t line = (columns->header ? columns->header : table->rows)->line;
    const bool counted = es_column_with(columns, ES_COLUMN_COUNT) != SIZE_MAX ||
                         es_column_with(columns, ES_COLUMN_ANGLE) != SIZE_MAX;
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
                   "and count; angle_deg may stand for the last two",
                   table->name, line);
}

bool es_load_parse(es_arena *arena, const char *name, es_bytes bytes, const es_magnet *magnet,
                   es_load *load, es_error *error) {
    ES_SCRATCH(scratch);
    es_columns_found columns;
    *load = es_load_new(arena, magnet);
    if (!es_arena_ok(arena, error) ||
        !es_read_labelled(&scratch, name, bytes, ES_COLUMN_COUNT,
                          &(es_known_labels){has_label, magnet}, &columns, error) ||
        !es_check_roles(&columns, ES_COLUMN_X, ES_COLUMN_COUNT, error) ||
        !check_headings(&columns, error)) {
        return false;
    }
    const size_t angles = es_column_with(&columns, ES_COLUMN_ANGLE);
    const es_unit *angle_unit = NULL;
    if (angles != SIZE_MAX && !es_column_angle_unit(&columns, angles, &angle_unit, error)) {
        return false;
    }
    guess_length_unit(magnet, &columns);
    size_t rows = 0;
    for (size_t i = columns.first; i < columns.table->count; i++) {
        const entry e = {magnet, &columns, &columns.table->rows[i], angle_unit};
        rows += es_is_data(&columns, e.row);
        if (es_is_data(&columns, e.row) && !add_entry(&e, load, error)) {
            return false;
        }
    }
    if (rows > 0 && says_nothing(&columns, load)) {
        return es_fail(
            error, "%s: lists pockets, but no angle in any; for empty trays, give the header alone",
            name);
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
static void write_thousandths(FILE *out, double value) {
    const long parts = lround(value * 1e3);
    fprintf(out, ",%s%ld.%03ld", parts < 0 ? "-" : "", labs(parts) / 1000, labs(parts) % 1000);
}

void es_load_write(FILE *out, const es_magnet *magnet, const es_load *load) {
    fprintf(out, "pocket,piece,%s,count,x_mm,y_mm,z_mm\n",
            magnet->turning.turns ? "angle_deg" : "direction");
    for (size_t site = 0; site < magnet->site_count; site++) {
        const es_vec3 at = magnet->sites[site].position;
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            if (es_load_site(load, site)[kind] == 0) {
                continue;
            }
            es_csv_write_text(out, magnet->sites[site].label);
            fputc(',', out);
            es_csv_write_text(out, es_kind_piece(magnet, kind)->name);
            if (magnet->turning.turns) {
                write_thousandths(out, es_load_angle(load, site) * 180 / M_PI);
            } else {
                fputc(',', out);
                es_csv_write_text(out, es_direction_name(magnet->kinds[kind].direction));
            }
            fprintf(out, ",%d", es_load_site(load, site)[kind]);
            write_thousandths(out, at.x * 1e3);
            write_thousandths(out, at.y * 1e3);
            write_thousandths(out, at.z * 1e3);
            fputc('\n', out);
        }
    }
}
