#include "ncap/modbus/map.h"

#include "support/number.h"
#include "support/text.h"

#include <modbus.h>
#include <string.h>

/* In each table. Room for 255 channels of two registers, and easy to read. */
#define ADDRESSES_PER_STIM 1000U
#define MOST_STIMS (UINT16_MAX / ADDRESSES_PER_STIM + 1)

/* A channel's place follows from its number alone, so no other channel can move it. */
static bool derive(const struct map *map, const struct station *station, size_t index, bool as_bit,
                   struct point *point)
{
    const struct ieee1451_channel *channel = &station->block.driver.channels[index];
    unsigned base = (station->block.block.object.number - 1) * ADDRESSES_PER_STIM;
    bool writable = ieee1451_channel_is_writable(channel);
    bool is_count = channel->teds.units.kind == IEEE1451_UNITS_DIGITAL &&
                    channel->teds.data.model == IEEE1451_MODEL_INTEGER && !channel->corrected;

    if (as_bit) {
        *point =
            point_make(writable ? TABLE_COIL : TABLE_DISCRETE, base + (unsigned)index, POINT_BIT);
    } else {
        *point = point_make(writable ? TABLE_HOLDING : TABLE_INPUT, base + 2 * (unsigned)index,
                            is_count ? POINT_UINT32 : POINT_FLOAT32);
    }
    point->low_word_first = map->low_word_first;
    return channel->value_count == 1 && channel->teds.type != IEEE1451_EVENT_SENSOR &&
           (!as_bit || channel->teds.data.bits == 1);
}

static unsigned find_derived(const struct map *map, enum point_table table, unsigned address,
                             struct map_place *place)
{
    bool as_bit = table_has_bits(table);
    size_t link = address / ADDRESSES_PER_STIM;
    size_t index = address % ADDRESSES_PER_STIM / (as_bit ? 1 : 2);

    if (link >= map->host->station_count) {
        return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
    }
    const struct station *station = map->host->stations[link];
    if (!pins_admit(&map->pins, station)) {
        return MODBUS_EXCEPTION_GATEWAY_TARGET;
    }
    if (index >= station->block.driver.meta.channel_count ||
        !derive(map, station, index, as_bit, &place->point) || place->point.table != table ||
        place->point.address != address) {
        return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
    }
    place->object = &station->block.parameters[index].parameter.object;
    return 0;
}

static unsigned find_tagged(const struct map *map, const struct map_entry *entry,
                            struct map_place *place)
{
    place->point = entry->point;
    place->object = ieee1451_ncap_find(&map->host->ncap, entry->tag);
    if (place->object == NULL) {
        return MODBUS_EXCEPTION_GATEWAY_TARGET;
    }
    const struct station *station = station_of(place->object);
    return station == NULL || pins_admit(&map->pins, station) ? 0 : MODBUS_EXCEPTION_GATEWAY_TARGET;
}

unsigned map_find(const struct map *map, enum point_table table, unsigned address,
                  struct map_place *place)
{
    if (map->count == 0) {
        return find_derived(map, table, address, place);
    }
    for (size_t i = 0; i < map->count; i++) {
        const struct map_entry *entry = &map->entries[i];
        if (entry->point.table == table && entry->point.address == address) {
            return find_tagged(map, entry, place);
        }
    }
    return MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS;
}

bool map_fit(struct point *point, const struct ieee1451_object *object)
{
    if (!ieee1451_object_is(object, &ieee1451_parameter_class)) {
        /* A peer's object has no known unit before its first sample, but takes SI. */
        return object->type->forward != NULL && point->unit_text == NULL;
    }
    const struct ieee1451_parameter *parameter = (const struct ieee1451_parameter *)object;
    const struct ieee1451_channel *channel = parameter->channel;

    if (point->type != POINT_BIT || channel == NULL) {
        return point->unit_text == NULL || unit_measures(&point->unit, &parameter->units);
    }
    if (channel->corrected) {
        point->unit.offset = number_widen(channel->teds.lower_limit);
        point->unit.scale = number_widen(channel->teds.upper_limit) - point->unit.offset;
    }
    return channel->teds.data.bits == 1;
}

static void describe_point(struct buffer *out, const struct point *point, const char *unit,
                           const char *tag)
{
    buffer_printf(out, "%-8s  %7u  %-7s  %-6g  ", table_name(point->table), point->address,
                  point_type_name(point->type), point->scale);
    buffer_printf(out, "%-8s  ", point->type == POINT_BIT || unit[0] == '\0' ? "-" : unit);
    text_for_terminal(out, tag, strlen(tag));
    buffer_add_byte(out, '\n');
}

static void describe_station(const struct map *map, const struct station *station,
                             struct buffer *out)
{
    if (!pins_admit(&map->pins, station)) {
        buffer_printf(out, "STIM %u is %s: its addresses give exception 11\n",
                      station->block.block.object.number,
                      station->block.attached ? "not the one in " PINS_FILE : "absent");
        return;
    }
    for (size_t i = 0; i < station->block.driver.meta.channel_count; i++) {
        const struct ieee1451_parameter *parameter = &station->block.parameters[i].parameter;
        char symbol[IEEE1451_UNITS_SYMBOL_SIZE];
        char tag[IEEE1451_TAG_SIZE];
        struct point point;

        ieee1451_units_symbol(&parameter->units, symbol);
        ieee1451_object_tag(&parameter->object, tag);
        if (derive(map, station, i, false, &point)) {
            describe_point(out, &point, symbol, tag);
        }
        if (derive(map, station, i, true, &point)) {
            describe_point(out, &point, symbol, tag);
        }
    }
}

void map_describe(const struct map *map, struct buffer *out)
{
    buffer_printf(out, "Addresses count from 0. The %s word comes first.\n",
                  map->low_word_first ? "low" : "high");
    buffer_add_text(out, "TABLE     ADDRESS  TYPE     SCALE   UNIT      TAG\n");
    for (size_t i = 0; i < map->count; i++) {
        const struct point *point = &map->entries[i].point;
        describe_point(out, point, point->unit_text ? point->unit_text : "SI", map->entries[i].tag);
    }
    for (size_t i = 0; map->count == 0 && i < map->host->station_count && i < MOST_STIMS; i++) {
        describe_station(map, map->host->stations[i], out);
    }
}
