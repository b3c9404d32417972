#include "job/history.h"

static const es_step *step_numbered(const es_job *job, size_t number) {
    return number ? job->log[number - 1] : NULL;
}

/* The steps in force form a stack, linked by their parents. This is its top. */
static const es_step *top_after(const es_job *job, size_t position) {
    const es_step *last = step_numbered(job, position);
    if (last && last->kind == ES_STEP_UNDO) {
        return step_numbered(job, step_numbered(job, last->target)->parent);
    }
    return last && last->kind == ES_STEP_REDO ? step_numbered(job, last->target) : last;
}

static const es_step *target_after(const es_job *job, size_t position, es_step_kind kind) {
    if (kind == ES_STEP_UNDO) {
        const es_step *step = top_after(job, position);
        while (step && step->kind == ES_STEP_TUNE && step->passing) {
            step = step_numbered(job, step->parent);
        }
        return step;
    }
    for (size_t redone = 0; position > 0; position--) {
        const es_step *step = step_numbered(job, position);
        if (step->kind == ES_STEP_REDO) {
            redone++;
        } else if (step->kind == ES_STEP_UNDO && redone-- == 0) {
            return step_numbered(job, step->target);
        } else if (step->kind != ES_STEP_UNDO && !step->passing) {
            break;
        }
    }
    return NULL;
}

const es_step *es_job_target(const es_job *job, es_step_kind kind) {
    return target_after(job, job->position, kind);
}

bool es_link_step(const es_job *job, size_t position, es_step *step) {
    const es_step *top = top_after(job, position);
    step->parent = top ? top->number : 0;
    step->round = (top ? top->round : 0) + (step->kind == ES_STEP_MEASURE);
    if (step->kind != ES_STEP_UNDO && step->kind != ES_STEP_REDO) {
        return true;
    }
    const es_step *target = target_after(job, position, step->kind);
    if (target) {
        step->target = target->number;
        step->round = target->round;
    }
    return target != NULL;
}

bool es_job_in_force(const es_job *job, const es_step *step) {
    size_t low = 0, high = job->state.step_count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (job->state.steps[middle]->number < step->number) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < job->state.step_count && job->state.steps[low] == step;
}

const es_step **es_steps_in_force(es_arena *arena, const es_job *job, size_t position,
                                  size_t *count) {
    const es_step *top = top_after(job, position);
    *count = 0;
    for (const es_step *step = top; step; step = step_numbered(job, step->parent)) {
        ++*count;
    }
    const es_step **steps = ES_NEW(arena, const es_step *, *count);
    for (size_t i = *count; steps && top; top = step_numbered(job, top->parent)) {
        steps[--i] = top;
    }
    return steps;
}
