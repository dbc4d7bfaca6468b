/* A block's major states, and the NCAP block that runs the others. */
#include "private.h"

static struct ieee1451_block *as_block(struct ieee1451_object *object)
{
    return ieee1451_object_is(object, &ieee1451_block_class) ? (struct ieee1451_block *)object
                                                             : NULL;
}

static const char *state_name(const struct ieee1451_block *block)
{
    static const char *const names[] = {"uninitialized", "inactive", "active"};

    return names[block->state];
}

static void enter(struct ieee1451_block *block, enum ieee1451_block_state state)
{
    block->state = state;
    if (block->changed != NULL) {
        block->changed(block);
    }
    lib1451_announce(&block->object, IEEE1451_KEY_STATE, ieee1451_argument_text(state_name(block)));
}

/* Function blocks go first, so that their safe values still find the transducer blocks active. */
static void bring_down(struct ieee1451_object *root, enum ieee1451_block_state state,
                       const struct ieee1451_class *type)
{
    for (struct ieee1451_object *at = root; at != NULL; at = ieee1451_object_walk(root, at)) {
        if (ieee1451_object_is(at, type) && ((struct ieee1451_block *)at)->state > state) {
            enter((struct ieee1451_block *)at, state);
        }
    }
}

/* An owned block is never further along than its owner, so going back passes down the tree. */
static enum ieee1451_error move(struct ieee1451_object *object, enum ieee1451_block_state from,
                                enum ieee1451_block_state to)
{
    struct ieee1451_block *block = (struct ieee1451_block *)object;
    const struct ieee1451_block *owner = object->owner ? as_block(object->owner) : NULL;

    if (block->state != from || (owner != NULL && owner->state < to)) {
        return IEEE1451_ERROR_STATE;
    }
    if (to > from) {
        enter(block, to);
    } else {
        bring_down(object, to, &ieee1451_function_block_class);
        bring_down(object, to, &ieee1451_block_class);
    }
    return IEEE1451_OK;
}

static enum ieee1451_error initialize(struct ieee1451_object *object, struct ieee1451_call *call)
{
    (void)call;
    return move(object, IEEE1451_BLOCK_UNINITIALIZED, IEEE1451_BLOCK_INACTIVE);
}

static enum ieee1451_error reset(struct ieee1451_object *object, struct ieee1451_call *call)
{
    (void)call;
    return move(object, IEEE1451_BLOCK_INACTIVE, IEEE1451_BLOCK_UNINITIALIZED);
}

static enum ieee1451_error go_active(struct ieee1451_object *object, struct ieee1451_call *call)
{
    (void)call;
    return move(object, IEEE1451_BLOCK_INACTIVE, IEEE1451_BLOCK_ACTIVE);
}

static enum ieee1451_error go_inactive(struct ieee1451_object *object, struct ieee1451_call *call)
{
    (void)call;
    return move(object, IEEE1451_BLOCK_ACTIVE, IEEE1451_BLOCK_INACTIVE);
}

static enum ieee1451_error get_state(struct ieee1451_object *object, struct ieee1451_call *call)
{
    return ieee1451_call_return(
        call, ieee1451_argument_text(state_name((struct ieee1451_block *)object)));
}

static enum ieee1451_error count_objects(struct ieee1451_object *object, struct ieee1451_call *call)
{
    int64_t count = 0;

    for (const struct ieee1451_object *at = object->first_owned; at != NULL; at = at->next) {
        count++;
    }
    return ieee1451_call_return(call, ieee1451_argument_integer(count));
}

/* Of the owned object at an index: its tag, class name and ID, and the block's cookie. */
static enum ieee1451_error get_properties(struct ieee1451_object *object,
                                          struct ieee1451_call *call)
{
    const struct ieee1451_object *owned = object->first_owned;
    int64_t index = call->in.items[0].as.integer;

    for (; owned != NULL && index > 0; index--) {
        owned = owned->next;
    }
    if (owned == NULL || index < 0) {
        return IEEE1451_ERROR_NOT_FOUND;
    }
    enum ieee1451_error error = lib1451_return_tag(call, owned);
    ieee1451_call_return(call, ieee1451_argument_text(owned->type->name));
    ieee1451_call_return(call, ieee1451_argument_integer(owned->id));
    ieee1451_call_return(call,
                         ieee1451_argument_integer(((struct ieee1451_block *)object)->cookie));
    return error;
}

static enum ieee1451_error get_cookie(struct ieee1451_object *object, struct ieee1451_call *call)
{
    return ieee1451_call_return(
        call, ieee1451_argument_integer(((struct ieee1451_block *)object)->cookie));
}

static const struct ieee1451_method block_methods[] = {
    {IEEE1451_OP_GET_BLOCK_MAJOR_STATE, false, "GetBlockMajorState", "", get_state},
    {IEEE1451_OP_GET_BLOCK_COOKIE, false, "GetBlockCookie", "", get_cookie},
    {IEEE1451_OP_GET_NUMBER_OF_OBJECTS, false, "GetNumberOfObjects", "", count_objects},
    {IEEE1451_OP_GET_OBJECT_PROPERTIES, false, "GetObjectProperties", "i", get_properties},
    {IEEE1451_OP_INITIALIZE, true, "Initialize", "", initialize},
    {IEEE1451_OP_RESET, true, "Reset", "", reset},
    {IEEE1451_OP_GO_ACTIVE, true, "GoActive", "", go_active},
    {IEEE1451_OP_GO_INACTIVE, true, "GoInactive", "", go_inactive},
    {0},
};

const struct ieee1451_class ieee1451_block_class = {
    .name = "Block",
    .id = "1.1.1",
    .parent = &ieee1451_entity_class,
    .methods = block_methods,
};

static enum ieee1451_error announce(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_argument name = {IEEE1451_TYPE_TEXT, {.bytes = object->name}};

    lib1451_announce(object, IEEE1451_KEY_ANNOUNCEMENT, name);
    return ieee1451_call_return(call, name);
}

static const struct ieee1451_method ncap_methods[] = {
    {IEEE1451_OP_ANNOUNCE, false, "Announce", "", announce},
    {0},
};

const struct ieee1451_class ieee1451_ncap_class = {
    .name = "NCAPBlock",
    .id = "1.1.1.1",
    .parent = &ieee1451_block_class,
    .methods = ncap_methods,
};

void ieee1451_ncap_init(struct ieee1451_ncap *ncap, const char *name)
{
    *ncap = (struct ieee1451_ncap){.block.state = IEEE1451_BLOCK_ACTIVE};
    ieee1451_object_init(&ncap->block.object, &ieee1451_ncap_class, name);
    ncap->block.object.id = ++ncap->last_id;
}

struct ieee1451_ncap *ieee1451_ncap_of(const struct ieee1451_object *object)
{
    while (object->owner != NULL) {
        object = object->owner;
    }
    return object->type == &ieee1451_ncap_class ? (struct ieee1451_ncap *)object : NULL;
}

/* A block that waits in ieee1451_client_port_execute() is not entered again meanwhile. */
static uint64_t process_block(struct ieee1451_block *block, uint64_t now_ns)
{
    if (block == NULL || block->state != IEEE1451_BLOCK_ACTIVE || block->process == NULL ||
        block->processing) {
        return IEEE1451_NEVER;
    }
    block->processing = true;
    uint64_t deadline_ns = block->process(block, now_ns);
    block->processing = false;
    return deadline_ns;
}

uint64_t ieee1451_ncap_process(struct ieee1451_ncap *ncap, uint64_t now_ns)
{
    uint64_t next_ns = IEEE1451_NEVER;

    ncap->now_ns = now_ns;
    if (ncap->tree_grew) {
        ncap->tree_grew = false;
        lib1451_bind_subscribers(ncap);
    }
    ncap->woken = false;
    for (struct ieee1451_object *at = ncap->block.object.first_owned; at != NULL; at = at->next) {
        uint64_t deadline_ns = process_block(as_block(at), ncap->now_ns);
        next_ns = deadline_ns < next_ns ? deadline_ns : next_ns;
    }
    uint64_t sleepers_ns = lib1451_rouse_sleepers(ncap, NULL);
    if (ncap->woken || ncap->tree_grew) {
        return now_ns;
    }
    return sleepers_ns < next_ns ? sleepers_ns : next_ns;
}

bool ieee1451_ncap_has_work(const struct ieee1451_ncap *ncap)
{
    return ncap->woken || ncap->tree_grew;
}
