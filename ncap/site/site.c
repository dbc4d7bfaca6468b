#include "ncap/site/stim.h"

#include "ncap/api/route.h"
#include "ncap/journal/journal.h"

#define MEGABYTE INT64_C(1000000)

void site_read_history(struct site *site, const struct xml_element *element)
{
    int64_t megabytes = 0;

    xml_allow(element, "rate keep megabytes", "");
    site->history.wanted = true;
    site_period(element, "rate", &site->history.period_ns);
    site_duration(element, "keep", &site->history.keep_ns);
    if (xml_integer(element, "megabytes", 1, INT32_MAX, &megabytes)) {
        site->history.max_bytes = megabytes * MEGABYTE;
    }
}

void site_read_log(struct site *site, const struct xml_element *element)
{
    int64_t entries = 0;

    xml_allow(element, "entries", "");
    xml_integer(element, "entries", JOURNAL_LEAST_ENTRIES, JOURNAL_MOST_ENTRIES, &entries);
    site->log_entries = (size_t)entries;
}

void site_read_server(struct site *site, const struct xml_element *element)
{
    const char *listen = xml_text(element, "listen");
    struct server_options *server = &site->server;
    struct failure failure;
    int64_t most = 0;

    xml_allow(element, "listen tokens no-tokens tls-certificate tls-key host-name max-connections",
              "");
    site->has_address = listen != NULL;
    if (listen != NULL && !listen_address_parse(listen, &server->address, &failure)) {
        xml_refuse(element, "listen", "listen: %s", failure.message);
    }
    server->tokens_file = site_path(site, element, "tokens");
    xml_flag(element, "no-tokens", &server->no_tokens);
    server->tls_certificate = site_path(site, element, "tls-certificate");
    server->tls_key = site_path(site, element, "tls-key");
    server->host_name = xml_text(element, "host-name");
    xml_integer(element, "max-connections", 1, SERVER_MOST_CONNECTIONS, &most);
    server->max_connections = (unsigned)most;
}

void site_init(struct site *site)
{
    *site = (struct site){.history = history_defaults()};
}

void site_add(struct site *site, struct site_part *part)
{
    struct site_part **end = &site->parts;

    while (*end != NULL) {
        end = &(*end)->next;
    }
    part->next = NULL;
    *end = part;
}

void site_add_dial(struct site *site, struct dial *dial)
{
    dial->next = site->dials;
    site->dials = dial;
}

static uint64_t note_turn(struct service *service, uint64_t now_ns)
{
    (void)now_ns;
    CONTAINER_OF(service, struct site, service)->ran = true;
    return IEEE1451_NEVER;
}

void get_site(struct request *request)
{
    struct service *service = request->host->services;

    while (service != NULL && service->turn != note_turn) {
        service = service->next;
    }
    const struct site *site = service ? CONTAINER_OF(service, struct site, service) : NULL;
    api_answer_json(request, json_pack("{ss? ss?}", "name", site ? site->name : NULL, "notice",
                                       site ? site->notice : NULL));
}

void site_join_host(struct site *site, struct host *host)
{
    site->host = host;
    site->service = (struct service){.turn = note_turn, .stop = site_make_safe};
    host_add_service(host, &site->service);
}
