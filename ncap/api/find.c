/* From the words in a path to objects. */
#include "ncap/api/route.h"

#include <string.h>

static struct ieee1451_object *owned(const struct ieee1451_object *owner,
                                     struct ieee1451_bytes word)
{
    return ieee1451_object_owned(owner, (const char *)word.data, word.size);
}

struct station *find_station(struct request *request)
{
    struct ieee1451_bytes word = request->parts[PART_STIM];
    struct station *station = station_of(owned(&request->host->ncap.block.object, word));

    if (station == NULL) {
        api_refuse(request, 404, "not_found", "there is no STIM '%.*s'; they go from 1 to %zu",
                   BYTES_AS_TEXT(word), request->host->station_count);
    }
    return station;
}

struct station *find_attached_station(struct request *request)
{
    struct station *station = find_station(request);

    if (station != NULL && !station->block.attached) {
        api_fail(request, station->block.fault.error, &station->block.fault);
        return NULL;
    }
    return station;
}

static bool is_ambiguous(const struct station *station, struct ieee1451_bytes word)
{
    size_t count = 0;

    for (size_t i = 0; i < station->block.driver.meta.channel_count; i++) {
        struct ieee1451_bytes name = station->block.parameters[i].parameter.object.name;
        count += name.size == word.size && memcmp(name.data, word.data, name.size) == 0;
    }
    return count > 1;
}

struct ieee1451_parameter *find_channel(struct request *request, const struct station *station)
{
    struct ieee1451_bytes word = request->parts[PART_CHANNEL];
    struct ieee1451_object *object = owned(&station->block.block.object, word);

    if (object != NULL && ieee1451_object_is(object, &ieee1451_channel_parameter_class)) {
        return (struct ieee1451_parameter *)object;
    }
    if (is_ambiguous(station, word)) {
        api_refuse(request, 409, "ambiguous", "several channels are named '%.*s'; give a number",
                   BYTES_AS_TEXT(word));
    } else {
        api_refuse(request, 404, "not_found", "there is no channel '%.*s'; they go from 1 to %u",
                   BYTES_AS_TEXT(word), station->block.driver.meta.channel_count);
    }
    return NULL;
}

bool find_channel_number(struct request *request, const struct station *station, uint8_t *number)
{
    struct ieee1451_bytes word = request->parts[PART_CHANNEL];

    if (word.size == 1 && word.data[0] == '0') {
        *number = IEEE1451_GLOBAL;
        return true;
    }
    const struct ieee1451_parameter *parameter = find_channel(request, station);
    if (parameter != NULL) {
        *number = parameter->channel->number;
    }
    return parameter != NULL;
}
