#include "ncap/peer/proxy.h"

#include "ncap/client/client.h"
#include "teds/quantity/quantity.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PROXY_LIMIT 1024

/* Any proxy has these, since it may turn out to be a parameter. */
static const struct ieee1451_method parameter_methods[] = {
    {IEEE1451_OP_READ, false, "Read", "", proxy_forward},
    {IEEE1451_OP_UPDATE_AND_READ, false, "UpdateAndRead", "", proxy_forward},
    {IEEE1451_OP_WRITE, true, "Write", "v", proxy_forward},
    {IEEE1451_OP_WRITE_AND_UPDATE, true, "WriteAndUpdate", "v", proxy_forward},
    {0},
};

static const struct ieee1451_class proxy_class = {
    .name = "Proxy",
    .id = "1.1",
    .parent = &ieee1451_entity_class,
    .methods = parameter_methods,
    .forward = proxy_forward,
};

static const struct ieee1451_class parameter_proxy_class = {
    .name = "ParameterProxy",
    .id = "1.1.2.1",
    .parent = &ieee1451_parameter_class,
    .methods = parameter_methods,
    .forward = proxy_forward,
};

struct proxy *proxy_of(struct ieee1451_object *object)
{
    return object->type->forward == proxy_forward ? (struct proxy *)object : NULL;
}

static struct proxy *make(struct peer *peer, struct ieee1451_object *owner, const char *word,
                          size_t length)
{
    struct buffer tag = {0};

    if (proxy_of(owner) != NULL) {
        buffer_printf(&tag, "%s/", proxy_of(owner)->tag);
    }
    buffer_add(&tag, word, length);
    json_t *as_text = json_string(buffer_text(&tag)); /* NULL unless it is UTF-8 */
    bool fits = as_text != NULL && length > 0 && peer->proxy_count < PROXY_LIMIT &&
                peer->block.object.name.size + tag.size + 2 < IEEE1451_TAG_SIZE;
    json_decref(as_text);
    if (!fits) {
        buffer_free(&tag);
        return NULL;
    }
    struct proxy *proxy = allocate(1, sizeof *proxy);
    proxy->peer = peer;
    proxy->tag = tag.data;
    ieee1451_parameter_init(&proxy->parameter, owner, tag.data + tag.size - length, NULL);
    proxy->parameter.object.type = &proxy_class;
    proxy->parameter.values = NULL;
    peer->proxy_count++;
    return proxy;
}

/* By name alone: a proxy does not know its object's number, so "1" is a name here. */
static struct proxy *owned(struct ieee1451_object *owner, const char *word, size_t length)
{
    for (struct ieee1451_object *at = owner->first_owned; at != NULL; at = at->next) {
        if (at->name.size == length && memcmp(at->name.data, word, length) == 0) {
            return proxy_of(at);
        }
    }
    return NULL;
}

struct proxy *proxy_below(struct peer *peer, struct ieee1451_object *owner, const char *path)
{
    while (*path != '\0') {
        size_t length = strcspn(path, "/");
        struct proxy *proxy = owned(owner, path, length);
        proxy = proxy != NULL ? proxy : make(peer, owner, path, length);
        if (proxy == NULL) {
            return NULL;
        }
        proxy->used_ns = peer->host->ncap.now_ns;
        owner = &proxy->parameter.object;
        path += length + (path[length] == '/');
    }
    return proxy_of(owner);
}

void proxy_free(struct proxy *proxy)
{
    ieee1451_object_deregister(&proxy->parameter.object);
    proxy->peer->proxy_count--;
    free(proxy->parameter.values);
    free(proxy->tag);
    free(proxy->own_tag);
    free(proxy->unit);
    free(proxy);
}

bool proxy_take_unit(struct proxy *proxy, const json_t *described)
{
    const char *symbol = member_text(described, "unit");
    struct unit unit = {.si.kind = IEEE1451_UNITS_DIGITAL, .scale = 1};
    struct failure failure = {"it is not SI"};

    if (proxy->unit == NULL || strcmp(symbol, proxy->unit) != 0) {
        bool known = (symbol[0] == '\0' || unit_parse(symbol, &unit, &failure)) &&
                     fabs(unit.scale - 1) < 1e-9 && unit.offset == 0;
        if (!known) {
            report("%s/%s: cannot take its unit '%s': %s",
                   (const char *)proxy->peer->block.object.name.data, proxy->tag, symbol,
                   failure.message);
        }
        free(proxy->unit);
        proxy->unit = copy_text(symbol);
        proxy->parameter.units = unit.si;
        proxy->parameter.object.type = known ? &parameter_proxy_class : &proxy_class;
    }
    return proxy->parameter.object.type == &parameter_proxy_class;
}

json_t *proxy_request(const struct proxy *proxy, const char *method, const char *ending)
{
    struct buffer path = {0};

    buffer_add_text(&path, "/api/v1/objects/");
    endpoint_encode(&path, proxy->tag);
    buffer_add_text(&path, ending);
    json_t *message = json_pack("{ss ss}", "method", method, "path", path.data);
    buffer_free(&path);
    return message;
}
