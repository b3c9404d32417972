/* What a load, or a change of load, asks of the hands. */
#include "plot/tables.h"

#include "base/text.h"
#include "job/job.h"
#include "plot/tray_picture.h"

size_t *es_sorted_pockets(es_arena *arena, const es_magnet *magnet) {
    size_t *sites = ES_NEW(arena, size_t, magnet->site_count);
    if (!sites) {
        return NULL;
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        sites[site] = site;
    }
    es_sort_pockets(magnet, sites, magnet->site_count);
    return sites;
}

/* Long enough for every kind at once, so that no piece is ever left off a list. */
static const char *described(es_arena *arena, const es_magnet *magnet, const es_load *load,
                             const es_load *without, size_t site, es_tray_view view) {
    char text[ES_MAX_PIECES * ES_DIRECTION_COUNT * (ES_NAME_SIZE + ES_DIRECTION_WORDS_SIZE + 16)];
    es_view_describe(magnet, load, without, site, view, text, sizeof text);
    return text[0] ? es_arena_printf(arena, "%s", text) : NULL;
}

static void explain_directions(const es_magnet *magnet, es_tray_view view, es_table *table) {
    const es_axis axis = magnet->turning.turns ? magnet->turning.axis : magnet->carriers[0].axis;
    const bool rings = es_holds_rings(magnet, 0);
    snprintf(table->note, sizeof table->note, "%s",
             view == ES_VIEW_BENCH && !rings
                 ? "Positions are the magnet's; directions are as seen on the bench, with each "
                   "tray's gap side up."
                 : "Positions and directions are in the magnet's frame.");
    if (rings || magnet->turning.turns) {
        es_text_append(table->note, sizeof table->note,
                       " Angles are those of the north pole, from +%c toward +%c.", "yzx"[axis],
                       "zxy"[axis]);
    }
}

bool es_table_pockets(es_arena *arena, const es_magnet *magnet, const es_load *load,
                      const es_load *before, const size_t *order, size_t count, es_tray_view view,
                      es_table *table, es_error *error) {
    const es_table_column columns[] = {
        {"step", before ? "Step" : "No.", NULL, 1, ES_CELL_COUNT, 0},
        {"pocket", "Pocket", NULL, 1, ES_CELL_TEXT, 0},
        {"x", "x", "mm", 1e3, ES_CELL_NUMBER, 1},
        {"y", "y", "mm", 1e3, ES_CELL_NUMBER, 1},
        {"z", "z", "mm", 1e3, ES_CELL_NUMBER, 1},
        {"holds", before ? "Then holds" : "Holds", NULL, 1, ES_CELL_TEXT, 0},
        {"carrier", "Carrier", NULL, 1, ES_CELL_TEXT, 0},
        {"angle_deg", "Angle", "deg", 1, ES_CELL_NUMBER, 1},
    };
    const es_table_column changes[] = {
        columns[0],
        columns[1],
        columns[2],
        columns[3],
        columns[4],
        {"remove", "Remove", NULL, 1, ES_CELL_TEXT, 0},
        {"add", "Add", NULL, 1, ES_CELL_TEXT, 0},
        columns[5],
        columns[6],
        columns[7],
    };
    const es_load empty = es_load_new(arena, magnet);
    const size_t *sites = order ? order : es_sorted_pockets(arena, magnet);
    count = order ? count : magnet->site_count;
    if (!es_table_create(arena, before ? "Pockets to change" : "Pockets in use",
                         before ? changes : columns, before ? ES_COUNT(changes) : ES_COUNT(columns),
                         count, table, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const size_t site = sites[i];
        if (es_load_site_equal(load, before ? before : &empty, site)) {
            continue;
        }
        es_table_cell *row = es_table_add_row(table);
        row[0].number = (double)(order ? i + 1 : table->row_count);
        row[1].text = magnet->sites[site].label;
        row[2].number = magnet->sites[site].position.x;
        row[3].number = magnet->sites[site].position.y;
        row[4].number = magnet->sites[site].position.z;
        if (before) {
            row[5].text = described(arena, magnet, before, load, site, view);
            row[6].text = described(arena, magnet, load, before, site, view);
        }
        const char *holds = described(arena, magnet, load, NULL, site, view);
        es_table_cell *last = row + table->column_count - 3;
        last[0].text = holds ? holds : "nothing";
        last[1].text = magnet->carrier_count > magnet->tray_count
                           ? magnet->carriers[magnet->sites[site].carrier].label
                           : NULL;
        last[2].number = holds && magnet->turning.turns
                             ? es_angle_ticks(es_load_angle(load, site)) * 360.0 / ES_ANGLE_TICKS
                             : NAN;
    }
    explain_directions(magnet, view, table);
    return es_arena_ok(arena, error);
}

typedef struct {
    double in, out, held, volume;
} piece_tally;

static piece_tally tally(const es_magnet *magnet, const es_load *load, const es_load *before,
                         size_t piece) {
    piece_tally sum = {0};
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        for (size_t site = 0; magnet->kinds[kind].piece == piece && site < magnet->site_count;
             site++) {
            const double held = es_load_site(load, site)[kind];
            sum.in += es_load_surplus(load, before, site, kind);
            sum.out += before ? es_load_surplus(before, load, site, kind) : 0;
            sum.held += held;
            sum.volume += held * es_kind_volume(magnet, site, kind);
        }
    }
    return sum;
}

static const char *size_of(es_arena *arena, const es_piece *piece, es_volume_unit unit) {
    const double thickness = piece->thickness * 1e3;
    if (piece->diameter > 0) {
        return es_arena_printf(arena, "%g mm disc, %g mm thick", piece->diameter * 1e3, thickness);
    }
    if (piece->width > 0 && thickness > 0) {
        return es_arena_printf(arena, "%g x %g x %g mm", piece->length * 1e3, piece->width * 1e3,
                               thickness);
    }
    return thickness > 0 ? es_arena_printf(arena, "%g mm thick", thickness)
                         : es_arena_printf(arena, "%.4g %s", piece->volume * unit.scale, unit.name);
}

bool es_table_pieces(es_arena *arena, const es_magnet *magnet, const es_load *load,
                     const es_load *before, es_table *table, es_error *error) {
    const es_volume_unit unit = es_volume_unit_of(magnet);
    const es_table_column columns[] = {
        {"piece", "Piece", NULL, 1, ES_CELL_TEXT, 0},
        {"in_trays", before ? "Then in the trays" : "In the trays", NULL, 1, ES_CELL_COUNT, 0},
        {"volume_m3", "Volume", unit.name, unit.scale, ES_CELL_NUMBER, 2},
        {"mass_kg", "Mass", "g", 1e3, ES_CELL_NUMBER, 1},
        {"size", "Each", NULL, 1, ES_CELL_TEXT, 0},
    };
    const es_table_column changes[] = {
        columns[0],
        {"add", "To put in", NULL, 1, ES_CELL_COUNT, 0},
        {"remove", "To take out", NULL, 1, ES_CELL_COUNT, 0},
        columns[1],
        columns[2],
        columns[3],
        columns[4],
    };
    if (!es_table_create(arena, before ? "Pick list" : "Pieces in the trays",
                         before ? changes : columns, before ? ES_COUNT(changes) : ES_COUNT(columns),
                         magnet->piece_count, table, error)) {
        return false;
    }
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        const piece_tally sum = tally(magnet, load, before, piece);
        if (sum.held + sum.out == 0) {
            continue;
        }
        es_table_cell *cell = es_table_add_row(table);
        (cell++)->text = magnet->pieces[piece].name;
        if (before) {
            (cell++)->number = sum.in;
            (cell++)->number = sum.out;
        }
        cell[0].number = sum.held;
        cell[1].number = sum.volume;
        cell[2].number = sum.volume * magnet->pieces[piece].density;
        cell[3].text = size_of(arena, &magnet->pieces[piece], unit);
    }
    return es_arena_ok(arena, error);
}

bool es_table_carriers(es_arena *arena, const es_magnet *magnet, const es_load *load,
                       const es_load *before, es_table *table, es_error *error) {
    const es_volume_unit unit = es_volume_unit_of(magnet);
    const es_table_column columns[] = {
        {"carrier", "Carrier", NULL, 1, ES_CELL_TEXT, 0},
        {"pockets", "Pockets", NULL, 1, ES_CELL_COUNT, 0},
        {"add", before ? "In" : "Pieces", NULL, 1, ES_CELL_COUNT, 0},
        {"remove", "Out", NULL, 1, ES_CELL_COUNT, 0},
        {"volume_m3", before ? "Then holds" : "Holds", unit.name, unit.scale, ES_CELL_NUMBER, 2},
        {"force_n", "Force", "N", 1, ES_CELL_NUMBER, 1},
    };
    const es_load empty = es_load_new(arena, magnet);
    if (!es_table_create(arena, before ? "Carriers to change" : "Carriers in use", columns,
                         ES_COUNT(columns), magnet->carrier_count, table, error)) {
        return false;
    }
    const es_load *from = before ? before : &empty;
    for (size_t index = 0; index < magnet->carrier_count; index++) {
        const es_carrier *carrier = &magnet->carriers[index];
        double pockets = 0, in = 0, out = 0;
        for (const size_t *site = carrier->sites; site < carrier->sites + carrier->site_count;
             site++) {
            pockets += !es_load_site_equal(load, from, *site);
            for (size_t kind = 0; kind < magnet->kind_count; kind++) {
                in += es_load_surplus(load, from, *site, kind);
                out += es_load_surplus(from, load, *site, kind);
            }
        }
        if (pockets > 0) {
            const double force = es_carrier_force(magnet, load, index);
            es_table_cell *row = es_table_add_row(table);
            row[0].text = carrier->name;
            row[1].number = pockets;
            row[2].number = in;
            row[3].number = before ? out : NAN;
            row[4].number = es_carrier_volume(magnet, load, index);
            row[5].number = force != 0 ? force : NAN;
        }
    }
    return true;
}
