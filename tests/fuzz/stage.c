#include "tests/fuzz/stage.h"

#include "ncap/api/api.h"
#include "ncap/journal/journal.h"

#include <jansson.h>
#include <poll.h>
#include <signal.h>
#include <string.h>

#define TURNS_IN_A_RUN 40
#define MOST_RUNS 5000

static const char module[] =
    "<stim max-data-rate='1 MHz'><end-user text='spare'/>"
    "<channel name='heat' type='sensor'><range unit='degC' min='0' max='100'/>"
    " <data model='integer' bits='8'/><simulate wave='sine' min='20' max='30' period='1 s'/>"
    " <calibration><point raw='0' value='0'/><point raw='255' value='100'/></calibration></channel>"
    "<channel name='fan' type='actuator'><range unit='V' min='0' max='12'/>"
    " <data model='single'/></channel>"
    "<channel name='led' type='actuator'><data model='integer' bits='1'/></channel>"
    "<channel name='button' type='sensor'><data model='integer' bits='1'/></channel>"
    "<channel name='wave' type='sequence-sensor'><data model='integer' bits='8' repetitions='2'/>"
    " <series unit='ms' origin='0' increment='1'/></channel>"
    "</stim>";

static const char blink[] =
    "<pnml><net id='blink'><toolspecific tool='lib1451' version='1'><steps rate='2 Hz'/>"
    " <input name='button' tag='lab/button'/><output name='led' tag='lab/led' safe='0'/>"
    "</toolspecific>"
    "<place id='dark'><initialMarking><text>1</text></initialMarking></place>"
    "<transition id='press'><toolspecific tool='lib1451' version='1'><fire guard='button'/>"
    " <set output='led' value='on'/></toolspecific></transition>"
    "<arc id='a' source='dark' target='press'/></net></pnml>";

static struct ieee1451_bytes bytes_of(const char *text)
{
    return ieee1451_argument_text(text).as.bytes;
}

bool stage_load(struct stage *stage, struct ieee1451_bytes site, struct failure *failure)
{
    static bool is_furnished;

    if (!is_furnished) {
        fuzz_file("lab.xml", bytes_of(module));
        fuzz_file("blink.pnml", bytes_of(blink));
        is_furnished = true;
    }
    site_init(&stage->site);
    bool loaded = site_load(&stage->site, fuzz_file("site.xml", site), failure);
    stage->site.path = "site.xml";
    if (!loaded) {
        site_free(&stage->site);
    }
    return loaded;
}

/* False if there was nothing to do before that time. */
static bool take_turn(struct host *host, uint64_t until_ns)
{
    struct pollfd loop = {host->loop.descriptor, POLLIN};
    bool awaits_thread = host->loop.jobs > 0 || !journal_is_settled(host);
    bool is_ready = poll(&loop, 1, awaits_thread) > 0;

    if (!is_ready && !awaits_thread) {
        uint64_t next_ns = host->loop.timer_ns < until_ns ? host->loop.timer_ns : until_ns;
        clock_set_virtual(next_ns > clock_steady_ns() ? next_ns : clock_steady_ns());
    }
    if (loop_take_virtual_timer(&host->loop) || is_ready) {
        host_turn(host);
        return true;
    }
    return awaits_thread;
}

static void wait_a_little(struct host *host)
{
    take_turn(host, clock_steady_ns() + SECOND_NS);
}

bool stage_start(struct stage *stage, struct failure *failure)
{
    sigset_t before;

    clock_set_virtual(1000 * SECOND_NS);
    /* A host would keep Ctrl-C from libFuzzer. */
    pthread_sigmask(SIG_BLOCK, NULL, &before);
    REQUIRE_SUCCESS(host_open(&stage->host, ncap_routes, failure), failure);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    stage->host.wait = wait_a_little;
    stage->site.needs_state = NULL; /* alarms are kept in memory, then */
    return site_start(&stage->site, &stage->host, failure);
}

void stage_open(struct stage *stage, const char *elements, const char *state)
{
    struct buffer site = {0};
    struct failure failure;

    buffer_printf(&site, "<site><log entries='20'/><stim name='lab' link='sim:lab.xml'/>%s</site>",
                  elements);
    REQUIRE_SUCCESS(stage_load(stage, buffer_bytes(&site), &failure), &failure);
    stage->site.history.folder = state;
    REQUIRE_SUCCESS(stage_start(stage, &failure), &failure);
    host_settle(&stage->host, IEEE1451_NEVER);
    REQUIRE(stage->host.stations[0]->block.attached);
    buffer_free(&site);
}

void stage_close(struct stage *stage)
{
    host_close(&stage->host);
    site_free(&stage->site);
}

void stage_run(struct stage *stage, uint64_t span_ns)
{
    uint64_t end_ns = clock_steady_ns() + span_ns;
    unsigned turns = 0;

    host_process(&stage->host);
    while (turns < TURNS_IN_A_RUN && take_turn(&stage->host, end_ns)) {
        turns++;
    }
}

void stage_await(struct stage *stage, const unsigned *count)
{
    for (unsigned runs = 0; *count > 0; runs++) {
        REQUIRE(runs < MOST_RUNS);
        stage_run(stage, runs * MILLISECOND_NS);
        /* History's thread takes real time. */
        if (*count > 0 && stage->host.history != NULL) {
            poll(&(struct pollfd){stage->host.loop.descriptor, POLLIN}, 1, 10);
        }
    }
}

bool is_json(const struct buffer *text)
{
    json_t *value =
        json_loadb(buffer_text(text), text->size,
                   JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL | JSON_REJECT_DUPLICATES, NULL);

    json_decref(value);
    return value != NULL;
}

static void check_answer(struct request *request)
{
    unsigned *waiting = request->owner;

    REQUIRE(strcmp(request->type, JSON_TYPE) != 0 || is_json(&request->reply));
    --*waiting;
    request_free(request);
}

void stage_get(struct stage *stage, const char *path)
{
    struct request *request = request_new(&stage->host, "GET", path);
    unsigned waiting = 1;

    request->answered = check_answer;
    request->owner = &waiting;
    api_handle(request);
    stage_await(stage, &waiting);
}
