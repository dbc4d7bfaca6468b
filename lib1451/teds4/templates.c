/* The standard's templates, with their fields in stream order. */
#include "table.h"

/* Groups that several templates have */

static const struct ieee1451_teds4_field cal_initials = {"CalInitials", "Calibrated by", "",
                                                         IEEE1451_TEDS4_LETTERS, 15};
static const struct ieee1451_teds4_field cal_period = {
    "CalPeriod", "Calibration period", "days", IEEE1451_TEDS4_INTEGER, 12, SOURCED};
static const struct ieee1451_teds4_field response = {
    "RespTime", "Response time", "s", IEEE1451_TEDS4_GEOMETRIC, 6, UNVERIFIED, 1e-6, 0.146};
static const struct ieee1451_teds4_field measurand = {
    "Measurand",
    "Physical unit",
    "",
    IEEE1451_TEDS4_WORD,
    6,
    .words = WORDS("K", "°C", "strain", "microstrain", "N", "lb", "kgf", "m/s²", "g", "N·m/rad",
                   "N·m", "oz·in", "Pa", "psi", "kg", "gram", "m", "mm", "in", "m/s", "mph", "ft/s",
                   "rad", "degree", "rad/s", "rpm", "Hz", "g/l", "kg/m³", "mol/m³", "mol/l",
                   "m³/m³", "l/l", "kg/s", "m³/s", "m³/h", "gal/min", "ft³/min", "l/min", "RH", "%",
                   "V", "V rms", "A", "A rms", "W")};

#define TAIL CAL_DATE, &cal_initials, &cal_period, MEAS_ID(11)

#define MIN_PHYS "MinPhysVal", "Minimum physical value"
#define MAX_PHYS "MaxPhysVal", "Maximum physical value"
#define MIN_ELEC "MinElecVal", "Minimum electrical value"
#define MAX_ELEC "MaxElecVal", "Maximum electrical value"
#define SCALED(label, unit, bits, start, step, trust)                                              \
    FIELD(label, unit, IEEE1451_TEDS4_LINEAR, bits, trust, start, step)
#define FLOATING(label, unit, flags)                                                               \
    FIELD(label, unit, IEEE1451_TEDS4_SINGLE, 32, SOURCED | (flags))
#define FIXED(label, unit, value) FIELD(label, unit, IEEE1451_TEDS4_CONSTANT, 0, 0, value)

#define PHYS_MEASURED                                                                              \
    FLOATING(MIN_PHYS, "", IEEE1451_TEDS4_MEASURED), FLOATING(MAX_PHYS, "", IEEE1451_TEDS4_MEASURED)
#define PHYS_SCALED(unit, bits, start, step)                                                       \
    SCALED(MIN_PHYS, unit, bits, start, step, SOURCED),                                            \
        SCALED(MAX_PHYS, unit, bits, start, step, SOURCED)
#define ELEC_SCALED(unit, bits, start, step, trust)                                                \
    SCALED(MIN_ELEC, unit, bits, start, step, trust),                                              \
        SCALED(MAX_ELEC, unit, bits, start, step, trust)
#define ELEC_SINGLE(unit) FLOATING(MIN_ELEC, unit, 0), FLOATING(MAX_ELEC, unit, 0)
#define ELEC_FIXED(unit, low, high) FIXED(MIN_ELEC, unit, low), FIXED(MAX_ELEC, unit, high)
#define PRECISION(bits, ...)                                                                       \
    SELECTOR("Precision", "Coding of the electrical range", bits, __VA_ARGS__)

#define VOLTS(name, about, bits) LINEAR(name, about, "V", bits, 0.1, 0.1, SOURCED)
#define AMPS(name, about) GEOMETRIC(name, about, "A", 8, 1e-6, 0.02356, UNVERIFIED)
#define EXCITE_VOLTS_9                                                                             \
    VOLTS("ExciteAmplNom", "Nominal excitation", 9),                                               \
        VOLTS("ExciteAmplMin", "Minimum excitation", 9),                                           \
        VOLTS("ExciteAmplMax", "Maximum excitation", 9)
#define EXCITE_VOLTS_8                                                                             \
    VOLTS("ExciteAmplNom", "Nominal excitation", 8), VOLTS("ExciteAmplMax", "Maximum excitation", 8)
#define EXCITE_AMPS                                                                                \
    AMPS("ExciteAmplNom", "Nominal excitation"), AMPS("ExciteAmplMax", "Maximum excitation")
#define EXCITE_TYPE WORD("ExciteType", "Kind of excitation", 2, "DC", "bipolar DC", "AC")
#define CURRENT_DRAW                                                                               \
    GEOMETRIC("ExciteCurrentDraw", "Greatest current drawn", "A", 6, 1e-6, 0.13, SOURCED)
#define IMPEDANCE(bits, start, tolerance, trust)                                                   \
    GEOMETRIC("SensorImped", "Sensor impedance", "Ω", bits, start, tolerance, trust)
#define BRIDGE_TYPE WORD("BridgeType", "Bridge type", 2, "quarter", "half", "full")

/* 25 and 27: IEPE sensors */

#define PROGRAMMABLE(fixed, switched)                                                              \
    SELECTOR("Programmable", "Programmable sensitivity", 1, WORDS("no", "yes"), fixed, switched)
#define TWO_GAINS(unit, start, tolerance)                                                          \
    WORD("DefaultFR", "Default sensitivity", 2, "none", "low", "high"),                            \
        WORD("Passive", "Can be multiplexed", 1, "no", "yes"),                                     \
        GEOMETRIC("SensLow", "Low sensitivity", unit, 16, start, tolerance, SOURCED),              \
        GEOMETRIC("SensHigh", "High sensitivity", unit, 16, start, tolerance, SOURCED)
#define ONE_RANGE(unit) SENS(unit, 5e-7, 0.00015), HIGH_PASS(8, 0.005, 0.03, SOURCED)
#define TWO_RANGES(unit)                                                                           \
    TWO_GAINS(unit, 5e-7, 0.00015),                                                                \
        GEOMETRIC("TF_HP_S_Low", "High-pass corner at low sensitivity", "Hz", 8, 0.005, 0.03,      \
                  SOURCED),                                                                        \
        GEOMETRIC("TF_HP_S_High", "High-pass corner at high sensitivity", "Hz", 8, 0.005, 0.03,    \
                  SOURCED)
#define FORCE_MECHANICS                                                                            \
    GEOMETRIC("Stiffness", "Stiffness", "N/m", 6, 1e6, 0.1, SOURCED),                              \
        GEOMETRIC("Mass_below", "Mass below the gage", "g", 6, 0.1, 0.1, SOURCED)

static const struct ieee1451_teds4_field *const accelerometer[] = {
    SELECTOR(
        "TransducerType", "Transducer type", 1, WORDS("accelerometer", "force"),
        LIST(PROGRAMMABLE(LIST(ONE_RANGE(PER_ACCELERATION)), LIST(TWO_RANGES(PER_ACCELERATION)))),
        LIST(PROGRAMMABLE(LIST(ONE_RANGE("V/N"), FORCE_MECHANICS),
                          LIST(TWO_RANGES("V/N"), FORCE_MECHANICS, PHASE)))),
    DIRECTION,
    GEOMETRIC("Weight", "Weight", "g", 6, 0.1, 0.1, SOURCED),
    SIGN,
    IF_SET("TransferFunction", "Transfer function given", LOW_PASS(7, 10, 0.05), RESONANCE(9, 100),
           QUALITY(9, 0.4, 0.01), SLOPE, TEMP_COEF(6, -0.8, 0.025)),
    REF_FREQ(0.35, 0.0175),
    REF_TEMP,
    TAIL,
    NULL,
};

static const struct ieee1451_teds4_field *const microphone[] = {
    PROGRAMMABLE(LIST(SENS("V/Pa", 1e-5, 0.0001)), LIST(TWO_GAINS("V/Pa", 1e-5, 0.0001))),
    REF_FREQ(0.35, 0.0175),
    WORD("Refpol", "Polarisation", 2, "prepolarised", "28 V", "200 V"),
    IF_SET("SystemTest", "System test available",
           LINEAR("TestGain", "Test gain", "dB", 10, 0, -0.1, SOURCED)),
    WORD("MicType", "Microphone type", 2, "free field", "pressure", "random", "other"),
    WORD("Size", "Microphone size", 2, "1 inch", "1/2 inch", "1/4 inch", "1/8 inch"),
    LINEAR("Equi_Vol", "Equivalent volume", "m³", 8, 0, 1e-9, SOURCED),
    IF_SET("TransferFunction", "Transfer function given",
           WORD("Resp_Type", "Kind of response", 1, "actuator", "corrected"),
           GEOMETRIC("TF_HP_S_Lowest", "Lowest high-pass corner", "Hz", 7, 0.005, 0.05, SOURCED),
           HIGH_PASS(8, 0.05, 0.01, SOURCED), LOW_PASS(7, 5, 0.02),
           GEOMETRIC("TF_SZm", "Ratio of zero to pole", "", 8, 1, 0.0015, SOURCED),
           RESONANCE(8, 2000), QUALITY(8, 0.2, 0.01),
           GEOMETRIC("TF_KPr2", "Second resonance frequency", "Hz", 6, 10000, 0.03, SOURCED),
           GEOMETRIC("TF_KPq2", "Quality factor at second resonance", "", 7, 0.2, 0.03, SOURCED)),
    SIGN,
    TAIL,
    NULL,
};

/* 30 to 39: sensors with a range */

static const struct ieee1451_teds4_field *const voltage[] = {
    &measurand,
    PHYS_MEASURED,
    PRECISION(2, WORDS("0 to 10 V", "-10 to 10 V", "20 mV", "full"), LIST(ELEC_FIXED("V", 0, 10)),
              LIST(ELEC_FIXED("V", -10, 10)), LIST(ELEC_SCALED("V", 11, -20.5, 0.02, SOURCED)),
              LIST(ELEC_SINGLE("V"))),
    WORD("ACDCCoupling", "Coupling", 1, "DC", "AC"),
    IMPEDANCE(12, 1, 0.0017, SOURCED),
    &response,
    IF_SET("Powered", "Needs power", EXCITE_VOLTS_9, EXCITE_TYPE, CURRENT_DRAW),
    TAIL,
    NULL,
};

static const struct ieee1451_teds4_field *const current[] = {
    &measurand,
    PHYS_MEASURED,
    PRECISION(1, WORDS("4 to 20 mA", "full"), LIST(ELEC_FIXED("A", 0.004, 0.02)),
              LIST(ELEC_SINGLE("A"))),
    &response,
    SELECTOR("Power", "Source of power", 1, WORDS("loop", "external"),
             LIST(VOLTS("LoopSupplyMin", "Minimum loop supply", 9),
                  VOLTS("LoopSupplyMax", "Maximum loop supply", 9)),
             LIST(EXCITE_VOLTS_9, WORD("ExciteType", "Kind of excitation", 1, "DC", "bipolar DC"),
                  CURRENT_DRAW)),
    TAIL,
    NULL,
};

static const struct ieee1451_teds4_field *const resistance[] = {
    &measurand,
    PHYS_MEASURED,
    PRECISION(2, WORDS("10 ohm", "1000 ohm", "1 ohm", "full"),
              LIST(ELEC_SCALED("Ω", 7, 0, 10, SOURCED)),
              LIST(ELEC_SCALED("Ω", 10, 0, 1000, SOURCED)),
              LIST(ELEC_SCALED("Ω", 16, 0, 1, SOURCED)), LIST(ELEC_SINGLE("Ω"))),
    WORD("MapMeth", "Mapping", 2, "linear", "m/(x+b)", "b+m/x"),
    &response,
    EXCITE_AMPS,
    TAIL,
    NULL,
};

/* Sources differ a thousandfold on the 11-bit range, and the 19-bit one's start may be rounded. */
static const struct ieee1451_teds4_field *const bridge[] = {
    &measurand,
    PHYS_MEASURED,
    PRECISION(2, WORDS("11 bits", "19 bits", "full"),
              LIST(ELEC_SCALED("V/V", 11, -1e-3, 1e-6, DISPUTED)),
              LIST(ELEC_SCALED("V/V", 19, -6.55e-3, 25e-9, UNVERIFIED)), LIST(ELEC_SINGLE("V/V"))),
    BRIDGE_TYPE,
    LINEAR("SensorImped", "Bridge impedance", "Ω", 18, 1, 0.1, SOURCED),
    &response,
    EXCITE_VOLTS_9,
    TAIL,
    NULL,
};

/* The frequencies start at 1 or at 10 Hz; only 10 gives the published top value. */
#define EXCITE_HERTZ(name, about) LINEAR(name, about, "Hz", 12, 10, 10, DISPUTED)

static const struct ieee1451_teds4_field *const lvdt[] = {
    WORD("Measurand", "Physical unit", 3, "m", "mm", "in", "rad", "degree"),
    PHYS_MEASURED,
    PRECISION(1, WORDS("11 bits", "full"), LIST(ELEC_SCALED("V/V", 11, -1, 0.001, SOURCED)),
              LIST(ELEC_SINGLE("V/V"))),
    &response,
    EXCITE_VOLTS_8,
    EXCITE_HERTZ("ExciteFreqNom", "Nominal excitation frequency"),
    EXCITE_HERTZ("ExciteFreqMin", "Minimum excitation frequency"),
    EXCITE_HERTZ("ExciteFreqMax", "Maximum excitation frequency"),
    IMPEDANCE(7, 1, 0.043, UNVERIFIED),
    TAIL,
    NULL,
};

static const struct ieee1451_teds4_field *const strain_gage[] = {
    PHYS_SCALED("strain", 14, -0.4, 50e-6),
    ELEC_SCALED("V/V", 14, -1, 125e-6, SOURCED),
    WORD("GageType", "Gage arrangement", 5, "single", "2 Poisson", "2 opposite sign", "2 same sign",
         "2 chevron", "4 Poisson same sign", "4 Poisson opposite sign", "4 uniaxial", "4 chevron",
         "tee grid 1", "tee grid 2", "delta grid 1", "delta grid 2", "delta grid 3",
         "rectangular grid 1", "rectangular grid 2", "rectangular grid 3"),
    GEOMETRIC("GageFactor", "Gage factor", "", 13, 1.5, 0.000422, SOURCED),
    LINEAR("GageTransSens", "Transverse sensitivity", "%", 9, -5, 0.02, SOURCED),
    LINEAR("GageOffset", "Zero offset", "V/V", 20, -0.05, 1e-7, SOURCED),
    LINEAR("PoissonCoef", "Poisson's ratio", "", 14, 0, 1e-4, SOURCED),
    LINEAR("YoungsMod", "Young's modulus", "Pa", 14, 0, 1e8, SOURCED),
    GEOMETRIC("GageArea", "Area of each gage", "mm²", 7, 0.2, 0.04, SOURCED),
    BRIDGE_TYPE,
    IMPEDANCE(13, 50, 0.000328, SOURCED),
    &response,
    EXCITE_VOLTS_8,
    TAIL,
    NULL,
};

static const struct ieee1451_teds4_field *const thermocouple[] = {
    PHYS_SCALED("°C", 11, -273, 1),
    ELEC_SCALED("V", 7, -0.025, 0.001, SOURCED),
    WORD("TCType", "Thermocouple type", 4, "B", "E", "J", "K", "N", "R", "S", "T", "non-standard"),
    WORD("CJSource", "Cold junction", 1, "needs compensation", "compensated"),
    IMPEDANCE(12, 1, 0.00155, SOURCED),
    &response,
    TAIL,
    NULL,
};

#define R0 "RTDCoef_R0", "Resistance at 0 °C"
#define COEF_A "RTDCoef_A", "Callendar-Van Dusen A"
#define COEF_B "RTDCoef_B", "Callendar-Van Dusen B"
#define COEF_C "RTDCoef_C", "Callendar-Van Dusen C"
#define CURVE(a, b, c)                                                                             \
    LIST(FIXED(COEF_A, "1/°C", a), FIXED(COEF_B, "1/°C²", b), FIXED(COEF_C, "1/°C⁴", c))

/* Only the ranges of the short B and C are published, so their steps are estimates. */
static const struct ieee1451_teds4_field *const rtd[] = {
    PHYS_SCALED("°C", 11, -200, 1),
    SCALED(MIN_ELEC, "Ω", 11, 0, 1, SOURCED),
    SCALED(MAX_ELEC, "Ω", 13, 0, 1, SOURCED),
    SELECTOR("R0", "Nominal resistance", 2, WORDS("100 ohm", "120 ohm", "1000 ohm", "custom"),
             LIST(FIXED(R0, "Ω", 100)), LIST(FIXED(R0, "Ω", 120)), LIST(FIXED(R0, "Ω", 1000)),
             LIST(FIELD(R0, "Ω", IEEE1451_TEDS4_GEOMETRIC, 20, SOURCED, 1, 4.5e-6))),
    SELECTOR("Curve", "RTD curve", 3,
             WORDS("alpha 0.003750", "alpha 0.003851", "alpha 0.003911", "alpha 0.003916",
                   "alpha 0.003920", "alpha 0.003928", "custom", "custom full"),
             CURVE(3.8100e-3, -6.0200e-7, -6.000e-12), CURVE(3.9083e-3, -5.7750e-7, -4.183e-12),
             CURVE(3.9692e-3, -5.8495e-7, -4.229e-12), CURVE(3.9739e-3, -5.8700e-7, -4.39e-12),
             CURVE(3.9787e-3, -5.8685e-7, -4.160e-12), CURVE(3.9888e-3, -5.915e-7, -3.816e-12),
             LIST(SCALED(COEF_A, "1/°C", 13, 3.8e-3, 2.5e-8, SOURCED),
                  SCALED(COEF_B, "1/°C²", 10, -6.1e-7, 5e-11, DISPUTED),
                  SCALED(COEF_C, "1/°C⁴", 7, -6e-12, 2.4e-14, DISPUTED)),
             LIST(FLOATING(COEF_A, "1/°C", 0), FLOATING(COEF_B, "1/°C²", 0),
                  FLOATING(COEF_C, "1/°C⁴", 0))),
    &response,
    EXCITE_AMPS,
    TAIL,
    NULL,
};

static const struct ieee1451_teds4_field *const thermistor[] = {
    PHYS_SCALED("°C", 11, -200, 1),
    ELEC_SCALED("Ω", 18, 0, 1, SOURCED),
    FIELD(R0, "Ω", IEEE1451_TEDS4_GEOMETRIC, 20, SOURCED, 10, 6.3e-6),
    SINGLE("SteinhartA", "Steinhart-Hart A", "1/K"),
    SINGLE("SteinhartB", "Steinhart-Hart B", "1/K"),
    SINGLE("SteinhartC", "Steinhart-Hart C", "1/K"),
    &response,
    EXCITE_AMPS,
    GEOMETRIC("SelfHeating", "Self-heating constant", "W/°C", 5, 0.25e-3, 0.074, SOURCED),
    TAIL,
    NULL,
};

static const struct ieee1451_teds4_field *const potentiometer[] = {
    &measurand,
    PHYS_MEASURED,
    PRECISION(1, WORDS("0 to 1 V/V", "20 bits"), LIST(ELEC_FIXED("V/V", 0, 1)),
              LIST(ELEC_SCALED("V/V", 20, 0, 1e-6, SOURCED))),
    IMPEDANCE(12, 1, 0.0017, SOURCED),
    &response,
    EXCITE_VOLTS_9,
    EXCITE_TYPE,
    TAIL,
    NULL,
};

/* 40 to 42: calibration. The published steps of a point and of a start do not reach 100 %. */

static const struct ieee1451_teds4_field *const table[] = {
    WORD("CalTable_Domain", "Domain", 1, "electrical", "physical"),
    COUNT("CalTable", "Calibration points", 7, "CalPoint",
          LINEAR("CalPoint_DomainValue", "Place in the span", "%", 16, 0, 0.0015, DISPUTED),
          LINEAR("CalPoint_RangeValue", "Deviation, of the span", "%", 21, -100, 1e-4, SOURCED)),
    NULL,
};

static const struct ieee1451_teds4_field *const curve[] = {
    WORD("CalCurve_Domain", "Domain", 1, "electrical", "physical"),
    COUNT("CalCurve", "Segments", 8, "Segment",
          LINEAR("CalCurve_PieceStart", "Start in the span", "%", 13, 0, 0.01, DISPUTED),
          COUNT("CalCurve_Poly", "Terms", 7, "Term",
                LINEAR("CalCurve_Power", "Power", "", 7, -32, 0.5, SOURCED),
                SINGLE("CalCurve_Coef", "Coefficient", ""))),
    NULL,
};

static const struct ieee1451_teds4_field *const frequency_response[] = {
    COUNT("TF_Table", "Response points", 7, "TF_Point",
          GEOMETRIC("TF_Table_Freq", "Frequency", "Hz", 15, 1, 0.000215, UNVERIFIED),
          LINEAR("TF_Table_Ampl", "Amplitude deviation", "%", 21, -100, 1e-4, SOURCED)),
    NULL,
};

enum {
    FIRST_ID = IEEE1451_TEDS4_LAST_LEGACY + 1
};

static const struct ieee1451_teds4_section templates[] = {
    {25, "Accelerometer or force transducer", accelerometer},
    {26, "Charge amplifier with accelerometer", NULL},
    {27, "Microphone with preamplifier", microphone},
    {28, "Microphone preamplifier", NULL},
    {29, "Capacitive microphone", NULL},
    {30, "Voltage output sensor", voltage},
    {31, "Current loop sensor", current},
    {32, "Resistance sensor", resistance},
    {33, "Bridge sensor", bridge},
    {34, "LVDT or RVDT", lvdt},
    {35, "Strain gage", strain_gage},
    {36, "Thermocouple", thermocouple},
    {37, "RTD", rtd},
    {38, "Thermistor", thermistor},
    {39, "Potentiometric divider", potentiometer},
    {40, "Calibration table", table},
    {41, "Calibration curve", curve},
    {42, "Frequency response table", frequency_response},
    {43, "Charge amplifier with force transducer", NULL},
};

const struct ieee1451_teds4_section *ieee1451_teds4_template(unsigned id)
{
    if (id < FIRST_ID) {
        return lib1451_teds4_legacy(id);
    }
    return id - FIRST_ID < sizeof templates / sizeof *templates ? &templates[id - FIRST_ID] : NULL;
}
