/* The tables of a job, by name. The report is made of the same ones that can be saved alone. */
#pragma once

#include "plot/table.h"
#include "report/study.h"

typedef enum {
    ES_LISTING_ROUNDS,
    ES_LISTING_PLANS,
    ES_LISTING_NOTES,
    ES_LISTING_FIELD,
    ES_LISTING_MODES,
    ES_LISTING_HARMONICS,
    ES_LISTING_SPHERES,
    ES_LISTING_LOAD,
    ES_LISTING_POCKETS,
    ES_LISTING_PIECES,
    ES_LISTING_CHANGE,
    ES_LISTING_PICKS,
    ES_LISTING_COUNT,
} es_listing;

const char *es_listing_name(es_listing listing);

bool es_listing_make(es_study *study, es_listing listing, es_table *table, es_error *error);

/* Writes a table as CSV. */
bool es_table_save(const es_table *table, const char *path, es_error *error);
/* Writes the study's load as a load file, which a new job can start from. */
bool es_study_save_load(const es_study *study, const char *path, es_error *error);
