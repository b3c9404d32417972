/* What a view shows that is too slow to work out for each frame. */
#pragma once

#include "command/session.h"
#include "plot/sphere_map.h"

typedef enum {
    ES_SURVEY_NONE,
    ES_SURVEY_SPHERE,    /* raster */
    ES_SURVEY_PLAN,      /* sphere: the field that the pending load would leave */
    ES_SURVEY_HARMONICS, /* chart; texts: the terms, and the smaller spheres */
    ES_SURVEY_ROUNDS,    /* chart; texts: the rounds */
    ES_SURVEY_IRON,      /* chart */
    ES_SURVEY_SPECTRA,   /* chart */
    ES_SURVEY_VERDICT,   /* acceptance; chart; texts: what was learnt, and advice on the map */
    ES_SURVEY_COUNT,
} es_survey_kind;

/* The map that the present one is compared with. */
typedef struct {
    char job[1024]; /* a path or a recording's name; "" for the job on the screen */
    size_t round;   /* from 1; 0 for the round before this, or for another job's last */
} es_overlay;

/* Only the members that its kind names are set. It must not outlive the session that made it. */
typedef struct {
    es_survey_kind kind;
    size_t version;        /* of what it was made from */
    es_overlay overlay;    /* its round is filled in */
    size_t overlay_rounds; /* how many that job has */
    es_arena arena;
    bool ready;
    es_error error;
    es_sphere_raster raster;
    es_sphere_map sphere;
    es_chart chart;
    const char *remark; /* on the chart; may be NULL */
    const char *texts[2];
    es_acceptance acceptance;
} es_survey;

/* Fills in a survey of the kind that it names, or its error. */
void es_survey_make(es_survey *survey, es_session *session, const es_progress *progress);
