/* The 1451.2 TEDS of a STIM: decoded in the core, shown, checked, and converted to 1451.0. */
#include "support/memory.h"
#include "teds/dot0/convert.h"
#include "teds/dot2/dot2.h"
#include "teds/layout/layout.h"
#include "tests/fuzz/family.h"

#include <lib1451/correction.h>

#include <stdlib.h>

static void use_curve(const struct ieee1451_teds2_calibration *calibration)
{
    double inputs[UINT8_MAX] = {1};
    bool outside;

    ieee1451_correct_inverse(calibration, inputs, 0,
                             ieee1451_correct(calibration, inputs, &outside));
}

/* What decodes must encode to the same bytes. The copy lets ASan see a read one past the end. */
static void decode(struct ieee1451_bytes given)
{
    uint8_t *copy = reallocate(copy_bytes(given.data, given.size), given.size, 1);
    uint8_t *out = allocate(given.size, 1);
    struct ieee1451_bytes teds = {copy, given.size};
    struct ieee1451_bytes again = {out, given.size};
    struct ieee1451_teds2_meta meta;
    struct ieee1451_teds2_channel channel;
    struct ieee1451_teds2_calibration calibration;

    for (enum ieee1451_teds2_kind kind = 0; ieee1451_teds2_kind_name(kind) != NULL; kind++) {
        ieee1451_teds2_check(kind, teds);
    }
    if (ieee1451_teds2_meta_decode(teds, &meta) == IEEE1451_OK) {
        REQUIRE(ieee1451_teds2_meta_encode(&meta, out, teds.size) == teds.size);
        REQUIRE(fuzz_same(teds, again));
    }
    if (ieee1451_teds2_channel_decode(teds, &channel) == IEEE1451_OK) {
        REQUIRE(ieee1451_teds2_channel_encode(&channel, out, teds.size) == teds.size);
        REQUIRE(fuzz_same(teds, again));
    }
    if (ieee1451_teds2_calibration_decode(teds, &calibration) == IEEE1451_OK) {
        REQUIRE(ieee1451_teds2_calibration_encode(&calibration, out, teds.size) == teds.size);
        REQUIRE(fuzz_same(teds, again));
        use_curve(&calibration);
    }
    free(out);
    free(copy);
}

static void convert(const struct teds_set *set, enum ieee1451_teds0_edition edition)
{
    struct dot0_set converted;
    struct ieee1451_teds0 teds;
    struct failure failure;

    if (dot0_convert(set, edition, NULL, &converted, &failure)) {
        for (size_t i = 0; i < converted.count; i++) {
            REQUIRE(ieee1451_teds0_open(buffer_bytes(&converted.images[i].bytes), &teds) ==
                    IEEE1451_OK);
        }
        dot0_set_free(&converted);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ieee1451_bytes input = {data, size};
    uint8_t choices = fuzz_take_byte(&input);
    struct teds_files files = {.whole = (choices & 1) != 0};
    struct teds_set set = {0};
    struct stim_layout layout;
    struct failure failure;

    fuzz_take_files(&input, &files);
    for (size_t i = 0; i < files.count; i++) {
        decode(buffer_bytes(&files.items[i].bytes));
    }
    fuzz_show(&dot2_family, &files, fuzz_are_sealed(&files));
    fuzz_fill_set(&files, &set);
    convert(&set, (choices & 2) != 0 ? IEEE1451_TEDS0_EDITION_2024 : IEEE1451_TEDS0_EDITION_2007);
    if (stim_layout_make(&set, &layout, &failure)) {
        stim_layout_free(&layout);
    }
    teds_set_free(&set);
    teds_files_free(&files);
    return 0;
}
