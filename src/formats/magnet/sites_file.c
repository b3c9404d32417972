#include "formats/magnet/sites_file.h"

#include <stdint.h>
#include <string.h>

#include "base/text.h"
#include "formats/table/columns.h"
#include "formats/table/decode.h"
#include "magnet/layout.h"

/* The columns that only a sites file has. SIZE_MAX for one that is absent or not wanted. */
typedef struct {
    size_t carrier, force;
    double force_unit;
} extra_columns;

/* "force_N_per_cm3" or "Force [N/cm3]". */
static bool find_extras(const es_columns_found *columns, const es_magnet *magnet,
                        extra_columns *extras, es_error *error) {
    static const char *const carriers[] = {"carrier", "rail", "cartridge"};
    static const char *const forces[] = {"forcenpercm3", "forcen/cm3", "forcenperm3", "forcen/m3"};
    *extras = (extra_columns){SIZE_MAX, SIZE_MAX, 0};
    for (size_t i = columns->count; i-- > 0;) {
        char name[32] = "";
        for (const char *c = columns->texts[i]; c && *c; c++) {
            es_text_append(name, sizeof name, strchr(" _-^()[]", *c) ? "" : "%c", *c);
        }
        const size_t force = es_word_index(name, forces, ES_COUNT(forces));
        if (es_word_index(name, carriers, ES_COUNT(carriers)) < ES_COUNT(carriers)) {
            extras->carrier = i;
        } else if (force < ES_COUNT(forces) && magnet->carrier_force > 0) {
            extras->force = i;
            extras->force_unit = force < 2 ? 1e6 : 1;
        }
    }
    return magnet->carrier_force == 0 || extras->force != SIZE_MAX ||
           es_fail(error, "%s: has no column force_N_per_cm3, which carrier-force needs",
                   columns->table->name);
}

static bool read_extras(const es_columns_found *columns, const extra_columns *extras,
                        const es_row *row, es_site *site, es_error *error) {
    const es_cell carrier = es_row_cell(row, extras->carrier);
    const es_cell force = es_row_cell(row, extras->force);
    es_text_clean(site->carrier_label, sizeof site->carrier_label, carrier.text);
    /* A program that writes every column as a float means carrier 3 by 3.000e+00. */
    if (fabs(carrier.number) < 1e9 && carrier.number == floor(carrier.number) &&
        (!carrier.text[0] || strpbrk(carrier.text, ".,"))) {
        snprintf(site->carrier_label, sizeof site->carrier_label, "%ld", lround(carrier.number));
    }
    if (extras->force == SIZE_MAX) {
        return true;
    }
    site->force = force.number * extras->force_unit;
    return fabs(site->force) < 1e12 ||
           es_fail(error, "%s:%zu: \"%.40s\" in column %zu is not a force per volume",
                   columns->table->name, row->line, force.text, extras->force + 1);
}

static bool read_sector(const es_columns_found *columns, const es_row *row, es_site *site,
                        es_error *error) {
    if (!es_column_quantity(columns, row, ES_COLUMN_DR, ES_LENGTH, &site->dr, error) ||
        !es_column_quantity(columns, row, ES_COLUMN_DPHI, ES_ANGLE, &site->dphi, error)) {
        return false;
    }
    const double radius = hypot(site->position.x, site->position.y);
    return (site->dr >= 1e-6 && site->dr <= 2.0001 * radius && site->dphi >= 1e-6 &&
            site->dphi <= 2.0001 * M_PI) ||
           es_fail(error,
                   "%s:%zu: a sector needs dr above 0 and at most twice its distance from the z "
                   "axis, and dphi "
                   "above 0 and at most 360 deg",
                   columns->table->name, row->line);
}

static bool read_label(const es_columns_found *columns, const es_row *row, const es_magnet *magnet,
                       es_site *site, es_error *error) {
    const char *label = es_row_cell(row, es_column_with(columns, ES_COLUMN_LABEL)).text;
    if (!label[0] || strlen(label) >= ES_LABEL_SIZE || strpbrk(label, ES_LABEL_GAPS) ||
        es_comment_marker(label)) {
        return es_fail(error,
                       "%s:%zu: the label \"%.40s\" must have 1 to %d characters, without spaces, "
                       "commas or semicolons, and not start like a comment",
                       columns->table->name, row->line, label, ES_LABEL_SIZE - 1);
    }
    es_text_clean(site->label, sizeof site->label, label);
    return es_site_by_label(magnet, site->label) == SIZE_MAX ||
           es_fail(error, "%s:%zu: the label %s is used twice", columns->table->name, row->line,
                   label);
}

static bool add_site(const es_columns_found *columns, const extra_columns *extras,
                     const es_row *row, es_magnet *magnet, es_error *error) {
    es_site *site = &magnet->sites[magnet->site_count];
    if (!es_check_width(columns, row, error) || !read_extras(columns, extras, row, site, error) ||
        !es_row_position(columns, row, &site->position, error) ||
        (es_column_with(columns, ES_COLUMN_DR) != SIZE_MAX &&
         !read_sector(columns, row, site, error)) ||
        (es_column_with(columns, ES_COLUMN_LABEL) != SIZE_MAX &&
         !read_label(columns, row, magnet, site, error))) {
        return false;
    }
    return es_check_site(magnet, magnet->site_count++, error) ||
           es_fail(error, "%s:%zu: %s", columns->table->name, row->line, error->message);
}

bool es_read_sites(es_arena *arena, const char *name, es_bytes bytes, es_magnet *magnet,
                   es_error *error) {
    ES_SCRATCH(scratch);
    es_columns_found columns;
    if (!es_read_columns(&scratch, name, bytes, ES_COLUMN_X, &columns, error) ||
        !es_check_roles(&columns, ES_COLUMN_X, ES_COLUMN_LABEL, error)) {
        return false;
    }
    const es_input_table *table = columns.table;
    if (!es_has_triple(&columns, ES_COLUMN_X) ||
        (es_column_with(&columns, ES_COLUMN_DR) == SIZE_MAX) !=
            (es_column_with(&columns, ES_COLUMN_DPHI) == SIZE_MAX)) {
        return es_fail(error,
                       "%s:%zu: the header must name x_mm, y_mm and z_mm, and for sectors both "
                       "dr_mm and dphi_deg",
                       table->name, (columns.header ? columns.header : table->rows)->line);
    }
    size_t count = 0;
    for (size_t i = columns.first; i < table->count; i++) {
        count += es_is_data(&columns, &table->rows[i]);
    }
    if (count == 0 || count > ES_MAX_SITES) {
        return es_fail(error, "%s: has %zu pockets, and a magnet needs from 1 to the limit of %d",
                       table->name, count, ES_MAX_SITES);
    }
    magnet->sites = ES_NEW(arena, es_site, count);
    extra_columns extras;
    bool ok = es_arena_ok(arena, error) && find_extras(&columns, magnet, &extras, error);
    for (size_t i = columns.first; ok && i < table->count; i++) {
        ok = !es_is_data(&columns, &table->rows[i]) ||
             add_site(&columns, &extras, &table->rows[i], magnet, error);
    }
    return ok;
}
