#include "private.h"

#include <string.h>

void ieee1451_group_init(struct ieee1451_group *group, struct ieee1451_object *owner,
                         const char *name, const struct ieee1451_object *const *members,
                         size_t count)
{
    *group = (struct ieee1451_group){.members = members, .count = count};
    ieee1451_object_init(&group->object, &ieee1451_group_class, name);
    ieee1451_object_register(owner, &group->object);
}

enum ieee1451_error lib1451_return_members(struct ieee1451_call *call,
                                           const struct ieee1451_object *const *members,
                                           size_t count)
{
    struct ieee1451_argument lines = {IEEE1451_TYPE_TEXT, {.bytes = {call->scratch, 0}}};
    char tag[IEEE1451_TAG_SIZE];

    for (size_t i = 0; i < count; i++) {
        size_t length = ieee1451_object_tag(members[i], tag);
        if (length >= call->scratch_size - lines.as.bytes.size) {
            return IEEE1451_ERROR_NO_SPACE;
        }
        tag[length++] = '\n';
        memcpy(call->scratch + lines.as.bytes.size, tag, length);
        lines.as.bytes.size += length;
    }
    return ieee1451_call_return(call, lines);
}

static enum ieee1451_error get_members(struct ieee1451_object *object, struct ieee1451_call *call)
{
    const struct ieee1451_group *group = (struct ieee1451_group *)object;

    return lib1451_return_members(call, group->members, group->count);
}

static const struct ieee1451_method methods[] = {
    {IEEE1451_OP_GET_MEMBERS, false, "GetMembers", "", get_members},
    {0},
};

const struct ieee1451_class ieee1451_group_class = {
    .name = "ComponentGroup",
    .id = "1.1.2.4",
    .parent = &ieee1451_component_class,
    .methods = methods,
};
