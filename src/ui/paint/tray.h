/* A tray, a ring or a rail as a panel: a map of its pockets, or their numbers. */
#pragma once

#include "ui/paint/lattice.h"
#include "ui/term/surface.h"

typedef struct {
    const char *content;   /* "preview", "plan" */
    size_t cursor;         /* a site, of any tray */
    const uint32_t *marks; /* by site, shown in place of the sign unless 0; may be NULL */
    bool numbers, focused;
    bool labelled; /* a map has its rows and columns named */
} es_tray_look;

void es_draw_tray(es_area area, const es_tray_picture *picture, const es_tray_look *look);

/* The rows that a panel this wide can use, if it may have `most`. */
int es_tray_rows(const es_tray_picture *picture, int width, int most);

/* For the painters of the pockets themselves. */

typedef struct {
    const es_tray_picture *picture;
    const es_tray_look *look;
    es_lattice lattice;
} es_tray_scene;

/* Never 0 for a pocket that has anything to speak of. */
int es_pocket_level(const es_tray_scene *scene, size_t pocket);
/* Blocked, ticked and the like; else 0. */
uint32_t es_pocket_mark(const es_tray_scene *scene, size_t pocket);
/* Its mark, or the way its north pole points; 0 if its sign says all. */
uint32_t es_pocket_glyph(const es_tray_scene *scene, size_t pocket);

/* Returns the rows that the map takes. An area without a surface only measures. */
int es_draw_tray_map(es_area area, const es_tray_scene *scene);
/* Scrolls to keep the cursor in view. Returns what a shown 1 stands for, in the picture's unit. */
double es_draw_tray_numbers(es_area area, const es_tray_scene *scene);
/* End-on, with the pocket under the cursor drawn large in its middle. */
void es_draw_ring(es_area area, const es_tray_scene *scene);
void es_draw_rail(es_area area, const es_tray_scene *scene);
