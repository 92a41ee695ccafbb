/* Finds the C program, function and names that belong to an address. */
#pragma once

#include "core/debug/names/names.h"
#include "core/symbols/c/c_model.h"

/* A place in the code. */
struct c_site {
    const struct symbol_table *table;  /* or NULL */
    const struct c_function *function; /* or NULL; never one of the run-time library */
    uint16_t address;                  /* as the table has it: in a module, an offset */
};

struct c_site c_site_at(struct session *session, const struct space *space, uint16_t address);

/* The same for an address that has been described already. */
struct c_site c_site_of(const struct description *description, uint16_t address);

static inline bool c_site_is_in_prologue(const struct c_site *site)
{
    return site->function && site->address < site->function->prologue_end;
}

/* Whether a table describes any C, and whether any table does. */
bool c_site_has_c(const struct symbol_table *table);
bool c_site_any_loaded(const struct session *session);

/* A variable or a function that is declared outside any function. One of the two is NULL. */
struct c_global {
    const struct symbol_table *table;
    const struct c_variable *variable;
    const struct c_function *function;
};

/*
 * Looks in the site's own file first, then in the rest of its program, and then in other programs.
 * If `file` is not NULL, it looks only in source files of that name.
 */
bool c_site_find_global(struct session *session, const struct c_site *site, const char *file,
                        const char *name, struct c_global *global);

static inline bool c_location_is_static(struct c_location location)
{
    return location.kind == C_AT_ADDRESS || location.kind == C_IN_MODULE ||
           location.kind == C_IN_DATA_AREA;
}

/* These translate to the terms of names.h. The location must be static. */
struct meaning c_site_meaning(const struct symbol_table *table, struct c_location location);
struct meaning c_site_meaning_of_code(const struct symbol_table *table, uint16_t address);

/*
 * Finds a global for an expression that is not C. It leaves a name that several programs have to
 * names.h, unless the site is in one of them.
 */
bool c_site_find_meaning(struct session *session, const struct c_site *site, const char *file,
                         const char *name, struct meaning *meaning);

/* The tables in the order that names are looked up: the site's own, and then the newest first. */
const struct symbol_table *c_site_table(struct session *session, const struct c_site *site,
                                        size_t index);
