/*
 * The one thread that the objects belong to. All that it waits for is behind a single descriptor,
 * because libwebsockets insists on its own poll() and can take one more descriptor into it.
 */
#ifndef NCAP_HOST_LOOP_H
#define NCAP_HOST_LOOP_H

#include "support/failure.h"

#include <pthread.h>
#include <stdint.h>

/* Work handed to the loop by any thread. It must last until it has run. */
struct task {
    void (*run)(struct task *task);
    struct task *next;
};

/* A descriptor that the loop watches. */
struct watch {
    int descriptor;
    void (*ready)(struct watch *watch, uint32_t events);
};

struct loop {
    int descriptor; /* readable whenever loop_turn() has something to do */
    struct watch wake;
    struct watch timer;
    uint64_t timer_ns;
    unsigned jobs; /* that workers have and have not handed back */
    /* On the virtual clock, work for other threads waits until all else is done, so runs repeat. */
    struct task *deferred;
    pthread_mutex_t lock;
    struct task *first_task;
    struct task **task_end;
};

bool loop_open(struct loop *loop, struct failure *failure);
void loop_close(struct loop *loop);

void loop_post(struct loop *loop, struct task *task);

/* `events` are epoll's; 0 stops watching. */
bool loop_watch(struct loop *loop, struct watch *watch, uint32_t events);

/* Makes the descriptor readable at that steady time at the latest. */
void loop_wake_at(struct loop *loop, uint64_t steady_ns);

/* On the virtual clock no descriptor tells of that time. This does, once. */
bool loop_take_virtual_timer(struct loop *loop);

/* Sleeps until there is something to do. */
void loop_wait(struct loop *loop);

/* Does what is ready, without waiting. */
void loop_turn(struct loop *loop);

#endif
