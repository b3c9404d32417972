/* After an optional row number come a position and a field, in either order, or a field alone. The
 * position may be a move. The field is one reading, three components, or those and their size. */
#include "formats/map/headerless.h"

#include <string.h>

#include "base/numeric.h"
#include "base/text.h"
#include "formats/map/rivals.h"

/* A magnitude is within this share of the size of its components. */
#define AGREEMENT 0.005
/* A magnet's field points one way: the mean of its directions is at least this long. */
#define ONE_WAY 0.97
/* Sizes that spread over more than this share of their median are not a magnet's field. */
#define EVEN 0.25
/* Moves wind to and fro, and stay within this share of their total length of their middle. */
#define MOST_REACH 0.06

enum {
    WIDEST = 8,
    ROWS_SAMPLED = 255,
};

typedef struct {
    const es_row **rows; /* of data */
    size_t count;
    size_t columns[WIDEST], width; /* those that hold numbers, without the row number */
} numbers;

/* Places among those columns. */
typedef struct {
    size_t first, size;
    bool magnitude_first;
} field_group;

typedef struct {
    field_group field;
    size_t position;
    es_vec3 *reached; /* if the positions are moves: their sums */
} layout;

typedef struct {
    const numbers *table;
    layout layouts[4];
    size_t count;
} candidates;

static double number_at(const numbers *n, size_t row, size_t place) {
    return es_row_cell(n->rows[row], n->columns[place]).number;
}

static es_vec3 triple_at(const numbers *n, size_t row, size_t first) {
    return (es_vec3){number_at(n, row, first), number_at(n, row, first + 1),
                     number_at(n, row, first + 2)};
}

static double field_at(const numbers *n, size_t row, field_group field) {
    return field.size == 1 ? number_at(n, row, field.first)
                           : es_vec3_norm(triple_at(n, row, field.first + field.magnitude_first));
}

/* A quantile, over some of the rows, of the size of the field or else of its stated magnitude's
 * disagreement with that. INFINITY if no row has one. */
static double quantile_of(const numbers *n, field_group field, bool disagreement, double fraction) {
    double values[ROWS_SAMPLED];
    const size_t rows = es_min_size(n->count, ROWS_SAMPLED);
    size_t known = 0;
    for (size_t i = 0; i < rows; i++) {
        const size_t row = i * n->count / rows;
        const double size = fabs(field_at(n, row, field));
        values[known] = size;
        if (disagreement) {
            const double stated = number_at(n, row, field.first + (field.magnitude_first ? 0 : 3));
            values[known] = fabs(fabs(stated) / size - 1);
        }
        known += size > 0 && isfinite(values[known]);
    }
    return known > 0 ? es_quantile(values, known, fraction) : INFINITY;
}

static double unevenness(const numbers *n, field_group field) {
    return (quantile_of(n, field, false, 0.9) - quantile_of(n, field, false, 0.1)) /
           quantile_of(n, field, false, 0.5);
}

static bool points_one_way(const numbers *n, size_t first) {
    es_vec3 sum = {0};
    double count = 0;
    for (size_t row = 0; row < n->count; row++) {
        const es_vec3 b = triple_at(n, row, first);
        if (isnormal(es_vec3_norm(b))) {
            const double sign = es_vec3_dot(b, sum) < 0 ? -1 : 1;
            sum = es_vec3_add(sum, es_vec3_scale(b, sign / es_vec3_norm(b)));
            count++;
        }
    }
    return es_vec3_norm(sum) > ONE_WAY * count;
}

/* With B0 along x, Bx is nearly the size of By, Bz and the magnitude too, so the closer wins. */
static bool find_group(const numbers *n, size_t first, size_t size, field_group *field) {
    const field_group trailing = {first, size, false}, leading = {first, size, true};
    *field = trailing;
    if (size != 4) {
        return size == 1 || size == 3;
    }
    const double after = quantile_of(n, trailing, true, 0.5),
                 before = quantile_of(n, leading, true, 0.5);
    field->magnitude_first = before < after;
    return fmin(before, after) < AGREEMENT;
}

static bool gather_numbers(es_arena *arena, const es_columns_found *columns, bool with_field,
                           numbers *n) {
    const es_input_table *table = columns->table;
    *n = (numbers){.rows = ES_NEW(arena, const es_row *, table->count)};
    for (size_t i = columns->first; n->rows && i < table->count; i++) {
        n->rows[n->count] = &table->rows[i];
        n->count += es_is_data(columns, &table->rows[i]) && es_row_numbers(&table->rows[i]) > 0;
    }
    for (size_t column = 0; column < columns->width; column++) {
        const es_range range = es_column_range(columns, column);
        if (range.low <= range.high && n->width++ < WIDEST) {
            n->columns[n->width - 1] = column;
        }
    }
    const bool spare = with_field ? n->width == 2 || n->width == 5 || n->width >= 7 : n->width == 4;
    if (n->width <= WIDEST && spare && es_column_counts(columns, n->columns[0])) {
        memmove(n->columns, n->columns + 1, --n->width * sizeof *n->columns);
    }
    return n->count > 0 && n->width < WIDEST;
}

static void assign(const numbers *n, const layout *chosen, es_column_role roles[ES_MAX_COLUMNS]) {
    const field_group field = chosen->field;
    for (unsigned i = 0; i < 3; i++) {
        if (n->width > field.size) {
            roles[n->columns[chosen->position + i]] =
                (chosen->reached ? ES_COLUMN_DX : ES_COLUMN_X) + i;
        }
        if (field.size >= 3) {
            roles[n->columns[field.first + field.magnitude_first + i]] = ES_COLUMN_BX + i;
        }
    }
    if (field.size == 1 || field.size == 4) {
        roles[n->columns[field.first + (field.magnitude_first ? 0 : field.size - 1)]] = ES_COLUMN_B;
    }
}

typedef struct {
    char text[96];
} option_text;

/* The options that choose a layout; with `angles`, one whose position is in those three roles. */
static option_text options_for(const numbers *n, const layout *chosen,
                               const es_column_role *angles) {
    es_column_role roles[ES_MAX_COLUMNS] = {0};
    option_text out = {"--columns "};
    assign(n, chosen, roles);
    for (unsigned i = 0; i < 3; i++) {
        roles[n->columns[chosen->position + i]] = angles ? angles[i] : ES_COLUMN_X + i;
    }
    for (size_t i = 0; i <= n->columns[n->width - 1]; i++) {
        es_text_append(out.text, sizeof out.text, "%s%s", i ? "," : "", es_role_name(roles[i]));
    }
    es_text_append(out.text, sizeof out.text, "%s", chosen->reached ? " --moves" : "");
    return out;
}

/* A sphere's angles run over half a turn and a whole one, in degrees or in radians. */
static bool looks_spherical(const es_columns_found *columns, const size_t *position,
                            es_column_role roles[3]) {
    const es_range r = es_column_range(columns, position[0]);
    const es_range a = es_column_range(columns, position[1]),
                   b = es_column_range(columns, position[2]);
    const bool azimuth_first = a.high - a.low > b.high - b.low;
    const es_range around = azimuth_first ? a : b, polar = azimuth_first ? b : a;
    const double turn = around.high - around.low > ES_MOST_RADIANS ? 360 : 2 * M_PI;
    const double wide = (around.high - around.low) / turn, narrow = (polar.high - polar.low) / turn;
    const bool from_zero = fabs(a.low) < turn / 8 || fabs(b.low) < turn / 8;
    roles[0] = ES_COLUMN_R;
    roles[azimuth_first ? 1 : 2] = ES_COLUMN_PHI;
    roles[azimuth_first ? 2 : 1] = polar.low < 0 ? ES_COLUMN_LATITUDE : ES_COLUMN_THETA;
    return r.low >= 0 && r.high > 0 && wide > 0.7 && wide <= 1.001 &&
           (r.low == r.high || (from_zero && narrow > 0.3 && narrow <= 0.501));
}

/* NULL unless the sums stay as near to one another as those of a scan's moves do. */
static es_vec3 *sum_moves(es_arena *arena, const numbers *n, size_t position) {
    es_vec3 *reached = ES_NEW(arena, es_vec3, n->count), at = {0}, middle = {0};
    double length = 0, reach = 0;
    for (size_t row = 0; reached && row < n->count; row++) {
        reached[row] = at = es_vec3_add(at, triple_at(n, row, position));
        length += es_vec3_norm(triple_at(n, row, position));
        middle = es_vec3_add(middle, es_vec3_scale(at, 1 / (double)n->count));
    }
    for (size_t row = 0; reached && row < n->count; row++) {
        reach = fmax(reach, es_vec3_distance(reached[row], middle));
    }
    return reach < MOST_REACH * length ? reached : NULL;
}

static void list_layouts(es_scan *scan, const numbers *n, candidates *all) {
    field_group last, first;
    const bool at_end = find_group(n, 3, n->width - 3, &last);
    if (at_end) {
        all->layouts[all->count++] = (layout){last, 0, NULL};
    }
    if (find_group(n, 0, n->width - 3, &first) && unevenness(n, first) > 0 &&
        unevenness(n, first) < EVEN && !(at_end && unevenness(n, last) <= unevenness(n, first))) {
        all->layouts[all->count++] = (layout){first, first.size, NULL};
    }
    for (size_t i = 0, absolute = all->count; !scan->options->has_moves && i < absolute; i++) {
        layout moved = all->layouts[i];
        moved.reached = sum_moves(scan->arena, n, moved.position);
        all->layouts[all->count] = moved;
        all->count += moved.reached != NULL;
    }
}

static bool read_layout(const void *context, size_t way, size_t row, es_vec3 *at, double *value) {
    const candidates *all = context;
    const layout *tried = &all->layouts[way];
    *at = tried->reached ? tried->reached[row] : triple_at(all->table, row, tried->position);
    *value = field_at(all->table, row, tried->field);
    return *value != 0;
}

/* Moves run along one axis at a time, and positions seldom lie so. */
static bool mostly_on_axes(const numbers *n, size_t position) {
    size_t rows = 0;
    for (size_t row = 0; row < n->count; row++) {
        const es_vec3 p = triple_at(n, row, position);
        rows += (p.x == 0) + (p.y == 0) + (p.z == 0) == 2;
    }
    return 2 * rows > n->count;
}

/* The first layout is the usual one. It stands unless another beats it, or is as likely. */
static bool choose_layout(es_scan *scan, const candidates *all, size_t *chosen, es_error *error) {
    const numbers *n = all->table;
    const es_rivals rivals = {all->count, n->count, read_layout, all, .own_values = true};
    es_contest contest;
    if (!es_weigh_rivals(&rivals, &contest, error)) {
        return false;
    }
    const size_t close = es_close_rival(&contest), other = contest.best ? contest.best : close;
    if (close == contest.best) {
        *chosen = contest.best;
        if (*chosen != 0) {
            es_scan_say(scan, "Taken as %s: a harmonic fit leaves %.1f times less than for %s.",
                        options_for(n, &all->layouts[*chosen], NULL).text, contest.lead[*chosen][0],
                        options_for(n, all->layouts, NULL).text);
        }
        return true;
    }
    const layout *rival = &all->layouts[other];
    const bool likely = rival->reached ? mostly_on_axes(n, rival->position)
                                       : unevenness(n, all->layouts[0].field) >= EVEN;
    if (!likely && !es_leans_to(&contest, other, 0)) {
        return true;
    }
    return es_fail(
        error, "%s: has no header, and the field fits two readings of it; give `%s` or `%s`",
        scan->name, options_for(n, all->layouts, NULL).text, options_for(n, rival, NULL).text);
}

static bool refuse_shape(const es_scan *scan, const es_columns_found *columns, es_error *error) {
    const es_sphere_grid grid = scan->magnet ? scan->magnet->mapping.sphere : (es_sphere_grid){0};
    const size_t rows = columns->table->count - columns->first;
    if (columns->width > WIDEST && grid.latitudes) {
        return es_fail(error,
                       "%s: has %zu rows of %zu numbers and no header; a table of the magnet's "
                       "[points] has %zu latitudes by %zu longitudes and no labels. If each row is "
                       "a point, " ES_COLUMNS_ADVICE,
                       scan->name, rows, columns->width, grid.latitudes, grid.longitudes);
    }
    return es_fail(error, "%s: has %zu columns and no header; " ES_COLUMNS_ADVICE, scan->name,
                   columns->width);
}

static bool find_layout(es_scan *scan, const es_columns_found *columns, const numbers *n,
                        layout *found, es_error *error) {
    if (find_group(n, 0, n->width, &found->field) &&
        (n->width == 1 || points_one_way(n, found->field.magnitude_first))) {
        return true;
    }
    candidates all = {.table = n};
    size_t chosen = 0;
    es_column_role angles[3];
    if (n->width > 3) {
        list_layouts(scan, n, &all);
    }
    if (all.count == 0) {
        return refuse_shape(scan, columns, error);
    }
    if (looks_spherical(columns, n->columns + all.layouts[0].position, angles)) {
        return es_fail(error,
                       "%s: has no header, and its positions could be a radius and angles; give "
                       "`%s` or `%s`",
                       scan->name, options_for(n, all.layouts, angles).text,
                       options_for(n, all.layouts, NULL).text);
    }
    const bool ok = all.count == 1 || choose_layout(scan, &all, &chosen, error);
    *found = all.layouts[chosen];
    return ok;
}

bool es_guess_roles(es_scan *scan, es_columns_found *columns, bool with_field, es_error *error) {
    es_column_role roles[ES_MAX_COLUMNS] = {0};
    numbers n;
    layout found = {0};
    const bool gathered = gather_numbers(scan->arena, columns, with_field, &n);
    if (!es_arena_ok(scan->arena, error)) {
        return false;
    }
    if (!with_field && !(gathered && (n.width == 3 || n.width == 4) &&
                         !looks_spherical(columns, n.columns, (es_column_role[3]){0}))) {
        return es_fail(error,
                       "%s: its %zu columns are not plainly x, y and z; give it a header, such as "
                       "x_mm,y_mm,z_mm or r_mm,theta_deg,phi_deg",
                       scan->name, columns->width);
    }
    if (with_field && !(gathered ? find_layout(scan, columns, &n, &found, error)
                                 : refuse_shape(scan, columns, error))) {
        return false;
    }
    assign(&n, &found, roles);
    columns->count = columns->width;
    for (size_t i = 0; i < columns->count; i++) {
        columns->headings[i].role = roles[i];
    }
    return true;
}
