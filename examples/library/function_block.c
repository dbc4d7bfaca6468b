/*
 * A function block of your own: a frost guard, which switches a heater on below a threshold.
 *
 *     cc function_block.c $(pkg-config --cflags --libs lib1451-adapters) -o function_block
 *     ./function_block /tmp/stim.sock stim/temperature stim/heater
 */
#include <lib1451/adapters.h>
#include <lib1451/function.h>
#include <lib1451/transducer.h>

#include <stdio.h>
#include <time.h>

#define SECOND_NS UINT64_C(1000000000)

struct frost_guard {
    struct ieee1451_function_block function;
    struct ieee1451_input temperature;
    struct ieee1451_output heater;
    struct ieee1451_parameter threshold; /* anyone may write "guard/threshold" */
};

static void step(struct ieee1451_function_block *function, uint64_t now_ns)
{
    struct frost_guard *guard = (struct frost_guard *)function;
    double kelvin = 0;

    (void)now_ns;
    if (ieee1451_input_get(&guard->temperature, &kelvin)) {
        function->problem = NULL;
        ieee1451_output_set(&guard->heater, kelvin < guard->threshold.values[0] ? 1 : 0);
    } else {
        function->problem = "the temperature is unknown";
        ieee1451_output_set_safe(&guard->heater);
    }
}

static void frost_guard_init(struct frost_guard *guard, struct ieee1451_ncap *ncap,
                             const char *temperature, const char *heater)
{
    const struct ieee1451_units kelvin = {.halves[IEEE1451_KELVIN] = 2};
    struct ieee1451_function_block *function = &guard->function;

    ieee1451_function_block_init(function, ncap, "guard", NULL, step);
    ieee1451_input_init(&guard->temperature, function, "temperature", temperature, SECOND_NS / 10);
    ieee1451_output_init(&guard->heater, function, "heater", heater);
    guard->heater.safe = 0;
    ieee1451_parameter_init(&guard->threshold, &function->block.object, "threshold", &kelvin);
    guard->threshold.writable = true;
    ieee1451_parameter_set(&guard->threshold, 276.15);
}

/* The rest is the host: a link, a clock and a loop. */

int main(int argc, char **argv)
{
    static uint8_t memory[262144];
    static struct ieee1451_ncap ncap;
    static struct ieee1451_transducer stim;
    static struct frost_guard guard;
    struct ieee1451_master *master = argc == 4 ? ieee1451_socket_open(argv[1]) : NULL;
    struct ieee1451_arena arena;

    if (master == NULL) {
        fputs("usage: function_block SOCKET stim/SENSOR stim/ACTUATOR\n", stderr);
        return 2;
    }
    ieee1451_arena_init(&arena, memory, sizeof memory);
    const struct ieee1451_transducer_options options = {.link = &master->link,
                                                        .memory = &arena.memory};
    ieee1451_ncap_init(&ncap, "greenhouse");
    ieee1451_transducer_init(&stim, &ncap, "stim", 1, &options);
    frost_guard_init(&guard, &ncap, argv[2], argv[3]);
    ieee1451_perform(&guard.function.block.object,
                     &(struct ieee1451_call){.operation = IEEE1451_OP_START});

    for (;;) {
        struct timespec time;
        clock_gettime(CLOCK_MONOTONIC, &time);
        uint64_t next_ns = ieee1451_ncap_process(&ncap, (uint64_t)time.tv_sec * SECOND_NS +
                                                            (uint64_t)time.tv_nsec);
        time = (struct timespec){(time_t)(next_ns / SECOND_NS), (long)(next_ns % SECOND_NS)};
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
    }
}
