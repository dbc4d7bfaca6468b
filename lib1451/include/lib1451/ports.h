/*
 * Services: the ports through which blocks reach other objects, and the mutex and condition
 * variable through which they take turns. A port names its far end by tag, so it does not care
 * whether that is here or, behind a proxy, on another NCAP. Each init registers its object under
 * `owner`, which must itself be registered, and copies no text.
 */
#ifndef LIB1451_PORTS_H
#define LIB1451_PORTS_H

#include <lib1451/blocks.h>

IEEE1451_BEGIN_DECLS

struct ieee1451_client_port {
    struct ieee1451_object object;
    const char *server; /* its tag, looked up for each call, so it is never stale */
    IEEE1451_RESERVED(2)
};

extern const struct ieee1451_class ieee1451_client_port_class;

void ieee1451_client_port_init(struct ieee1451_client_port *port, struct ieee1451_object *owner,
                               const char *name, const char *server);

/* As ieee1451_perform(), on the server and on behalf of the port's owner. */
enum ieee1451_error ieee1451_client_port_execute_async(struct ieee1451_client_port *port,
                                                       struct ieee1451_call *call);

/*
 * Waits for the result, through the NCAP's `wait`; other blocks run meanwhile. The call's `done`
 * is not used. What the results point to is copied into `results`, and a result for
 * which that has no room, or is NULL, is left out. From inside a publication or a `done`, which
 * must not block, and with no `wait`, it gives IEEE1451_ERROR_STATE.
 */
enum ieee1451_error ieee1451_client_port_execute(struct ieee1451_client_port *port,
                                                 struct ieee1451_call *call,
                                                 struct ieee1451_memory *results);

struct ieee1451_publisher_port {
    struct ieee1451_object object;
    uint8_t key;     /* IEEE1451_KEY_FIRST_VENDOR at first */
    uint64_t domain; /* every one at first */
    const char *topic;
    IEEE1451_RESERVED(2)
};

extern const struct ieee1451_class ieee1451_publisher_port_class;

void ieee1451_publisher_port_init(struct ieee1451_publisher_port *port,
                                  struct ieee1451_object *owner, const char *name,
                                  const char *topic);
void ieee1451_publisher_port_publish(const struct ieee1451_publisher_port *port,
                                     struct ieee1451_argument content);

/* A subscriber that is an object too. It stops hearing when it is deregistered. */
struct ieee1451_subscriber_port {
    struct ieee1451_object object;
    struct ieee1451_subscriber subscriber;
    IEEE1451_RESERVED(2)
};

extern const struct ieee1451_class ieee1451_subscriber_port_class;

/* Copies `wanted`, and subscribes the copy. */
void ieee1451_subscriber_port_init(struct ieee1451_subscriber_port *port,
                                   struct ieee1451_object *owner, const char *name,
                                   const struct ieee1451_subscriber *wanted);

/*
 * Lock(seconds) waits at most that long, and TryLock() not at all. Each gives a token, for
 * Unlock(token). Those who wait are served in order.
 */
struct ieee1451_mutex {
    struct ieee1451_object object;

    /* The library's. */
    uint32_t token;
    bool locked;
    IEEE1451_RESERVED(2)
};

/*
 * Wait(token, seconds) unlocks the mutex and waits for Signal() or Broadcast(); then it locks it
 * again and gives the new token. After IEEE1451_ERROR_TIMEOUT the mutex is not held.
 */
struct ieee1451_condition {
    struct ieee1451_object object;
    struct ieee1451_mutex *mutex;
    IEEE1451_RESERVED(2)
};

extern const struct ieee1451_class ieee1451_mutex_class;
extern const struct ieee1451_class ieee1451_condition_class;

void ieee1451_mutex_init(struct ieee1451_mutex *mutex, struct ieee1451_object *owner,
                         const char *name);
void ieee1451_condition_init(struct ieee1451_condition *condition, struct ieee1451_object *owner,
                             const char *name, struct ieee1451_mutex *mutex);

IEEE1451_END_DECLS

#endif
