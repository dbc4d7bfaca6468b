/* A file of any form: binary, hex text, a C array, Intel HEX or a listing. */
#include "teds/formats/memory_image.h"
#include "teds/inputs/families.h"
#include "teds/set/dump.h"
#include "tests/fuzz/fuzz.h"

/* A listing's "*" can ask for 1 MiB, which takes long to go through and shows nothing new. */
#define MOST_FOLLOWED 4096

static void require_round_trip(struct ieee1451_bytes bytes, const char *format)
{
    struct buffer text = {0};
    struct buffer again = {0};
    struct failure failure;

    memory_image_encoding(format)->encode(bytes, &text);
    REQUIRE_SUCCESS(dump_parse(format, buffer_bytes(&text), &again, &failure), &failure);
    REQUIRE(fuzz_same(bytes, buffer_bytes(&again)));
    buffer_free(&again);
    buffer_free(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ieee1451_bytes content = {data, size};
    char name[] = "dump";
    struct teds_file file = {.path = name};
    struct failure failure = {""};

    if (!dump_parse(name, content, &file.bytes, &failure)) {
        REQUIRE(failure.message[0] != '\0' && file.bytes.size == 0);
    } else if (!dump_is_xml(content) && file.bytes.size <= MOST_FOLLOWED) {
        for (size_t i = 0; families[i] != NULL; i++) {
            families[i]->recognise(&file);
        }
        require_round_trip(buffer_bytes(&file.bytes), "hex");
        require_round_trip(buffer_bytes(&file.bytes), "ihex");
    }
    REQUIRE(file.bytes.size <= IEEE1451_TEDS_MAX_SIZE);
    buffer_free(&file.bytes);
    return 0;
}
