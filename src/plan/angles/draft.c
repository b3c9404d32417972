#include "plan/angles/draft.h"

#include <stdlib.h>
#include <string.h>

#include "base/numeric.h"
#include "plan/angles/soft_size.h"

/* About what the pieces' errors add to a peak. Without it, strong pieces are set against each other
 * and the next map misses; with much more, no small correction seems worth its risk. */
#define HANDLING_SIGMAS 1.5

enum {
    /* Counts rise by a quarter at a time, so this many reach ES_MAX_PIECES_AT_SITE. */
    STACKS_OF_A_PIECE = 48,
};

static int compare_stacks(const void *first, const void *second) {
    const es_stack *a = first, *b = second;
    if (a->moment != b->moment) {
        return a->moment < b->moment ? -1 : 1;
    }
    return (a->piece > b->piece) - (a->piece < b->piece);
}

static size_t list_stacks(const es_angle_problem *problem, es_stack *stacks) {
    const es_magnet *magnet = problem->magnet;
    double strongest = 0;
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        strongest =
            fmax(strongest, magnet->pieces[piece].stock ? es_kind_moment(magnet, 0, piece) : 0);
    }
    size_t listed = 1;
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        const double moment = es_kind_moment(magnet, 0, piece);
        const bool usable =
            magnet->pieces[piece].stock && (!problem->coarse || moment == strongest);
        int32_t count = usable ? (int32_t)(ES_FULL / es_kind_room(magnet, 0, piece)) : 0;
        for (; count > 0; count -= count / 5 + 1) {
            stacks[listed++] = (es_stack){piece, count, count * moment};
        }
    }
    qsort(stacks, listed, sizeof *stacks, compare_stacks);
    return listed;
}

/* Adds or takes away a pocket's pieces in the tallies. Returns their moment. */
static double tally(es_draft *draft, size_t site, bool add) {
    const es_magnet *magnet = draft->problem->magnet;
    double moment = 0;
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        const int32_t count = es_load_site(&draft->load, site)[piece];
        const size_t change = (size_t)(add ? count : -count);
        draft->used[piece] += change;
        draft->piece_count += change;
        draft->volume_in[magnet->sites[site].carrier] +=
            (add ? count : -count) * magnet->pieces[piece].volume;
        moment += count * es_kind_moment(magnet, site, piece);
    }
    return moment;
}

static double peak_at(const es_angle_problem *problem, size_t site) {
    double peak = 0;
    for (size_t i = 0; i < problem->part_count - problem->firm_count; i++) {
        const es_goal_part *part = &problem->parts[i];
        const double size =
            hypot(es_part_size(part, es_column(problem->effect, 2 * site), NULL),
                  es_part_size(part, es_column(problem->effect, 2 * site + 1), NULL));
        peak = fmax(peak, size / M_SQRT2 / part->limit);
    }
    return peak;
}

static void make_arrays(es_arena *arena, es_draft *draft) {
    const es_angle_problem *problem = draft->problem;
    draft->dials = ES_NEW(arena, es_dial, draft->dial_count);
    draft->load = es_load_copy(arena, &problem->held);
    draft->rows = ES_COPY(arena, double, problem->now, problem->effect.rows);
    draft->margins = ES_NEW(arena, double, problem->effect.rows);
    draft->open_in = ES_NEW(arena, size_t, problem->magnet->carrier_count);
    draft->volume_in = ES_NEW(arena, double, problem->magnet->carrier_count);
}

bool es_draft_create(es_arena *arena, const es_angle_problem *problem, es_draft *draft,
                     es_error *error) {
    const size_t sites = problem->magnet->site_count;
    es_stack *stacks =
        ES_NEW(arena, es_stack, 1 + STACKS_OF_A_PIECE * problem->magnet->piece_count);
    double *peaks = ES_NEW(arena, double, sites);
    *draft = (es_draft){.peaks = peaks,
                        .problem = problem,
                        .stacks = stacks,
                        .dial_count = problem->effect.columns - sites};
    make_arrays(arena, draft);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    draft->stack_count = list_stacks(problem, stacks);
    for (size_t site = 0; site < sites; site++) {
        peaks[site] = peak_at(problem, site);
    }
    for (size_t dial = 0; dial < draft->dial_count; dial++) {
        draft->dials[dial] = dial < sites ? (es_dial){tally(draft, dial, true),
                                                      es_load_angle(&problem->held, dial), false}
                                          : (es_dial){1, M_PI / 2, true};
    }
    es_draft_update_margins(draft);
    return true;
}

es_draft es_draft_clone(es_arena *arena, const es_draft *draft) {
    es_draft clone = *draft;
    make_arrays(arena, &clone);
    if (!arena->exhausted) {
        es_draft_assign(&clone, draft);
    }
    return clone;
}

void es_draft_assign(es_draft *to, const es_draft *from) {
    const es_magnet *magnet = from->problem->magnet;
    const size_t rows = from->problem->effect.rows;
    memcpy(to->dials, from->dials, from->dial_count * sizeof *to->dials);
    memcpy(to->load.counts, from->load.counts,
           magnet->site_count * magnet->kind_count * sizeof(int32_t));
    memcpy(to->rows, from->rows, rows * sizeof *to->rows);
    memcpy(to->margins, from->margins, rows * sizeof *to->margins);
    memcpy(to->open_in, from->open_in, magnet->carrier_count * sizeof *to->open_in);
    memcpy(to->volume_in, from->volume_in, magnet->carrier_count * sizeof *to->volume_in);
    memcpy(to->used, from->used, sizeof to->used);
    to->open_count = from->open_count;
    to->carrier_count = from->carrier_count;
    to->piece_count = from->piece_count;
}

const double *es_dial_column(const es_draft *draft, size_t dial, size_t quarter) {
    const size_t sites = draft->problem->magnet->site_count;
    if (dial < sites) {
        return es_column(draft->problem->effect, 2 * dial + quarter);
    }
    return quarter == 0 ? es_column(draft->problem->effect, sites + dial) : NULL;
}

void es_dial_effect(const es_draft *draft, size_t dial, double moment, double angle, double *rows) {
    const es_dial *now = &draft->dials[dial];
    const double changes[2] = {moment * cos(angle) - now->moment * cos(now->angle),
                               moment * sin(angle) - now->moment * sin(now->angle)};
    for (size_t quarter = 0; quarter < 2; quarter++) {
        const double *column = es_dial_column(draft, dial, quarter);
        if (column && changes[quarter] != 0) {
            es_add_scaled(rows, changes[quarter], column, draft->problem->effect.rows);
        }
    }
}

static void set_dial(es_draft *draft, size_t dial, double moment, double angle) {
    es_dial_effect(draft, dial, moment, angle, draft->rows);
    draft->dials[dial].moment = moment;
    draft->dials[dial].angle = angle;
}

void es_draft_turn(es_draft *draft, size_t dial, double angle) {
    set_dial(draft, dial, draft->dials[dial].moment, angle);
}

bool es_draft_open(es_draft *draft, size_t site) {
    const es_site *pocket = &draft->problem->magnet->sites[site];
    const bool first = draft->open_in[pocket->carrier] == 0;
    if (draft->dials[site].open) {
        return true;
    }
    if (pocket->blocked || (first && draft->carrier_count >= draft->problem->max_carriers)) {
        return false;
    }
    draft->dials[site].open = true;
    draft->open_in[pocket->carrier]++;
    draft->open_count++;
    draft->carrier_count += first;
    return true;
}

/* Whatever uses no more than the pocket does now is allowed, even past a limit. */
static bool allows(const es_draft *draft, size_t site, const int32_t *counts) {
    const es_magnet *magnet = draft->problem->magnet;
    double volume = 0;
    long pieces = 0;
    for (size_t piece = 0; piece < magnet->piece_count; piece++) {
        const int32_t more = counts[piece] - es_load_site(&draft->load, site)[piece];
        if (more > 0 && draft->used[piece] + (size_t)more > magnet->pieces[piece].stock) {
            return false;
        }
        pieces += more;
        volume += more * magnet->pieces[piece].volume;
    }
    return (pieces <= 0 || draft->piece_count + (size_t)pieces <= draft->problem->max_pieces) &&
           (volume <= 0 || magnet->carrier_volume == 0 ||
            draft->volume_in[magnet->sites[site].carrier] + volume <=
                magnet->carrier_volume * ES_FULL);
}

static void put(es_draft *draft, size_t site, const int32_t *counts, double angle) {
    tally(draft, site, false);
    memcpy(es_load_site(&draft->load, site), counts, draft->load.kind_count * sizeof *counts);
    set_dial(draft, site, tally(draft, site, true), angle);
}

bool es_draft_close(es_draft *draft, size_t site) {
    const es_load *held = &draft->problem->held;
    if (!draft->dials[site].open) {
        return true;
    }
    if (!allows(draft, site, es_load_site(held, site))) {
        return false;
    }
    put(draft, site, es_load_site(held, site), es_load_angle(held, site));
    draft->dials[site].open = false;
    draft->open_count--;
    draft->carrier_count -= --draft->open_in[draft->problem->magnet->sites[site].carrier] == 0;
    return true;
}

bool es_draft_fits(const es_draft *draft, size_t site, size_t stack) {
    int32_t counts[ES_MAX_PIECES] = {0};
    counts[draft->stacks[stack].piece] = draft->stacks[stack].count;
    return allows(draft, site, counts);
}

void es_draft_fill(es_draft *draft, size_t site, size_t stack, double angle) {
    int32_t counts[ES_MAX_PIECES] = {0};
    counts[draft->stacks[stack].piece] = draft->stacks[stack].count;
    put(draft, site, counts, angle);
}

/* Of either channel, whatever the angles, if all that an open pocket held and holds is handled. */
static double variance_at(const es_draft *draft, size_t site) {
    const es_magnet *magnet = draft->problem->magnet;
    double variance = 0;
    for (size_t i = 0; i < magnet->piece_count; i++) {
        const es_piece *piece = &magnet->pieces[i];
        const int32_t handled =
            es_load_site(&draft->load, site)[i] + es_load_site(&draft->problem->held, site)[i];
        variance += handled * es_square(es_kind_moment(magnet, site, i)) *
                    (es_square(piece->tolerance) + es_square(piece->angle_tolerance)) / 2;
    }
    return variance;
}

void es_draft_update_margins(es_draft *draft) {
    const es_angle_problem *problem = draft->problem;
    const size_t rows = problem->effect.rows;
    for (size_t row = 0; row < rows; row++) {
        draft->margins[row] =
            problem->variances ? es_square(problem->sigmas) * problem->variances[row] : 0;
    }
    for (size_t site = 0; site < problem->magnet->site_count; site++) {
        const double variance =
            draft->dials[site].open ? es_square(HANDLING_SIGMAS) * variance_at(draft, site) : 0;
        const double *first = es_dial_column(draft, site, 0),
                     *second = es_dial_column(draft, site, 1);
        for (size_t row = 0; variance > 0 && row < rows; row++) {
            draft->margins[row] += variance * (first[row] * first[row] + second[row] * second[row]);
        }
    }
    for (size_t row = 0; row < rows; row++) {
        draft->margins[row] = sqrt(draft->margins[row]);
    }
    for (size_t i = problem->part_count - problem->firm_count; i < problem->part_count; i++) {
        memset(draft->margins + problem->parts[i].first, 0,
               problem->parts[i].count * sizeof(double));
    }
}

double es_draft_share(const es_draft *draft) {
    return es_worst_share(draft->problem, draft->rows, draft->margins);
}
