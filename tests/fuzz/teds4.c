/* A 1451.4 TEDS in any container: unpacked and decoded in the core, shown and checked. */
#include "support/memory.h"
#include "teds/dot4/dot4.h"
#include "teds/dot4/record.h"
#include "tests/fuzz/family.h"

#include <math.h>

#define PAGE_SIZE 32
#define CONTAINER_BITS 0x0F
#define CHOOSE_RAW 0x10
#define CHOOSE_PACKING 0x20

/* Mutations of a chip's image seldom keep its checksums, so a stream can be packed here. */
static void pack(struct teds_file *file, enum ieee1451_teds4_container container)
{
    struct ieee1451_teds4_image image = {.container = container};
    struct dot4_record record;
    struct failure failure;

    file->container = ieee1451_teds4_container_name(IEEE1451_TEDS4_STREAM);
    if (dot4_record_read(file, &record, &failure) &&
        ieee1451_teds4_pack(&record.stream, &image, NULL, 0) == IEEE1451_TEDS4_OK) {
        buffer_truncate(&file->bytes, 0);
        uint8_t *out = buffer_extend(&file->bytes, image.size);
        REQUIRE(ieee1451_teds4_pack(&record.stream, &image, out, image.size) == IEEE1451_TEDS4_OK);
    }
    dot4_record_free(&record);
}

/* Reading looks only at the pages that are in use, but a build mends the checksums of all. */
static bool every_page_is_summed(const struct teds_file *file,
                                 const struct ieee1451_teds4_image *image)
{
    size_t page = image->size % PAGE_SIZE == 0 ? PAGE_SIZE : image->size;
    uint8_t sum = 0;

    if (ieee1451_teds4_capacity(image->container) == 0) {
        return true;
    }
    for (size_t i = 0; i < image->size - image->erased * page; i++) {
        sum = (uint8_t)(sum + (uint8_t)file->bytes.data[i]);
        if ((i + 1) % page == 0 && sum != 0) {
            return false;
        }
    }
    return true;
}

/* Returns whether its checksums are right. */
static bool decode(const struct teds_file *file)
{
    struct dot4_record record;
    struct ieee1451_teds4_quantity physical;
    struct failure failure;
    bool intact = dot4_record_read(file, &record, &failure) && record.unpacked == IEEE1451_TEDS4_OK;

    if (intact && ieee1451_teds4_convert(&record.stream, 0.5, &physical) != IEEE1451_TEDS4_OK) {
        REQUIRE(isnan(physical.value));
    }
    dot4_record_free(&record);
    return intact && every_page_is_summed(file, &record.image);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ieee1451_bytes input = {data, size};
    uint8_t choices = fuzz_take_byte(&input);
    enum ieee1451_teds4_container container = choices & CONTAINER_BITS;
    const char *name =
        container != IEEE1451_TEDS4_ANY ? ieee1451_teds4_container_name(container) : NULL;
    struct teds_files files = {.raw = (choices & CHOOSE_RAW) != 0};

    teds_files_add(&files, "sensor", input);
    if (name != NULL && (choices & CHOOSE_PACKING) != 0) {
        pack(files.items, container);
    }
    files.items->container = name;
    dot4_family.recognise(files.items);
    fuzz_show(&dot4_family, &files, decode(files.items));
    teds_files_free(&files);
    return 0;
}
