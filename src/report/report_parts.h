/* The sections of the report that have files of their own. */
#pragma once

#include "report/job_charts.h"
#include "report/job_tables.h"
#include "report/page/layout.h"

/* The page that a customer signs. It leaves the study with its acceptance table, if it has a map.
 */
bool es_report_acceptance(es_document *document, es_study *present, es_error *error);

/* They end that page, at its foot. */
void es_report_signatures(es_document *document);

enum {
    ES_SIGNATURES_HEIGHT = 130
};

/* The figures of a job that has been judged, as a row of tiles. */
void es_report_figures(es_document *document, const es_study *present);

/* What was learnt, and how the latest placement went. */
void es_report_findings(es_document *document, const es_estimate *estimate);

/* A plan's figures and its notes. The work sheet has them too. */
void es_layout_plan(es_document *document, const es_plan *plan);

/* The magnet, the maps and the program that the job was made from. */
bool es_report_inputs(es_document *document, const es_study *present, es_error *error);
