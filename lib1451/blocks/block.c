/* A block's major states, and the NCAP block that runs the others. */
#include <lib1451/blocks.h>

static struct ieee1451_block *as_block(struct ieee1451_object *object)
{
    return ieee1451_object_is(object, &ieee1451_block_class) ? (struct ieee1451_block *)object
                                                             : NULL;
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
    block->state = to;
    for (struct ieee1451_object *at = object; at != NULL; at = ieee1451_object_walk(object, at)) {
        struct ieee1451_block *owned = as_block(at);
        if (owned != NULL && owned->state > to) {
            owned->state = to;
        }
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
    static const char *const names[] = {"uninitialized", "inactive", "active"};

    return ieee1451_call_return(call,
                                ieee1451_text(names[((struct ieee1451_block *)object)->state]));
}

static enum ieee1451_error get_cookie(struct ieee1451_object *object, struct ieee1451_call *call)
{
    return ieee1451_call_return(call, ieee1451_integer(((struct ieee1451_block *)object)->cookie));
}

static const struct ieee1451_method block_methods[] = {
    {IEEE1451_OP_GET_BLOCK_MAJOR_STATE, false, "GetBlockMajorState", "", get_state},
    {IEEE1451_OP_GET_BLOCK_COOKIE, false, "GetBlockCookie", "", get_cookie},
    {IEEE1451_OP_INITIALIZE, true, "Initialize", "", initialize},
    {IEEE1451_OP_RESET, true, "Reset", "", reset},
    {IEEE1451_OP_GO_ACTIVE, true, "GoActive", "", go_active},
    {IEEE1451_OP_GO_INACTIVE, true, "GoInactive", "", go_inactive},
    {0},
};

const struct ieee1451_class ieee1451_block_class = {"Block", "1.1.1", &ieee1451_entity_class,
                                                    block_methods};
const struct ieee1451_class ieee1451_ncap_class = {"NCAPBlock", "1.1.1.1", &ieee1451_block_class,
                                                   NULL};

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
    return ieee1451_object_is(object, &ieee1451_ncap_class) ? (struct ieee1451_ncap *)object : NULL;
}

uint64_t ieee1451_ncap_process(struct ieee1451_ncap *ncap, uint64_t now_ns)
{
    uint64_t next_ns = IEEE1451_NEVER;

    ncap->now_ns = now_ns;
    for (struct ieee1451_object *at = ncap->block.object.first_owned; at != NULL; at = at->next) {
        struct ieee1451_block *block = as_block(at);
        if (block != NULL && block->state == IEEE1451_BLOCK_ACTIVE && block->process != NULL) {
            uint64_t deadline_ns = block->process(block, now_ns);
            next_ns = deadline_ns < next_ns ? deadline_ns : next_ns;
        }
    }
    return next_ns;
}

void ieee1451_subscribe(struct ieee1451_ncap *ncap, struct ieee1451_subscriber *subscriber)
{
    subscriber->next = ncap->subscribers;
    ncap->subscribers = subscriber;
}

void ieee1451_publish(const struct ieee1451_publication *publication)
{
    const struct ieee1451_ncap *ncap = ieee1451_ncap_of(publication->source);

    for (struct ieee1451_subscriber *at = ncap ? ncap->subscribers : NULL; at; at = at->next) {
        if (at->key == IEEE1451_KEY_ANY || at->key == publication->key) {
            at->receive(at, publication);
        }
    }
}
