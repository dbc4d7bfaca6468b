/* Finds FTDI chips on USB, and brings a channel's MPSSE to a known state. */
#include "mpsse.h"

#include <ftdi.h>
#include <libusb.h>
#include <stdio.h>
#include <string.h>

#define FTDI_VENDOR 0x0403
#define USB_TIMEOUT_MS 5000

/* AN135 4.2 gives the engine this long to start. */
#define START_UP_NS (50 * MILLISECOND_NS)
#define ECHO_LIMIT_NS (1000 * MILLISECOND_NS)

#define NO_PERMISSION                                                                              \
    "no permission to open the FTDI adapter; copy 60-lib1451.rules to /etc/udev/rules.d, join "    \
    "the group plugdev, and plug the adapter in again"

static const struct chip chips[] = {
    {"FT2232D", 0x0500, 128, 1, false}, {"FT232R", 0x0600, 0, 0, false},
    {"FT2232H", 0x0700, 4096, 2, true}, {"FT4232H", 0x0800, 2048, 2, true},
    {"FT232H", 0x0900, 1024, 1, true},  {"FT-X", 0x1000, 0, 0, false},
};

static const struct chip unknown_chip = {.name = "FTDI chip"};

struct found {
    struct ieee1451_ftdi_info info;
    const struct chip *chip;
    libusb_device *device;
    bool opens;
};

static const struct chip *chip_of(const struct libusb_device_descriptor *descriptor)
{
    static const uint16_t products[] = {0x6001, 0x6010, 0x6011, 0x6014, 0x6015};
    bool listed = false;

    for (size_t i = 0; i < sizeof products / sizeof *products; i++) {
        listed |= descriptor->idProduct == products[i];
    }
    if (descriptor->idVendor != FTDI_VENDOR || !listed) {
        return NULL;
    }
    for (size_t i = 0; i < sizeof chips / sizeof *chips; i++) {
        if (chips[i].release == descriptor->bcdDevice) {
            return &chips[i];
        }
    }
    return &unknown_chip;
}

/* A device's strings are anyone's to program. These are safe in a terminal and a shell. */
static void read_text(libusb_device_handle *handle, uint8_t index, char space, char *text)
{
    static const char plain[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789.-+";
    unsigned char raw[IEEE1451_FTDI_TEXT_SIZE];
    int length = index > 0 ? libusb_get_string_descriptor_ascii(handle, index, raw, sizeof raw) : 0;

    for (int i = 0; i < length && i < IEEE1451_FTDI_TEXT_SIZE - 1; i++) {
        text[i] = space;
        if (raw[i] != 0 && strchr(plain, raw[i]) != NULL) {
            text[i] = (char)raw[i];
        }
    }
}

static bool identify(libusb_device *device, struct found *found)
{
    struct libusb_device_descriptor descriptor;
    libusb_device_handle *handle = NULL;

    *found = (struct found){.device = device};
    if (libusb_get_device_descriptor(device, &descriptor) == 0) {
        found->chip = chip_of(&descriptor);
    }
    if (found->chip == NULL) {
        return false;
    }
    found->info.chip = found->chip->name;
    found->info.channels = found->chip->channels;

    int status = libusb_open(device, &handle);
    found->opens = status == 0;
    if (found->opens) {
        read_text(handle, descriptor.iSerialNumber, '_', found->info.serial);
        read_text(handle, descriptor.iProduct, ' ', found->info.product);
        libusb_close(handle);
    }
    if (found->chip->channels == 0) {
        found->info.problem = "it has no MPSSE; use an FT232H, FT2232H, FT4232H or FT2232D";
    } else if (!found->opens) {
        found->info.problem =
            status == LIBUSB_ERROR_ACCESS ? NO_PERMISSION : "it cannot be opened; plug it in again";
    }
    return true;
}

enum ieee1451_error ieee1451_ftdi_list(void (*each)(void *, const struct ieee1451_ftdi_info *),
                                       void *context)
{
    libusb_context *usb = NULL;
    libusb_device **devices = NULL;
    struct found found;

    if (libusb_init(&usb) != 0) {
        return IEEE1451_ERROR_LINK;
    }
    ssize_t count = libusb_get_device_list(usb, &devices);
    for (ssize_t i = 0; i < count; i++) {
        if (identify(devices[i], &found)) {
            each(context, &found.info);
        }
    }
    if (count >= 0) {
        libusb_free_device_list(devices, 1);
    }
    libusb_exit(usb);
    return count >= 0 ? IEEE1451_OK : IEEE1451_ERROR_LINK;
}

static enum ieee1451_error refuse(struct adapter *adapter, const struct found *found,
                                  const char *problem)
{
    snprintf(adapter->detail, sizeof adapter->detail, "%s%s%.40s: %s", found->info.chip,
             found->info.serial[0] != '\0' ? " " : "", found->info.serial, problem);
    return IEEE1451_ERROR_LINK;
}

/* Picks the one adapter that fits. Failing that, it explains the one that came nearest. */
static enum ieee1451_error choose(struct adapter *adapter, libusb_device **devices, ssize_t count,
                                  struct found *chosen)
{
    struct found found;
    struct found nearest = {0};
    size_t fitting = 0;

    for (ssize_t i = 0; i < count; i++) {
        if (!identify(devices[i], &found)) {
            continue;
        }
        bool named = adapter->serial[0] == '\0' || strcmp(adapter->serial, found.info.serial) == 0;
        bool able = adapter->channel < found.chip->channels;
        if (named && able && found.opens) {
            *chosen = found;
            fitting++;
        } else if ((named && nearest.chip == NULL) || (able && !found.opens)) {
            nearest = found;
        }
    }
    if (fitting > 1) {
        snprintf(adapter->detail, sizeof adapter->detail,
                 "%zu FTDI adapters fit; choose by serial number, as `ncap scan` shows", fitting);
        return IEEE1451_ERROR_LINK;
    }
    if (fitting == 1) {
        return IEEE1451_OK;
    }
    if (nearest.chip != NULL) {
        const char *problem = nearest.info.problem;
        return refuse(adapter, &nearest,
                      problem != NULL ? problem : "it has no MPSSE on channel B; use channel A");
    }
    snprintf(adapter->detail, sizeof adapter->detail,
             "no FTDI adapter%s%s is plugged in; `ncap scan` lists those that are",
             adapter->serial[0] != '\0' ? " with serial number " : "", adapter->serial);
    return IEEE1451_ERROR_ABSENT;
}

/* A bad opcode is echoed, which shows that the engine runs and that no stale reply is left. */
static bool echoes(struct ftdi_context *usb)
{
    static const uint8_t command[] = {OP_BAD, OP_SEND_NOW};
    uint8_t reply[2] = {0};
    int count = 0;
    bool late = false;

    if (ftdi_write_data(usb, command, sizeof command) != (int)sizeof command) {
        return false;
    }
    for (uint64_t start_ns = lib1451_monotonic_ns(); count < (int)sizeof reply && !late;) {
        late = lib1451_monotonic_ns() - start_ns > ECHO_LIMIT_NS;
        int got = ftdi_read_data(usb, reply + count, (int)sizeof reply - count);
        if (got < 0) {
            return false;
        }
        count += got;
    }
    return reply[0] == OP_BAD_REPLY && reply[1] == OP_BAD;
}

/* The queue is emptied first: without its engine the channel is a UART, and would send it on DCLK.
 */
static bool stop_engine(struct ftdi_context *usb)
{
    return ftdi_tcoflush(usb) == 0 && ftdi_set_bitmode(usb, 0, BITMODE_RESET) == 0;
}

/* UNVERIFIED: AN108 5.2 says that disabling the engine ends a wait, but gives no sequence. */
bool lib1451_ftdi_reset(struct adapter *adapter)
{
    static const uint8_t for_all[] = {OP_SET_PINS, IEEE1451_NCAP_AT_REST, OUTPUTS, OP_NO_LOOPBACK};
    static const uint8_t for_high_speed[] = {OP_60_MHZ, OP_TWO_PHASE, OP_NOT_ADAPTIVE};
    struct ftdi_context *usb = adapter->usb;

    adapter->divisor = 0;
    if (!stop_engine(usb) || ftdi_tcioflush(usb) != 0 ||
        ftdi_set_bitmode(usb, 0, BITMODE_MPSSE) != 0) {
        return false;
    }
    lib1451_pause_until(lib1451_monotonic_ns() + START_UP_NS);
    if (ftdi_write_data(usb, for_all, sizeof for_all) < 0) {
        return false;
    }
    if (adapter->chip->high_speed &&
        ftdi_write_data(usb, for_high_speed, sizeof for_high_speed) < 0) {
        return false;
    }
    return echoes(usb);
}

static bool configure(struct ftdi_context *usb)
{
    /* As a UART the channel drives NTRIG from DTR, which must therefore be off: that is, high. */
    ftdi_setdtr_rts(usb, 0, 0);
    return ftdi_set_event_char(usb, 0, 0) == 0 && ftdi_set_error_char(usb, 0, 0) == 0 &&
           ftdi_set_latency_timer(usb, LATENCY_MS) == 0 &&
           ftdi_setflowctrl(usb, SIO_RTS_CTS_HS) == 0;
}

static enum ieee1451_error claim(struct adapter *adapter, const struct found *found)
{
    enum {
        CANNOT_CLAIM = -5
    };
    struct ftdi_context *usb = adapter->usb;

    usb->module_detach_mode = AUTO_DETACH_REATACH_SIO_MODULE;
    usb->usb_read_timeout = USB_TIMEOUT_MS;
    usb->usb_write_timeout = USB_TIMEOUT_MS;
    ftdi_set_interface(usb, adapter->channel == 0 ? INTERFACE_A : INTERFACE_B);

    int status = ftdi_usb_open_dev(usb, found->device);
    if (status == CANNOT_CLAIM) {
        return refuse(adapter, found,
                      "it is in use; stop the program that has it, or if that is `ncap serve`, "
                      "use its http:// address");
    }
    if (status < 0) {
        return refuse(adapter, found, ftdi_get_error_string(usb));
    }
    adapter->chip = found->chip;
    adapter->seen = IEEE1451_NSDET;
    if (!configure(usb) || !lib1451_ftdi_reset(adapter)) {
        return refuse(adapter, found, "its MPSSE does not start; plug it in again");
    }
    return IEEE1451_OK;
}

enum ieee1451_error lib1451_ftdi_connect(struct adapter *adapter)
{
    libusb_device **devices = NULL;
    struct found found = {0};
    enum ieee1451_error error = IEEE1451_ERROR_LINK;

    adapter->usb = ftdi_new();
    ssize_t count = adapter->usb ? libusb_get_device_list(adapter->usb->usb_ctx, &devices) : -1;
    if (count < 0) {
        snprintf(adapter->detail, sizeof adapter->detail,
                 "USB is not available; in a container, pass /dev/bus/usb through");
    } else {
        error = choose(adapter, devices, count, &found);
        if (error == IEEE1451_OK) {
            error = claim(adapter, &found);
        }
        libusb_free_device_list(devices, 1);
    }
    if (error != IEEE1451_OK) {
        lib1451_ftdi_disconnect(adapter);
    }
    return error;
}

void lib1451_ftdi_disconnect(struct adapter *adapter)
{
    if (adapter->usb == NULL) {
        return;
    }
    if (adapter->usb->usb_dev != NULL) {
        stop_engine(adapter->usb);
        ftdi_usb_close(adapter->usb);
    }
    ftdi_free(adapter->usb);
    adapter->usb = NULL;
}
