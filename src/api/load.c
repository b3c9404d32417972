/* The public library's loads. */
#include "api/handles.h"

#include <string.h>

#include "formats/magnet/load_file.h"
#include "formats/magnet/pocket_words.h"

static eigenshim_load *make_load(const es_magnet *magnet, const char *path,
                                 eigenshim_error *error) {
    es_arena arena = {0};
    es_error reason;
    eigenshim_load *handle = ES_NEW(&arena, eigenshim_load, 1);
    es_load load = es_load_new(&arena, magnet);
    const bool made = es_arena_ok(&arena, &reason) &&
                      (!path || es_load_open(&arena, path, magnet, &load, &reason));
    if (made) {
        *handle = (eigenshim_load){.magnet = magnet, .load = load};
    }
    return es_handle_finish(&arena, handle, made, &reason, error);
}

eigenshim_load *eigenshim_load_create(const eigenshim_magnet *magnet, eigenshim_error *error) {
    return make_load(&magnet->magnet, NULL, error);
}

eigenshim_load *eigenshim_load_open(const eigenshim_magnet *magnet, const char *path,
                                    eigenshim_error *error) {
    return make_load(&magnet->magnet, path, error);
}

static bool find_kind(const es_magnet *magnet, const char *piece, const char *direction,
                      size_t *kind, es_error *error) {
    size_t named = 0, facing = 0;
    for (size_t k = 0; k < magnet->kind_count; k++) {
        if (strcmp(es_kind_piece(magnet, k)->name, piece) != 0) {
            continue;
        }
        named++;
        if (magnet->turning.turns || !direction ||
            strcmp(es_direction_name(magnet->kinds[k].direction), direction) == 0) {
            *kind = k;
            facing++;
        }
    }
    if (named == 0) {
        return es_fail(error, "there is no piece \"%s\"", piece);
    }
    if (facing > 1) {
        return es_fail(error, "piece %s needs a direction", piece);
    }
    return facing == 1 || es_fail(error, "piece %s cannot face %s", piece, direction);
}

static bool add_to_site(const eigenshim_load *load, size_t site, const char *piece,
                        const char *direction, double angle, size_t count, es_error *error) {
    ES_SCRATCH(scratch);
    const es_magnet *magnet = load->magnet;
    const es_load tried = es_load_copy(&scratch, &load->load);
    size_t kind = 0;
    if (!es_arena_ok(&scratch, error) || !find_kind(magnet, piece, direction, &kind, error)) {
        return false;
    }
    if (magnet->turning.turns && !isfinite(angle)) {
        return es_fail(error, "piece %s needs an angle", piece);
    }
    if (count > ES_MAX_PIECES_AT_SITE) {
        return es_fail(error, "it cannot hold %zu pieces", count);
    }
    if (!es_add_pieces(&tried, site, kind, (int32_t)count, magnet->turning.turns ? angle : 0,
                       error) ||
        !es_load_check(magnet, &tried, error)) {
        return false;
    }
    es_load_copy_site(&load->load, site, &tried, site);
    return true;
}

bool eigenshim_load_add(eigenshim_load *load, const char *pocket, const char *piece,
                        const char *direction, double angle, size_t count, eigenshim_error *error) {
    es_error reason;
    const size_t site = es_site_by_label(load->magnet, pocket);
    if (site == SIZE_MAX) {
        return es_pass_on(es_fail(&reason, "there is no pocket \"%s\"", pocket), &reason, error);
    }
    const bool added = add_to_site(load, site, piece, direction, angle, count, &reason) ||
                       es_fail(&reason, "adding to %s: %s", pocket, reason.message);
    return es_pass_on(added, &reason, error);
}

void eigenshim_load_free(eigenshim_load *load) {
    es_handle_free(load);
}
