#include "report/job_tables.h"

#include "base/numeric.h"
#include "base/text.h"
#include "formats/magnet/load_file.h"
#include "plot/acceptance_table.h"
#include "plot/mode_charts.h"
#include "report/machine_files.h"

static bool list_rounds(es_study *study, es_table *table, es_error *error) {
    const es_job *job = study->job;
    const es_volume_unit unit = es_volume_unit_of(&job->magnet);
    const es_table_column columns[] = {
        {"round", "Round", NULL, 1, ES_CELL_COUNT, 0},
        {"time", "Mapped", "UTC", 1, ES_CELL_TEXT, 0},
        {"mean_t", "Mean field", "T", 1, ES_CELL_NUMBER, 7},
        {"planned_ppm", "Predicted", "ppm", 1, ES_CELL_NUMBER, 1},
        {"measured_ppm", "Measured", "ppm", 1, ES_CELL_NUMBER, 1},
        {"pieces", "Pieces", NULL, 1, ES_CELL_COUNT, 0},
        {"volume_m3", es_material_heading(&job->magnet), unit.name, unit.scale, ES_CELL_NUMBER, 1},
        {"dsv_ppm", "DSV", "ppm", 1, ES_CELL_NUMBER, 1},
        {"dsv_low_ppm", "From", NULL, 1, ES_CELL_NUMBER, 1},
        {"dsv_high_ppm", "To", NULL, 1, ES_CELL_NUMBER, 1},
    };
    if (!es_study_figures(study, error) ||
        !es_table_create(study->arena, "Rounds", columns, ES_COUNT(columns), study->round, table,
                         error)) {
        return false;
    }
    for (size_t i = 0; i < study->round; i++) {
        const es_round *round = &study->problem.rounds[i];
        const es_amount amount = es_load_amount(&job->magnet, &round->load, NULL);
        es_table_cell *row = es_table_add_row(table);
        row[0].number = (double)(i + 1);
        row[1].text = es_short_time(study->arena, job->state.rounds[i].measured->time);
        row[2].number = es_map_mean(&round->map);
        row[3].number = i > 0 ? study->figures[i - 1].predicted_ppm : NAN;
        row[4].number = job->state.rounds[i].measured_ppm;
        row[5].number = (double)amount.pieces;
        row[6].number = amount.volume;
        row[7].number = study->figures[i].dsv_ppm.best;
        row[8].number = study->figures[i].dsv_ppm.low;
        row[9].number = study->figures[i].dsv_ppm.high;
    }
    return es_arena_ok(study->arena, error);
}

static bool list_plans(es_study *study, es_table *table, es_error *error) {
    static const es_figure figures[] = {
        ES_FIGURE_PREDICTED_PPM, ES_FIGURE_TARGET_PPM, ES_FIGURE_B0,         ES_FIGURE_MD,
        ES_FIGURE_PIECES,        ES_FIGURE_HANDLED,    ES_FIGURE_IRON_VOLUME};
    es_table_column columns[3 + ES_COUNT(figures)] = {
        {"round", "Round", NULL, 1, ES_CELL_COUNT, 0},
        {"method", "Method", NULL, 1, ES_CELL_TEXT, 0},
        {"state", "State", NULL, 1, ES_CELL_TEXT, 0},
    };
    for (size_t i = 0; i < ES_COUNT(figures); i++) {
        const es_figure_info *info = es_figure_describe(figures[i]);
        columns[3 + i] = (es_table_column){info->key,
                                           info->label,
                                           info->unit[0] ? info->unit : NULL,
                                           info->scale,
                                           info->decimals ? ES_CELL_NUMBER : ES_CELL_COUNT,
                                           info->decimals < 0 ? -3 : info->decimals};
    }
    if (!es_table_create(study->arena, "Plans", columns, ES_COUNT(columns), study->round, table,
                         error)) {
        return false;
    }
    for (size_t round = 1; round <= study->round; round++) {
        const es_plan *plan = es_round_plan(study->job, round);
        if (!plan) {
            continue;
        }
        es_table_cell *row = es_table_add_row(table);
        row[0].number = (double)round;
        row[1].text = es_method_name(plan->method);
        row[2].text = es_plan_state(study->job, round);
        for (size_t i = 0; i < ES_COUNT(figures); i++) {
            row[3 + i].number = plan->figures[figures[i]];
        }
    }
    return true;
}

static bool list_notes(es_study *study, es_table *table, es_error *error) {
    static const es_table_column columns[] = {
        {"round", "Round", NULL, 1, ES_CELL_COUNT, 0},
        {"time", "Written", "UTC", 1, ES_CELL_TEXT, 0},
        {"text", "Note", NULL, 1, ES_CELL_TEXT, 0},
    };
    const es_job_state *state = &study->job->state;
    if (!es_table_create(study->arena, "Notes", columns, ES_COUNT(columns), state->step_count,
                         table, error)) {
        return false;
    }
    for (size_t i = 0; i < state->step_count; i++) {
        const es_step *step = state->steps[i];
        if (step->kind == ES_STEP_NOTE && step->round <= study->round) {
            es_table_cell *row = es_table_add_row(table);
            row[0].number = (double)step->round;
            row[1].text = es_short_time(study->arena, step->time);
            row[2].text = step->text;
        }
    }
    return es_arena_ok(study->arena, error);
}

static bool list_field(es_study *study, es_table *table, es_error *error) {
    static const es_table_column columns[] = {
        {"x", "x", "mm", 1e3, ES_CELL_NUMBER, 2},
        {"y", "y", "mm", 1e3, ES_CELL_NUMBER, 2},
        {"z", "z", "mm", 1e3, ES_CELL_NUMBER, 2},
        {"field_t", "B", "T", 1, ES_CELL_NUMBER, 9},
        {"deviation_ppm", "From the mean", "ppm", 1, ES_CELL_NUMBER, 2},
        {"residual_ppm", "Residual", "ppm", 1, ES_CELL_NUMBER, 2},
    };
    if (!es_study_preview(study, error)) {
        return false;
    }
    const es_map *map = &es_present(&study->problem)->map;
    const es_spectrum *spectrum = &study->preview->spectrum;
    if (!es_table_create(study->arena, "Field at the points", columns, ES_COUNT(columns),
                         map->points.count, table, error)) {
        return false;
    }
    snprintf(table->note, sizeof table->note,
             "The residual is the field less B0 = %.7f T once M_D = %zu modes are cancelled.",
             spectrum->tuning.b0, spectrum->tuning.md);
    for (size_t i = 0; i < map->points.count; i++) {
        es_table_cell *row = es_table_add_row(table);
        row[0].number = map->points.at[i].x;
        row[1].number = map->points.at[i].y;
        row[2].number = map->points.at[i].z;
        row[3].number = map->field[i];
        row[4].number = (map->field[i] / spectrum->mean - 1) / ES_PPM;
        row[5].number = -spectrum->residual[i] / spectrum->tuning.b0 / ES_PPM;
    }
    return true;
}

static bool list_modes(es_study *study, es_table *table, es_error *error) {
    return es_study_preview(study, error) &&
           es_table_modes(study->arena, &study->job->magnet, &study->preview->spectrum, table,
                          error);
}

static bool list_harmonics(es_study *study, es_table *table, es_error *error) {
    return es_study_expansion(study, error) &&
           es_table_harmonics(study->arena, study->expansion, study->other_harmonics, table, error);
}

static bool list_spheres(es_study *study, es_table *table, es_error *error) {
    return es_study_expansion(study, error) &&
           es_table_spheres(study->arena, &es_present(&study->problem)->map, study->expansion,
                            table, error);
}

static bool list_load(es_study *study, es_table *table, es_error *error) {
    static const es_table_column columns[] = {
        {"pocket", "Pocket", NULL, 1, ES_CELL_TEXT, 0},
        {"piece", "Piece", NULL, 1, ES_CELL_TEXT, 0},
        {"direction", "Direction", NULL, 1, ES_CELL_TEXT, 0},
        {"count", "Count", NULL, 1, ES_CELL_COUNT, 0},
    };
    const es_magnet *magnet = &study->job->magnet;
    if (!es_table_create(study->arena, "Load", columns, ES_COUNT(columns),
                         es_min_size(es_load_amount(magnet, study->load, NULL).pieces,
                                     magnet->site_count * magnet->kind_count),
                         table, error)) {
        return false;
    }
    for (size_t i = 0; i < magnet->site_count * magnet->kind_count; i++) {
        if (study->load->counts[i] > 0) {
            es_table_cell *row = es_table_add_row(table);
            row[0].text = magnet->sites[i / magnet->kind_count].label;
            row[1].text = es_kind_piece(magnet, i % magnet->kind_count)->name;
            char direction[ES_DIRECTION_TEXT_SIZE];
            row[2].text = es_words(study->arena, "%s",
                                   es_load_direction(magnet, study->load, i / magnet->kind_count,
                                                     i % magnet->kind_count, direction));
            row[3].number = study->load->counts[i];
        }
    }
    return true;
}

static bool list_pockets(es_study *study, es_table *table, es_error *error) {
    return es_table_pockets(study->arena, &study->job->magnet, study->load, NULL, NULL, 0,
                            study->view, table, error);
}

static bool list_pieces(es_study *study, es_table *table, es_error *error) {
    return es_table_pieces(study->arena, &study->job->magnet, study->load, NULL, table, error);
}

static bool list_change(es_study *study, es_table *table, es_error *error) {
    const es_job_state *state = &study->job->state;
    return es_study_has_change(study, error) &&
           es_table_pockets(study->arena, &study->job->magnet, study->after, study->before,
                            study->after == &state->pending ? state->order : NULL,
                            state->order_count, study->view, table, error);
}

static bool list_picks(es_study *study, es_table *table, es_error *error) {
    return es_study_has_change(study, error) &&
           es_table_pieces(study->arena, &study->job->magnet, study->after, study->before, table,
                           error);
}

static bool list_carriers(es_study *study, es_table *table, es_error *error) {
    return es_table_carriers(study->arena, &study->job->magnet, study->load, NULL, table, error);
}

/* Inserts are made before the pieces go in, so a plan that waits comes first. */
static bool list_angles(es_study *study, es_table *table, es_error *error) {
    return es_table_angles(study->arena, &study->job->magnet,
                           study->after ? study->after : study->load, table, error);
}

static bool list_points(es_study *study, es_table *table, es_error *error) {
    return es_table_points(study->arena, &study->job->magnet, table, error);
}

static bool list_acceptance(es_study *study, es_table *table, es_error *error) {
    return es_study_acceptance(study, error) &&
           es_table_acceptance(study->arena, study->acceptance, table, error);
}

static bool list_active(es_study *study, es_table *table, es_error *error) {
    return es_study_acceptance(study, error) &&
           es_table_active(study->arena, study->acceptance, table, error);
}

static const struct {
    const char *name;
    bool of_round; /* its title names the round */
    bool (*make)(es_study *study, es_table *table, es_error *error);
} kinds[ES_JOB_TABLE_COUNT] = {
    [ES_JOB_TABLE_ROUNDS] = {"rounds", false, list_rounds},
    [ES_JOB_TABLE_PLANS] = {"plans", false, list_plans},
    [ES_JOB_TABLE_NOTES] = {"notes", false, list_notes},
    [ES_JOB_TABLE_FIELD] = {"field", true, list_field},
    [ES_JOB_TABLE_MODES] = {"modes", true, list_modes},
    [ES_JOB_TABLE_HARMONICS] = {"harmonics", true, list_harmonics},
    [ES_JOB_TABLE_SPHERES] = {"spheres", true, list_spheres},
    [ES_JOB_TABLE_LOAD] = {"load", false, list_load},
    [ES_JOB_TABLE_POCKETS] = {"pockets", false, list_pockets},
    [ES_JOB_TABLE_PIECES] = {"pieces", false, list_pieces},
    [ES_JOB_TABLE_CHANGE] = {"change", true, list_change},
    [ES_JOB_TABLE_PICKS] = {"picks", true, list_picks},
    [ES_JOB_TABLE_CARRIERS] = {"carriers", false, list_carriers},
    [ES_JOB_TABLE_ANGLES] = {"angles", false, list_angles},
    [ES_JOB_TABLE_POINTS] = {"points", false, list_points},
    [ES_JOB_TABLE_ACCEPTANCE] = {"acceptance", true, list_acceptance},
    [ES_JOB_TABLE_ACTIVE] = {"active", true, list_active},
};

const char *es_job_table_name(es_job_table kind) {
    return kinds[kind].name;
}

bool es_job_table_make(es_study *study, es_job_table kind, es_table *table, es_error *error) {
    if (!kinds[kind].make(study, table, error)) {
        return false;
    }
    if (kinds[kind].of_round && study->round > 0) {
        es_text_append(table->title, sizeof table->title, ", round %zu", study->round);
    }
    return true;
}

static bool write_table(FILE *out, const void *table, es_error *error) {
    (void)error;
    es_table_write_csv(out, table);
    return true;
}

bool es_table_save(const es_table *table, const char *path, es_error *error) {
    return es_file_write(path, write_table, table, error);
}

static bool write_load(FILE *out, const void *context, es_error *error) {
    const es_study *study = context;
    (void)error;
    es_load_write(out, &study->job->magnet, study->load);
    return true;
}

bool es_study_save_load(const es_study *study, const char *path, es_error *error) {
    return es_file_write(path, write_load, study, error);
}
