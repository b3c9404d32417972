/* A winding in characters. Braille has 2 by 4 dots in each, which makes the dots square. */
#include "report/coil.h"

#include "base/numeric.h"

typedef enum {
    NO_ARROW,
    RIGHT,
    UP,
    LEFT,
    DOWN,
} arrow;

typedef struct {
    unsigned char dots;
    arrow heading; /* of the last wire through it */
    bool marked;   /* it shows its arrow in place of its dots */
} cell;

typedef struct {
    size_t columns, rows;
    double scale; /* dots to a metre */
    cell *cells;
} canvas;

enum {
    DOTS_BETWEEN_ARROWS = 26,
};

static arrow heading_of(es_vec3 step) {
    return fabs(step.x) > fabs(step.y) ? (step.x > 0 ? RIGHT : LEFT) : (step.y > 0 ? UP : DOWN);
}

static size_t dot_index(double offset, size_t dots) {
    return (size_t)es_clamp(floor((double)dots / 2 + offset), 0, (double)dots - 1);
}

static size_t plot(const canvas *picture, es_vec3 at, arrow heading) {
    static const unsigned char bits[4][2] = {{1, 8}, {2, 16}, {4, 32}, {64, 128}};
    const size_t x = dot_index(picture->scale * at.x, 2 * picture->columns);
    const size_t y = dot_index(-picture->scale * at.y, 4 * picture->rows);
    const size_t index = y / 4 * picture->columns + x / 2;
    picture->cells[index].dots |= bits[y % 4][x % 2];
    if (!picture->cells[index].marked) {
        picture->cells[index].heading = heading;
    }
    return index;
}

static void draw_loop(const canvas *picture, es_loop loop) {
    double since_arrow = DOTS_BETWEEN_ARROWS;
    for (size_t i = 0; i < loop.count; i++) {
        const es_vec3 step = es_vec3_sub(loop.at[(i + 1) % loop.count], loop.at[i]);
        const double dots = picture->scale * es_vec3_norm(step);
        const bool square_on = fmin(fabs(step.x), fabs(step.y)) < 0.2 * es_vec3_norm(step);
        const size_t parts = (size_t)ceil(2 * dots);
        for (size_t part = 0; part < parts; part++) {
            const es_vec3 at =
                es_vec3_add(loop.at[i], es_vec3_scale(step, (double)part / (double)parts));
            const size_t index = plot(picture, at, heading_of(step));
            since_arrow += dots / (double)parts;
            if (square_on && since_arrow > DOTS_BETWEEN_ARROWS) {
                picture->cells[index].marked = true;
                since_arrow = 0;
            }
        }
    }
}

static void write_cell(FILE *out, cell shown, bool braille) {
    static const char *const arrows[] = {"", "→", "↑", "←", "↓"};
    if (!braille || !shown.dots) {
        fputc(" >^<v"[shown.heading], out);
    } else if (shown.marked) {
        fputs(arrows[shown.heading], out);
    } else { /* U+2800 and up, in UTF-8 */
        fprintf(out, "\xE2%c%c", 0xA0 | shown.dots >> 6, 0x80 | (shown.dots & 0x3F));
    }
}

static void write_rows(FILE *out, const canvas *picture, bool braille) {
    fprintf(out, "%*s\n", (int)picture->columns / 2 + 3, "+y");
    for (size_t row = 0; row < picture->rows; row++) {
        const cell *cells = picture->cells + row * picture->columns;
        const bool labelled = row == picture->rows / 2;
        size_t end = picture->columns;
        while (!labelled && end > 0 && !cells[end - 1].dots) {
            end--;
        }
        fputs(end ? "  " : "", out);
        for (size_t column = 0; column < end; column++) {
            write_cell(out, cells[column], braille);
        }
        fputs(labelled ? " +x\n" : "\n", out);
    }
}

/* Every so many contours are drawn: few enough that they cover only part of the plane. */
static size_t stride_for(const es_coil *coil, size_t width, bool braille) {
    const double diameters =
        es_winding_length(&coil->winding) / 2 / (2 * coil->stream.shape.radius);
    const double room = (double)width * (braille ? 0.33 : 0.16);
    return (size_t)es_clamp(ceil(diameters / room), 1, (double)coil->turns);
}

bool es_coil_write_picture(FILE *out, const es_coil *coil, size_t width, bool braille,
                           es_error *error) {
    ES_SCRATCH(scratch);
    const size_t rows = (width + 1) / 2, stride = stride_for(coil, width, braille);
    const canvas picture = {width, rows, (double)width / coil->stream.shape.radius,
                            ES_NEW(&scratch, cell, width * rows)};
    if (!es_arena_ok(&scratch, error)) {
        return false;
    }
    const es_winding *winding = &coil->winding;
    for (size_t i = 0; i < winding->count; i++) {
        if (winding->loops[i].at->z > 0 && winding->levels[i] % stride == stride / 3) {
            draw_loop(&picture, winding->loops[i]);
        }
    }
    write_rows(out, &picture, braille);
    fputs("The upper plane, seen from +z. Arrows follow the current", out);
    fprintf(out, stride > 1 ? "; 1 turn in %zu is drawn.\n" : ".\n", stride);
    fprintf(out, "%s\n", es_coil_lower_plane(coil));
    return true;
}
