/* Ports whose far ends are on another NCAP, which is served by a second thread. */
#include "tests/unit/harness.h"

#include "ncap/assembly/assembly.h"
#include "ncap/http/server.h"
#include "ncap/peer/peer.h"

#include <lib1451/ports.h>

#include <string.h>

#define KEY 200
#define DOMAIN UINT64_C(0x8000000000000001)

static struct {
    struct host host;
    struct server *server;
    pthread_t thread;
    struct ieee1451_block block;
    struct ieee1451_parameter level;
    struct ieee1451_publisher_port bell;
} far;

static struct host host;
static struct peer peer;
static const struct ieee1451_units metres = {.halves[IEEE1451_METRE] = 2};

static enum ieee1451_error echo(struct ieee1451_object *object, struct ieee1451_call *call)
{
    (void)object;
    call->out = call->in;
    ieee1451_publisher_port_publish(&far.bell, call->in.items[call->in.count - 1]);
    return IEEE1451_OK;
}

static const struct ieee1451_method methods[] = {
    {IEEE1451_OP_FIRST_VENDOR, true, "Echo", "binvto", echo},
    {0},
};

static const struct ieee1451_class tank_class = {
    .name = "Tank",
    .id = "1.1.1",
    .parent = &ieee1451_block_class,
    .methods = methods,
};

static void *serve(void *unused)
{
    struct failure failure;

    server_run(far.server, &failure);
    return unused;
}

static void start_both(void)
{
    struct failure failure;

    ck_assert(host_open(&far.host, ncap_routes, &failure) &&
              host_open(&host, ncap_routes, &failure));
    ieee1451_object_init(&far.block.object, &tank_class, "tank");
    ieee1451_object_register(&far.host.ncap.block.object, &far.block.object);
    ieee1451_parameter_init(&far.level, &far.block.object, "level 100%", &metres);
    ieee1451_parameter_set(&far.level, 1.5);
    far.level.writable = true;
    ieee1451_publisher_port_init(&far.bell, &far.block.object, "bell", "alarm/high");
    far.bell.key = KEY;
    far.bell.domain = DOMAIN;
    far.server =
        server_open(&far.host, &(struct server_options){.address = {"127.0.0.1"}}, &failure);
    ck_assert_ptr_nonnull(far.server);

    peer = (struct peer){.uplink.patience_ns = UINT64_MAX / 2};
    ck_assert(endpoint_init(&peer.uplink.endpoint, server_url(far.server), NULL, NULL, &failure));
    ck_assert(peer_start(&peer, &host, "hall", &failure));
    pthread_create(&far.thread, NULL, serve, NULL);
    while (!peer.uplink.up) {
        host_step(&host);
    }
}

static void interrupt(struct task *task)
{
    (void)task;
    far.host.interrupted = true;
}

static void stop_both(void)
{
    struct task stop = {interrupt};

    host_close(&host);
    loop_post(&far.host.loop, &stop);
    pthread_join(far.thread, NULL);
    server_close(far.server);
    host_close(&far.host);
}

static enum ieee1451_error execute(const char *tag, struct ieee1451_call *call)
{
    static uint8_t room[1024];
    struct ieee1451_arena results;
    struct ieee1451_client_port port;

    ieee1451_arena_init(&results, room, sizeof room);
    ieee1451_client_port_init(&port, &host.ncap.block.object, "port", tag);
    ieee1451_client_port_execute(&port, call, &results.memory);
    ieee1451_object_deregister(&port.object);
    return call->error;
}

struct listener {
    struct ieee1451_subscriber subscriber;
    unsigned heard;
    double value;
};

static void count(struct ieee1451_subscriber *subscriber,
                  const struct ieee1451_publication *publication)
{
    struct listener *listener = CONTAINER_OF(subscriber, struct listener, subscriber);

    if (publication->key == IEEE1451_KEY_SAMPLE) {
        listener->value = publication->content.as.sample->values[0];
        listener->heard++;
    } else if (publication->key == KEY) {
        ck_assert_uint_eq(publication->domain, DOMAIN);
        ck_assert_str_eq(publication->topic, "alarm/high");
        ck_assert_int_eq(publication->content.type, IEEE1451_TYPE_OCTETS);
        ck_assert_mem_eq(publication->content.as.bytes.data, "\0\xFF", 2);
        listener->heard++;
    }
}

/* Answers come in order, so after two round trips all that was under way has arrived. */
static void settle(void)
{
    host_process(&host);
    for (int i = 0; i < 2; i++) {
        struct ieee1451_call call = {.operation = IEEE1451_OP_GET_BLOCK_COOKIE};
        ck_assert_int_eq(execute("hall/tank", &call), IEEE1451_OK);
    }
}

START_TEST(every_type_crosses_and_publications_keep_their_marks)
{
    static const double numbers[] = {0.1, -2};
    struct listener bell = {{KEY, count, "hall/tank/bell", .domain = 1, .topic = "alarm"}};
    struct listener tank = {{KEY, count, "hall/tank"}};
    struct listener other_domain = {{KEY, count, "hall/tank", .domain = 2}};
    struct ieee1451_call call = {
        .operation = IEEE1451_OP_FIRST_VENDOR,
        .in = {6,
               {ieee1451_argument_boolean(true), ieee1451_argument_integer(-7),
                ieee1451_argument_number(3), ieee1451_argument_numbers(numbers, 2),
                ieee1451_argument_text("00ff"),
                ieee1451_argument_octets((const uint8_t *)"\0\xFF", 2)}},
    };

    start_both();
    ieee1451_subscribe(&host.ncap, &bell.subscriber);
    ieee1451_subscribe(&host.ncap, &tank.subscriber);
    ieee1451_subscribe(&host.ncap, &other_domain.subscriber);
    settle();
    ck_assert_int_eq(execute("hall/tank", &call), IEEE1451_OK);
    for (size_t i = 0; i < call.in.count; i++) {
        ck_assert_int_eq(call.out.items[i].type, call.in.items[i].type);
    }
    ck_assert(call.out.items[0].as.boolean);
    ck_assert_int_eq(call.out.items[1].as.integer, -7);
    ck_assert_double_eq(call.out.items[2].as.number, 3);
    ck_assert_double_eq(call.out.items[3].as.numbers.data[0], 0.1);
    ck_assert_mem_eq(call.out.items[4].as.bytes.data, "00ff", 4);
    ck_assert_mem_eq(call.out.items[5].as.bytes.data, "\0\xFF", 2);
    settle();
    ck_assert_uint_eq(bell.heard, 1);
    ck_assert_uint_eq(tank.heard, 1);
    ck_assert_uint_eq(other_domain.heard, 0);
    stop_both();
}
END_TEST

START_TEST(a_subscriber_gets_the_held_value_with_its_units_and_each_change)
{
    static const double wanted = 2.25;
    struct listener level = {{IEEE1451_KEY_SAMPLE, count, "hall/tank/level 100%"}};
    struct ieee1451_call write = {IEEE1451_OP_WRITE, {1, {ieee1451_argument_numbers(&wanted, 1)}}};

    start_both();
    ieee1451_subscribe(&host.ncap, &level.subscriber);
    settle();
    ck_assert_double_eq(level.value, 1.5);
    ck_assert_mem_eq(&((struct ieee1451_parameter *)level.subscriber.source)->units, &metres,
                     sizeof metres);
    ck_assert_int_eq(execute(level.subscriber.tag, &write), IEEE1451_OK);
    while (level.heard < 2) {
        host_step(&host);
    }
    ck_assert_double_eq(level.value, wanted);
    stop_both();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_type_crosses_and_publications_keep_their_marks);
    tcase_add_test(tests, a_subscriber_gets_the_held_value_with_its_units_and_each_change);
}
