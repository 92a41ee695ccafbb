#include "core/asm/tables.h"

#include <stdlib.h>

#include "core/os9/module.h"

static const enum symbol_kind kinds[] = {
    [ASM_CONSTANT] = SYMBOL_CONSTANT,
    [ASM_CODE] = SYMBOL_CODE,
    [ASM_DATA] = SYMBOL_DATA,
    [ASM_VARIABLE] = SYMBOL_VARIABLE,
};

/* A table is named after the source, and after its module too if the source makes more. */
static struct symbol_table *create_table(const struct asm_program *program, int module)
{
    const char *path = program->files.items[0].path;
    const struct asm_segment *segments = program->segments.items;
    struct os9_header header;
    if (module == ASM_NO_MODULE ||
        !os9_parse_header(segments[module].bytes, segments[module].size, &header, NULL)) {
        return symbols_create(path);
    }
    struct buffer name = {0};
    buffer_append_text(&name, path);
    if (program->segments.count > 1) {
        buffer_printf(&name, "(%s)", header.name);
    }
    struct symbol_table *table = symbols_create(buffer_text(&name));
    symbols_set_module(table, &(struct symbol_module){header.name, header.size, header.crc, true});
    buffer_free(&name);
    return table;
}

static void add_symbols(struct symbol_table *table, const struct asm_program *program, int module)
{
    for (size_t i = 0; i < program->symbols.count; i++) {
        const struct asm_symbol *symbol = &program->symbols.items[i];
        bool is_shared = symbol->module == ASM_NO_MODULE && symbol->kind == ASM_CONSTANT;
        if ((symbol->module == module || is_shared) && !symbol->lacks_value) {
            symbols_add(table, &(struct symbol){.name = symbol->name,
                                                .kind = kinds[symbol->kind],
                                                .value = symbol->value,
                                                .size = symbol->size,
                                                .width = symbol->element_size,
                                                .is_text = symbol->is_text,
                                                .is_local = symbol->is_local});
        }
    }
}

struct line_writer {
    struct symbol_table *table;
    const struct asm_program *program;
    uint32_t *files; /* 1 + the table's number for each, since only those with lines go in */
    uint32_t *calls; /* the table's line for each, or 0 */
};

/* In a macro, this first adds the calls that led to the line. */
static uint32_t add_line(struct line_writer *writer, struct asm_place place,
                         struct source_line line)
{
    uint32_t *call = place.call ? &writer->calls[place.call - 1] : NULL;
    if (call && !*call) {
        struct source_line opening = {.address = line.address, line.size, .is_secondary = true};
        *call = add_line(writer, writer->program->calls.items[place.call - 1], opening);
    }
    uint32_t *file = &writer->files[place.file];
    if (!*file) {
        const struct asm_file *source = &writer->program->files.items[place.file];
        *file = symbols_add_file(writer->table, source->path) + 1;
        symbols_set_text(writer->table, *file - 1, source->text);
    }
    line.file = *file - 1;
    line.line = place.line;
    line.caller = call ? *call : 0;
    return symbols_add_line(writer->table, &line);
}

static void add_lines(struct symbol_table *table, const struct asm_program *program, int module)
{
    struct line_writer writer = {table, program,
                                 alloc_zeroed(program->files.count, sizeof *writer.files),
                                 alloc_zeroed(program->calls.count + 1, sizeof *writer.calls)};
    for (size_t i = 0; i < program->lines.count; i++) {
        const struct asm_line *line = &program->lines.items[i];
        if (line->module == module) {
            add_line(&writer, line->place,
                     (struct source_line){.address = line->address, line->size, !line->is_code});
        }
    }
    free(writer.files);
    free(writer.calls);
}

struct symbol_table *asm_symbol_table(const struct asm_program *program, int module)
{
    struct symbol_table *table = create_table(program, module);
    add_symbols(table, program, module);
    add_lines(table, program, module);
    if (program->uses_emuext) {
        symbols_set_uses_emuext(table);
    }
    symbols_finish(table);
    return table;
}
