/* A folder as a menu: its files, the newest first, and then its folders. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "ui/menus/menus.h"
#include "ui/queue.h"

enum {
    MOST_ENTRIES = 5000
};

typedef struct {
    const char *path, *name;
    struct stat status;
} entry;

typedef struct {
    const char *title, *next;
    const char *typing, *preview; /* commands that take the path */
    bool preview_in_shell;
    bool (*suits)(const char *path);
    es_handler *take, *browse;
} purpose;

static int compare_entries(const void *left, const void *right) {
    const entry *a = left, *b = right;
    const int folders = S_ISDIR(a->status.st_mode) - S_ISDIR(b->status.st_mode);
    if (folders == 0 && !S_ISDIR(a->status.st_mode) && a->status.st_mtime != b->status.st_mtime) {
        return a->status.st_mtime > b->status.st_mtime ? -1 : 1;
    }
    return folders ? folders : strverscmp(a->name, b->name);
}

static size_t read_folder(es_arena *arena, DIR *folder, const char *path, const purpose *use,
                          entry *entries) {
    size_t count = 0;
    for (const struct dirent *found; count < MOST_ENTRIES && (found = readdir(folder));) {
        entry *next = &entries[count];
        /* A bare name could be taken for an option, or for something built in. */
        const bool bare =
            strcmp(path, ".") == 0 && found->d_name[0] != '-' && strchr(found->d_name, '.');
        next->path =
            bare ? es_arena_printf(arena, "%s", found->d_name)
                 : es_arena_printf(arena, "%s/%s", strcmp(path, "/") ? path : "", found->d_name);
        if (found->d_name[0] != '.' && next->path && stat(next->path, &next->status) == 0 &&
            (S_ISDIR(next->status.st_mode) ||
             (S_ISREG(next->status.st_mode) && use->suits(next->path)))) {
            next->name = basename(next->path);
            count++;
        }
    }
    qsort(entries, count, sizeof *entries, compare_entries);
    return count;
}

static const char *detail_of(es_app *app, const entry *file) {
    char when[32] = "";
    struct tm local;
    if (localtime_r(&file->status.st_mtime, &local)) {
        strftime(when, sizeof when, "%Y-%m-%d %H:%M", &local);
    }
    for (size_t round = app->session ? es_app_state(app)->problem.round_count : 0; round > 0;
         round--) {
        struct stat used;
        if (stat(es_app_state(app)->rounds[round - 1].measured->measurement->source, &used) == 0 &&
            used.st_dev == file->status.st_dev && used.st_ino == file->status.st_ino) {
            return es_frame_text(app, "%s  used in round %zu", when, round);
        }
    }
    return es_frame_text(app, "%s", when);
}

static void add_entry(es_app *app, const purpose *use, const entry *at) {
    es_menu *menu = &app->menu;
    if (S_ISDIR(at->status.st_mode)) {
        es_menu_add(menu,
                    (es_choice){es_frame_text(app, "%s/", at->name), at->path, .run = use->browse});
        return;
    }
    const char *word = es_quoted(&app->frame, at->path);
    es_menu_add(menu, (es_choice){at->name, at->path, use->take, detail_of(app, at),
                                  .preview = use->preview
                                                 ? es_frame_text(app, "%s %s", use->preview, word)
                                                 : NULL});
}

static bool list_folder(es_app *app, const char *path, const purpose *use, es_error *error) {
    ES_SCRATCH(scratch);
    entry *entries = ES_NEW(&scratch, entry, MOST_ENTRIES);
    char absolute[PATH_MAX], here[PATH_MAX];
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    DIR *folder = realpath(path, absolute) ? opendir(absolute) : NULL;
    if (!folder) {
        return es_fail(error, "%s: cannot be listed: %s", path, strerror(errno));
    }
    const bool is_here = realpath(".", here) && strcmp(here, absolute) == 0;
    const size_t count = read_folder(&scratch, folder, is_here ? "." : absolute, use, entries);
    closedir(folder);
    es_menu_open(&app->menu, ES_MENU_LIST, es_frame_text(app, "%s in %s", use->title, absolute),
                 count && !S_ISDIR(entries[0].status.st_mode) ? ""
                                                              : "There are none in this folder.",
                 use->next);
    app->menu.typing = use->typing;
    app->menu.preview_in_shell = use->preview_in_shell;
    for (size_t i = 0; i < count; i++) {
        add_entry(app, use, &entries[i]);
    }
    es_menu_add(&app->menu, (es_choice){"../", es_frame_text(app, "%s/..", absolute), use->browse,
                                        .detail = "the folder above"});
    return es_arena_ok(&app->menu.arena, error);
}

static bool has_ending(const char *path, const char *endings) {
    const char *dot = strrchr(basename(path), '.');
    const char *found = dot ? strcasestr(endings, dot) : NULL;
    return found && found[strlen(dot)] == ' ';
}

/* Maps come under any name, so only what is plainly something else is left out. */
static bool may_be_map(const char *path) {
    return !has_ending(path,
                       ".shim .old .gcode .ini .script .pdf .png .jpg .svg .dxf .stl .md .zip ");
}

static bool may_be_magnet(const char *path) {
    return has_ending(path, ".ini ");
}

/* The preview has said how it is read. */
static bool take_map(es_app *app, const char *path, es_error *error) {
    return es_queue_quietly(app, es_frame_text(app, "measure %s", es_quoted(&app->frame, path)),
                            error);
}

static bool take_job(es_app *app, const char *path, es_error *error) {
    return es_queue_command(app, es_frame_text(app, "open %s", es_quoted(&app->frame, path)),
                            error);
}

bool es_menu_of_maps(es_app *app, const char *argument, es_error *error) {
    static const purpose maps = {
        "Maps",     "`Enter` records this map; `Tab` adds options to it; or type a name",
        "measure ", "inspect",
        false,      may_be_map,
        take_map,   es_menu_of_maps};
    return list_folder(app, argument, &maps, error);
}

bool es_menu_of_jobs(es_app *app, const char *argument, es_error *error) {
    static const purpose jobs = {"Jobs",   "`Enter` opens this job; or type a name",
                                 "open ",  "status",
                                 true,     es_is_job_file,
                                 take_job, es_menu_of_jobs};
    return list_folder(app, argument, &jobs, error);
}

bool es_menu_of_magnet_files(es_app *app, const char *argument, es_error *error) {
    static const purpose magnets = {"Magnet files", "`Enter` takes this magnet",
                                    .suits = may_be_magnet, .take = es_ask_for_new_job,
                                    .browse = es_menu_of_magnet_files};
    return list_folder(app, argument, &magnets, error);
}
