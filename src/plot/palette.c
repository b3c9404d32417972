#include "plot/palette.h"

#include <stdint.h>

#include "base/numeric.h"

static es_colour from_hex(uint32_t hex) {
    return (es_colour){(hex >> 16 & 0xFF) / 255.0, (hex >> 8 & 0xFF) / 255.0, (hex & 0xFF) / 255.0};
}

es_colour es_role_colour(es_role role) {
    static const uint32_t colours[ES_ROLE_COUNT] = {
        [ES_ROLE_PRIMARY] = 0x14508C, [ES_ROLE_SECONDARY] = 0xD9780F, [ES_ROLE_THIRD] = 0x1B8A84,
        [ES_ROLE_FOURTH] = 0x8A56AC,  [ES_ROLE_MUTED] = 0x8C959F,     [ES_ROLE_WARNING] = 0xC0282D,
        [ES_ROLE_TARGET] = 0x23793A,  [ES_ROLE_CURSOR] = 0x1F2933,    [ES_ROLE_LANDMARK] = 0xA3ADB8,
    };
    return from_hex(colours[role]);
}

es_colour es_diverging_colour(double fraction) {
    static const uint32_t stops[] = {0x1D5A9E, 0x5B9BCB, 0xB3D2E6, 0xF7F6F3,
                                     0xF6C3A4, 0xDF7B5B, 0xAE2230};
    const double place = isnan(fraction) ? 3 : 3 * (es_clamp(fraction, -1, 1) + 1);
    const size_t index = es_min_size((size_t)place, 5);
    const es_colour a = from_hex(stops[index]), b = from_hex(stops[index + 1]);
    const double t = place - (double)index;
    return (es_colour){a.red + t * (b.red - a.red), a.green + t * (b.green - a.green),
                       a.blue + t * (b.blue - a.blue)};
}

double es_lightness(es_colour colour) {
    return 0.299 * colour.red + 0.587 * colour.green + 0.114 * colour.blue;
}
