/* The opcodes are those of FTDI's application note AN108. */
#include "tests/emulated/ftdi/engine.h"

/* UNVERIFIED: FTDI gives no time for the pin opcodes. This is what pyftdi reckons with. */
#define DEFAULT_PIN_NS 500
/* How far the chip may run ahead of the host, so that a batch's last opcodes are not left over. */
#define LEAD_NS 100000
#define UART_BIT_NS (1000000000 / 9600)

/* The bits of a shift opcode. */
enum {
    OUT_ON_FALLING = 0x01,
    COUNT_BITS = 0x02,
    IN_ON_FALLING = 0x04,
    LOW_BIT_FIRST = 0x08,
    SHIFT_OUT = 0x10,
    SHIFT_IN = 0x20
};

enum {
    SET_LOW = 0x80,
    GET_LOW = 0x81,
    SET_HIGH = 0x82,
    GET_HIGH = 0x83,
    LOOPBACK_ON = 0x84,
    LOOPBACK_OFF = 0x85,
    SET_DIVISOR = 0x86,
    SEND_NOW = 0x87,
    WAIT_HIGH = 0x88,
    WAIT_LOW = 0x89,
    BASE_60_MHZ = 0x8A,
    BASE_12_MHZ = 0x8B,
    THREE_PHASE_ON = 0x8C,
    THREE_PHASE_OFF = 0x8D,
    CLOCK_BITS = 0x8E,
    CLOCK_BYTES = 0x8F,
    CLOCK_UNTIL_HIGH = 0x94,
    CLOCK_UNTIL_LOW = 0x95,
    ADAPTIVE_ON = 0x96,
    ADAPTIVE_OFF = 0x97,
    CLOCK_BYTES_UNTIL_HIGH = 0x9C,
    CLOCK_BYTES_UNTIL_LOW = 0x9D,
    OPEN_DRAIN = 0x9E,
    BAD_OPCODE = 0xFA
};

uint8_t *fifo_put(struct fifo *fifo, uint8_t byte)
{
    uint8_t *place = &fifo->bytes[(fifo->first + fifo->count++) % MAX_FIFO];

    *place = byte;
    return place;
}

uint8_t fifo_take(struct fifo *fifo)
{
    uint8_t byte = fifo->bytes[fifo->first];

    fifo->first = (fifo->first + 1) % MAX_FIFO;
    fifo->count--;
    return byte;
}

void engine_power_up(struct engine *engine, const struct model *model, int board, int channel)
{
    *engine = (struct engine){
        .model = model,
        .has_mpsse = channel < model->mpsse_channels,
        .pin_ns = board_number(board, "pin_ns", DEFAULT_PIN_NS),
        .commands.size = model->command_fifo,
        .replies.size = model->reply_fifo,
        .stalled = true,
    };
    wire_connect(&engine->wire, board, channel);
}

void engine_set_mode(struct engine *engine, bool mpsse)
{
    engine->mpsse = (struct mpsse){.enabled = mpsse && engine->has_mpsse};
    wire_release(&engine->wire);
}

static bool is_shift(uint8_t opcode)
{
    return opcode >= SHIFT_OUT && opcode < 2 * SHIFT_IN;
}

static bool is_known(const struct model *model, uint8_t opcode)
{
    switch (opcode) {
    case SET_HIGH:
    case GET_HIGH:
        return model->high_pins;
    case OPEN_DRAIN:
        return model->open_drain;
    case CLOCK_BYTES_UNTIL_HIGH:
    case CLOCK_BYTES_UNTIL_LOW:
        return model->high_speed;
    default:
        if ((opcode >= BASE_60_MHZ && opcode <= CLOCK_BYTES) ||
            (opcode >= CLOCK_UNTIL_HIGH && opcode <= ADAPTIVE_OFF)) {
            return model->high_speed;
        }
        return is_shift(opcode) || (opcode >= SET_LOW && opcode <= WAIT_LOW);
    }
}

/* A shift's data is not counted. */
static size_t operand_size(uint8_t opcode)
{
    switch (opcode) {
    case CLOCK_BITS:
        return 1;
    case SET_LOW:
    case SET_HIGH:
    case SET_DIVISOR:
    case CLOCK_BYTES:
    case CLOCK_BYTES_UNTIL_HIGH:
    case CLOCK_BYTES_UNTIL_LOW:
    case OPEN_DRAIN:
        return 2;
    default:
        if (is_shift(opcode)) {
            return opcode & COUNT_BITS ? 1 : 2;
        }
        return 0;
    }
}

static bool can_reply(const struct engine *engine, size_t size)
{
    return engine->replies.count + size <= engine->replies.size;
}

static void drive(struct engine *engine, uint8_t values)
{
    engine->mpsse.values = values;
    wire_drive(&engine->wire, values, engine->mpsse.outputs);
}

static uint64_t half_period_ns(const struct mpsse *mpsse)
{
    uint64_t base_mhz = mpsse->fast_base ? 60 : 12;

    return ((mpsse->divisor + UINT64_C(1)) * 1000 + base_mhz - 1) / base_mhz;
}

static void sample_bit(struct engine *engine, uint8_t *reply, uint8_t bit)
{
    if (!engine->mpsse.loopback) {
        wire_look_at_dout(&engine->wire, reply, bit);
    } else if (engine->mpsse.values & DIN) {
        *reply |= bit;
    }
}

/* Two inversions of the resting level. Data comes in at the first and moves on at the second. */
static void clock_cycle(struct engine *engine, uint8_t next_din)
{
    struct mpsse *mpsse = &engine->mpsse;

    engine->wire.now_ns += half_period_ns(mpsse);
    drive(engine, mpsse->values ^ DCLK);
    engine->wire.now_ns += half_period_ns(mpsse);
    if (mpsse->three_phase) {
        drive(engine, mpsse->values ^ DCLK);
        engine->wire.now_ns += half_period_ns(mpsse);
        drive(engine, (uint8_t)((mpsse->values & ~DIN) | next_din));
    } else {
        drive(engine, (uint8_t)(((mpsse->values ^ DCLK) & ~DIN) | next_din));
    }
}

static uint8_t din_for(uint8_t opcode, uint8_t byte, size_t index)
{
    return byte >> (opcode & LOW_BIT_FIRST ? index : 7 - index) & 1 ? DIN : 0;
}

static bool shift_byte(struct engine *engine)
{
    struct mpsse *mpsse = &engine->mpsse;
    bool sends = mpsse->opcode & SHIFT_OUT;
    bool receives = mpsse->opcode & SHIFT_IN;
    size_t bits = mpsse->bits_left < 8 ? mpsse->bits_left : 8;
    uint8_t out = 0;

    if ((sends && engine->commands.count == 0) || (receives && !can_reply(engine, 1))) {
        return false;
    }
    if (sends) {
        out = fifo_take(&engine->commands);
        drive(engine, (uint8_t)((mpsse->values & ~DIN) | din_for(mpsse->opcode, out, 0)));
    }
    uint8_t *reply = receives ? fifo_put(&engine->replies, 0) : NULL;
    for (size_t i = 1; i <= bits; i++) {
        uint8_t next = sends && i < bits ? din_for(mpsse->opcode, out, i) : mpsse->values & DIN;
        size_t later = bits - i;

        if (receives) {
            sample_bit(engine, reply,
                       (uint8_t)(mpsse->opcode & LOW_BIT_FIRST ? 0x80 >> later : 1 << later));
        }
        clock_cycle(engine, next);
    }
    mpsse->bits_left -= bits;
    return true;
}

static void judge_shift(struct engine *engine, uint8_t opcode)
{
    bool rests_high = engine->mpsse.values & DCLK;
    bool bad_out = (opcode & SHIFT_OUT) && rests_high == (bool)(opcode & OUT_ON_FALLING);
    bool bad_in = (opcode & SHIFT_IN) && rests_high != (bool)(opcode & IN_ON_FALLING);

    if ((engine->mpsse.outputs & DCLK) && (bad_out || bad_in)) {
        board_log(engine->wire.board, "violation opcode %02X disagrees with the resting level",
                  opcode);
    }
}

/* The STIM gets a little time first, so that a prompt answer costs the chip none of its own. */
static bool wait_for_level(struct engine *engine, bool high)
{
    for (size_t repeats = 1; repeats <= 64; repeats *= 4) {
        if (high == (bool)(wire_sample(&engine->wire, repeats) & NACK)) {
            engine->mpsse.bits_left = 0;
            return true;
        }
    }
    return false;
}

/* Goes on with the opcode under way. False if it is stalled. */
static bool resume(struct engine *engine)
{
    struct mpsse *mpsse = &engine->mpsse;
    bool until_high = (mpsse->opcode & 1) == 0;

    if (is_shift(mpsse->opcode)) {
        return shift_byte(engine);
    }
    if (mpsse->opcode == WAIT_HIGH || mpsse->opcode == WAIT_LOW) {
        return wait_for_level(engine, until_high);
    }
    if (mpsse->opcode >= CLOCK_UNTIL_HIGH &&
        until_high == (bool)(wire_sample(&engine->wire, 1) & NACK)) {
        mpsse->bits_left = 0;
    } else {
        clock_cycle(engine, mpsse->values & DIN);
        mpsse->bits_left--;
    }
    return true;
}

/* How many clock cycles the opcode goes on for; a wait counts as one. */
static size_t length_of(uint8_t opcode, size_t operand)
{
    switch (opcode) {
    case WAIT_HIGH:
    case WAIT_LOW:
        return 1;
    case CLOCK_UNTIL_HIGH:
    case CLOCK_UNTIL_LOW:
        return SIZE_MAX;
    case CLOCK_BITS:
        return operand % 8 + 1;
    case CLOCK_BYTES:
    case CLOCK_BYTES_UNTIL_HIGH:
    case CLOCK_BYTES_UNTIL_LOW:
        return 8 * (operand + 1);
    default:
        if (is_shift(opcode)) {
            return opcode & COUNT_BITS ? operand % 8 + 1 : 8 * (operand + 1);
        }
        return 0;
    }
}

static void begin(struct engine *engine, uint8_t opcode, uint16_t operand)
{
    struct mpsse *mpsse = &engine->mpsse;

    switch (opcode) {
    case SET_LOW:
        mpsse->outputs = (uint8_t)(operand >> 8);
        drive(engine, (uint8_t)operand);
        break;
    case GET_LOW:
        wire_look_at_pins(&engine->wire, fifo_put(&engine->replies, 0));
        break;
    case SET_HIGH:
        mpsse->high_outputs = (uint8_t)(operand >> 8);
        mpsse->high_values = (uint8_t)operand;
        break;
    case GET_HIGH:
        fifo_put(&engine->replies, (uint8_t)(mpsse->high_values | ~mpsse->high_outputs));
        break;
    case LOOPBACK_ON:
    case LOOPBACK_OFF:
        mpsse->loopback = opcode == LOOPBACK_ON;
        break;
    case SET_DIVISOR:
        mpsse->divisor = operand;
        break;
    case SEND_NOW:
        engine->send_now = true;
        break;
    case WAIT_HIGH:
    case WAIT_LOW:
        wire_expect_whole_bytes(&engine->wire);
        break;
    case BASE_60_MHZ:
    case BASE_12_MHZ:
        mpsse->fast_base = opcode == BASE_60_MHZ;
        break;
    case THREE_PHASE_ON:
    case THREE_PHASE_OFF:
        mpsse->three_phase = opcode == THREE_PHASE_ON;
        break;
    case ADAPTIVE_ON:
        wire_violation(&engine->wire, "adaptive clocking would follow NSDET");
        break;
    default:
        if (is_shift(opcode)) {
            judge_shift(engine, opcode);
        }
    }
    if (opcode >= SET_LOW && opcode <= GET_HIGH) {
        engine->wire.now_ns += engine->pin_ns;
    }
    mpsse->opcode = opcode;
    mpsse->bits_left = length_of(opcode, operand);
}

static bool reject(struct engine *engine)
{
    if (!can_reply(engine, 2)) {
        return false;
    }
    uint8_t opcode = fifo_take(&engine->commands);
    fifo_put(&engine->replies, BAD_OPCODE);
    fifo_put(&engine->replies, opcode);
    board_log(engine->wire.board, "bad-opcode %02X", opcode);
    return true;
}

static bool fetch(struct engine *engine)
{
    struct fifo *commands = &engine->commands;
    uint8_t opcode = commands->bytes[commands->first];
    size_t size = operand_size(opcode);
    uint16_t operand = 0;

    if (!is_known(engine->model, opcode)) {
        return reject(engine);
    }
    if (commands->count <= size ||
        ((opcode == GET_LOW || opcode == GET_HIGH) && !can_reply(engine, 1))) {
        return false;
    }
    fifo_take(commands);
    for (size_t i = 0; i < size; i++) {
        operand |= (uint16_t)(fifo_take(commands) << 8 * i);
    }
    begin(engine, opcode, operand);
    return true;
}

/* TXD is the pin that DCLK is on. */
static void transmit(struct engine *engine)
{
    unsigned bits = 0x200U | (unsigned)fifo_take(&engine->commands) << 1;

    wire_violation(&engine->wire, "a byte went out on DCLK in UART mode");
    for (; bits != 0; bits >>= 1) {
        wire_drive(&engine->wire, bits & DCLK, DCLK);
        engine->wire.now_ns += UART_BIT_NS;
    }
}

static bool step(struct engine *engine)
{
    if (engine->mpsse.bits_left > 0) {
        return resume(engine);
    }
    if (engine->commands.count == 0) {
        return false;
    }
    if (engine->mpsse.enabled) {
        return fetch(engine);
    }
    transmit(engine);
    return true;
}

void engine_run(struct engine *engine)
{
    struct wire *wire = &engine->wire;
    uint64_t now_ns = host_ns(CLOCK_MONOTONIC);

    if (engine->stalled && wire->now_ns < now_ns) {
        wire->now_ns = now_ns;
    }
    engine->stalled = false;
    while (!engine->stalled && !wire->unplugged && wire->now_ns <= now_ns + LEAD_NS) {
        engine->stalled = !step(engine);
    }
    wire_sample(wire, 0);
}
