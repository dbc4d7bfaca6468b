#include <lib1451/units.h>

#include <string.h>

static const char base_symbols[IEEE1451_BASE_UNITS][4] = {"rad", "sr", "m",   "kg", "s",
                                                          "A",   "K",  "mol", "cd"};

static const struct named_unit {
    char symbol[4];
    int8_t halves[IEEE1451_BASE_UNITS];
} named_units[] = {
    {"Hz", {0, 0, 0, 0, -2}},
    {"N", {0, 0, 2, 2, -4}},
    {"Pa", {0, 0, -2, 2, -4}},
    {"J", {0, 0, 4, 2, -4}},
    {"W", {0, 0, 4, 2, -6}},
    {"C", {0, 0, 0, 0, 2, 2}},
    {"V", {0, 0, 4, 2, -6, -2}},
    {"F", {0, 0, -4, -2, 8, 4}},
    {"ohm", {0, 0, 4, 2, -6, -4}},
    {"S", {0, 0, -4, -2, 6, 4}},
    {"Wb", {0, 0, 4, 2, -4, -2}},
    {"T", {0, 0, 0, 2, -4, -2}},
    {"H", {0, 0, 4, 2, -4, -4}},
    {"lm", {0, 2, 0, 0, 0, 0, 0, 0, 2}},
    {"lx", {0, 2, -4, 0, 0, 0, 0, 0, 2}},
};

/* Each of these returns the new end. Nine factors of "/mol^(127/2)" and a logarithm still fit. */
static char *add_text(char *end, const char *text)
{
    while (*text != '\0') {
        *end++ = *text++;
    }
    return end;
}

static char *add_number(char *end, int number)
{
    for (int place = 100; place > 0; place /= 10) {
        if (number >= place) {
            *end++ = (char)('0' + number / place % 10);
        }
    }
    return end;
}

static char *add_factor(char *end, size_t base, int halves)
{
    end = add_text(end, base_symbols[base]);
    if (halves % 2 != 0) {
        end = add_number(add_text(end, "^("), halves);
        return add_text(end, "/2)");
    }
    return halves == 2 ? end : add_number(add_text(end, "^"), halves / 2);
}

static char *add_product(char *start, const int8_t halves[IEEE1451_BASE_UNITS])
{
    char *end = start;

    for (size_t i = 0; i < sizeof named_units / sizeof named_units[0]; i++) {
        if (memcmp(named_units[i].halves, halves, IEEE1451_BASE_UNITS) == 0) {
            return add_text(end, named_units[i].symbol);
        }
    }
    for (size_t base = 0; base < IEEE1451_BASE_UNITS; base++) {
        if (halves[base] > 0) {
            end = add_factor(add_text(end, end == start ? "" : "*"), base, halves[base]);
        }
    }
    if (end == start) {
        end = add_text(end, "1");
    }
    for (size_t base = 0; base < IEEE1451_BASE_UNITS; base++) {
        if (halves[base] < 0) {
            end = add_factor(add_text(end, "/"), base, -halves[base]);
        }
    }
    return end;
}

bool ieee1451_units_symbol(const struct ieee1451_units *units,
                           char symbol[IEEE1451_UNITS_SYMBOL_SIZE])
{
    char *end = symbol;

    switch (units->kind) {
    case IEEE1451_UNITS_PRODUCT:
        end = add_product(end, units->halves);
        break;
    case IEEE1451_UNITS_RATIO:
        end = add_text(end, "1");
        break;
    case IEEE1451_UNITS_LOG:
        end = add_product(add_text(end, "lg(re "), units->halves);
        end = add_text(end, ")");
        break;
    case IEEE1451_UNITS_LOG_RATIO:
        end = add_text(end, "lg(re 1)");
        break;
    default:
        break;
    }
    *end = '\0';
    return end != symbol;
}
