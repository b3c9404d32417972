#include "command/verbs/coil_commands.h"

#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "base/numeric.h"
#include "command/verbs/report_options.h"
#include "report/coil.h"

enum {
    USUAL_WIDTH = 60,
    LEAST_WIDTH = 16,
    MOST_WIDTH = 400,
};

es_coil_request es_coil_request_for(const es_call *call, es_coil_shape shape) {
    return (es_coil_request){.shape = {shape.term, es_given_number(call, "z", shape.z),
                                       es_given_number(call, "radius", shape.radius),
                                       es_given_number(call, "dsv", shape.dsv),
                                       es_given_number(call, "pole-gap", shape.pole_gap)},
                             .turns = es_given_count(call, "turns", ES_DEFAULT_TURNS),
                             .tolerance =
                                 es_given_number(call, "tolerance", ES_DEFAULT_COIL_TOLERANCE),
                             .terms = es_given_count(call, "terms", 0),
                             .undamped = es_given(call, "undamped")};
}

double es_wire_diameter(const es_call *call) {
    return es_given_number(call, "wire", 1e-3);
}

void es_warn_if_crowded(es_call *call, double spacing) {
    if (spacing < es_wire_diameter(call)) {
        es_warn(call,
                "%g mm wire does not fit in one layer where loops are %.3g mm apart; use thinner "
                "--wire, fewer --turns or a wider --tolerance",
                1e3 * es_wire_diameter(call), 1e3 * spacing);
    }
}

static bool terminal_has_braille(void) {
    const char *glyphs = getenv("EIGENSHIM_GLYPHS"), *terminal = getenv("TERM");
    const locale_t locale = newlocale(LC_CTYPE_MASK, "", (locale_t)0);
    if (!locale) {
        return false;
    }
    const bool utf8 = strcmp(nl_langinfo_l(CODESET, locale), "UTF-8") == 0;
    freelocale(locale);
    const bool console =
        terminal && (strcmp(terminal, "linux") == 0 || strncmp(terminal, "vt", 2) == 0);
    return utf8 && (glyphs && glyphs[0] ? strcmp(glyphs, "braille") == 0 : !console);
}

static bool check_options(es_call *call, es_error *error) {
    const size_t width = es_given_count(call, "width", USUAL_WIDTH);
    if (width > MOST_WIDTH || (width > 0 && width < LEAST_WIDTH)) {
        return es_misuse(call, error, "--width %zu: give %d to %d columns, or 0 for no picture",
                         width, LEAST_WIDTH, MOST_WIDTH);
    }
    if (es_given_count(call, "order", 0) > ES_MAX_ORDER ||
        es_given_count(call, "degree", 0) > ES_MAX_ORDER) {
        return es_fail(error, "the order and the degree can be at most %d", ES_MAX_ORDER);
    }
    const es_argument *out = NULL;
    for (size_t i = 0; (out = es_argument_at(call, "out", i)); i++) {
        if (!es_check_output(call, out->text, error)) {
            return false;
        }
        if (!es_path_ends(out->text, ".svg") && !es_path_ends(out->text, ".dxf") &&
            !es_path_ends(out->text, ".csv")) {
            return es_misuse(call, error, "--out %s: the name must end in .svg, .dxf or .csv",
                             out->text);
        }
    }
    return true;
}

static void write_figures(const es_call *call, const es_coil *coil) {
    const es_coil_shape shape = coil->stream.shape;
    const double wire = es_wire_diameter(call);
    FILE *out = call->out;
    char text[ES_COIL_TEXT_SIZE];
    es_coil_title(coil, text);
    fprintf(out, "%s\n", text);
    fprintf(out, "  Planes            z = +/-%g mm, radius %g mm", 1e3 * shape.z,
            1e3 * shape.radius);
    fprintf(out, shape.pole_gap > 0 ? ", poles %g mm apart\n" : "\n", 1e3 * shape.pole_gap);
    es_coil_efficiency_text(coil, text);
    fprintf(out, "  Efficiency        %s\n", text);
    fprintf(out, "  Purity            %.2f %%\n", 100 * coil->purity);
    fprintf(out, "  Deviation         %.2f %% at worst, on the %g mm sphere\n",
            100 * coil->deviation, 1e3 * shape.dsv);
    fprintf(out, "  Terms             %zu, ", coil->stream.terms);
    fprintf(out, coil->damping > 0 ? "with damping %.2g\n" : "undamped\n", coil->damping);
    fprintf(out, "  Condition number  %.4g\n", coil->condition);
    fprintf(out, "  Turns             %zu, making %zu loop%s on each plane\n", coil->turns,
            coil->winding.count / 2, coil->winding.count > 2 ? "s" : "");
    fprintf(out, "  Wire length       %.4g m\n", es_winding_length(&coil->winding));
    fprintf(out, "  Resistance        %.3g ohm, in %g mm copper at 20 C\n",
            es_winding_resistance(&coil->winding, wire), 1e3 * wire);
    if (isfinite(coil->spacing)) {
        fprintf(out, "  Least spacing     %.3g mm, centre to centre\n", 1e3 * coil->spacing);
    }
}

static bool put_loops(json_t *loops, const es_winding *winding, es_error *error) {
    bool whole = true;
    for (size_t i = 0; whole && i < winding->count; i++) {
        json_t *corners = json_array();
        whole = json_array_append_new(loops, corners) == 0;
        for (size_t j = 0; whole && j < winding->loops[i].count; j++) {
            const es_vec3 at = winding->loops[i].at[j];
            whole = json_array_append_new(corners, json_pack("[fff]", at.x, at.y, at.z)) == 0;
        }
    }
    return whole || es_fail(error, "out of memory for the loops; try fewer turns");
}

static void put_figures(const es_call *call, const es_coil *coil) {
    const es_coil_shape shape = coil->stream.shape;
    json_t *json = call->json;
    char name[ES_HARMONIC_NAME_SIZE];
    es_harmonic_name(shape.term, name);
    es_put_text(json, "harmonic", name);
    es_put_count(json, "order", shape.term.order);
    es_put_count(json, "degree", shape.term.degree);
    es_put_flag(json, "sine", shape.term.sine);
    es_put_number(json, "z_m", shape.z);
    es_put_number(json, "radius_m", shape.radius);
    es_put_number(json, "dsv_m", shape.dsv);
    es_put_number(json, "pole_gap_m", shape.pole_gap > 0 ? shape.pole_gap : NAN);
    es_put_count(json, "turns", coil->turns);
    es_put_count(json, "terms", coil->stream.terms);
    es_put_number(json, "damping", coil->damping);
    es_put_number(json, "efficiency", coil->efficiency);
    es_put_number(json, "purity", coil->purity);
    es_put_number(json, "deviation", coil->deviation);
    es_put_number(json, "condition_number", coil->condition);
    es_put_number(json, "wire_length_m", es_winding_length(&coil->winding));
    es_put_number(json, "wire_diameter_m", es_wire_diameter(call));
    es_put_number(json, "resistance_ohm",
                  es_winding_resistance(&coil->winding, es_wire_diameter(call)));
    es_put_number(json, "least_spacing_m", coil->spacing);
}

static bool write_files(es_call *call, const es_coil *coil, es_error *error) {
    es_drawing drawing = {.arena = call->arena};
    json_t *written = es_put_list(call->json, "out");
    const es_argument *out = NULL;
    for (size_t i = 0; (out = es_argument_at(call, "out", i)); i++) {
        const bool table = es_path_ends(out->text, ".csv");
        if (!table && !drawing.first) {
            es_coil_draw(coil, &drawing);
        }
        if (table ? !es_file_write(out->text, es_winding_write_csv, &coil->winding, error)
                  : !es_drawing_save(&drawing, out->text, error)) {
            return false;
        }
        fprintf(call->out, "Wrote %s.\n", es_clean(call, out->text));
        json_array_append_new(written, json_string(es_clean(call, out->text)));
    }
    return true;
}

static void warn_of_faults(es_call *call, const es_coil_request *request, const es_coil *coil) {
    const bool reached = coil->deviation <= request->tolerance;
    es_put_flag(call->json, "reached", reached);
    if (!reached) {
        es_warn(
            call,
            "the wires deviate by %.2f %%, past the tolerance of %g %%; more turns or a smaller "
            "sphere would help, and a wider --tolerance may give a stronger coil",
            100 * coil->deviation, 100 * request->tolerance);
    }
    es_warn_if_crowded(call, coil->spacing);
}

bool es_run_coil(es_call *call, es_error *error) {
    const es_harmonic term = {(unsigned)es_given_count(call, "order", 0),
                              (unsigned)es_given_count(call, "degree", 0), es_given(call, "sine")};
    const es_coil_request request = es_coil_request_for(call, (es_coil_shape){.term = term});
    const size_t width = es_given_count(call, "width", USUAL_WIDTH);
    es_coil coil;
    if (!check_options(call, error) ||
        !es_coil_design(call->arena, &request, call->progress, &coil, error)) {
        return false;
    }
    if (width > 0) {
        const bool braille = !es_given(call, "ascii") && terminal_has_braille();
        if (!es_coil_write_picture(call->out, &coil, width, braille, error)) {
            return false;
        }
        fputc('\n', call->out);
    }
    write_figures(call, &coil);
    put_figures(call, &coil);
    warn_of_faults(call, &request, &coil);
    return write_files(call, &coil, error) &&
           (!call->wants_json || put_loops(es_put_list(call->json, "loops"), &coil.winding, error));
}
