#include "ncap/host/loop.h"

#include "support/clock.h"
#include "support/memory.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

#define UNSET UINT64_MAX

static void run_tasks(struct watch *watch, uint32_t events)
{
    struct loop *loop = CONTAINER_OF(watch, struct loop, wake);
    eventfd_t count = 0;

    (void)events;
    eventfd_read(watch->descriptor, &count);
    pthread_mutex_lock(&loop->lock);
    struct task *task = loop->first_task;
    loop->first_task = NULL;
    loop->task_end = &loop->first_task;
    pthread_mutex_unlock(&loop->lock);

    while (task != NULL) {
        struct task *next = task->next;
        task->run(task);
        task = next;
    }
}

static void timer_fired(struct watch *watch, uint32_t events)
{
    uint64_t expiries = 0;

    (void)events;
    if (read(watch->descriptor, &expiries, sizeof expiries) > 0) {
        CONTAINER_OF(watch, struct loop, timer)->timer_ns = UNSET;
    }
}

bool loop_open(struct loop *loop, struct failure *failure)
{
    *loop = (struct loop){
        .descriptor = epoll_create1(EPOLL_CLOEXEC),
        .wake = {eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), run_tasks},
        .timer = {timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK), timer_fired},
        .timer_ns = UNSET,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .task_end = &loop->first_task,
    };
    if (!loop_watch(loop, &loop->wake, EPOLLIN) || !loop_watch(loop, &loop->timer, EPOLLIN)) {
        failure_set(failure, "cannot set up the event loop: %s", strerror(errno));
        loop_close(loop);
        return false;
    }
    return true;
}

void loop_close(struct loop *loop)
{
    close(loop->timer.descriptor);
    close(loop->wake.descriptor);
    close(loop->descriptor);
}

void loop_post(struct loop *loop, struct task *task)
{
    task->next = NULL;
    pthread_mutex_lock(&loop->lock);
    bool was_idle = loop->first_task == NULL;
    *loop->task_end = task;
    loop->task_end = &task->next;
    pthread_mutex_unlock(&loop->lock);
    if (was_idle) {
        eventfd_write(loop->wake.descriptor, 1);
    }
}

bool loop_watch(struct loop *loop, struct watch *watch, uint32_t events)
{
    struct epoll_event event = {.events = events, .data.ptr = watch};

    if (events == 0) {
        return epoll_ctl(loop->descriptor, EPOLL_CTL_DEL, watch->descriptor, NULL) == 0;
    }
    return epoll_ctl(loop->descriptor, EPOLL_CTL_MOD, watch->descriptor, &event) == 0 ||
           epoll_ctl(loop->descriptor, EPOLL_CTL_ADD, watch->descriptor, &event) == 0;
}

void loop_wake_at(struct loop *loop, uint64_t steady_ns)
{
    if (steady_ns >= loop->timer_ns) {
        return;
    }
    loop->timer_ns = steady_ns;
    if (clock_is_virtual()) {
        return;
    }
    /* A time of zero would disarm the timer. */
    uint64_t when_ns = steady_ns > 0 ? steady_ns : 1;
    struct itimerspec when = {
        .it_value = {(time_t)(when_ns / SECOND_NS), (long)(when_ns % SECOND_NS)},
    };
    timerfd_settime(loop->timer.descriptor, TFD_TIMER_ABSTIME, &when, NULL);
}

bool loop_take_virtual_timer(struct loop *loop)
{
    bool is_due = clock_is_virtual() && loop->timer_ns <= clock_steady_ns();

    loop->timer_ns = is_due ? UNSET : loop->timer_ns;
    return is_due;
}

void loop_wait(struct loop *loop)
{
    struct pollfd wanted = {.fd = loop->descriptor, .events = POLLIN};

    poll(&wanted, 1, -1);
}

void loop_turn(struct loop *loop)
{
    struct epoll_event event;

    /* One at a time: handling a watch may free another that is ready too. */
    if (epoll_wait(loop->descriptor, &event, 1, 0) == 1) {
        struct watch *watch = event.data.ptr;
        watch->ready(watch, event.events);
    }
}
