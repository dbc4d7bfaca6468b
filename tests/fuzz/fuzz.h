/* What the fuzz targets share. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include "support/buffer.h"

/* libFuzzer's entry points. Each target defines the first, and may define the others. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerInitialize(int *count, char ***arguments);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);

/* A property of the product. One that does not hold is a finding, as a crash is. */
#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))

/* The same for a call that explains itself in `failure`. */
#define REQUIRE_SUCCESS(call, failure)                                                             \
    ((call) ? (void)0 : fuzz_fail(__FILE__, __LINE__, (failure)->message))

_Noreturn void fuzz_fail(const char *file, int line, const char *what);

/* Each takes from the front of the input. Past its end, there are zeros or fewer bytes. */
uint8_t fuzz_take_byte(struct ieee1451_bytes *input);
uint32_t fuzz_take_number(struct ieee1451_bytes *input, size_t size); /* high byte first */
struct ieee1451_bytes fuzz_take_bytes(struct ieee1451_bytes *input, size_t size);

/* Takes all up to the separator, and the separator. */
struct ieee1451_bytes fuzz_take_until(struct ieee1451_bytes *input, const char *separator);

bool fuzz_same(struct ieee1451_bytes one, struct ieee1451_bytes other);

/* This process's own temporary folder. It is removed at exit. */
const char *fuzz_folder(void);

/* Writes a file there. The path is valid until the next call. */
const char *fuzz_file(const char *name, struct ieee1451_bytes content);

#endif
