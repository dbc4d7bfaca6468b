#include "tests/fuzz/puppet.h"

#include "support/memory.h"

static struct puppet *puppet_of(struct ieee1451_pins *pins)
{
    return CONTAINER_OF(pins, struct puppet, pins);
}

static uint8_t look(struct puppet *puppet, uint64_t after_ns)
{
    puppet->now_ns += after_ns;
    puppet->looks++;
    if (puppet->glitch_after > 0) {
        puppet->glitch_after--;
    } else if (puppet->glitch_length > 0) {
        puppet->glitch_length--;
        return puppet->lines ^ puppet->glitch_lines;
    }
    return puppet->lines;
}

static uint8_t next_byte(struct puppet *puppet)
{
    struct ieee1451_bytes frame = buffer_bytes(&puppet->frame);
    enum ieee1451_teds2_kind kind;

    if (frame.size < IEEE1451_FRAME_HEAD || frame.data[0] < IEEE1451_READ) {
        return 0;
    }
    uint8_t address = (uint8_t)(frame.data[0] - IEEE1451_READ);
    size_t offset = frame.size - IEEE1451_FRAME_HEAD;
    if (ieee1451_teds2_kind_at(address, frame.data[1], &kind)) {
        const struct teds_image *image = teds_set_find(&puppet->teds, address, frame.data[1]);
        return image != NULL && offset < image->bytes.size ? image->bytes.data[offset] : 0;
    }
    struct ieee1451_bytes answers = puppet->answers;
    return answers.size > 0 ? answers.data[puppet->answered++ % answers.size] : 0;
}

static void take_byte(struct puppet *puppet, uint8_t byte)
{
    buffer_add_byte(&puppet->frame, byte);
    puppet->lines ^= IEEE1451_NACK;
    puppet->shift = next_byte(puppet);
    puppet->bits = 0;
}

/* A TEDS that is written is kept, whatever it holds. */
static void end_frame(struct puppet *puppet)
{
    struct ieee1451_bytes frame = buffer_bytes(&puppet->frame);
    enum ieee1451_teds2_kind kind;

    if (frame.size > IEEE1451_FRAME_HEAD && frame.data[0] < IEEE1451_READ &&
        ieee1451_teds2_kind_at(frame.data[0], frame.data[1], &kind)) {
        teds_set_put(&puppet->teds, frame.data[0], frame.data[1],
                     (struct ieee1451_bytes){frame.data + IEEE1451_FRAME_HEAD,
                                             frame.size - IEEE1451_FRAME_HEAD});
    }
    buffer_truncate(&puppet->frame, 0);
    puppet->bits = 0;
}

static void set_line(struct puppet *puppet, uint8_t line, bool high)
{
    puppet->lines = (uint8_t)(high ? puppet->lines | line : puppet->lines & ~line);
}

static uint8_t drive(struct ieee1451_pins *pins, uint8_t levels, uint32_t hold_ns)
{
    const uint8_t selects = IEEE1451_NIOE | IEEE1451_NTRIG;
    struct puppet *puppet = puppet_of(pins);
    uint8_t changed = levels ^ puppet->levels;

    puppet->levels = levels;
    if ((changed & selects) != 0) {
        end_frame(puppet);
        set_line(puppet, IEEE1451_NACK, (levels & selects) == selects);
    } else if ((changed & IEEE1451_DCLK) != 0 && (levels & IEEE1451_DCLK) == 0) {
        set_line(puppet, IEEE1451_DOUT, puppet->shift > INT8_MAX);
    } else if ((changed & IEEE1451_DCLK) != 0) {
        puppet->shift = (uint8_t)(puppet->shift << 1 | ((levels & IEEE1451_DIN) != 0));
        if (++puppet->bits == 8) {
            take_byte(puppet, puppet->shift);
        }
    }
    return look(puppet, hold_ns);
}

static uint8_t shift(struct ieee1451_pins *pins, uint8_t *byte, uint32_t half_period_ns)
{
    struct puppet *puppet = puppet_of(pins);
    uint8_t sent = puppet->shift;

    take_byte(puppet, *byte);
    *byte = sent;
    return look(puppet, (uint64_t)half_period_ns * IEEE1451_EDGES_PER_BYTE);
}

static uint8_t wait(struct ieee1451_pins *pins, uint8_t levels, uint8_t seen, uint32_t most_ns)
{
    (void)levels, (void)seen;
    return look(puppet_of(pins), most_ns);
}

static uint64_t now_ns(struct ieee1451_pins *pins)
{
    return puppet_of(pins)->now_ns;
}

void puppet_start(struct puppet *puppet, bool by_bytes)
{
    static const struct ieee1451_pins_ops bit_ops = {
        .drive = drive, .now_ns = now_ns, .wait = wait};
    static const struct ieee1451_pins_ops byte_ops = {
        .drive = drive, .now_ns = now_ns, .wait = wait, .shift = shift};

    puppet->pins.ops = by_bytes ? &byte_ops : &bit_ops;
    puppet->levels = IEEE1451_NCAP_AT_REST;
    puppet->lines = IEEE1451_NACK | IEEE1451_NINT;
}

void puppet_free(struct puppet *puppet)
{
    teds_set_free(&puppet->teds);
    buffer_free(&puppet->frame);
}
