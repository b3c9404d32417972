#include "report/report_parts.h"

#include <xxhash.h>

#include "base/numeric.h"
#include "base/text.h"

static const char *fingerprint(es_arena *arena, es_bytes bytes) {
    return es_words(arena, "%zu bytes, XXH64 %016llx", bytes.size,
                    (unsigned long long)XXH64(bytes.data, bytes.size, 0));
}

static const char *capacity_words(es_arena *arena, const es_magnet *magnet) {
    const char *const units[] = {"cm3", "mm", magnet->capacity == 1 ? "piece" : "pieces"};
    static const double scales[] = {1e6, 1e3, 1};
    return es_words(arena, "%g %s", magnet->capacity * scales[magnet->capacity_kind],
                    units[magnet->capacity_kind]);
}

static void add_magnet(es_document *document, const es_job *job) {
    es_arena *arena = document->arena;
    const es_magnet *magnet = &job->magnet;
    size_t blocked = 0;
    for (size_t site = 0; site < magnet->site_count; site++) {
        blocked += magnet->sites[site].blocked;
    }
    const es_fact facts[] = {
        {"Nominal field", es_words(arena, "%.7g T along %s", magnet->field,
                                   es_direction_name((es_direction)(2 * magnet->axis)))},
        {"Sphere", es_words(arena, "%g mm", magnet->dsv * 1e3)},
        {"Target", es_words(arena, "%g ppm", magnet->target_ppm)},
        {"Carriers", es_counted(arena, es_carrier_word(magnet), magnet->carrier_count)},
        {"Pockets", es_words(arena, "%zu, %zu blocked", magnet->site_count, blocked)},
        {"Capacity of each", capacity_words(arena, magnet)},
        {"Modes", magnet->mesh.rings ? es_words(arena, "of a %zu-ring mesh", magnet->mesh.rings)
                                     : "of the pockets"},
        {"Pole images",
         magnet->pole_gap > 0 ? es_words(arena, "%g mm gap", magnet->pole_gap * 1e3) : "none"},
        {"Pieces", es_magnet_is_unsaturated(magnet) ? "unsaturated" : "of fixed moment"},
    };
    const es_magnet_source *source = &job->origin.magnet;
    es_layout_heading(document, "Magnet", 70);
    es_layout_facts(document, facts, ES_COUNT(facts), 3);
    es_layout_remark(document,
                     es_words(arena, "From %s (%s)%s.", source->name,
                              fingerprint(arena, source->description),
                              source->sites.size ? es_words(arena, " and its list of pockets (%s)",
                                                            fingerprint(arena, source->sites))
                                                 : ""));
}

static bool add_stock(es_document *document, const es_magnet *magnet, es_error *error) {
    const es_volume_unit unit = es_volume_unit_of(magnet);
    const es_table_column columns[] = {
        {"piece", "Piece", NULL, 1, ES_CELL_TEXT, 0},
        {"directions", "Directions", NULL, 1, ES_CELL_TEXT, 0},
        {"volume_m3", "Volume", unit.name, unit.scale, ES_CELL_NUMBER, -4},
        {"thickness_m", "Thickness", "mm", 1e3, ES_CELL_NUMBER, -4},
        {"polarization_t", "Polarization", "T", 1, ES_CELL_NUMBER, -4},
        {"tolerance", "Tolerance", "%", 100, ES_CELL_NUMBER, -3},
        {"stock", "Stock", NULL, 1, ES_CELL_COUNT, 0},
    };
    es_table table;
    if (!es_table_create(document->arena, "Pieces", columns, ES_COUNT(columns), magnet->piece_count,
                         &table, error)) {
        return false;
    }
    for (size_t i = 0; i < magnet->piece_count; i++) {
        const es_piece *piece = &magnet->pieces[i];
        char directions[32] = "";
        for (es_direction way = 0; way < ES_DIRECTION_COUNT; way++) {
            if (piece->directions >> way & 1) {
                es_text_append(directions, sizeof directions, "%s ", es_direction_name(way));
            }
        }
        es_table_cell *row = es_table_add_row(&table);
        row[0].text = piece->name;
        row[1].text = magnet->turning.turns ? es_words(document->arena, "any angle about %c",
                                                       "xyz"[magnet->turning.axis])
                                            : es_words(document->arena, "%s", directions);
        row[2].number = piece->volume > 0 ? piece->volume : NAN;
        row[3].number = piece->thickness > 0 ? piece->thickness : NAN;
        row[4].number = piece->polarization;
        row[5].number = piece->tolerance > 0 ? piece->tolerance : NAN;
        row[6].number = piece->stock < SIZE_MAX ? (double)piece->stock : NAN;
    }
    es_layout_table(document, &table, ES_PLAIN_TABLE);
    return true;
}

static bool add_map(es_document *document, const es_job *job, size_t round, es_error *error) {
    ES_SCRATCH(scratch);
    const es_step *step = job->state.rounds[round - 1].measured;
    const es_measurement *measurement = step->measurement;
    es_bytes original = {0};
    if (measurement->source[0] && !es_job_original(&scratch, job, step, &original, error)) {
        return false;
    }
    char text[1024] = "";
    es_text_append(text, sizeof text, "%zu points, %zu left out, %zu flagged; recorded %s UTC",
                   measurement->map.points.count, measurement->rejected, measurement->flagged,
                   es_short_time(&scratch, step->time));
    es_text_append(text, sizeof text, original.size ? "; %s." : ".",
                   fingerprint(&scratch, original));
    for (size_t i = 0; i < measurement->setting_count; i++) {
        es_text_append(text, sizeof text, "%s --%s %s", i ? "" : " Read with",
                       measurement->settings[i].key, measurement->settings[i].value);
    }
    es_layout_heading(document,
                      es_words(&scratch, "Map of round %zu: %s", round,
                               measurement->source[0] ? measurement->source : "simulated"),
                      30);
    es_layout_remark(
        document,
        es_words(&scratch, "%s\n%s", text,
                 measurement->source[0] && measurement->account ? measurement->account : ""));
    return es_arena_ok(&scratch, error);
}

static void add_program(es_document *document, const es_job *job) {
    es_arena *arena = document->arena;
    const es_job_origin *origin = &job->origin;
    es_layout_heading(document, "Program", 30);
    es_layout_remark(
        document,
        es_words(arena,
                 "This report is by eigenshim " ES_VERSION ", on %s. The job, %s, was started by "
                 "eigenshim %s, and is shown after %zu steps.%s%s",
                 es_blas_description(), es_job_name(job), job->version, job->position,
                 origin->simulated ? es_words(arena, " Its magnet is simulated from seed %llu.",
                                              (unsigned long long)origin->seed)
                                   : "",
                 origin->branch_of ? es_words(arena, " It branches from round %zu of %s.",
                                              origin->branch_round, origin->branch_of)
                                   : ""));
}

bool es_report_inputs(es_document *document, const es_study *present, es_error *error) {
    es_layout_section(document, "Inputs and version", 100);
    add_magnet(document, present->job);
    bool whole = add_stock(document, &present->job->magnet, error);
    for (size_t round = 1; whole && round <= present->round; round++) {
        whole = add_map(document, present->job, round, error);
    }
    add_program(document, present->job);
    return whole;
}
