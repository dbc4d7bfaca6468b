/* Vendor requests and bulk transfers. */
#include "tests/emulated/ftdi/usb.h"

#include <inttypes.h>

#define NS_PER_MS UINT64_C(1000000)
#define NS_PER_S (1000 * NS_PER_MS)
#define STATUS_SIZE 2
#define BITMODE_MPSSE 2

enum {
    RESET = 0x00,
    SET_FLOW_CONTROL = 0x02,
    SET_BAUD_RATE = 0x03,
    GET_MODEM_STATUS = 0x05,
    SET_EVENT_CHARACTER = 0x06,
    SET_ERROR_CHARACTER = 0x07,
    SET_LATENCY = 0x09,
    GET_LATENCY = 0x0A,
    SET_BITMODE = 0x0B,
    READ_PINS = 0x0C
};

enum {
    FLUSH_COMMANDS = 1,
    FLUSH_REPLIES = 2
};

static bool catch_up(libusb_device_handle *handle)
{
    if (still_plugged(handle)) {
        engine_run(&handle->engine);
    }
    return still_plugged(handle);
}

static void count_exchange(libusb_device_handle *handle)
{
    handle->engine.wire.unplugged |=
        board_log(handle->board, "exchange %" PRIu64, host_ns(CLOCK_REALTIME));
}

static int put_status(const struct engine *engine, unsigned char *data)
{
    data[0] = 0x32;
    data[1] = engine->commands.count == 0 ? 0x60 : 0x00;
    return STATUS_SIZE;
}

static int obey(libusb_device_handle *handle, uint8_t request, uint16_t value)
{
    struct engine *engine = &handle->engine;

    switch (request) {
    case RESET:
        /* This empties FIFOs, but does not end a wait. */
        if (value != FLUSH_REPLIES) {
            engine->commands.count = 0;
        }
        if (value != FLUSH_COMMANDS) {
            engine->replies.count = 0;
        }
        return 0;
    case SET_LATENCY:
        handle->latency_ms = (uint8_t)value;
        return 0;
    case SET_BITMODE:
        /* Only leaving the mode resets the MPSSE. */
        if (value >> 8 != BITMODE_MPSSE || !engine->mpsse.enabled) {
            engine_set_mode(engine, value >> 8 == BITMODE_MPSSE);
        }
        engine_run(engine);
        return 0;
    case SET_FLOW_CONTROL:
    case SET_BAUD_RATE:
    case SET_EVENT_CHARACTER:
    case SET_ERROR_CHARACTER:
        return 0;
    default:
        return LIBUSB_ERROR_PIPE;
    }
}

static int answer(libusb_device_handle *handle, uint8_t request, unsigned char *data, size_t size)
{
    if (request == GET_MODEM_STATUS && size >= STATUS_SIZE) {
        return put_status(&handle->engine, data);
    }
    if ((request == GET_LATENCY || request == READ_PINS) && size >= 1) {
        data[0] = request == READ_PINS ? wire_sample(&handle->engine.wire, 1) : handle->latency_ms;
        return 1;
    }
    return LIBUSB_ERROR_PIPE;
}

int libusb_control_transfer(libusb_device_handle *dev_handle, uint8_t request_type,
                            uint8_t bRequest, uint16_t wValue, uint16_t wIndex, unsigned char *data,
                            uint16_t wLength, unsigned int timeout)
{
    (void)timeout;
    if (!still_plugged(dev_handle)) {
        return LIBUSB_ERROR_NO_DEVICE;
    }
    /* The older chips keep part of the baud rate where the channel would be. */
    if (dev_handle->channel < 0 ||
        (bRequest != SET_BAUD_RATE && (wIndex & 0xFF) != dev_handle->channel + 1)) {
        return LIBUSB_ERROR_PIPE;
    }
    if (!catch_up(dev_handle)) {
        return LIBUSB_ERROR_NO_DEVICE;
    }
    dev_handle->wrote = false;
    count_exchange(dev_handle);
    return request_type & LIBUSB_ENDPOINT_IN ? answer(dev_handle, bRequest, data, wLength)
                                             : obey(dev_handle, bRequest, wValue);
}

struct transfer {
    unsigned char *data;
    size_t size;
    size_t done;
    bool complete;
};

/* False if the chip refuses the packet for now. */
static bool packet_out(libusb_device_handle *handle, struct transfer *transfer)
{
    struct fifo *commands = &handle->engine.commands;
    size_t left = transfer->size - transfer->done;
    size_t size = left < packet_size(handle->model) ? left : packet_size(handle->model);

    if (commands->count + size > commands->size) {
        return false;
    }
    for (size_t i = 0; i < size; i++) {
        fifo_put(commands, transfer->data[transfer->done++]);
    }
    if (!handle->wrote) {
        handle->wrote = true;
        count_exchange(handle);
    }
    transfer->complete = transfer->done == transfer->size;
    return true;
}

static size_t shortened(libusb_device_handle *handle, size_t size)
{
    if (handle->short_reads == 0) {
        return size;
    }
    handle->empty_turn = !handle->empty_turn;
    if (handle->empty_turn) {
        return 0;
    }
    return size < handle->short_reads ? size : handle->short_reads;
}

/* The engine runs a little ahead, but the host must not hear of the future. */
static void await_chip_time(const struct wire *wire)
{
    const struct timespec until = {(time_t)(wire->now_ns / NS_PER_S),
                                   (long)(wire->now_ns % NS_PER_S)};

    while (host_ns(CLOCK_MONOTONIC) < wire->now_ns) {
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
    }
}

/* False if the chip has no packet yet. One that is not full ends the transfer. */
static bool packet_in(libusb_device_handle *handle, struct transfer *transfer)
{
    struct engine *engine = &handle->engine;
    size_t full = packet_size(handle->model) - STATUS_SIZE;
    size_t ready = engine->replies.count < full ? engine->replies.count : full;
    uint64_t now_ns = host_ns(CLOCK_MONOTONIC);

    if (ready < full && !engine->send_now &&
        now_ns - handle->packet_ns < handle->latency_ms * NS_PER_MS) {
        return false;
    }
    await_chip_time(&engine->wire);
    size_t size = shortened(handle, ready);
    transfer->done += (size_t)put_status(engine, transfer->data + transfer->done);
    for (size_t i = 0; i < size; i++) {
        transfer->data[transfer->done++] = fifo_take(&engine->replies);
    }
    handle->wrote &= size == 0;
    engine->send_now &= size == full || engine->replies.count > 0;
    handle->packet_ns = now_ns;
    transfer->complete = size < full || transfer->size - transfer->done < full + STATUS_SIZE;
    return true;
}

static int run_transfer(libusb_device_handle *handle, struct transfer *transfer, bool in,
                        unsigned timeout_ms)
{
    static const struct timespec pause = {.tv_nsec = 50000};
    uint64_t deadline_ns = host_ns(CLOCK_MONOTONIC) + timeout_ms * NS_PER_MS;

    while (catch_up(handle)) {
        bool moved = false;

        while (!transfer->complete && (in ? packet_in : packet_out)(handle, transfer)) {
            moved = true;
        }
        if (transfer->complete) {
            engine_run(&handle->engine);
            return 0;
        }
        if (!moved) {
            if (timeout_ms > 0 && host_ns(CLOCK_MONOTONIC) >= deadline_ns) {
                return LIBUSB_ERROR_TIMEOUT;
            }
            nanosleep(&pause, NULL);
        }
    }
    return LIBUSB_ERROR_NO_DEVICE;
}

int libusb_bulk_transfer(libusb_device_handle *dev_handle, unsigned char endpoint,
                         unsigned char *data, int length, int *actual_length, unsigned int timeout)
{
    struct transfer transfer = {.data = data, .size = (size_t)length};
    bool in = endpoint & LIBUSB_ENDPOINT_IN;

    *actual_length = 0;
    if (!still_plugged(dev_handle)) {
        return LIBUSB_ERROR_NO_DEVICE;
    }
    if (dev_handle->channel < 0 || endpoint != (in ? 0x81 : 0x02) + 2 * dev_handle->channel) {
        return LIBUSB_ERROR_IO;
    }
    if (in && length < packet_size(dev_handle->model)) {
        return LIBUSB_ERROR_OVERFLOW;
    }
    int status = run_transfer(dev_handle, &transfer, in, timeout);
    *actual_length = (int)transfer.done;
    return status;
}

int libusb_submit_transfer(struct libusb_transfer *transfer)
{
    (void)transfer;
    return LIBUSB_ERROR_NOT_SUPPORTED;
}
