/* The 1451.0 TEDS of a TIM: decoded in the core, shown, checked, and turned back into 1451.2. */
#include "support/memory.h"
#include "teds/dot0/dot0.h"
#include "teds/dot0/revert.h"
#include "tests/fuzz/family.h"

#include <lib1451/correction.h>
#include <lib1451/teds0.h>

#include <stdlib.h>

static void require_inside(struct ieee1451_bytes part, struct ieee1451_bytes whole)
{
    REQUIRE(part.size == 0 ||
            (part.data >= whole.data && part.data + part.size <= whole.data + whole.size));
}

static void use_calibration(const struct ieee1451_teds0 *teds, size_t size)
{
    struct ieee1451_teds0_calibration calibration;
    double inputs[UINT8_MAX] = {1};
    struct pool pool;
    bool outside;

    /* As much as the header says is enough. */
    pool_init(&pool, 2 * size);
    enum ieee1451_error error = ieee1451_teds0_calibration_decode(teds, &pool.memory, &calibration);
    REQUIRE(error != IEEE1451_ERROR_NO_SPACE);
    if (error == IEEE1451_OK) {
        ieee1451_correct(&calibration.curve, inputs, &outside);
    }
    pool_free(&pool);
}

static void revert(struct ieee1451_bytes bytes, uint8_t access_code)
{
    struct buffer out = {0};
    struct failure failure;
    enum ieee1451_teds2_kind kind;

    if (ieee1451_teds2_kind_at(dot0_source_address(access_code), 1, &kind) &&
        dot0_revert(bytes, access_code, &out, &failure)) {
        REQUIRE(ieee1451_teds2_check(kind, buffer_bytes(&out)) == IEEE1451_OK);
    }
    buffer_free(&out);
}

/* The copy lets ASan see a read one past the end. */
static void decode(struct ieee1451_bytes given)
{
    uint8_t *copy = reallocate(copy_bytes(given.data, given.size), given.size, 1);
    struct ieee1451_bytes bytes = {copy, given.size};
    struct ieee1451_teds0 teds;
    struct ieee1451_teds0_text text;

    if (ieee1451_teds0_open(bytes, &teds) == IEEE1451_OK ||
        ieee1451_teds0_open_block(bytes, &teds) == IEEE1451_OK) {
        require_inside(ieee1451_teds0_name(&teds), bytes);
        for (size_t i = 0; ieee1451_teds0_text_decode(&teds, i, &text) == IEEE1451_OK; i++) {
            require_inside(text.language, bytes);
            require_inside(text.text, bytes);
        }
        use_calibration(&teds, bytes.size);
        revert(bytes, teds.id.access_code);
    }
    free(copy);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ieee1451_bytes input = {data, size};
    uint8_t choices = fuzz_take_byte(&input);
    struct teds_files files = {.whole = (choices & 1) != 0, .raw = (choices & 2) != 0};

    fuzz_take_files(&input, &files);
    for (size_t i = 0; i < files.count; i++) {
        decode(buffer_bytes(&files.items[i].bytes));
    }
    fuzz_show(&dot0_family, &files, fuzz_are_sealed(&files));
    teds_files_free(&files);
    return 0;
}
