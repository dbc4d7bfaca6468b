/* What the follower makes of the sites' retained alarms. They are no sign of life. */
#include "ncap/fleet/fleet.h"
#include "ncap/journal/journal.h"

#include <stdio.h>
#include <string.h>

#define TIME_MOST 40

/* Only what an alarm has, within its limits; NULL if it is none. */
static json_t *checked_alarm(json_t *alarm)
{
    static const char form[] = "{sI ss ss ss sI ss sb}";
    json_int_t id = 0;
    json_int_t count = 0;
    const char *time = NULL;
    const char *source = NULL;
    const char *message = NULL;
    const char *last_time = NULL;
    int stored = 0;

    if (json_unpack(alarm, form, "id", &id, "time", &time, "source", &source, "message", &message,
                    "count", &count, "last_time", &last_time, "stored", &stored) != 0 ||
        strlen(source) > JOURNAL_SOURCE_MOST || strlen(message) > JOURNAL_MESSAGE_MOST ||
        strlen(time) > TIME_MOST || strlen(last_time) > TIME_MOST) {
        return NULL;
    }
    return json_pack(form, "id", id, "time", time, "source", source, "message", message, "count",
                     count, "last_time", last_time, "stored", stored);
}

static json_t *checked_alarms(const json_t *alarms)
{
    json_t *checked = json_is_array(alarms) ? json_array() : NULL;

    for (size_t i = 0; i < json_array_size(alarms); i++) {
        if (json_array_append_new(checked, checked_alarm(json_array_get(alarms, i))) != 0) {
            json_decref(checked);
            return NULL;
        }
    }
    return checked;
}

/* The topic is the path's, whichever id its NCAP had before. */
static void clear_path(struct roster *roster, const char *path)
{
    for (size_t i = 0; i < roster->count; i++) {
        if (strcmp(roster_path(roster->ncaps[i]), path) == 0) {
            roster_set_alarms(roster, roster->ncaps[i], NULL, 0);
        }
    }
}

/* One that is not there any more is listed for the sake of its alarms. */
static struct fleet_ncap *find_owner(struct roster *roster, const struct message_id *id,
                                     const char *path, bool has_alarms)
{
    struct fleet_ncap *ncap = roster_ncap(roster, id);

    if (ncap == NULL && has_alarms) {
        ncap = roster_add(roster, id);
    }
    if (ncap != NULL && has_alarms && ncap->topic[0] == '\0') {
        snprintf(ncap->topic, sizeof ncap->topic, TOPIC_BINARY "/%s", path);
        roster_name(ncap->name, strrchr(ncap->topic, '/') + 1);
    }
    return ncap;
}

static bool take_state(struct roster *roster, json_t *state, const char *path)
{
    json_int_t version = 0;
    json_int_t unacknowledged = 0;
    const char *id_text = NULL;
    json_t *listed = NULL;
    struct message_id id;

    if (json_unpack(state, "{sI ss sI so}", "version", &version, "ncap", &id_text, "unacknowledged",
                    &unacknowledged, "alarms", &listed) != 0 ||
        version != ALARMS_VERSION || !message_id_parse(id_text, &id) ||
        unacknowledged < (json_int_t)json_array_size(listed)) {
        return false;
    }
    json_t *alarms = checked_alarms(listed);
    if (alarms == NULL) {
        return false;
    }
    clear_path(roster, path);
    struct fleet_ncap *ncap = find_owner(roster, &id, path, unacknowledged > 0);
    if (ncap != NULL) {
        roster_set_alarms(roster, ncap, alarms, unacknowledged);
    }
    json_decref(alarms);
    return true;
}

/* Once for each version: a newer NCAP sends its alarms anew at each change. */
static void report_newer(struct fleet *fleet, const json_t *state, const char *topic)
{
    json_int_t version = json_integer_value(json_object_get(state, "version"));

    if (version > ALARMS_VERSION && version > fleet->newest_alarms_version) {
        fleet->newest_alarms_version = version;
        report("%s: these alarms are of version %lld, and are not shown; this release reads "
               "version %d",
               topic, (long long)version, ALARMS_VERSION);
    }
}

void fleet_hear_alarms(struct fleet *fleet, const struct broker_message *received)
{
    const char *path = received->topic + strlen(TOPIC_ALARMS);

    if (path[0] == '\0' || strlen(path) >= sizeof fleet->options.address.path) {
        fleet->malformed++;
        return;
    }
    if (received->payload.size == 0) {
        clear_path(&fleet->roster, path);
        return;
    }
    json_t *state =
        json_loadb((const char *)received->payload.data, received->payload.size, 0, NULL);
    report_newer(fleet, state, received->topic);
    fleet->malformed += !take_state(&fleet->roster, state, path);
    json_decref(state);
}
