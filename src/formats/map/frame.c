/* From the frame of the file to that of the magnet: the origin, the axes and the crop. */
#include "formats/map/shape.h"

/* Points this far beyond a sphere, for rounding, are still on it. */
#define ON_SPHERE 1.001

typedef struct {
    char text[96];
} position_text;

static position_text in_millimetres(es_vec3 p) {
    position_text out;
    snprintf(out.text, sizeof out.text, "(%g, %g, %g) mm", round(p.x * 1e6) / 1e3 + 0,
             round(p.y * 1e6) / 1e3 + 0, round(p.z * 1e6) / 1e3 + 0);
    return out;
}

static double farthest(const es_scan *scan) {
    double radius = 0;
    for (size_t i = 0; i < scan->count; i++) {
        radius = fmax(radius, es_vec3_norm(scan->samples[i].at));
    }
    return radius;
}

static bool origin_from_comment(es_scan *scan, es_bounding_box box, es_vec3 *origin) {
    const es_remarks *remarks = &scan->remarks;
    const es_vec3 stated = es_vec3_scale(
        remarks->centre, (remarks->centre_unit ? remarks->centre_unit : scan->length_unit)->si);
    const double away = es_vec3_distance(stated, box.middle);
    /* Programs that recentre a map, or move it, leave the old comment in it. */
    const bool stale = away > box.reach &&
                       (es_vec3_norm(box.middle) < 0.25 * box.reach || es_vec3_norm(stated) == 0);
    if (stale) {
        es_scan_say(scan, "Line %zu puts the centre at %s, outside the points, and is NOT used.",
                    remarks->centre_line, in_millimetres(stated).text);
        return false;
    }
    *origin = stated;
    es_scan_say(scan, "The centre is at %s in the file, by line %zu.", in_millimetres(stated).text,
                remarks->centre_line);
    return true;
}

/* The middle of what was measured is not the centre, and a shim must not rest on a guess. */
static bool origin_of_stopped_scan(es_scan *scan, es_vec3 middle, es_vec3 *origin,
                                   es_error *error) {
    const es_vec3 lack = es_vec3_sub(middle, es_scan_box(scan).middle);
    const char side[] = {lack.x + lack.y + lack.z > 0 ? '+' : '-',
                         "xyz"[lack.x != 0   ? 0
                               : lack.y != 0 ? 1
                                             : 2],
                         '\0'};
    char advice[160] = "as --origin X,Y,Zmm";
    /* Before its equator, a ball does not show how wide it would have become. */
    if (es_vec3_norm(lack) < es_scan_box(scan).reach / 2) {
        snprintf(advice, sizeof advice,
                 "with `--origin %g,%g,%gmm`, if the scan was to be as long as it is wide",
                 middle.x * 1e3, middle.y * 1e3, middle.z * 1e3);
    }
    if (scan->magnet && scan->options->origin_kind != ES_ORIGIN_MIDDLE) {
        return es_fail(
            error,
            "%s: the scan stopped early, and the file's %s side of the sphere is missing, so its "
            "points do not show the centre; map the field again or, to use what there "
            "is, give the centre %s",
            scan->name, side, advice);
    }
    *origin = middle;
    es_scan_say(
        scan,
        "The centre is taken at %s in the file, as if the scan had gone on to be as long as "
        "it is wide; --origin sets it.",
        in_millimetres(middle).text);
    return true;
}

static bool origin_from_shape(es_scan *scan, es_bounding_box box, es_vec3 *origin,
                              es_error *error) {
    es_vec3 middle;
    const bool asked = scan->options->origin_kind == ES_ORIGIN_MIDDLE;
    const bool inside = scan->magnet && farthest(scan) <= ON_SPHERE * scan->magnet->dsv / 2;
    const bool plain = es_scan_middle(scan, &middle);
    if (!asked && (inside || !es_bounding_box_is_off_centre(box) ||
                   (plain && es_vec3_norm(middle) < 0.05 * box.reach))) {
        if (plain && es_vec3_norm(middle) > 0.1 * box.reach) {
            es_scan_say(scan,
                        "The points lie about %s and are taken as they stand; if that is the "
                        "centre, give --origin middle.",
                        in_millimetres(middle).text);
        }
        return true;
    }
    if (es_scan_intended_middle(scan, &middle)) {
        return origin_of_stopped_scan(scan, middle, origin, error);
    }
    if (!asked && !plain && scan->magnet) {
        return es_fail(error,
                       "%s: the points lie about %s, away from the origin, and their shape does "
                       "not show the magnet's "
                       "centre; give its position in the file as --origin X,Y,Zmm",
                       scan->name, in_millimetres(middle).text);
    }
    *origin = middle;
    es_scan_say(scan, "The centre is taken at %s in the file, the middle of the points%s.",
                in_millimetres(middle).text, asked ? "" : "; --origin sets it");
    return true;
}

static bool find_origin(es_scan *scan, es_vec3 *origin, es_error *error) {
    const es_bounding_box box = es_scan_box(scan);
    if (scan->options->origin_kind == ES_ORIGIN_STATED) {
        *origin = scan->options->origin;
        es_scan_say(scan, "The centre is at %s in the file, by option.",
                    in_millimetres(*origin).text);
        return true;
    }
    const bool remarked =
        scan->options->origin_kind == ES_ORIGIN_UNSTATED && scan->remarks.centre_line;
    return (remarked && origin_from_comment(scan, box, origin)) ||
           origin_from_shape(scan, box, origin, error);
}

/* Euler angles have several conventions, and a turn is easily taken for its inverse, so they
 * suggest no axes. */
static bool heed_stated_axes(es_scan *scan, es_error *error) {
    const es_remarks *remarks = &scan->remarks;
    if (!remarks->turned || !scan->magnet) {
        es_scan_say(scan,
                    "Line %zu speaks of axes (\"%s\"), but the positions are NOT turned; --axes "
                    "turns them.",
                    remarks->axes_line, remarks->axes_text);
        return true;
    }
    return es_fail(error,
                   "%s:%zu: says that the magnet is turned against the axes of the file, and "
                   "angles alone cannot tell how; say with --axes which of the file's axes are the "
                   "magnet's x, y and z, as in --axes=y,-x,z. If you are not sure, find them with "
                   "`frame JOB` before the first `measure`: it needs only a few test pieces",
                   scan->name, remarks->axes_line);
}

static void turn(es_scan *scan) {
    const es_vec3 *axes = scan->options->axes, a = axes[0], b = axes[1];
    const es_vec3 third = {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
    char text[16];
    for (size_t i = 0; i < scan->count; i++) {
        const es_vec3 p = scan->samples[i].at;
        scan->samples[i].at =
            (es_vec3){es_vec3_dot(p, axes[0]), es_vec3_dot(p, axes[1]), es_vec3_dot(p, axes[2])};
    }
    es_axes_text(axes, text);
    es_scan_say(scan, "The magnet's x,y,z are the file's %s%s.", text,
                es_vec3_dot(third, axes[2]) < 0 ? ", which MIRRORS the map" : "");
}

static bool is_beyond(const es_sample *sample, double radius) {
    return !sample->blank && es_vec3_norm(sample->at) > ON_SPHERE * radius;
}

bool es_scan_crop(es_scan *scan, es_error *error) {
    const es_read_options *options = scan->options;
    if (!options->crop && options->crop_radius == 0) {
        return true;
    }
    if (options->crop_radius == 0 && !scan->magnet) {
        return es_fail(error, "%s: --crop needs the DSV of a --magnet; or give --crop-radius",
                       scan->name);
    }
    const double radius = options->crop_radius > 0 ? options->crop_radius : scan->magnet->dsv / 2;
    const size_t removed = es_scan_remove(scan, is_beyond, radius);
    es_scan_say(scan, "Cropped to within %g mm of the centre: %zu points lay outside.",
                radius * 1e3, removed);
    return scan->count > 0 ||
           es_fail(error,
                   "%s: no point lies within %g mm of the centre; check --origin and --length-unit",
                   scan->name, radius * 1e3);
}

bool es_scan_settle_frame(es_scan *scan, es_error *error) {
    const es_read_options *options = scan->options;
    es_vec3 origin = {0};
    if (!scan->on_grid && !find_origin(scan, &origin, error)) {
        return false;
    }
    for (size_t i = 0; i < scan->count; i++) {
        scan->samples[i].at = es_vec3_sub(scan->samples[i].at, origin);
    }
    if (options->has_axes) {
        turn(scan);
    } else if (scan->remarks.axes_line && !heed_stated_axes(scan, error)) {
        return false;
    }
    return true;
}
