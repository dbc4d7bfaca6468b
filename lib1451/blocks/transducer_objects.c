/* Builds a transducer block's objects from its STIM's TEDS. */
#include "transducer_private.h"

#include <string.h>

/* A writable TEDS with more room than this is written through WriteTEDS, not as a file. */
#define LARGEST_DRAFT 16384U

struct builder {
    struct ieee1451_transducer *transducer;
    struct ieee1451_object *block;
    bool failed;
};

/* After a refusal it gives NULL for good. */
static void *take(struct builder *builder, size_t count, size_t size)
{
    struct ieee1451_memory *memory = builder->transducer->options.memory;
    void *piece =
        builder->failed || count > SIZE_MAX / size ? NULL : memory->take(memory, count * size);

    builder->failed = piece == NULL;
    return piece;
}

static void add_word(char *name, const char *word)
{
    memcpy(name + strlen(name), word, strlen(word) + 1);
}

static void add_number(char *name, const char *before, uint32_t number)
{
    add_word(name, before);
    name += strlen(name);
    name[lib1451_write_digits(name, number)] = '\0';
}

static void build_channel(struct builder *builder, const struct ieee1451_channel *channel)
{
    struct ieee1451_parameter *parameter =
        &builder->transducer->parameters[channel->number - 1].parameter;

    lib1451_parameter_prepare(
        parameter,
        channel->value_count > 1 ? &lib1451_series_class : &ieee1451_channel_parameter_class, NULL);
    parameter->object.name = channel->identity.description;
    parameter->object.number = channel->number;
    parameter->units = channel->teds.units;
    parameter->channel = channel;
    parameter->writable = ieee1451_channel_is_writable(channel);
    parameter->count = channel->value_count;
    parameter->values = take(builder, channel->value_count, sizeof(double));
    parameter->raw = take(builder, channel->value_count * channel->teds.data.length, 1);
    ieee1451_object_register(builder->block, &parameter->object);
}

/* The Meta-ID's name for the group, unless another object has it; else "group:1". */
static struct ieee1451_bytes group_name(struct builder *builder, size_t index)
{
    struct ieee1451_bytes name = {NULL, 0};
    bool usable =
        ieee1451_teds2_group_name_at(&builder->transducer->driver.identity, index, &name) &&
        name.size > 0 && (name.data[0] < '0' || name.data[0] > '9');

    for (const struct ieee1451_object *at = builder->block->first_owned; at && usable;
         at = at->next) {
        usable = at->name.size != name.size || memcmp(at->name.data, name.data, name.size) != 0;
    }
    char *plain = usable ? NULL : take(builder, NAME_SIZE, 1);
    if (plain != NULL) {
        add_number(plain, "group:", (uint32_t)index + 1);
        name = ieee1451_argument_text(plain).as.bytes;
    }
    return name;
}

static bool is_vector(const struct ieee1451_driver *driver,
                      const struct ieee1451_teds2_group *group)
{
    bool fits =
        group->type >= IEEE1451_TEDS2_GROUP_CARTESIAN && group->type <= IEEE1451_TEDS2_GROUP_COLOUR;

    for (size_t i = 0; fits && i < group->members.size; i++) {
        const struct ieee1451_channel *member = &driver->channels[group->members.data[i] - 1];
        fits = !ieee1451_channel_is_writable(member) && member->value_count > 0 &&
               member->value_count == driver->channels[group->members.data[0] - 1].value_count;
    }
    return fits;
}

static void build_vector(struct builder *builder, struct ieee1451_bytes name,
                         struct ieee1451_bytes channels, const struct ieee1451_object **members)
{
    const struct ieee1451_parameter *first = (const struct ieee1451_parameter *)members[0];
    struct vector *vector = take(builder, 1, sizeof *vector);
    double *values = take(builder, first->count, channels.size * sizeof *values);

    if (builder->failed) {
        return;
    }
    struct ieee1451_parameter *parameter = &vector->parameter;
    lib1451_parameter_prepare(
        parameter, first->count > 1 ? &lib1451_vector_series_class : &lib1451_vector_class, NULL);
    parameter->object.name = name;
    parameter->values = values;
    parameter->count = first->count * channels.size;
    parameter->units = first->units;
    for (size_t i = 1; i < channels.size; i++) {
        const struct ieee1451_parameter *other = (const struct ieee1451_parameter *)members[i];
        if (memcmp(&other->units, &first->units, sizeof first->units) != 0) {
            parameter->units = (struct ieee1451_units){.kind = IEEE1451_UNITS_ARBITRARY};
        }
    }
    vector->channels = channels;
    vector->members = members;
    vector->next = builder->transducer->parts->vectors;
    builder->transducer->parts->vectors = vector;
    ieee1451_object_register(builder->block, &parameter->object);
}

/* A group that names a channel which is not there makes no object. */
static void build_group(struct builder *builder, const struct ieee1451_teds2_group *group,
                        size_t index)
{
    const struct ieee1451_transducer *transducer = builder->transducer;
    size_t count = group->members.size;
    const struct ieee1451_object **members = take(builder, count, sizeof(struct ieee1451_object *));
    struct ieee1451_bytes name = group_name(builder, index);

    if (builder->failed || count == 0) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        if (ieee1451_driver_channel(&transducer->driver, group->members.data[i]) == NULL) {
            return;
        }
        members[i] = &transducer->parameters[group->members.data[i] - 1].parameter.object;
    }
    if (is_vector(&transducer->driver, group)) {
        build_vector(builder, name, group->members, members);
        return;
    }
    struct ieee1451_group *plain = take(builder, 1, sizeof *plain);
    if (plain != NULL) {
        ieee1451_group_init(plain, builder->block, NULL, members, count);
        plain->object.name = name;
    }
}

static void build_file(struct builder *builder, const struct ieee1451_driver_teds *teds)
{
    const struct ieee1451_driver *driver = &builder->transducer->driver;
    const struct ieee1451_channel *channel = ieee1451_driver_channel(driver, teds->channel);
    uint32_t room = (channel != NULL ? channel->teds.keys : driver->meta.keys).writable_length;
    struct teds_file *made = take(builder, 1, sizeof *made);
    enum ieee1451_teds2_kind kind = IEEE1451_TEDS2_EXTENSION;

    if (made == NULL) {
        return;
    }
    ieee1451_teds2_kind_at(teds->address, teds->channel, &kind);
    add_word(made->name, "teds:");
    add_word(made->name, ieee1451_teds2_kind_name(kind));
    if (kind == IEEE1451_TEDS2_EXTENSION) {
        add_number(made->name, "-", (uint32_t)teds->address | IEEE1451_READ);
    }
    if (channel != NULL) {
        add_number(made->name, "-", teds->channel);
    }
    made->teds = teds;
    ieee1451_file_init(&made->file, builder->block, made->name, teds->bytes);
    if (teds->writable && room <= LARGEST_DRAFT) {
        made->file.draft = take(builder, 3, (size_t)room);
        made->file.capacity = (size_t)room;
        made->file.commit = lib1451_commit_teds;
    }
}

struct command_action {
    struct ieee1451_action action;
    struct ieee1451_call call;
    uint8_t command[2];
};

static void command_sent(struct ieee1451_call *call)
{
    ieee1451_action_finish(&CONTAINING(call, struct command_action, call)->action, call->error);
}

static enum ieee1451_error send_command(struct ieee1451_action *action)
{
    struct command_action *self = (struct command_action *)action;

    /* From a callback while the STIM is going: the call would be freed in the queue. */
    if (!((struct ieee1451_transducer *)action->object.owner)->attached) {
        return IEEE1451_ERROR_ABSENT;
    }
    self->call = (struct ieee1451_call){
        .operation = IEEE1451_OP_IO_WRITE,
        .in = {3,
               {ieee1451_argument_integer(IEEE1451_ADDRESS_COMMAND),
                ieee1451_argument_integer(IEEE1451_GLOBAL),
                ieee1451_argument_octets(self->command, sizeof self->command)}},
        .done = command_sent,
    };
    return ieee1451_perform(action->object.owner, &self->call);
}

static void build_actions(struct builder *builder)
{
    static const char *const names[] = {"action:reset", "action:self-test", "action:calibrate",
                                        "action:zero"};
    const size_t count = sizeof names / sizeof names[0];
    struct command_action *actions = take(builder, count, sizeof *actions);

    for (size_t i = 0; actions != NULL && i < count; i++) {
        actions[i].command[1] = (uint8_t)(IEEE1451_COMMAND_RESET + i);
        ieee1451_action_init(&actions[i].action, builder->block, names[i], send_command);
    }
}

bool lib1451_transducer_build(struct ieee1451_transducer *transducer)
{
    struct builder builder = {transducer, &transducer->block.object, false};
    const struct ieee1451_driver *driver = &transducer->driver;
    size_t count = driver->meta.channel_count;
    struct ieee1451_teds2_group group;

    transducer->parameters = take(&builder, count, sizeof *transducer->parameters);
    transducer->due_channels = take(&builder, count, 1);
    transducer->parts = take(&builder, 1, sizeof *transducer->parts);
    if (builder.failed) {
        return false;
    }
    transducer->parts->asked_ns = take(&builder, count, sizeof(uint64_t));
    transducer->parts->status_read = take(&builder, count + 1, sizeof(struct ieee1451_status_pair));
    for (size_t i = 0; i < count && !builder.failed; i++) {
        build_channel(&builder, &driver->channels[i]);
    }
    for (size_t i = 0; !builder.failed && ieee1451_teds2_group_at(&driver->meta, i, &group); i++) {
        build_group(&builder, &group, i);
    }
    for (const struct ieee1451_driver_teds *teds = driver->teds; teds != NULL; teds = teds->next) {
        build_file(&builder, teds);
    }
    build_actions(&builder);
    return !builder.failed;
}
