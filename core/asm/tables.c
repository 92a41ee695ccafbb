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
        if (symbol->module == module || is_shared) {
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

/* Only the files that made some of the bytes go in the table. */
static void add_lines(struct symbol_table *table, const struct asm_program *program, int module)
{
    uint32_t *numbers = alloc_zeroed(program->files.count, sizeof *numbers); /* each is 1 more */
    for (size_t i = 0; i < program->lines.count; i++) {
        const struct asm_line *line = &program->lines.items[i];
        if (line->module != module) {
            continue;
        }
        if (numbers[line->file] == 0) {
            const struct asm_file *file = &program->files.items[line->file];
            numbers[line->file] = symbols_add_file(table, file->path) + 1;
            symbols_set_text(table, numbers[line->file] - 1, file->text);
        }
        symbols_add_line(table, &(struct source_line){.file = numbers[line->file] - 1,
                                                      .line = line->number,
                                                      .address = line->address,
                                                      .size = line->size,
                                                      .is_data = !line->is_code});
    }
    free(numbers);
}

struct symbol_table *asm_symbol_table(const struct asm_program *program, int module)
{
    struct symbol_table *table = create_table(program, module);
    add_symbols(table, program, module);
    add_lines(table, program, module);
    symbols_finish(table);
    return table;
}
