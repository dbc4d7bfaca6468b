/* The least that libwebsockets can do: one write of a constant answer. It prints its port. */
#include <libwebsockets.h>

#include <stdio.h>
#include <string.h>

#define BODY "{\"value\": 293.15}\n"
#define ANSWER                                                                                     \
    "HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: 18\r\n\r\n" BODY

static int answer(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in,
                  size_t size)
{
    unsigned char message[LWS_PRE + sizeof ANSWER];

    (void)user;
    (void)in;
    (void)size;
    if (reason != LWS_CALLBACK_HTTP) {
        return 0;
    }
    memcpy(message + LWS_PRE, ANSWER, sizeof ANSWER);
    if (lws_write(wsi, message + LWS_PRE, sizeof ANSWER - 1, LWS_WRITE_HTTP) < 0) {
        return -1;
    }
    return lws_http_transaction_completed(wsi);
}

int main(void)
{
    static const struct lws_protocols protocols[] = {{.name = "http", .callback = answer}, {0}};
    const struct lws_context_creation_info settings = {
        .iface = "127.0.0.1",
        .protocols = protocols,
        .gid = -1,
        .uid = -1,
        .options = LWS_SERVER_OPTION_EXPLICIT_VHOSTS | LWS_SERVER_OPTION_DISABLE_IPV6,
    };

    lws_set_log_level(0, NULL);
    struct lws_context *context = lws_create_context(&settings);
    printf("%d\n", lws_get_vhost_listen_port(lws_create_vhost(context, &settings)));
    fflush(stdout);
    while (lws_service(context, 0) >= 0) {
    }
    return 1;
}
