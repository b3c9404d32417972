/* A map on its way from a file: the readings, what is known of them so far, and the account. */
#pragma once

#include "formats/map/options.h"
#include "formats/table/table.h"

/* A map whose field is off by more than this share is of another magnet. */
#define ES_OTHER_MAGNET 0.1

typedef enum {
    ES_SOUND,
    ES_MISSING, /* the only fault that cannot be kept */
    ES_ZERO,
    ES_LOST_SIGN,
    ES_GARBLED, /* its magnitude is not that of its components */
    ES_SPIKE,
    ES_WEAK_SIGNAL,
} es_fault;

typedef struct {
    es_vec3 at;
    double value;
    es_vec3 vector; /* in the axes of the probe; 0 without components */
    double main;    /* the largest component of a vector, else 0 */
    double time;    /* from 0 to 1 over the scan */
    size_t line;
    size_t place; /* in the order of the magnet's [points], from 1; 0 if it is not on them */
    es_fault fault;
    bool closing;  /* repeats the start of the scan only to show the drift */
    bool lone;     /* like a spike, but among points too far apart to be sure */
    bool blank;    /* a row of nothing but zeros, whose position is not its own */
    bool doubtful; /* the instrument had little signal */
} es_sample;

/* What the comments of a file say. */
typedef struct {
    es_units units;
    size_t centre_line; /* 0 if they give no centre */
    es_vec3 centre;
    const es_unit *centre_unit;
    size_t axes_line;
    char axes_text[96];
    bool turned; /* by Euler angles */
    double centre_field;
} es_remarks;

typedef struct {
    es_arena *arena; /* for scratch */
    const char *name;
    const es_magnet *magnet; /* may be NULL */
    const es_read_options *options;
    es_sample *samples;
    size_t count;
    /* Values and positions are SI once their unit is known, and as in the file until then. */
    const es_unit *field_unit, *length_unit;
    const char *field_source, *length_source; /* "from the header" */
    bool has_positions, on_grid;              /* the magnet's [points], which are centred */
    bool offsets, by_vector;
    bool row_by_row;   /* an instrument may have taken the samples one by one, in this order */
    size_t row_length; /* of a table that holds nothing but readings, else 0 */
    es_rows_kind rows; /* what the format says those rows are */
    char main_axis;    /* the letter of the probe's largest component, or 0 */
    es_remarks remarks;
    char account[4096];
} es_scan;

/* Adds a line to the account. */
void es_scan_say(es_scan *scan, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Makes room for the samples. Refuses none, and more than the limit. */
bool es_scan_reserve(es_scan *scan, size_t count, es_error *error);

/* Removes the samples that `unwanted` picks, and returns how many. */
size_t es_scan_remove(es_scan *scan, bool (*unwanted)(const es_sample *sample, double limit),
                      double limit);

/* Removes a first sample that is one too many, and is the count of the `wanted` others. */
void es_scan_drop_count(es_scan *scan, size_t wanted);

/* How many samples at the end have no reading, if they are too many for chance; else 0. */
size_t es_scan_unread_tail(const es_scan *scan);

/* Of the sizes of the sound values: the median, and the range of the middle four fifths. */
typedef struct {
    double low, median, high;
    double core; /* the width of the middle half */
} es_spread;
bool es_scan_spread(const es_scan *scan, es_spread *spread, es_error *error);

/* The sources of samples. */
bool es_is_camera_text(const char *text);
bool es_scan_camera(es_scan *scan, char *text, es_error *error);
bool es_is_harmonic_list(const es_input_table *table);
bool es_scan_harmonics(es_scan *scan, const es_input_table *table, es_error *error);
bool es_scan_tables(es_scan *scan, const es_input_tables *tables, es_error *error);

/* Gives positions to readings that have none, from a second file or the magnet's [points]. */
bool es_scan_place(es_scan *scan, es_error *error);
bool es_scan_lay_on_grid(es_scan *scan, es_error *error);
/* Puts the samples that are on [points] in their order, whichever way the file had them. */
void es_scan_sort(es_scan *scan);

/* Reads the comments, and the titles among the first `preamble` rows. */
void es_read_remarks(const es_input_table *table, size_t preamble, es_remarks *remarks);

/* The steps after that, in order. */
bool es_scan_settle_units(es_scan *scan, es_error *error);
bool es_scan_settle_splice(es_scan *scan, es_error *error);
bool es_scan_settle_frame(es_scan *scan, es_error *error);
bool es_scan_settle_lag(es_scan *scan, es_error *error);
void es_scan_report_coverage(es_scan *scan);
bool es_scan_crop(es_scan *scan, es_error *error);
bool es_scan_find_faults(es_scan *scan, es_error *error);
bool es_scan_check_magnet(es_scan *scan, es_error *error);
bool es_scan_settle_repeats(es_scan *scan, double *drift_ppm, es_error *error);
bool es_scan_fit(es_scan *scan, double *noise, size_t *flagged, es_error *error);

/* Whether the instrument gave a value, before any are judged by their size. */
static inline bool es_sample_is_read(const es_sample *sample) {
    return !sample->fault && sample->value != 0;
}

/* Whether a sample is part of the map. */
static inline bool es_sample_counts(const es_scan *scan, const es_sample *sample) {
    return !sample->closing &&
           (!sample->fault || (scan->options->keep_outliers && sample->fault != ES_MISSING));
}

/* "lines 4, 9 to 15 and 212", cut short after a few dozen. Sorts the lines. */
void es_describe_lines(size_t *lines, size_t count, char *text, size_t size);
