#ifndef LIB1451_BLOCKS_PRIVATE_H
#define LIB1451_BLOCKS_PRIVATE_H

#include <lib1451/function.h>

#define MILLISECOND_NS UINT64_C(1000000)

#define CONTAINING(pointer, type, member)                                                          \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

/* Of two periods, either of which may be 0 for none. */
static inline uint64_t lib1451_shorter(uint64_t first_ns, uint64_t second_ns)
{
    return first_ns == 0 || (second_ns != 0 && second_ns < first_ns) ? second_ns : first_ns;
}

/* NULL for NULL, or for an object of another class. */
static inline struct ieee1451_parameter *lib1451_as_parameter(struct ieee1451_object *object)
{
    bool is_parameter = object != NULL && ieee1451_object_is(object, &ieee1451_parameter_class);

    return is_parameter ? (struct ieee1451_parameter *)object : NULL;
}

/* parameter.c: sets up the members, without registering. */
void lib1451_parameter_prepare(struct ieee1451_parameter *parameter,
                               const struct ieee1451_class *type, const char *name);
/* ieee1451_parameter_permits(), less what the driver will refuse with its reason. */
enum ieee1451_error lib1451_parameter_admits(const struct ieee1451_parameter *parameter,
                                             const struct ieee1451_object *writer,
                                             struct ieee1451_numbers values);

/* publish.c */

/* A publication on its way; also marks a `done` that is running. Neither may block. */
struct ieee1451_delivery {
    struct ieee1451_subscriber *next;
    struct ieee1451_delivery *outer;
};

void lib1451_announce(const struct ieee1451_object *source, enum ieee1451_key key,
                      struct ieee1451_argument content);
/* Tells `root` and all below it what periods are asked for. */
void lib1451_spread_demand(struct ieee1451_object *root);
void lib1451_bind_subscribers(struct ieee1451_ncap *ncap);
void lib1451_unbind_subscribers(struct ieee1451_object *object);

/* tag.c: writes a number's digits, and returns how many; at most 10. */
size_t lib1451_write_digits(char *out, uint32_t number);
/* Adds the object's tag to the call's results, using its scratch. */
enum ieee1451_error lib1451_return_tag(struct ieee1451_call *call,
                                       const struct ieee1451_object *object);

/* perform.c: ieee1451_call_finish(), with `done` kept from blocking. `ncap` may be NULL. */
void lib1451_finish(struct ieee1451_ncap *ncap, struct ieee1451_call *call,
                    enum ieee1451_error error);

/* ports.c */
void lib1451_subscriber_port_start(struct ieee1451_subscriber_port *port,
                                   const struct ieee1451_class *type, struct ieee1451_object *owner,
                                   const char *name, const struct ieee1451_subscriber *wanted);

/* group.c */
enum ieee1451_error lib1451_return_members(struct ieee1451_call *call,
                                           const struct ieee1451_object *const *members,
                                           size_t count);

/* mutex.c: fails the calls that sleep on `target` or, for NULL, past their deadline. */
uint64_t lib1451_rouse_sleepers(struct ieee1451_ncap *ncap, const struct ieee1451_object *target);

/* output.c: a function block's hold on its outputs. */
void lib1451_claim_outputs(struct ieee1451_function_block *function);
void lib1451_release_outputs(struct ieee1451_function_block *function);
bool lib1451_share_an_output(const struct ieee1451_function_block *first,
                             const struct ieee1451_function_block *second);

/* rivals.c */
bool lib1451_owns_outputs(const struct ieee1451_function_block *function);
void lib1451_join_queue(struct ieee1451_function_block *function);
bool lib1451_has_turn(const struct ieee1451_function_block *function);

#endif
