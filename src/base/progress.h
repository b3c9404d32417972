/* How long work reports on itself and learns that it is no longer wanted. */
#pragma once

#include "base/error.h"

typedef struct {
    /* Called often, on the working thread. `fraction` is of this stage. False cancels. */
    bool (*report)(void *context, const char *stage, double fraction);
    void *context;
} es_progress;

/* `progress` may be NULL. */
static inline bool es_progress_step(const es_progress *progress, const char *stage, double fraction,
                                    es_error *error) {
    if (progress && progress->report && !progress->report(progress->context, stage, fraction)) {
        return es_fail(error, "cancelled");
    }
    return true;
}
