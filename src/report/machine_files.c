#include "report/machine_files.h"

#include "base/file.h"

/* Rounding would otherwise leave 1e-15 where a point lies on an axis. */
static double to_nanometres(double length) {
    return round(length * 1e9) / 1e9 + 0.0;
}

static void put_position(es_table_cell *row, es_vec3 at) {
    row[0].number = to_nanometres(at.x);
    row[1].number = to_nanometres(at.y);
    row[2].number = to_nanometres(at.z);
}

bool es_table_points(es_arena *arena, const es_magnet *magnet, es_table *table, es_error *error) {
    static const es_table_column columns[] = {
        {"x", "x", "mm", 1e3, ES_CELL_NUMBER, 3},
        {"y", "y", "mm", 1e3, ES_CELL_NUMBER, 3},
        {"z", "z", "mm", 1e3, ES_CELL_NUMBER, 3},
        {"field_t", "B", "T", 1, ES_CELL_NUMBER, 9},
    };
    es_points points;
    if (magnet->mapping.sphere.latitudes == 0) {
        return es_fail(error, "the magnet file has no [points]; add them, with latitudes, "
                              "longitudes and spacing, and start a job on that file");
    }
    if (!es_mapping_points(arena, &magnet->mapping, magnet->dsv, &points, error) ||
        !es_table_create(arena, "Points to map", columns, ES_COUNT(columns), points.count, table,
                         error)) {
        return false;
    }
    for (size_t i = 0; i < points.count; i++) {
        put_position(es_table_add_row(table), points.at[i]);
    }
    snprintf(table->note, sizeof table->note,
             "From the magnet's centre, along its own axes. Take the readings in this order.");
    return true;
}

/* Controllers differ in how they wait for a probe, so that is left to whoever sends the moves. */
static bool write_gcode(FILE *out, const void *context, es_error *error) {
    const es_table *points = context;
    (void)error;
    fprintf(out,
            "; eigenshim " ES_VERSION ": %zu points to map, one reading after each move\n"
            "; First set the machine's zero to the magnet's centre, with the same axes.\n"
            "G21 ; millimetres\n"
            "G90 ; absolute\n",
            points->row_count);
    for (size_t i = 0; i < points->row_count; i++) {
        const es_table_cell *row = es_table_row(points, i);
        fprintf(out, "G0 X%.3f Y%.3f Z%.3f\n", row[0].number * 1e3, row[1].number * 1e3,
                row[2].number * 1e3);
    }
    return true;
}

bool es_points_save_gcode(const es_table *points, const char *path, es_error *error) {
    return es_file_write(path, write_gcode, points, error);
}

static bool put_angle(const es_magnet *magnet, const es_load *load, size_t site, es_axis axis,
                      es_table_cell *row, const char **piece, es_error *error) {
    int32_t held = 0;
    row[4].number = 0;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const es_vec3 north = es_about(axis, es_load_unit(magnet, load, site, kind));
        if (es_load_site(load, site)[kind] == 0) {
            continue;
        }
        held += es_load_site(load, site)[kind];
        if (held > 1 || fabs(north.z) > 1e-9) {
            return es_fail(error, "pocket %s holds %s; `table load` lists any load",
                           magnet->sites[site].label,
                           held > 1 ? "more than the one piece that a row of angles can give"
                                    : "a piece along the axis, which has no angle about it");
        }
        row[4].number = fmod(atan2(north.y, north.x) + 2 * M_PI, 2 * M_PI);
        *piece = es_kind_piece(magnet, kind)->name;
    }
    row[3].text = held ? "True" : "False";
    return true;
}

bool es_table_angles(es_arena *arena, const es_magnet *magnet, const es_load *load, es_table *table,
                     es_error *error) {
    static const es_table_column columns[] = {
        {"x", "X", NULL, 1, ES_CELL_NUMBER, 6},
        {"y", "Y", NULL, 1, ES_CELL_NUMBER, 6},
        {"z", "Z", NULL, 1, ES_CELL_NUMBER, 6},
        {"place", "Place", NULL, 1, ES_CELL_TEXT, 0},
        {"angle_rad", "Angle", NULL, 1, ES_CELL_NUMBER, 6},
        {"piece", "Piece", NULL, 1, ES_CELL_TEXT, 0},
    };
    const es_axis axis = magnet->turning.turns ? magnet->turning.axis : magnet->carriers[0].axis;
    const bool several = magnet->piece_count > 1;
    if (!es_table_create(arena, "Angles", columns, ES_COUNT(columns) - !several, magnet->site_count,
                         table, error)) {
        return false;
    }
    for (size_t site = 0; site < magnet->site_count; site++) {
        es_table_cell *row = es_table_add_row(table);
        const char *piece = NULL;
        put_position(row, magnet->sites[site].position);
        if (!put_angle(magnet, load, site, axis, row, &piece, error)) {
            return false;
        }
        if (several) {
            row[5].text = piece;
        }
    }
    snprintf(table->note, sizeof table->note,
             "In metres and radians. The angle is that of the north pole about %c, from +%c toward "
             "+%c.",
             "xyz"[axis], "yzx"[axis], "zxy"[axis]);
    return true;
}
