#include "formats/magnet_parts.h"

#include <string.h>

#include "formats/decode.h"

bool es_read_sites(es_arena *arena, const char *name, es_bytes bytes, es_magnet *magnet,
                   es_error *error) {
    char *text = NULL;
    magnet->sites = ES_NEW(arena, es_site, ES_MAX_SITES);
    if (!es_decode_text(arena, name, bytes, &text, error)) {
        return false;
    }
    es_next_line(&text);
    for (char *line; (line = es_next_line(&text)) && magnet->site_count < ES_MAX_SITES;) {
        double v[5] = {0};
        for (size_t i = 0; i < 5 && line; i++) {
            if (!es_parse_number(es_trim(strsep(&line, ",")), &v[i])) {
                return es_fail(error, "%s:%zu: not a number", name, magnet->site_count + 2);
            }
        }
        magnet->sites[magnet->site_count++] =
            (es_site){.position = {v[0] * 1e-3, v[1] * 1e-3, v[2] * 1e-3},
                      .dr = v[3] * 1e-3,
                      .dphi = v[4] * M_PI / 180};
    }
    return true;
}
