/* Runs the sites' loops in turn, and moves the virtual clock. */
#include "ncap/plant/members.h"

#include "ncap/journal/journal.h"
#include "support/clock.h"

#include <poll.h>

/* Far more than any honest moment takes. */
#define MOST_ROUNDS 100000

bool plant_is_virtual(const struct plant *plant)
{
    return plant->is_virtual;
}

uint64_t plant_now_ns(const struct plant *plant)
{
    (void)plant;
    return clock_steady_ns();
}

/* A real timer wakes its loop by itself. */
static uint64_t next_due_ns(const struct plant *plant)
{
    uint64_t due_ns = IEEE1451_NEVER;

    for (size_t i = 0; i < plant->count && plant->is_virtual; i++) {
        const struct member *member = &plant->members[i];
        if (member->runs && member->host.loop.timer_ns < due_ns) {
            due_ns = member->host.loop.timer_ns;
        }
    }
    return due_ns;
}

static bool waits_for_a_thread(const struct plant *plant)
{
    for (const struct member *at = plant->members; at < plant->members + plant->count; at++) {
        if (at->runs && (at->host.loop.jobs > 0 || !journal_is_settled(&at->host))) {
            return true;
        }
    }
    return false;
}

/* A site that is closing takes no more calls. */
static bool turn_wires(struct plant *plant)
{
    bool any = false;

    for (struct peer_wire *wire = plant->wires; wire != NULL; wire = wire->next) {
        struct host *far =
            plant->members[wire->far].is_closing ? NULL : plant_host(plant, wire->far);
        any |= peer_wire_turn(wire, plant_host(plant, wire->near), far);
    }
    return any;
}

/* Waits at most that long for something to do. Returns whether there was anything. */
static bool run_round(struct plant *plant, uint64_t patience_ns)
{
    struct pollfd loops[PLANT_MAX_SITES];
    bool any = turn_wires(plant);

    if (any || next_due_ns(plant) <= clock_steady_ns()) {
        patience_ns = 0;
    }
    for (size_t i = 0; i < plant->count; i++) {
        const struct member *member = &plant->members[i];
        loops[i] = (struct pollfd){member->runs ? member->host.loop.descriptor : -1, POLLIN, 0};
    }
    const struct timespec patience = {(time_t)(patience_ns / SECOND_NS),
                                      (long)(patience_ns % SECOND_NS)};
    ppoll(loops, plant->count, &patience, NULL);
    for (size_t i = 0; i < plant->count; i++) {
        struct member *member = &plant->members[i];
        if (member->runs &&
            (loop_take_virtual_timer(&member->host.loop) || loops[i].revents != 0)) {
            host_turn(&member->host);
            any = true;
        }
    }
    return any;
}

static bool start_deferred_work(struct plant *plant)
{
    for (struct member *at = plant->members; at < plant->members + plant->count; at++) {
        struct task *task = at->runs ? at->host.loop.deferred : NULL;
        if (task != NULL) {
            at->host.loop.deferred = task->next;
            task->run(task);
            return true;
        }
    }
    return false;
}

/* Counts the rounds that did something. */
static unsigned finish_moment(struct plant *plant)
{
    unsigned rounds = 0;

    while (rounds < MOST_ROUNDS) {
        bool waits = waits_for_a_thread(plant);
        if (run_round(plant, waits ? SECOND_NS : 0)) {
            rounds++;
        } else if (!waits && !start_deferred_work(plant)) {
            break;
        }
    }
    return rounds;
}

bool plant_step(struct plant *plant, uint64_t until_ns)
{
    uint64_t now_ns = clock_steady_ns();

    if (!plant->is_virtual) {
        run_round(plant, until_ns > now_ns ? until_ns - now_ns : 0);
        return true;
    }
    unsigned rounds = finish_moment(plant);
    if (rounds == 0 && until_ns > now_ns) {
        uint64_t due_ns = next_due_ns(plant);
        clock_set_virtual(due_ns < until_ns ? due_ns : until_ns);
        rounds = finish_moment(plant);
    }
    return rounds < MOST_ROUNDS;
}

void member_wait(struct host *host)
{
    struct plant *plant = CONTAINER_OF(host, struct member, host)->plant;

    plant_step(plant, clock_steady_ns() + SECOND_NS / 10);
}
