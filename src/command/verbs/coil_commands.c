#include "command/verbs/coil_commands.h"

static bool fit_name(size_t index, char name[ES_NAME_SIZE]) {
    return index < 2 && snprintf(name, ES_NAME_SIZE, "%s", index ? "rms" : "ppm") > 0;
}

#define LENGTH(name, help, needed)                                                                 \
    { name, "Q", help, ES_VALUE_QUANTITY, ES_LENGTH, .required = (needed), .positive = true }
#define TURNS                                                                                      \
    {                                                                                              \
        "turns", "N", "contours from zero to the peak (default 30)", ES_VALUE_COUNT,               \
            .positive = true                                                                       \
    }
#define TOLERANCE                                                                                  \
    {                                                                                              \
        "tolerance", "Q", "the deviation that is good enough (default 1%)", ES_VALUE_QUANTITY,     \
            ES_FRACTION, .positive = true                                                          \
    }
#define WIRE LENGTH("wire", "the diameter of the copper wire (default 1mm)", false)

static const es_option coil_options[] = {
    {"order", "L", "the order of the harmonic; 1 is a gradient", ES_VALUE_COUNT, .required = true},
    {"degree", "K", "its degree, from 0 to L", ES_VALUE_COUNT, .required = true},
    LENGTH("z", "the distance of each plane from the centre", true),
    LENGTH("radius", "the radius of the planes", true),
    LENGTH("dsv", "the diameter of the sphere", true),
    {"sine", NULL, "make sin(K phi) in place of cos(K phi)", .type = ES_VALUE_SWITCH},
    TURNS,
    TOLERANCE,
    WIRE,
    LENGTH("pole-gap", "design for use between iron poles this far apart", false),
    {"terms", "N", "terms of the stream function, in place of choosing them", ES_VALUE_COUNT,
     .positive = true},
    {"undamped", NULL, "solve Liu's square system, with no damping", .type = ES_VALUE_SWITCH},
    {"out", "FILE", "write the winding as .svg, .dxf or .csv; may be repeated", ES_VALUE_PATH,
     .repeats = true},
    {"width", "N", "columns of the picture, up to 400; 0 for none (default 60)",
     .type = ES_VALUE_COUNT},
    {"ascii", NULL, "draw the picture without braille", .type = ES_VALUE_SWITCH},
    ES_FORCE_OPTION,
    {0},
};

static const es_option currents_options[] = {
    {"limit", "Q", "the largest current: one for all coils, or one for each in turn",
     ES_VALUE_QUANTITY, ES_CURRENT, .required = true, .repeats = true, .positive = true},
    {"order", "N", "use every coil of orders 1 to N (2 if no coil is named)", ES_VALUE_COUNT,
     .positive = true},
    {"coil", "NAME", "use the coil of a harmonic, such as A20 or B11; may be repeated",
     ES_VALUE_TEXT, .repeats = true},
    {"winding", "FILE", "use the wires in a CSV file from coil; may be repeated", ES_VALUE_PATH,
     .repeats = true},
    {"fit", "WHAT", "what to make least, by default the peak to peak", ES_VALUE_CHOICE,
     .choice = fit_name},
    LENGTH("z", "the distance of each plane from the centre (default: the trays')", false),
    LENGTH("radius", "the radius of the planes (default: the trays')", false),
    TURNS,
    TOLERANCE,
    WIRE,
    {0},
};

static const es_command commands[] = {
    {"coil", "design a biplanar shim or gradient coil",
     "The coil lies on two planes, at z and -z, and makes the harmonic r^L P_LK(cos theta) "
     "cos(K phi) in Bz, by Liu's method. Candidates are wound and judged by the field of their "
     "wires: the one that takes least power within the tolerance wins, or else about the purest. "
     "Deviation is the largest departure from the harmonic on the sphere, over the harmonic's "
     "peak. Purity is 1 less the rms of all else, over the harmonic's rms. Length and resistance "
     "are of both planes in series, without joins or leads. SVG and DXF are at full size, in "
     "millimetres. CSV lists the corners of each loop in the direction of the current.",
     coil_options, ES_NO_JOB, .slow = true, .run = es_run_coil},
    {"currents", "fit shim coil currents to what the passive shim leaves",
     "The field to be evened is the one predicted for the plan that waits or was last placed, or "
     "else the latest map. Coils given by --order or --coil are designed as coil would design "
     "them, for the magnet's sphere and poles. For coils that have been built, give their files "
     "with --winding. Limits go to the coils in the order of --order, --coil and --winding. The "
     "prediction is the field of the wires, with their images in the poles. A positive current "
     "runs as the drawings show, and B0 must lie along +z. The job is not changed.",
     currents_options, ES_READS_JOB, .slow = true, .run = es_run_currents},
    {0},
};

const es_command_group es_coil_commands = {"Shim coils", commands};
