/* A link's own thread: it does a transducer block's jobs, and hands them back to the loop. */
#ifndef NCAP_HOST_WORKER_H
#define NCAP_HOST_WORKER_H

#include "ncap/host/loop.h"

#include <lib1451/transducer.h>

#include <stdatomic.h>

struct worker {
    struct ieee1451_executor executor;
    struct loop *loop;
    struct task handover;
    struct task finished;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    _Atomic(struct ieee1451_job *) waiting; /* for the thread to take */
    struct ieee1451_job *current;           /* from start to finish; the loop's alone */
    bool works_in_place; /* for jobs that never wait: only their finish comes later */
    bool stopping;
    bool in_demand; /* the thread's alone */
};

bool worker_start(struct worker *worker, struct loop *loop, struct failure *failure);

/* Waits for the job under way. A job that has not been finished by then never is. */
void worker_stop(struct worker *worker);

#endif
