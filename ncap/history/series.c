#include "ncap/history/series.h"

#include "support/number.h"
#include "support/text.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

struct series *series_of_link(const struct station *station)
{
    struct series *series = allocate(1, sizeof *series);
    unsigned occurrence = 1;

    /* One description may be simulated several times over. */
    for (struct station **other = station->host->stations; *other != station; other++) {
        occurrence += strcmp((*other)->address, station->address) == 0;
    }
    text_as_utf8(&series->link, station->address, strlen(station->address));
    if (occurrence > 1) {
        buffer_printf(&series->link, " #%u", occurrence);
    }
    atomic_init(&series->users, 1);
    return series;
}

static void add_identity(struct buffer *out, const struct ieee1451_driver *driver)
{
    const struct ieee1451_teds2_identity *identity = &driver->identity;
    const struct ieee1451_bytes texts[] = {identity->manufacturer, identity->model,
                                           identity->serial};

    number_add_hex(out, (struct ieee1451_bytes){driver->meta.uuid, IEEE1451_UUID_SIZE});
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        buffer_add_byte(out, ' ');
        text_for_json(out, texts[i].data, texts[i].size);
    }
}

struct series *series_of_channel(const struct ieee1451_parameter *parameter)
{
    const struct station *station = station_of(&parameter->object);
    const struct channel_view *view = &station->views[parameter->channel->number - 1];
    struct ieee1451_bytes name = parameter->channel->identity.description;
    struct series *series = series_of_link(station);
    char unit[IEEE1451_UNITS_SYMBOL_SIZE];

    add_identity(&series->stim, &station->block.driver);
    text_as_utf8(&series->name, name.data, name.size);
    ieee1451_units_symbol(&parameter->units, unit);
    buffer_add_text(&series->unit, unit);
    series->channel = parameter->channel->number;
    if (view->corrected) {
        series->digits = view->digits;
    } else {
        series->digits =
            view->format.model == IEEE1451_MODEL_SINGLE ? FLT_DECIMAL_DIG : DBL_DECIMAL_DIG;
    }
    return series;
}

struct series *series_retain(struct series *series)
{
    atomic_fetch_add(&series->users, 1);
    return series;
}

void series_release(struct series *series)
{
    if (series == NULL || atomic_fetch_sub(&series->users, 1) > 1) {
        return;
    }
    buffer_free(&series->link);
    buffer_free(&series->stim);
    buffer_free(&series->name);
    buffer_free(&series->unit);
    free(series);
}
