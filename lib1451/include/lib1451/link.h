/*
 * The one seam to the wire. A link runs a batch of steps, so that an adapter with a long round
 * trip can do many at once. Use a link from one thread at a time.
 */
#ifndef LIB1451_LINK_H
#define LIB1451_LINK_H

#include <lib1451/base.h>
#include <lib1451/tii.h>

IEEE1451_BEGIN_DECLS

enum ieee1451_step_kind {
    IEEE1451_STEP_WAIT,
    IEEE1451_STEP_TRIGGER,
    IEEE1451_STEP_WRITE,
    IEEE1451_STEP_READ
};

struct ieee1451_step {
    enum ieee1451_step_kind kind;
    uint8_t function; /* frames: the first byte, IEEE1451_READ included */
    uint8_t channel;  /* frames: the second byte */
    size_t size;      /* frames: the data bytes after those */
    const uint8_t *out;
    uint8_t *in;
    uint64_t limit_ns; /* the longest wait for each acknowledge; for a wait, its least length */
    int64_t time_ns;   /* set by a trigger: when it was acknowledged, by the host's clock */
    /*
     * Misbehaviour, to test a STIM with; 0 for none. A frame is abandoned after this many bits,
     * function and channel included. A wait begins with this many stray pulses of DCLK.
     */
    uint16_t odd_bits;
    IEEE1451_RESERVED(1)
};

/* The function and the channel. */
#define IEEE1451_FRAME_HEAD 2U

/* For adapters: the whole bytes that a frame clocks, its head included. */
static inline size_t ieee1451_frame_length(const struct ieee1451_step *step)
{
    size_t length = IEEE1451_FRAME_HEAD + step->size;

    return step->odd_bits > 0 && step->odd_bits / 8U < length ? step->odd_bits / 8U : length;
}

/* For adapters: the byte that goes out at `index`. */
static inline uint8_t ieee1451_frame_byte(const struct ieee1451_step *step, size_t index)
{
    if (index < IEEE1451_FRAME_HEAD) {
        return index == 0 ? step->function : step->channel;
    }
    index -= IEEE1451_FRAME_HEAD;
    return step->kind == IEEE1451_STEP_WRITE && index < step->size ? step->out[index] : 0;
}

/* What the master was waiting for. */
enum ieee1451_phase {
    IEEE1451_PHASE_NONE,
    IEEE1451_PHASE_IDLE,        /* NACK high, before the step */
    IEEE1451_PHASE_TRIGGER,     /* NACK low, after NTRIG fell */
    IEEE1451_PHASE_TRIGGER_END, /* NACK high, after NTRIG rose */
    IEEE1451_PHASE_FRAME,       /* NACK low, after NIOE fell */
    IEEE1451_PHASE_BITS,        /* NACK steady, inside a byte; if not, IEEE1451_ERROR_LINK */
    IEEE1451_PHASE_BYTE,        /* NACK's toggle, after a byte */
    IEEE1451_PHASE_FRAME_END    /* NACK high, after NIOE rose */
};

/* Why and where a batch stopped. */
struct ieee1451_link_fault {
    size_t done;    /* this many steps are known to be complete */
    size_t started; /* those from this one on are known not to have begun */
    enum ieee1451_phase phase;
    size_t byte;        /* the frame's bytes that were clocked, function and channel included */
    uint64_t waited_ns; /* the deadline that passed */
    const char *detail; /* the adapter's own words or NULL; good until the link's next call */
    IEEE1451_RESERVED(2)
};

/* What a link asks of the program around it. Either function may be NULL. */
struct ieee1451_link_host {
    int64_t (*time_ns)(void *context); /* the clock that stamps triggers */
    bool (*cancelled)(void *context);  /* asked during long waits */
    void *context;
    IEEE1451_RESERVED(2)
};

struct ieee1451_link;

struct ieee1451_link_ops {
    /* Runs the steps in order and stops at the first that fails, leaving the lines at rest. */
    enum ieee1451_error (*run)(struct ieee1451_link *link, struct ieee1451_step *steps,
                               size_t count, struct ieee1451_link_fault *fault);
    /*
     * Looks at NSDET and NINT without waiting, and reconnects an adapter that was lost. Having
     * lost a STIM since the last look, it says IEEE1451_ERROR_ABSENT once even if one is back.
     */
    enum ieee1451_error (*sense)(struct ieee1451_link *link, bool *service_request,
                                 struct ieee1451_link_fault *fault);
    /* Time on the wire. It never goes back, and a simulated wire may run ahead of real time. */
    uint64_t (*now_ns)(struct ieee1451_link *link);
    /* Frees what the link holds. NULL if that is nothing. */
    void (*close)(struct ieee1451_link *link);
    IEEE1451_RESERVED(4)
};

/* An adapter embeds this. Its user sets everything but `ops`, at any time between batches. */
struct ieee1451_link {
    const struct ieee1451_link_ops *ops;
    struct ieee1451_link_host host;
    uint32_t bit_rate;        /* DCLK never runs faster */
    uint64_t handshake_ns;    /* the longest wait for NACK to return high */
    uint64_t end_of_frame_ns; /* the pause after a frame whose end has no acknowledge */
    IEEE1451_RESERVED(4)
};

#define IEEE1451_DEFAULT_TIMEOUT_NS UINT64_C(1000000000)

/* Sets `ops`, and the timing that suits a STIM of which nothing is known. */
void ieee1451_link_init(struct ieee1451_link *link, const struct ieee1451_link_ops *ops);

void ieee1451_link_close(struct ieee1451_link *link);

IEEE1451_END_DECLS

#endif
