/*
 * The STIM core, with a channel of every type, under any pins or bytes, triggers, and transducers
 * that finish at any time. It must keep its promises to the firmware, and still answer afterwards.
 */
#include "support/memory.h"
#include "teds/description/description.h"
#include "teds/layout/layout.h"
#include "tests/fuzz/fuzz.h"

#include <lib1451/pins.h>

#include <stdlib.h>
#include <string.h>

#define OPEN_FRAME (IEEE1451_NCAP_AT_REST & ~IEEE1451_NIOE)

enum action {
    ACTION_FRAME,
    ACTION_WRITE_TEDS,
    ACTION_NOISE,
    ACTION_TRIGGER,
    ACTION_COMPLETE,
    ACTION_STATUS,
    ACTION_AUXILIARY,
    ACTION_MOOD,
    ACTION_COUNT
};

struct bench {
    struct ieee1451_stim stim;
    bool by_pins;
    uint8_t mood; /* its bits are the firmware's answers, in turn */
    uint8_t loaded;
    struct buffer staged;
    struct buffer *stored;
};

static struct description description;
static struct stim_layout layout;
static uint8_t *values; /* room for any channel's */

static bool answer(void *context)
{
    struct bench *bench = context;

    bench->mood = (uint8_t)(bench->mood << 1 | bench->mood >> 7);
    return (bench->mood & 1) == 0;
}

static const struct ieee1451_stim_channel *channel_at(uint8_t number)
{
    REQUIRE(number >= 1 && number <= layout.config.channel_count);
    return &layout.config.channels[number - 1];
}

static bool sample(void *context, uint8_t channel, uint8_t *data)
{
    REQUIRE(channel_at(channel)->type != IEEE1451_ACTUATOR);
    memset(data, channel, channel_at(channel)->size);
    return answer(context);
}

static bool apply(void *context, uint8_t channel, const uint8_t *data)
{
    uint8_t type = channel_at(channel)->type;

    REQUIRE(type == IEEE1451_ACTUATOR || type == IEEE1451_GENERAL_TRANSDUCER);
    memcpy(values, data, channel_at(channel)->size);
    return answer(context);
}

static bool command(void *context, uint8_t channel, uint16_t code)
{
    (void)code;
    REQUIRE(channel <= layout.config.channel_count);
    return answer(context);
}

static size_t stored_size(void *context, size_t teds)
{
    return ((struct bench *)context)->stored[teds].size;
}

static uint8_t stored_byte(void *context, size_t teds, size_t offset)
{
    REQUIRE(offset < stored_size(context, teds));
    return (uint8_t)((struct bench *)context)->stored[teds].data[offset];
}

static bool stage(void *context, size_t teds, size_t offset, uint8_t byte)
{
    struct bench *bench = context;

    REQUIRE(offset < layout.config.teds[teds].capacity);
    REQUIRE(offset == 0 || offset == bench->staged.size);
    buffer_truncate(&bench->staged, offset);
    buffer_add_byte(&bench->staged, byte);
    return answer(context);
}

static bool commit(void *context, size_t teds, size_t size)
{
    struct bench *bench = context;
    struct ieee1451_bytes body;

    REQUIRE(size == bench->staged.size);
    REQUIRE(ieee1451_teds_open(buffer_bytes(&bench->staged), &body) == IEEE1451_OK);
    buffer_truncate(&bench->stored[teds], 0);
    buffer_add(&bench->stored[teds], bench->staged.data, size);
    return answer(context);
}

static bool vendor_open(void *context, uint8_t function, uint8_t channel)
{
    return command(context, channel, function);
}

static uint8_t vendor_read(void *context, size_t offset)
{
    (void)context;
    return (uint8_t)offset;
}

static void vendor_write(void *context, size_t offset, uint8_t byte)
{
    (void)offset;
    ((struct bench *)context)->mood = byte;
}

static bool vendor_close(void *context, size_t size, bool whole)
{
    (void)size;
    return whole && answer(context);
}

static void select_frame(struct bench *bench, bool open)
{
    if (bench->by_pins) {
        ieee1451_stim_pins(&bench->stim, open ? OPEN_FRAME : IEEE1451_NCAP_AT_REST);
    } else if (open) {
        ieee1451_stim_begin(&bench->stim);
    } else {
        ieee1451_stim_end(&bench->stim, true);
    }
}

static uint8_t exchange(struct bench *bench, uint8_t byte)
{
    uint8_t received = bench->loaded;

    if (!bench->by_pins) {
        bench->loaded = ieee1451_stim_byte(&bench->stim, byte);
        return received;
    }
    for (int bit = 7; bit >= 0; bit--) {
        uint8_t high = OPEN_FRAME | ((byte >> bit & 1) != 0 ? IEEE1451_DIN : 0);
        uint8_t lines = ieee1451_stim_pins(&bench->stim, high & (uint8_t)~IEEE1451_DCLK);

        received = (uint8_t)(received << 1 | ((lines & IEEE1451_DOUT) != 0));
        ieee1451_stim_pins(&bench->stim, high);
    }
    return received;
}

static void begin_frame(struct bench *bench, uint8_t function, uint8_t channel)
{
    select_frame(bench, true);
    exchange(bench, function);
    exchange(bench, channel);
}

static void send_frame(struct bench *bench, struct ieee1451_bytes *input, bool as_teds)
{
    uint8_t function = fuzz_take_byte(input);
    uint8_t channel = fuzz_take_byte(input);
    struct ieee1451_bytes data = fuzz_take_bytes(input, fuzz_take_byte(input));
    uint8_t teds[UINT8_MAX + IEEE1451_TEDS_LENGTH_SIZE + IEEE1451_TEDS_CHECKSUM_SIZE];

    if (as_teds) {
        data = (struct ieee1451_bytes){teds, ieee1451_teds_encode(data, teds, sizeof teds)};
    }
    begin_frame(bench, function, channel);
    for (size_t i = 0; i < data.size; i++) {
        exchange(bench, data.data[i]);
    }
    select_frame(bench, false);
}

static void trigger(struct bench *bench, bool asserted)
{
    if (bench->by_pins) {
        ieee1451_stim_pins(&bench->stim,
                           (uint8_t)(IEEE1451_NCAP_AT_REST ^ (asserted ? IEEE1451_NTRIG : 0)));
    } else {
        ieee1451_stim_trigger(&bench->stim, asserted);
    }
}

/* Any levels, or the calls for bytes in any order. */
static void make_noise(struct bench *bench, struct ieee1451_bytes noise)
{
    while (noise.size > 0) {
        uint8_t byte = fuzz_take_byte(&noise);

        if (bench->by_pins) {
            ieee1451_stim_pins(&bench->stim, byte);
        } else if (byte % 4 == 0) {
            ieee1451_stim_begin(&bench->stim);
        } else if (byte % 4 == 1) {
            ieee1451_stim_end(&bench->stim, byte > INT8_MAX);
        } else {
            ieee1451_stim_byte(&bench->stim, fuzz_take_byte(&noise));
        }
    }
}

static void act(struct bench *bench, struct ieee1451_bytes *input)
{
    uint8_t byte = fuzz_take_byte(input);
    enum action action = byte % ACTION_COUNT;
    bool flag = byte > INT8_MAX;

    if (action == ACTION_FRAME || action == ACTION_WRITE_TEDS) {
        send_frame(bench, input, action == ACTION_WRITE_TEDS);
        return;
    }
    uint8_t operand = fuzz_take_byte(input);
    if (action == ACTION_NOISE) {
        make_noise(bench, fuzz_take_bytes(input, operand));
    } else if (action == ACTION_TRIGGER) {
        trigger(bench, flag);
    } else if (action == ACTION_COMPLETE) {
        ieee1451_stim_complete(&bench->stim, operand, flag ? values : NULL);
    } else if (action == ACTION_MOOD) {
        bench->mood = operand;
    } else {
        (action == ACTION_STATUS ? ieee1451_stim_set_status : ieee1451_stim_set_auxiliary)(
            &bench->stim, operand, (uint16_t)fuzz_take_number(input, 2), flag);
    }
}

static void require_recovery(struct bench *bench)
{
    const struct teds_image *meta =
        teds_set_find(&description.teds, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL);

    select_frame(bench, false);
    trigger(bench, false);
    REQUIRE((ieee1451_stim_lines(&bench->stim) & IEEE1451_NACK) != 0);
    begin_frame(bench, IEEE1451_READ | IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL);
    for (size_t i = 0; i < meta->bytes.size; i++) {
        REQUIRE(exchange(bench, 0) == meta->bytes.data[i]);
    }
}

static void load_device(void)
{
    const char *source = getenv("SOURCE_DIR");
    struct buffer path = {0};
    struct failure failure;

    buffer_printf(&path, "%s/tests/unit/every-type.xml", source != NULL ? source : ".");
    REQUIRE_SUCCESS(description_load(path.data, NULL, &description, &failure) &&
                        stim_layout_make(&description.teds, &layout, &failure),
                    &failure);
    values = allocate(layout.data_size, 1);
    buffer_free(&path);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct ieee1451_stim_storage storage = {
        .size = stored_size, .read = stored_byte, .stage = stage, .commit = commit};
    static const struct ieee1451_stim_vendor vendor = {
        .open = vendor_open, .read = vendor_read, .write = vendor_write, .close = vendor_close};

    if (values == NULL) {
        load_device();
    }
    struct ieee1451_bytes input = {data, size};
    uint8_t choices = fuzz_take_byte(&input);
    struct bench bench = {.by_pins = (choices & 1) != 0,
                          .stored = allocate(layout.config.teds_count, sizeof *bench.stored)};
    struct ieee1451_stim_port port = {.sample = sample,
                                      .apply = apply,
                                      .command = (choices & 2) != 0 ? NULL : command,
                                      .storage = (choices & 4) != 0 ? NULL : &storage,
                                      .vendor = (choices & 8) != 0 ? NULL : &vendor,
                                      .context = &bench};
    struct ieee1451_stim_registers *registers =
        allocate(layout.config.channel_count + 1U, sizeof *registers);
    uint8_t *memory = allocate(layout.data_size, 1);

    ieee1451_stim_init(&bench.stim, &layout.config, &port, registers, memory);
    while (input.size > 0) {
        act(&bench, &input);
    }
    require_recovery(&bench);

    for (size_t i = 0; i < layout.config.teds_count; i++) {
        buffer_free(&bench.stored[i]);
    }
    buffer_free(&bench.staged);
    free(bench.stored);
    free(memory);
    free(registers);
    return 0;
}
