#include "ncap/petri/controller.h"

#include "ncap/journal/journal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct ieee1451_class petri_net_class = {
    .name = "PetriNet",
    .id = "1.1.1.2.6",
    .parent = &ieee1451_function_block_class,
};

static struct net_controller *controller_of(struct ieee1451_function_block *function)
{
    return CONTAINER_OF(function, struct net_controller, function);
}

static struct ieee1451_parameter *find_parameter(struct host *host, const char *tag)
{
    struct ieee1451_object *object = ieee1451_ncap_find(&host->ncap, tag);

    return object != NULL && ieee1451_object_is(object, &ieee1451_parameter_class)
               ? (struct ieee1451_parameter *)object
               : NULL;
}

/* An output keeps the value that the net gave it. */
static bool learn_units(struct signal *signal, const struct ieee1451_parameter *parameter)
{
    struct operand seen = signal->operand;
    bool news = operand_read(&seen, parameter);

    signal->operand.has_units = seen.has_units;
    signal->operand.units = seen.units;
    signal->operand.source_id = seen.source_id;
    return news;
}

static const struct ieee1451_object *top_of(struct host *host, const char *tag)
{
    return ieee1451_object_owned(&host->ncap.block.object, tag, strcspn(tag, "/"));
}

/* A peer makes a stand-in for any tag, and only the far end knows what that takes. */
static bool is_remote(struct host *host, const char *tag)
{
    const struct ieee1451_object *top = top_of(host, tag);

    return top != NULL && ieee1451_object_is(top, &ieee1451_block_class) &&
           ((const struct ieee1451_block *)top)->lookup != NULL && station_of(top) == NULL;
}

static bool may_appear(struct host *host, const char *tag)
{
    const struct station *station = station_of(top_of(host, tag));

    return station != NULL ? !station->block.attached : is_remote(host, tag);
}

static bool find_signal(const struct net *net, struct signal *signal, struct host *host,
                        struct failure *failure)
{
    const struct ieee1451_parameter *parameter = find_parameter(host, signal->tag);

    learn_units(signal, parameter);
    return parameter != NULL || may_appear(host, signal->tag) ||
           fail(failure, "%s:%ld: \"%s\": there is no channel or parameter \"%s\"", net->file,
                signal->line, signal->name, signal->tag);
}

static bool takes_output(const struct net *net, const struct signal *output,
                         const struct ieee1451_parameter *parameter, struct failure *failure)
{
    double safe = output_safe_value(output);
    enum ieee1451_error error = ieee1451_parameter_permits(parameter, parameter->owned_by,
                                                           (struct ieee1451_numbers){&safe, 1});

    return error == IEEE1451_OK ||
           fail(failure, "%s:%ld: \"%s\": %s does not take the safe value %.60s: %s", net->file,
                output->line, output->name, output->tag, output->safe->text,
                ieee1451_error_text(error));
}

static bool outputs_fit(const struct net *net, struct host *host, struct failure *failure)
{
    const struct ieee1451_parameter *targets[NET_MAX_SIGNALS];

    for (size_t i = 0; i < net->output_count; i++) {
        const struct signal *output = &net->outputs[i];
        targets[i] = find_parameter(host, output->tag);
        bool is_known = targets[i] != NULL && !is_remote(host, output->tag);
        if (is_known && !takes_output(net, output, targets[i], failure)) {
            return false;
        }
        for (size_t k = 0; k < i && targets[i] != NULL; k++) {
            if (targets[k] == targets[i]) {
                return fail(failure, "%s:%ld: the outputs \"%s\" and \"%s\" are the same parameter",
                            net->file, output->line, net->outputs[k].name, output->name);
            }
        }
    }
    return true;
}

bool net_fits_host(struct net *net, struct host *host, struct failure *failure)
{
    bool found = true;

    for (size_t i = 0; found && i < net->input_count; i++) {
        found = find_signal(net, &net->inputs[i], host, failure);
    }
    for (size_t i = 0; found && i < net->output_count; i++) {
        found = find_signal(net, &net->outputs[i], host, failure);
    }
    return found && net_check_units(net, failure) && outputs_fit(net, host, failure);
}

bool net_input_read(const struct net_input *input, struct operand *operand)
{
    const struct ieee1451_parameter *parameter = ieee1451_input_parameter(&input->port);
    bool news = operand_read(operand, parameter);

    if (!isnan(input->forced)) {
        operand->value = input->forced;
        operand->good = true;
    } else if (input->stale && parameter != NULL &&
               parameter->held.sequence == input->stale_sequence) {
        operand->value = (double)NAN;
        operand->good = false;
    }
    return news;
}

/* False if the signals do not fit. An actuator of another kind must not get the safe value. */
static bool sense(struct net_controller *controller)
{
    struct net *net = controller->net;
    bool news = net->steps == 0;

    for (size_t i = 0; i < net->input_count; i++) {
        news = net_input_read(&controller->inputs[i], &net->inputs[i].operand) || news;
    }
    for (size_t i = 0; i < net->output_count; i++) {
        const struct ieee1451_parameter *target =
            ieee1451_output_parameter(&controller->outputs[i]);
        news = learn_units(&net->outputs[i], target) || news;
    }
    if (!news) {
        return true;
    }
    bool fits = net_check_units(net, &controller->problem);
    for (size_t i = 0; i < net->output_count; i++) {
        controller->outputs[i].safe = output_safe_value(&net->outputs[i]);
    }
    fits = fits && outputs_fit(net, controller->host, &controller->problem);
    if (fits && net->steps == 0) {
        net_reset(net);
    }
    return fits;
}

static void publish_marking(struct net_controller *controller)
{
    for (size_t i = 0; i < controller->net->place_count; i++) {
        struct ieee1451_parameter *marking = &controller->markings[i];
        double tokens = controller->net->places[i].operand.value;
        if (!marking->has_value || marking->held.values[0] != tokens) {
            ieee1451_parameter_set(marking, tokens);
        }
    }
}

/* The net runs on in spite of these. */
static bool signals_work(struct net_controller *controller)
{
    const struct net *net = controller->net;

    for (size_t i = 0; i < net->output_count; i++) {
        if (controller->outputs[i].error != IEEE1451_OK) {
            return fail(&controller->problem, "the output \"%s\" cannot be written to %s: %s",
                        net->outputs[i].name, net->outputs[i].tag,
                        ieee1451_error_text(controller->outputs[i].error));
        }
    }
    for (size_t i = 0; i < net->input_count; i++) {
        const struct net_input *input = &controller->inputs[i];
        if (isnan(input->forced) && ieee1451_input_parameter(&input->port) == NULL) {
            return fail(&controller->problem, "the input \"%s\" is unknown: %s is not there",
                        net->inputs[i].name, net->inputs[i].tag);
        }
    }
    return true;
}

static void step(struct ieee1451_function_block *function, uint64_t now_ns)
{
    struct net_controller *controller = controller_of(function);
    struct net *net = controller->net;

    /* A block is also woken by its inputs, but a net steps only when its time has come. */
    if (function->due_ns == controller->stepped_due_ns) {
        return;
    }
    controller->stepped_due_ns = function->due_ns;
    controller->age_ns += now_ns > controller->stepped_ns ? now_ns - controller->stepped_ns : 0;
    controller->stepped_ns = now_ns;
    if (!sense(controller) || !net_step(net, controller->age_ns, &controller->problem)) {
        net_controller_perform(controller, IEEE1451_OP_STOP);
        function->problem = controller->problem.message;
        journal_alarm(controller->host, controller->name, "the net was stopped: %s",
                      function->problem);
        return;
    }
    for (size_t i = 0; i < net->output_count; i++) {
        ieee1451_output_set(&controller->outputs[i], net->outputs[i].operand.value);
    }
    publish_marking(controller);
    function->problem = signals_work(controller) ? NULL : controller->problem.message;
}

static void start(struct ieee1451_function_block *function)
{
    struct net_controller *controller = controller_of(function);

    net_reset(controller->net);
    controller->stepped_due_ns = IEEE1451_NEVER;
    controller->stepped_ns = IEEE1451_NEVER;
    controller->age_ns = 0;
}

void net_controller_turn(struct net_controller *controller)
{
    enum ieee1451_function_state state = controller->function.state;

    if (state == IEEE1451_FUNCTION_RUNNING) {
        return;
    }
    controller->stepped_ns = IEEE1451_NEVER;
    if (state != IEEE1451_FUNCTION_PAUSED && controller->net->steps > 0) {
        net_reset(controller->net);
        publish_marking(controller);
    }
}

static void add_input(struct net_controller *controller, struct net_input *input,
                      const struct signal *signal)
{
    const struct ieee1451_parameter *parameter = find_parameter(controller->host, signal->tag);

    input->forced = (double)NAN;
    if (parameter != NULL && parameter->channel != NULL && parameter->has_value) {
        input->stale = !parameter->writable && parameter->object.period_ns == 0;
        input->stale_sequence = parameter->held.sequence;
    }
    ieee1451_input_init(&input->port, &controller->function, signal->name, signal->tag,
                        controller->net->period_ns);
}

struct net_controller *net_controller_new(struct host *host, const char *name, struct net *net,
                                          enum ieee1451_priority priority)
{
    struct net_controller *controller = allocate(1, sizeof *controller);
    struct ieee1451_function_block *function = &controller->function;

    controller->host = host;
    controller->net = net;
    controller->name = copy_text(name);
    controller->inputs = allocate(net->input_count, sizeof *controller->inputs);
    controller->outputs = allocate(net->output_count, sizeof *controller->outputs);
    controller->markings = allocate(net->place_count, sizeof *controller->markings);
    ieee1451_function_block_init(function, &host->ncap, controller->name, &petri_net_class, step);
    function->start = start;
    function->period_ns = net->period_ns;
    function->priority = priority;
    for (size_t i = 0; i < net->output_count; i++) {
        const struct signal *output = &net->outputs[i];
        ieee1451_output_init(&controller->outputs[i], function, output->name, output->tag);
        controller->outputs[i].safe = output_safe_value(output);
    }
    for (size_t i = 0; i < net->input_count; i++) {
        add_input(controller, &controller->inputs[i], &net->inputs[i]);
    }
    for (size_t i = 0; i < net->place_count; i++) {
        ieee1451_parameter_init(&controller->markings[i], &function->block.object,
                                net->places[i].word, NULL);
    }
    publish_marking(controller);
    return controller;
}

void net_controller_free(struct net_controller *controller)
{
    net_free(controller->net);
    free(controller->name);
    free(controller->inputs);
    free(controller->outputs);
    free(controller->markings);
    free(controller);
}

static const struct ieee1451_function_block *rival_beside(const struct net_controller *controller,
                                                          struct net_controller *leaving)
{
    if (leaving == NULL) {
        return ieee1451_function_block_rival(&controller->function);
    }
    /* The library names one rival only, so for the question the old block counts as idle. */
    enum ieee1451_function_state state = leaving->function.state;
    leaving->function.state = IEEE1451_FUNCTION_IDLE;
    const struct ieee1451_function_block *rival =
        ieee1451_function_block_rival(&controller->function);
    leaving->function.state = state;
    return rival;
}

bool net_controller_may_start(const struct net_controller *controller,
                              struct net_controller *leaving, struct failure *failure)
{
    const struct ieee1451_function_block *rival = rival_beside(controller, leaving);
    const char *wanted = "one of its outputs";
    char owner[IEEE1451_TAG_SIZE];

    if (rival == NULL || controller->function.priority != IEEE1451_PRIORITY_LOW) {
        return true;
    }
    for (size_t i = controller->net->output_count; i-- > 0;) {
        const struct ieee1451_parameter *target =
            ieee1451_output_parameter(&controller->outputs[i]);
        if (target != NULL && target->owned_by == &rival->block.object) {
            wanted = controller->net->outputs[i].tag;
        }
    }
    ieee1451_object_tag(&rival->block.object, owner);
    return fail(failure,
                "the net '%s' cannot start: the block '%s' owns %s; stop that, or give the net a "
                "higher priority",
                controller->name, owner, wanted);
}

enum ieee1451_error net_controller_perform(struct net_controller *controller, uint16_t operation)
{
    struct ieee1451_call call = {.operation = operation};

    return ieee1451_perform(&controller->function.block.object, &call);
}
