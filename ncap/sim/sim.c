#include "ncap/sim/sim.h"

#include "ncap/sim/wire.h"
#include "support/clock.h"
#include "support/memory.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* Bits of `posted`. */
#define POSTED_PULL 1U
#define POSTED_PLUG 2U /* after the pull, if there is one */

struct sim {
    struct ieee1451_master master;
    struct ieee1451_link_ops link_ops;
    struct ieee1451_pins_ops pins_ops;
    bool plugged;
    bool was_pulled; /* and no batch has seen that yet */
    atomic_uint posted;
    /* Readings of different clocks cannot be compared, and the host may be set at any time. */
    int64_t (*clock)(void *context);
    struct wire wire;
};

static struct sim *sim_of_pins(struct ieee1451_pins *pins)
{
    return CONTAINER_OF(pins, struct sim, wire.pins);
}

static int64_t system_time_ns(void *context)
{
    (void)context;
    return (int64_t)clock_steady_ns();
}

/* Adds the host's time since the last call to the wire's. */
static void catch_up(struct sim *sim)
{
    const struct ieee1451_link_host *host = &sim->master.link.host;
    int64_t (*clock)(void *) = host->time_ns != NULL ? host->time_ns : system_time_ns;
    int64_t before_ns = sim->wire.device.host_ns;
    int64_t now_ns = clock(host->context);
    bool passed = clock == sim->clock && now_ns > before_ns;

    sim->clock = clock;
    sim->wire.device.host_ns = now_ns;
    wire_resume(&sim->wire, passed ? (uint64_t)now_ns - (uint64_t)before_ns : 0,
                sim->plugged && !sim->was_pulled);
}

static void take_posted(struct sim *sim)
{
    unsigned posted = atomic_load(&sim->posted) != 0 ? atomic_exchange(&sim->posted, 0) : 0;

    if ((posted & POSTED_PULL) != 0) {
        sim_set_plugged(sim, false);
    }
    if ((posted & POSTED_PLUG) != 0) {
        sim_set_plugged(sim, true);
    }
}

static void begin(struct ieee1451_pins *pins)
{
    struct sim *sim = sim_of_pins(pins);

    take_posted(sim);
    catch_up(sim);
    sim->was_pulled = false;
}

/* The link's user asks between batches, when the host's time counts. The master asks the pins. */
static uint64_t link_now_ns(struct ieee1451_link *link)
{
    struct sim *sim = CONTAINER_OF(link, struct sim, master.link);

    catch_up(sim);
    return sim->wire.now_ns;
}

static void close_pins(struct ieee1451_pins *pins)
{
    struct sim *sim = sim_of_pins(pins);

    free(sim->wire.timing);
    device_free(&sim->wire.device);
    free(sim);
}

/* Cuts the option off `path`. A question mark with no "=" after it is part of the file's name. */
static bool take_option(char *path, bool *feed_bytes, struct failure *failure)
{
    char *option = strrchr(path, '?');

    if (option == NULL || strchr(option, '=') == NULL) {
        return true;
    }
    *option++ = '\0';
    *feed_bytes = strcmp(option, "feed=bytes") == 0;
    return *feed_bytes || strcmp(option, "feed=pins") == 0 ||
           fail(failure, "sim: has no option \"%s\"; it takes feed=pins or feed=bytes", option);
}

struct ieee1451_master *sim_open(const char *operand, struct failure *failure)
{
    static const struct ieee1451_pins_ops pins_ops = {
        .drive = wire_drive,
        .now_ns = wire_now_ns,
        .wait = wire_wait,
        .burst = wire_burst,
        .begin = begin,
        .close = close_pins,
    };
    struct sim *sim = allocate(1, sizeof *sim);
    char *path = copy_text(operand);
    bool loaded = take_option(path, &sim->wire.feed_bytes, failure) &&
                  device_load(&sim->wire.device, path, failure);

    free(path);
    if (!loaded) {
        free(sim);
        return NULL;
    }
    sim->pins_ops = pins_ops;
    sim->pins_ops.shift = sim->wire.feed_bytes ? wire_shift : NULL;
    sim->wire.pins.ops = &sim->pins_ops;
    sim->wire.timing = timing_new(&sim->wire.device.layout);
    ieee1451_master_init(&sim->master, &sim->wire.pins);
    sim->link_ops = *sim->master.link.ops;
    sim->link_ops.now_ns = link_now_ns;
    sim->master.link.ops = &sim->link_ops;
    sim_set_plugged(sim, true);
    return &sim->master;
}

struct sim *sim_of(struct ieee1451_link *link)
{
    return link->ops->now_ns == link_now_ns ? CONTAINER_OF(link, struct sim, master.link) : NULL;
}

void sim_set_value(struct sim *sim, uint8_t channel, double value)
{
    signals_set_constant(sim->wire.device.signals, channel, value, false);
}

void sim_set_raw(struct sim *sim, uint8_t channel, double raw)
{
    signals_set_constant(sim->wire.device.signals, channel, raw, true);
}

void sim_fire(struct sim *sim, uint8_t channel)
{
    catch_up(sim);
    device_fire(&sim->wire.device, channel);
}

uint64_t sim_applied_count(const struct sim *sim, uint8_t channel)
{
    return signals_applied_count(sim->wire.device.signals, channel);
}

double sim_applied_raw(const struct sim *sim, uint8_t channel, size_t index)
{
    return signals_applied_raw(sim->wire.device.signals, channel, index);
}

void sim_set_plugged(struct sim *sim, bool plugged)
{
    if (plugged && !sim->plugged) {
        /* Time spent unplugged is no part of the warm-up. */
        sim->clock = NULL;
        wire_power_up(&sim->wire);
        catch_up(sim);
    }
    sim->was_pulled |= sim->plugged && !plugged;
    sim->plugged = plugged;
}

void sim_set_stuck(struct sim *sim, bool stuck)
{
    sim->wire.stuck = stuck;
}

void sim_set_status(struct sim *sim, uint8_t channel, uint16_t bits, bool present)
{
    ieee1451_stim_set_status(&sim->wire.device.core, channel, bits, present);
}

void sim_set_auxiliary(struct sim *sim, uint8_t channel, uint16_t bits, bool present)
{
    ieee1451_stim_set_auxiliary(&sim->wire.device.core, channel, bits, present);
}

void sim_post_value(struct sim *sim, uint8_t channel, double value)
{
    signals_post_constant(sim->wire.device.signals, channel, value);
}

void sim_post_plugged(struct sim *sim, bool plugged)
{
    if (plugged) {
        atomic_fetch_or(&sim->posted, POSTED_PLUG);
    } else {
        atomic_store(&sim->posted, POSTED_PULL);
    }
}

unsigned sim_channel_count(const struct sim *sim)
{
    return sim->wire.device.layout.config.channel_count;
}

bool sim_describe_sensor(const struct sim *sim, uint8_t channel, struct ieee1451_bytes *name,
                         struct ieee1451_units *units)
{
    const struct device *device = &sim->wire.device;
    const struct ieee1451_teds2_channel *teds = &device->layout.channels[channel - 1];
    const struct teds_image *image =
        teds_set_find(&device->description.teds, IEEE1451_ADDRESS_ID_TEDS, channel);
    struct ieee1451_teds2_identity identity;
    bool named =
        image != NULL && ieee1451_teds2_identity_decode(IEEE1451_TEDS2_CHANNEL_ID, image->bytes, 0,
                                                        &identity) == IEEE1451_OK;

    *name = named ? identity.description : (struct ieee1451_bytes){NULL, 0};
    *units = teds->units;
    return teds->type != IEEE1451_ACTUATOR && teds->type != IEEE1451_EVENT_SENSOR;
}
