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

/* pnml.c: mistakes are recorded in the document. */
void pnml_read_structure(struct net_reader *reader);

/* extension.c */

/* The element's <toolspecific tool="lib1451">, or NULL. */
const struct xml_element *extension_of(const struct xml_element *element);
void extension_read(struct net_reader *reader);

#endif
