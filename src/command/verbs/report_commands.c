#include "command/verbs/report_options.h"

#include "command/verbs/report_template.h"
#include "job/acceptance_record.h"
#include "report/job_charts.h"
#include "report/job_tables.h"
#include "report/machine_files.h"
#include "report/report.h"
#include "report/sheet.h"

static bool offer(const char *choice, char name[ES_NAME_SIZE]) {
    return choice && snprintf(name, ES_NAME_SIZE, "%s", choice) > 0;
}

static bool paper_name(size_t index, char name[ES_NAME_SIZE]) {
    return offer(index == 0 ? "a4" : index == 1 ? "letter" : NULL, name);
}

static bool chart_name(size_t index, char name[ES_NAME_SIZE]) {
    return offer(index < ES_JOB_CHART_COUNT ? es_job_chart_name((es_job_chart_kind)index) : NULL,
                 name);
}

static bool table_name(size_t index, char name[ES_NAME_SIZE]) {
    return offer(index < ES_JOB_TABLE_COUNT ? es_job_table_name((es_job_table)index) : NULL, name);
}

static es_paper paper_for(const es_call *call) {
    return es_given_count(call, "paper", 0) ? ES_PAPER_LETTER : ES_PAPER_A4;
}

static void warn_of_boxes(es_call *call, const es_document *document) {
    if (document->typesetter && es_typesetter_lacks_glyphs(document->typesetter)) {
        es_warn(call, "some characters print as boxes, since no installed font has them; install "
                      "one that does, such as Noto");
    }
}

static bool run_report(es_call *call, es_error *error) {
    const char *path = NULL;
    es_study study;
    es_document document;
    if (!es_output_path(call, ".pdf", &path, error) || !es_study_for(call, &study, error) ||
        !es_report_compose(&study, paper_for(call), &document, error) ||
        !es_document_save(&document, path, error)) {
        return false;
    }
    es_tell_written(call, path, es_counted(call->arena, "page", document.page_count));
    es_put_count(call->json, "pages", document.page_count);
    if (study.acceptance) {
        es_put_acceptance(call->json, study.acceptance);
    }
    es_put_flag(call->json, "reached", es_verdict_of(&study) == ES_VERDICT_MET);
    warn_of_boxes(call, &document);
    es_put_text(call->json, "verdict", es_verdict_name(es_verdict_of(&study)));
    return true;
}

static const char *side_of(const es_study *study) {
    const es_carrier *first = &study->job->magnet.carriers[0];
    if (es_is_seen_end_on(first)) {
        return es_words(study->arena, "from the +%c end", "xyz"[first->axis]);
    }
    return study->view == ES_VIEW_BENCH ? "on the bench" : "in the magnet";
}

static bool run_sheet(es_call *call, es_error *error) {
    const char *path = NULL;
    es_study study;
    es_sheet sheet;
    es_document document = {0};
    if (!es_output_path(call, ".pdf or .csv", &path, error) || !es_study_for(call, &study, error) ||
        !es_sheet_make(&study, es_given(call, "held"), &sheet, error)) {
        return false;
    }
    if (es_path_ends(path, ".csv") ? !es_table_save(&sheet.steps, path, error)
                                   : !es_sheet_compose(&sheet, paper_for(call), &document, error) ||
                                         !es_document_save(&document, path, error)) {
        return false;
    }
    es_tell_written(call, path,
                    es_words(call->arena, "%s, as seen %s",
                             es_counted(call->arena, "pocket", sheet.steps.row_count),
                             side_of(&study)));
    warn_of_boxes(call, &document);
    es_put_text(call->json, "view", study.view == ES_VIEW_BENCH ? "bench" : "magnet");
    es_put_count(call->json, "pockets", sheet.steps.row_count);
    return true;
}

static bool run_chart(es_call *call, es_error *error) {
    const char *path = NULL;
    es_study study, against;
    es_job_chart figure;
    const es_job_chart_request request = {(es_job_chart_kind)es_given_count(call, "name", 0),
                                          es_given_count(call, "mode", 0), &against};
    const bool compares = request.kind == ES_JOB_CHART_SPECTRA;
    if (!compares && (es_given(call, "against-round") ||
                      (es_given(call, "against") && request.kind != ES_JOB_CHART_HARMONICS))) {
        return es_misuse(call, error,
                         "only the chart `spectra` takes --against, and `harmonics` with a round");
    }
    if (request.mode && request.kind != ES_JOB_CHART_MODE &&
        request.kind != ES_JOB_CHART_SINGULAR) {
        return es_misuse(call, error, "only the charts `mode` and `singular` take --mode");
    }
    if (!es_output_path(call, ".svg, .png or .pdf", &path, error) ||
        !es_study_for(call, &study, error) ||
        (compares ? !es_study_against(call, &study, &against, error)
                  : !es_compare_harmonics(call, &study, error)) ||
        !es_job_chart_make(&study, request, &figure, error) ||
        !es_job_chart_save(&study, &figure, path, error)) {
        return false;
    }
    es_tell_written(call, path,
                    figure.chart    ? figure.chart->title
                    : figure.sphere ? figure.sphere->title
                                    : es_counted(call->arena, "tray", figure.tray_count));
    return true;
}

static bool save_table(const es_study *study, es_job_table kind, const es_table *table,
                       const char *path, es_error *error) {
    if (kind == ES_JOB_TABLE_LOAD) {
        return es_study_save_load(study, path, error);
    }
    return es_path_ends(path, ".csv") ? es_table_save(table, path, error)
                                      : es_points_save_gcode(table, path, error);
}

static bool run_table(es_call *call, es_error *error) {
    const es_job_table kind = (es_job_table)es_given_count(call, "name", 0);
    const char *path = NULL;
    es_study study;
    es_table table;
    const char *endings = kind == ES_JOB_TABLE_POINTS ? ".csv, .gcode or .nc" : ".csv";
    if (es_given(call, "against") && kind != ES_JOB_TABLE_HARMONICS) {
        return es_misuse(call, error, "only the table `harmonics` takes --against");
    }
    if ((es_given(call, "out") && !es_output_path(call, endings, &path, error)) ||
        !es_study_for(call, &study, error) || !es_compare_harmonics(call, &study, error) ||
        !es_job_table_make(&study, kind, &table, error)) {
        return false;
    }
    if (call->wants_json && json_object_update_new(call->json, es_table_json(&table)) != 0) {
        return es_fail(error, "out of memory for the table as JSON; write it with --out");
    }
    if (!path) {
        fputs(study.job->origin.simulated ? "Simulated. " : "", call->out);
        es_table_write_text(call->out, &table);
        es_put_flag(call->json, "simulated", study.job->origin.simulated);
        return true;
    }
    if (!save_table(&study, kind, &table, path, error)) {
        return false;
    }
    es_tell_written(call, path, es_counted(call->arena, "row", table.row_count));
    if (table.note[0]) {
        fprintf(call->out, "%s\n", table.note);
    }
    return true;
}

#define OUT(what, needed)                                                                          \
    { "out", "FILE", what, ES_VALUE_PATH, .required = (needed) }
#define PAPER                                                                                      \
    { "paper", "SIZE", "the paper, A4 unless given", ES_VALUE_CHOICE, .choice = paper_name }
#define BENCH                                                                                      \
    {                                                                                              \
        "bench", NULL, "show each tray as it lies on the bench, gap side up",                      \
            .type = ES_VALUE_SWITCH                                                                \
    }
#define IN_MAGNET                                                                                  \
    {                                                                                              \
        "in-magnet", NULL, "show each tray as it sits in the magnet, whatever the job's view",     \
            .type = ES_VALUE_SWITCH                                                                \
    }
#define ROUND                                                                                      \
    { "round", "N", "the round to show, in place of the latest", ES_VALUE_COUNT, .positive = true }
#define B0                                                                                         \
    {                                                                                              \
        "b0", "Q", "the target field, in place of the round's own", ES_VALUE_QUANTITY, ES_FIELD,   \
            .positive = true                                                                       \
    }
#define MD                                                                                         \
    {                                                                                              \
        "md", "N", "the number of modes, in place of the round's own", ES_VALUE_COUNT,             \
            .positive = true                                                                       \
    }
#define ORDER                                                                                      \
    {                                                                                              \
        "order", "N", "fit harmonics up to this order, if the points resolve it; 14 unless given", \
            ES_VALUE_COUNT, .positive = true                                                       \
    }

static const es_option report_options[] = {
    OUT("the PDF file to write", true), PAPER, ES_FORCE_OPTION, {0}};

static const es_option sheet_options[] = {
    OUT("the PDF or CSV file to write", true),
    BENCH,
    IN_MAGNET,
    {"held", NULL, "list what the trays hold, in place of the work to do", .type = ES_VALUE_SWITCH},
    PAPER,
    ES_FORCE_OPTION,
    {0},
};

static const es_option template_options[] = {
    OUT("the SVG or DXF drawing, or the STL file of inserts, to write", true),
    {"carrier", "LABEL", "make only this carrier's inserts", .type = ES_VALUE_TEXT},
    {"held", NULL, "make inserts of what the trays hold, in place of the plan",
     .type = ES_VALUE_SWITCH},
    {"split", NULL, "write each insert to a file of its own, FILE-LABEL.stl",
     .type = ES_VALUE_SWITCH},
    BENCH,
    IN_MAGNET,
    {"tray", "N", "draw only this tray; 1 is the upper, or the innermost", ES_VALUE_COUNT,
     .positive = true},
    ES_FORCE_OPTION,
    {0},
};

static const es_option chart_options[] = {
    {"name", "NAME", "the chart", ES_VALUE_CHOICE, .choice = chart_name, .operand = true,
     .required = true},
    OUT("the SVG, PNG or PDF file to write", true),
    ROUND,
    B0,
    MD,
    {"mode", "N", "the eigenmode to show, in place of the strongest", ES_VALUE_COUNT,
     .positive = true},
    {"against", "ROUND|JOB", "what spectra or harmonics compare with, in place of the round before",
     ES_VALUE_SOURCE, .choice = es_recording_name},
    {"against-round", "N", "the round of that other job, in place of its latest", ES_VALUE_COUNT,
     .positive = true},
    ORDER,
    BENCH,
    IN_MAGNET,
    ES_FORCE_OPTION,
    {0},
};

static const es_option table_options[] = {
    {"name", "NAME", "the table", ES_VALUE_CHOICE, .choice = table_name, .operand = true,
     .required = true},
    OUT("the CSV file to write, in place of showing the table; G-code too for points", false),
    {"against", "ROUND", "what harmonics compares with, in place of the round before",
     .type = ES_VALUE_TEXT},
    ROUND,
    B0,
    MD,
    ORDER,
    BENCH,
    IN_MAGNET,
    ES_FORCE_OPTION,
    {0},
};

static const es_command commands[] = {
    {"sheet", "write the work sheet for the plan that waits",
     "The PDF has a pick list and, for each tray, rail or ring, a drawing of it as it should be "
     "afterwards and its pockets in the order of placing, with tick boxes. A ring is drawn from "
     "the + end of the bore, with an arrow for each north pole. The CSV has the same steps, with "
     "positions and angles. It is drawn from the same side as the workbench shows the job. In the "
     "bench view, a tray that is turned over to be loaded is mirrored, and directions are as the "
     "hands see them: N up, down, left, right, away or near.",
     sheet_options, ES_READS_JOB, .slow = true, .run = run_sheet},
    {"template", "draw the trays at full size, or make inserts to print",
     "The drawing is in millimetres, with each pocket's outline, centre and label, the axes, the "
     "side from which it is seen and a scale bar, on separate layers. A bore is unrolled at the "
     "radius of its pockets. Circles have the diameter of the widest piece if the magnet file "
     "gives one, and otherwise only mark the centres. An STL file has an insert for each carrier, "
     "or arc of a ring, that the plan changes: pockets at their angles with a notch at each north "
     "pole, a label, and a key. [insert] in the magnet file gives the outline, the thickness and "
     "the clearance. No insert has been fitted to a real holder.",
     template_options, ES_READS_JOB, .slow = true, .run = es_run_template},
    {"report", "write a report of the whole job",
     "The first page is for the customer to sign: the site, serial number and engineer as `set` "
     "recorded them, the centre frequency, and each target with its verdict. The engineer's pages "
     "follow: the rounds, what was learnt, the notes, the field and its modes, each plan, what the "
     "trays hold, the harmonics, and the inputs and version. Only a map of the trays as they are "
     "can meet the target. A simulated job is marked on every page.",
     report_options, ES_READS_JOB, .slow = true, .run = run_report},
    {"chart", "save one chart as a picture",
     "rounds is the measured ppm by round, with the whole DSV, the predictions and those for "
     "several M_D. "
     "strengths and curve are the mode strengths and B_PP^RE against M_D. spectra lays the "
     "strengths of two rounds or two jobs over each other. singular is the singular values. mode "
     "is one eigenmode on the sphere and on the trays, with its strength and its cost in pieces. "
     "iron is the volume of pieces against B0. field, residual and predicted are maps of "
     "the sphere: as measured, after M_D modes, and after the round's placement. "
     "harmonics is the rms of each order. preview, change and load are the trays: what B0 and M_D "
     "ask for, the round's placement, and what they hold.",
     chart_options, ES_READS_JOB, .slow = true, .run = run_chart},
    {"table", "show one table, or save it as CSV",
     "points is the magnet's [points], to map; it can be saved as G-code. acceptance is each "
     "target with its verdict, and active the settings of the active shims. rounds, plans and "
     "notes are the job's record. field is the reading and the residual at each point, and modes "
     "is every eigenmode. harmonics is the spherical harmonics, with their usual names and "
     "convention, beside another round's. spheres is peak to peak and rms on smaller spheres. "
     "load, pockets, pieces and carriers are what the trays hold; load is saved as a load file, "
     "which a new job can start from. change and picks are the round's placement, by pocket and by "
     "piece. angles is X, Y, Z, Place and Angle after that placement, in metres and radians, for a "
     "CAD macro. CSV has the units of its headings, and JSON is SI.",
     table_options, ES_READS_JOB, .slow = true, .run = run_table},
    {0},
};

const es_command_group es_report_commands = {"Reports and drawings", commands};
