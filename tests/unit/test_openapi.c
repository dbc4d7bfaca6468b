/* Holds ncap/api/openapi.json against the router's table, both ways. */
#include "tests/unit/harness.h"

#include "ncap/api/embed.h"
#include "ncap/api/route.h"
#include "ncap/assembly/assembly.h"

#include <ctype.h>
#include <string.h>

static json_t *document;

static void load(void)
{
    const struct embedded_file *file = embedded_file("ncap/api/openapi.json");
    json_error_t error;

    document = json_loadb((const char *)file->data, file->size, JSON_REJECT_DUPLICATES, &error);
    ck_assert_msg(document != NULL, "line %d: %s", error.line, error.text);
}

static void unload(void)
{
    json_decref(document);
}

static bool is_routed(const char *method, const char *path)
{
    const struct route *route = NULL;

    for (size_t i = 0; (route = &ncap_routes[i])->method != NULL; i++) {
        if (strcasecmp(route->method, method) == 0 && strcmp(route->pattern, path) == 0) {
            return true;
        }
    }
    return false;
}

START_TEST(every_route_but_the_pages_is_described)
{
    const json_t *paths = json_object_get(document, "paths");
    const struct route *route = NULL;

    for (size_t i = 0; (route = &ncap_routes[i])->method != NULL; i++) {
        char method[8] = "";
        for (size_t k = 0; route->method[k] != '\0'; k++) {
            method[k] = (char)tolower(route->method[k]);
        }
        const json_t *operation = json_object_get(json_object_get(paths, route->pattern), method);
        ck_assert_msg(operation != NULL || path_is_public(route->pattern), "%s %s is missing",
                      route->method, route->pattern);
    }
}
END_TEST

START_TEST(everything_described_is_routed)
{
    json_t *paths = json_object_get(document, "paths");
    const char *path = NULL;
    const char *key = NULL;
    json_t *item = NULL;
    json_t *operation = NULL;

    ck_assert_uint_gt(json_object_size(paths), 0);
    json_object_foreach(paths, path, item)
    {
        json_object_foreach(item, key, operation)
        {
            ck_assert_msg(strcmp(key, "parameters") == 0 || is_routed(key, path),
                          "%s %s has no route", key, path);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, load, unload);
    tcase_add_test(tests, every_route_but_the_pages_is_described);
    tcase_add_test(tests, everything_described_is_routed);
}
