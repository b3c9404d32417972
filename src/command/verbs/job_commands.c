#include "command/verbs/job_commands.h"

#include "command/verbs/measuring.h"
#include "formats/magnet/load_file.h"

static void put_magnet(json_t *object, const es_magnet *magnet) {
    es_put_text(object, "name", magnet->name);
    es_put_number(object, "field_t", magnet->field);
    es_put_number(object, "dsv_m", magnet->dsv);
    es_put_number(object, "target_ppm", magnet->target_ppm);
    es_put_count(object, "pockets", magnet->site_count);
    es_put_count(object, "trays", magnet->tray_count);
    es_put_count(object, "carriers", magnet->carrier_count);
}

bool es_run_new(es_call *call, es_error *error) {
    static const char *const of_simulation[] = {"start-map", "seed", "ideal"};
    es_job_origin origin = {.simulated = es_given(call, "simulate")};
    const char *load_path = es_given_text(call, "load"),
               *map_path = es_given_text(call, "start-map");
    for (size_t i = 0; !origin.simulated && i < ES_COUNT(of_simulation); i++) {
        if (es_given(call, of_simulation[i])) {
            return es_misuse(call, error, "--%s needs --simulate", of_simulation[i]);
        }
    }
    origin.seed = origin.simulated ? es_given_count(call, "seed", 1) : 0;
    origin.realism =
        origin.simulated && !es_given(call, "ideal") ? ES_SIMULATED_IMPERFECT : ES_SIMULATED_IDEAL;
    es_magnet magnet;
    es_load load;
    es_reading start;
    origin.start_map = map_path ? &start.map : NULL;
    if (!es_magnet_open(call->arena, es_given_text(call, "magnet"), &origin.magnet, &magnet,
                        error) ||
        (load_path && !es_load_open(call->arena, load_path, &magnet, &load, error)) ||
        (map_path &&
         !(es_given(call, "plain")
               ? es_read_plain_map(call->arena, map_path, &magnet, &start, error)
               : es_map_open(call->arena, map_path, &magnet, NULL, 0, &start, error))) ||
        !es_job_create(call->job_path, &origin, load_path ? &load : NULL, error) ||
        !es_open_beside(call, call->job_path, ES_JOB_READ, &call->session, error)) {
        return false;
    }
    const bool trays = magnet.carrier_count == magnet.tray_count && !magnet.trays[0].unrolled;
    fprintf(call->out, "New job%s: %s, %zu pockets in %zu %s%s, target %g ppm\n",
            es_simulated_mark(call->session->job), es_clean(call, magnet.name), magnet.site_count,
            magnet.carrier_count, trays ? "tray" : es_carrier_word(&magnet),
            magnet.carrier_count == 1 ? "" : "s", magnet.target_ppm);
    if (load_path) {
        const es_amount held = es_load_amount(&magnet, &load, NULL);
        fprintf(call->out, "The trays hold %zu pieces in %zu pockets.\n", held.pieces, held.sites);
    }
    es_put_text(call->json, "job", call->job_path);
    put_magnet(es_put_object(call->json, "magnet"), &magnet);
    if (!call->console->script) {
        es_say_next(call);
    }
    return true;
}

static bool show_magnet_file(es_call *call, es_error *error) {
    es_magnet_source source;
    es_magnet magnet;
    if (!es_magnet_open(call->arena, es_given_text(call, "name"), &source, &magnet, error)) {
        return false;
    }
    fwrite(source.description.data, 1, source.description.size, call->out);
    put_magnet(call->json, &magnet);
    es_put_text(call->json, "description", source.description.data);
    return true;
}

bool es_run_magnets(es_call *call, es_error *error) {
    if (es_given(call, "name")) {
        return show_magnet_file(call, error);
    }
    json_t *list = es_put_list(call->json, "magnets");
    char name[ES_NAME_SIZE];
    fprintf(call->out, "%-16s %8s %7s %10s %7s  %s\n", "Name", "Field, T", "DSV, mm", "Target, ppm",
            "Pockets", "Magnet");
    for (size_t i = 0; es_builtin_magnet(i, name); i++) {
        es_magnet_source source;
        es_magnet magnet;
        if (!es_magnet_open(call->arena, name, &source, &magnet, error)) {
            return false;
        }
        fprintf(call->out, "%-16s %8.4g %7.0f %11g %7zu  %s\n", name, magnet.field,
                magnet.dsv * 1e3, magnet.target_ppm, magnet.site_count, magnet.name);
        json_t *entry = es_add_object(list);
        es_put_text(entry, "id", name);
        put_magnet(entry, &magnet);
    }
    return true;
}

const es_option es_new_options[] = {
    {"magnet", "NAME|FILE", ES_MAGNET_HELP, ES_VALUE_SOURCE, .choice = es_builtin_magnet,
     .required = true},
    {"load", "FILE", "a CSV of what the trays hold already", .type = ES_VALUE_PATH},
    {"simulate", .help = "work on a simulated magnet, for training"},
    {"ideal", .help = "simulate a magnet that is just as its file says"},
    {"seed", "N", "which simulated magnet (1)", .type = ES_VALUE_COUNT},
    {"start-map", "MAP", "the field that the simulated magnet starts with", .type = ES_VALUE_PATH},
    {"plain", .help = ES_PLAIN_HELP},
    {0},
};

const es_option es_magnets_options[] = {
    {"name", "NAME", "print this one's magnet file, to start your own from", ES_VALUE_CHOICE,
     .choice = es_builtin_magnet, .operand = true},
    {0},
};
