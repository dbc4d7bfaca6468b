/*
 * What people write. The first byte chooses: a quantity or a date; or a description in any of the
 * three vocabularies, followed by the CSV file that it may name.
 */
#include "support/memory.h"
#include "teds/dot4/dot4.h"
#include "teds/family/save.h"
#include "teds/inputs/inputs.h"
#include "tests/fuzz/family.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define POINTS_FILE "points.csv"

static const struct build_request requests[] = {
    {0},
    {.format = "c"},
    {.format = "vhdl"},
    {.format = "mif", .uuid = "8d4d9da65281fa80002a", .serial = "0042"},
    {.standard = "1451.0-2007"},
    {.standard = "1451.0-2024"},
};

static void read_value(const char *text)
{
    struct failure failure;
    struct measure measure;
    struct unit unit;
    char date[DATE_SIZE];
    int64_t seconds;
    int64_t again;
    double number;

    REQUIRE(!number_parse(text, &number, &failure) || isfinite(number));
    REQUIRE(!duration_parse(text, &number, &failure) || number >= 0);
    REQUIRE(!frequency_parse(text, &number, &failure) || number >= 0);
    REQUIRE(!bit_rate_parse(text, &number, &failure) || number >= 0);
    REQUIRE(!unit_parse(text, &unit, &failure) || (isfinite(unit.scale) && unit.scale != 0));
    measure_parse(text, true, &measure, &failure);
    if (date_parse(text, &seconds, &failure)) {
        date_format(seconds, date);
        REQUIRE_SUCCESS(date_parse(date, &again, &failure), &failure);
        REQUIRE(again == seconds);
    }
}

/* A description can name any file of the machine. */
static bool names_other_files(const struct xml_element *element)
{
    for (; element != NULL; element = element->next) {
        const char *name = xml_text(element, "csv");

        if ((name != NULL && strcmp(name, POINTS_FILE) != 0) ||
            names_other_files(element->children)) {
            return true;
        }
    }
    return false;
}

static void build(const struct family *family, struct xml_element *root,
                  const struct build_request *request)
{
    struct teds_files files = {.whole = true};
    struct failure failure = {""};

    if (!family->build(root, request, &files, &failure)) {
        REQUIRE(failure.message[0] != '\0');
    } else if (request->format != NULL && family->save != NULL) {
        family->save(&files, request, fuzz_folder(), &failure);
    } else {
        fuzz_show(family, &files, family != &dot4_family && fuzz_are_sealed(&files));
    }
    teds_files_free(&files);
}

static void read_description(struct ieee1451_bytes input, const struct build_request *request)
{
    struct ieee1451_bytes xml = fuzz_take_until(&input, FUZZ_PART);
    const struct family *family;
    struct failure failure;

    /* The description is given the same folder as its points, and so their name will do. */
    const char *path = fuzz_file(POINTS_FILE, input);
    struct xml_element *root = open_description(path, xml, request->standard, &family, &failure);

    if (root != NULL && names_other_files(root)) {
        xml_close(root, &failure);
    } else if (root != NULL) {
        build(family, root, request);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ieee1451_bytes input = {data, size};
    size_t choice = fuzz_take_byte(&input) % 8U;

    if (choice < COUNT_OF(requests)) {
        read_description(input, &requests[choice]);
    } else {
        char *text = copy_bytes(input.data, input.size);
        read_value(text);
        free(text);
    }
    return 0;
}
