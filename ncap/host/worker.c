#include "ncap/host/worker.h"

#include "support/clock.h"
#include "support/memory.h"

#include <sched.h>
#include <signal.h>
#include <string.h>

#define LINGER_NS 150000

static void hand_over(struct task *task)
{
    struct worker *worker = CONTAINER_OF(task, struct worker, handover);

    worker->loop->jobs++;
    if (worker->works_in_place) {
        worker->current->work(worker->current);
        loop_post(worker->loop, &worker->finished);
        return;
    }
    pthread_mutex_lock(&worker->lock);
    worker->waiting = worker->current;
    pthread_mutex_unlock(&worker->lock);
    pthread_cond_signal(&worker->changed);
}

static void start_job(struct ieee1451_executor *executor, struct ieee1451_job *job)
{
    struct worker *worker = CONTAINER_OF(executor, struct worker, executor);

    worker->current = job;
    if (clock_is_virtual() && !worker->works_in_place) {
        worker->handover.next = worker->loop->deferred;
        worker->loop->deferred = &worker->handover;
    } else {
        hand_over(&worker->handover);
    }
}

static void finish_job(struct task *task)
{
    struct worker *worker = CONTAINER_OF(task, struct worker, finished);
    struct ieee1451_job *job = worker->current;

    worker->current = NULL;
    worker->loop->jobs--;
    job->finish(job);
}

/*
 * Waking a thread costs more than a short job. So while jobs follow each other closely, it stays
 * awake for the next.
 */
static void linger(const struct worker *worker, uint64_t since_ns)
{
    while (atomic_load(&worker->waiting) == NULL && clock_steady_ns() - since_ns < LINGER_NS) {
        sched_yield();
    }
}

/* NULL when it is time to stop. */
static struct ieee1451_job *await_job(struct worker *worker)
{
    uint64_t idle_since_ns = clock_steady_ns();

    if (worker->in_demand && !clock_is_virtual()) {
        linger(worker, idle_since_ns);
    }
    pthread_mutex_lock(&worker->lock);
    while (worker->waiting == NULL && !worker->stopping) {
        pthread_cond_wait(&worker->changed, &worker->lock);
    }
    struct ieee1451_job *job = worker->waiting;
    worker->waiting = NULL;
    pthread_mutex_unlock(&worker->lock);
    worker->in_demand = clock_steady_ns() - idle_since_ns < LINGER_NS;
    return job;
}

static void *serve_jobs(void *argument)
{
    struct worker *worker = argument;

    for (struct ieee1451_job *job = await_job(worker); job != NULL; job = await_job(worker)) {
        job->work(job);
        loop_post(worker->loop, &worker->finished);
    }
    return NULL;
}

bool worker_start(struct worker *worker, struct loop *loop, struct failure *failure)
{
    sigset_t all;
    sigset_t before;

    *worker = (struct worker){
        .executor.start = start_job,
        .loop = loop,
        .handover.run = hand_over,
        .finished.run = finish_job,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
    };
    /* Signals are for the loop's thread. */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = pthread_create(&worker->thread, NULL, serve_jobs, worker);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error == 0 || fail(failure, "cannot start a thread: %s", strerror(error));
}

void worker_stop(struct worker *worker)
{
    pthread_mutex_lock(&worker->lock);
    worker->stopping = true;
    pthread_mutex_unlock(&worker->lock);
    pthread_cond_signal(&worker->changed);
    pthread_join(worker->thread, NULL);
}
