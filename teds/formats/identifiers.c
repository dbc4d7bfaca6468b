#include "teds/formats/identifiers.h"

#include "support/memory.h"

#include <string.h>

void identifier_make(struct ieee1451_bytes text, char name[IDENTIFIER_SIZE])
{
    size_t length = 0;
    bool gap = false;

    for (size_t i = 0; i < text.size && length + 2 < IDENTIFIER_SIZE; i++) {
        int c =
            text.data[i] >= 'a' && text.data[i] <= 'z' ? text.data[i] - 'a' + 'A' : text.data[i];

        if ((c < 'A' || c > 'Z') && (c < '0' || c > '9')) {
            gap = length > 0;
            continue;
        }
        if (gap) {
            name[length++] = '_';
        }
        name[length++] = (char)c;
        gap = false;
    }
    name[length] = '\0';
}

/* Empty if the channel has no name. */
static void name_channel(const struct teds_set *set, unsigned number, char name[IDENTIFIER_SIZE])
{
    const struct teds_image *image = teds_set_find(set, IEEE1451_ADDRESS_ID_TEDS, (uint8_t)number);
    struct ieee1451_teds2_identity identity;

    name[0] = '\0';
    if (image != NULL &&
        ieee1451_teds2_identity_decode(image->kind, image->bytes, 0, &identity) == IEEE1451_OK) {
        identifier_make(identity.description, name);
    }
}

struct channel_identifier *channel_identifiers(const struct teds_set *set, unsigned count)
{
    struct channel_identifier *names = allocate(count, sizeof *names);

    for (unsigned i = 0; i < count; i++) {
        name_channel(set, i + 1, names[i].text);
        for (unsigned other = 0; other < i && names[i].text[0] != '\0'; other++) {
            if (strcmp(names[other].text, names[i].text) == 0) {
                names[other].shared = true;
                names[i].shared = true;
            }
        }
    }
    return names;
}
