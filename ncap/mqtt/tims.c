/* The STIMs as TIMs: their ids, their coming and going, discovery, and the data topics. */
#include "ncap/mqtt/services.h"
#include "support/text.h"

#include <libwebsockets.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SHA1_SIZE 20

/* Clients store these ids, so neither the hash nor what goes into it may ever change. */
struct message_id derive_id(const struct buffer *identity)
{
    uint8_t digest[SHA1_SIZE];
    struct message_id id;

    lws_SHA1((const uint8_t *)identity->data, identity->size, digest);
    memcpy(id.bytes, digest, sizeof id.bytes);
    return id;
}

/* The link's name goes in, since two STIMs may have the same TEDS. */
static struct message_id derive_tim_id(const struct tim *tim)
{
    const struct ieee1451_driver *driver = &tim->station->block.driver;
    const struct ieee1451_bytes parts[] = {
        buffer_bytes(&tim->name),      {driver->meta.uuid, sizeof driver->meta.uuid},
        driver->identity.manufacturer, driver->identity.model,
        driver->identity.serial,
    };
    struct buffer identity = {0};

    buffer_printf(&identity, "tim %s", tim->binding->address.path);
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        buffer_printf(&identity, " %zu:", parts[i].size);
        buffer_add(&identity, parts[i].data, parts[i].size);
    }
    struct message_id id = derive_id(&identity);
    buffer_free(&identity);
    return id;
}

static void announce(struct binding *binding, enum message_service service,
                     struct message_item item)
{
    struct message message = {.service = service,
                              .kind = MESSAGE_ANNOUNCEMENT,
                              .tim = item.tim,
                              .items = &item,
                              .count = 1,
                              .name = item.text};

    /* Nothing is lost without a broker: all is announced when it comes. */
    if (broker_counts(binding->broker).connected) {
        binding_send(binding, TOPIC_BINARY_ANNOUNCEMENTS, MESSAGE_BINARY, &message);
        binding_send(binding, TOPIC_CSV_ANNOUNCEMENTS, MESSAGE_CSV, &message);
    }
}

static struct message_item tim_item(const struct tim *tim)
{
    return (struct message_item){.tim = tim->id, .text = buffer_text(&tim->name)};
}

static struct message_item channel_item(const struct tim *tim, size_t index)
{
    return (struct message_item){tim->id, (uint16_t)(index + 1),
                                 buffer_text(&tim->channels[index].name)};
}

static void announce_tim(const struct tim *tim, bool arriving)
{
    if (!tim->present) {
        return;
    }
    if (arriving) {
        announce(tim->binding, SERVICE_TIM_ANNOUNCE, tim_item(tim));
    }
    for (size_t i = 0; i < tim->channel_count; i++) {
        announce(tim->binding, arriving ? SERVICE_CHANNEL_ANNOUNCE : SERVICE_CHANNEL_DEPART,
                 channel_item(tim, i));
    }
    if (!arriving) {
        announce(tim->binding, SERVICE_TIM_DEPART, tim_item(tim));
    }
}

void announce_all(struct binding *binding, bool arriving)
{
    const struct message_item ncap = {.text = binding->name};

    if (arriving) {
        announce(binding, SERVICE_NCAP_ANNOUNCE, ncap);
    }
    for (size_t i = 0; i < binding->tim_count; i++) {
        announce_tim(&binding->tims[i], arriving);
    }
    if (!arriving) {
        announce(binding, SERVICE_NCAP_DEPART, ncap);
    }
}

static void forget_stim(struct tim *tim)
{
    for (size_t i = 0; i < tim->channel_count; i++) {
        buffer_free(&tim->channels[i].name);
        buffer_free(&tim->channels[i].topic);
    }
    free(tim->channels);
    dot0_set_free(&tim->teds);
    tim->teds = (struct dot0_set){0};
    tim->channels = NULL;
    tim->channel_count = 0;
    tim->present = false;
}

static void add_data_topic(struct buffer *topic, const struct tim *tim, size_t channel)
{
    buffer_printf(topic, TOPIC_DATA "/%s/", tim->binding->address.path);
    for (const char *at = tim->name.data; *at != '\0'; at++) {
        buffer_add_byte(topic, strchr("+#\t\r\n", *at) != NULL ? '_' : *at);
    }
    buffer_printf(topic, "/%zu", channel);
}

static void learn_stim(struct tim *tim)
{
    const struct ieee1451_driver *driver = &tim->station->block.driver;

    tim->present = true;
    tim->id = tim->fixed_id != NULL ? *tim->fixed_id : derive_tim_id(tim);
    tim->channel_count = driver->meta.channel_count;
    tim->channels = allocate(tim->channel_count, sizeof *tim->channels);
    for (size_t i = 0; i < tim->channel_count; i++) {
        struct ieee1451_bytes name = driver->channels[i].identity.description;
        text_as_utf8(&tim->channels[i].name, name.data, name.size);
        add_data_topic(&tim->channels[i].topic, tim, i + 1);
    }
}

static void publish_value(struct tim *tim, const struct ieee1451_parameter *parameter,
                          const struct ieee1451_sample *sample)
{
    struct binding *binding = tim->binding;
    struct tim_channel *channel = &tim->channels[parameter->channel->number - 1];
    /* Another client may sample at the link's full speed, which would crowd out our replies. */
    bool paced = !parameter->writable && binding->options.period_ns > SHORTEST_PERIOD_NS;
    struct buffer text = {0};

    if (paced && !sample_is_due(&channel->due_ns, SHORTEST_PERIOD_NS)) {
        binding->counts.thinned++;
        return;
    }
    add_sample_text(&text, &parameter->object, sample);
    broker_publish(binding->broker, &(struct broker_message){.topic = channel->topic.data,
                                                             .payload = buffer_bytes(&text)});
    buffer_free(&text);
}

static void hear(struct ieee1451_subscriber *subscriber,
                 const struct ieee1451_publication *publication)
{
    struct tim *tim = CONTAINER_OF(subscriber, struct tim, subscriber);
    const struct ieee1451_object *source = publication->source;

    if (tim->binding->stopping) {
        return;
    }
    if (publication->key == IEEE1451_KEY_PRESENCE) {
        announce_tim(tim, false);
        forget_stim(tim);
        if (tim->station->block.attached) {
            learn_stim(tim);
            announce_tim(tim, true);
        }
    } else if (publication->key == IEEE1451_KEY_SAMPLE && tim->present &&
               ieee1451_object_is(source, &ieee1451_channel_parameter_class)) {
        publish_value(tim, (const struct ieee1451_parameter *)source,
                      publication->content.as.sample);
    }
}

static bool fix_id(struct binding *binding, const struct fixed_id *fixed, struct failure *failure)
{
    for (struct tim *tim = binding->tims; tim < binding->tims + binding->tim_count; tim++) {
        if (strcmp(fixed->stim, tim->tag) == 0 || strcmp(fixed->stim, tim->name.data) == 0) {
            bool first = tim->fixed_id == NULL;
            tim->fixed_id = &fixed->id;
            return first || fail(failure, "<mqtt> gives STIM \"%.60s\" two ids", fixed->stim);
        }
    }
    return fail(failure,
                "<mqtt> gives an id to STIM \"%.60s\", but there is none of that name or number",
                fixed->stim);
}

bool tims_open(struct binding *binding, struct failure *failure)
{
    struct host *host = binding->host;

    binding->tim_count = host->station_count;
    binding->tims = allocate(host->station_count, sizeof *binding->tims);
    for (size_t i = 0; i < host->station_count; i++) {
        struct tim *tim = &binding->tims[i];
        const struct ieee1451_object *block = &host->stations[i]->block.block.object;

        tim->binding = binding;
        tim->station = host->stations[i];
        snprintf(tim->tag, sizeof tim->tag, "%u", block->number);
        buffer_add_text(&tim->name, block->name.size > 0 ? tim->station->name : tim->tag);
        tim->subscriber = (struct ieee1451_subscriber){
            .receive = hear, .tag = tim->tag, .period_ns = binding->options.period_ns};
        ieee1451_subscribe(&host->ncap, &tim->subscriber);
    }
    for (size_t i = 0; i < binding->options.fixed_id_count; i++) {
        if (!fix_id(binding, &binding->options.fixed_ids[i], failure)) {
            return false;
        }
    }
    return true;
}

void tims_close(struct binding *binding)
{
    for (size_t i = 0; i < binding->tim_count; i++) {
        ieee1451_unsubscribe(&binding->tims[i].subscriber);
        forget_stim(&binding->tims[i]);
        buffer_free(&binding->tims[i].name);
    }
    free(binding->tims);
}

struct tim *find_tim(const struct binding *binding, const struct message_id *id)
{
    for (size_t i = 0; i < binding->tim_count; i++) {
        struct tim *tim = &binding->tims[i];
        if (tim->present && tim->station->block.attached && message_id_equal(&tim->id, id)) {
            return tim;
        }
    }
    return NULL;
}

struct ieee1451_parameter *find_parameter(const struct binding *binding,
                                          const struct message_item *item)
{
    const struct tim *tim = find_tim(binding, &item->tim);

    if (tim == NULL || item->channel < 1 || item->channel > tim->channel_count) {
        return NULL;
    }
    return &tim->station->block.parameters[item->channel - 1].parameter;
}

bool names_channels(const struct command *command)
{
    const struct message *message = &command->message;

    for (size_t i = 0; i < message->count; i++) {
        if (find_parameter(command->binding, &message->items[i]) == NULL) {
            return false;
        }
    }
    return message->count > 0;
}

void discover_ncaps(struct command *command)
{
    command_reply(command, DOT0_OK);
}

void discover_tims(struct command *command)
{
    const struct binding *binding = command->binding;
    struct message *message = &command->message;

    message->items = allocate(binding->tim_count, sizeof *message->items);
    for (size_t i = 0; i < binding->tim_count; i++) {
        if (binding->tims[i].present) {
            message->items[message->count++] = tim_item(&binding->tims[i]);
        }
    }
    command_reply(command, DOT0_OK);
}

void discover_channels(struct command *command)
{
    struct message *message = &command->message;
    const struct tim *tim = find_tim(command->binding, &message->tim);

    if (tim == NULL) {
        command_reply(command, DOT0_UNKNOWN_DESTINATION);
        return;
    }
    message->count = tim->channel_count;
    message->items = allocate(message->count, sizeof *message->items);
    for (size_t i = 0; i < message->count; i++) {
        message->items[i] = channel_item(tim, i);
    }
    command_reply(command, DOT0_OK);
}
