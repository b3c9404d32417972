/* The menus. Each is an es_handler, so that a key or another menu can open it. */
#pragma once

#include "ui/app.h"

/* start.c */
es_handler es_menu_of_start, es_menu_of_magnets, es_menu_of_lessons;

/* files.c: each takes a folder. */
es_handler es_menu_of_maps, es_menu_of_jobs, es_menu_of_magnet_files;

/* questions.c */

/* Takes a built-in magnet or a file, and goes on to ask for the job's name. */
es_handler es_ask_for_new_job;

/* If a command was refused for want of an option, asks what that option would answer. */
bool es_ask_after_refusal(es_app *app, const char *line, const es_error *refusal);

/* "STEM-WHAT.ENDING", with a number in it if that file exists. It lasts for the frame. */
const char *es_free_name(es_app *app, const char *stem, const char *what, const char *ending);

/* recent.c */

enum {
    ES_MAX_RECENT_JOBS = 6
};

void es_remember_job(const char *path);
/* Those that are still there, the latest first. */
size_t es_recent_jobs(es_arena *arena, const char *paths[ES_MAX_RECENT_JOBS]);
