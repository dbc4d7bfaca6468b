/* From bytes on the wire to physical values, and back. */
#ifndef LIB1451_CORRECTION_H
#define LIB1451_CORRECTION_H

#include <lib1451/teds2.h>

IEEE1451_BEGIN_DECLS

/*
 * Whether model, length and bits fit together. The calls below need that, but for
 * ieee1451_data_size(). A length of 0, as an event sensor has, holds no value and is not valid.
 */
bool ieee1451_data_is_valid(const struct ieee1451_data_format *format);

/* The bytes that one trigger moves. */
size_t ieee1451_data_size(const struct ieee1451_data_format *format);

/* One value's raw number. Bits that are not significant are ignored. */
double ieee1451_data_decode(const struct ieee1451_data_format *format, const uint8_t *bytes);

/*
 * Stores the code nearest to `raw`. IEEE1451_ERROR_RANGE, with nothing stored, if that is outside
 * the model or `raw` is not finite.
 */
enum ieee1451_error ieee1451_data_encode(const struct ieee1451_data_format *format, double raw,
                                         uint8_t *bytes);

/* The least and the greatest raw number, and the distance between codes (0 for floats). */
struct ieee1451_data_span {
    double least;
    double greatest;
    double step;
};

struct ieee1451_data_span ieee1451_data_span_of(const struct ieee1451_data_format *format);

/*
 * Evaluates a decoded calibration at one value for each of its inputs: raw to physical for a
 * sensor, physical to raw for an actuator. Beyond the outer boundaries, compared as float32, the
 * nearest segment is extrapolated and *outside is set; otherwise it is cleared.
 */
double ieee1451_correct(const struct ieee1451_teds2_calibration *calibration, const double *inputs,
                        bool *outside);

/*
 * The reverse: finds the value of inputs[unknown], within its boundaries, at which the calibration
 * gives `output`, the other inputs staying as they are. On entry inputs[unknown] is a guess, and
 * of several answers the nearest wins. Where there is none it leaves the value that comes closest
 * and returns false. Curves are searched in steps, so two answers very close together may be
 * missed.
 */
bool ieee1451_correct_inverse(const struct ieee1451_teds2_calibration *calibration, double *inputs,
                              size_t unknown, double output);

IEEE1451_END_DECLS

#endif
