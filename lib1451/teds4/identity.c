/* The Basic TEDS, and the makers that it can name. */
#include "table.h"

#define BASIC(maker_bits, model_bits, serial_bits)                                                 \
    LIST(INTEGER("Manufacturer", "Manufacturer ID", "", maker_bits, 0),                            \
         INTEGER("Model", "Model number", "", model_bits, 0),                                      \
         LETTERS("VersionLetter", "Version letter", 5),                                            \
         INTEGER("VersionNumber", "Version number", "", 6, 0),                                     \
         INTEGER("Serial", "Serial number", "", serial_bits, 0))

static const struct ieee1451_teds4_section standard = {IEEE1451_TEDS4_BASIC, "Basic TEDS",
                                                       BASIC(14, 15, 24)};
static const struct ieee1451_teds4_section draft = {IEEE1451_TEDS4_BASIC, "Basic TEDS (legacy)",
                                                    BASIC(12, 16, 25)};

static const struct {
    uint16_t id;
    const char *name;
} makers[] = {
    {17, "Brüel & Kjær"},
    {22, "Endevco"}, /* UNVERIFIED */
    {23, "PCB Piezotronics"},
    {30, "National Instruments"}, /* UNVERIFIED */
    {31, "HBM"},
    {35, "Dytran"},
    {61, "Metra"},
    {2614, "L-Card"},
};

const struct ieee1451_teds4_section *ieee1451_teds4_basic(bool legacy)
{
    return legacy ? &draft : &standard;
}

const char *ieee1451_teds4_maker(uint32_t id)
{
    for (size_t i = 0; i < sizeof makers / sizeof *makers; i++) {
        if (makers[i].id == id) {
            return makers[i].name;
        }
    }
    return NULL;
}
