#include "learn/mistake.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

static const char *const names[ES_MISTAKE_COUNT] = {
    "none",
    "swapped-trays",
    "mirrored-tray",
    "turned-tray",
    "swapped-axes",
    "reversed-polarity",
    "missed-piece",
    "wrong-pocket",
    "mirrored-angles",
    "exchanged-carriers",
    "turned-ring",
    "back-to-front",
    "unexplained",
};

const char *es_mistake_name(es_mistake mistake) {
    return names[mistake];
}

bool es_mistake_parse(const char *name, es_mistake *mistake) {
    for (es_mistake known = 0; known < ES_MISTAKE_COUNT; known++) {
        if (strcmp(name, names[known]) == 0) {
            *mistake = known;
            return true;
        }
    }
    return false;
}

static double *component(es_vec3 *v, unsigned axis) {
    return axis % 3 == 0 ? &v->x : axis % 3 == 1 ? &v->y : &v->z;
}

static es_vec3 misplace(const es_tray *tray, const es_slip *slip, es_vec3 at) {
    double *along = component(&at, tray->normal);
    double *first = component(&at, tray->normal + 1), *second = component(&at, tray->normal + 2);
    if (slip->mistake == ES_MISTAKE_SWAPPED_TRAYS) {
        *along *= -1;
    } else if (slip->mistake == ES_MISTAKE_MIRRORED_TRAY) {
        /* An unrolled picture runs round the bore from left to right, and along it upward. */
        *(tray->unrolled ? (slip->variant ? along : second) : (slip->variant ? second : first)) *=
            -1;
    }
    for (unsigned turn = 0; slip->mistake == ES_MISTAKE_TURNED_TRAY && turn <= slip->variant;
         turn++) {
        const double former = *first;
        *first = -*second;
        *second = former;
    }
    return at;
}

es_magnet es_slip_sites(es_arena *arena, const es_magnet *magnet, const es_slip *slip) {
    es_magnet moved = *magnet;
    moved.sites = ES_COPY(arena, es_site, magnet->sites, magnet->site_count);
    for (size_t i = 0; moved.sites && i < magnet->site_count; i++) {
        es_site *site = &moved.sites[i];
        if (slip->trays >> site->tray & 1) {
            site->position = misplace(&magnet->trays[site->tray], slip, site->position);
        }
    }
    return moved;
}

double es_slip_polarity(const es_magnet *magnet, const es_slip *slip, size_t site) {
    const bool reverses = slip->mistake == ES_MISTAKE_REVERSED_POLARITY || slip->upside_down;
    return reverses && (slip->trays >> magnet->sites[site].tray & 1) ? -1 : 1;
}

es_points es_slip_points(es_arena *arena, es_points points, const es_slip *slip) {
    points.at = ES_COPY(arena, es_vec3, points.at, points.count);
    for (size_t i = 0; points.at && slip->mistake == ES_MISTAKE_SWAPPED_AXES && i < points.count;
         i++) {
        double *first = component(&points.at[i], slip->variant + 1);
        double *second = component(&points.at[i], slip->variant + 2);
        const double former = *first;
        *first = *second;
        *second = former;
    }
    return points;
}

static const char *tray_words(const es_magnet *magnet, unsigned trays) {
    for (size_t tray = 0; tray < magnet->tray_count; tray++) {
        if (trays == 1U << tray) {
            return magnet->trays[tray].name;
        }
    }
    return magnet->tray_count == 2 ? "Both trays" : "All trays";
}

static void describe_piece(const es_magnet *magnet, const es_slip *slip, char *text, size_t size) {
    const char *piece = es_kind_piece(magnet, slip->kind)->name,
               *label = magnet->sites[slip->site].label;
    if (slip->mistake == ES_MISTAKE_MISSED_PIECE) {
        snprintf(text, size,
                 "Pocket %s: one piece %s seems to have been missed. Count its pieces and its "
                 "neighbours'.",
                 label, piece);
    } else {
        snprintf(text, size,
                 "Pocket %s: one piece %s seems to have gone to the wrong pocket, most likely %s. "
                 "Check both.",
                 label, piece, magnet->sites[slip->wrong_site].label);
    }
}

void es_slip_describe(const es_magnet *magnet, const es_slip *slip, char *text, size_t size) {
    const char *trays = tray_words(magnet, slip->trays);
    switch (slip->mistake) {
    case ES_MISTAKE_SWAPPED_TRAYS:
        snprintf(text, size,
                 "The trays seem swapped, or the probe's %c axis is reversed. Change them over.",
                 "xyz"[magnet->trays[0].normal]);
        break;
    case ES_MISTAKE_MIRRORED_TRAY:
        snprintf(text, size,
                 "%s: the pieces seem mirrored %s%s. Check from which side the sheet is seen.",
                 trays, slip->variant ? "top to bottom" : "left to right",
                 slip->upside_down ? ", with their polarities reversed" : "");
        break;
    case ES_MISTAKE_TURNED_TRAY:
        snprintf(text, size,
                 "%s: the pieces seem turned by %u degrees anticlockwise, seen from +%c. Turn them "
                 "back.",
                 trays, 90 * (slip->variant + 1), "xyz"[magnet->trays[0].normal]);
        break;
    case ES_MISTAKE_SWAPPED_AXES:
        snprintf(
            text, size,
            "The probe's %c and %c axes seem swapped in %s. Check the probe and the map's columns.",
            "yxx"[slip->variant], "zzy"[slip->variant],
            slip -> throughout ? "both maps" : "one of the last two maps");
        break;
    case ES_MISTAKE_REVERSED_POLARITY:
        snprintf(text, size,
                 "%s: the polarity seems reversed. Check which way the pieces face, and the sign "
                 "of the readings.",
                 trays);
        break;
    case ES_MISTAKE_MISSED_PIECE:
    case ES_MISTAKE_WRONG_POCKET:
        describe_piece(magnet, slip, text, size);
        break;
    default:
        snprintf(text, size,
                 "The field did not change as planned, and no single slip explains it. Check the "
                 "trays, the probe's position and that this is the right map.");
    }
    es_text_append(text, size, " Then measure again.");
}
