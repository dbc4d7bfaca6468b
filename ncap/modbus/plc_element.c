/* The site file's <plc>. */
#include "ncap/modbus/binding.h"
#include "ncap/modbus/plc.h"
#include "ncap/site/elements.h"
#include "support/clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_PERIOD_NS (100 * MILLISECOND_NS)
#define LONGEST_TIMEOUT_NS (60 * SECOND_NS)
#define LAST_SERIAL_UNIT 247

struct plc_part {
    struct site_part part;
    struct plc plc;
    struct dial dial;
    int unit;
    uint64_t timeout_ns;
};

static bool start(struct site_part *part, struct host *host, struct failure *failure)
{
    struct plc_part *self = CONTAINER_OF(part, struct plc_part, part);
    const struct listen_address *address = &self->dial.address;
    /* The timeout is in real time, of which a busy machine may need more than a test allows. */
    uint64_t timeout_ns = clock_is_virtual() ? LONGEST_TIMEOUT_NS : self->timeout_ns;

    return transfer_open(&self->plc.transfer, address->host, address->port, self->unit, timeout_ns,
                         failure) &&
           plc_start(&self->plc, host, failure);
}

static void release(struct site_part *part)
{
    struct plc_part *self = CONTAINER_OF(part, struct plc_part, part);

    transfer_close(&self->plc.transfer);
    free(self->plc.registers);
    free(self);
}

static double read_limit(const struct xml_element *element, const char *name,
                         const struct point *point, double otherwise)
{
    struct site_quantity limit;
    struct failure failure;

    if (!site_quantity(element, name, &limit)) {
        return otherwise;
    }
    if (!site_quantity_fits(&limit, &point->unit.si, &failure)) {
        xml_refuse(element, name, "%s: %s", name, failure.message);
    }
    return limit.value.si;
}

static void read_register(struct plc_register *entry, const struct xml_element *element)
{
    if (!xml_allow(element, "name! address! table type scale unit writable min max", "")) {
        return;
    }
    entry->name = site_name(element);
    entry->point = point_read(element);
    entry->least = read_limit(element, "min", &entry->point, -(double)INFINITY);
    entry->greatest = read_limit(element, "max", &entry->point, (double)INFINITY);
    xml_flag(element, "writable", &entry->writable);
    if (entry->name != NULL && strcmp(entry->name, PLC_CONNECTED_NAME) == 0) {
        xml_refuse(element, "name", "every PLC has a \"" PLC_CONNECTED_NAME "\" of its own");
    } else if (entry->writable && !table_is_writable(entry->point.table)) {
        xml_refuse(element, "writable", "only holding registers and coils can be written");
    } else if (entry->least > entry->greatest) {
        xml_refuse(element, "min", "min is above max");
    }
}

static void read_connection(struct plc_part *self, const struct xml_element *element)
{
    const char *host = xml_text(element, "host");
    uint64_t timeout_ns = SECOND_NS;
    int64_t port = MODBUS_TCP_DEFAULT_PORT;
    int64_t unit = 1;

    xml_integer(element, "port", 1, UINT16_MAX, &port);
    xml_integer(element, "unit-id", 0, MODBUS_TCP_SLAVE, &unit);
    site_duration(element, "timeout", &timeout_ns);
    if (host[0] == '\0') {
        xml_refuse(element, "host", "host is empty; give a name or an address");
    } else if (unit > LAST_SERIAL_UNIT && unit != MODBUS_TCP_SLAVE) {
        xml_refuse(element, "unit-id", "unit-id is from 0 to 247, or 255");
    } else if (timeout_ns < MILLISECOND_NS || timeout_ns > LONGEST_TIMEOUT_NS) {
        xml_refuse(element, "timeout", "timeout is from 1 ms to 60 s");
    } else if (strlen(host) >= sizeof self->dial.address.host) {
        xml_refuse(element, "host", "host is too long");
    } else {
        memcpy(self->dial.address.host, host, strlen(host) + 1);
    }
    self->dial.address.port = (int)port;
    self->unit = (int)unit;
    self->timeout_ns = timeout_ns;
}

void site_read_plc(struct site *site, const struct xml_element *element)
{
    if (!xml_allow(element, "name! host! port unit-id rate timeout word-order", "register*")) {
        return;
    }
    struct plc_part *self = allocate(1, sizeof *self);
    struct plc *plc = &self->plc;

    self->part = (struct site_part){start, release};
    site_add(site, &self->part);
    plc->name = site_name(element);
    plc->period_ns = DEFAULT_PERIOD_NS;
    site_period(element, "rate", &plc->period_ns);
    self->dial = (struct dial){.name = plc->name, .is_modbus = true, .connected = &plc->connected};
    site_add_dial(site, &self->dial);
    read_connection(self, element);
    plc->registers = allocate(xml_count(element, "register") + 1, sizeof *plc->registers);
    for (const struct xml_element *at = xml_child(element, "register"); at; at = xml_next(at)) {
        read_register(&plc->registers[plc->count++], at);
    }
    if (plc->count == 0) {
        xml_refuse(element, NULL, "a <plc> needs at least one <register>");
    }
}
