#include "tests/fuzz/fuzz.h"

#include "support/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Prints where a sanitizer does, which libFuzzer keeps open when it silences the product. */
void report_summary(const char *line) __asm__("__sanitizer_report_error_summary");

static struct buffer folder;

void fuzz_fail(const char *file, int line, const char *what)
{
    struct failure failure;

    failure_set(&failure, "%s:%d: does not hold: %s", file, line, what);
    report_summary(failure.message);
    abort();
}

struct ieee1451_bytes fuzz_take_bytes(struct ieee1451_bytes *input, size_t size)
{
    struct ieee1451_bytes taken = {input->data, size < input->size ? size : input->size};

    if (taken.size > 0) {
        input->data += taken.size;
        input->size -= taken.size;
    }
    return taken;
}

uint8_t fuzz_take_byte(struct ieee1451_bytes *input)
{
    struct ieee1451_bytes taken = fuzz_take_bytes(input, 1);

    return taken.size > 0 ? taken.data[0] : 0;
}

uint32_t fuzz_take_number(struct ieee1451_bytes *input, size_t size)
{
    uint32_t number = 0;

    for (size_t i = 0; i < size; i++) {
        number = number << 8 | fuzz_take_byte(input);
    }
    return number;
}

struct ieee1451_bytes fuzz_take_until(struct ieee1451_bytes *input, const char *separator)
{
    size_t length = strlen(separator);
    const uint8_t *end =
        input->size > 0 ? memmem(input->data, input->size, separator, length) : NULL;
    struct ieee1451_bytes taken =
        fuzz_take_bytes(input, end != NULL ? (size_t)(end - input->data) : input->size);

    fuzz_take_bytes(input, length);
    return taken;
}

bool fuzz_same(struct ieee1451_bytes one, struct ieee1451_bytes other)
{
    return one.size == other.size && (one.size == 0 || memcmp(one.data, other.data, one.size) == 0);
}

static void remove_folder(void)
{
    folder_remove(folder.data);
}

const char *fuzz_folder(void)
{
    const char *parent = getenv("TMPDIR");

    if (folder.size == 0) {
        buffer_printf(&folder, "%s/lib1451-fuzz-XXXXXX", parent != NULL ? parent : "/tmp");
        REQUIRE(mkdtemp(folder.data) != NULL);
        atexit(remove_folder);
    }
    return folder.data;
}

const char *fuzz_file(const char *name, struct ieee1451_bytes content)
{
    static struct buffer path;

    buffer_truncate(&path, 0);
    buffer_printf(&path, "%s/%s", fuzz_folder(), name);
    /* Some file systems rush a file to the disk if it is truncated and written again. */
    remove(path.data);
    FILE *file = fopen(path.data, "wbe");
    REQUIRE(file != NULL);
    REQUIRE(content.size == 0 || fwrite(content.data, content.size, 1, file) == 1);
    REQUIRE(fclose(file) == 0);
    return path.data;
}
