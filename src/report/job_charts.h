/* The charts of a job, by name. The report is made of the same ones that can be saved alone. */
#pragma once

#include "plot/tray_picture.h"
#include "report/page/document.h"
#include "report/study.h"

typedef enum {
    ES_JOB_CHART_ROUNDS,
    ES_JOB_CHART_STRENGTHS,
    ES_JOB_CHART_CURVE,
    ES_JOB_CHART_SPECTRA,
    ES_JOB_CHART_SINGULAR,
    ES_JOB_CHART_MODE,
    ES_JOB_CHART_IRON,
    ES_JOB_CHART_FIELD,
    ES_JOB_CHART_RESIDUAL,
    ES_JOB_CHART_PREDICTED,
    ES_JOB_CHART_HARMONICS,
    ES_JOB_CHART_PREVIEW,
    ES_JOB_CHART_CHANGE,
    ES_JOB_CHART_LOAD,
    ES_JOB_CHART_COUNT,
} es_job_chart_kind;

const char *es_job_chart_name(es_job_chart_kind kind);

typedef struct {
    es_job_chart_kind kind;
    size_t mode;       /* to show or mark, from 1; 0 shows the strongest and marks none */
    es_study *against; /* for ES_JOB_CHART_SPECTRA */
} es_job_chart_request;

/* A chart or a sphere map, or trays, or a sphere map above trays. What it lacks is NULL or 0. */
typedef struct {
    es_chart *chart;
    es_sphere_map *sphere;
    es_tray_picture *trays;
    size_t tray_count;
    bool *changed; /* by site, where the trays are rings as a change leaves them */
    const char *remark;
} es_job_chart;

bool es_job_chart_make(es_study *study, es_job_chart_request request, es_job_chart *figure,
                       es_error *error);

/* At the document's full width. */
void es_layout_job_chart(es_document *document, const es_job_chart *figure);
/* Two charts or sphere maps side by side. */
void es_layout_job_chart_pair(es_document *document, const es_job_chart *left,
                              const es_job_chart *right);
/* The height of its first row at that width, for a heading to stay with. */
double es_job_chart_lead(const es_job_chart *figure, double width);

/* Alone, on a page of its own size: SVG, PNG or PDF by the ending of the path. */
bool es_job_chart_save(const es_study *study, const es_job_chart *figure, const char *path,
                       es_error *error);
