/* Calls every function of release 1.0, through that release's header. Never bring it up to date. */
#include "eigenshim.h"

#include <stdio.h>

static int refuse(const eigenshim_error *error) {
    fprintf(stderr, "%s\n", error->message);
    return 1;
}

int main(void) {
    eigenshim_error error;
    eigenshim_magnet *magnet = eigenshim_magnet_open("jin", &error);
    eigenshim_map *map = magnet ? eigenshim_map_open(magnet, "builtin:jin", &error) : NULL;
    eigenshim_spectrum *spectrum = map ? eigenshim_spectrum_create(magnet, map, &error) : NULL;
    eigenshim_plan *plan =
        spectrum ? eigenshim_plan_make(magnet, map, NULL, "lp", 200, &error) : NULL;
    if (!plan) {
        return refuse(&error);
    }
    eigenshim_spectrum_set_b0(spectrum, 0.3549);
    printf("release %.2s\nmap %.1f ppm\n", eigenshim_version(), eigenshim_map_ppm(map));
    printf("rank %zu, D_1 %.2f uT, %.1f ppm after 50 modes\n", eigenshim_spectrum_rank(spectrum),
           eigenshim_spectrum_strengths(spectrum)[0] * 1e6, eigenshim_spectrum_curve(spectrum)[50]);

    size_t pieces = 0, sound = 0, items = 0;
    for (const eigenshim_item *item; (item = eigenshim_plan_item(plan, items)); items++) {
        pieces += item->count;
        sound += (item->pocket[0] == 'U') == (item->z > 0) && item->direction[1] == 'z' &&
                 item->piece[0] && item->x * item->x + item->y * item->y < 1;
    }
    printf("reached %d, within the target %d, items agree %d, notes end %d\n",
           eigenshim_plan_reached(plan), eigenshim_plan_figure(plan, "predicted_ppm") <= 200,
           items > 0 && sound == items && (double)pieces == eigenshim_plan_figure(plan, "pieces"),
           !eigenshim_plan_note(plan, 99));

    const double positions[] = {0, 0, 0.1, 0, 0, -0.1, 0.1, 0, 0, 0, 0.1, 0};
    eigenshim_map *small =
        eigenshim_map_create(4, positions, (double[]){0.3548, 0.3549, 0.3548, 0.3547}, &error);
    if (!small) {
        return refuse(&error);
    }
    printf("four points %.1f ppm\n", eigenshim_map_ppm(small));
    eigenshim_map_free(small);
    eigenshim_plan_free(plan);
    eigenshim_spectrum_free(spectrum);
    eigenshim_map_free(map);
    eigenshim_magnet_free(magnet);
    return 0;
}
