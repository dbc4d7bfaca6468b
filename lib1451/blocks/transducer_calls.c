/* The operations of a transducer block and of its channels' parameters. */
#include "transducer_private.h"

#include <string.h>

/* The arguments of IORead, IOWrite, ReadTEDS and WriteTEDS. */
enum {
    ADDRESS,
    CHANNEL,
    CONTENT
};

static uint8_t byte_argument(const struct ieee1451_call *call, size_t index)
{
    return (uint8_t)call->in.items[index].as.integer;
}

static bool addresses_fit(const struct ieee1451_call *call)
{
    return call->in.items[ADDRESS].as.integer == byte_argument(call, ADDRESS) &&
           call->in.items[CHANNEL].as.integer == byte_argument(call, CHANNEL);
}

static enum ieee1451_error blame_absence(struct ieee1451_transducer *transducer,
                                         struct ieee1451_call *call)
{
    call->fault = &transducer->fault;
    return transducer->fault.error;
}

static enum ieee1451_error count_channels(struct ieee1451_object *object,
                                          struct ieee1451_call *call)
{
    struct ieee1451_transducer *transducer = (struct ieee1451_transducer *)object;

    if (!transducer->attached) {
        return blame_absence(transducer, call);
    }
    return ieee1451_call_return(call,
                                ieee1451_argument_integer(transducer->driver.meta.channel_count));
}

static enum ieee1451_error get_status(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_transducer *transducer = (struct ieee1451_transducer *)object;
    int64_t number = call->in.items[0].as.integer;

    if (!transducer->attached) {
        return blame_absence(transducer, call);
    }
    if (number < 0 || number > transducer->driver.meta.channel_count) {
        return IEEE1451_ERROR_NOT_FOUND;
    }
    struct ieee1451_status_pair status =
        number == IEEE1451_GLOBAL ? transducer->status : transducer->parameters[number - 1].status;
    ieee1451_call_return(call, ieee1451_argument_integer(status.standard));
    return ieee1451_call_return(call, ieee1451_argument_integer(status.auxiliary));
}

/* The two IO operations need no attached STIM: they are how one with broken TEDS is examined. */
static enum ieee1451_error enqueue_frame(struct ieee1451_object *object, struct ieee1451_call *call)
{
    if (!addresses_fit(call)) {
        return IEEE1451_ERROR_ARGUMENT;
    }
    return lib1451_transducer_enqueue((struct ieee1451_transducer *)object, call);
}

/* A frame or a new calibration must not be a way round an actuator's owner. */
static bool reaches_owned(const struct ieee1451_transducer *transducer, uint8_t number)
{
    for (size_t i = 0; transducer->attached && i < transducer->driver.meta.channel_count; i++) {
        if ((number == IEEE1451_GLOBAL || number == i + 1) &&
            transducer->parameters[i].parameter.owned_by != NULL) {
            return true;
        }
    }
    return false;
}

static enum ieee1451_error io_write(struct ieee1451_object *object, struct ieee1451_call *call)
{
    if (reaches_owned((struct ieee1451_transducer *)object, byte_argument(call, CHANNEL))) {
        return IEEE1451_ERROR_OWNED;
    }
    return enqueue_frame(object, call);
}

static enum ieee1451_error io_read(struct ieee1451_object *object, struct ieee1451_call *call)
{
    int64_t size = call->in.items[CONTENT].as.integer;

    if (size < 0 || (uint64_t)size > call->scratch_size) {
        return IEEE1451_ERROR_NO_SPACE;
    }
    return enqueue_frame(object, call);
}

static enum ieee1451_error read_teds(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_transducer *transducer = (struct ieee1451_transducer *)object;

    if (!addresses_fit(call)) {
        return IEEE1451_ERROR_ARGUMENT;
    }
    if (!transducer->attached) {
        return blame_absence(transducer, call);
    }
    const struct ieee1451_driver_teds *teds = ieee1451_driver_find_teds(
        &transducer->driver, byte_argument(call, ADDRESS), byte_argument(call, CHANNEL));
    if (teds == NULL || teds->bytes.size == 0) {
        return teds == NULL || teds->error == IEEE1451_OK ? IEEE1451_ERROR_NOT_FOUND : teds->error;
    }
    return ieee1451_call_return(call, ieee1451_argument_octets(teds->bytes.data, teds->bytes.size));
}

/* The call has no results, so the place of the first holds the TEDS as it was. */
static enum ieee1451_error refresh_teds(struct ieee1451_object *object, struct ieee1451_call *call)
{
    enum ieee1451_error error = read_teds(object, call);

    if (error != IEEE1451_OK) {
        return error;
    }
    call->out.count = 0;
    if (call->out.items[0].as.bytes.size > call->scratch_size) {
        return IEEE1451_ERROR_NO_SPACE;
    }
    return enqueue_frame(object, call);
}

bool lib1451_teds_changed(const struct ieee1451_transducer *transducer,
                          const struct ieee1451_call *call)
{
    if (call->operation == IEEE1451_OP_REFRESH_TEDS) {
        struct ieee1451_bytes known = call->out.items[0].as.bytes;
        return transducer->outcome == IEEE1451_OK &&
               memcmp(call->scratch, known.data, known.size) != 0;
    }
    return (call->operation == IEEE1451_OP_WRITE_TEDS || call->operation == IEEE1451_OP_CLOSE) &&
           (transducer->outcome == IEEE1451_OK || transducer->driver.fault.uncertain);
}

static enum ieee1451_error write_teds(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_transducer *transducer = (struct ieee1451_transducer *)object;

    if (!transducer->attached) {
        return blame_absence(transducer, call);
    }
    if (call->in.items[CONTENT].as.bytes.size > call->scratch_size) {
        return IEEE1451_ERROR_NO_SPACE;
    }
    return io_write(object, call);
}

static bool has_call_on(const struct ieee1451_transducer *transducer,
                        const struct ieee1451_object *target)
{
    const struct ieee1451_call *waiting = transducer->first_waiting;

    while (waiting != NULL && waiting->target != target) {
        waiting = waiting->next;
    }
    return waiting != NULL || (transducer->call != NULL && transducer->call->target == target);
}

/* The Close of a TEDS's file does what WriteTEDS does. */
enum ieee1451_error lib1451_commit_teds(struct ieee1451_file *file, size_t size,
                                        struct ieee1451_call *call)
{
    struct ieee1451_transducer *transducer = (struct ieee1451_transducer *)file->object.owner;
    struct teds_file *closed = (struct teds_file *)file;

    if (!transducer->attached) {
        return blame_absence(transducer, call);
    }
    /* An earlier close is still using the copy. */
    if (has_call_on(transducer, &file->object)) {
        return IEEE1451_ERROR_BUSY;
    }
    if (reaches_owned(transducer, closed->teds->channel)) {
        return IEEE1451_ERROR_OWNED;
    }
    memcpy(file->draft + file->capacity, file->draft, size);
    closed->copy_size = size;
    return lib1451_transducer_enqueue(transducer, call);
}

static enum ieee1451_error write_copy(struct ieee1451_driver *driver,
                                      const struct teds_file *closed)
{
    uint8_t *copy = closed->file.draft + closed->file.capacity;

    return ieee1451_driver_write_teds(driver, closed->teds->address, closed->teds->channel,
                                      (struct ieee1451_bytes){copy, closed->copy_size},
                                      copy + closed->file.capacity);
}

static enum ieee1451_error enqueue_for_channel(struct ieee1451_object *object,
                                               struct ieee1451_call *call)
{
    struct ieee1451_transducer *transducer = (struct ieee1451_transducer *)object->owner;

    /* Reached from the callback of a call that failed because the STIM is going. */
    if (!transducer->attached) {
        return blame_absence(transducer, call);
    }
    return lib1451_transducer_enqueue(transducer, call);
}

/* Reading never triggers an actuator: it gives what was last applied. */
static enum ieee1451_error update_and_read(struct ieee1451_object *object,
                                           struct ieee1451_call *call)
{
    if (!ieee1451_channel_is_readable(((struct ieee1451_parameter *)object)->channel)) {
        return ieee1451_object_method(object, IEEE1451_OP_READ)->run(object, call);
    }
    return enqueue_for_channel(object, call);
}

static enum ieee1451_error write_and_update(struct ieee1451_object *object,
                                            struct ieee1451_call *call)
{
    const struct ieee1451_parameter *parameter = (struct ieee1451_parameter *)object;
    enum ieee1451_error error =
        lib1451_parameter_admits(parameter, call->caller, call->in.items[0].as.numbers);

    return error != IEEE1451_OK ? error : enqueue_for_channel(object, call);
}

static enum ieee1451_error get_series(struct ieee1451_object *object, struct ieee1451_call *call)
{
    const struct ieee1451_teds2_channel *teds =
        &((struct ieee1451_parameter *)object)->channel->teds;

    if (call->scratch_size < IEEE1451_UNITS_SYMBOL_SIZE) {
        return IEEE1451_ERROR_NO_SPACE;
    }
    ieee1451_units_symbol(&teds->series_units, (char *)call->scratch);
    ieee1451_call_return(call, ieee1451_argument_number((double)teds->series_origin));
    ieee1451_call_return(call, ieee1451_argument_number((double)teds->series_increment));
    return ieee1451_call_return(call, ieee1451_argument_text((const char *)call->scratch));
}

static enum ieee1451_error get_members(struct ieee1451_object *object, struct ieee1451_call *call)
{
    const struct vector *vector = (struct vector *)object;

    return lib1451_return_members(call, vector->members, vector->channels.size);
}

static struct ieee1451_scan scan_for(const struct ieee1451_parameter *parameter)
{
    struct ieee1451_bytes channels = parameter->channel != NULL
                                         ? (struct ieee1451_bytes){&parameter->channel->number, 1}
                                         : ((const struct vector *)parameter)->channels;

    return (struct ieee1451_scan){
        .channels = channels.data, .channel_count = channels.size, .rounds = 1};
}

enum ieee1451_error lib1451_transducer_work(struct ieee1451_transducer *transducer)
{
    struct ieee1451_driver *driver = &transducer->driver;
    const struct ieee1451_call *call = transducer->call;
    const struct ieee1451_parameter *parameter = (const struct ieee1451_parameter *)call->target;
    const struct ieee1451_argument *in = call->in.items;

    switch (call->operation) {
    case IEEE1451_OP_UPDATE_AND_READ:
        transducer->scan = scan_for(parameter);
        return ieee1451_driver_scan(driver, &transducer->scan);
    case IEEE1451_OP_WRITE:
    case IEEE1451_OP_WRITE_AND_UPDATE:
        ieee1451_driver_limit(driver, parameter->channel->number, parameter->least,
                              parameter->greatest);
        return ieee1451_driver_write(driver, parameter->channel->number, in[0].as.numbers.data,
                                     in[0].as.numbers.count, &transducer->applied);
    case IEEE1451_OP_IO_READ:
        return ieee1451_driver_get(driver, byte_argument(call, ADDRESS),
                                   byte_argument(call, CHANNEL), call->scratch,
                                   (size_t)in[CONTENT].as.integer);
    case IEEE1451_OP_REFRESH_TEDS:
        return ieee1451_driver_get(driver, byte_argument(call, ADDRESS),
                                   byte_argument(call, CHANNEL), call->scratch,
                                   call->out.items[0].as.bytes.size);
    case IEEE1451_OP_IO_WRITE:
        return ieee1451_driver_put(driver, byte_argument(call, ADDRESS),
                                   byte_argument(call, CHANNEL), in[CONTENT].as.bytes.data,
                                   in[CONTENT].as.bytes.size);
    case IEEE1451_OP_CLOSE:
        return write_copy(driver, (const struct teds_file *)call->target);
    default:
        return ieee1451_driver_write_teds(driver, byte_argument(call, ADDRESS),
                                          byte_argument(call, CHANNEL), in[CONTENT].as.bytes,
                                          call->scratch);
    }
}

void lib1451_transducer_results(struct ieee1451_transducer *transducer, struct ieee1451_call *call)
{
    struct ieee1451_parameter *parameter = (struct ieee1451_parameter *)call->target;
    bool is_write =
        call->operation == IEEE1451_OP_WRITE || call->operation == IEEE1451_OP_WRITE_AND_UPDATE;

    if (transducer->outcome != IEEE1451_OK) {
        if (is_write && transducer->driver.fault.uncertain) {
            ieee1451_parameter_forget(parameter);
        }
    } else if (call->operation == IEEE1451_OP_UPDATE_AND_READ) {
        lib1451_sampling_hold(transducer);
        ieee1451_call_return(call, ieee1451_argument_sample(&parameter->held));
    } else if (is_write) {
        ieee1451_parameter_hold(parameter, &transducer->applied);
        ieee1451_call_return(call, ieee1451_argument_sample(&parameter->held));
    } else if (call->operation == IEEE1451_OP_IO_READ) {
        size_t size = (size_t)call->in.items[CONTENT].as.integer;
        ieee1451_call_return(call, ieee1451_argument_octets(call->scratch, size));
    }
}

static const struct ieee1451_method block_methods[] = {
    {IEEE1451_OP_GET_NUMBER_OF_CHANNELS, false, "GetNumberOfTransducerChannels", "",
     count_channels},
    /* Reading an address can change the STIM: it clears status bits, and a vendor's may act. */
    {IEEE1451_OP_IO_READ, true, "IORead", "iii", io_read},
    {IEEE1451_OP_IO_WRITE, true, "IOWrite", "iio", io_write},
    {IEEE1451_OP_GET_IO_STATUS, false, "GetIOStatus", "i", get_status},
    {IEEE1451_OP_READ_TEDS, false, "ReadTEDS", "ii", read_teds},
    {IEEE1451_OP_REFRESH_TEDS, false, "RefreshTEDS", "ii", refresh_teds},
    {IEEE1451_OP_WRITE_TEDS, true, "WriteTEDS", "iio", write_teds},
    {0},
};

const struct ieee1451_class ieee1451_transducer_class = {
    .name = "Dot2TransducerBlock",
    .id = "1.1.1.3.1.1",
    .parent = &ieee1451_block_class,
    .methods = block_methods,
};

static const struct ieee1451_method scalar_methods[] = {
    {IEEE1451_OP_UPDATE_AND_READ, false, "UpdateAndRead", "", update_and_read},
    {IEEE1451_OP_WRITE, true, "Write", "v", write_and_update},
    {IEEE1451_OP_WRITE_AND_UPDATE, true, "WriteAndUpdate", "v", write_and_update},
    {0},
};

const struct ieee1451_class ieee1451_channel_parameter_class = {
    .name = "ScalarParameter",
    .id = "1.1.2.1.1.1.1",
    .parent = &ieee1451_parameter_class,
    .methods = scalar_methods,
    .demand = lib1451_channel_demand,
};

static const struct ieee1451_method series_methods[] = {
    {IEEE1451_OP_GET_SERIES, false, "GetSeries", "", get_series},
    {0},
};

const struct ieee1451_class lib1451_series_class = {
    .name = "ScalarSeriesParameter",
    .id = "1.1.2.1.1.1.1.1",
    .parent = &ieee1451_channel_parameter_class,
    .methods = series_methods,
    .demand = lib1451_channel_demand,
};

static const struct ieee1451_method vector_methods[] = {
    {IEEE1451_OP_UPDATE_AND_READ, false, "UpdateAndRead", "", enqueue_for_channel},
    {IEEE1451_OP_GET_MEMBERS, false, "GetMembers", "", get_members},
    {0},
};

const struct ieee1451_class lib1451_vector_class = {
    .name = "VectorParameter",
    .id = "1.1.2.1.1.1.2",
    .parent = &ieee1451_parameter_class,
    .methods = vector_methods,
    .demand = lib1451_vector_demand,
};

const struct ieee1451_class lib1451_vector_series_class = {
    .name = "VectorSeriesParameter",
    .id = "1.1.2.1.1.1.2.1",
    .parent = &lib1451_vector_class,
    .demand = lib1451_vector_demand,
};
