/* The reading options, parsed. */
#pragma once

#include "formats/map/map_file.h"
#include "formats/table/heading.h"

enum {
    ES_READING_OPTIONS = 22,
    ES_MAX_NAMED_COLUMNS = 64,
};

typedef enum {
    ES_ROWS_UNSTATED,
    ES_ROWS_LATITUDES,
    ES_ROWS_LONGITUDES,
} es_rows_kind;

typedef enum {
    ES_ORIGIN_UNSTATED,
    ES_ORIGIN_STATED,
    ES_ORIGIN_MIDDLE,
} es_origin_kind;

/* By dimension; NULL where there is none. */
typedef struct {
    const es_unit *of[ES_FRACTION];
} es_units;

/* All zero is the default. */
typedef struct {
    /* The command's units override a file's headings; the magnet's only fill their gaps. */
    es_units units, usual_units;
    es_heading columns[ES_MAX_NAMED_COLUMNS];
    size_t column_count;
    const char *field_column, *sheet, *positions;
    double centre_field;
    es_origin_kind origin_kind;
    es_vec3 origin;
    bool has_axes;
    es_vec3 axes[3]; /* the magnet's x, y and z in the frame of the file */
    bool has_lag, has_moves;
    int lag;
    size_t first_line, last_line; /* 0 if they are not stated */
    es_rows_kind rows;
    double crop_radius;
    unsigned smooth_order;
    bool moves, crop, keep_outliers, average_repeats, correct_drift, smooth, generate;
} es_read_options;

/* Keeps pointers to the setting's text. The message is only the cause: "must be yes or no". */
bool es_apply_setting(es_read_options *options, es_setting setting, es_error *error);

/* The magnet's settings, if there is a magnet, and then the others. */
bool es_gather_options(const es_magnet *magnet, const es_setting *settings, size_t count,
                       es_read_options *options, es_error *error);

/* "-z,-x,y" */
void es_axes_text(const es_vec3 axes[3], char text[16]);
