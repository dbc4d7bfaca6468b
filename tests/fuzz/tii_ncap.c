/*
 * The master, the driver and a transducer block against a STIM that may say anything. The input's
 * parts are a script for the NCAP's user, the STIM's data and status bytes, and its TEDS.
 */
#include "support/memory.h"
#include "tests/fuzz/family.h"
#include "tests/fuzz/puppet.h"

#include <lib1451/transducer.h>

#include <math.h>
#include <string.h>

#define MOST_MEMORY (256UL << 10)
#define MOST_LOOKS 60000 /* a TEDS may ask for days on the wire; the user then gives up */
#define MOST_ACTIONS 64
#define MOST_NUMBERS 4
#define MILLISECOND_NS 1000000U

enum action {
    ACTION_PERFORM,
    ACTION_WAIT,
    ACTION_GLITCH,
    ACTION_SUBSCRIBE,
    ACTION_COUNT
};

struct bench {
    struct puppet puppet;
    struct ieee1451_master master;
    struct ieee1451_ncap ncap;
    struct ieee1451_transducer block;
    struct ieee1451_subscriber subscriber;
    struct ieee1451_call call;
    bool calling;
    double numbers[MOST_NUMBERS];
    uint8_t teds[UINT8_MAX + IEEE1451_TEDS_LENGTH_SIZE + IEEE1451_TEDS_CHECKSUM_SIZE];
    uint8_t scratch[IEEE1451_TAG_SIZE * 2];
    struct buffer heard;
};

static bool is_tired(void *context)
{
    return ((struct puppet *)context)->looks > MOST_LOOKS;
}

/* Copies all that a result points to, so that ASan sees whether it is there. */
static void hear(struct bench *bench, const struct ieee1451_argument *result)
{
    buffer_truncate(&bench->heard, 0);
    if (result->type == IEEE1451_TYPE_TEXT || result->type == IEEE1451_TYPE_OCTETS) {
        buffer_add(&bench->heard, result->as.bytes.data, result->as.bytes.size);
    } else if (result->type == IEEE1451_TYPE_SAMPLE) {
        const struct ieee1451_sample *sample = result->as.sample;
        for (size_t i = 0; i < sample->count; i++) {
            REQUIRE(isfinite(sample->values[i]) || sample->quality == IEEE1451_QUALITY_BAD);
        }
    }
}

static void receive(struct ieee1451_subscriber *subscriber,
                    const struct ieee1451_publication *publication)
{
    hear(CONTAINER_OF(subscriber, struct bench, subscriber), &publication->content);
}

static void done(struct ieee1451_call *call)
{
    struct bench *bench = CONTAINER_OF(call, struct bench, call);

    REQUIRE(bench->calling);
    bench->calling = false;
    for (size_t i = 0; call->error == IEEE1451_OK && i < call->out.count; i++) {
        hear(bench, &call->out.items[i]);
    }
}

static struct ieee1451_argument take_argument(struct bench *bench, struct ieee1451_bytes *script,
                                              char type)
{
    uint8_t byte = fuzz_take_byte(script);
    size_t count = byte % MOST_NUMBERS + 1U;

    if (type == IEEE1451_TYPE_OCTETS) {
        struct ieee1451_bytes body = fuzz_take_bytes(script, byte / 2U);
        size_t size = ieee1451_teds_encode(body, bench->teds, sizeof bench->teds);
        return byte % 2 != 0 ? ieee1451_argument_octets(bench->teds, size)
                             : ieee1451_argument_octets(body.data, body.size);
    }
    if (type != IEEE1451_TYPE_NUMBERS) {
        return type == IEEE1451_TYPE_BOOLEAN ? ieee1451_argument_boolean(byte != 0)
                                             : ieee1451_argument_integer(byte);
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t bits = fuzz_take_number(script, sizeof bits);
        float number;
        memcpy(&number, &bits, sizeof number);
        bench->numbers[i] = number;
    }
    return ieee1451_argument_numbers(bench->numbers, count);
}

/* Any of the block's objects, and any operation that it has. */
static void perform(struct bench *bench, struct ieee1451_bytes *script)
{
    struct ieee1451_object *root = &bench->block.block.object;
    struct ieee1451_object *object = root;

    for (unsigned steps = fuzz_take_byte(script); steps > 0 && object != NULL; steps--) {
        object = ieee1451_object_walk(root, object);
    }
    uint16_t operation = (uint16_t)(fuzz_take_number(script, 2) & 0x0F0F);
    const struct ieee1451_method *method =
        object != NULL ? ieee1451_object_method(object, operation) : NULL;
    if (method == NULL || bench->calling) {
        return;
    }
    bench->call = (struct ieee1451_call){.operation = operation,
                                         .scratch = bench->scratch,
                                         .scratch_size = sizeof bench->scratch,
                                         .done = done};
    for (const char *type = method->signature; *type != '\0'; type++) {
        bench->call.in.items[bench->call.in.count++] = take_argument(bench, script, *type);
    }
    bench->calling = true;
    REQUIRE(ieee1451_perform(object, &bench->call) == IEEE1451_PENDING || !bench->calling);
}

static void act(struct bench *bench, struct ieee1451_bytes *script)
{
    enum action action = fuzz_take_byte(script) % ACTION_COUNT;

    if (action == ACTION_PERFORM) {
        perform(bench, script);
    } else if (action == ACTION_WAIT) {
        bench->puppet.now_ns += (uint64_t)fuzz_take_number(script, 2) * MILLISECOND_NS;
        ieee1451_ncap_process(&bench->ncap, bench->puppet.now_ns);
    } else if (action == ACTION_GLITCH) {
        bench->puppet.glitch_after = fuzz_take_number(script, 2);
        bench->puppet.glitch_length = fuzz_take_byte(script);
        bench->puppet.glitch_lines = fuzz_take_byte(script) & IEEE1451_STIM_LINES;
    } else {
        ieee1451_unsubscribe(&bench->subscriber);
        bench->subscriber.period_ns = fuzz_take_number(script, 4);
        ieee1451_subscribe(&bench->ncap, &bench->subscriber);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ieee1451_bytes input = {data, size};
    uint8_t choices = fuzz_take_byte(&input);
    struct ieee1451_bytes script = fuzz_take_until(&input, FUZZ_PART);
    struct bench bench = {.puppet.answers = fuzz_take_until(&input, FUZZ_PART),
                          .subscriber.receive = receive};
    struct teds_files files = {0};
    struct pool pool;
    struct ieee1451_transducer_options options = {.link = &bench.master.link,
                                                  .memory = &pool.memory,
                                                  .driver.batch = choices >> 4,
                                                  .heed_requests = (choices & 1) != 0};

    fuzz_take_files(&input, &files);
    fuzz_fill_set(&files, &bench.puppet.teds);
    puppet_start(&bench.puppet, (choices & 6) != 0);
    pool_init(&pool, MOST_MEMORY);
    ieee1451_master_init(&bench.master, &bench.puppet.pins);
    bench.master.link.host.cancelled = is_tired;
    bench.master.link.host.context = &bench.puppet;
    ieee1451_ncap_init(&bench.ncap, "ncap");
    ieee1451_transducer_init(&bench.block, &bench.ncap, "stim", 1, &options);
    ieee1451_subscribe(&bench.ncap, &bench.subscriber);

    for (int i = 0; i < MOST_ACTIONS && script.size > 0 && !is_tired(&bench.puppet); i++) {
        act(&bench, &script);
        REQUIRE((bench.puppet.levels | IEEE1451_DIN) == (IEEE1451_NCAP_AT_REST | IEEE1451_DIN));
    }
    pool_free(&pool);
    puppet_free(&bench.puppet);
    buffer_free(&bench.heard);
    teds_files_free(&files);
    return 0;
}
