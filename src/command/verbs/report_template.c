#include "command/verbs/report_template.h"

#include <ctype.h>
#include <string.h>

#include "command/verbs/report_options.h"
#include "report/drawing/template.h"
#include "report/insert/insert.h"

static bool draw_trays(es_call *call, const es_study *study, const char *path, es_error *error) {
    const es_magnet *magnet = &study->job->magnet;
    const size_t tray = es_given_count(call, "tray", 0);
    es_drawing drawing = {.arena = call->arena};
    if (es_given(call, "carrier") || es_given(call, "held") || es_given(call, "split")) {
        return es_misuse(call, error,
                         "--carrier, --held and --split are for inserts: --out FILE.stl");
    }
    if (tray > magnet->tray_count) {
        return es_fail(error, "there is no tray %zu; this magnet has %s", tray,
                       es_counted(call->arena, "tray", magnet->tray_count));
    }
    if (!es_template_draw(&drawing, magnet, tray ? tray - 1 : SIZE_MAX, study->view, error) ||
        !es_drawing_save(&drawing, path, error)) {
        return false;
    }
    es_tell_written(call, path,
                    es_words(call->arena, "%s at 1:1; print it unscaled and check its scale bar",
                             tray ? magnet->trays[tray - 1].name
                                  : es_counted(call->arena, "tray", magnet->tray_count)));
    return true;
}

/* The plan that waits; or else the round's placement, for an insert that is printed again. */
static bool choose_inserts(es_call *call, const es_study *study, es_insert_request *request,
                           es_error *error) {
    const es_magnet *magnet = &study->job->magnet;
    const char *label = es_given_text(call, "carrier");
    const size_t carrier = label ? es_carrier_by_label(magnet, label) : SIZE_MAX;
    const bool held = es_given(call, "held");
    if (es_given(call, "tray")) {
        return es_misuse(call, error, "inserts go by carrier; give --carrier in place of --tray");
    }
    if (label && carrier == SIZE_MAX) {
        return es_fail(error, "there is no %s \"%s\"; they run from %s to %s",
                       es_carrier_word(magnet), label, magnet->carriers[0].label,
                       magnet->carriers[magnet->carrier_count - 1].label);
    }
    if (!held && !study->after) {
        return es_fail(error, "no plan waits to be placed; make one with `plan`, or give --held "
                              "for inserts of what the trays hold");
    }
    *request =
        (es_insert_request){magnet, held ? study->load : study->after, held ? NULL : study->before,
                            label ? &magnet->carriers[carrier] : NULL, held ? 0 : study->round};
    return true;
}

/* "rings-7-C.stl" for "rings.stl". A label may hold what a file's name cannot. */
static const char *path_of_one(es_arena *arena, const char *path, const char *name) {
    char safe[ES_NAME_SIZE] = "";
    for (size_t i = 0; name[i] && i + 1 < sizeof safe; i++) {
        const bool plain = isalnum((unsigned char)name[i]) || name[i] == '-' || name[i] & 0x80;
        safe[i] = (char)(plain ? name[i] : '_');
    }
    const char *ending = strrchr(path, '.');
    return es_arena_printf(arena, "%.*s-%s%s", (int)(ending - path), path, safe, ending);
}

static void put_vector(json_t *object, const char *key, es_vec3 vector) {
    es_put_numbers(object, key, (const double[]){vector.x, vector.y, vector.z}, 3);
}

static void put_insert(json_t *object, const es_printed_insert *insert, es_xy shift,
                       const char *path) {
    const es_bearings *axes = &insert->bearings;
    const es_solid *solid = &insert->solid;
    es_put_text(object, "name", insert->name);
    es_put_text(object, "carrier", insert->carrier->label);
    es_put_text(object, "out", path);
    es_put_count(object, "pockets", insert->pockets);
    es_put_numbers(object, "box",
                   (const double[]){solid->low.x + shift.x, solid->low.y + shift.y,
                                    solid->high.x + shift.x, solid->high.y + shift.y},
                   4);
    put_vector(object, "origin",
               es_vec3_sub(insert->origin, es_vec3_add(es_vec3_scale(axes->right, shift.x),
                                                       es_vec3_scale(axes->up, shift.y))));
    put_vector(object, "x_axis", axes->right);
    put_vector(object, "y_axis", axes->up);
    put_vector(object, "z_axis", axes->eye);
}

static bool save_inserts(es_call *call, const es_printed_insert *inserts, size_t count,
                         const char *path, json_t *list, es_error *error) {
    const es_placed_solid *placed = es_inserts_arrange(call->arena, inserts, count);
    if (!es_arena_ok(call->arena, error) || !es_solids_save(placed, count, path, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        put_insert(es_add_object(list), &inserts[i], placed[i].shift, path);
    }
    return true;
}

/* No file is written unless all may be. */
static bool save_each(es_call *call, const es_insert_set *set, const char *path, json_t *list,
                      es_error *error) {
    const char **paths = ES_NEW(call->arena, const char *, set->count);
    for (size_t i = 0; paths && i < set->count; i++) {
        paths[i] = path_of_one(call->arena, path, set->inserts[i].name);
        if (!es_arena_ok(call->arena, error) || !es_check_output(call, paths[i], error)) {
            return false;
        }
        for (size_t j = 0; j < i; j++) {
            if (strcmp(paths[i], paths[j]) == 0) {
                return es_fail(error, "%s would hold both %s and %s; write each with --carrier",
                               paths[i], set->inserts[j].name, set->inserts[i].name);
            }
        }
    }
    for (size_t i = 0; paths && i < set->count; i++) {
        if (!save_inserts(call, &set->inserts[i], 1, paths[i], list, error)) {
            return false;
        }
        es_tell_written(call, paths[i], es_counted(call->arena, "pocket", set->inserts[i].pockets));
    }
    return es_arena_ok(call->arena, error);
}

static void advise(es_call *call, const es_magnet *magnet, const es_insert_set *set) {
    es_xy largest = {0, 0};
    for (const es_printed_insert *one = set->inserts; one < set->inserts + set->count; one++) {
        largest = (es_xy){fmax(largest.x, one->solid.high.x - one->solid.low.x),
                          fmax(largest.y, one->solid.high.y - one->solid.low.y)};
        if (!one->labelled) {
            es_warn(call, "insert %s has no room for its label; mark it by hand", one->name);
        }
    }
    const char *notches =
        strcmp(es_material_word(magnet), "iron") == 0
            ? ""
            : " A pocket's notch points to the north pole; two notches mean north "
              "out of the pocket, and none north to its floor.";
    const char *emptied = set->emptied
                              ? es_words(call->arena, " Take out %s with nothing to replace %s.",
                                         es_counted(call->arena, "insert", set->emptied),
                                         set->emptied == 1 ? "it" : "them")
                              : "";
    es_write_wrapped(
        call->out, 0, 0,
        es_words(call->arena,
                 "They measure up to %.0f x %.0f mm and are %.3g mm thick, with %g mm of clearance "
                 "on each side of a piece. The labelled side faces %s, and the key is the tooth "
                 "cut from the top edge.%s%s No insert from eigenshim has been fitted to a real "
                 "holder: print one and try it first.",
                 largest.x * 1e3, largest.y * 1e3, set->thickness * 1e3,
                 magnet->insert.clearance * 1e3,
                 es_is_seen_end_on(set->inserts->carrier) ? "the end of the bore that it names"
                                                          : "the magnet's centre",
                 notches, emptied));
    es_put_number(call->json, "thickness", set->thickness);
    es_put_number(call->json, "clearance", magnet->insert.clearance);
    es_put_count(call->json, "emptied", set->emptied);
}

static bool print_inserts(es_call *call, const es_study *study, const char *path, es_error *error) {
    const bool split = es_given(call, "split");
    es_insert_request request;
    es_insert_set set;
    if (!choose_inserts(call, study, &request, error) ||
        !es_inserts_make(call->arena, &request, call->progress, &set, error)) {
        return false;
    }
    if (set.count == 0) {
        return es_fail(error, "there is nothing to print: %s",
                       set.emptied      ? "the plan only empties inserts"
                       : request.before ? "no insert changes; --held gives those in place"
                                        : "the pockets are empty");
    }
    json_t *list = es_put_list(call->json, "inserts");
    if (split ? !save_each(call, &set, path, list, error)
              : !save_inserts(call, set.inserts, set.count, path, list, error)) {
        return false;
    }
    if (!split) {
        es_tell_written(call, path,
                        set.count > 1 ? es_words(call->arena,
                                                 "%zu inserts side by side; --split gives a file "
                                                 "for each",
                                                 set.count)
                                      : "1 insert");
    }
    advise(call, request.magnet, &set);
    return true;
}

bool es_run_template(es_call *call, es_error *error) {
    const char *path = NULL;
    es_study study;
    return es_output_path(call, ".svg, .dxf or .stl", &path, error) &&
           es_study_for(call, &study, error) &&
           (es_path_ends(path, ".stl") ? print_inserts : draw_trays)(call, &study, path, error);
}
