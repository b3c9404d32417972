#include "base/assets.h"

#include <string.h>

const es_asset *es_asset_find(const char *path) {
    for (const es_asset *asset = es_assets; asset->path; asset++) {
        if (strcmp(asset->path, path) == 0) {
            return asset;
        }
    }
    return NULL;
}
