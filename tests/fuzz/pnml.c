/* A net in PNML; after a zero byte, what its inputs do while it runs. */
#include "ncap/petri/net.h"
#include "support/memory.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <string.h>

#define STEPS (NET_SPIN_STEPS + 30)

static void change_input(struct net *net, struct ieee1451_bytes *moments)
{
    unsigned choice = fuzz_take_byte(moments);
    unsigned value = fuzz_take_byte(moments);

    if (net->input_count > 0) {
        struct operand *operand = &net->inputs[choice % net->input_count].operand;
        operand->value = value == UINT8_MAX ? (double)NAN : value;
        operand->good = choice < 128;
    }
}

/* Notes each marking. */
static void play(struct net *net, struct ieee1451_bytes moments, struct buffer *seen)
{
    struct failure failure;
    uint64_t now_ns = 0;

    for (size_t i = 0; i < net->input_count; i++) {
        net->inputs[i].operand.value = 0;
        net->inputs[i].operand.good = true;
    }
    net_reset(net);
    for (int step = 0; step < STEPS; step++) {
        if (moments.size > 0) {
            change_input(net, &moments);
        }
        now_ns += net->period_ns << fuzz_take_byte(&moments) % 8 >> 1;
        if (now_ns > INT64_MAX / 2 || !net_step(net, now_ns, &failure)) {
            return;
        }
        for (const struct place *at = net->places; at < net->places + net->place_count; at++) {
            REQUIRE(at->tokens >= 0 && at->tokens <= at->bound);
            buffer_add(seen, &at->tokens, sizeof at->tokens);
        }
        for (size_t i = 0; i < net->output_count; i++) {
            REQUIRE(isfinite(net->outputs[i].operand.value));
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ieee1451_bytes input = {data, size};
    struct ieee1451_bytes pnml = fuzz_take_bytes(&input, strnlen((const char *)data, size));
    struct buffer first = {0};
    struct buffer again = {0};
    struct failure failure;
    struct net *net = net_read("net.pnml", pnml, &failure);

    if (net == NULL) {
        REQUIRE(strncmp(failure.message, "net.pnml:", strlen("net.pnml:")) == 0);
        return 0;
    }
    fuzz_take_byte(&input);
    /* A reset forgets all. */
    play(net, input, &first);
    play(net, input, &again);
    REQUIRE(fuzz_same(buffer_bytes(&first), buffer_bytes(&again)));
    buffer_free(&first);
    buffer_free(&again);
    net_free(net);
    return 0;
}
