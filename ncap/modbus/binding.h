/* Modbus TCP, as the site and the commands see it. Without libmodbus each of these refuses. */
#ifndef NCAP_MODBUS_BINDING_H
#define NCAP_MODBUS_BINDING_H

#include "ncap/site/site.h"

void site_read_modbus(struct site *site, const struct xml_element *element);
void site_read_plc(struct site *site, const struct xml_element *element);

/* What the command line adds to the site's <modbus>, which need not be there. */
struct modbus_overrides {
    const char *listen; /* HOST:PORT, or NULL */
    bool writes;
    bool anybody;
};

bool site_override_modbus(struct site *site, const struct modbus_overrides *overrides,
                          struct failure *failure);

/* Where its Modbus server is to listen. False if it has none. */
bool site_modbus_address(const struct site *site, struct listen_address *address);

/* Adds the map as a table. It opens the site's links if it needs their TEDS, and starts no block.
 */
bool site_describe_modbus(struct site *site, struct buffer *out, struct failure *failure);

#endif
