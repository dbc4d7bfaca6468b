/* Function blocks that want the same output: who has it, and who is next. */
#include "private.h"

bool lib1451_owns_outputs(const struct ieee1451_function_block *function)
{
    return function->state == IEEE1451_FUNCTION_RUNNING ||
           function->state == IEEE1451_FUNCTION_PAUSED;
}

/* Walks the NCAP's other function blocks. Start with NULL. */
static struct ieee1451_function_block *next_other(const struct ieee1451_function_block *function,
                                                  const struct ieee1451_function_block *last)
{
    const struct ieee1451_object *self = &function->block.object;
    struct ieee1451_object *at = last ? last->block.object.next : self->owner->first_owned;

    while (at != NULL && (at == self || !ieee1451_object_is(at, &ieee1451_function_block_class))) {
        at = at->next;
    }
    return (struct ieee1451_function_block *)at;
}

struct ieee1451_function_block *
ieee1451_function_block_rival(const struct ieee1451_function_block *function)
{
    struct ieee1451_function_block *other = NULL;

    while ((other = next_other(function, other)) != NULL) {
        if (lib1451_owns_outputs(other) && lib1451_share_an_output(function, other)) {
            break;
        }
    }
    return other;
}

void lib1451_join_queue(struct ieee1451_function_block *function)
{
    int32_t direction = function->priority == IEEE1451_PRIORITY_NORMAL ? 1 : -1;
    const struct ieee1451_function_block *other = NULL;

    function->queue_place = 0;
    while ((other = next_other(function, other)) != NULL) {
        if (other->state == IEEE1451_FUNCTION_QUEUED &&
            direction * other->queue_place >= direction * function->queue_place) {
            function->queue_place = other->queue_place + direction;
        }
    }
}

/* One that is ahead but still waits for another output does not hold up those behind it. */
bool lib1451_has_turn(const struct ieee1451_function_block *function)
{
    const struct ieee1451_function_block *other = NULL;

    if (ieee1451_function_block_rival(function) != NULL) {
        return false;
    }
    while ((other = next_other(function, other)) != NULL) {
        if (other->state == IEEE1451_FUNCTION_QUEUED &&
            other->queue_place < function->queue_place &&
            lib1451_share_an_output(function, other) &&
            ieee1451_function_block_rival(other) == NULL) {
            return false;
        }
    }
    return true;
}
