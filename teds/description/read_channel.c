/* <channel>, and its <simulate>. */
#include "teds/description/derive.h"
#include "teds/description/loader.h"

#include <lib1451/correction.h>

#define OWN_ATTRIBUTES "name number omit"
#define OTHER_TEDS "identity* calibration calibration-id* end-user extension* checksum*"

static void require(const struct xml_element *element, const char *name, const char *reason)
{
    if (xml_text(element, name) == NULL) {
        xml_refuse(element, NULL, "<%s> lacks an attribute; %s it needs %s=\"...\"", element->name,
                   reason, name);
    }
}

static void require_essentials(const struct xml_element *owner,
                               const struct ieee1451_teds2_channel *channel)
{
    const struct xml_element *data = xml_child(owner, "data");
    const struct xml_element *range = xml_child(owner, "range");
    uint8_t model = channel->data.model;

    if (data == NULL && channel->type != IEEE1451_EVENT_SENSOR) {
        xml_refuse(owner, NULL,
                   "<channel> lacks an element; it needs one like <data model=\"integer\" "
                   "bits=\"12\"/>");
    }
    if (data != NULL && model != IEEE1451_MODEL_SINGLE && model != IEEE1451_MODEL_DOUBLE) {
        require(data, "bits", "with this model");
    }
    if (xml_text(range, "unit") != NULL) {
        require(range, "min", "with a unit");
        require(range, "max", "with a unit");
    }
}

static void read_raw_level(const struct xml_element *simulate, const char *name,
                           const struct ieee1451_data_format *format, double *level)
{
    uint8_t code[UINT8_MAX];

    if (xml_number(simulate, name, level) && ieee1451_data_is_valid(format) &&
        ieee1451_data_encode(format, *level, code) != IEEE1451_OK) {
        struct ieee1451_data_span span = ieee1451_data_span_of(format);
        xml_refuse(simulate, name, "%g does not fit the data model; allowed: %.15g to %.15g",
                   *level, span.least, span.greatest);
    }
}

static void read_constant(const struct xml_element *simulate,
                          const struct ieee1451_teds2_channel *channel, const struct unit *unit,
                          struct simulated_signal *signal)
{
    bool has_value = xml_quantity(simulate, "value", unit, &signal->least);
    bool has_raw = xml_text(simulate, "raw") != NULL;

    read_raw_level(simulate, "raw", &channel->data, &signal->least);
    signal->greatest = signal->least;
    signal->raw = !has_value;
    size_t levels = simulate->attribute_count - (xml_text(simulate, "period") != NULL) -
                    (xml_text(simulate, "wave") != NULL);
    bool events_only = channel->type == IEEE1451_EVENT_SENSOR && levels == 0;
    if (!events_only && (levels != 1 || has_value == has_raw)) {
        xml_refuse(simulate, NULL,
                   "<simulate> must have one of raw, value and a wave with a period");
    }
}

static void read_wave(const struct xml_element *simulate,
                      const struct ieee1451_teds2_channel *channel, const struct unit *unit,
                      struct simulated_signal *signal)
{
    signal->raw = xml_text(simulate, "raw-min") != NULL || xml_text(simulate, "raw-max") != NULL;
    if (!xml_allow(simulate,
                   signal->raw ? "wave period! raw-min! raw-max!" : "wave period! min max", "")) {
        return;
    }
    signal->least = channel->lower_limit;
    signal->greatest = channel->upper_limit;
    xml_quantity(simulate, "min", unit, &signal->least);
    xml_quantity(simulate, "max", unit, &signal->greatest);
    read_raw_level(simulate, "raw-min", &channel->data, &signal->least);
    read_raw_level(simulate, "raw-max", &channel->data, &signal->greatest);
    if (!(signal->least <= signal->greatest)) {
        xml_refuse(simulate, NULL, "the wave's minimum is above its maximum; swap them");
    }
}

static void read_signal(const struct xml_element *simulate,
                        const struct ieee1451_teds2_channel *channel, const struct unit *unit,
                        struct simulated_signal *signal)
{
    size_t wave = 0;

    if (!xml_allow(simulate, "raw value wave period min max raw-min raw-max", "")) {
        return;
    }
    xml_choice(simulate, "wave", "constant sine square triangle ramp", &wave);
    signal->wave = (enum wave)(WAVE_CONSTANT + wave);
    if (xml_duration(simulate, "period", &signal->period) && signal->period == 0) {
        xml_refuse(simulate, "period", "this is 0; a period must be longer");
    }
    if (signal->wave == WAVE_CONSTANT) {
        read_constant(simulate, channel, unit, signal);
    } else {
        read_wave(simulate, channel, unit, signal);
    }
}

static void store_channel(struct loader *loader, uint8_t number,
                          struct ieee1451_teds2_channel *channel)
{
    const struct xml_element *owner = loader->owners[number];
    struct ieee1451_teds2_channel derived =
        derive_channel(&loader->description->teds, number, channel);
    struct buffer spare = {0};

    require_essentials(owner, channel);
    fill_fields(owner, IEEE1451_TEDS2_CHANNEL, channel, &derived);
    read_hex(owner, "spare", &spare);
    channel->spare = buffer_bytes(&spare);
    store_encoded(loader, owner, IEEE1451_ADDRESS_TEDS, number,
                  ieee1451_teds2_channel_encode(channel, loader->encoded, IEEE1451_TEDS_MAX_SIZE));
    buffer_free(&spare);
}

void load_channel(struct loader *loader, uint8_t number)
{
    const struct xml_element *owner = loader->owners[number];
    struct ieee1451_teds2_channel channel = {0};
    struct unit unit = no_unit;
    bool omitted = is_omitted(owner);

    if (omitted ? !xml_allow(owner, OWN_ATTRIBUTES, OTHER_TEDS)
                : !allow_fields(owner, IEEE1451_TEDS2_CHANNEL, OWN_ATTRIBUTES " spare",
                                OTHER_TEDS " simulate")) {
        return;
    }
    read_fields(owner, IEEE1451_TEDS2_CHANNEL, &channel);
    read_units(xml_child(owner, "range"), "unit", &unit);
    load_identities(loader, number);
    load_calibration(loader, number, channel.type == IEEE1451_ACTUATOR, &unit);
    load_free_form(loader, number);
    if (!omitted) {
        store_channel(loader, number, &channel);
    }
    load_checksums(loader, number);
    read_signal(xml_child(owner, "simulate"), &channel, &unit,
                &loader->description->signals[number]);
}
