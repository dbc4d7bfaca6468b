#include "ncap/explain/fault.h"

#include "support/memory.h"

static void add_duration(struct buffer *out, uint64_t length_ns)
{
    static const char *const units[] = {"ns", "us", "ms", "s"};
    double length = (double)length_ns;
    size_t unit = 0;

    for (; length >= 1000 && unit + 1 < COUNT_OF(units); unit++) {
        length /= 1000;
    }
    buffer_printf(out, "%.4g %s", length, units[unit]);
}

static void add_step(struct buffer *out, const struct ieee1451_step *step)
{
    if (step == NULL) {
        buffer_add_text(out, "a step");
    } else if (step->kind == IEEE1451_STEP_TRIGGER) {
        buffer_add_text(out, "a trigger");
    } else {
        buffer_printf(out, "%s frame %u, channel %u",
                      step->kind == IEEE1451_STEP_READ ? "read" : "write", step->function,
                      step->channel);
    }
}

static void add_place(struct buffer *out, const struct ieee1451_step *step,
                      const struct ieee1451_link_fault *fault)
{
    switch (fault->phase) {
    case IEEE1451_PHASE_NONE:
        return;
    case IEEE1451_PHASE_IDLE:
        buffer_add_text(out, " before ");
        break;
    case IEEE1451_PHASE_TRIGGER:
        buffer_add_text(out, " after NTRIG fell for ");
        break;
    case IEEE1451_PHASE_TRIGGER_END:
        buffer_add_text(out, " after NTRIG rose to end ");
        break;
    case IEEE1451_PHASE_FRAME:
        buffer_add_text(out, " after NIOE fell, before byte 1 of ");
        break;
    case IEEE1451_PHASE_BITS:
        buffer_printf(out, " in the middle of byte %zu of ", fault->byte);
        break;
    case IEEE1451_PHASE_BYTE:
        buffer_printf(out, " after byte %zu of ", fault->byte);
        break;
    case IEEE1451_PHASE_FRAME_END:
        buffer_printf(out, " after NIOE rose, following byte %zu of ", fault->byte);
        break;
    }
    add_step(out, step);
}

static const char *awaited_move(enum ieee1451_phase phase)
{
    if (phase == IEEE1451_PHASE_TRIGGER || phase == IEEE1451_PHASE_FRAME) {
        return "fall";
    }
    return phase == IEEE1451_PHASE_BYTE ? "toggle" : "rise";
}

static void add_event(struct buffer *out, enum ieee1451_error error,
                      const struct ieee1451_link_fault *fault)
{
    bool seen_on_a_line = fault->detail == NULL;

    if (error == IEEE1451_ERROR_TIMEOUT && seen_on_a_line) {
        buffer_printf(out, "NACK did not %s within ", awaited_move(fault->phase));
        add_duration(out, fault->waited_ns);
    } else if (error == IEEE1451_ERROR_LINK && seen_on_a_line &&
               fault->phase == IEEE1451_PHASE_BITS) {
        buffer_add_text(out, "NACK moved");
    } else if (error == IEEE1451_ERROR_ABSENT && seen_on_a_line) {
        buffer_printf(out, "%s: NSDET %s high", ieee1451_error_text(error),
                      fault->phase == IEEE1451_PHASE_NONE ? "was" : "went");
    } else {
        buffer_add_text(out, ieee1451_error_text(error));
    }
}

void link_fault_describe(struct buffer *out, enum ieee1451_error error,
                         const struct ieee1451_step *step, const struct ieee1451_link_fault *fault)
{
    add_event(out, error, fault);
    add_place(out, step, fault);
    if (fault->detail != NULL) {
        buffer_printf(out, ": %s", fault->detail);
    }
}
