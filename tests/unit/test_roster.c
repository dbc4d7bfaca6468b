/* What a follower does when the fleet outgrows its table. */
#include "tests/unit/harness.h"

#include "ncap/fleet/roster.h"

static struct roster roster;

static struct message_id id_of(unsigned number)
{
    return (struct message_id){{(uint8_t)(number >> 8), (uint8_t)number}};
}

static struct fleet_ncap *add(unsigned number)
{
    const struct message_id id = id_of(number);

    return roster_add(&roster, &id);
}

static struct fleet_ncap *find(unsigned number)
{
    const struct message_id id = id_of(number);

    return roster_ncap(&roster, &id);
}

static void depart(unsigned number, uint64_t heard_ns, int64_t unacknowledged)
{
    find(number)->departed = true;
    find(number)->heard_ns = heard_ns;
    roster_set_alarms(&roster, find(number), NULL, unacknowledged);
}

START_TEST(a_full_roster_gives_up_only_the_longest_gone_without_alarms)
{
    const unsigned newcomer = ROSTER_MOST_NCAPS;

    for (unsigned number = 0; number < ROSTER_MOST_NCAPS; number++) {
        ck_assert_ptr_nonnull(add(number));
    }
    depart(5, 100, 1);
    ck_assert_ptr_null(add(newcomer));
    ck_assert_uint_eq(roster.left_out, 1);

    depart(6, 300, 0);
    depart(7, 200, 0);
    depart(8, 400, 0);
    ck_assert_ptr_nonnull(add(newcomer));
    for (unsigned number = 0; number <= newcomer; number++) {
        ck_assert_msg((find(number) == NULL) == (number == 7), "NCAP %u", number);
    }
    roster_free(&roster);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_full_roster_gives_up_only_the_longest_gone_without_alarms);
}
