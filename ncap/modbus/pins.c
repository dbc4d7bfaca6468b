#include "ncap/modbus/pins.h"

#include "support/files.h"
#include "support/number.h"
#include "support/version.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FORMAT "ncap-modbus-stims "
#define FORMAT_VERSION 1
#define FILE_LIMIT (1UL << 20)
#define IDENTITY_LENGTH (2 * IEEE1451_UUID_SIZE + 1 + 8)
#define FNV_BASIS UINT32_C(2166136261)
#define FNV_PRIME UINT32_C(16777619)

struct pin {
    unsigned long link;
    char identity[IDENTITY_LENGTH + 1]; /* the UUID, a dash, and a hash of the channels */
};

static uint32_t mix(uint32_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * FNV_PRIME;
    }
    return hash;
}

/* New firmware may keep a UUID and move the channels. A new calibration changes nothing here. */
static struct pin pin_of(const struct station *station)
{
    const struct ieee1451_driver *driver = &station->block.driver;
    struct pin pin = {.link = station->block.block.object.number};
    struct buffer text = {0};
    uint32_t hash = FNV_BASIS;

    for (size_t i = 0; i < driver->meta.channel_count; i++) {
        const struct ieee1451_teds2_channel *teds = &driver->channels[i].teds;
        struct ieee1451_bytes name = station->block.parameters[i].parameter.object.name;
        const uint8_t shape[] = {teds->type, teds->units.kind, (uint8_t)teds->data.bits};

        hash = mix(hash, shape, sizeof shape);
        hash = mix(hash, teds->units.halves, sizeof teds->units.halves);
        hash = mix(hash, name.data, name.size);
    }
    number_add_hex(&text, (struct ieee1451_bytes){driver->meta.uuid, IEEE1451_UUID_SIZE});
    buffer_printf(&text, "-%08" PRIx32, hash);
    memcpy(pin.identity, text.data, IDENTITY_LENGTH);
    buffer_free(&text);
    return pin;
}

static const struct pin *find(const struct pins *pins, unsigned long link)
{
    for (size_t i = 0; i < pins->count; i++) {
        if (pins->items[i].link == link) {
            return &pins->items[i];
        }
    }
    return NULL;
}

static void add(struct pins *pins, const struct pin *pin)
{
    pins->items = reallocate(pins->items, pins->count + 1, sizeof *pin);
    pins->items[pins->count++] = *pin;
}

static bool parse(struct pins *pins, char *text, struct failure *failure)
{
    char *rest = NULL;
    const char *line = strtok_r(text, "\r\n", &rest);

    if (line == NULL || strncmp(line, FORMAT, strlen(FORMAT)) != 0) {
        return fail(failure, "its first line is not '" FORMAT "%d'", FORMAT_VERSION);
    }
    if (!version_check("file", line + strlen(FORMAT), FORMAT_VERSION, failure)) {
        return false;
    }
    while ((line = strtok_r(NULL, "\r\n", &rest)) != NULL) {
        char *end = NULL;
        struct pin pin = {.link = strtoul(line, &end, 10)};

        if (pin.link == 0 || *end != ' ' || strlen(end + 1) != IDENTITY_LENGTH) {
            return fail(failure, "'%.60s' is not a link's number and a STIM's identity", line);
        }
        memcpy(pin.identity, end + 1, IDENTITY_LENGTH);
        add(pins, &pin);
    }
    return true;
}

bool pins_load(struct pins *pins, const char *folder, struct failure *failure)
{
    struct buffer path = {0};
    struct buffer text = {0};
    bool loaded = true;

    pins->folder = folder;
    if (folder == NULL) {
        return true;
    }
    buffer_printf(&path, "%s/" PINS_FILE, folder);
    if (access(path.data, F_OK) == 0 || errno != ENOENT) {
        loaded = file_read(path.data, FILE_LIMIT, &text, failure);
        buffer_add_byte(&text, '\n');
        if (loaded && !parse(pins, text.data, failure)) {
            failure_prefix(failure, "%s", path.data);
            loaded = false;
        }
    }
    buffer_free(&text);
    buffer_free(&path);
    return loaded;
}

static void save(const struct pins *pins)
{
    struct file_batch batch = {0};
    struct buffer text = {0};
    struct failure failure;

    buffer_printf(&text, FORMAT "%d\n", FORMAT_VERSION);
    for (size_t i = 0; i < pins->count; i++) {
        buffer_printf(&text, "%lu %s\n", pins->items[i].link, pins->items[i].identity);
    }
    file_batch_add(&batch, PINS_FILE, buffer_bytes(&text));
    if (!file_batch_write(&batch, pins->folder, &failure)) {
        report("Modbus: a swap across a restart will go unnoticed: %s", failure.message);
    }
    file_batch_free(&batch);
    buffer_free(&text);
}

void pins_meet(struct pins *pins, const struct station *station)
{
    struct pin pin = pin_of(station);
    const struct pin *known = find(pins, pin.link);

    if (known == NULL) {
        add(pins, &pin);
        if (pins->folder != NULL) {
            save(pins);
        }
    } else if (strcmp(known->identity, pin.identity) != 0) {
        report("Modbus: STIM %lu is %s, but its addresses belong to %s; to accept it, %srestart",
               pin.link, pin.identity, known->identity,
               pins->folder ? "delete its line from " PINS_FILE " in the state folder and " : "");
    }
}

bool pins_admit(const struct pins *pins, const struct station *station)
{
    const struct pin *known = find(pins, station->block.block.object.number);

    if (!station->block.attached) {
        return false;
    }
    struct pin pin = pin_of(station);
    return known == NULL || strcmp(known->identity, pin.identity) == 0;
}

void pins_free(struct pins *pins)
{
    free(pins->items);
}
