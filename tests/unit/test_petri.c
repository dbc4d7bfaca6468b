/* The PNML reader and the interpreter, without a host. */
#include "tests/unit/harness.h"

#include "ncap/petri/net.h"
#include "support/memory.h"

#include <math.h>
#include <string.h>

#define OURS(text) "<toolspecific tool='lib1451' version='1'>" text "</toolspecific>"
#define MARKED(count) "<initialMarking><text>" #count "</text></initialMarking>"
#define BOUND(count) OURS("<bound tokens='" #count "'/>")
#define WEIGHT(count) "<inscription><text>" #count "</text></inscription>"
#define FIRE(attributes) OURS("<fire " attributes "/>")
#define PLACE(id, inside) "<place id='" #id "'>" inside "</place>"
#define TRANSITION(id, inside) "<transition id='" #id "'>" inside "</transition>"
#define ARC(from, to, inside)                                                                      \
    "<arc id='" #from #to "' source='" #from "' target='" #to "'>" inside "</arc>"
#define MOVE(from, id, to, inside) TRANSITION(id, inside) ARC(from, id, "") ARC(id, to, "")
#define TWO_PLACES PLACE(a, MARKED(1)) PLACE(b, "")

static struct net *net;
static struct failure failure;
static uint64_t now_ns;

static void forget(void)
{
    net_free(net);
    net = NULL;
    now_ns = 0;
}

/* The nodes stand on line 2. */
static void add_document(struct buffer *text, const char *nodes)
{
    buffer_printf(
        text, "<pnml><net id='n'>%s<page id='g'>\n%s</page></net></pnml>",
        OURS("<input name='x' tag='s/x'/><output name='y' tag='s/y' safe='9' default='0'/>"
             "<event name='up' when='x'/>"),
        nodes);
}

static bool reads(const char *nodes)
{
    struct buffer text = {0};

    forget();
    add_document(&text, nodes);
    net = net_read("n.pnml", buffer_bytes(&text), &failure);
    buffer_free(&text);
    return net != NULL;
}

static void load(const char *nodes)
{
    ck_assert_msg(reads(nodes), "%s", failure.message);
}

static bool steps(int count, double input)
{
    bool sound = true;

    net->inputs[0].operand.value = input;
    for (int i = 0; sound && i < count; i++, now_ns += net->period_ns) {
        sound = net_step(net, now_ns, &failure);
    }
    return sound;
}

static void expect_after(int count, double input, const char *marking)
{
    struct buffer seen = {0};

    ck_assert_msg(steps(count, input), "%s", failure.message);
    for (size_t i = 0; i < net->place_count; i++) {
        buffer_printf(&seen, "%d", (int)net->places[i].tokens);
    }
    ck_assert_str_eq(seen.data, marking);
    buffer_free(&seen);
}

static void expect_failure(const char *words)
{
    ck_assert_msg(strstr(failure.message, "n.pnml:2: ") == failure.message &&
                      strstr(failure.message, words) != NULL,
                  "%s", failure.message);
}

START_TEST(tokens_made_in_a_step_count_from_the_next)
{
    load(TWO_PLACES PLACE(c, "") MOVE(a, t, b, FIRE("guard='x'")) MOVE(b, u, c, ""));
    expect_after(3, (double)NAN, "100");
    expect_after(1, 1, "010");
    expect_after(1, 1, "001");
}
END_TEST

START_TEST(a_conflict_goes_to_the_priority_and_then_to_the_first)
{
    load(TWO_PLACES PLACE(c, "") MOVE(a, t, b, "") MOVE(a, u, c, FIRE("priority='1'")));
    expect_after(1, 0, "001");
    load(TWO_PLACES PLACE(c, "") MOVE(a, t, b, "") MOVE(a, u, c, ""));
    expect_after(1, 0, "010");
}
END_TEST

START_TEST(the_higher_priority_has_the_last_word_on_an_output)
{
    load(TWO_PLACES PLACE(c, MARKED(1)) PLACE(d, "")
             MOVE(a, t, b, OURS("<set output='y' value='1'/>"))
                 MOVE(c, u, d, OURS("<fire priority='1'/><set output='y' value='2'/>")));
    expect_after(1, 0, "0101");
    ck_assert_double_eq(net->outputs[0].operand.value, 2);
}
END_TEST

START_TEST(weights_count_and_a_transition_fires_once_in_a_step)
{
    load(PLACE(a, MARKED(5)) PLACE(b, BOUND(6)) TRANSITION(t, "") ARC(a, t, WEIGHT(2))
             ARC(t, b, WEIGHT(3)));
    expect_after(1, 0, "33");
    expect_after(5, 0, "16");
}
END_TEST

START_TEST(test_and_inhibitor_arcs_see_the_marking_that_the_step_began_with)
{
    load(TWO_PLACES PLACE(c, MARKED(1)) PLACE(d, "") MOVE(a, t, b, "") MOVE(c, u, d, "")
             ARC(a, u, OURS("<test/>")));
    expect_after(1, 0, "0101");
    load(TWO_PLACES PLACE(c, MARKED(1)) PLACE(d, "") MOVE(a, t, b, "") MOVE(c, u, d, "")
             ARC(a, u, "<type value='inhibitor'/>"));
    expect_after(1, 0, "0110");
    expect_after(1, 0, "0101");
}
END_TEST

START_TEST(a_delay_needs_its_guard_throughout)
{
    load(TWO_PLACES MOVE(a, t, b, FIRE("guard='x' delay='50 ms'")));
    expect_after(5, 1, "10");
    expect_after(1, 0, "10");
    expect_after(5, 1, "10");
    expect_after(1, 1, "01");
}
END_TEST

START_TEST(a_token_that_is_taken_and_given_back_starts_a_delay_again)
{
    load(TWO_PLACES MOVE(a, t, b, FIRE("delay='50 ms'")) MOVE(a, kick, a, FIRE("event='up'")));
    expect_after(4, 0, "10");
    expect_after(6, 1, "10");
    expect_after(1, 1, "01");
}
END_TEST

START_TEST(an_input_event_is_an_edge_and_an_output_event_lasts)
{
    load(TWO_PLACES MOVE(a, t, a, OURS("<fire event='up'/><set output='y' value='y + 1'/>")));
    ck_assert(steps(3, 1));
    ck_assert_double_eq(net->outputs[0].operand.value, 0);
    ck_assert(steps(1, 0) && steps(3, 1) && steps(1, 0) && steps(3, 1));
    ck_assert_double_eq(net->outputs[0].operand.value, 2);
    net_reset(net);
    ck_assert_double_eq(net->outputs[0].operand.value, 0);
}
END_TEST

START_TEST(the_first_marked_place_sets_an_output_and_unknown_is_safe)
{
    load(PLACE(a, MARKED(1) OURS("<set output='y' value='x + a'/>"))
             PLACE(b, MARKED(1) OURS("<set output='y' value='7'/>"))
                 TRANSITION(t, FIRE("guard='x == 5'")) ARC(a, t, "")
                     TRANSITION(u, FIRE("guard='x == 6'")) ARC(b, u, ""));
    const double cases[][2] = {{2, 3}, {(double)NAN, 9}, {5, 7}, {6, 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ck_assert(steps(1, cases[i][0]));
        ck_assert_double_eq(net->outputs[0].operand.value, cases[i][1]);
    }
}
END_TEST

START_TEST(what_shows_only_when_running_stops_the_net_by_name)
{
    load(TWO_PLACES TRANSITION(t, FIRE("guard='x'")) ARC(t, b, ""));
    ck_assert(steps(9, 0) && steps(1, 1) && !steps(1, 1));
    expect_failure("\"b\" passes its bound of 1 when \"t\" fires");

    load(TWO_PLACES MOVE(a, t, b, FIRE("guard='x'")) MOVE(b, u, a, ""));
    for (int i = 0; i < 4; i++) {
        ck_assert(steps(NET_SPIN_STEPS - 1, i + 1));
    }
    ck_assert(!steps(NET_SPIN_STEPS, 4));
    expect_failure("endless");
}
END_TEST

START_TEST(a_delay_that_the_circle_keeps_starting_does_not_excuse_it)
{
    ck_assert(!reads(TWO_PLACES MOVE(a, t, b, "") MOVE(b, u, a, "")
                         TRANSITION(v, FIRE("delay='1 s'")) ARC(a, v, "")));
    expect_failure("endless");
}
END_TEST

START_TEST(long_runs_that_end_or_wait_are_not_endless)
{
    load(PLACE(a, MARKED(900)) TRANSITION(t, "") ARC(a, t, ""));
    expect_after(1000, 0, "0");
    load(TWO_PLACES MOVE(a, t, b, FIRE("delay='10 ms'")) MOVE(b, u, a, ""));
    ck_assert(steps(1000, 0));
    load(TWO_PLACES MOVE(a, t, b, FIRE("delay='5 s'")) TRANSITION(u, "")
             ARC(a, u, OURS("<test/>")));
    expect_after(1000, 0, "01");
}
END_TEST

START_TEST(pages_references_and_other_tools_are_understood)
{
    load("<place id='7'><graphics><position x='10.5' y='20'/></graphics>"
         "<initialMarking><value>Default,1</value></initialMarking>"
         "<toolspecific tool='other' version='3'><place id='7'/></toolspecific></place>"
         "<page id='inner'><referencePlace id='r' ref='s'/><referencePlace id='s' ref='7'/>"
         "<place id='b'><name><text>same</text></name><graphics><position x='1' "
         "y='2'/></graphics></place>"
         "<place id='c'><name><text>same</text></name></place>"
         "<referenceTransition id='q' ref='t'/>" ARC(r, q, "")
             ARC(t, b, "") "</page>" TRANSITION(t, ""));
    expect_after(1, 0, "010");
    ck_assert_str_eq(net->places[0].word, "place-1");
    ck_assert_str_eq(net->places[1].word, "b");
    ck_assert_double_eq(net->places[0].position.x, 10.5);
    ck_assert_double_gt(net->places[1].position.y, 20);
    ck_assert(!net->places[2].position.given);
}
END_TEST

static const char *const refusals[][2] = {
    {TWO_PLACES PLACE(a, ""), "\"a\" is used twice"},
    {TWO_PLACES ARC(a, b, ""), "joins two places"},
    {TWO_PLACES ARC(a, z, ""), "target=\"z\""},
    {TWO_PLACES MOVE(a, t, b, "") ARC(a, t, ""), "repeats"},
    {TWO_PLACES "<referencePlace id='r' ref='r'/>", "circle"},
    {TWO_PLACES "<referenceTransition id='r' ref='a'/>", "other kind"},
    {PLACE(a, MARKED(1.5)), "whole number"},
    {PLACE(a, MARKED(3) BOUND(2)), "over its bound"},
    {PLACE(a, "<initialMarking><token><value>3</value></token></initialMarking>"), "as a <text>"},
    {TWO_PLACES TRANSITION(t, "") ARC(a, t, "<inscription value='2'/>"), "as a <text>"},
    {TWO_PLACES MOVE(a, t, b, "<fire guard='x'/>"), "<fire> outside"},
    {TWO_PLACES MOVE(a, t, b, "<signalInputGuards>x</signalInputGuards>"), "signalInputGuards"},
    {TWO_PLACES TRANSITION(t, "") ARC(a, t, "<type><text>reset</text></type>"), "\"reset\""},
    {PLACE(a, "<hlinitialMarking/>"), "hlinitialMarking"},
    {PLACE(a, "<toolspecific tool='lib1451' version='2'/>"), "of version 2"},
    {PLACE(a, "<toolspecific tool='lib-1451' version='1'/>"), "would be ignored"},
    {PLACE(a, "<toolspecific tool='lib1415'><bound tokens='2'/></toolspecific>"),
     "would be ignored"},
    {PLACE(a, "<toolspecific><bound tokens='2'/></toolspecific>"), "would be ignored"},
    {PLACE(a, "<toolSpecific tool='lib1451' version='1'/>"), "would be ignored"},
    {PLACE(a, OURS("<set output='x' value='1'/>")), "no <output> named \"x\""},
    {TWO_PLACES TRANSITION(t, "") ARC(a, t, "<type value='reset'/>"), "\"reset\""},
    {TWO_PLACES TRANSITION(t, "") ARC(a, t, "") ARC(t, b, WEIGHT(2)), "weighs 2"},
    {TWO_PLACES MOVE(a, t, b, FIRE("guard='z'")), "\"t\": guard: \"z\" is no input"},
    {TWO_PLACES MOVE(a, t, b, FIRE("guard='3 V'")), "units"},
    {TWO_PLACES MOVE(a, t, b, FIRE("gaurd='x'")), "guard"},
    {TWO_PLACES TRANSITION(t, "") ARC(t, b, ""), "\"t\" waits for no"},
    {TWO_PLACES MOVE(a, t, b, "") MOVE(b, u, a, ""), "endless"},
    {PLACE(a, BOUND(50)) TRANSITION(t, FIRE("delay='1 h'")) ARC(t, a, ""), "bound of 50"},
    {PLACE(a, OURS("<set output='y' value='1'/>"))
         MOVE(a, t, a, OURS("<set output='y' value='1'/>")),
     "no transition may"},
};

START_TEST(mistakes_are_refused_with_file_line_and_name)
{
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        ck_assert_msg(!reads(refusals[i][0]), "%s", refusals[i][0]);
        expect_failure(refusals[i][1]);
    }
}
END_TEST

START_TEST(the_limit_on_places_is_exact)
{
    struct buffer nodes = {0};

    for (int i = 0; i < NET_MAX_NODES; i++) {
        buffer_printf(&nodes, "<place id='p%d'/>", i);
    }
    load(nodes.data);
    buffer_add_text(&nodes, PLACE(a, ""));
    ck_assert(!reads(nodes.data));
    expect_failure("at most 2000");
    buffer_free(&nodes);
}
END_TEST

START_TEST(a_damaged_file_is_refused_or_keeps_its_bounds)
{
    struct buffer text = {0};
    uint64_t seed = 9;

    add_document(&text,
                 TWO_PLACES MOVE(a, t, b, FIRE("event='up'")) MOVE(b, u, a, FIRE("guard='not x'")));
    for (int i = 0; i < 2000; i++) {
        char *byte = &text.data[random_below(&seed, (uint32_t)text.size)];
        char original = *byte;
        *byte = "abtuxy019 -"[random_below(&seed, 11)];
        forget();
        net = net_read("n.pnml", buffer_bytes(&text), &failure);
        ck_assert(net != NULL || strncmp(failure.message, "n.pnml:", 7) == 0);
        for (int k = 0; net != NULL && net->input_count > 0 && k < 6 && steps(1, k % 2); k++) {
            ck_assert(net->places[0].tokens >= 0 && net->places[0].tokens <= net->places[0].bound);
        }
        *byte = original;
    }
    buffer_free(&text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, forget);
    tcase_add_test(tests, tokens_made_in_a_step_count_from_the_next);
    tcase_add_test(tests, a_conflict_goes_to_the_priority_and_then_to_the_first);
    tcase_add_test(tests, the_higher_priority_has_the_last_word_on_an_output);
    tcase_add_test(tests, weights_count_and_a_transition_fires_once_in_a_step);
    tcase_add_test(tests, test_and_inhibitor_arcs_see_the_marking_that_the_step_began_with);
    tcase_add_test(tests, a_delay_needs_its_guard_throughout);
    tcase_add_test(tests, a_token_that_is_taken_and_given_back_starts_a_delay_again);
    tcase_add_test(tests, an_input_event_is_an_edge_and_an_output_event_lasts);
    tcase_add_test(tests, the_first_marked_place_sets_an_output_and_unknown_is_safe);
    tcase_add_test(tests, what_shows_only_when_running_stops_the_net_by_name);
    tcase_add_test(tests, a_delay_that_the_circle_keeps_starting_does_not_excuse_it);
    tcase_add_test(tests, long_runs_that_end_or_wait_are_not_endless);
    tcase_add_test(tests, pages_references_and_other_tools_are_understood);
    tcase_add_test(tests, mistakes_are_refused_with_file_line_and_name);
    tcase_add_test(tests, the_limit_on_places_is_exact);
    tcase_add_test(tests, a_damaged_file_is_refused_or_keeps_its_bounds);
}
