#pragma once

#include "ui/menu.h"

/* A question lies in the middle of `area`, and a list fills it. */
void es_draw_menu(es_area area, const es_menu *menu);
