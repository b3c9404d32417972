/* How one pocket looks, in any picture. */
#include <math.h>

#include "ui/paint/tray.h"

/* The nearest of four arrows, or of eight. */
static uint32_t arrow_of(es_vec3 north, bool slanting) {
    static const uint32_t arrows[] = {u'→', u'↗', u'↑', u'↖', u'←', u'↙', u'↓', u'↘'};
    const long stride = slanting ? 1 : 2, count = (long)ES_COUNT(arrows);
    const long eighths = stride * lround(atan2(north.y, north.x) / ((double)stride * M_PI_4));
    return arrows[(eighths + count) % count];
}

int es_pocket_level(const es_tray_scene *scene, size_t pocket) {
    const double value = scene->picture->pockets[pocket].value, limit = scene->picture->limit;
    if (!(fabs(value) > 0.002 * limit)) {
        return 0;
    }
    return (int)copysign(ceil(fmin(fabs(value) / limit, 1) * ES_HEAT_LEVELS), value);
}

uint32_t es_pocket_mark(const es_tray_scene *scene, size_t pocket) {
    const size_t site = scene->picture->pockets[pocket].site;
    if (scene->picture->magnet->sites[site].blocked) {
        return 'X';
    }
    return scene->look->marks ? scene->look->marks[site] : 0;
}

uint32_t es_pocket_glyph(const es_tray_scene *scene, size_t pocket) {
    const es_vec3 north = scene->picture->pockets[pocket].north;
    if (es_pocket_mark(scene, pocket)) {
        return es_pocket_mark(scene, pocket);
    }
    if (!scene->picture->arrows || es_pocket_level(scene, pocket) == 0) {
        return 0;
    }
    if (fabs(north.z) >= fmax(fabs(north.x), fabs(north.y))) {
        return north.z > 0 ? u'●' : u'○';
    }
    return arrow_of(north, scene->picture->magnet->turning.turns ||
                               scene->picture->form == ES_PICTURE_RING);
}
