/* From an electrical reading to the physical value. */
#include <lib1451/teds4.h>

#include <math.h>
#include <string.h>

enum {
    FIRST_RANGED = 30,
    STRAIN_GAGE = 35,
    THERMOCOUPLE,
    RTD,
    THERMISTOR,
    FIRST_CALIBRATION = 40
};

enum term {
    MIN_PHYS,
    MAX_PHYS,
    MIN_ELEC,
    MAX_ELEC,
    MAP,
    SENS,
    SIGN,
    PROGRAMMABLE,
    R0,
    A,
    B,
    C,
    GAGE,
    FACTOR,
    OFFSET,
    POISSON,
    BRIDGE,
    TERMS
};

static const struct {
    const char *name;
    enum term term;
} wanted[] = {
    {"MinPhysVal", MIN_PHYS}, {"MaxPhysVal", MAX_PHYS},
    {"MinElecVal", MIN_ELEC}, {"MaxElecVal", MAX_ELEC},
    {"MapMeth", MAP},         {"Sens", SENS},
    {"Sign", SIGN},           {"Programmable", PROGRAMMABLE},
    {"RTDCoef_R0", R0},       {"RTDCoef_A", A},
    {"RTDCoef_B", B},         {"RTDCoef_C", C},
    {"SteinhartA", A},        {"SteinhartB", B},
    {"SteinhartC", C},        {"GageType", GAGE},
    {"GageFactor", FACTOR},   {"GageOffset", OFFSET},
    {"PoissonCoef", POISSON}, {"BridgeType", BRIDGE},
};

struct sensor {
    int id; /* of the first transducer template */
    bool collecting;
    bool calibrated;
    const char *unit;
    double terms[TERMS];
    bool disputed[TERMS];
    enum ieee1451_teds4_status status; /* the first reason to refuse */
};

static void note_section(void *context, const struct ieee1451_teds4_section *section)
{
    struct sensor *sensor = context;
    sensor->calibrated = sensor->calibrated || section->id >= FIRST_CALIBRATION;
    sensor->collecting = sensor->id == IEEE1451_TEDS4_BASIC;
    if (sensor->collecting) {
        sensor->id = section->id;
    }
}

static const char *unit_sensed(const char *sensitivity_unit)
{
    const char *divisor = sensitivity_unit + strlen("V/");
    return *divisor == '(' ? "m/s²" : divisor;
}

static bool note_field(void *context, const struct ieee1451_teds4_field *field, uint32_t *code)
{
    struct sensor *sensor = context;
    if (!sensor->collecting) {
        return true;
    }
    if (strcmp(field->name, "Measurand") == 0) {
        sensor->unit = ieee1451_teds4_word(field, *code);
    } else if (strcmp(field->name, "Sens") == 0) {
        sensor->unit = unit_sensed(field->unit);
    } else if (strcmp(field->name, "MinPhysVal") == 0 && field->unit[0] != '\0') {
        sensor->unit = field->unit;
    }
    for (size_t i = 0; i < sizeof wanted / sizeof *wanted; i++) {
        if (strcmp(field->name, wanted[i].name) == 0) {
            sensor->terms[wanted[i].term] = ieee1451_teds4_value(field, *code);
            sensor->disputed[wanted[i].term] = (field->flags & IEEE1451_TEDS4_DISPUTED) != 0;
        }
    }
    return true;
}

static double refuse(struct sensor *sensor, enum ieee1451_teds4_status reason)
{
    if (sensor->status == IEEE1451_TEDS4_OK) {
        sensor->status = reason;
    }
    return NAN;
}

static double need(struct sensor *sensor, enum term term)
{
    if (sensor->disputed[term]) {
        return refuse(sensor, IEEE1451_TEDS4_DISPUTED_SCALE);
    }
    return isfinite(sensor->terms[term]) ? sensor->terms[term]
                                         : refuse(sensor, IEEE1451_TEDS4_UNSPECIFIED);
}

static double by_sensitivity(struct sensor *sensor, double volts)
{
    if (sensor->terms[PROGRAMMABLE] != 0) {
        return refuse(sensor, IEEE1451_TEDS4_GAIN_UNKNOWN);
    }
    return (sensor->terms[SIGN] != 0 ? -volts : volts) / need(sensor, SENS);
}

static double by_range(struct sensor *sensor, double reading)
{
    /* No source says which quantity is x in the two inverse mappings. */
    if (sensor->terms[MAP] != 0) {
        return refuse(sensor, IEEE1451_TEDS4_NO_MAPPING);
    }
    double electrical = need(sensor, MIN_ELEC);
    double physical = need(sensor, MIN_PHYS);
    double run = need(sensor, MAX_ELEC) - electrical;
    double rise = need(sensor, MAX_PHYS) - physical;
    if (run == 0 || rise == 0) {
        return refuse(sensor, IEEE1451_TEDS4_ZERO_SLOPE);
    }
    return physical + (reading - electrical) / run * rise;
}

/* Callendar-Van Dusen: a quadratic, whose root Newton's method refines below 0 °C. */
static double by_rtd(struct sensor *sensor, double ohms)
{
    double a = need(sensor, A);
    double b = need(sensor, B);
    double rise = ohms / need(sensor, R0) - 1;
    double t = 2 * rise / (a + sqrt(a * a + 4 * b * rise));
    if (rise >= 0) {
        return t;
    }
    double c = need(sensor, C);
    double step = 0;
    for (int i = 0; i < 8; i++) {
        step = (t * (a + t * (b + c * t * (t - 100))) - rise) /
               (a + t * (2 * b + c * t * (4 * t - 300)));
        t -= step;
    }
    return ohms > 0 && fabs(step) < 1e-3 && t > -273.15 ? t : NAN;
}

static double by_thermistor(struct sensor *sensor, double ohms)
{
    double ln = log(ohms);
    double per_kelvin = need(sensor, A) + ln * (need(sensor, B) + need(sensor, C) * ln * ln);
    return ohms > 0 && per_kelvin > 0 ? 1 / per_kelvin - 273.15 : NAN;
}

/*
 * The Wheatstone bridge, solved for the change in a gage's resistance. Chevrons measure shear, and
 * the names of the Poisson full bridges do not settle their wiring, so those are refused.
 */
static double resistance_change(struct sensor *sensor, double v)
{
    enum {
        SINGLE,
        TWO_POISSON,
        TWO_OPPOSITE,
        FOUR_UNIAXIAL = 7,
        FIRST_GRID = 9,
        LAST_GRID = 16
    };
    enum {
        QUARTER,
        HALF,
        FULL
    };
    int gage = (int)sensor->terms[GAGE];
    int bridge = (int)sensor->terms[BRIDGE];
    if (bridge == QUARTER && (gage == SINGLE || (gage >= FIRST_GRID && gage <= LAST_GRID))) {
        return fabs(v) < 0.5 ? 4 * v / (1 - 2 * v) : NAN;
    }
    if (bridge == HALF && gage == TWO_POISSON) {
        double poisson = need(sensor, POISSON);
        return fabs(v) < 0.5 ? 4 * v / (1 + poisson - 2 * v * (1 - poisson)) : NAN;
    }
    if (bridge == HALF && gage == TWO_OPPOSITE) {
        return fabs(v) < 0.5 ? 2 * v : NAN;
    }
    if (bridge == FULL && gage == FOUR_UNIAXIAL) {
        return fabs(v) < 1 ? v : NAN;
    }
    return refuse(sensor, IEEE1451_TEDS4_NO_MAPPING);
}

static double physical_value(struct sensor *sensor, double reading)
{
    switch (sensor->id) {
    case IEEE1451_TEDS4_BASIC:
        return refuse(sensor, IEEE1451_TEDS4_NO_MAPPING);
    case STRAIN_GAGE:
        return resistance_change(sensor, reading - need(sensor, OFFSET)) / need(sensor, FACTOR);
    case THERMOCOUPLE:
        return refuse(sensor, IEEE1451_TEDS4_THERMOCOUPLE);
    case RTD:
        return by_rtd(sensor, reading);
    case THERMISTOR:
        return by_thermistor(sensor, reading);
    default:
        return sensor->id < FIRST_RANGED ? by_sensitivity(sensor, reading)
                                         : by_range(sensor, reading);
    }
}

enum ieee1451_teds4_status ieee1451_teds4_convert(const struct ieee1451_teds4_stream *stream,
                                                  double electrical,
                                                  struct ieee1451_teds4_quantity *physical)
{
    struct sensor sensor = {.id = IEEE1451_TEDS4_BASIC};
    struct ieee1451_teds4_visitor visitor = {&sensor, note_section, note_field};
    struct ieee1451_teds4_outline outline;
    /* What was not read might hold a calibration, so any failure refuses. */
    sensor.status = ieee1451_teds4_decode(stream, &visitor, &outline);
    if (sensor.calibrated) {
        refuse(&sensor, IEEE1451_TEDS4_CALIBRATED);
    }
    double value = physical_value(&sensor, electrical);
    if (sensor.unit == NULL) {
        refuse(&sensor, IEEE1451_TEDS4_UNSPECIFIED);
    }
    if (!isfinite(value) || !isfinite(electrical)) {
        refuse(&sensor, IEEE1451_TEDS4_NO_SOLUTION);
    }
    physical->value = sensor.status == IEEE1451_TEDS4_OK ? value : NAN;
    physical->unit = sensor.unit != NULL ? sensor.unit : "";
    return sensor.status;
}
