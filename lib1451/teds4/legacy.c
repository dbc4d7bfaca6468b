/* The templates of the version 0.9 drafts. */
#include "table.h"

static const struct ieee1451_teds4_section templates[] = {
    {0, "Accelerometer (legacy)",
     LIST(CAL_DATE, SENS(PER_ACCELERATION, 1e-4, 1e-4), REF_FREQ(10.17501895022, 0.015),
          HIGH_PASS(12, 0.01, 0.001, SOURCED), SIGN, DIRECTION, MEAS_ID(9))},
    {1, "Accelerometer with transfer function (legacy)",
     LIST(CAL_DATE, SENS(PER_ACCELERATION, 1e-4, 1e-4), REF_FREQ(8, 0.015),
          HIGH_PASS(12, 0.01, 0.0015, SOURCED), SIGN, LOW_PASS(12, 20, 0.0015), RESONANCE(9, 100),
          QUALITY(8, 0.3, 0.03), GEOMETRIC("TF_SL", "Amplitude slope", "", 7, 0.85, 0.001, SOURCED),
          PHASE, GEOMETRIC("TempCoef", "Temperature coefficient", "", 9, 1e-6, 0.01, SOURCED),
          DIRECTION, MEAS_ID(9))},
    {12, "Microphone (legacy)",
     LIST(CAL_DATE, SENS("V/Pa", 1e-4, 1e-4), CONSTANT("Reffreq", "Reference frequency", "Hz", 250),
          WORD("Prepolarized", "Prepolarised", 1, "no", "yes"), MEAS_ID(9))},
    {24, "Accelerometer with transfer function and temperature (legacy)",
     LIST(CAL_DATE, SENS(PER_ACCELERATION, 5e-7, 0.00015), REF_FREQ(7.991035024961, 0.014735074616),
          SIGN, HIGH_PASS(12, 0.01, 0.0015, DISPUTED), LOW_PASS(12, 20, 0.0015), RESONANCE(9, 100),
          QUALITY(7, 0.3, 0.03), SLOPE, TEMP_COEF(9, -0.5, 0.002), REF_TEMP, DIRECTION,
          MEAS_ID(11))},
};

const struct ieee1451_teds4_section *lib1451_teds4_legacy(unsigned id)
{
    for (size_t i = 0; i < sizeof templates / sizeof *templates; i++) {
        if ((unsigned)templates[i].id == id) {
            return &templates[i];
        }
    }
    return NULL;
}
