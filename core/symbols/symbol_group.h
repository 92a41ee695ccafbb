/*
 * What symbol_files.c, which builds tables, shares with symbol_group.c, which finds and parses the
 * files that describe one program.
 */
#pragma once

#include "core/symbols/listing.h"

struct symbol_input {
    char *path;
    enum symbol_format format;
    struct buffer contents; /* decoded, if text */
    struct listing listing;
    struct map map;
    bool is_object; /* it lists an object file */
    bool is_linked; /* the linker's map has that object, as number `object` */
    uint32_t object;
};

/* Fills in the format, the contents, and the listing or the map. */
bool symbol_input_parse(struct symbol_input *input, const struct buffer *bytes,
                        struct error *error);

struct symbol_group {
    const struct symbol_host *host;
    const struct symbol_request *request;
    ARRAY_OF(struct symbol_input *) inputs;
    struct symbol_input *linker_map; /* one of them, or NULL */

    /* If no map was found but the module was, its path; `linker_map` is then the object itself. */
    char *linked_module;
};

/* Reads the request's files and those that belong with them. Free the group even if this fails. */
bool symbol_group_gather(struct symbol_group *group, struct error *error);
void symbol_group_free(struct symbol_group *group);
