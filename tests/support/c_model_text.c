#include "tests/support/c_model_text.h"

#include <stdlib.h>
#include <string.h>

#include "core/symbols/c/c_model.h"
#include "core/symbols/c/c_type_name.h"
#include "tests/support/test.h"

static bool read_file(void *context, const char *path, struct buffer *bytes)
{
    const struct c_test *test = context;
    for (const struct test_file *file = test->files; file && file->name; file++) {
        if (text_is(path_base(text_span_of(path)), file->name)) {
            buffer_append_text(bytes, file->text ? file->text : "");
            return file->text != NULL;
        }
    }
    return test_read_file(path, bytes);
}

static void warn(void *context, const char *message)
{
    struct c_test *test = context;
    buffer_printf(&test->warnings, "%s\n", message);
}

static void write_declaration(struct buffer *text, const struct c_type *type, const char *name)
{
    c_type_write_name(type, name, text);
    if (c_type_resolve(type)->kind == C_TYPE_RAW) {
        buffer_printf(text, " (%u raw bytes)", type->size);
    }
}

static void write_type(struct buffer *text, const struct c_type *type)
{
    if (type->kind == C_TYPE_TYPEDEF) {
        buffer_append_text(text, "typedef ");
        write_declaration(text, type->target, type->name);
        buffer_append_byte(text, '\n');
        return;
    }
    write_declaration(text, type, "");
    buffer_printf(text, ": %u {", type->size);
    for (size_t i = 0; i < type->members.count; i++) {
        const struct c_member *member = &type->members.items[i];
        buffer_append_text(text, i > 0 ? "; " : "");
        write_declaration(text, member->type, member->name);
        buffer_printf(text, " at %u", member->offset);
        if (member->bit_size > 0) {
            buffer_printf(text, ".%u:%u", member->bit_offset, member->bit_size);
        }
    }
    for (size_t i = 0; i < type->enumerators.count; i++) {
        buffer_printf(text, "%s%s = %d", i > 0 ? ", " : "", type->enumerators.items[i].name,
                      type->enumerators.items[i].value);
    }
    buffer_append_text(text, "}\n");
}

static void write_location(struct buffer *text, struct c_location location)
{
    static const char *const bases[] = {[C_IN_MODULE] = "module",
                                        [C_IN_DATA_AREA] = "data",
                                        [C_IN_FRAME] = "frame",
                                        [C_CONSTANT] = "constant "};
    if (location.kind == C_NOWHERE) {
        buffer_append_text(text, "nowhere");
    } else if (location.kind == C_AT_ADDRESS) {
        buffer_printf(text, "$%04X", (unsigned)location.offset);
    } else if (location.kind == C_IN_REGISTER) {
        buffer_append_text(text, register_name(CPU_6309, location.reg));
    } else {
        buffer_printf(text, "%s%+d",
                      location.kind == C_AFTER_REGISTER ? register_name(CPU_6309, location.reg)
                                                        : bases[location.kind],
                      location.offset);
    }
}

static void write_variable(struct buffer *text, const struct c_variable *variable, int indent)
{
    buffer_printf(text, "%*s%s%s", indent, "", variable->is_parameter ? "parameter " : "",
                  variable->is_static ? "static " : "");
    write_declaration(text, variable->type, variable->name);
    buffer_append_text(text, ": ");
    write_location(text, variable->location);
    for (size_t i = 0; i < variable->moves.count; i++) {
        const struct c_ranged_location *move = &variable->moves.items[i];
        buffer_printf(text, ", $%04X-$%04X ", move->range.start, move->range.end);
        write_location(text, move->location);
    }
    buffer_append_byte(text, '\n');
}

static void write_scope(struct c_test *test, const struct c_scope *scope, int indent)
{
    for (size_t i = 0; i < scope->variables.count; i++) {
        write_variable(&test->model, &scope->variables.items[i], indent);
    }
    for (size_t i = 0; i < scope->children.count; i++) {
        const struct c_scope *child = scope->children.items[i];
        uint32_t first = UINT32_MAX;
        uint32_t last = 0;
        for (uint32_t address = child->range.start; address < child->range.end; address++) {
            const struct source_line *line = symbols_line_at(test->table, (uint16_t)address);
            first = line ? MIN_OF(first, line->line) : first;
            last = line ? MAX_OF(last, line->line) : last;
        }
        buffer_printf(&test->model, "%*sblock of lines %u-%u\n", indent, "", MIN_OF(first, last),
                      last);
        write_scope(test, child, indent + 2);
    }
}

static void write_function(struct c_test *test, const struct c_function *function)
{
    static const char *const results[] = {"unknown", "none", "", "at a stacked address", "at "};
    struct buffer *text = &test->model;
    const struct c_frame_base *base = &function->frame_base;
    buffer_printf(text, "%s%s", function->unit->is_library ? "library " : "",
                  function->is_static ? "static " : "");
    c_type_write_name(function->type, function->name, text);
    buffer_printf(text, " $%04X-$%04X, body $%04X, base", function->body.range.start,
                  function->body.range.end, function->prologue_end);
    if (base->is_from_entry) {
        buffer_printf(text, " entry%+d", base->entry_offset);
    }
    if (base->is_from_register) {
        buffer_printf(text, " %s%+d", register_name(CPU_6309, base->reg), base->register_offset);
    }
    bool has_register = function->result.kind == C_RESULT_IN_REGISTER ||
                        function->result.kind == C_RESULT_ADDRESS_IN_REGISTER;
    buffer_printf(text, ", result %s%s\n", results[function->result.kind],
                  has_register ? register_name(CPU_6309, function->result.reg) : "");
    write_scope(test, &function->body, 2);
}

void c_test_describe(struct c_test *test)
{
    const struct c_model *model = symbols_c_model(test->table);
    for (size_t i = 0; i < model->units.count; i++) {
        const struct c_unit *unit = model->units.items[i];
        buffer_printf(&test->model, "unit %s\n", unit->name);
        for (size_t j = 0; j < unit->types.count; j++) {
            write_type(&test->model, unit->types.items[j]);
        }
        for (size_t j = 0; j < unit->variables.count; j++) {
            write_variable(&test->model, &unit->variables.items[j], 0);
        }
        for (size_t j = 0; j < unit->functions.count; j++) {
            write_function(test, unit->functions.items[j]);
        }
    }
}

struct symbol_host c_test_host(struct c_test *test)
{
    return (struct symbol_host){test, read_file, warn};
}

static char *data_path(const char *path)
{
    return path_beside(DRAIG_SOURCE_DIR "/tests/data/c/", text_span_of(path), "");
}

void c_test_read(struct c_test *test, const char *path, const char *module)
{
    char *full_path = data_path(path);
    struct symbol_host host = c_test_host(test);
    struct symbol_request request = {.paths = (const char *[]){full_path},
                                     .path_count = 1,
                                     .module = module ? &(struct symbol_module){module} : NULL};
    struct error error;
    if (!symbol_files_read(&host, &request, &test->result, &error)) {
        fail_msg("%s", error.message);
    }
    free(full_path);
    assert_int_equal(test->result.tables.count, 1);
    test->table = test->result.tables.items[0];
    c_test_describe(test);
}

void c_test_free(struct c_test *test)
{
    symbol_tables_free(&test->result.tables);
    buffer_free(&test->warnings);
    buffer_free(&test->model);
}

char *c_test_edit(const char *path, const char *old, const char *new)
{
    char *full_path = data_path(path);
    struct buffer file = {0};
    assert_true(test_read_file(full_path, &file));
    const char *text = buffer_text(&file);
    assert_contains(text, old);
    const char *found = strstr(text, old);
    char *edited = alloc_format("%.*s%s%s", (int)(found - text), text, new, found + strlen(old));
    buffer_free(&file);
    free(full_path);
    return edited;
}
