/* Which parameter answers at which address: as the site says, or else as the TEDS do. */
#ifndef NCAP_MODBUS_MAP_H
#define NCAP_MODBUS_MAP_H

#include "ncap/modbus/pins.h"
#include "ncap/modbus/point.h"

struct map_entry {
    struct point point;
    const char *tag;
};

struct map {
    struct host *host;
    struct map_entry *entries; /* with none, the map is derived */
    size_t count;
    bool low_word_first;
    struct pins pins;
};

/* Good until the objects are next used. */
struct map_place {
    struct point point;
    struct ieee1451_object *object;
};

/* Finds the value that starts at an address. Returns 0, or a Modbus exception. */
unsigned map_find(const struct map *map, enum point_table table, unsigned address,
                  struct map_place *place);

/* Whether the object is a parameter that the point can stand for. Gives a bit its two values. */
bool map_fit(struct point *point, const struct ieee1451_object *object);

/* A map that the site sets needs no host for this. */
void map_describe(const struct map *map, struct buffer *out);

#endif
