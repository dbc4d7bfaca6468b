#include "teds/formats/c_tables.h"

#include "teds/formats/identifiers.h"
#include "teds/layout/layout.h"

#include <stdlib.h>
#include <string.h>

#define BANNER "/* Made by teds build --format c. Edit the description, not this file. */\n"
#define LONGEST_NAME 32
#define BYTES_PER_LINE 12

/* After the length, the working group and the version. */
#define UUID_OFFSET (IEEE1451_TEDS_LENGTH_SIZE + 2)

struct tables {
    const struct teds_set *set;
    struct stim_layout layout;
    const char *name;
    char capitals[IDENTIFIER_SIZE];
    struct ieee1451_stim_field uuid;
    struct ieee1451_stim_field serial; /* of size 0 if it cannot be replaced */
};

static const char *const type_names[] = {
    [IEEE1451_SENSOR] = "SENSOR",
    [IEEE1451_ACTUATOR] = "ACTUATOR",
    [IEEE1451_EVENT_SENSOR] = "EVENT_SENSOR",
    [IEEE1451_SEQUENCE_SENSOR] = "SEQUENCE_SENSOR",
    [IEEE1451_GENERAL_TRANSDUCER] = "GENERAL_TRANSDUCER",
    [IEEE1451_BUFFERED_SENSOR] = "BUFFERED_SENSOR",
    [IEEE1451_BUFFERED_SEQUENCE_SENSOR] = "BUFFERED_SEQUENCE_SENSOR",
};

static void identifier_of(const char *text, char name[IDENTIFIER_SIZE])
{
    identifier_make((struct ieee1451_bytes){(const uint8_t *)text, strlen(text)}, name);
}

static void name_teds(const struct ieee1451_stim_teds *teds, char name[IDENTIFIER_SIZE])
{
    char stem[TEDS_NAME_SIZE];

    teds_file_stem(teds->address, teds->channel, stem);
    identifier_of(stem, name);
}

/* With several languages there are several serial numbers, and one field would miss the rest. */
static void find_serial(struct tables *tables, size_t index)
{
    const struct ieee1451_stim_teds *teds = &tables->layout.config.teds[index];
    struct ieee1451_bytes bytes = {teds->bytes, teds->size};
    struct ieee1451_teds2_identity first;
    struct ieee1451_teds2_identity second;

    if (ieee1451_teds2_identity_decode(IEEE1451_TEDS2_META_ID, bytes, 0, &first) == IEEE1451_OK &&
        ieee1451_teds2_identity_decode(IEEE1451_TEDS2_META_ID, bytes, 1, &second) != IEEE1451_OK &&
        first.serial.size > 0) {
        tables->serial = (struct ieee1451_stim_field){
            index, (size_t)(first.serial.data - bytes.data), (uint8_t)first.serial.size, true};
    }
}

static void find_fields(struct tables *tables)
{
    const struct ieee1451_stim_config *config = &tables->layout.config;

    for (size_t i = 0; i < config->teds_count && config->teds[i].channel == IEEE1451_GLOBAL; i++) {
        if (config->teds[i].address == IEEE1451_ADDRESS_TEDS) {
            tables->uuid = (struct ieee1451_stim_field){i, UUID_OFFSET, IEEE1451_UUID_SIZE, false};
        } else if (config->teds[i].address == IEEE1451_ADDRESS_ID_TEDS) {
            find_serial(tables, i);
        }
    }
}

static void define(struct buffer *out, const struct tables *tables, const char *group,
                   const char *name, size_t value)
{
    buffer_printf(out, "#define %s_%s%s %zu\n", tables->capitals, group, name, value);
}

static void define_channels(struct buffer *out, const struct tables *tables)
{
    const struct ieee1451_stim_config *config = &tables->layout.config;
    struct channel_identifier *names = channel_identifiers(tables->set, config->channel_count);

    buffer_add_text(out,
                    "/* Each named channel's number, and the bytes that one trigger moves. */\n");
    define(out, tables, "", "CHANNEL_COUNT", config->channel_count);
    for (size_t i = 0; i < config->channel_count; i++) {
        if (names[i].shared) {
            buffer_printf(out, "/* Channel %zu is not the only %s. */\n", i + 1, names[i].text);
        } else if (names[i].text[0] != '\0') {
            define(out, tables, "CH_", names[i].text, i + 1);
            define(out, tables, "SIZE_", names[i].text, config->channels[i].size);
        }
    }
    free(names);
}

static void define_teds(struct buffer *out, const struct tables *tables)
{
    const struct ieee1451_stim_config *config = &tables->layout.config;
    size_t writable = 0;

    buffer_add_text(out, "\n/* Each TEDS's index for the storage callbacks, and its room if "
                         "writable. */\n");
    for (size_t i = 0; i < config->teds_count; i++) {
        char name[IDENTIFIER_SIZE];

        name_teds(&config->teds[i], name);
        define(out, tables, "TEDS_", name, i);
        if (config->teds[i].capacity > 0) {
            define(out, tables, "CAPACITY_", name, config->teds[i].capacity);
            writable++;
        }
    }
    define(out, tables, "", "TEDS_COUNT", config->teds_count);
    define(out, tables, "", "WRITABLE_COUNT", writable);
}

static void declare_fields(struct buffer *out, const struct tables *tables)
{
    buffer_add_text(out, "\n/* What ieee1451_stim_field_read() can replace in each unit. */\n");
    buffer_printf(out, "extern const struct ieee1451_stim_field %s_uuid;\n", tables->name);
    if (tables->serial.size > 0) {
        buffer_printf(out, "extern const struct ieee1451_stim_field %s_serial;\n", tables->name);
        define(out, tables, "", "SERIAL_SIZE", tables->serial.size);
    }
}

static void declare_state(struct buffer *out, const struct tables *tables)
{
    size_t data_size = tables->layout.data_size;

    buffer_printf(
        out,
        "\n/* All the RAM that the STIM needs. Give `stim` to the ieee1451_stim calls. */\n"
        "struct %s_state {\n"
        "    struct ieee1451_stim stim;\n"
        "    struct ieee1451_stim_registers registers[%s_CHANNEL_COUNT + 1];\n"
        "    uint8_t data[%zu];\n"
        "};\n\n",
        tables->name, tables->capitals, data_size > 0 ? data_size : 1);
    buffer_printf(out,
                  "extern const struct ieee1451_stim_config %s_config;\n\n"
                  "/* Powers up. The state needs no clearing, and the port must outlive it. */\n"
                  "void %s_init(struct %s_state *state, const struct ieee1451_stim_port *port);\n",
                  tables->name, tables->name, tables->name);
}

static void add_header(struct buffer *out, const struct tables *tables)
{
    buffer_printf(out,
                  BANNER "#ifndef %s_TABLES_H\n#define %s_TABLES_H\n\n"
                         "#include <lib1451/stim.h>\n\nIEEE1451_BEGIN_DECLS\n\n",
                  tables->capitals, tables->capitals);
    define_channels(out, tables);
    define_teds(out, tables);
    declare_fields(out, tables);
    declare_state(out, tables);
    buffer_add_text(out, "\nIEEE1451_END_DECLS\n\n#endif\n");
}

/* A compiler would only warn as it cut a size short. */
static void add_size_check(struct buffer *out, const struct stim_layout *layout)
{
    size_t largest = layout->data_size;

    for (size_t i = 0; i < layout->config.teds_count; i++) {
        const struct ieee1451_stim_teds *teds = &layout->config.teds[i];

        largest = teds->size > largest ? teds->size : largest;
        largest = teds->capacity > largest ? teds->capacity : largest;
    }
    buffer_printf(out,
                  "\n#if SIZE_MAX < %zu\n"
                  "#error \"A TEDS, a writable-length or the data is too large for this target\"\n"
                  "#endif\n",
                  largest);
}

static void add_bytes(struct buffer *out, const struct tables *tables, size_t index)
{
    const struct ieee1451_stim_teds *teds = &tables->layout.config.teds[index];

    buffer_printf(out, "\nstatic const uint8_t %s_bytes_%zu[] IEEE1451_ROM = {", tables->name,
                  index);
    for (size_t i = 0; i < teds->size; i++) {
        buffer_printf(out, "%s0x%02X,", i % BYTES_PER_LINE == 0 ? "\n    " : " ", teds->bytes[i]);
    }
    buffer_add_text(out, "\n};\n");
}

static void add_teds(struct buffer *out, const struct tables *tables)
{
    const struct ieee1451_stim_config *config = &tables->layout.config;

    for (size_t i = 0; i < config->teds_count; i++) {
        if (config->teds[i].size > 0) {
            add_bytes(out, tables, i);
        }
    }
    buffer_printf(out, "\nstatic const struct ieee1451_stim_teds %s_teds[] = {\n", tables->name);
    for (size_t i = 0; i < config->teds_count; i++) {
        const struct ieee1451_stim_teds *teds = &config->teds[i];

        buffer_printf(out, "    {.address = %u, .channel = %u", teds->address, teds->channel);
        if (teds->size > 0) {
            buffer_printf(out, ", .bytes = %s_bytes_%zu, .size = %zu", tables->name, i, teds->size);
        }
        buffer_printf(out, ", .capacity = %zu},\n", teds->capacity);
    }
    buffer_add_text(out, "};\n");
}

static void add_channels(struct buffer *out, const struct tables *tables)
{
    const struct ieee1451_stim_config *config = &tables->layout.config;

    buffer_printf(out, "\nstatic const struct ieee1451_stim_channel %s_channels[] = {\n",
                  tables->name);
    for (size_t i = 0; i < config->channel_count; i++) {
        const struct ieee1451_stim_channel *channel = &config->channels[i];

        buffer_printf(
            out,
            "    {.type = IEEE1451_%s, .size = %zu, .read_offset = %zu, .held_offset = %zu},\n",
            type_names[channel->type], channel->size, channel->read_offset, channel->held_offset);
    }
    buffer_add_text(out, "};\n");
}

static void add_config(struct buffer *out, const struct tables *tables)
{
    const struct ieee1451_stim_config *config = &tables->layout.config;

    buffer_printf(out,
                  "\nconst struct ieee1451_stim_config %s_config = {\n"
                  "    .channels = %s_channels,\n"
                  "    .teds = %s_teds,\n"
                  "    .teds_count = %zu,\n"
                  "    .read_size = %zu,\n"
                  "    .write_size = %zu,\n"
                  "    .channel_count = %u,\n"
                  "};\n",
                  tables->name, tables->name, tables->name, config->teds_count, config->read_size,
                  config->write_size, config->channel_count);
}

static void add_field(struct buffer *out, const struct tables *tables, const char *name,
                      const struct ieee1451_stim_field *field)
{
    if (field->size > 0) {
        buffer_printf(out,
                      "\nconst struct ieee1451_stim_field %s_%s = {\n"
                      "    .teds = %zu, .offset = %zu, .size = %u, .in_block = %s};\n",
                      tables->name, name, field->teds, field->offset, field->size,
                      field->in_block ? "true" : "false");
    }
}

static void add_source(struct buffer *out, const struct tables *tables)
{
    buffer_printf(out, BANNER "#include \"%s_tables.h\"\n", tables->name);
    add_size_check(out, &tables->layout);
    add_teds(out, tables);
    add_channels(out, tables);
    add_config(out, tables);
    add_field(out, tables, "uuid", &tables->uuid);
    add_field(out, tables, "serial", &tables->serial);
    buffer_printf(
        out,
        "\nvoid %s_init(struct %s_state *state, const struct ieee1451_stim_port *port)\n"
        "{\n"
        "    ieee1451_stim_init(&state->stim, &%s_config, port, state->registers, state->data);\n"
        "}\n",
        tables->name, tables->name, tables->name);
}

static void add_file(struct file_batch *batch, const struct tables *tables, const char *suffix,
                     void (*add_text)(struct buffer *out, const struct tables *tables))
{
    struct buffer name = {0};
    struct buffer text = {0};

    buffer_printf(&name, "%s_tables.%s", tables->name, suffix);
    add_text(&text, tables);
    file_batch_add(batch, name.data, buffer_bytes(&text));
    buffer_free(&text);
    buffer_free(&name);
}

bool c_tables_name_valid(const char *name)
{
    size_t length = strlen(name);

    return name[0] >= 'a' && name[0] <= 'z' && length <= LONGEST_NAME &&
           strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_") == length &&
           strstr(name, "ieee1451") != name && strstr(name, "lib1451") != name;
}

bool c_tables_save_as(const struct teds_set *set, const char *name, const char *folder,
                      struct failure *failure)
{
    struct tables tables = {.set = set, .name = name};
    struct file_batch batch = {0};

    if (!stim_layout_make(set, &tables.layout, failure)) {
        return false;
    }
    bool ok = tables.layout.config.channel_count > 0 ||
              fail(failure, "the C tables need at least one channel");
    if (ok) {
        identifier_of(name, tables.capitals);
        find_fields(&tables);
        add_file(&batch, &tables, "h", add_header);
        add_file(&batch, &tables, "c", add_source);
        ok = file_batch_write(&batch, folder, failure);
    }
    file_batch_free(&batch);
    stim_layout_free(&tables.layout);
    return ok;
}

bool c_tables_save(const struct teds_set *set, const char *folder, struct failure *failure)
{
    return c_tables_save_as(set, "stim", folder, failure);
}
