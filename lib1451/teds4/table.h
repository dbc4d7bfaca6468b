/* The notation of the template tables. */
#ifndef LIB1451_TEDS4_TABLE_H
#define LIB1451_TEDS4_TABLE_H

#include "private.h"

#define FIELD(...) (&(const struct ieee1451_teds4_field){__VA_ARGS__})
#define LIST(...) ((const struct ieee1451_teds4_field *const[]){__VA_ARGS__, NULL})
#define NOTHING ((const struct ieee1451_teds4_field *const[]){NULL})
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define BRANCHES(...) ((const struct ieee1451_teds4_field *const *const[]){__VA_ARGS__})

/* How far a scale can be trusted. */
#define SOURCED IEEE1451_TEDS4_OPTIONAL
#define UNVERIFIED (IEEE1451_TEDS4_OPTIONAL | IEEE1451_TEDS4_UNVERIFIED)
#define DISPUTED (IEEE1451_TEDS4_OPTIONAL | IEEE1451_TEDS4_DISPUTED)

#define LINEAR(name, about, unit, bits, start, step, trust)                                        \
    FIELD(name, about, unit, IEEE1451_TEDS4_LINEAR, bits, trust, start, step)
#define GEOMETRIC(name, about, unit, bits, start, tolerance, trust)                                \
    FIELD(name, about, unit, IEEE1451_TEDS4_GEOMETRIC, bits, trust, start, tolerance)
#define INTEGER(name, about, unit, bits, flags)                                                    \
    FIELD(name, about, unit, IEEE1451_TEDS4_INTEGER, bits, flags)
#define SINGLE(name, about, unit) FIELD(name, about, unit, IEEE1451_TEDS4_SINGLE, 32, SOURCED)
#define CONSTANT(name, about, unit, value)                                                         \
    FIELD(name, about, unit, IEEE1451_TEDS4_CONSTANT, 0, 0, value)
#define LETTERS(name, about, bits) FIELD(name, about, "", IEEE1451_TEDS4_LETTERS, bits)
#define WORD(name, about, bits, ...)                                                               \
    FIELD(name, about, "", IEEE1451_TEDS4_WORD, bits, .words = WORDS(__VA_ARGS__))
#define SELECTOR(name, about, bits, choices, ...)                                                  \
    FIELD(name, about, "", IEEE1451_TEDS4_SELECTOR, bits, .words = (choices),                      \
          .branches = BRANCHES(__VA_ARGS__))
#define IF_SET(name, about, ...)                                                                   \
    SELECTOR(name, about, 1, WORDS("no", "yes"), NOTHING, LIST(__VA_ARGS__))
#define COUNT(name, about, bits, element, ...)                                                     \
    FIELD(name, about, "", IEEE1451_TEDS4_COUNT, bits, .words = WORDS(element),                    \
          .branches = BRANCHES(LIST(__VA_ARGS__)))

/* Fields that the drafts and the standard have in common. */
#define CAL_DATE FIELD("CalDate", "Calibration date", "", IEEE1451_TEDS4_DATE, 16, SOURCED)
#define MEAS_ID(bits) INTEGER("MeasID", "Measurement location", "", bits, SOURCED)
#define SIGN WORD("Sign", "Polarity", 1, "positive", "negative")
#define DIRECTION                                                                                  \
    FIELD("Direction", "Sensitive axis", "", IEEE1451_TEDS4_WORD, 2, SOURCED,                      \
          .words = WORDS("x", "y", "z"))
#define SENS(unit, start, tolerance)                                                               \
    GEOMETRIC("Sens", "Sensitivity", unit, 16, start, tolerance, SOURCED)
#define REF_FREQ(start, tolerance)                                                                 \
    GEOMETRIC("Reffreq", "Reference frequency", "Hz", 8, start, tolerance, SOURCED)
#define REF_TEMP LINEAR("RefTemp", "Reference temperature", "°C", 5, 15, 0.5, SOURCED)
#define HIGH_PASS(bits, start, tolerance, trust)                                                   \
    GEOMETRIC("TF_HP_S", "High-pass corner", "Hz", bits, start, tolerance, trust)
#define LOW_PASS(bits, start, tolerance)                                                           \
    GEOMETRIC("TF_SP", "Low-pass corner", "Hz", bits, start, tolerance, SOURCED)
#define RESONANCE(bits, start)                                                                     \
    GEOMETRIC("TF_KPr", "Resonance frequency", "Hz", bits, start, 0.01, SOURCED)
#define QUALITY(bits, start, tolerance)                                                            \
    GEOMETRIC("TF_KPq", "Quality factor at resonance", "", bits, start, tolerance, SOURCED)
#define SLOPE LINEAR("TF_SL", "Amplitude slope", "%/decade", 7, -6.3, 0.1, SOURCED)
#define PHASE LINEAR("PhaseCorrection", "Phase correction", "°", 6, -3.2, 0.1, SOURCED)
#define TEMP_COEF(bits, start, step)                                                               \
    LINEAR("TempCoef", "Temperature coefficient", "%/°C", bits, start, step, SOURCED)
#define PER_ACCELERATION "V/(m/s²)"

#endif
