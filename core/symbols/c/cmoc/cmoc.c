#include "core/symbols/c/cmoc/cmoc.h"

#include <stdlib.h>

#include "core/symbols/c/cmoc/cmoc_function.h"
#include "core/symbols/c/cmoc/cmoc_source.h"
#include "core/symbols/c/cmoc/cmoc_type_text.h"

struct reader {
    struct cmoc_listing listing;
    struct c_source source;
    struct symbol_table *table;
    struct c_unit *unit;
    ARRAY_OF(struct cmoc_match) matches; /* the globals, and then each function's variables */
    const struct c_source_function **declared_functions; /* for each of the listing's, or NULL */
};

static void match_globals(struct reader *reader)
{
    const struct c_source_variable *declared = reader->source.variables.items;
    struct hash_index names = {0};
    for (size_t i = 0; i < reader->source.variables.count; i++) {
        hash_index_add(&names, hash_name(declared[i].name->text));
    }
    for (size_t i = 0; i < reader->listing.globals.count; i++) {
        const struct cmoc_variable *listed = &reader->listing.globals.items[i];
        uint32_t j = hash_index_first(&names, hash_name(listed->name));
        while (j != HASH_INDEX_END && !text_equals(declared[j].name->text, listed->name)) {
            j = hash_index_next(&names, j);
        }
        ARRAY_PUSH(&reader->matches,
                   (struct cmoc_match){listed, j == HASH_INDEX_END ? NULL : &declared[j]});
    }
    hash_index_clear(&names);
}

static void match_functions(struct reader *reader)
{
    const struct c_source_function *declared = reader->source.functions.items;
    bool *is_taken = alloc_zeroed(reader->source.functions.count + 1, sizeof *is_taken);
    struct hash_index names = {0};
    for (size_t i = 0; i < reader->source.functions.count; i++) {
        hash_index_add(&names, hash_name(declared[i].name->text));
    }
    for (size_t i = 0; i < reader->listing.functions.count; i++) {
        const struct cmoc_function *listed = &reader->listing.functions.items[i];
        uint32_t j = hash_index_first(&names, hash_name(listed->name));
        while (j != HASH_INDEX_END && !text_equals(declared[j].name->text, listed->name)) {
            j = hash_index_next(&names, j);
        }
        if (j != HASH_INDEX_END && !is_taken[j]) {
            is_taken[j] = true;
            reader->declared_functions[i] = &declared[j];
        }
        size_t first = reader->matches.count;
        for (size_t k = 0; k < listed->variables.count; k++) {
            ARRAY_PUSH(&reader->matches, (struct cmoc_match){&listed->variables.items[k]});
        }
        if (reader->declared_functions[i] && listed->variables.count > 0) {
            cmoc_match_locals(listed, &declared[j], &reader->matches.items[first]);
        }
    }
    hash_index_clear(&names);
    free(is_taken);
}

/* The source's type has the names of typedefs, so it is preferred if its result is the same. */
static const struct c_type *function_type(struct reader *reader, size_t number)
{
    const struct cmoc_function *function = &reader->listing.functions.items[number];
    const struct c_source_function *declared = reader->declared_functions[number];
    const struct c_type *listed =
        cmoc_read_prototype(&reader->source, function->prototype, function->name);
    if (declared && declared->type->kind == C_TYPE_FUNCTION &&
        (!listed || (cmoc_types_agree(declared->type->target, listed->target) &&
                     declared->type->members.count == listed->members.count))) {
        return declared->type;
    }
    return listed ? listed : c_types_add(reader->source.types, (struct c_type){C_TYPE_RAW});
}

static void fill_unit(struct reader *reader)
{
    struct c_unit *unit = reader->unit;
    for (size_t i = 0; i < reader->listing.functions.count; i++) {
        const char *name =
            c_types_keep_name(reader->source.types, reader->listing.functions.items[i].name);
        c_unit_add_function(unit, name, function_type(reader, i));
    }
    ARRAY_PUSH(&reader->matches, (struct cmoc_match){0}); /* so that there is always an array */
    struct cmoc_match *match = reader->matches.items;
    cmoc_decide_types(&reader->source, unit->name, match, reader->matches.count - 1);
    for (size_t i = 0; i < reader->listing.globals.count; i++, match++) {
        if (match->declared || match->listed->type.length > 0) {
            ARRAY_PUSH(&unit->variables, cmoc_make_variable(match, reader->table));
        }
    }
    for (size_t i = 0; i < reader->listing.functions.count; i++) {
        const struct cmoc_function *listed = &reader->listing.functions.items[i];
        cmoc_fill_function(unit->functions.items[i], listed, reader->declared_functions[i], match,
                           reader->table);
        match += listed->variables.count;
    }
    c_source_list_types(&reader->source, unit);
}

void cmoc_read(struct c_rows *rows, const struct map *map, struct symbol_table *table)
{
    struct c_model *model = symbols_edit_c_model(table);
    struct reader reader = {cmoc_listing_read(rows, table), .table = table};
    char *name = cmoc_source_name(rows, &reader.listing);
    reader.unit = c_model_add_unit(model, c_types_keep_name(&model->types, text_span_of(name)),
                                   C_COMPILER_CMOC);
    reader.unit->has_file = true;
    reader.unit->file = symbols_add_file(table, name);
    cmoc_source_read(&reader.source, name, rows, &reader.listing, map, &model->types);
    reader.declared_functions =
        alloc_zeroed(reader.listing.functions.count + 1, sizeof *reader.declared_functions);
    match_globals(&reader);
    match_functions(&reader);
    fill_unit(&reader);
    free(reader.declared_functions);
    free(reader.matches.items);
    c_source_free(&reader.source);
    cmoc_listing_free(&reader.listing);
    free(name);
}
