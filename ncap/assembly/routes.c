/* Every route, and who answers it. Each has its entry in ncap/api/openapi.json. */
#include "ncap/assembly/assembly.h"

#include "ncap/api/route.h"
#include "ncap/dot0/exchange.h"
#include "ncap/fleet/fleet.h"
#include "ncap/journal/routes.h"
#include "ncap/page/page.h"
#include "ncap/petri/routes.h"
#include "ncap/site/elements.h"

#define STIM "/api/v1/stims/{stim}"
#define NET "/api/v1/nets/{name}"
#define CHANNEL STIM "/channels/{channel}"

/* Reached only by a request that did not become a WebSocket. */
static void get_socket(struct request *request)
{
    buffer_add_text(&request->headers, "Upgrade: websocket\r\n");
    api_refuse(request, 426, "upgrade_required", "this is a WebSocket, with no subprotocol");
}

const struct route ncap_routes[] = {
    {"GET", CHANNEL "/value", get_value, {"max_age"}},
    {"PUT", CHANNEL "/value", put_value},
    {"GET", CHANNEL "/history", get_history, {"from", "to", "points", "format"}},
    {"GET", CHANNEL "/teds/{kind}", get_teds, {"format"}},
    {"PUT", CHANNEL "/teds/{kind}", put_teds},
    {"POST", STIM "/raw", post_raw},
    {"GET", STIM, get_stim},
    {"GET", "/api/v1/stims", get_stims},
    {"GET", "/api/v1/log", get_log, {"after", "before", "limit", "format"}},
    {"GET", "/api/v1/alarms", get_alarms},
    {"POST", "/api/v1/alarms/{id}/acknowledge", post_acknowledge},
    {"GET", "/api/v1/fleet", get_fleet},
    {"GET", "/api/v1/nets", get_nets},
    {"GET", NET, get_net},
    {"PUT", NET, put_net, {"priority", "start", "only"}},
    {"DELETE", NET, delete_net},
    {"POST", NET "/{command}", post_net_command},
    {"PUT", NET "/inputs/{signal}", put_net_input},
    {"GET", "/api/v1/objects", get_objects},
    {"GET", "/api/v1/objects/{tag}", get_object},
    {"POST", "/api/v1/objects/{tag}", post_operation},
    {"GET", "/api/v1/ws", get_socket},
    {"GET", "/api/v1/openapi.json", get_openapi},
    {"GET", "/metrics", get_metrics},
    {"GET", "/api/v1/site", get_site},
    {"GET", "/api/v1/access", get_access},
    {"GET", "/1451/{api}/{operation}", handle_dot0},
    {"POST", "/1451/{api}/{operation}", handle_dot0},
    {"GET", "/", get_page},
    {"GET", "/page/{file}", get_page_file},
    {0},
};
