#include "job/fold.h"

#include <stdlib.h>
#include <string.h>

#include "job/history.h"
#include "job/settings.h"
#include "job/stage.h"

/* The state, with its arrays open to writing. */
typedef struct {
    es_job_state *state;
    es_round *maps;
    es_job_round *rounds;
    es_placement *placements;
    es_mark *marks;
    bool *blocked;
    es_setting *settings;
} folding;

static es_job_round *present_round(const folding *f) {
    return &f->rounds[f->state->problem.round_count - 1];
}

static void set_pending(const folding *f, size_t site, const es_load *like, es_mark mark) {
    es_load_copy_site(&f->state->pending, site, like, site);
    f->marks[site] = mark;
}

/* Makes a pocket what the plan asks, and not yet done. */
static void reopen(const folding *f, size_t site) {
    const es_load *held = &f->state->held, *asked = f->state->plan ? &f->state->plan->load : held;
    set_pending(f, site, asked,
                es_load_site_equal(asked, held, site) ? ES_MARK_NONE : ES_MARK_OPEN);
}

/* Leaves a pocket as it was. */
static void pass_over(const folding *f, size_t site) {
    reopen(f, site);
    if (f->marks[site] == ES_MARK_OPEN) {
        set_pending(f, site, &f->state->held, f->blocked[site] ? ES_MARK_BLOCKED : ES_MARK_SKIPPED);
    }
}

static void edit(const folding *f, const es_step *step, size_t site) {
    const es_load pocket = es_edited_pocket(f->state->problem.magnet, step);
    es_load_copy_site(&f->state->pending, site, &pocket, 0);
    f->marks[site] = ES_MARK_EDITED;
    f->state->stage = ES_STAGE_PLACING;
}

/* A pocket that is freed again stays left out, as a skipped one, until it is unticked. */
static void set_blocked(const folding *f, const es_step *step, size_t site) {
    f->blocked[site] = step->kind == ES_STEP_BLOCK;
    f->state->problem_stamp = step->number;
    if (f->marks[site] == (f->blocked[site] ? ES_MARK_OPEN : ES_MARK_BLOCKED)) {
        pass_over(f, site);
    }
}

static void start_afresh(const folding *f, es_stage stage, const es_plan *plan) {
    f->state->stage = stage;
    f->state->plan = plan;
    for (size_t site = 0; site < f->state->held.site_count; site++) {
        reopen(f, site);
    }
}

static void apply_to_site(const folding *f, const es_step *step, size_t site) {
    switch (step->kind) {
    case ES_STEP_TICK:
        reopen(f, site);
        f->marks[site] = f->marks[site] == ES_MARK_OPEN ? ES_MARK_TICKED : ES_MARK_NONE;
        break;
    case ES_STEP_UNTICK:
        reopen(f, site);
        break;
    case ES_STEP_SKIP:
        pass_over(f, site);
        break;
    case ES_STEP_EDIT:
        edit(f, step, site);
        break;
    default:
        set_blocked(f, step, site);
    }
}

/* Taking back the last edit by hand leaves nothing to place. */
static void leave_idle_placing(const folding *f) {
    es_job_state *state = f->state;
    if (state->stage != ES_STAGE_PLACING || state->plan) {
        return;
    }
    for (size_t site = 0; site < state->held.site_count; site++) {
        if (f->marks[site] != ES_MARK_NONE) {
            return;
        }
    }
    state->stage = ES_STAGE_MEASURED;
}

static void start_round(const folding *f, const es_step *step) {
    es_job_state *state = f->state;
    if (state->stage == ES_STAGE_PLACING) {
        present_round(f)->planned = NULL;
        present_round(f)->predicted_ppm = NAN;
    }
    const es_map *map = &step->measurement->map;
    f->maps[state->problem.round_count++] = (es_round){*map, state->held};
    *present_round(f) =
        (es_job_round){.measured = step, .measured_ppm = es_map_ppm(map), .predicted_ppm = NAN};
    state->problem_stamp = step->number;
    start_afresh(f, ES_STAGE_MEASURED, NULL);
}

static void place(const folding *f, const es_step *step) {
    es_job_state *state = f->state;
    es_job_round *round = present_round(f);
    const bool as_planned = state->plan && es_load_equal(&state->plan->load, &step->load);
    round->placed = step;
    if (!as_planned && step->imported) {
        round->planned = NULL;
        round->predicted_ppm = NAN;
    }
    /* Release 1.0 recorded no prediction of its own here, so its rounds keep their plan's. */
    if (!as_planned && step->predicted_ppm > 0) {
        round->predicted_ppm = step->predicted_ppm;
    }
    f->placements[state->placement_count++] = (es_placement){step->load, state->planted};
    state->planted = ES_MISTAKE_NONE;
    state->held = step->load;
    start_afresh(f, ES_STAGE_PLACED, NULL);
}

static void plant(const folding *f, es_mistake mistake) {
    if (f->state->stage == ES_STAGE_PLACED) {
        f->placements[f->state->placement_count - 1].mistake = mistake;
    } else {
        f->state->planted = mistake;
    }
}

static void correct(const folding *f) {
    f->state->planted = ES_MISTAKE_NONE;
    for (size_t i = 0; i < f->state->placement_count; i++) {
        f->placements[i].mistake = ES_MISTAKE_NONE;
    }
}

static void set(const folding *f, const es_step *step) {
    for (size_t i = 0; i < step->setting_count; i++) {
        es_put_setting(f->settings, &f->state->setting_count, step->settings[i]);
        if (strcmp(step->settings[i].key, "strength") == 0) {
            f->state->problem_stamp = step->number;
        }
    }
}

static void apply(const folding *f, const es_step *step) {
    switch (step->kind) {
    case ES_STEP_LOAD:
        f->state->held = step->load;
        start_afresh(f, ES_STAGE_EMPTY, NULL);
        break;
    case ES_STEP_MEASURE:
        start_round(f, step);
        break;
    case ES_STEP_TUNE:
        present_round(f)->tuned = step;
        break;
    case ES_STEP_PLAN:
        present_round(f)->planned = step;
        present_round(f)->predicted_ppm = step->plan->figures[ES_FIGURE_PREDICTED_PPM];
        start_afresh(f, ES_STAGE_PLACING, step->plan);
        break;
    case ES_STEP_PLACE:
        place(f, step);
        break;
    case ES_STEP_SET:
        set(f, step);
        break;
    case ES_STEP_MISTAKE:
        plant(f, step->mistake);
        break;
    case ES_STEP_CORRECT:
        correct(f);
        break;
    default:
        for (size_t i = 0; i < step->site_count; i++) {
            apply_to_site(f, step, step->sites[i]);
        }
        leave_idle_placing(f);
    }
}

/* By carrier, then as labels count: A2 before A10, and Z1 before AA1. */
static int compare_pockets(const void *first, const void *second, void *sites) {
    const es_site *a = (const es_site *)sites + *(const size_t *)first;
    const es_site *b = (const es_site *)sites + *(const size_t *)second;
    const size_t letters_a = strcspn(a->label, "0123456789");
    const size_t letters_b = strcspn(b->label, "0123456789");
    if (a->carrier != b->carrier) {
        return a->carrier < b->carrier ? -1 : 1;
    }
    if (letters_a != letters_b) {
        return letters_a < letters_b ? -1 : 1;
    }
    return strverscmp(a->label, b->label);
}

void es_sort_pockets(const es_magnet *magnet, size_t *sites, size_t count) {
    qsort_r(sites, count, sizeof *sites, compare_pockets, magnet->sites);
}

static void order_pockets(const es_magnet *magnet, size_t *order, es_job_state *state) {
    for (size_t site = 0; site < magnet->site_count; site++) {
        state->mark_counts[state->marks[site]]++;
        if (state->marks[site] != ES_MARK_NONE) {
            order[state->order_count++] = site;
        }
    }
    es_sort_pockets(magnet, order, state->order_count);
    state->order = order;
}

bool es_fold(es_arena *arena, const es_job *job, size_t position, es_load empty, bool *blocked,
             es_job_state *state, es_error *error) {
    const es_magnet *magnet = &job->magnet;
    size_t step_count = 0, round_count = 0, setting_count = 0;
    const es_step **steps = es_steps_in_force(arena, job, position, &step_count);
    for (size_t i = 0; steps && i < step_count; i++) {
        round_count = steps[i]->round;
        setting_count += steps[i]->setting_count;
    }
    folding f = {.state = state,
                 .maps = ES_NEW(arena, es_round, round_count),
                 .rounds = ES_NEW(arena, es_job_round, round_count),
                 .placements = ES_NEW(arena, es_placement, round_count),
                 .marks = ES_NEW(arena, es_mark, magnet->site_count),
                 .settings = ES_NEW(arena, es_setting, setting_count)};
    f.blocked = blocked;
    *state = (es_job_state){.problem = {magnet, f.maps, 0},
                            .rounds = f.rounds,
                            .held = empty,
                            .pending = es_load_new(arena, magnet),
                            .marks = f.marks,
                            .placements = f.placements,
                            .settings = f.settings,
                            .steps = steps,
                            .step_count = step_count};
    size_t *order = ES_NEW(arena, size_t, magnet->site_count);
    if (!es_arena_ok(arena, error)) {
        return false;
    }
    for (size_t i = 0; i < state->step_count; i++) {
        const es_step *step = state->steps[i];
        if (!es_stage_allows(state->stage, step, error)) {
            return es_fail(error, "step %zu is out of place, so the job is damaged", step->number);
        }
        apply(&f, step);
    }
    order_pockets(magnet, order, state);
    return true;
}
