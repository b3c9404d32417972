#include "ui/work/worker.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct es_worker {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    void (*wake)(void);
    void (*run)(void *work, const es_progress *progress); /* NULL once it has ended */
    void *work;
    bool ended, stopping;
    es_worker_status status;
};

static bool report(void *context, const char *stage, double fraction) {
    es_worker *worker = context;
    pthread_mutex_lock(&worker->lock);
    snprintf(worker->status.stage, sizeof worker->status.stage, "%s", stage);
    worker->status.fraction = fraction;
    const bool wanted = !worker->status.cancelled;
    pthread_mutex_unlock(&worker->lock);
    return wanted;
}

static void *serve(void *context) {
    es_worker *worker = context;
    const es_progress progress = {report, worker};
    pthread_mutex_lock(&worker->lock);
    while (!worker->stopping) {
        if (!worker->run) {
            pthread_cond_wait(&worker->changed, &worker->lock);
            continue;
        }
        pthread_mutex_unlock(&worker->lock);
        worker->run(worker->work, &progress);
        pthread_mutex_lock(&worker->lock);
        worker->run = NULL;
        worker->ended = true;
        pthread_cond_broadcast(&worker->changed);
        worker->wake();
    }
    pthread_mutex_unlock(&worker->lock);
    return NULL;
}

es_worker *es_worker_start(void (*wake)(void)) {
    es_worker *worker = malloc(sizeof *worker);
    if (!worker) {
        return NULL;
    }
    *worker = (es_worker){
        .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER, .wake = wake};
    if (pthread_create(&worker->thread, NULL, serve, worker) != 0) {
        free(worker);
        return NULL;
    }
    return worker;
}

void es_worker_stop(es_worker *worker) {
    if (!worker) {
        return;
    }
    pthread_mutex_lock(&worker->lock);
    worker->stopping = true;
    pthread_cond_broadcast(&worker->changed);
    pthread_mutex_unlock(&worker->lock);
    pthread_join(worker->thread, NULL);
    free(worker);
}

void es_worker_give(es_worker *worker, void (*run)(void *work, const es_progress *progress),
                    void *work) {
    pthread_mutex_lock(&worker->lock);
    worker->run = run;
    worker->work = work;
    worker->status = (es_worker_status){0};
    pthread_cond_broadcast(&worker->changed);
    pthread_mutex_unlock(&worker->lock);
}

bool es_worker_collect(es_worker *worker, bool wait) {
    pthread_mutex_lock(&worker->lock);
    while (wait && worker->run) {
        pthread_cond_wait(&worker->changed, &worker->lock);
    }
    const bool ended = worker->ended;
    worker->ended = false;
    pthread_mutex_unlock(&worker->lock);
    return ended;
}

void es_worker_cancel(es_worker *worker) {
    pthread_mutex_lock(&worker->lock);
    worker->status.cancelled = true;
    pthread_mutex_unlock(&worker->lock);
}

es_worker_status es_worker_status_of(es_worker *worker) {
    pthread_mutex_lock(&worker->lock);
    const es_worker_status status = worker->status;
    pthread_mutex_unlock(&worker->lock);
    return status;
}
