#include "tests/unit/harness.h"

#include <stdlib.h>

/* Only there to end a hang: sanitizers on a busy machine are slow. */
#define CASE_TIMEOUT_SECONDS 120

int main(void)
{
    Suite *suite = suite_create("lib1451");
    TCase *tests = tcase_create("unit");

    tcase_set_timeout(tests, CASE_TIMEOUT_SECONDS);
    add_tests(tests);
    suite_add_tcase(suite, tests);

    SRunner *runner = srunner_create(suite);
    srunner_set_tap(runner, "-");
    srunner_run_all(runner, CK_SILENT);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
