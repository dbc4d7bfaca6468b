/* What the readers of standard PNML and of this project's <toolspecific> share. */
#ifndef NCAP_PETRI_PNML_H
#define NCAP_PETRI_PNML_H

#include "ncap/petri/net.h"
#include "teds/xml/reader.h"

#include <jansson.h>

/* Elements of one kind, from all pages, in the order of the net's array of that kind. */
struct drawn_list {
    struct drawn {
        const struct xml_element *element;
        double page_top;
    } * items;
    size_t count;
};

struct net_reader {
    struct net *net;
    const struct xml_element *element; /* <net> */
    struct drawn_list places;
    struct drawn_list transitions;
    struct drawn_list arcs;
    struct drawn_list references;
    double lowest; /* of all that is drawn so far */
    json_t *ids;   /* hash tables of indexes */
    json_t *words;
    struct scope scope;
};

/* A copy that lasts as long as the net. NULL for NULL. */
const char *net_keep(struct net *net, const char *text);

/* labels.c */

bool pnml_is_called(const struct xml_element *element, const char *name);

/* Its <name>, or else its id. */
const char *pnml_name(const struct xml_element *element);

/* The label's text. NULL if it is absent or empty. */
const char *pnml_label(const struct xml_element *element, const char *name);

/* A marking or a weight; `least` if the label is absent, or refused. */
int64_t pnml_count(const struct xml_element *element, const char *label, int64_t least);

/* "inhibitor" or the like; NULL if no editor has marked the arc. */
const char *pnml_arc_type(const struct xml_element *element);

void pnml_refuse_foreign_meaning(const struct xml_element *element);

/* pnml.c: mistakes are recorded in the document. */
void pnml_read_structure(struct net_reader *reader);

/* extension.c */

/* The element's <toolspecific tool="lib1451">, or NULL. */
const struct xml_element *extension_of(const struct xml_element *element);
void extension_read(struct net_reader *reader);

#endif
