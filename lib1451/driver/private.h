#ifndef LIB1451_DRIVER_PRIVATE_H
#define LIB1451_DRIVER_PRIVATE_H

#include <lib1451/driver.h>

/* What changes about a channel while the driver runs. */
struct channel_state {
    uint64_t ready_ns; /* wire time before which it may not be triggered */
    uint64_t sequence;
    const struct ieee1451_sample *latest; /* where a calibration finds this input; or NULL */
    struct ieee1451_sample applied;       /* writable channels: `values` and `raw` point below */
    double *applied_values;
    uint8_t *applied_raw;
    double least; /* see ieee1451_driver_limit() */
    double greatest;
    bool limited;
    bool enabled;
    bool tainted; /* it may hold data whose write was reported as failed */
    bool wanted;  /* marks the channels of the scan being planned */
};

struct ieee1451_driver_work {
    struct channel_state *states;
    uint8_t *order; /* channel numbers, each after those that its calibration needs */
    uint8_t *plan;  /* the wanted ones among them */
    size_t plan_size;
    double *inputs;

    struct ieee1451_step *steps;
    struct ieee1451_sample *samples;
    double *values;
    uint8_t *raw;
    size_t sample_room;
    size_t value_room;
    size_t raw_room;
};

/* Wait, select, write, wait and trigger; or wait, select, trigger, wait and read. */
#define STEPS_PER_SAMPLE 5

static inline struct channel_state *state_of(const struct ieee1451_driver *driver, uint8_t number)
{
    return &driver->work->states[number - 1];
}

static inline size_t raw_size(const struct ieee1451_channel *channel)
{
    return channel->value_count * channel->teds.data.length;
}

/* frames.c */
uint64_t lib1451_nanoseconds(float seconds);
uint64_t lib1451_deadline(const struct ieee1451_driver *driver, float promised);
struct ieee1451_step lib1451_read_step(const struct ieee1451_driver *driver, uint8_t address,
                                       uint8_t channel, uint8_t *data, size_t size);
struct ieee1451_step lib1451_write_step(const struct ieee1451_driver *driver, uint8_t address,
                                        uint8_t channel, const uint8_t *data, size_t size);
struct ieee1451_step lib1451_select_step(const struct ieee1451_driver *driver,
                                         const struct ieee1451_channel *channel);
struct ieee1451_step lib1451_trigger_step(const struct ieee1451_driver *driver,
                                          const struct ieee1451_channel *channel);
/* Starts the sampling period that must pass before its next trigger. */
void lib1451_note_trigger(const struct ieee1451_driver *driver,
                          const struct ieee1451_channel *channel);
/* These add a wait unless it is 0, and return the next free step. */
struct ieee1451_step *lib1451_add_wait(struct ieee1451_step *step, uint64_t wait_ns);
struct ieee1451_step *lib1451_wait_until(const struct ieee1451_driver *driver,
                                         struct ieee1451_step *step, uint64_t ready_ns);
enum ieee1451_error lib1451_run(struct ieee1451_driver *driver, struct ieee1451_step *steps,
                                size_t count);
enum ieee1451_error lib1451_refuse(struct ieee1451_driver *driver, enum ieee1451_error error,
                                   const char *detail);
enum ieee1451_error lib1451_blame_teds(struct ieee1451_driver *driver,
                                       const struct ieee1451_driver_teds *teds);

/* discover.c: reads and decodes every TEDS. */
enum ieee1451_error lib1451_discover(struct ieee1451_driver *driver,
                                     struct ieee1451_memory *memory);

/* inputs.c: what calibrations need from other channels. */
void lib1451_order_channels(struct ieee1451_driver *driver);
void lib1451_plan_sensors(struct ieee1451_driver *driver, const uint8_t *channels, size_t count);
void lib1451_plan_inputs(struct ieee1451_driver *driver, uint8_t actuator);
/* Fills work->inputs for the value at `index`, and gives the worst quality among them. */
enum ieee1451_quality lib1451_gather_inputs(const struct ieee1451_driver *driver,
                                            const struct ieee1451_channel *channel, size_t index,
                                            double own);
/* Runs the calibration backwards: the own input that gives `output`. On entry *own is a guess. */
bool lib1451_solve(const struct ieee1451_driver *driver, const struct ieee1451_channel *channel,
                   size_t index, double output, double *own);

/* scan.c: runs the plan. */
enum ieee1451_error lib1451_run_plan(struct ieee1451_driver *driver, struct ieee1451_scan *scan);
/* Holds one sample's values against the channel's limits. */
enum ieee1451_quality lib1451_judge_values(const struct ieee1451_channel *channel,
                                           const double *values);

#endif
