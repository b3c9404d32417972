/* One thread that does one piece of work at a time, so that the screen never waits. */
#pragma once

#include "base/progress.h"

typedef struct es_worker es_worker;

typedef struct {
    char stage[96]; /* "" until the work has reported */
    double fraction;
    bool cancelled;
} es_worker_status;

/* `wake` is called on the worker's thread whenever a piece of work ends. NULL if there can be no
 * more threads. */
es_worker *es_worker_start(void (*wake)(void));
/* It must be idle. Takes NULL too. */
void es_worker_stop(es_worker *worker);

/* It must be idle. `work` is the worker's alone until es_worker_collect is true. */
void es_worker_give(es_worker *worker, void (*run)(void *work, const es_progress *progress),
                    void *work);
/* True once, when the work has ended, which leaves the worker idle. */
bool es_worker_collect(es_worker *worker, bool wait);

void es_worker_cancel(es_worker *worker);
es_worker_status es_worker_status_of(es_worker *worker);
