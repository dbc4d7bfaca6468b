#include "tests/unit/harness.h"

#include "ncap/link/links.h"
#include "tests/unit/rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static struct ieee1451_link *inner_of(struct ieee1451_link *link)
{
    struct ieee1451_link *inner = ((struct rig *)link)->inner;
    const struct ieee1451_link_ops *ops = inner->ops;

    *inner = *link;
    inner->ops = ops;
    return inner;
}

static void note(struct rig *rig, const struct ieee1451_step *step)
{
    if (step->kind == IEEE1451_STEP_TRIGGER) {
        buffer_add_text(&rig->log, "T ");
    } else if (step->kind != IEEE1451_STEP_WAIT) {
        buffer_printf(&rig->log, "%c%u/%u ", step->kind == IEEE1451_STEP_READ ? 'R' : 'W',
                      step->function, step->channel);
    }
}

static void forge(const struct rig *rig, struct ieee1451_step *step)
{
    struct ieee1451_bytes bytes = rig->forged.bytes;

    if (bytes.size == 0 || step->kind != IEEE1451_STEP_READ ||
        step->function != (rig->forged.address | IEEE1451_READ) ||
        step->channel != rig->forged.channel) {
        return;
    }
    for (size_t i = 0; i < step->size; i++) {
        step->in[i] = i < bytes.size ? bytes.data[i] : 0;
    }
}

static enum ieee1451_error run(struct ieee1451_link *link, struct ieee1451_step *steps,
                               size_t count, struct ieee1451_link_fault *fault)
{
    struct rig *rig = (struct rig *)link;
    size_t allowed = 0;

    while (allowed < count && !(rig->sabotage && steps[allowed].kind == rig->sabotaged_kind)) {
        note(rig, &steps[allowed++]);
    }
    rig->batches++;
    enum ieee1451_error error = rig->inner->ops->run(inner_of(link), steps, allowed, fault);
    for (size_t i = 0; i < allowed; i++) {
        forge(rig, &steps[i]);
    }
    if (error != IEEE1451_OK || allowed == count) {
        return error;
    }
    bool in_trigger = rig->sabotaged_kind == IEEE1451_STEP_TRIGGER;
    rig->sabotage = false;
    *fault = (struct ieee1451_link_fault){
        .done = allowed,
        .started = allowed + 1,
        .phase = in_trigger ? IEEE1451_PHASE_TRIGGER : IEEE1451_PHASE_FRAME,
    };
    return IEEE1451_ERROR_TIMEOUT;
}

static enum ieee1451_error sense(struct ieee1451_link *link, bool *service_request,
                                 struct ieee1451_link_fault *fault)
{
    return ((struct rig *)link)->inner->ops->sense(inner_of(link), service_request, fault);
}

static uint64_t now_ns(struct ieee1451_link *link)
{
    return ((struct rig *)link)->inner->ops->now_ns(inner_of(link));
}

static int64_t host_time_ns(void *context)
{
    return ((struct rig *)context)->host_ns;
}

static void open_file(struct rig *rig, const char *folder, const char *name)
{
    static const struct ieee1451_link_ops ops = {.run = run, .sense = sense, .now_ns = now_ns};
    struct buffer address = {0};
    struct failure failure;

    buffer_printf(&address, "sim:%s%s%s", folder, folder[0] != '\0' ? "/" : "", name);
    *rig = (struct rig){.inner = link_open(address.data, NULL, &failure)};
    buffer_free(&address);
    ck_assert_msg(rig->inner != NULL, "%s", failure.message);
    rig->sim = sim_of(rig->inner);
    ieee1451_link_init(&rig->link, &ops);
    rig->link.host = (struct ieee1451_link_host){.time_ns = host_time_ns, .context = rig};
    pool_init(&rig->memory, SIZE_MAX / 2);
}

void rig_open(struct rig *rig, const char *path)
{
    const char *source = getenv("SOURCE_DIR");

    open_file(rig, source != NULL ? source : ".", path);
}

void rig_open_xml(struct rig *rig, const char *xml)
{
    char path[] = P_tmpdir "/lib1451-XXXXXX";
    int file = mkstemp(path);

    ck_assert_int_eq(write(file, xml, strlen(xml)), (ssize_t)strlen(xml));
    close(file);
    open_file(rig, "", path);
    unlink(path);
}

void rig_close(struct rig *rig)
{
    ieee1451_link_close(rig->inner);
    pool_free(&rig->memory);
    buffer_free(&rig->log);
}

void rig_fail_next(struct rig *rig, enum ieee1451_step_kind kind)
{
    rig->sabotage = true;
    rig->sabotaged_kind = kind;
}

void rig_clear(struct rig *rig)
{
    buffer_truncate(&rig->log, 0);
    rig->batches = 0;
}
