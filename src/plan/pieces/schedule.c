#include "plan/pieces/schedule.h"

#include "base/numeric.h"
#include "base/statistics.h"

enum {
    /* Each lane is then tried two thousand times. Twice the most saves only 2 % of the material. */
    EPOCHS_PER_LANE = 4,
    FEWEST_EPOCHS = 200,
    MOST_EPOCHS = 1400,
    /* A rough search stops this many times sooner: by then it has its aim, if not its least cost.
     */
    ROUGHNESS = 4,
    /* A search that is still short of what will do goes on for this many times as long. */
    OVERTIME = 4,
    /* The temperatures and the time are set for a goal of this many rows. */
    USUAL_ROWS = 768,
    POLISH_EPOCHS = 100,
};

/* Effort rises from 0 to 1 while the aim is missed, and falls this many times as fast while it is
 * met, so that the search spends most of its time just outside, where the cheap layouts are. */
#define RELIEF 3.0
/* Overtime, and a repair, start from here: warm enough to leave a valley, but not to melt it. */
#define SECOND_EFFORT 0.5
/* Effort cools the search over this range of the square of its roaming. Warm, rows stray a tenth of
 * that past their walls, and pieces still change places; cold, a fortieth, and nearly none do. */
#define WARM 1e-2
#define COLD 7e-4
/* With few rows or few lanes each takes a larger share of the heat, by about this power. */
#define HEAT_SHARING 0.7
/* Effort closes the walls over this range of the aim, since the extremes stray past them. Margins
 * already take up part of that room. */
#define WIDE 0.95
#define NARROW 0.6
#define NARROW_WITH_MARGINS 0.85
/* Where the aim is far off, the walls aim between these shares below the best so far: near enough
 * that only some rows stick out, and far enough to pull. */
#define LONGEST_LEAD 0.4
#define SHORTEST_LEAD 0.1
/* At its floor a section roams only this many grains: no more is to be gained, and more heat would
 * melt the continuous layout. */
#define FLOOR_GRAINS 3.0
/* The cheapest piece costs this many times the temperature, so chance puts none in. */
#define PRICE 10.0
/* Coarse pieces start far from the goal, where nearly any piece helps a little, and the trays would
 * fill with pieces that later only cancel each other. So at first a piece has to save this share of
 * the whole energy, a demand that fades over so many epochs. */
#define FIRST_SAVING 0.03
#define FADING_EPOCHS 100.0
/* Each polish is this much colder than the one before. */
#define POLISH_CHILL 0.4
/* A gain in the score that is worth waiting for. */
#define GAIN 1e-4

es_schedule es_schedule_new(es_arena *arena, const es_search_space *space,
                            const es_relaxation *relaxation, double grain, bool repairs) {
    return (es_schedule){.space = space,
                         .relaxation = relaxation,
                         .grain = grain,
                         .repairs = repairs,
                         .continuous = ES_NEW(arena, double, space->section_count),
                         .best = ES_NEW(arena, double, space->section_count),
                         .best_share = INFINITY,
                         .closest = INFINITY,
                         .best_score = INFINITY,
                         .walls = ES_NEW(arena, double, space->section_count),
                         .scales = ES_NEW(arena, double, space->section_count),
                         .effort = repairs ? SECOND_EFFORT : 0,
                         .record = INFINITY};
}

/* The walls stand at the aim, or at what seems within reach if that is not. Returns the share of
 * the leading section's limit over which the search roams. */
static double place_walls(const es_schedule *s) {
    const es_relaxation *relaxation = s->relaxation;
    const double narrow = relaxation->variances ? NARROW_WITH_MARGINS : NARROW;
    const double closing = 1 - WIDE + (WIDE - narrow) * es_square(fmax(s->effort, 0));
    double leading = 1, roaming = 1;
    for (size_t k = 0; k < s->space->section_count; k++) {
        const bool at_floor = s->continuous[k] > relaxation->enough;
        const double play = at_floor ? fmin(1, FLOOR_GRAINS * s->grain / s->continuous[k]) : 1;
        s->scales[k] =
            fmax(relaxation->aim, es_clamp(s->continuous[k], (1 - LONGEST_LEAD) * s->best[k],
                                           (1 - SHORTEST_LEAD * play) * s->best[k]));
        s->walls[k] = s->space->sections[k].firm ? WIDE : s->scales[k] * (1 - play * closing);
        if (s->space->sections[k].leading) {
            leading = s->scales[k];
            roaming = play * leading;
        }
    }
    for (size_t k = 0; k < s->space->section_count; k++) {
        s->scales[k] = s->space->sections[k].firm ? 1 : s->scales[k] / leading;
    }
    return roaming;
}

void es_schedule_polish(es_schedule *s) {
    s->polishes++;
    s->repairs = true;
    s->epoch = s->improved = 0;
    s->effort = SECOND_EFFORT;
}

void es_schedule_restart(es_schedule *s) {
    s->polishes = s->epoch = s->improved = 0;
    s->repairs = false;
    s->effort = 0;
}

bool es_schedule_next(es_schedule *s) {
    const es_search_space *space = s->space;
    const double most = MOST_EPOCHS * fmin(1, sqrt(2.0 * USUAL_ROWS / (double)space->rows));
    const size_t whole =
        (size_t)fmax(fmin((double)(EPOCHS_PER_LANE * space->lanes), most), FEWEST_EPOCHS);
    const size_t epochs =
        s->relaxation->rough ? es_max_size(whole / ROUGHNESS, FEWEST_EPOCHS) : whole;
    const bool falls_short = s->best_share > s->relaxation->enough;
    if (s->best_score < s->record - GAIN) {
        s->record = s->best_score;
        s->improved = s->epoch;
    }
    /* It waits for a gain through a whole cooling and a half, or through a third once it may stop.
     */
    const bool spent =
        s->epoch >= (falls_short ? OVERTIME * whole : epochs) ||
        s->epoch > s->improved + (falls_short ? 3 * epochs / 2 + whole / 4 : epochs / 3);
    if (s->polishes ? s->epoch >= POLISH_EPOCHS : spent) {
        return false;
    }
    const double rise = (s->closest <= s->relaxation->aim ? -RELIEF : 1) / (double)epochs;
    const size_t freedom = es_min_size(space->rows, space->lanes);
    s->effort = s->effort >= 1 ? SECOND_EFFORT : fmax(s->effort + rise, -1);
    s->temperature = es_square(place_walls(s)) * WARM * pow(COLD / WARM, s->effort) *
                     pow(USUAL_ROWS / (double)freedom, HEAT_SHARING) *
                     pow(POLISH_CHILL, (double)s->polishes);
    s->fraction = (double)s->epoch / (double)es_max_size(epochs, s->epoch + epochs / 8);
    s->closest = INFINITY;
    s->epoch++;
    return true;
}

double es_schedule_price(const es_schedule *s, double energy) {
    const bool sparing = s->grain > ES_COARSE_GRAIN && !s->repairs;
    const double saving = sparing ? FIRST_SAVING * exp(-(double)s->epoch / FADING_EPOCHS) : 0;
    return fmax(PRICE * s->temperature, saving * energy);
}

double es_grain(const es_task *task, const double *change) {
    const es_magnet *magnet = task->magnet;
    double effect = 0, weight = 0;
    for (size_t i = 0; i < es_channel_count(magnet); i++) {
        const size_t site = i / magnet->axis_count;
        double smallest = task->limits.largest[i];
        for (size_t kind = 0; kind < magnet->kind_count; kind++) {
            if (es_channel_of(magnet, site, kind) == i && task->limits.usable[kind]) {
                smallest = fmin(smallest, fabs(es_kind_moment(magnet, site, kind)));
            }
        }
        if (change[i] != 0) {
            effect += fabs(change[i]) * smallest *
                      es_peak_to_peak(es_column(task->goal.effect, i), task->goal.parts[0].count);
            weight += fabs(change[i]);
        }
    }
    return weight > 0 ? effect / weight / task->request.target_ppm : 1;
}
