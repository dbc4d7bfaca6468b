#include "ncap/fleet/roster.h"

#include "support/memory.h"

#include <stdlib.h>
#include <string.h>

/* Where that id is, or belongs. */
static size_t place_of(const struct roster *roster, const struct message_id *id)
{
    size_t low = 0;
    size_t high = roster->count;

    while (low < high) {
        size_t middle = (low + high) / 2;
        if (memcmp(&roster->ncaps[middle]->id, id, sizeof *id) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

struct fleet_ncap *roster_ncap(const struct roster *roster, const struct message_id *id)
{
    size_t place = place_of(roster, id);

    return place < roster->count && message_id_equal(&roster->ncaps[place]->id, id)
               ? roster->ncaps[place]
               : NULL;
}

struct fleet_tim *roster_tim(const struct fleet_ncap *ncap, const struct message_id *id)
{
    for (size_t i = 0; ncap != NULL && i < ncap->tim_count; i++) {
        if (message_id_equal(&ncap->tims[i].id, id)) {
            return &ncap->tims[i];
        }
    }
    return NULL;
}

struct fleet_channel *roster_channel(const struct fleet_tim *tim, uint16_t number)
{
    for (size_t i = 0; tim != NULL && i < tim->channel_count; i++) {
        if (tim->channels[i].number == number) {
            return &tim->channels[i];
        }
    }
    return NULL;
}

static void free_tims(struct roster *roster, struct fleet_ncap *ncap)
{
    for (size_t i = 0; i < ncap->tim_count; i++) {
        roster->channel_count -= ncap->tims[i].channel_count;
        free(ncap->tims[i].channels);
    }
    free(ncap->tims);
}

static void forget(struct roster *roster, size_t place)
{
    roster_set_alarms(roster, roster->ncaps[place], NULL, 0);
    free_tims(roster, roster->ncaps[place]);
    free(roster->ncaps[place]);
    roster->count--;
    memmove(roster->ncaps + place, roster->ncaps + place + 1,
            (roster->count - place) * sizeof(struct fleet_ncap *));
}

static bool make_room(struct roster *roster)
{
    uint64_t oldest_ns = UINT64_MAX;
    size_t oldest = 0;

    for (size_t i = 0; i < roster->count; i++) {
        if (roster->ncaps[i]->departed && roster->ncaps[i]->unacknowledged == 0 &&
            roster->ncaps[i]->heard_ns < oldest_ns) {
            oldest_ns = roster->ncaps[i]->heard_ns;
            oldest = i;
        }
    }
    if (oldest_ns == UINT64_MAX) {
        return false;
    }
    forget(roster, oldest);
    return true;
}

struct fleet_ncap *roster_add(struct roster *roster, const struct message_id *id)
{
    if (roster->count == ROSTER_MOST_NCAPS && !make_room(roster)) {
        roster->left_out++;
        return NULL;
    }
    size_t place = place_of(roster, id);
    struct fleet_ncap *ncap = allocate(1, sizeof *ncap);

    ncap->id = *id;
    memmove(roster->ncaps + place + 1, roster->ncaps + place,
            (roster->count - place) * sizeof(struct fleet_ncap *));
    roster->ncaps[place] = ncap;
    roster->count++;
    return ncap;
}

static size_t fitting(struct roster *roster, size_t count, size_t room)
{
    roster->left_out += count > room ? count - room : 0;
    return count > room ? room : count;
}

void roster_set_tims(struct roster *roster, struct fleet_ncap *ncap, const struct message *list)
{
    size_t count = fitting(roster, list->count, ROSTER_MOST_TIMS);
    struct fleet_ncap listed = {.tims = allocate(count + 1, sizeof *listed.tims)};

    for (const struct message_item *item = list->items; count > 0; item++, count--) {
        if (roster_tim(&listed, &item->tim) != NULL) {
            continue;
        }
        struct fleet_tim *known = roster_tim(ncap, &item->tim);
        struct fleet_tim *tim = &listed.tims[listed.tim_count++];
        if (known != NULL) {
            *tim = *known;
            *known = (struct fleet_tim){.id = tim->id};
        }
        tim->id = item->tim;
        tim->present = true;
        roster_name(tim->name, item->text);
    }
    free_tims(roster, ncap);
    ncap->tims = listed.tims;
    ncap->tim_count = listed.tim_count;
}

void roster_set_channels(struct roster *roster, struct fleet_tim *tim, const struct message *list)
{
    roster->channel_count -= tim->channel_count;
    size_t count = fitting(roster, list->count, ROSTER_MOST_CHANNELS - roster->channel_count);
    struct fleet_tim listed = {.channels = allocate(count + 1, sizeof *listed.channels)};

    for (const struct message_item *item = list->items; count > 0; item++, count--) {
        if (roster_channel(&listed, item->channel) != NULL) {
            continue;
        }
        const struct fleet_channel *known = roster_channel(tim, item->channel);
        struct fleet_channel *channel = &listed.channels[listed.channel_count++];
        *channel = known != NULL ? *known : (struct fleet_channel){.number = item->channel};
        roster_name(channel->name, item->text);
    }
    free(tim->channels);
    tim->channels = listed.channels;
    tim->channel_count = listed.channel_count;
    roster->channel_count += listed.channel_count;
}

void roster_set_alarms(struct roster *roster, struct fleet_ncap *ncap, const json_t *alarms,
                       int64_t unacknowledged)
{
    roster->alarm_count -= json_array_size(ncap->alarms);
    size_t count =
        fitting(roster, json_array_size(alarms), ROSTER_MOST_ALARMS - roster->alarm_count);

    json_decref(ncap->alarms);
    ncap->alarms = count > 0 ? json_array() : NULL;
    for (size_t i = 0; i < count; i++) {
        json_array_append(ncap->alarms, json_array_get(alarms, i));
    }
    ncap->unacknowledged = unacknowledged;
    roster->alarm_count += count;
}

void roster_doubt_tim(struct fleet_tim *tim)
{
    tim->channels_due_ns = 0;
    for (size_t i = 0; i < tim->channel_count; i++) {
        tim->channels[i].current = false;
        tim->channels[i].teds_due_ns = 0;
        tim->channels[i].events_due_ns = 0;
    }
}

void roster_doubt_ncap(struct fleet_ncap *ncap)
{
    ncap->tims_due_ns = 0;
    ncap->heartbeat_due_ns = 0;
    ncap->busy_until_ns = 0;
    for (size_t i = 0; i < ncap->tim_count; i++) {
        roster_doubt_tim(&ncap->tims[i]);
    }
}

const char *roster_path(const struct fleet_ncap *ncap)
{
    static const char root[] = TOPIC_BINARY "/";

    return strncmp(ncap->topic, root, strlen(root)) == 0 ? ncap->topic + strlen(root) : "";
}

void roster_name(char name[ROSTER_NAME_SIZE], const char *text)
{
    const char *whole = text != NULL ? text : "";
    size_t size = strnlen(whole, ROSTER_NAME_SIZE - 1);

    while (size > 0 && (whole[size] & 0xC0) == 0x80) {
        size--;
    }
    memcpy(name, whole, size);
    name[size] = '\0';
}

void roster_free(struct roster *roster)
{
    while (roster->count > 0) {
        forget(roster, roster->count - 1);
    }
}
