/*
 * The alarms, as one retained message. It is the whole state rather than a change, and is sent anew
 * on every connection, so nothing needs queueing for a broker that is away.
 */
#include "ncap/api/json.h"
#include "ncap/journal/state.h"
#include "ncap/mqtt/services.h"

#define PAUSE_NS (100 * MILLISECOND_NS)
#define MOST_ACKNOWLEDGED 100

/* With the acknowledgements, it keeps the message within BROKER_MESSAGE_LIMIT. */
#define MOST_ALARM_BYTES ((size_t)256 * 1024)

static json_t *list_alarms(const struct journal *journal)
{
    json_t *alarms = json_array();
    size_t size = 0;

    for (size_t i = 0; i < journal->alarm_count && size < MOST_ALARM_BYTES; i++) {
        if (journal->alarms[i]->shown.count > 0) {
            json_t *alarm = alarm_json(journal->alarms[i]);
            size += json_dumpb(alarm, NULL, 0, 0);
            json_array_append_new(alarms, alarm);
        }
    }
    return alarms;
}

static json_t *list_acknowledged(const struct journal *journal)
{
    json_t *entries = json_array();

    for (size_t i = journal->count; i > 0 && json_array_size(entries) < MOST_ACKNOWLEDGED; i--) {
        const struct entry *entry = journal_entry(journal, i - 1);
        if (entry->kind == ENTRY_ACKNOWLEDGED) {
            json_array_insert_new(entries, 0, entry_json(entry));
        }
    }
    return entries;
}

static bool send_alarms(struct binding *binding, const struct journal *journal)
{
    struct buffer topic = {0};
    struct buffer payload = {0};
    struct buffer id = {0};

    message_id_print(&binding->id, &id);
    json_t *state =
        json_pack("{si so sI so so}", "version", ALARMS_VERSION, "ncap", json_from_buffer(&id),
                  "unacknowledged", (json_int_t)journal_unacknowledged(journal), "alarms",
                  list_alarms(journal), "acknowledged", list_acknowledged(journal));
    json_write(&payload, state);
    buffer_printf(&topic, TOPIC_ALARMS "%s", binding->address.path);
    bool sent = broker_publish(
        binding->broker,
        &(struct broker_message){
            .topic = topic.data, .payload = buffer_bytes(&payload), .qos = 1, .retained = true});
    json_decref(state);
    buffer_free(&topic);
    buffer_free(&payload);
    return sent;
}

static bool have_changed(struct binding *binding)
{
    const struct journal *journal = binding->host->journal;

    return journal != NULL &&
           (binding->alarms.owed || binding->alarms.revision != journal->alarm_revision) &&
           broker_counts(binding->broker).connected;
}

void alarms_send_if_changed(struct binding *binding)
{
    if (have_changed(binding)) {
        binding->alarms.owed = !send_alarms(binding, binding->host->journal);
        binding->alarms.revision = binding->host->journal->alarm_revision;
    }
}

uint64_t alarms_turn(struct binding *binding, uint64_t now_ns)
{
    if (!have_changed(binding)) {
        return IEEE1451_NEVER;
    }
    if (now_ns >= binding->alarms.due_ns) {
        alarms_send_if_changed(binding);
        binding->alarms.due_ns = now_ns + PAUSE_NS;
    }
    return binding->alarms.due_ns;
}
