#include "report/sheet.h"

#include "base/text.h"
#include "plot/carrier_picture.h"
#include "plot/tables.h"
#include "report/page/paint.h"
#include "report/report_parts.h"

static bool order_held(es_study *present, es_sheet *sheet, es_error *error) {
    const es_magnet *magnet = &present->job->magnet;
    const es_load empty = es_load_new(present->arena, magnet);
    size_t *order = es_sorted_pockets(present->arena, magnet);
    if (!es_arena_ok(present->arena, error)) {
        return false;
    }
    *sheet = (es_sheet){.study = present, .after = present->load, .order = order};
    for (size_t i = 0; i < magnet->site_count; i++) {
        if (!es_load_site_equal(sheet->after, &empty, order[i])) {
            order[sheet->count++] = order[i];
        }
    }
    return true;
}

bool es_sheet_make(es_study *present, bool held, es_sheet *sheet, es_error *error) {
    const es_job_state *state = &present->job->state;
    *sheet = (es_sheet){.study = present,
                        .before = &state->held,
                        .after = &state->pending,
                        .order = state->order,
                        .count = state->order_count};
    if (!held && state->stage != ES_STAGE_PLACING) {
        return es_fail(error,
                       "no plan waits to be placed; %s, or give --held for a sheet of what "
                       "the trays hold",
                       state->stage == ES_STAGE_MEASURED ? "make one with `plan`"
                                                         : "`measure` and then `plan`");
    }
    return (!held || order_held(present, sheet, error)) &&
           es_table_pockets(present->arena, &present->job->magnet, sheet->after, sheet->before,
                            sheet->order, sheet->count, present->view, &sheet->steps, error);
}

static size_t site_of_row(const es_sheet *sheet, const es_table *steps, size_t row) {
    return sheet->order[(size_t)es_table_row(steps, row)[0].number - 1];
}

/* The picture's share of the width, where its list stands beside it. */
#define PICTURE_SHARE 0.56

enum {
    /* A ring with more pockets needs the whole width for its arrows. */
    MOST_POCKETS_BESIDE = 40,
    /* Between one carrier and the next. */
    GAP = 14,
};

/* One carrier's run of the sheet's rows, with its picture. */
typedef struct {
    es_table steps;
    es_table_look look;
    es_tray_picture picture;
    bool *ringed; /* by site: to be changed. NULL on a sheet of what is held. */
} carrier_work;

static bool picture_work(const es_sheet *sheet, size_t carrier, es_tray_picture *picture,
                         es_error *error) {
    const es_study *study = sheet->study;
    const es_magnet *magnet = &study->job->magnet;
    if (!es_picture_of_carrier(study->arena, magnet, carrier, sheet->after, NULL, study->view,
                               picture, error)) {
        return false;
    }
    es_text_append(picture->title, sizeof picture->title,
                   sheet->before ? ", as it should be afterwards" : ", as it is");
    if (study->view == ES_VIEW_BENCH && picture->form == ES_PICTURE_FLAT) {
        const size_t site = picture->pockets[0].site;
        const es_vec3 b0 = es_direction_at(magnet, site, (es_direction)(2 * magnet->axis));
        char words[ES_DIRECTION_WORDS_SIZE];
        es_north_words(es_as_seen(es_carrier_bearings(magnet, site, ES_VIEW_BENCH), b0), "", words);
        es_text_append(picture->seen_from, sizeof picture->seen_from, "; along B0 is %s", words);
    }
    return true;
}

static bool prepare(const es_sheet *sheet, size_t carrier, carrier_work *work, es_error *error) {
    const es_job *job = sheet->study->job;
    es_arena *arena = sheet->study->arena;
    bool *ticked = ES_NEW(arena, bool, work->steps.row_count);
    bool keeps = false;
    work->ringed = sheet->before ? ES_NEW(arena, bool, job->magnet.site_count) : NULL;
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t row = 0; work->ringed && row < work->steps.row_count; row++) {
        const size_t site = site_of_row(sheet, &work->steps, row);
        work->ringed[site] = true;
        ticked[row] = job->state.marks[site] != ES_MARK_OPEN;
        for (size_t kind = 0; kind < job->magnet.kind_count; kind++) {
            keeps = keeps || es_load_surplus(sheet->after, sheet->before, site, kind) <
                                 es_load_site(sheet->after, site)[kind];
        }
    }
    /* Where nothing stays, a pocket then holds just what is added. */
    work->look = (es_table_look){keeps || !sheet->before ? "x y z carrier angle_deg"
                                                         : "x y z carrier angle_deg holds",
                                 ticked, .untitled = true};
    snprintf(work->steps.title, sizeof work->steps.title, "%s", job->magnet.carriers[carrier].name);
    work->steps.note[0] = '\0';
    return picture_work(sheet, carrier, &work->picture, error);
}

/* False if the list is too long to stand beside the picture. */
static bool add_side_by_side(es_document *document, const carrier_work *work) {
    const double width = PICTURE_SHARE * document->rest.width;
    const double rest = document->rest.width - width - GAP;
    const double height = es_tray_height(&work->picture, width);
    const double listed = es_table_height(document, &work->steps, work->look, rest);
    if (work->picture.pocket_count > MOST_POCKETS_BESIDE || listed > height + 4 * GAP) {
        return false;
    }
    const es_rectangle row = es_document_take(document, fmax(height, listed));
    es_paint_tray(document->cr, (es_rectangle){row.x, row.y, width, height}, &work->picture,
                  work->ringed);
    es_paint_table(document, (es_rectangle){row.x + width + GAP, row.y, rest, listed}, &work->steps,
                   work->look);
    return true;
}

/* A carrier starts a page unless all of it fits what is left of this one. A ring gives up some of
 * its size to keep its list with it. */
static void add_one_above_other(es_document *document, const carrier_work *work) {
    const double width = document->rest.width;
    const double listed = es_table_height(document, &work->steps, work->look, width) + GAP;
    double height = es_tray_height(&work->picture, width);
    es_document_need(document, height + listed);
    if (work->picture.form == ES_PICTURE_RING && document->rest.height - listed > 0.75 * height) {
        height = fmin(height, document->rest.height - listed);
    }
    const es_rectangle box = es_document_take(document, fmin(height, document->rest.height - GAP));
    es_paint_tray(document->cr, box, &work->picture, work->ringed);
    es_document_take(document, GAP / 2.0);
    es_layout_table(document, &work->steps, work->look);
}

static size_t carrier_of_row(const es_sheet *sheet, size_t row) {
    return sheet->study->job->magnet.sites[site_of_row(sheet, &sheet->steps, row)].carrier;
}

bool es_sheet_compose(const es_sheet *sheet, es_paper paper, es_document *document,
                      es_error *error) {
    es_arena *arena = sheet->study->arena;
    const es_job *job = sheet->study->job;
    const char *kind = sheet->before ? es_words(arena, "Work sheet, round %zu", sheet->study->round)
                                     : "Tray contents";
    const es_masthead masthead = {kind, es_job_subject(arena, job), job->origin.simulated};
    if (!es_document_start(arena, paper, masthead, document, error) ||
        !es_sheet_cover(document, sheet, error)) {
        return false;
    }
    for (size_t row = 0; row < sheet->steps.row_count;) {
        const size_t carrier = carrier_of_row(sheet, row);
        carrier_work work = {.steps = sheet->steps};
        if (row == 0 || job->magnet.carrier_count == job->magnet.tray_count) {
            es_document_new_page(document);
        }
        work.steps.cells += row * work.steps.column_count;
        for (work.steps.row_count = 0;
             row < sheet->steps.row_count && carrier_of_row(sheet, row) == carrier; row++) {
            work.steps.row_count++;
        }
        if (!prepare(sheet, carrier, &work, error)) {
            return false;
        }
        if (work.picture.form != ES_PICTURE_RING || !add_side_by_side(document, &work)) {
            add_one_above_other(document, &work);
        }
        es_document_take(document, fmin(GAP, document->rest.height));
    }
    return true;
}
