/* Units that only UDUNITS knows, taken apart into SI exponents. */
#include "teds/quantity/scan.h"

#include "support/memory.h"

#include <string.h>
#include <udunits2.h>

static const char *const base_symbols[IEEE1451_BASE_UNITS] = {"rad", "sr", "m",   "kg", "s",
                                                              "A",   "K",  "mol", "cd"};

/* The symbols that people mean as UDUNITS does. To it, "a" is an area and "pk" a peck. */
static const char *const trusted_symbols[] = {
    "hr",   "yr",  "L",     "l",     "cc",  "bbl", "floz", "t",    "lb",   "in",
    "ft",   "yd",  "mi",    "Å",     "kt",  "kts", "rps",  "ppb",  "ppmv", "ppbv",
    "kgf",  "gf",  "lbf",   "ozf",   "atm", "ksi", "Hg",   "mmHg", "mmhg", "cmHg",
    "inHg", "H2O", "cmH2O", "ftH2O", "St",  "cal", "eV",   "VA",   "hp",   "Oe",
    "°K",   "°R",  "Bq",    "Ci",    "Gy",  "Sv",  "kat",  "Bd",   "bps",
};

static ut_visitor visitor;

static ut_status add_power(const ut_unit *base, int power, struct unit *unit)
{
    const char *symbol = ut_get_symbol(base, UT_ASCII);

    /* UDUNITS holds the steradian as rad^2. */
    if (symbol != NULL && strcmp(symbol, "rad") == 0 && power % 2 == 0) {
        symbol = "sr";
        power /= 2;
    }
    for (size_t i = 0; symbol != NULL && i < IEEE1451_BASE_UNITS; i++) {
        if (strcmp(symbol, base_symbols[i]) == 0) {
            unit->si.halves[i] = (int8_t)(2 * power);
            return UT_SUCCESS;
        }
    }
    return UT_VISIT_ERROR;
}

static ut_status visit_basic(const ut_unit *base, void *unit)
{
    return add_power(base, 1, unit);
}

static ut_status visit_product(const ut_unit *whole, int count, const ut_unit *const *bases,
                               const int *powers, void *unit)
{
    ut_status status = UT_SUCCESS;

    (void)whole;
    for (int i = 0; i < count && status == UT_SUCCESS; i++) {
        status = add_power(bases[i], powers[i], unit);
    }
    return status;
}

static ut_status visit_scaled(const ut_unit *whole, double scale, const ut_unit *underlying,
                              double origin, void *result)
{
    struct unit *unit = result;

    (void)whole;
    unit->scale = scale;
    unit->offset = scale * origin;
    return ut_accept_visitor(underlying, &visitor, unit);
}

static ut_status refuse_timestamp(const ut_unit *whole, const ut_unit *step, double origin,
                                  void *unit)
{
    (void)whole, (void)step, (void)origin, (void)unit;
    return UT_VISIT_ERROR;
}

static ut_status refuse_logarithm(const ut_unit *whole, double base, const ut_unit *reference,
                                  void *unit)
{
    return refuse_timestamp(whole, reference, base, unit);
}

static ut_visitor visitor = {visit_basic, visit_product, visit_scaled, refuse_timestamp,
                             refuse_logarithm};

static ut_system *database(void)
{
    static ut_system *units;

    if (units == NULL) {
        ut_set_error_message_handler(ut_ignore);
        units = ut_read_xml(NULL);
    }
    return units;
}

/* Not by ut_parse(), which takes any prefix before any symbol. */
static ut_unit *look_up(const ut_system *units, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(trusted_symbols); i++) {
        if (strcmp(name, trusted_symbols[i]) == 0) {
            return ut_get_unit_by_symbol(units, name);
        }
    }
    return ut_get_unit_by_name(units, name);
}

bool unit_from_database(const char *name, struct unit *unit, struct failure *failure)
{
    ut_system *units = database();

    if (units == NULL) {
        return fail(failure,
                    "the unit \"%.60s\" needs the UDUNITS database, which cannot be read; "
                    "install it (Debian: libudunits2-data) or write an SI symbol",
                    name);
    }
    ut_unit *found = look_up(units, name);
    if (found == NULL) {
        return fail(failure,
                    "unknown unit \"%.60s\"; write a symbol or name such as V, kPa, degC, m/s^2, "
                    "psi or %%, minding the case",
                    name);
    }
    *unit = (struct unit){.scale = 1};
    ut_status status = ut_accept_visitor(found, &visitor, unit);
    ut_free(found);
    return status == UT_SUCCESS || fail(failure, "\"%.60s\" is no multiple of an SI unit", name);
}
