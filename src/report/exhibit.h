/* The charts of a job, by name. The report is made of the same ones that can be saved alone. */
#pragma once

#include "plot/tray_picture.h"
#include "report/document.h"
#include "report/study.h"

typedef enum {
    ES_EXHIBIT_ROUNDS,
    ES_EXHIBIT_STRENGTHS,
    ES_EXHIBIT_CURVE,
    ES_EXHIBIT_SPECTRA,
    ES_EXHIBIT_SINGULAR,
    ES_EXHIBIT_MODE,
    ES_EXHIBIT_IRON,
    ES_EXHIBIT_FIELD,
    ES_EXHIBIT_RESIDUAL,
    ES_EXHIBIT_PREDICTED,
    ES_EXHIBIT_HARMONICS,
    ES_EXHIBIT_PREVIEW,
    ES_EXHIBIT_CHANGE,
    ES_EXHIBIT_LOAD,
    ES_EXHIBIT_COUNT,
} es_exhibit_kind;

const char *es_exhibit_name(es_exhibit_kind kind);

typedef struct {
    es_exhibit_kind kind;
    size_t mode;       /* to show or mark, from 1; 0 shows the strongest and marks none */
    es_study *against; /* for ES_EXHIBIT_SPECTRA */
} es_exhibit_request;

/* A chart or a sphere map, or trays, or a sphere map above trays. What it lacks is NULL or 0. */
typedef struct {
    es_chart *chart;
    es_sphere_map *sphere;
    es_tray_picture *trays;
    size_t tray_count;
    const char *remark;
} es_exhibit;

bool es_exhibit_make(es_study *study, es_exhibit_request request, es_exhibit *exhibit,
                     es_error *error);

/* At the document's full width. */
void es_layout_exhibit(es_document *document, const es_exhibit *exhibit);
/* Two charts or sphere maps side by side. */
void es_layout_exhibit_pair(es_document *document, const es_exhibit *left, const es_exhibit *right);
/* The height of its first row at that width, for a heading to stay with. */
double es_exhibit_lead(const es_exhibit *exhibit, double width);

/* Alone, on a page of its own size: SVG, PNG or PDF by the ending of the path. */
bool es_exhibit_save(const es_study *study, const es_exhibit *exhibit, const char *path,
                     es_error *error);
