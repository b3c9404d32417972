/* The work sheet that goes to the bench. */
#pragma once

#include "report/page/document.h"
#include "report/study.h"

/* The pockets to work on, in the order of placing. */
typedef struct {
    es_study *study;
    const es_load *before, *after; /* `before` is NULL on a sheet of what is held */
    const size_t *order;
    size_t count;
    es_table steps;
} es_sheet;

/* The placement that waits in the job as it stands or, if `held`, what its trays hold. */
bool es_sheet_make(es_study *present, bool held, es_sheet *sheet, es_error *error);

/* The document is in the study's arena. */
bool es_sheet_compose(const es_sheet *sheet, es_paper paper, es_document *document,
                      es_error *error);

/* Its first page. */
bool es_sheet_cover(es_document *document, const es_sheet *sheet, es_error *error);
