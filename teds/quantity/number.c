#include "teds/quantity/scan.h"

#include "support/buffer.h"
#include "support/memory.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

static const struct {
    const char *typographic;
    const char *plain;
} spellings[] = {
    {"\t", " "},     {"\n", " "},     {"\r", " "},     {"\u00a0", " "}, {"\u2009", " "},
    {"\u202f", " "}, {"−", "-"},      {"–", "-"},      {"·", "*"},      {"⋅", "*"},
    {"⁻", "-"},      {"¹", "1"},      {"²", "2"},      {"³", "3"},      {"⁴", "4"},
    {"µ", "u"},      {"μ", "u"},      {"º", "°"},      {"℃", "°C"},     {"℉", "°F"},
    {"\u2126", "Ω"}, {"\u212a", "K"}, {"\u3000", " "}, {"【", "["},     {"】", "]"},
};

/* What East Asian keyboards give for "!" to "~": U+FF01 to U+FF5E. Any other text gives 0. */
static int from_full_width(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;

    if (bytes[0] != 0xEF || (bytes[1] != 0xBC && bytes[1] != 0xBD) || (bytes[2] & 0xC0) != 0x80) {
        return 0;
    }
    int plain = ' ' + (bytes[1] - 0xBC) * 64 + (bytes[2] - 0x80);
    return plain <= '~' ? plain : 0;
}

/* Adds the first character or byte of `text`, and returns how many bytes that used. */
static size_t add_plain(struct buffer *out, const char *text)
{
    int narrow = from_full_width(text);

    if (narrow != 0) {
        buffer_add_byte(out, narrow);
        return strlen("！");
    }
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        size_t size = strlen(spellings[i].typographic);
        if (strncmp(text, spellings[i].typographic, size) == 0) {
            buffer_add_text(out, spellings[i].plain);
            return size;
        }
    }
    buffer_add_byte(out, *text);
    return 1;
}

char *scan_plain_copy(const char *text)
{
    struct buffer plain = {0};

    while (*text != '\0') {
        text += add_plain(&plain, text);
    }
    while (plain.size > 0 && plain.data[plain.size - 1] == ' ') {
        buffer_truncate(&plain, plain.size - 1);
    }
    const char *start = buffer_text(&plain);
    char *copy = copy_text(start + strspn(start, " "));
    buffer_free(&plain);
    return copy;
}

locale_t scan_locale(void)
{
    static locale_t locale;

    if (locale == (locale_t)0) {
        locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    }
    return locale;
}

/* Turns a decimal comma into a point, unless it could as well separate thousands. */
static bool settle_comma(char *text, struct failure *failure)
{
    char *digits = text + (*text == '-' || *text == '+');
    size_t before = strspn(digits, DIGITS);
    char *comma = digits + before;

    if (*comma != ',') {
        return true;
    }
    size_t after = strspn(comma + 1, DIGITS);
    char next = comma[1 + after];
    bool grouped_again = next == ',' || next == '.';
    bool has_exponent = next == 'e' || next == 'E';
    bool may_be_thousands = before >= 1 && before <= 3 && digits[0] != '0' && after == 3;

    if (may_be_thousands && !grouped_again && !has_exponent) {
        int head = (int)(comma - text);
        return fail(failure,
                    "\"%.*s\" is ambiguous, as the comma may mark decimals or thousands; "
                    "write %.*s.%.3s or %.*s%.3s",
                    head + 4, text, head, text, comma + 1, head, text, comma + 1);
    }
    if (after > 0) {
        *comma = '.';
    }
    return true;
}

static bool digits_go_on(const char *rest)
{
    return *rest != '\0' && strchr(",.' _", *rest) != NULL && isdigit((unsigned char)rest[1]) &&
           strncmp(rest, " 1/", 3) != 0;
}

bool scan_number(const char **text, double *number, struct failure *failure)
{
    struct buffer copy = {0};
    char *end;

    buffer_add(&copy, *text, strlen(*text) + 1);
    bool settled = settle_comma(copy.data, failure);
    double value = strtod_l(copy.data, &end, scan_locale());
    size_t used = (size_t)(end - copy.data);
    buffer_free(&copy);

    if (!settled) {
        return false;
    }
    if (used == 0) {
        return fail(failure, "\"%.60s\" is not a number; write one like 12, -0.5 or 3e-6", *text);
    }
    if (!isfinite(value)) {
        return fail(failure, "\"%.60s\" is not a finite number", *text);
    }
    if (digits_go_on(*text + used)) {
        return fail(failure, "\"%.60s\" has separators among its digits; write it like 1234567.8",
                    *text);
    }
    *number = value;
    *text += used;
    return true;
}

bool number_parse(const char *text, double *number, struct failure *failure)
{
    char *plain = scan_plain_copy(text);
    const char *rest = plain;
    bool ok = scan_number(&rest, number, failure);

    if (ok && *rest != '\0') {
        ok = fail(failure, "\"%.60s\" is not a plain number; nothing may follow the digits", plain);
    }
    free(plain);
    return ok;
}
