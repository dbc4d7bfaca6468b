/* After "@", an address. After "#", a file of tokens. Anything else is a site. */
#include "ncap/api/access.h"
#include "ncap/client/endpoint.h"
#include "ncap/link/links.h"
#include "ncap/mqtt/broker.h"
#include "ncap/site/stim.h"
#include "tests/fuzz/stage.h"

#include <lib1451/adapters.h>

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_STARTED_LINKS 3

/* The linker sends every use of file_read() here, so that no input names a file elsewhere. */
bool read_own_file(const char *path, size_t limit, struct buffer *content,
                   struct failure *failure) __asm__("__wrap_file_read");
bool read_any_file(const char *path, size_t limit, struct buffer *content,
                   struct failure *failure) __asm__("__real_file_read");

bool read_own_file(const char *path, size_t limit, struct buffer *content, struct failure *failure)
{
    const char *slash = strrchr(path, '/');
    struct buffer own = {0};

    buffer_printf(&own, "%s/%s", fuzz_folder(), slash != NULL ? slash + 1 : path);
    bool done = read_any_file(own.data, limit, content, failure);
    buffer_free(&own);
    return done;
}

/* These three stand in for the adapters, so that an address is parsed and nothing is opened. */
struct ieee1451_master *ieee1451_gpio_open(const char *chip,
                                           const char *const lines[IEEE1451_LINE_COUNT])
{
    REQUIRE(strchr(chip, '/') != NULL && lines[0] != NULL);
    errno = ENODEV;
    return NULL;
}

struct ieee1451_link *ieee1451_ftdi_open(const char *serial, char channel,
                                         enum ieee1451_ftdi_nsdet nsdet)
{
    (void)nsdet;
    REQUIRE(strlen(serial) < IEEE1451_FTDI_TEXT_SIZE && (channel == 'A' || channel == 'B'));
    errno = ENODEV;
    return NULL;
}

struct ieee1451_master *ieee1451_socket_open(const char *path)
{
    REQUIRE(path[0] != '\0');
    errno = ENODEV;
    return NULL;
}

static void try_address(const char *text)
{
    struct broker_address broker;
    struct broker_address again;
    struct listen_address listen;
    struct endpoint endpoint;
    struct failure failure;
    struct ieee1451_link *link = link_open(text, NULL, &failure);

    if (link != NULL) {
        ieee1451_link_close(link);
    }
    if (listen_address_parse(text, &listen, &failure)) {
        REQUIRE(listen.host[0] != '\0' && listen.port >= 0 && listen.port <= UINT16_MAX);
    }
    if (endpoint_init(&endpoint, text, NULL, NULL, &failure)) {
        /* It goes into a header. */
        REQUIRE(strpbrk(endpoint.authority.data, " \r\n") == NULL);
        REQUIRE(endpoint.port > 0 && endpoint.port <= UINT16_MAX);
        endpoint_free(&endpoint);
    }
    if (broker_address_init(&broker, text, NULL, NULL, &failure)) {
        REQUIRE_SUCCESS(broker_address_init(&again, broker.url, NULL, NULL, &failure), &failure);
        REQUIRE(strcmp(again.host, broker.host) == 0 && again.port == broker.port);
    }
}

static void try_tokens(struct ieee1451_bytes input)
{
    const char *path = fuzz_file("tokens", input);
    struct tokens tokens = {0};
    struct endpoint endpoint;
    struct failure failure;

    if (tokens_read(&tokens, path, &failure)) {
        for (size_t i = 0; i < tokens.count; i++) {
            REQUIRE(tokens_find(&tokens, tokens.items[i].secret) == &tokens.items[i]);
        }
        REQUIRE(tokens.count > 0 && tokens_find(&tokens, "") == NULL);
    }
    tokens_free(&tokens);
    if (endpoint_init(&endpoint, "http://host", path, NULL, &failure)) {
        REQUIRE(strpbrk(endpoint.token.data, " \r\n") == NULL);
        endpoint_free(&endpoint);
    }
    remove(path);
}

static bool is_self_contained(const struct site *site)
{
    for (const struct site_stim *stim = site->stims; stim != NULL; stim = stim->next) {
        if (strncmp(stim->link, "sim:", strlen("sim:")) != 0) {
            return false;
        }
    }
    return site->dials == NULL && site->modbus == NULL && site->link_count <= MOST_STARTED_LINKS;
}

static void try_site(struct ieee1451_bytes input)
{
    struct failure failure;
    struct stage stage;

    if (!stage_load(&stage, input, &failure)) {
        REQUIRE(strstr(failure.message, "site.xml:") != NULL);
        return;
    }
    if (!is_self_contained(&stage.site)) {
        site_free(&stage.site);
        return;
    }
    stage.site.is_under_test = true;
    stage.site.history = history_defaults();
    if (stage_start(&stage, &failure)) {
        stage_run(&stage, SECOND_NS);
        stage_run(&stage, 60 * SECOND_NS);
        stage_get(&stage, "/api/v1/site");
        stage_get(&stage, "/api/v1/objects");
        stage_get(&stage, "/api/v1/log");
    }
    stage_close(&stage);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ieee1451_bytes rest = {data, size};
    uint8_t kind = fuzz_take_byte(&rest);

    if (kind == '@') {
        char *text = copy_bytes(rest.data, rest.size);
        try_address(text);
        free(text);
    } else if (kind == '#') {
        try_tokens(rest);
    } else {
        try_site((struct ieee1451_bytes){data, size});
    }
    return 0;
}
