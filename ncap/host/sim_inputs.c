#include "ncap/host/sim_inputs.h"

#include "ncap/sim/sim.h"

#include <stdlib.h>
#include <string.h>

struct input {
    struct ieee1451_parameter parameter; /* its number is the channel's; 0 is the plug */
    char *name;
};

/* Stands for one simulated STIM, and has its link's name and number. */
struct surroundings {
    struct ieee1451_block block;
    struct station *station;
    struct sim *sim;
    /* Owns the inputs that nobody has asked for, so that they are searched like any others. */
    struct ieee1451_object unused;
    struct input *inputs;
    size_t input_count;
};

struct simulator {
    struct ieee1451_block block;
    struct service service;
};

static const struct ieee1451_class simulator_class = {
    .name = "SimulatorBlock",
    .id = "1.1.1",
    .parent = &ieee1451_block_class,
};

static enum ieee1451_error write_input(struct ieee1451_object *object, struct ieee1451_call *call)
{
    static const struct ieee1451_object plain = {.type = &ieee1451_parameter_class};
    const struct surroundings *around = (struct surroundings *)object->owner;
    struct ieee1451_numbers values = call->in.items[0].as.numbers;
    enum ieee1451_error error =
        ieee1451_parameter_permits((struct ieee1451_parameter *)object, call->caller, values);

    if (error != IEEE1451_OK) {
        return error;
    }
    if (atomic_load(&around->station->host->closing)) {
        return IEEE1451_ERROR_STATE;
    }
    double value = values.data[0];
    if (object->number != 0) {
        sim_post_value(around->sim, (uint8_t)object->number, value);
    } else if (value == 0 || value == 1) {
        sim_post_plugged(around->sim, value == 1);
    } else {
        return IEEE1451_ERROR_RANGE;
    }
    return ieee1451_object_method(&plain, call->operation)->run(object, call);
}

static const struct ieee1451_method input_methods[] = {
    {IEEE1451_OP_WRITE, true, "Write", "v", write_input},
    {IEEE1451_OP_WRITE_AND_UPDATE, true, "WriteAndUpdate", "v", write_input},
    {0},
};

static const struct ieee1451_class input_class = {
    .name = "SimulatedInput",
    .id = "1.1.2.1",
    .parent = &ieee1451_parameter_class,
    .methods = input_methods,
};

static void add_input(struct surroundings *around, unsigned number, struct ieee1451_bytes name,
                      const struct ieee1451_units *units)
{
    struct input *input = &around->inputs[around->input_count++];

    input->name = name.size > 0 ? copy_bytes(name.data, name.size) : NULL;
    ieee1451_parameter_init(&input->parameter, &around->unused, NULL, units);
    input->parameter.object.type = &input_class;
    input->parameter.object.name = (struct ieee1451_bytes){(uint8_t *)input->name, name.size};
    input->parameter.object.number = number;
    input->parameter.writable = true;
    /* A name that several channels have is a way to none of them. */
    for (struct input *other = around->inputs; other < input && input->name != NULL; other++) {
        if (other->name != NULL && strcmp(other->name, input->name) == 0) {
            other->parameter.object.name.size = 0;
            input->parameter.object.name.size = 0;
        }
    }
}

/* From the description, not from the STIM's objects, which are gone while it is unplugged. */
static void make_inputs(struct surroundings *around)
{
    unsigned count = sim_channel_count(around->sim);

    around->inputs = allocate(count + 1, sizeof *around->inputs);
    add_input(around, 0, ieee1451_argument_text(SIM_PLUGGED_NAME).as.bytes, NULL);
    for (unsigned number = 1; number <= count; number++) {
        struct ieee1451_bytes name;
        struct ieee1451_units units;
        if (sim_describe_sensor(around->sim, (uint8_t)number, &name, &units)) {
            add_input(around, number, name, &units);
        }
    }
}

static struct ieee1451_object *look_up(struct ieee1451_block *block, const char *rest)
{
    struct surroundings *around = (struct surroundings *)block;
    struct ieee1451_object *found = ieee1451_object_owned(&block->object, rest, strlen(rest));

    if (found != NULL) {
        return found;
    }
    if (around->inputs == NULL) {
        make_inputs(around);
    }
    found = ieee1451_object_owned(&around->unused, rest, strlen(rest));
    if (found != NULL) {
        ieee1451_object_deregister(found);
        ieee1451_object_register(&block->object, found);
    }
    if (found != NULL && found->number == 0) {
        ieee1451_parameter_set((struct ieee1451_parameter *)found, 1);
    }
    return found;
}

static void close_simulator(struct service *service)
{
    struct simulator *simulator = CONTAINER_OF(service, struct simulator, service);
    struct ieee1451_object *next = simulator->block.object.first_owned;

    ieee1451_object_deregister(&simulator->block.object);
    while (next != NULL) {
        struct surroundings *around = (struct surroundings *)next;
        next = next->next;
        for (size_t i = 0; i < around->input_count; i++) {
            free(around->inputs[i].name);
        }
        free(around->inputs);
        free(around);
    }
    free(simulator);
}

static struct ieee1451_object *simulator_of(struct host *host)
{
    struct ieee1451_object *root = &host->ncap.block.object;

    for (struct ieee1451_object *at = root->first_owned; at != NULL; at = at->next) {
        if (at->type == &simulator_class) {
            return at;
        }
    }
    struct simulator *simulator = allocate(1, sizeof *simulator);
    simulator->block.state = IEEE1451_BLOCK_ACTIVE;
    simulator->service.close = close_simulator;
    ieee1451_object_init(&simulator->block.object, &simulator_class, SIM_BLOCK_NAME);
    ieee1451_object_register(root, &simulator->block.object);
    host_add_service(host, &simulator->service);
    return &simulator->block.object;
}

void sim_inputs_add(struct station *station)
{
    struct sim *sim = sim_of(station->block.options.link);

    if (sim == NULL) {
        return;
    }
    struct surroundings *around = allocate(1, sizeof *around);
    *around = (struct surroundings){
        .block = {.state = IEEE1451_BLOCK_ACTIVE, .lookup = look_up},
        .station = station,
        .sim = sim,
    };
    ieee1451_object_init(&around->unused, &ieee1451_entity_class, NULL);
    ieee1451_object_init(&around->block.object, &simulator_class, station->name);
    around->block.object.number = station->block.block.object.number;
    ieee1451_object_register(simulator_of(station->host), &around->block.object);
}
