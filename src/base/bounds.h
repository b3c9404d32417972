/* The sizes past which input is refused at once. eigenshim(5) states them. */
#pragma once

enum {
    ES_MAX_FILE_BYTES = 64 << 20,
    ES_MAX_POINTS = 200000,
    ES_MAX_SITES = 20000,
    ES_MAX_PIECES = 64,
    ES_MAX_PIECES_AT_SITE = 10000,
    ES_MAX_MESH_RINGS = 100,
    /* Points times channels, or points times mesh nodes: 512 MiB of doubles. */
    ES_MAX_MATRIX_ENTRIES = 1 << 26,
    ES_MAX_MODES = 4096,
    ES_MAX_ORDER = 24,
};
