/* From a name or a source line to its place: part of names.h. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "core/debug/names/names.h"
#include "core/os9/names.h"
#include "core/symbols/c/c_model.h"
#include "core/symbols/sources.h"

enum { FIRST_VECTOR = 0xFFF0 };

static struct meaning meaning_in(const struct symbol_table *table, int64_t number)
{
    struct meaning meaning = {.number = number};
    if (symbols_module(table)) {
        snprintf(meaning.module, sizeof meaning.module, "%s", symbols_module(table)->name);
    }
    return meaning;
}

static bool find_symbol(const struct symbol_table *table, const char *name, struct meaning *meaning)
{
    const struct symbol *symbol = table ? symbols_find(table, name) : NULL;
    if (!symbol) {
        return false;
    }
    *meaning = (struct meaning){.number = symbol->value};
    if (symbol->kind != SYMBOL_CONSTANT) {
        *meaning = meaning_in(table, symbol->value);
        meaning->is_variable = symbol->kind == SYMBOL_VARIABLE && symbols_module(table);
        meaning->size = symbol->kind == SYMBOL_CODE ? 0 : symbol->size;
    }
    meaning->differs_in_case = strcmp(symbol->name, name) != 0;
    return true;
}

/* A scope is a module's name, or a file's with or without its extension. */
static bool is_in_scope(const struct symbol_table *table, const char *scope)
{
    const char *slash = strrchr(symbols_name(table), '/');
    const char *file = slash ? slash + 1 : symbols_name(table);
    size_t length = strlen(scope);
    return (symbols_module(table) && os9_names_match(symbols_module(table)->name, scope)) ||
           (strncasecmp(file, scope, length) == 0 && (!file[length] || file[length] == '.'));
}

static bool find_in_scope(const struct session *session, const char *scope, const char *name,
                          struct meaning *meaning, struct error *error)
{
    if (find_symbol(names_table_of_module(session, scope), name, meaning)) {
        return true;
    }
    bool is_known = false;
    for (size_t i = names_table_count(session); i-- > 0;) {
        if (is_in_scope(names_table(session, i), scope)) {
            is_known = true;
            if (find_symbol(names_table(session, i), name, meaning)) {
                return true;
            }
        }
    }
    return is_known ? error_set(error, "%s has no symbol '%s'", scope, name)
                    : error_set(error, "no symbols are loaded for '%s'", scope);
}

/* The table of the code at `pc`, or for NULL at the real PC. */
static const struct symbol_table *running_table(struct session *session, const struct space *space,
                                                const uint16_t *pc)
{
    struct cpu_registers registers = {0};
    if (space->kind == SPACE_MODULE) {
        return names_table_of_module(session, space->module);
    }
    return pc || space_get_registers(session, space, &registers, NULL)
               ? names_describe(session, space, pc ? *pc : registers.pc).table
               : NULL;
}

static void add_choice(struct meaning *meaning, const char *scope, const char *name)
{
    static const char more[] = ", ...";
    size_t length = strlen(meaning->choices);
    char *end = meaning->choices + length;
    size_t room = sizeof meaning->choices - length;
    if (strstr(meaning->choices, more)) {
        return;
    }
    if (strlen(", :") + strlen(scope) + strlen(name) + sizeof more <= room) {
        snprintf(end, room, "%s%s:%s", length > 0 ? ", " : "", scope, name);
    } else {
        snprintf(end, room, "%s", more);
    }
}

/* 0 if the table lacks the name. The user's tables rank first, and then the exact spelling. */
static int rank_name(const struct symbol_table *table, const char *name)
{
    const struct symbol *symbol = symbols_find(table, name);
    return symbol ? 1 + 2 * !symbols_is_built_in(table) + (strcmp(symbol->name, name) == 0) : 0;
}

/* Modules that include one file of definitions agree on its constants. */
static void list_rival_names(const struct session *session, const struct symbol_table *chosen,
                             const char *name, struct meaning *meaning)
{
    const struct symbol *own = symbols_find(chosen, name);
    bool has_rival = false;
    for (size_t i = 0; i < names_table_count(session); i++) {
        const struct symbol_table *table = names_table(session, i);
        if (symbols_module(table) && rank_name(table, name) == rank_name(chosen, name)) {
            const struct symbol *symbol = symbols_find(table, name);
            bool agrees = symbol->kind == SYMBOL_CONSTANT && own->kind == SYMBOL_CONSTANT &&
                          symbol->value == own->value;
            has_rival |= table != chosen && !agrees;
            add_choice(meaning, symbols_module(table)->name, symbol->name);
        }
    }
    if (!has_rival) {
        *meaning->choices = '\0';
    }
}

/* Of several tables that have the name, takes that of the code at `pc`, or the best and newest. */
static bool find_in_tables(struct session *session, const struct space *space, const uint16_t *pc,
                           const char *name, struct meaning *meaning)
{
    const struct symbol_table *best = NULL;
    int best_rank = 1;
    size_t count = 0;
    for (size_t i = 0; i < names_table_count(session); i++) {
        int rank = rank_name(names_table(session, i), name);
        count += rank > 0;
        if (rank >= best_rank) {
            best = names_table(session, i);
            best_rank = rank;
        }
    }
    if (count > 1 && find_symbol(running_table(session, space, pc), name, meaning)) {
        return true;
    }
    if (!find_symbol(best, name, meaning)) {
        return false;
    }
    if (count > 1 && symbols_module(best)) {
        list_rival_names(session, best, name, meaning);
    }
    return true;
}

static bool find_built_in(struct session *session, const char *name, struct meaning *meaning)
{
    const struct machine_label *label = session->machine->type->labels;
    for (; label && label->name; label++) {
        if (strcasecmp(label->name, name) == 0) {
            uint16_t size = label->address >= FIRST_VECTOR ? 2 : 1;
            *meaning = (struct meaning){.number = label->address, .size = size};
            return true;
        }
    }
    uint8_t code;
    if (os9_call_code(name, strlen(name), &code)) {
        *meaning = (struct meaning){.number = code};
        return true;
    }
    return false;
}

bool names_find(struct session *session, const struct space *space, const char *scope,
                const char *name, struct meaning *meaning, struct error *error)
{
    return scope ? find_in_scope(session, scope, name, meaning, error)
                 : names_find_near(session, space, NULL, name, meaning, error);
}

bool names_find_near(struct session *session, const struct space *space, const uint16_t *pc,
                     const char *name, struct meaning *meaning, struct error *error)
{
    /* Listings define the globals too, but as bare numbers that say nothing of their space. */
    const struct os9 *os9 = session_os9(session, NULL);
    const struct os9_global *global = os9 ? os9_find_global(os9, name) : NULL;
    if (global) {
        *meaning =
            (struct meaning){.number = global->address, .is_system = true, .size = global->size};
        return true;
    }
    return find_in_tables(session, space, pc, name, meaning) ||
           find_built_in(session, name, meaning) || error_set(error, "unknown name '%s'", name);
}

/* 0 if the table has no such file. The most parts in common rank first, then the user's tables. */
static unsigned rank_file(const struct symbol_table *table, const char *path, uint32_t *file)
{
    if (!symbols_find_file(table, path, file)) {
        return 0;
    }
    unsigned likeness =
        path_likeness(text_span_of(symbols_file_path(table, *file)), text_span_of(path));
    return (likeness & ~1U) + !symbols_is_built_in(table);
}

static const char *path_of(struct table_line place)
{
    return symbols_file_path(place.table, place.line->file);
}

/* Sources that were not found have only their names, which unrelated files may share. */
static bool is_same_file(struct table_line one, const struct symbol_table *table, uint32_t file)
{
    const char *text = symbols_file_text(one.table, one.line->file);
    const char *other = symbols_file_text(table, file);
    return strcmp(path_of(one), symbols_file_path(table, file)) == 0 &&
           (*path_of(one) == '/' || (text && other && strcmp(text, other) == 0));
}

static void list_rival_files(const struct session *session, const char *path, uint32_t line,
                             struct meaning *meaning)
{
    uint32_t file = 0;
    unsigned rank = rank_file(meaning->source.table, path, &file);
    char number[16];
    snprintf(number, sizeof number, "%u", line);
    for (size_t i = 0; i < names_table_count(session); i++) {
        const struct symbol_table *table = names_table(session, i);
        if (symbols_module(table) && rank_file(table, path, &file) == rank &&
            strcmp(path_of(meaning->source), symbols_file_path(table, file)) != 0) {
            if (!*meaning->choices) {
                add_choice(meaning, path_of(meaning->source), number);
            }
            add_choice(meaning, symbols_file_path(table, file), number);
        }
    }
}

bool names_find_line(struct session *session, const char *file, uint32_t line,
                     struct meaning *meaning, struct error *error)
{
    struct table_line best = {0};
    unsigned best_rank = 0;
    for (size_t i = names_table_count(session); i-- > 0;) {
        const struct symbol_table *table = names_table(session, i);
        uint32_t number;
        unsigned rank = rank_file(table, file, &number);
        const struct source_line *found = rank > 0 ? symbols_find_line(table, number, line) : NULL;
        if (rank > best_rank ||
            (rank == best_rank && found && (!best.line || found->line < best.line->line))) {
            best = (struct table_line){table, found};
            best_rank = rank;
        }
    }
    if (!best.line) {
        return best.table ? error_set(error, "%.200s has no code at or after line %u", file, line)
                          : error_set(error, "no source file named '%.200s' is loaded", file);
    }
    *meaning = meaning_in(best.table, best.line->address);
    meaning->source = best;
    if (symbols_module(best.table)) {
        list_rival_files(session, file, line, meaning);
    }
    return true;
}

/*
 * A line counts in each expansion of a macro, and in each copy of a header's C function. Otherwise
 * it counts once in each table, though a C loop may have it in two places.
 */
static void add_copies(struct table_lines *copies, struct table_line original,
                       const struct symbol_table *table, uint32_t file)
{
    const struct source_line *first = symbols_find_line(table, file, original.line->line);
    const struct source_line *line = first && first->line == original.line->line ? first : NULL;
    const struct c_function *previous = NULL;
    for (size_t next = 1; line; line = symbols_find_repeat(table, first, next++)) {
        const struct c_function *function =
            c_model_function_at(symbols_c_model(table), line->address);
        bool is_copy = line == first || line->macro_depth > 0 || (function && function != previous);
        if (is_copy && line != original.line) {
            ARRAY_PUSH(copies, (struct table_line){table, line});
        }
        previous = function;
    }
}

struct table_lines names_find_copies(const struct session *session, struct table_line original)
{
    struct table_lines copies = {0};
    add_copies(&copies, original, original.table, original.line->file);
    for (size_t i = 0; i < names_table_count(session) && symbols_module(original.table); i++) {
        const struct symbol_table *table = names_table(session, i);
        uint32_t file = 0;
        if (table != original.table && symbols_module(table) &&
            symbols_find_file(table, path_of(original), &file) &&
            is_same_file(original, table, file)) {
            add_copies(&copies, original, table, file);
        }
    }
    return copies;
}
