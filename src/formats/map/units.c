/* Units that the file left open, and offsets. */
#include "formats/map/scan.h"

#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "formats/map/shape.h"

/* How far a map may reach, in radii of the DSV, for its size to tell its unit. Under a factor of
 * ten, so that one unit at most fits, and clear of inches read as centimetres. */
#define LEAST_REACH 0.45
#define MOST_REACH 2.5

static const es_unit *unit_that_fits(const char *const names[], size_t count,
                                     es_dimension dimension, double ratio, double low,
                                     double high) {
    for (size_t i = 0; i < count; i++) {
        const es_unit *unit = es_unit_find(names[i], dimension);
        if (ratio * unit->si >= low && ratio * unit->si <= high) {
            return unit;
        }
    }
    return NULL;
}

static bool settle_length(es_scan *scan, es_error *error) {
    static const char *const names[] = {"m", "cm", "mm"};
    if (scan->length_unit || scan->on_grid) {
        return true;
    }
    const double reach = es_scan_box(scan).reach;
    scan->length_unit =
        scan->magnet ? unit_that_fits(names, ES_COUNT(names), ES_LENGTH,
                                      reach / (scan->magnet->dsv / 2), LEAST_REACH, MOST_REACH)
                     : NULL;
    scan->length_source = "by the size of the magnet";
    if (!scan->length_unit) {
        return es_fail(
            error,
            "%s: the positions span %g but have no unit; give --length-unit (m, cm or mm)%s%s",
            scan->name, 2 * reach, scan->field_unit || scan->magnet ? "" : " and --field-unit",
            scan->magnet ? "" : ", or a --magnet to go by");
    }
    for (size_t i = 0; i < scan->count; i++) {
        scan->samples[i].at = es_vec3_scale(scan->samples[i].at, scan->length_unit->si);
    }
    return true;
}

static void rescale(es_scan *scan, double factor, double shift) {
    for (size_t i = 0; i < scan->count; i++) {
        scan->samples[i].value = scan->samples[i].value * factor + shift;
        scan->samples[i].main *= factor;
    }
}

static bool settle_field(es_scan *scan, es_error *error) {
    static const char *const names[] = {"T", "mT", "uT", "G", "mG", "MHz", "kHz", "Hz", "kG", "nT"};
    const es_read_options *options = scan->options;
    const es_units *const stated[] = {&options->units, &scan->remarks.units, &options->usual_units};
    static const char *const sources[] = {"by option", "by a comment", "by the magnet file"};
    es_spread spread = {0};
    if (scan->field_unit) {
        return true;
    }
    for (size_t i = 0; !scan->field_unit && i < ES_COUNT(sources); i++) {
        scan->field_unit = stated[i]->of[ES_FIELD];
        scan->field_source = sources[i];
    }
    if (!scan->field_unit && !es_scan_spread(scan, &spread, error)) {
        return false;
    }
    if (!scan->field_unit && scan->magnet && !scan->offsets &&
        spread.high - spread.low < spread.median / 2) {
        scan->field_unit =
            unit_that_fits(names, ES_COUNT(names), ES_FIELD, spread.median / scan->magnet->field,
                           1 - ES_OTHER_MAGNET, 1 + ES_OTHER_MAGNET);
        scan->field_source = "by the field of the magnet";
    }
    if (!scan->field_unit && scan->offsets) {
        return es_fail(error,
                       "%s: the offsets, of about %g, have no unit; give `--field-unit Hz`, "
                       "`--field-unit rad/s`, `--field-unit ppm` or another (%s)%s",
                       scan->name, spread.median, es_unit_choices(ES_FIELD),
                       scan->magnet ? "" : ", and --centre-frequency");
    }
    if (!scan->field_unit) {
        return es_fail(error, "%s: the readings, near %g, have no unit%s; give --field-unit (%s)%s",
                       scan->name, spread.median,
                       scan->magnet ? ", and in none are they the magnet's field" : "",
                       es_unit_choices(ES_FIELD),
                       scan->magnet ? ", and --centre-frequency if they are offsets"
                                    : ", or a --magnet to go by");
    }
    rescale(scan, scan->field_unit->si, 0);
    return true;
}

/* A centre applies to readings that are small beside it, whatever their heading. */
static bool settle_offsets(es_scan *scan, es_error *error) {
    const bool fraction = scan->field_unit->dimension == ES_FRACTION;
    const double stated = scan->options->centre_field, remarked = scan->remarks.centre_field;
    const bool declared = scan->offsets || fraction;
    const double centre = stated > 0                 ? stated
                          : remarked > 0             ? remarked
                          : declared && scan->magnet ? scan->magnet->field
                                                     : 0;
    es_spread spread = {0};
    es_error all_zero;
    const bool large =
        !fraction && es_scan_spread(scan, &spread, &all_zero) && spread.median > centre / 2;
    if (centre == 0 ? !declared : large) {
        if (stated > 0) {
            es_scan_say(scan, "The readings are whole fields, not offsets, so the centre frequency "
                              "is not added.");
        }
        return true;
    }
    if (centre == 0) {
        return es_fail(error,
                       "%s: the readings are offsets; say from what with --centre-frequency, as in "
                       "21.29MHz or 0.5T",
                       scan->name);
    }
    rescale(scan, fraction ? centre : 1, centre);
    es_scan_say(scan, "The readings are offsets from %.9g MHz (%.9g T), %s.",
                centre * ES_PROTON_HZ_PER_T / 1e6, centre,
                stated > 0     ? "by option"
                : remarked > 0 ? "by a comment or title"
                               : "the magnet's nominal field; --centre-frequency sets it");
    return true;
}

/* A row of nothing but zeros was never measured. Left at the origin of the file, it would spoil the
 * shape of the points, so it is put with one that was. */
static void move_blank_rows(const es_scan *scan) {
    const es_sample *measured = scan->samples;
    while (measured + 1 < scan->samples + scan->count && measured->value == 0) {
        measured++;
    }
    for (es_sample *sample = scan->samples; sample < scan->samples + scan->count; sample++) {
        if (sample->value == 0 && es_vec3_norm(sample->at) == 0) {
            sample->at = measured->at;
            sample->blank = true;
        }
    }
}

bool es_scan_settle_units(es_scan *scan, es_error *error) {
    const bool whole = !scan->offsets && scan->options->centre_field == 0 &&
                       scan->remarks.centre_field == 0 &&
                       (!scan->field_unit || scan->field_unit->dimension == ES_FIELD);
    if (whole && !scan->options->keep_outliers) {
        move_blank_rows(scan);
    }
    if (!settle_length(scan, error) || !settle_field(scan, error)) {
        return false;
    }
    char lengths[96] = "";
    if (!scan->on_grid) {
        const bool same = strcmp(scan->length_source, scan->field_source) == 0;
        snprintf(lengths, sizeof lengths, same ? "%s and " : "%s, %s, and ",
                 scan->length_unit->name, scan->length_source);
    }
    const bool frequency = strstr(scan->field_unit->name, "Hz") != NULL;
    es_scan_say(scan, "Units: %s%s%s, %s.", lengths, scan->field_unit->name,
                frequency ? " at 42.576255 MHz/T" : "", scan->field_source);
    return settle_offsets(scan, error);
}
