/* Takes the place of this folder where libmodbus is missing. */
#include "ncap/modbus/binding.h"

#define MISSING "this ncap was built without Modbus; install libmodbus-dev and build it again"

void site_read_modbus(struct site *site, const struct xml_element *element)
{
    (void)site;
    xml_refuse(element, NULL, MISSING);
}

void site_read_plc(struct site *site, const struct xml_element *element)
{
    site_read_modbus(site, element);
}

bool site_override_modbus(struct site *site, const struct modbus_overrides *overrides,
                          struct failure *failure)
{
    (void)site;
    return (overrides->listen == NULL && !overrides->writes && !overrides->anybody) ||
           fail(failure, MISSING);
}

bool site_describe_modbus(struct site *site, struct buffer *out, struct failure *failure)
{
    (void)site;
    (void)out;
    return fail(failure, MISSING);
}

bool site_modbus_address(const struct site *site, struct listen_address *address)
{
    (void)site;
    (void)address;
    return false;
}
