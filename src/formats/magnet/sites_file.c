#include "formats/magnet/sites_file.h"

#include <stdint.h>
#include <string.h>

#include "base/text.h"
#include "formats/table/labelled.h"
#include "magnet/layout.h"

static void read_carrier(const es_columns_found *columns, const es_row *row, es_site *site) {
    const es_cell cell = es_row_cell(row, es_column_with(columns, ES_COLUMN_CARRIER));
    es_text_clean(site->carrier_label, sizeof site->carrier_label, cell.text);
    /* A program that writes every column as a float means carrier 3 by 3.000e+00. */
    if (fabs(cell.number) < 1e9 && cell.number == floor(cell.number) &&
        (!cell.text[0] || strpbrk(cell.text, ".,"))) {
        snprintf(site->carrier_label, sizeof site->carrier_label, "%ld", lround(cell.number));
    }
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
    if (!label[0] || es_text_length(label) > ES_LABEL_LENGTH || strpbrk(label, ES_LABEL_GAPS)) {
        return es_fail(error,
                       "%s:%zu: the label \"%.40s\" must have 1 to %d characters, without spaces, "
                       "commas or semicolons",
                       columns->table->name, row->line, label, ES_LABEL_LENGTH);
    }
    es_text_clean(site->label, sizeof site->label, label);
    return es_site_by_label(magnet, site->label) == SIZE_MAX ||
           es_fail(error, "%s:%zu: the label %s is used twice", columns->table->name, row->line,
                   label);
}

static bool add_site(const es_columns_found *columns, const es_row *row, es_magnet *magnet,
                     es_error *error) {
    es_site *site = &magnet->sites[magnet->site_count];
    if (!es_check_width(columns, row, error) ||
        (magnet->carrier_force > 0 && !es_column_quantity(columns, row, ES_COLUMN_FORCE,
                                                          ES_FORCE_DENSITY, &site->force, error)) ||
        !es_row_position(columns, row, &site->position, error) ||
        (es_column_with(columns, ES_COLUMN_DR) != SIZE_MAX &&
         !read_sector(columns, row, site, error)) ||
        (es_column_with(columns, ES_COLUMN_LABEL) != SIZE_MAX &&
         !read_label(columns, row, magnet, site, error))) {
        return false;
    }
    read_carrier(columns, row, site);
    return es_check_site(magnet, magnet->site_count++, error) ||
           es_fail(error, "%s:%zu: %s", columns->table->name, row->line, error->message);
}

bool es_read_sites(es_arena *arena, const char *name, const es_magnet_source *source,
                   es_magnet *magnet, es_error *error) {
    ES_SCRATCH(scratch);
    es_columns_found columns;
    const bool read =
        source->omits_odd_labels
            ? es_read_columns(&scratch, name, source->sites, ES_COLUMN_X, &columns, error)
            : es_read_labelled(&scratch, name, source->sites, ES_COLUMN_X, NULL, &columns, error) &&
                  es_check_roles(&columns, ES_COLUMN_X, ES_COLUMN_LABEL, error);
    if (!read) {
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
    if (magnet->carrier_force > 0 && es_column_with(&columns, ES_COLUMN_FORCE) == SIZE_MAX) {
        return es_fail(error, "%s: has no column force_N_per_cm3, which carrier-force needs",
                       table->name);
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
    bool ok = es_arena_ok(arena, error);
    for (size_t i = columns.first; ok && i < table->count; i++) {
        ok = !es_is_data(&columns, &table->rows[i]) ||
             add_site(&columns, &table->rows[i], magnet, error);
    }
    return ok;
}
