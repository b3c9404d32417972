#include "magnet/coupling_stack.h"

#include "base/numeric.h"
#include "magnet/coupling_prism.h"

/* A sector is cut into cells no wider than this, so that each unrolls into a box. */
#define WIDEST_CELL (20 * M_PI / 180)
/* Distances between centres, over the sum of the diagonals: within the first, cells are boxes;
 * beyond the second, they are points; between, they are clouds of Gauss points. */
#define NEAR 0.75
#define FAR 1.75

enum {
    IMAGES = 2, /* on each side; the rest are summed as an integral */
};

static es_vec3 cross(es_vec3 a, es_vec3 b) {
    return (es_vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static es_vec3 any_perpendicular(es_vec3 unit) {
    const es_vec3 other = cross(unit, fabs(unit.x) < 0.7 ? (es_vec3){1, 0, 0} : (es_vec3){0, 1, 0});
    return es_vec3_scale(other, 1 / es_vec3_norm(other));
}

static es_vec3 tray_normal(const es_magnet *magnet, const es_site *site) {
    const es_tray *tray = &magnet->trays[site->tray];
    const es_vec3 axis = es_axis_vector(tray->normal, site->position);
    const es_vec3 outward =
        es_vec3_sub(site->position, es_vec3_scale(axis, es_vec3_dot(site->position, axis)));
    const double length = es_vec3_norm(outward);
    return tray->unrolled && length > 0 ? es_vec3_scale(outward, 1 / length) : axis;
}

static void finish_cell(es_stack_cell *cell) {
    const es_vec3 size = cell->size;
    cell->volume = size.x * size.y * size.z;
    cell->diagonal = es_vec3_norm(size);
    const bool flat = size.z < cell->diagonal / 8;
    const double steps[3] = {size.x, size.y, flat ? 0 : size.z};
    cell->sample_count = flat ? 4 : 8;
    for (size_t i = 0; i < cell->sample_count; i++) {
        cell->samples[i] = cell->centre;
        for (size_t axis = 0; axis < 3; axis++) {
            const double step = (i >> axis & 1 ? 1 : -1) * steps[axis] / sqrt(12);
            cell->samples[i] =
                es_vec3_add(cell->samples[i], es_vec3_scale(cell->frame[axis], step));
        }
    }
}

static void cut_sector(es_arena *arena, const es_site *site, es_stack *stack) {
    const double radius = hypot(stack->centre.x, stack->centre.y);
    const size_t rings = (size_t)es_clamp(ceil(1.5 * site->dr / radius), 1, 3);
    const size_t spokes = (size_t)es_clamp(ceil(site->dphi / WIDEST_CELL - 1e-6), 1, 18);
    const double dr = fmin(site->dr, 2 * radius) / (double)rings,
                 dphi = site->dphi / (double)spokes;
    stack->cell_count = rings * spokes;
    stack->cells = ES_NEW(arena, es_stack_cell, stack->cell_count);
    for (size_t i = 0; stack->cells && i < stack->cell_count; i++) {
        const size_t ring = i / spokes, spoke = i % spokes;
        const double r = radius + dr * ((double)ring - (double)(rings - 1) / 2);
        const double phi = atan2(stack->centre.y, stack->centre.x) +
                           dphi * ((double)spoke - (double)(spokes - 1) / 2);
        const double centroid = (r + dr * dr / (12 * r)) * sin(dphi / 2) / (dphi / 2);
        stack->cells[i] =
            (es_stack_cell){.form = ES_STACK_SECTOR,
                            .centre = {centroid * cos(phi), centroid * sin(phi), stack->centre.z},
                            .frame = {{cos(phi), sin(phi), 0}, {-sin(phi), cos(phi), 0}, {0, 0, 1}},
                            .size = {dr, r * dphi, stack->height},
                            .radius = r,
                            .angle = phi};
        finish_cell(&stack->cells[i]);
    }
}

/* To its neighbours a disc is a square of the same area, and a sphere is a cube. */
static void make_one_cell(es_arena *arena, es_stack *stack) {
    const double side = sqrt(stack->volume / stack->height);
    const es_vec3 first = any_perpendicular(stack->normal);
    es_stack_cell cell = {.form = stack->form,
                          .centre = stack->centre,
                          .frame = {first, cross(stack->normal, first), stack->normal},
                          .size = {side, side, stack->height}};
    finish_cell(&cell);
    stack->cell_count = 1;
    stack->cells = ES_COPY(arena, es_stack_cell, &cell, 1);
}

es_stack es_stack_at(es_arena *arena, const es_magnet *magnet, const es_load *load, size_t site) {
    const es_site *at = &magnet->sites[site];
    es_stack stack = {.centre = at->position, .normal = tray_normal(magnet, at)};
    double flat_volume = 0, flat_height = 0;
    bool sheets = false;
    for (size_t kind = 0; kind < magnet->kind_count; kind++) {
        const es_piece *piece = es_kind_piece(magnet, kind);
        const int32_t count = es_load_site(load, site)[kind];
        const double volume = count * es_kind_volume(magnet, site, kind);
        stack.volume += volume;
        flat_volume += piece->thickness > 0 ? volume : 0;
        flat_height += count * piece->thickness;
        sheets = sheets || (volume > 0 && piece->volume == 0);
    }
    if (sheets) {
        stack.form = ES_STACK_SECTOR;
        stack.normal = (es_vec3){0, 0, 1};
        stack.height = stack.volume / (hypot(at->position.x, at->position.y) * at->dr * at->dphi);
        cut_sector(arena, at, &stack);
    } else {
        stack.form = flat_volume > 0 ? ES_STACK_DISC : ES_STACK_SPHERE;
        stack.height =
            flat_volume > 0 ? flat_height * stack.volume / flat_volume : cbrt(stack.volume);
        make_one_cell(arena, &stack);
    }
    return stack;
}

/* Where a body stands in a pole's mirror: z becomes flip * z + shift. */
typedef struct {
    double flip, shift;
} mirror;

static es_vec3 mirrored(es_vec3 point, mirror image) {
    return (es_vec3){point.x, point.y, image.flip * point.z + image.shift};
}

static inline double dipole_field(es_vec3 offset, es_vec3 along_a, es_vec3 along_b) {
    const double r2 = es_vec3_dot(offset, offset) + 1e-30;
    return (3 * es_vec3_dot(offset, along_a) * es_vec3_dot(offset, along_b) -
            es_vec3_dot(along_a, along_b) * r2) /
           (4 * M_PI * r2 * r2 * sqrt(r2));
}

static es_vec3 in_frame(es_vec3 vector, const es_vec3 frame[3]) {
    return (es_vec3){es_vec3_dot(vector, frame[0]), es_vec3_dot(vector, frame[1]),
                     es_vec3_dot(vector, frame[2])};
}

/* A cell and the direction of its magnetisation. */
typedef struct {
    const es_stack_cell *cell;
    es_vec3 along;
} dipole_cell;

/* Unrolling at the geometric mean of the radii keeps the distances between the points of the two
 * cells, and the product of their areas. */
static double unrolled_interaction(dipole_cell a, dipole_cell b, double turn, double rise) {
    const double radius = sqrt(a.cell->radius * b.cell->radius);
    es_prism box_a = {a.cell->size, in_frame(a.along, a.cell->frame)};
    es_prism box_b = {b.cell->size, in_frame(b.along, b.cell->frame)};
    box_a.size.y *= radius / a.cell->radius;
    box_b.size.y *= radius / b.cell->radius;
    return es_prism_interaction(box_a, box_b,
                                (es_vec3){a.cell->radius - b.cell->radius, radius * turn, rise});
}

/* Round bodies become boxes that face each other, which do not overlap unless the bodies do. */
static double box_interaction(dipole_cell a, dipole_cell b, es_vec3 offset) {
    const es_stack_cell *lead = a.cell->form >= b.cell->form ? a.cell : b.cell;
    es_vec3 frame[3] = {lead->frame[0], lead->frame[1], lead->frame[2]};
    if (lead->form != ES_STACK_SECTOR) {
        const double side = es_vec3_dot(a.cell->frame[2], b.cell->frame[2]) < 0 ? -1 : 1;
        const es_vec3 sum = es_vec3_add(a.cell->frame[2], es_vec3_scale(b.cell->frame[2], side));
        frame[2] = es_vec3_scale(sum, 1 / es_vec3_norm(sum));
        const es_vec3 across = cross(frame[2], offset);
        const double length = es_vec3_norm(across);
        frame[1] = length > 1e-9 ? es_vec3_scale(across, 1 / length) : any_perpendicular(frame[2]);
        frame[0] = cross(frame[1], frame[2]);
    }
    return es_prism_interaction((es_prism){a.cell->size, in_frame(a.along, frame)},
                                (es_prism){b.cell->size, in_frame(b.along, frame)},
                                in_frame(offset, frame));
}

static double cloud_field(dipole_cell a, dipole_cell b, mirror image) {
    double sum = 0;
    for (size_t j = 0; j < b.cell->sample_count; j++) {
        const es_vec3 source = mirrored(b.cell->samples[j], image);
        for (size_t i = 0; i < a.cell->sample_count; i++) {
            sum += dipole_field(es_vec3_sub(a.cell->samples[i], source), a.along, b.along);
        }
    }
    return sum / (double)(a.cell->sample_count * b.cell->sample_count);
}

/* A sphere's field is a dipole's, and its mean over another sphere is its value at the centre.
 * Spheres only stand for the pieces, and may overlap: those count as touching. */
static double sphere_field(dipole_cell a, dipole_cell b, es_vec3 offset) {
    const double touching = cbrt(3 / (4 * M_PI)) * (a.cell->size.x + b.cell->size.x);
    const double closeness = fmin(es_vec3_norm(offset) / touching, 1);
    return closeness * closeness * closeness * dipole_field(offset, a.along, b.along);
}

static inline bool is_far(const es_stack_cell *a, const es_stack_cell *b, es_vec3 offset) {
    return es_vec3_dot(offset, offset) > es_square(FAR * (a->diagonal + b->diagonal));
}

/* The H in a, integrated over it, from a magnetisation of 1 A/m in an image of b. */
static double cell_interaction(dipole_cell a, dipole_cell b, mirror image) {
    const es_vec3 offset = es_vec3_sub(a.cell->centre, mirrored(b.cell->centre, image));
    const double volumes = a.cell->volume * b.cell->volume;
    if (is_far(a.cell, b.cell, offset)) {
        return volumes * dipole_field(offset, a.along, b.along);
    }
    if (a.cell->form == ES_STACK_SPHERE && b.cell->form == ES_STACK_SPHERE) {
        return volumes * sphere_field(a, b, offset);
    }
    if (es_vec3_norm(offset) < NEAR * (a.cell->diagonal + b.cell->diagonal)) {
        if (a.cell->form != ES_STACK_SECTOR || b.cell->form != ES_STACK_SECTOR) {
            return box_interaction(a, b, offset);
        }
        const double turn = remainder(a.cell->angle - b.cell->angle, 2 * M_PI);
        if (fabs(turn) < 2.1 * WIDEST_CELL) {
            return unrolled_interaction(a, b, turn, offset.z);
        }
    }
    return volumes * cloud_field(a, b, image);
}

static double near_field(const es_stack *a, es_vec3 along_a, const es_stack *b, es_vec3 along_b,
                         mirror image) {
    double sum = 0;
    for (size_t i = 0; i < a->cell_count; i++) {
        for (size_t j = 0; j < b->cell_count; j++) {
            sum += cell_interaction((dipole_cell){&a->cells[i], along_a},
                                    (dipole_cell){&b->cells[j], along_b}, image);
        }
    }
    return sum / (a->volume * b->volume);
}

/* Nearly all pairs are small stacks far apart, and end here. */
static inline double image_field(const es_stack *a, es_vec3 along_a, const es_stack *b,
                                 es_vec3 along_b, mirror image) {
    /* Iron mirrors a moment across its face as it is, and one along its face reversed. */
    const es_vec3 along = {image.flip * along_b.x, image.flip * along_b.y, along_b.z};
    const es_vec3 offset = es_vec3_sub(a->cells->centre, mirrored(b->cells->centre, image));
    return a->cell_count + b->cell_count == 2 && is_far(a->cells, b->cells, offset)
               ? dipole_field(offset, along_a, along)
               : near_field(a, along_a, b, along, image);
}

static double round_self_field(const es_stack *stack, es_vec3 along_a, es_vec3 along_b) {
    const double axial =
        stack->form == ES_STACK_SPHERE
            ? 1.0 / 3
            : es_cylinder_factor(sqrt(4 / M_PI * stack->volume / stack->height), stack->height);
    const double share = es_vec3_dot(along_a, stack->normal) * es_vec3_dot(along_b, stack->normal);
    return -(axial * share + (1 - axial) / 2 * (es_vec3_dot(along_a, along_b) - share)) /
           stack->volume;
}

double es_stack_field(const es_stack *a, es_vec3 along_a, const es_stack *b, es_vec3 along_b,
                      es_poles poles) {
    const double gap = poles.gap;
    double field = a == b && a->form != ES_STACK_SECTOR
                       ? round_self_field(a, along_a, along_b)
                       : image_field(a, along_a, b, along_b, (mirror){1, 0});
    if (gap > 0) {
        for (int k = 1; k <= IMAGES; k++) {
            const double flip = k % 2 ? -1 : 1;
            field += pow(poles.strength, k) *
                     (image_field(a, along_a, b, along_b, (mirror){flip, k * gap}) +
                      image_field(a, along_a, b, along_b, (mirror){flip, -k * gap}));
        }
        /* The images beyond are two lines of dipoles, which act as a pole at the end of each. */
        const es_vec3 offset = es_vec3_sub(a->centre, b->centre);
        const double end = (IMAGES + 0.5) * gap;
        const double r2 = es_square(offset.x) + es_square(offset.y) + end * end;
        field += pow(poles.strength, IMAGES + 1) * along_a.z * along_b.z * end /
                 (2 * M_PI * gap * r2 * sqrt(r2));
    }
    return field;
}
