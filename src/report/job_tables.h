/* The tables of a job, by name. The report is made of the same ones that can be saved alone. */
#pragma once

#include "plot/table.h"
#include "report/study.h"

typedef enum {
    ES_JOB_TABLE_ROUNDS,
    ES_JOB_TABLE_PLANS,
    ES_JOB_TABLE_NOTES,
    ES_JOB_TABLE_FIELD,
    ES_JOB_TABLE_MODES,
    ES_JOB_TABLE_HARMONICS,
    ES_JOB_TABLE_SPHERES,
    ES_JOB_TABLE_LOAD,
    ES_JOB_TABLE_POCKETS,
    ES_JOB_TABLE_PIECES,
    ES_JOB_TABLE_CHANGE,
    ES_JOB_TABLE_PICKS,
    ES_JOB_TABLE_CARRIERS,
    ES_JOB_TABLE_ANGLES,
    ES_JOB_TABLE_POINTS,
    ES_JOB_TABLE_ACCEPTANCE,
    ES_JOB_TABLE_ACTIVE,
    ES_JOB_TABLE_COUNT,
} es_job_table;

const char *es_job_table_name(es_job_table kind);

bool es_job_table_make(es_study *study, es_job_table kind, es_table *table, es_error *error);

/* Writes a table as CSV. */
bool es_table_save(const es_table *table, const char *path, es_error *error);
/* Writes the study's load as a load file, which a new job can start from. */
bool es_study_save_load(const es_study *study, const char *path, es_error *error);
