/* Listing, opening and claiming. */
#include "tests/emulated/ftdi/usb.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum {
    MANUFACTURER = 1,
    PRODUCT,
    SERIAL
};

struct libusb_context {
    char unused;
};

struct configuration {
    struct libusb_config_descriptor descriptor;
    struct libusb_interface interfaces[MAX_CHANNELS];
    struct libusb_interface_descriptor settings[MAX_CHANNELS];
    struct libusb_endpoint_descriptor endpoints[MAX_CHANNELS][2];
};

static libusb_context context;
static libusb_device devices[MAX_BOARDS] = {{0}, {1}, {2}, {3}, {4}, {5}, {6}, {7}};

/* The names of the parameters are libusb's. */

int libusb_init(libusb_context **ctx)
{
    if (ctx != NULL) {
        *ctx = &context;
    }
    return 0;
}

void libusb_exit(libusb_context *ctx)
{
    (void)ctx;
}

ssize_t libusb_get_device_list(libusb_context *ctx, libusb_device ***list)
{
    ssize_t count = 0;

    (void)ctx;
    *list = calloc(MAX_BOARDS + 1, sizeof(libusb_device *));
    if (*list == NULL) {
        return LIBUSB_ERROR_NO_MEM;
    }
    for (int board = 0; board < MAX_BOARDS; board++) {
        if (board_model(board) != NULL && !board_has(board, "unplugged")) {
            (*list)[count++] = &devices[board];
        }
    }
    return count;
}

void libusb_free_device_list(libusb_device **list, int unref_devices)
{
    (void)unref_devices;
    free(list);
}

libusb_device *libusb_ref_device(libusb_device *dev)
{
    return dev;
}

void libusb_unref_device(libusb_device *dev)
{
    (void)dev;
}

libusb_device *libusb_get_device(libusb_device_handle *dev_handle)
{
    return &devices[dev_handle->board];
}

uint8_t libusb_get_bus_number(libusb_device *dev)
{
    (void)dev;
    return 1;
}

uint8_t libusb_get_device_address(libusb_device *dev)
{
    return (uint8_t)(dev->board + 2);
}

int libusb_get_device_descriptor(libusb_device *dev, struct libusb_device_descriptor *desc)
{
    const struct model *model = board_model(dev->board);

    *desc = (struct libusb_device_descriptor){
        .idVendor = 0x0403,
        .idProduct = model->product_id,
        .bcdDevice = model->release,
        .iManufacturer = MANUFACTURER,
        .iProduct = PRODUCT,
        .iSerialNumber = board_has(dev->board, "serial") ? SERIAL : 0,
        .bNumConfigurations = 1,
    };
    return 0;
}

int libusb_get_config_descriptor(libusb_device *dev, uint8_t config_index,
                                 struct libusb_config_descriptor **config)
{
    const struct model *model = board_model(dev->board);
    struct configuration *made = calloc(1, sizeof *made);

    (void)config_index;
    if (made == NULL) {
        return LIBUSB_ERROR_NO_MEM;
    }
    made->descriptor.bConfigurationValue = 1;
    made->descriptor.bNumInterfaces = (uint8_t)model->channels;
    made->descriptor.interface = made->interfaces;
    for (int i = 0; i < model->channels; i++) {
        made->interfaces[i] = (struct libusb_interface){&made->settings[i], 1};
        made->settings[i].bInterfaceNumber = (uint8_t)i;
        made->settings[i].bNumEndpoints = 2;
        made->settings[i].endpoint = made->endpoints[i];
        made->endpoints[i][0].bEndpointAddress = (uint8_t)(0x81 + 2 * i);
        made->endpoints[i][1].bEndpointAddress = (uint8_t)(0x02 + 2 * i);
        made->endpoints[i][0].wMaxPacketSize = packet_size(model);
        made->endpoints[i][1].wMaxPacketSize = packet_size(model);
    }
    *config = &made->descriptor;
    return 0;
}

void libusb_free_config_descriptor(struct libusb_config_descriptor *config)
{
    free(config);
}

int libusb_open(libusb_device *dev, libusb_device_handle **dev_handle)
{
    if (board_has(dev->board, "unplugged")) {
        return LIBUSB_ERROR_NO_DEVICE;
    }
    if (board_has(dev->board, "no_permission")) {
        return LIBUSB_ERROR_ACCESS;
    }
    libusb_device_handle *handle = calloc(1, sizeof *handle);
    if (handle == NULL) {
        return LIBUSB_ERROR_NO_MEM;
    }
    handle->board = dev->board;
    handle->model = board_model(dev->board);
    handle->channel = -1;
    handle->latency_ms = 16;
    handle->short_reads = board_number(dev->board, "short_reads", 0);
    *dev_handle = handle;
    return 0;
}

static void release(libusb_device_handle *handle)
{
    if (handle->channel >= 0) {
        engine_run(&handle->engine);
        wire_disconnect(&handle->engine.wire);
        close(handle->claim);
        handle->channel = -1;
    }
}

bool still_plugged(libusb_device_handle *handle)
{
    if (!handle->lost && (handle->engine.wire.unplugged || board_has(handle->board, "unplugged"))) {
        handle->lost = handle->engine.wire.unplugged = true;
        release(handle);
    }
    return !handle->lost;
}

static int status_of(libusb_device_handle *handle)
{
    return still_plugged(handle) ? 0 : LIBUSB_ERROR_NO_DEVICE;
}

void libusb_close(libusb_device_handle *dev_handle)
{
    if (dev_handle != NULL) {
        release(dev_handle);
        free(dev_handle);
    }
}

int libusb_get_string_descriptor_ascii(libusb_device_handle *dev_handle, uint8_t desc_index,
                                       unsigned char *data, int length)
{
    char serial[MAX_SETTING] = "";
    const char *texts[] = {NULL, "FTDI", dev_handle->model->product, serial};

    if (desc_index < MANUFACTURER || desc_index > SERIAL) {
        return LIBUSB_ERROR_INVALID_PARAM;
    }
    if (!still_plugged(dev_handle)) {
        return LIBUSB_ERROR_NO_DEVICE;
    }
    board_text(dev_handle->board, "serial", serial);
    snprintf((char *)data, (size_t)length, "%s", texts[desc_index]);
    return (int)strlen((char *)data);
}

int libusb_get_configuration(libusb_device_handle *dev, int *config)
{
    *config = 1;
    return status_of(dev);
}

int libusb_set_configuration(libusb_device_handle *dev_handle, int configuration)
{
    return configuration == 1 ? status_of(dev_handle) : LIBUSB_ERROR_NOT_FOUND;
}

int libusb_detach_kernel_driver(libusb_device_handle *dev_handle, int interface_number)
{
    (void)interface_number;
    return status_of(dev_handle);
}

int libusb_set_auto_detach_kernel_driver(libusb_device_handle *dev_handle, int enable)
{
    (void)enable;
    return status_of(dev_handle);
}

int libusb_claim_interface(libusb_device_handle *dev_handle, int interface_number)
{
    char name[] = "claim-A";
    char path[PATH_MAX];

    if (!still_plugged(dev_handle)) {
        return LIBUSB_ERROR_NO_DEVICE;
    }
    if (interface_number < 0 || interface_number >= dev_handle->model->channels) {
        return LIBUSB_ERROR_NOT_FOUND;
    }
    if (dev_handle->channel >= 0) {
        return dev_handle->channel == interface_number ? 0 : LIBUSB_ERROR_NOT_SUPPORTED;
    }
    name[sizeof name - 2] = (char)('A' + interface_number);
    board_path(dev_handle->board, name, path);
    dev_handle->claim = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0644);
    if (dev_handle->claim < 0) {
        return LIBUSB_ERROR_IO;
    }
    if (flock(dev_handle->claim, LOCK_EX | LOCK_NB) != 0) {
        close(dev_handle->claim);
        return LIBUSB_ERROR_BUSY;
    }
    dev_handle->channel = interface_number;
    engine_power_up(&dev_handle->engine, dev_handle->model, dev_handle->board, interface_number);
    return 0;
}

int libusb_release_interface(libusb_device_handle *dev_handle, int interface_number)
{
    if (!still_plugged(dev_handle)) {
        return LIBUSB_ERROR_NO_DEVICE;
    }
    if (interface_number != dev_handle->channel) {
        return LIBUSB_ERROR_NOT_FOUND;
    }
    release(dev_handle);
    return 0;
}
