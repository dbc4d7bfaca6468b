/* A function block's states, its steps and its inputs. */
#include "private.h"

const char *ieee1451_function_state_name(enum ieee1451_function_state state)
{
    static const char *const names[] = {"idle", "running", "paused", "queued"};

    return (size_t)state < sizeof names / sizeof names[0] ? names[state] : "unknown";
}

void ieee1451_function_block_wake(struct ieee1451_function_block *function)
{
    if (function->state == IEEE1451_FUNCTION_RUNNING) {
        function->woken = true;
        ieee1451_ncap_of(&function->block.object)->woken = true;
    }
}

static void enter(struct ieee1451_function_block *function, enum ieee1451_function_state state)
{
    function->state = state;
    function->due_ns = ieee1451_ncap_of(&function->block.object)->now_ns;
    ieee1451_function_block_wake(function);
    lib1451_announce(&function->block.object, IEEE1451_KEY_STATE,
                     ieee1451_argument_text(ieee1451_function_state_name(state)));
}

static void begin(struct ieee1451_function_block *function)
{
    function->problem = NULL;
    lib1451_claim_outputs(function);
    if (function->start != NULL) {
        function->start(function);
    }
    enter(function, IEEE1451_FUNCTION_RUNNING);
}

static void end(struct ieee1451_function_block *function)
{
    bool owns = lib1451_owns_outputs(function);

    function->state = IEEE1451_FUNCTION_IDLE;
    function->problem = NULL;
    if (owns) {
        lib1451_release_outputs(function);
    }
    if (owns && function->stop != NULL) {
        function->stop(function);
    }
    ieee1451_ncap_of(&function->block.object)->woken = true;
    enter(function, IEEE1451_FUNCTION_IDLE);
}

static enum ieee1451_error start(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_function_block *function = (struct ieee1451_function_block *)object;

    (void)call;
    if (function->block.state != IEEE1451_BLOCK_ACTIVE ||
        function->state != IEEE1451_FUNCTION_IDLE) {
        return IEEE1451_ERROR_STATE;
    }
    struct ieee1451_function_block *rival = ieee1451_function_block_rival(function);
    while (rival != NULL && function->priority == IEEE1451_PRIORITY_SAFETY) {
        end(rival);
        rival = ieee1451_function_block_rival(function);
    }
    if (rival == NULL) {
        begin(function);
    } else if (function->priority == IEEE1451_PRIORITY_LOW) {
        return IEEE1451_ERROR_OWNED;
    } else {
        lib1451_join_queue(function);
        enter(function, IEEE1451_FUNCTION_QUEUED);
    }
    return IEEE1451_OK;
}

static enum ieee1451_error pause_or_resume(struct ieee1451_object *object,
                                           struct ieee1451_call *call)
{
    struct ieee1451_function_block *function = (struct ieee1451_function_block *)object;
    bool pausing = call->operation == IEEE1451_OP_PAUSE;

    if (function->state != (pausing ? IEEE1451_FUNCTION_RUNNING : IEEE1451_FUNCTION_PAUSED)) {
        return IEEE1451_ERROR_STATE;
    }
    enter(function, pausing ? IEEE1451_FUNCTION_PAUSED : IEEE1451_FUNCTION_RUNNING);
    return IEEE1451_OK;
}

static enum ieee1451_error stop(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_function_block *function = (struct ieee1451_function_block *)object;

    (void)call;
    if (function->state == IEEE1451_FUNCTION_IDLE) {
        return IEEE1451_ERROR_STATE;
    }
    end(function);
    return IEEE1451_OK;
}

static enum ieee1451_error get_state(struct ieee1451_object *object, struct ieee1451_call *call)
{
    const struct ieee1451_function_block *function = (struct ieee1451_function_block *)object;

    return ieee1451_call_return(
        call, ieee1451_argument_text(ieee1451_function_state_name(function->state)));
}

static const struct ieee1451_method methods[] = {
    {IEEE1451_OP_GET_FUNCTION_STATE, false, "GetFunctionBlockState", "", get_state},
    {IEEE1451_OP_START, true, "Start", "", start},
    {IEEE1451_OP_PAUSE, true, "Pause", "", pause_or_resume},
    {IEEE1451_OP_RESUME, true, "Resume", "", pause_or_resume},
    {IEEE1451_OP_STOP, true, "Stop", "", stop},
    {IEEE1451_OP_CLEAR, true, "Clear", "", stop},
    {0},
};

const struct ieee1451_class ieee1451_function_block_class = {
    .name = "FunctionBlock",
    .id = "1.1.1.2",
    .parent = &ieee1451_block_class,
    .methods = methods,
};

static void changed(struct ieee1451_block *block)
{
    stop(&block->object, NULL);
}

static uint64_t process(struct ieee1451_block *block, uint64_t now_ns)
{
    struct ieee1451_function_block *function = (struct ieee1451_function_block *)block;

    if (function->state == IEEE1451_FUNCTION_QUEUED && lib1451_has_turn(function)) {
        begin(function);
    }
    if (function->state != IEEE1451_FUNCTION_RUNNING) {
        return IEEE1451_NEVER;
    }
    bool due = function->period_ns > 0 && function->due_ns <= now_ns;
    if (due) {
        /* Steps that were missed are not made up. */
        function->due_ns +=
            ((now_ns - function->due_ns) / function->period_ns + 1) * function->period_ns;
    }
    if (due || function->woken) {
        const char *problem = function->problem;
        function->woken = false;
        function->step(function, now_ns);
        if (function->problem != problem) {
            lib1451_announce(&block->object, IEEE1451_KEY_STATE,
                             ieee1451_argument_text(ieee1451_function_state_name(function->state)));
        }
    }
    if (function->woken) {
        return now_ns;
    }
    return function->period_ns > 0 ? function->due_ns : IEEE1451_NEVER;
}

void ieee1451_function_block_init(struct ieee1451_function_block *function,
                                  struct ieee1451_ncap *ncap, const char *name,
                                  const struct ieee1451_class *type,
                                  void (*step)(struct ieee1451_function_block *, uint64_t))
{
    *function = (struct ieee1451_function_block){
        .block = {.state = IEEE1451_BLOCK_ACTIVE, .process = process, .changed = changed},
        .step = step,
    };
    ieee1451_object_init(&function->block.object, type ? type : &ieee1451_function_block_class,
                         name);
    ieee1451_object_register(&ncap->block.object, &function->block.object);
}

static void input_heard(struct ieee1451_subscriber *subscriber,
                        const struct ieee1451_publication *publication)
{
    const struct ieee1451_input *input =
        CONTAINING(subscriber, struct ieee1451_input, port.subscriber);

    (void)publication;
    ieee1451_function_block_wake((struct ieee1451_function_block *)input->port.object.owner);
}

void ieee1451_input_init(struct ieee1451_input *input, struct ieee1451_function_block *function,
                         const char *name, const char *tag, uint64_t period_ns)
{
    const struct ieee1451_subscriber wanted = {
        .receive = input_heard, .tag = tag, .period_ns = period_ns};

    ieee1451_subscriber_port_init(&input->port, &function->block.object, name, &wanted);
}

const struct ieee1451_parameter *ieee1451_input_parameter(const struct ieee1451_input *input)
{
    return lib1451_as_parameter(input->port.subscriber.source);
}

bool ieee1451_input_get(const struct ieee1451_input *input, double *value)
{
    const struct ieee1451_parameter *parameter = ieee1451_input_parameter(input);

    if (parameter == NULL || !parameter->has_value || parameter->held.count == 0 ||
        parameter->held.quality == IEEE1451_QUALITY_BAD) {
        return false;
    }
    *value = parameter->held.values[parameter->held.count - 1];
    return true;
}
