#include "ncap/modbus/exchange.h"

#include "ncap/explain/explain.h"

/* Places in a request, from its function code. */
enum {
    AT_ADDRESS = 1,
    AT_COUNT = 3, /* or the value, in a single write */
    AT_BYTE_COUNT = 5,
    AT_DATA = 6
};

#define COIL_ON 0xFF00

static const struct function {
    uint8_t code;
    enum point_table table;
    bool writes;
    unsigned most;
} functions[] = {
    {MODBUS_FC_READ_COILS, TABLE_COIL, false, MODBUS_MAX_READ_BITS},
    {MODBUS_FC_READ_DISCRETE_INPUTS, TABLE_DISCRETE, false, MODBUS_MAX_READ_BITS},
    {MODBUS_FC_READ_HOLDING_REGISTERS, TABLE_HOLDING, false, MODBUS_MAX_READ_REGISTERS},
    {MODBUS_FC_READ_INPUT_REGISTERS, TABLE_INPUT, false, MODBUS_MAX_READ_REGISTERS},
    {MODBUS_FC_WRITE_SINGLE_COIL, TABLE_COIL, true, 1},
    {MODBUS_FC_WRITE_SINGLE_REGISTER, TABLE_HOLDING, true, 1},
    {MODBUS_FC_WRITE_MULTIPLE_COILS, TABLE_COIL, true, MODBUS_MAX_WRITE_BITS},
    {MODBUS_FC_WRITE_MULTIPLE_REGISTERS, TABLE_HOLDING, true, MODBUS_MAX_WRITE_REGISTERS},
};

static uint16_t word_at(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static bool parse_single_write(struct exchange *exchange, uint16_t word)
{
    bool is_bit = table_has_bits(exchange->function->table);

    exchange->count = 1;
    exchange->words[0] = is_bit ? word == COIL_ON : word;
    return !is_bit || word == COIL_ON || word == 0;
}

static bool parse_data(struct exchange *exchange, const uint8_t *request, size_t size)
{
    bool are_bits = table_has_bits(exchange->function->table);
    size_t bytes = are_bits ? (exchange->count + 7) / 8 : 2 * exchange->count;
    const uint8_t *data = request + AT_DATA;

    if (size != AT_DATA + bytes || request[AT_BYTE_COUNT] != bytes) {
        return false;
    }
    for (size_t i = 0; i < exchange->count; i++) {
        exchange->words[i] =
            (uint16_t)(are_bits ? (data[i / 8] >> i % 8) & 1 : word_at(data + 2 * i));
    }
    return true;
}

/* All is checked here, since modbus_reply() sleeps over a bad count and trusts the lengths. */
static bool parse(struct exchange *exchange)
{
    const struct function *function = exchange->function;
    const uint8_t *request = exchange->frame + FRAME_HEAD;
    size_t size = exchange->size - FRAME_HEAD;

    if (size < AT_BYTE_COUNT) {
        return false;
    }
    exchange->address = word_at(request + AT_ADDRESS);
    if (function->most == 1) {
        return size == AT_BYTE_COUNT && parse_single_write(exchange, word_at(request + AT_COUNT));
    }
    exchange->count = word_at(request + AT_COUNT);
    if (exchange->count == 0 || exchange->count > function->most) {
        return false;
    }
    return function->writes ? parse_data(exchange, request, size) : size == AT_BYTE_COUNT;
}

static unsigned exception_for(enum ieee1451_error error)
{
    switch (error) {
    case IEEE1451_OK:
        return 0;
    case IEEE1451_ERROR_READ_ONLY:
        return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
    case IEEE1451_ERROR_RANGE:
    case IEEE1451_ERROR_ARGUMENT:
        return MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
    case IEEE1451_ERROR_BUSY:
    case IEEE1451_ERROR_OWNED:
        return MODBUS_EXCEPTION_SLAVE_OR_SERVER_BUSY;
    case IEEE1451_ERROR_ABSENT:
    case IEEE1451_ERROR_TIMEOUT:
    case IEEE1451_ERROR_LINK:
    case IEEE1451_ERROR_NOT_FOUND:
        return MODBUS_EXCEPTION_GATEWAY_TARGET;
    default:
        return MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;
    }
}

static void log_value(const struct exchange *exchange, const struct ieee1451_object *object,
                      enum ieee1451_error error, const struct ieee1451_fault *fault)
{
    char tag[IEEE1451_TAG_SIZE];
    struct buffer outcome = {0};

    ieee1451_object_tag(object, tag);
    if (error == IEEE1451_OK) {
        buffer_add_text(&outcome, "done");
    } else {
        explain_fault(&outcome, error, fault);
    }
    report_routine("write by %s: %s %u, %s = %.9g -> %s", exchange->who,
                   table_name(exchange->point.table), exchange->point.address, tag, exchange->value,
                   buffer_text(&outcome));
    buffer_free(&outcome);
}

/* Finds the value at `position`; for a write, decodes it too. Returns 0, or an exception. */
static unsigned locate(struct exchange *exchange, struct ieee1451_object **object)
{
    unsigned address = exchange->address + exchange->position;
    struct map_place place;

    if (exchange->map->host->interrupted) {
        return MODBUS_EXCEPTION_SLAVE_OR_SERVER_BUSY; /* nothing may follow the safe values */
    }
    unsigned exception = map_find(exchange->map, exchange->function->table, address, &place);
    if (exception != 0) {
        return exception;
    }
    if (exchange->position + point_width(&place.point) > exchange->count) {
        return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
    }
    exchange->point = place.point;
    *object = place.object;
    if (exchange->function->writes) {
        if (!map_fit(&exchange->point, place.object)) {
            return MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;
        }
        exchange->value = point_decode(&exchange->point, exchange->words + exchange->position);
    }
    return 0;
}

static enum ieee1451_error foresee_write(const struct ieee1451_object *object, double value)
{
    if (object->type->forward != NULL) {
        return IEEE1451_OK; /* only the peer knows */
    }
    return ieee1451_parameter_permits((const struct ieee1451_parameter *)object, NULL,
                                      (struct ieee1451_numbers){&value, 1});
}

/* So that a request with one bad value moves nothing. */
static unsigned check_all(struct exchange *exchange)
{
    if (exchange->address + exchange->count - 1 > UINT16_MAX) {
        return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
    }
    for (; exchange->position < exchange->count;
         exchange->position += point_width(&exchange->point)) {
        struct ieee1451_object *object = NULL;
        unsigned exception = locate(exchange, &object);
        if (exception != 0) {
            return exception;
        }
        enum ieee1451_error error =
            exchange->function->writes ? foresee_write(object, exchange->value) : IEEE1451_OK;
        if (error != IEEE1451_OK) {
            log_value(exchange, object, error, NULL);
            return exception_for(error);
        }
    }
    exchange->position = 0;
    return 0;
}

static bool take_sample(struct exchange *exchange)
{
    const struct ieee1451_call *call = &exchange->call;

    if (call->out.count == 0 || call->out.items[0].type != IEEE1451_TYPE_SAMPLE) {
        return false;
    }
    const struct ieee1451_sample *sample = call->out.items[0].as.sample;
    return sample->count == 1 && map_fit(&exchange->point, call->target) &&
           point_encode(&exchange->point, sample->values[0], exchange->words + exchange->position);
}

static void advance(struct exchange *exchange);

static void value_done(struct ieee1451_call *call)
{
    struct exchange *exchange = CONTAINER_OF(call, struct exchange, call);

    exchange->exception = exception_for(call->error);
    if (exchange->function->writes) {
        log_value(exchange, call->target, call->error, call->fault);
    } else if (call->error == IEEE1451_OK && !take_sample(exchange)) {
        exchange->exception = MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE;
    }
    exchange->position += point_width(&exchange->point);
    exchange->answered = true;
    if (!exchange->performing) {
        advance(exchange);
    }
}

/* False while the call waits. */
static bool perform(struct exchange *exchange, struct ieee1451_object *object)
{
    struct ieee1451_call *call = &exchange->call;

    *call = (struct ieee1451_call){.operation = IEEE1451_OP_UPDATE_AND_READ, .done = value_done};
    if (exchange->function->writes) {
        call->operation = IEEE1451_OP_WRITE_AND_UPDATE;
        call->in = (struct ieee1451_arguments){1, {ieee1451_argument_numbers(&exchange->value, 1)}};
    }
    exchange->answered = false;
    exchange->performing = true;
    ieee1451_perform(object, call);
    exchange->performing = false;
    return exchange->answered;
}

static void advance(struct exchange *exchange)
{
    while (exchange->exception == 0 && exchange->position < exchange->count) {
        struct ieee1451_object *object = NULL;

        exchange->exception = locate(exchange, &object);
        if (exchange->exception == 0 && !perform(exchange, object)) {
            return;
        }
    }
    if (exchange->exception != 0 && exchange->function != NULL && exchange->function->writes) {
        report_routine("write by %s: %u from %s %u -> exception %u%s", exchange->who,
                       exchange->count, table_name(exchange->function->table), exchange->address,
                       exchange->exception, exchange->may_write ? "" : ", since writes are off");
    }
    exchange->finished(exchange);
}

static unsigned admit(struct exchange *exchange)
{
    if (exchange->function == NULL) {
        return MODBUS_EXCEPTION_ILLEGAL_FUNCTION;
    }
    if (!parse(exchange)) {
        return MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
    }
    if (exchange->function->writes && !exchange->may_write) {
        return MODBUS_EXCEPTION_ILLEGAL_FUNCTION;
    }
    return check_all(exchange);
}

void exchange_start(struct exchange *exchange)
{
    exchange->function = NULL;
    exchange->address = 0;
    exchange->count = 0;
    exchange->position = 0;
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        if (functions[i].code == exchange->frame[FRAME_HEAD]) {
            exchange->function = &functions[i];
        }
    }
    exchange->exception = admit(exchange);
    advance(exchange);
}

bool exchange_reply(struct exchange *exchange, modbus_t *context)
{
    uint8_t bits[COUNT_OF(exchange->words)];
    int start = (int)exchange->address;
    int count = (int)exchange->count;

    if (exchange->exception != 0) {
        return modbus_reply_exception(context, exchange->frame, exchange->exception) > 0;
    }
    for (int i = 0; i < count; i++) {
        bits[i] = (uint8_t)exchange->words[i];
    }
    /* A device that has just what was asked for, in every table. */
    modbus_mapping_t window = {
        .start_bits = start,
        .nb_bits = count,
        .tab_bits = bits,
        .start_input_bits = start,
        .nb_input_bits = count,
        .tab_input_bits = bits,
        .start_registers = start,
        .nb_registers = count,
        .tab_registers = exchange->words,
        .start_input_registers = start,
        .nb_input_registers = count,
        .tab_input_registers = exchange->words,
    };
    return modbus_reply(context, exchange->frame, (int)exchange->size, &window) > 0;
}
