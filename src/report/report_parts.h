/* The sections of the report that have files of their own. */
#pragma once

#include "report/job_charts.h"
#include "report/job_tables.h"
#include "report/page/layout.h"

/* The title, the verdict and the figures that bear it out. */
void es_report_verdict(es_document *document, const es_study *present);

/* A plan's figures and its notes. The work sheet has them too. */
void es_layout_plan(es_document *document, const es_plan *plan);

/* The magnet, the maps and the program that the job was made from. */
bool es_report_inputs(es_document *document, const es_study *present, es_error *error);
