/*
 * The readers of C: CMOC's and gcc6809's listings, Microware's files, and DWARF. The input is a
 * listing or an ELF file, a map, a C source and a header, with ~~~ between them.
 */
#include <string.h>

#include "core/symbols/c/c_model.h"
#include "core/symbols/c/c_type_name.h"
#include "core/symbols/gdb/gdb_elf.h"
#include "core/symbols/symbol_files.h"
#include "tests/fuzz/fuzz.h"

static const char *const extensions[] = {".lst", ".map", ".c", ".h"};

static bool read_part(void *context, const char *path, struct buffer *bytes)
{
    const struct fuzz_input *parts = context;
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        if (text_is(path_extension(text_span_of(path)), extensions[i]) && parts[i].size > 0) {
            buffer_append(bytes, parts[i].data, parts[i].size);
            return true;
        }
    }
    return false;
}

/* This checks what c_types.h promises. */
static void walk_type(const struct c_type *type, unsigned depth)
{
    FUZZ_REQUIRE(depth <= C_TYPE_MAX_DEPTH && type->size <= C_TYPE_MAX_SIZE);
    type = c_type_resolve(type);
    FUZZ_REQUIRE(!c_type_is_whole_number(type) || (type->size >= 1 && type->size <= 8));
    if (type->kind == C_TYPE_ARRAY) {
        FUZZ_REQUIRE(type->size == type->count * type->target->size);
        walk_type(type->target, depth + 1);
    }
    for (size_t i = 0; i < type->members.count && c_type_is_record(type); i++) {
        const struct c_member *member = &type->members.items[i];
        FUZZ_REQUIRE(member->bit_size > 0 || member->offset + member->type->size <= type->size);
        walk_type(member->type, depth + 1);
    }
}

static void walk_scope(const struct c_scope *scope)
{
    for (size_t i = 0; i < scope->variables.count; i++) {
        FUZZ_REQUIRE(scope->variables.items[i].name && scope->variables.items[i].type);
    }
    for (size_t i = 0; i < scope->children.count; i++) {
        const struct c_scope *child = scope->children.items[i];
        FUZZ_REQUIRE(child->range.start >= scope->range.start &&
                     child->range.end <= scope->range.end);
        walk_scope(child);
    }
}

static void walk_table(const struct symbol_table *table)
{
    const struct c_model *model = symbols_c_model(table);
    struct buffer text = {0};
    for (size_t i = 0; i < model->types.all.count; i++) {
        walk_type(model->types.all.items[i], 1);
        buffer_truncate(&text, 0);
        c_type_write_name(model->types.all.items[i], "name", &text);
    }
    for (size_t i = 0; i < model->functions.count; i++) {
        walk_scope(&model->functions.items[i]->body);
    }
    buffer_truncate(&text, 0);
    gdb_elf_write_program(&table, 1, &text);
    buffer_free(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct fuzz_input parts[COUNT_OF(extensions)] = {{data}};
    for (size_t i = 0, part = 0; i < size; i++) {
        if (part + 1 < COUNT_OF(parts) && size - i >= 3 && memcmp(data + i, "~~~", 3) == 0) {
            i += 2;
            parts[++part].data = data + i + 1;
        } else {
            parts[part].size++;
        }
    }
    const struct symbol_request request = {(const char *const[]){"a.lst"}, 1};
    struct symbol_result result;
    struct error error;
    if (symbol_files_read(&(struct symbol_host){parts, read_part}, &request, &result, &error)) {
        for (size_t i = 0; i < result.tables.count; i++) {
            walk_table(result.tables.items[i]);
        }
        symbol_tables_free(&result.tables);
    }
    return 0;
}
