/* The site file's <mqtt>. */
#include "ncap/site/elements.h"

#include <string.h>

static bool read_id(const struct xml_element *element, struct message_id *id)
{
    const char *text = xml_text(element, "id");

    if (text != NULL && !message_id_parse(text, id)) {
        xml_refuse(element, "id", "id=\"%.60s\" is not 32 hexadecimal digits", text);
    }
    return text != NULL;
}

static void read_tim(struct binding_options *options, const struct xml_element *element)
{
    if (!xml_allow(element, "stim! id!", "")) {
        return;
    }
    struct fixed_id fixed = {.stim = xml_text(element, "stim")};
    read_id(element, &fixed.id);
    for (size_t i = 0; i < options->fixed_id_count; i++) {
        if (message_id_equal(&options->fixed_ids[i].id, &fixed.id)) {
            xml_refuse(element, "id", "STIM \"%.60s\" has this id already",
                       options->fixed_ids[i].stim);
        } else if (strcmp(options->fixed_ids[i].stim, fixed.stim) == 0) {
            xml_refuse(element, "stim", "STIM \"%.60s\" has an id already", fixed.stim);
        }
    }
    options->fixed_ids[options->fixed_id_count++] = fixed;
}

void site_read_mqtt(struct site *site, const struct xml_element *element)
{
    struct binding_options *options = &site->mqtt;
    struct failure failure;
    size_t dialect = DIALECT_STANDARD;

    if (!xml_allow(element, "url! password-file ca-file writes dialect rate id", "tim*")) {
        return;
    }
    options->url = xml_text(element, "url");
    options->password_file = site_path(site, element, "password-file");
    options->ca_file = site_path(site, element, "ca-file");
    xml_flag(element, "writes", &options->writes);
    xml_choice(element, "dialect", "standard keio", &dialect);
    options->dialect = (enum message_dialect)dialect;
    site_period(element, "rate", &options->period_ns);
    options->has_id = read_id(element, &options->id);
    options->fixed_ids = allocate(xml_count(element, "tim"), sizeof *options->fixed_ids);
    for (const struct xml_element *tim = xml_child(element, "tim"); tim != NULL;
         tim = xml_next(tim)) {
        read_tim(options, tim);
    }
    if (!binding_check(options, &failure)) {
        xml_refuse(element, "url", "%s", failure.message);
    }
}
