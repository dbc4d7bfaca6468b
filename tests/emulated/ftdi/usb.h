/* What libusb leaves opaque. */
#ifndef TESTS_EMULATED_FTDI_USB_H
#define TESTS_EMULATED_FTDI_USB_H

#include "tests/emulated/ftdi/engine.h"

#include <libusb-1.0/libusb.h>

struct libusb_device {
    int board;
};

/* A handle claims one channel at most, as libftdi's do. */
struct libusb_device_handle {
    int board;
    const struct model *model;
    bool lost;
    int channel; /* -1 until one is claimed */
    int claim;   /* a locked file, which other processes see too */
    struct engine engine;

    uint8_t latency_ms;
    uint64_t packet_ns; /* when the latency timer started */
    size_t short_reads;
    bool empty_turn;
    bool wrote; /* since data last came back */
};

static inline uint16_t packet_size(const struct model *model)
{
    return model->high_speed ? 512 : 64;
}

/* Once false, it stays so: a board that comes back must be opened again. */
__attribute__((visibility("hidden"))) bool still_plugged(libusb_device_handle *handle);

#endif
