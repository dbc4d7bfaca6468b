#include "ncap/cli/commands.h"
#include "ncap/cli/session.h"
#include "support/memory.h"
#include "teds/set/dump.h"
#include "teds/show/show.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void make_route(struct buffer *route, uint8_t address, uint8_t channel)
{
    char name[TEDS_NAME_SIZE];

    teds_name(address, channel, name);
    buffer_printf(route, "/channels/%u/teds/%s", channel, name);
}

/* `owner` is the STIM's or a channel's description. */
static bool fetch_listed(struct session *session, const json_t *owner, struct teds_set *set)
{
    const json_t *list = json_object_get(owner, "teds");
    uint8_t channel = (uint8_t)channel_number(owner);
    bool done = true;

    for (size_t i = 0; done && i < json_array_size(list); i++) {
        const json_t *listed = json_array_get(list, i);
        struct buffer route = {0};
        struct buffer bytes = {0};
        uint8_t address = 0;
        if (member_number(listed, "size") > 0 &&
            teds_address_named(member_text(listed, "kind"), channel, &address)) {
            make_route(&route, address, channel);
            buffer_add_text(&route, "?format=bin");
            const struct client_request request = {"GET", route.data};
            done = session->client->request(session->client, &request, &bytes, &session->failure);
            teds_set_put(set, address, channel, buffer_bytes(&bytes));
        }
        buffer_free(&route);
        buffer_free(&bytes);
    }
    return done;
}

static bool fetch_all(struct session *session, struct teds_set *set)
{
    const json_t *channels = json_object_get(session->stim, "channels");
    bool done = fetch_listed(session, session->stim, set);

    for (size_t i = 0; done && i < json_array_size(channels); i++) {
        done = fetch_listed(session, json_array_get(channels, i), set);
    }
    return done;
}

static bool show_all(const struct teds_set *set, struct failure *failure)
{
    struct buffer out = {0};
    bool done = true;

    for (size_t i = 0; done && i < set->count; i++) {
        buffer_add_text(&out, i > 0 ? "\n" : "");
        done = show_text(&set->images[i], set, &out, failure);
    }
    if (done) {
        fputs(buffer_text(&out), stdout);
    }
    buffer_free(&out);
    return done;
}

static bool read_teds(struct session *session, void *context)
{
    const char *folder = cli_value(session->call, "output");
    struct teds_set set = {0};
    bool done = fetch_all(session, &set);

    (void)context;
    if (done) {
        done = folder != NULL ? teds_set_save(&set, folder, &session->failure)
                              : show_all(&set, &session->failure);
    }
    teds_set_free(&set);
    return done && (session->damaged == 0 || fail(&session->failure, "the STIM has damaged TEDS"));
}

/* Where a file goes: as --kind and --channel say, or else as its name does. */
static bool find_place(struct session *session, const char *path, uint8_t *address,
                       uint8_t *channel)
{
    const char *kind = cli_value(session->call, "kind");
    const char *word = cli_value(session->call, "channel");
    const char *slash = strrchr(path, '/');
    bool named = teds_file_stem_parse(slash != NULL ? slash + 1 : path, address, channel) != NULL;

    if (!named && (kind == NULL || word == NULL)) {
        return fail(&session->failure,
                    "%s: name it like calibration-1.bin, or give --kind and --channel", path);
    }
    if (word != NULL) {
        const json_t *found =
            strcmp(word, "0") == 0 ? session->stim : session_channel(session, word);
        if (found == NULL) {
            return false;
        }
        *channel = (uint8_t)channel_number(found);
    }
    return kind == NULL || teds_address_named(kind, *channel, address) ||
           fail(&session->failure, "channel %u has no kind of TEDS called '%s'", *channel, kind);
}

static bool is_writable(const struct session *session, uint8_t address, uint8_t channel)
{
    return member_flag(session_listed_teds(session, address, channel), "writable");
}

/* Every file is read and checked before the first is written. */
static bool load_file(struct session *session, const char *path, struct teds_set *set)
{
    struct buffer bytes = {0};
    enum ieee1451_teds2_kind kind = IEEE1451_TEDS2_META;
    uint8_t address = 0;
    uint8_t channel = 0;
    bool done =
        dump_read(path, &bytes, &session->failure) && find_place(session, path, &address, &channel);

    if (done && (!is_writable(session, address, channel) ||
                 !ieee1451_teds2_kind_at(address, channel, &kind))) {
        done = fail(&session->failure, "%s: that TEDS is not writable on this STIM", path);
    }
    if (done && teds_set_find(set, address, channel) != NULL) {
        done = fail(&session->failure, "%s: an earlier file is for the same TEDS", path);
    }
    enum ieee1451_error error =
        done ? ieee1451_teds2_check(kind, buffer_bytes(&bytes)) : IEEE1451_OK;
    if (error != IEEE1451_OK) {
        done = fail(&session->failure, "%s is no sound %s TEDS: %s", path,
                    ieee1451_teds2_kind_name(kind), ieee1451_error_text(error));
    }
    if (done) {
        teds_set_put(set, address, channel, buffer_bytes(&bytes));
    }
    buffer_free(&bytes);
    return done;
}

static bool write_image(struct session *session, const struct teds_image *image)
{
    char stem[TEDS_NAME_SIZE];
    struct buffer route = {0};
    struct buffer reply = {0};

    make_route(&route, image->address, image->channel);
    const struct client_request request = {"PUT", route.data, image->bytes};
    bool done = session->client->request(session->client, &request, &reply, &session->failure);
    if (done) {
        teds_file_stem(image->address, image->channel, stem);
        printf("%s: %zu bytes written and read back\n", stem, image->bytes.size);
    }
    buffer_free(&route);
    buffer_free(&reply);
    return done;
}

static bool write_teds(struct session *session, void *context)
{
    struct teds_set set = {0};
    bool done = true;

    (void)context;
    for (int i = 1; done && i < session->call->operand_count; i++) {
        done = load_file(session, session->call->operands[i], &set);
    }
    for (size_t i = 0; done && i < set.count; i++) {
        done = write_image(session, &set.images[i]);
    }
    teds_set_free(&set);
    return done;
}

static enum exit_status run(const struct cli_call *call)
{
    bool writing = cli_value(call, "write") != NULL;
    bool placed = cli_value(call, "kind") != NULL || cli_value(call, "channel") != NULL;

    if (writing != (call->operand_count > 1)) {
        return cli_misuse(call, writing ? "--write needs a file" : "files go with --write");
    }
    if (writing && cli_value(call, "output") != NULL) {
        return cli_misuse(call, "--write and --output exclude each other");
    }
    if (placed && call->operand_count != 2) {
        return cli_misuse(call, "--kind and --channel go with --write and one file");
    }
    return session_run(call, NEEDS_STIM, writing ? write_teds : read_teds, NULL);
}

static const struct cli_option options[] = {
    {"output", 'o', "DIR", "save every TEDS there, named as 'teds build' names them"},
    {"write", 0, NULL, "write the files to the STIM, and read them back"},
    {"kind", 0, "KIND", "calibration, calibration-id or end-user, if the name does not say"},
    {"channel", 0, "CHANNEL", "where the file goes, if the name does not say; 0 is the STIM"},
    SESSION_OPTIONS,
    {0},
};

const struct cli_command teds_command = {
    .name = "teds",
    .usage = "LINK [-o DIR | --write FILE...] [OPTION...]",
    .summary = "Show or save a STIM's TEDS, or write its writable ones.",
    .options = options,
    .least_operands = 1,
    .most_operands = CLI_ANY,
    .run = run,
};
