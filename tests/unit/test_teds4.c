/* The 1451.4 codec against bytes and values worked by hand. */
#include "tests/unit/harness.h"

#include <lib1451/teds4.h>
#include <math.h>
#include <string.h>

/* Maker 17, model 1, version A1, serial 1; template 42 with one point; the text "Hi". */
#define BASIC 0x11, 0x40, 0x00, 0x20, 0x04, 0x01, 0x00, 0x00
#define BODY 0xA8, 0x04, 0x02, 0x00, 0x40, 0x42, 0xEF, 0xC8, 0x34
#define CHECKSUM 0x6F

struct setting {
    const char *name;
    double value;
};
#define WITH(...) ((struct setting[]){__VA_ARGS__, {NULL, 0}})

static uint8_t memory[2600];
static struct ieee1451_teds4_stream stream = {memory, sizeof memory, 0};
static struct ieee1451_teds4_image image;
static struct ieee1451_teds4_outline outline;

static bool supply(void *context, const struct ieee1451_teds4_field *field, uint32_t *code)
{
    *code = 0;
    for (const struct setting *setting = context; setting->name != NULL; setting++) {
        if (strcmp(setting->name, field->name) == 0) {
            ck_assert_msg(ieee1451_teds4_code(field, setting->value, code), "%s", field->name);
        }
    }
    return true;
}

static void add(const struct ieee1451_teds4_section *section, struct setting *settings)
{
    struct ieee1451_teds4_visitor visitor = {.context = settings, .field = supply};
    ck_assert_int_eq(ieee1451_teds4_encode(&stream, section, &visitor), IEEE1451_TEDS4_OK);
}

static void build(unsigned id, struct setting *settings)
{
    stream.bits = 0;
    add(ieee1451_teds4_basic(id <= IEEE1451_TEDS4_LAST_LEGACY),
        WITH({"Manufacturer", 17}, {"Model", 1}, {"VersionLetter", 1}, {"VersionNumber", 1},
             {"Serial", 1}));
    add(ieee1451_teds4_template(id), settings);
}

static enum ieee1451_teds4_status unpack(const uint8_t *bytes, size_t size)
{
    image.container = IEEE1451_TEDS4_ANY;
    return ieee1451_teds4_unpack(bytes, size, &image, &stream);
}

static void expect_value(double reading, double value, double within, const char *unit)
{
    struct ieee1451_teds4_quantity physical;
    ck_assert_int_eq(ieee1451_teds4_convert(&stream, reading, &physical), IEEE1451_TEDS4_OK);
    ck_assert_double_eq_tol(physical.value, value, within);
    ck_assert_str_eq(physical.unit, unit);
}

static void expect_refusal(double reading, enum ieee1451_teds4_status reason)
{
    struct ieee1451_teds4_quantity physical;
    ck_assert_int_eq(ieee1451_teds4_convert(&stream, reading, &physical), reason);
    ck_assert(isnan(physical.value));
}

START_TEST(encodes_the_worked_bytes)
{
    static const uint8_t expected[] = {BASIC, BODY};
    build(42, WITH({"TF_Table", 1}, {"TF_Table_Freq", 1.00043}, {"TF_Table_Ampl", 0}));
    ck_assert_int_eq(ieee1451_teds4_encode_end(&stream, IEEE1451_TEDS4_END_TEXT),
                     IEEE1451_TEDS4_OK);
    ck_assert(ieee1451_teds4_put(&stream, 'H', 7) && ieee1451_teds4_put(&stream, 'i', 7));
    ck_assert_uint_eq(stream.bits, 134);
    ck_assert_mem_eq(memory, expected, sizeof expected);

    static const uint8_t legacy[] = {0x11, 0x10, 0x00, 0x10, 0x82, 0x00, 0x00, 0x00, 0x30};
    build(12, WITH({"MeasID", 0}));
    ck_assert_mem_eq(memory, legacy, sizeof legacy);
}
END_TEST

START_TEST(first_branches_have_the_published_lengths)
{
    static const unsigned lengths[][2] = {{0, 64},   {1, 115},  {12, 42},  {24, 115}, {25, 103},
                                          {27, 96},  {30, 146}, {31, 150}, {32, 164}, {33, 201},
                                          {34, 209}, {35, 229}, {36, 113}, {37, 127}, {38, 255},
                                          {39, 172}, {40, 8},   {41, 9},   {42, 7}};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        build(lengths[i][0], WITH({"MeasID", 0}));
        ck_assert_uint_eq(stream.bits, 74 + lengths[i][1]);
    }
}
END_TEST

static const struct {
    enum ieee1451_teds4_container container;
    size_t size;
    uint8_t bytes[128];
} worked[] = {
    {IEEE1451_TEDS4_STREAM, 17, {BASIC, BODY}},
    {IEEE1451_TEDS4_STREAM, 32, {BASIC, BODY}},
    {IEEE1451_TEDS4_DS2430A, 32, {CHECKSUM, BASIC, BODY}},
    {IEEE1451_TEDS4_DS2430A_REGISTER_FIRST, 40, {BASIC, CHECKSUM, BODY}},
    {IEEE1451_TEDS4_DS2430A_REGISTER_LAST, 40, {CHECKSUM, BODY, [32] = BASIC}},
    {IEEE1451_TEDS4_DS2431, 64, {CHECKSUM, BASIC, BODY}},
    {IEEE1451_TEDS4_DS2431, 128, {CHECKSUM, BASIC, BODY}},
};

START_TEST(recognises_and_rebuilds_the_worked_images)
{
    uint8_t rebuilt[128];
    ck_assert_int_eq(unpack(worked[_i].bytes, worked[_i].size), IEEE1451_TEDS4_OK);
    ck_assert_int_eq(image.container, worked[_i].container);
    ck_assert_int_eq(ieee1451_teds4_decode(&stream, NULL, &outline), IEEE1451_TEDS4_OK);
    ck_assert_uint_eq(outline.text_length, 2);
    ck_assert_uint_eq(ieee1451_teds4_get(&stream, outline.rest, 7), 'H');
    ck_assert_int_eq(ieee1451_teds4_pack(&stream, &image, rebuilt, sizeof rebuilt),
                     IEEE1451_TEDS4_OK);
    ck_assert_mem_eq(rebuilt, worked[_i].bytes, worked[_i].size);
}
END_TEST

START_TEST(checks_only_the_pages_reached)
{
    uint8_t chip[128] = {CHECKSUM, BASIC, BODY};
    uint8_t rebuilt[128];
    memset(chip + 32, 0xFF, 96);
    ck_assert_int_eq(unpack(chip, sizeof chip), IEEE1451_TEDS4_OK);
    ck_assert_uint_eq(image.erased, 3);
    ck_assert_int_eq(ieee1451_teds4_pack(&stream, &image, rebuilt, sizeof rebuilt),
                     IEEE1451_TEDS4_OK);
    ck_assert_mem_eq(rebuilt, chip, sizeof chip);
    chip[100] = 7;
    ck_assert_int_eq(unpack(chip, sizeof chip), IEEE1451_TEDS4_OK);
    chip[0] = 0x70;
    ck_assert_int_eq(unpack(chip, sizeof chip), IEEE1451_TEDS4_BAD_CHECKSUM);
    ck_assert(image.bad_page == 0 && image.stored == 0x70 && image.computed == CHECKSUM);
    ck_assert_int_eq(unpack(chip + 32, 32), IEEE1451_TEDS4_BLANK);
    ck_assert_int_eq(unpack((uint8_t[32]){CHECKSUM, BODY}, 32), IEEE1451_TEDS4_NO_REGISTER);
}
END_TEST

START_TEST(names_what_it_cannot_read)
{
    build(33, WITH({"Precision", 2}));
    uint32_t end = stream.bits;
    ck_assert(ieee1451_teds4_put(&stream, 26 << 2, 32));
    ck_assert_int_eq(ieee1451_teds4_decode(&stream, NULL, &outline),
                     IEEE1451_TEDS4_UNKNOWN_TEMPLATE);
    ck_assert(outline.failed_id == 26 && outline.templates == 1 && outline.rest == end);
    expect_refusal(0, IEEE1451_TEDS4_UNKNOWN_TEMPLATE);
    for (uint32_t selector = 1; selector <= 2; selector++) {
        stream.bits = end;
        ck_assert(ieee1451_teds4_put(&stream, 31 << 2 | selector, 32));
        ck_assert_int_eq(ieee1451_teds4_decode(&stream, NULL, &outline),
                         IEEE1451_TEDS4_MAKERS_TEMPLATE);
        ck_assert_str_eq(ieee1451_teds4_maker(outline.maker),
                         selector == 1 ? "Brüel & Kjær" : "HBM");
    }
    memory[18] |= 3; /* the bridge's Precision */
    ck_assert_int_eq(ieee1451_teds4_decode(&stream, NULL, &outline), IEEE1451_TEDS4_UNKNOWN_CASE);
    ck_assert_str_eq(outline.failed_field->name, "Precision");
}
END_TEST

START_TEST(converts_linear_sensors)
{
    build(31, WITH({"Measurand", 13}, {"MaxPhysVal", 100}));
    expect_value(0.012, 50, 1e-9, "psi");
    build(33, WITH({"Measurand", 4}, {"MaxPhysVal", 500}, {"Precision", 2}, {"MaxElecVal", 2e-3}));
    expect_value(-1e-3, -250, 1e-4, "N");
    expect_refusal(NAN, IEEE1451_TEDS4_NO_SOLUTION);
    add(ieee1451_teds4_template(40), WITH({"CalTable", 1}));
    expect_refusal(0, IEEE1451_TEDS4_CALIBRATED);
    build(25, WITH({"Sens", 0.01}, {"Sign", 1}));
    expect_value(0.1, -10, 0.002, "m/s²");
    build(12, WITH({"Sens", 0.05}));
    expect_value(0.05, 1, 0.0002, "Pa");
}
END_TEST

START_TEST(converts_temperatures)
{
    /* IEC 60751's Pt100 table. */
    static const double pt100[][2] = {
        {18.52, -200}, {60.26, -100}, {100, 0}, {138.51, 100}, {390.48, 850}};
    build(37, WITH({"Curve", 1}));
    for (size_t i = 0; i < sizeof pt100 / sizeof *pt100; i++) {
        expect_value(pt100[i][0], pt100[i][1], 0.02, "°C");
    }
    expect_refusal(0, IEEE1451_TEDS4_NO_SOLUTION);
    expect_refusal(1e4, IEEE1451_TEDS4_NO_SOLUTION);
    /* A common 10 kΩ thermistor. */
    build(38, WITH({"SteinhartA", 1.129148e-3}, {"SteinhartB", 2.34125e-4},
                   {"SteinhartC", 8.76741e-8}));
    expect_value(10000, 25, 0.01, "°C");
    expect_value(32650, 0, 0.01, "°C");
    expect_refusal(-1, IEEE1451_TEDS4_NO_SOLUTION);
}
END_TEST

START_TEST(converts_strain)
{
    /* Gage type, bridge type, and the divider's output when 1 % strain changes a gage by 2 %. */
    static const double bridges[][3] = {{0, 0, 1.02 / 2.02 - 0.5},
                                        {1, 1, 1.02 / (1.02 + 0.994) - 0.5},
                                        {2, 1, 1.02 / 2 - 0.5},
                                        {7, 2, 1.02 / 2 - 0.98 / 2}};
    for (size_t i = 0; i < sizeof bridges / sizeof *bridges; i++) {
        build(35, WITH({"GageType", bridges[i][0]}, {"BridgeType", bridges[i][1]},
                       {"GageFactor", 2}, {"PoissonCoef", 0.3}, {"GageOffset", 1e-3}));
        expect_value(bridges[i][2] + 1e-3, 0.01, 5e-6, "strain");
        /* No other bridge goes with that gage. */
        build(35, WITH({"GageType", bridges[i][0]}, {"BridgeType", fmod(bridges[i][1] + 1, 3)},
                       {"GageFactor", 2}, {"PoissonCoef", 0.3}, {"GageOffset", 0}));
        expect_refusal(0.001, IEEE1451_TEDS4_NO_MAPPING);
    }
}
END_TEST

START_TEST(says_why_it_cannot_convert)
{
    const struct {
        unsigned id;
        struct setting setting;
        enum ieee1451_teds4_status reason;
    } cases[] = {
        {36, {"TCType", 3}, IEEE1451_TEDS4_THERMOCOUPLE},
        {33, {"MaxPhysVal", 1}, IEEE1451_TEDS4_DISPUTED_SCALE},
        {37, {"Curve", 6}, IEEE1451_TEDS4_DISPUTED_SCALE},
        {30, {"MaxPhysVal", 0}, IEEE1451_TEDS4_ZERO_SLOPE},
        {25, {"Sens", NAN}, IEEE1451_TEDS4_UNSPECIFIED},
        {27, {"Programmable", 1}, IEEE1451_TEDS4_GAIN_UNKNOWN},
        {32, {"MapMeth", 1}, IEEE1451_TEDS4_NO_MAPPING},
        {35, {"GageType", 4}, IEEE1451_TEDS4_NO_MAPPING},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        build(cases[i].id, WITH(cases[i].setting));
        expect_refusal(0.001, cases[i].reason);
    }
}
END_TEST

START_TEST(codes_letters)
{
    const struct ieee1451_teds4_field initials = {.coding = IEEE1451_TEDS4_LETTERS, .bits = 15};
    uint32_t code;
    char text[4];
    ck_assert(ieee1451_teds4_letters_code(&initials, "F@", &code));
    ck_assert_uint_eq(code, 6 + 31 * 32);
    ieee1451_teds4_letters(&initials, code, text);
    ck_assert_str_eq(text, "F@ ");
    ck_assert(!ieee1451_teds4_letters_code(&initials, "ABCD", &code));
    ck_assert(!ieee1451_teds4_letters_code(&initials, "A1", &code));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, encodes_the_worked_bytes);
    tcase_add_test(tests, first_branches_have_the_published_lengths);
    tcase_add_loop_test(tests, recognises_and_rebuilds_the_worked_images, 0,
                        sizeof worked / sizeof *worked);
    tcase_add_test(tests, checks_only_the_pages_reached);
    tcase_add_test(tests, names_what_it_cannot_read);
    tcase_add_test(tests, converts_linear_sensors);
    tcase_add_test(tests, converts_temperatures);
    tcase_add_test(tests, converts_strain);
    tcase_add_test(tests, says_why_it_cannot_convert);
    tcase_add_test(tests, codes_letters);
}
