#include "core/symbols/c/dwarf/dwarf_info.h"

#include <stdlib.h>
#include <string.h>

#include "core/symbols/c/c_prologue.h"
#include "core/symbols/c/dwarf/dwarf_locations.h"
#include "core/symbols/c/dwarf/dwarf_types.h"

struct reader {
    struct dwarf_tree tree;
    struct dwarf_types types;
    const struct elf_file *file;
    const struct elf_lines *lines;
    struct symbol_table *table;

    struct c_unit *unit;
    struct dwarf_value line_table; /* the unit's offset in .debug_line */
    struct c_function *function;
};

static struct c_source_place read_place(const struct reader *reader,
                                        const struct dwarf_entry *entry)
{
    struct c_source_place place = {0,
                                   dwarf_attribute(&reader->tree, entry, DW_AT_decl_line).number};
    bool has_file = reader->line_table.form &&
                    elf_lines_find_file(
                        reader->lines, reader->line_table.number,
                        dwarf_attribute(&reader->tree, entry, DW_AT_decl_file).number, &place.file);
    return has_file ? place : (struct c_source_place){0};
}

static bool has_flag(const struct reader *reader, const struct dwarf_entry *entry,
                     enum dwarf_attribute name)
{
    return dwarf_attribute(&reader->tree, entry, name).number != 0;
}

static struct c_variable read_variable(struct reader *reader, const struct dwarf_entry *entry)
{
    struct c_variable variable = {dwarf_name_of(&reader->types, entry),
                                  dwarf_type_of(&reader->types, entry),
                                  .place = read_place(reader, entry)};
    dwarf_read_location(&reader->tree, entry, &variable);
    return variable;
}

static bool defines_variable(const struct reader *reader, const struct dwarf_entry *entry)
{
    return (entry->tag == DW_TAG_variable || entry->tag == DW_TAG_formal_parameter) &&
           !dwarf_own_attribute(&reader->tree, entry, DW_AT_declaration).number &&
           *dwarf_attribute(&reader->tree, entry, DW_AT_name).text;
}

static void forget_frame_location(struct c_location *location)
{
    location->kind = location->kind == C_IN_FRAME ? C_NOWHERE : location->kind;
}

static void add_local(struct reader *reader, const struct dwarf_entry *entry, struct c_scope *scope)
{
    struct c_variable variable = read_variable(reader, entry);
    const struct c_frame_base *base = &reader->function->frame_base;
    variable.is_parameter = entry->tag == DW_TAG_formal_parameter && !scope->parent;
    variable.is_static = variable.location.kind == C_AT_ADDRESS;
    if (!base->is_from_entry && !base->is_from_register) {
        forget_frame_location(&variable.location);
        for (size_t i = 0; i < variable.moves.count; i++) {
            forget_frame_location(&variable.moves.items[i].location);
        }
    }
    ARRAY_PUSH(&scope->variables, variable);
}

/* An inlined function becomes a block of its caller, with its parameters as local variables. */
static void read_scope(struct reader *reader, const struct dwarf_entry *entry,
                       struct c_scope *scope)
{
    struct dwarf_tree *tree = &reader->tree;
    for (int wants_parameters = 1; wants_parameters >= 0; wants_parameters--) {
        for (const struct dwarf_entry *child = NULL;
             (child = dwarf_next_child(tree, entry, child));) {
            if ((child->tag == DW_TAG_formal_parameter) == wants_parameters &&
                defines_variable(reader, child)) {
                add_local(reader, child, scope);
            }
        }
    }
    for (const struct dwarf_entry *child = NULL; (child = dwarf_next_child(tree, entry, child));) {
        if (child->tag == DW_TAG_lexical_block || child->tag == DW_TAG_inlined_subroutine) {
            read_scope(reader, child, c_scope_add_child(scope, dwarf_read_range(tree, child)));
        }
    }
}

static struct c_prologue measure_prologue(const struct elf_file *file, struct symbol_range range)
{
    enum { SEGMENTS_TRIED = 256 };
    for (size_t i = 0; i < MIN_OF(file->header->e_phnum, SEGMENTS_TRIED); i++) {
        const Elf32_Phdr *segment = &file->segments[i];
        uint32_t offset = range.start - segment->p_vaddr;
        if (segment->p_type == PT_LOAD && range.start >= segment->p_vaddr &&
            offset < segment->p_filesz) {
            return c_prologue_measure(file->bytes + segment->p_offset + offset,
                                      MIN_OF(segment->p_filesz - offset, range.end - range.start));
        }
    }
    return (struct c_prologue){0};
}

/* If the line table does not mark the prologue's end, that is the end of the first line's code. */
static void read_frame(struct reader *reader, const struct dwarf_entry *entry)
{
    struct c_function *function = reader->function;
    struct symbol_range range = function->body.range;
    struct c_prologue prologue = measure_prologue(reader->file, range);
    const struct index_entry *mark =
        sorted_index_ceiling(&reader->lines->prologue_ends, range.start);
    const struct source_line *line = symbols_line_at(reader->table, (uint16_t)range.start);
    uint32_t end = mark && mark->key < range.end ? (uint32_t)mark->key
                   : line                        ? (uint32_t)line->address + line->size
                                                 : range.end;
    function->prologue_end = (uint16_t)(end < range.end ? end : range.start + prologue.length);
    struct c_frame_base *base = &function->frame_base;
    *base = dwarf_read_frame_base(&reader->tree, entry);
    if (base->is_from_register && base->reg == REGISTER_U && prologue.sets_u) {
        base->is_from_entry = true;
        base->entry_offset = base->register_offset - prologue.u_depth;
    }
}

/* DWARF does not say where a result is. These are llvm-mc6809's registers. */
static struct c_result result_of(const struct c_type *function)
{
    const struct c_type *type = function->target ? c_type_resolve(function->target) : function;
    if (c_type_is_whole_number(type) && type->size <= 2) {
        return (struct c_result){C_RESULT_IN_REGISTER, type->size == 1 ? REGISTER_B : REGISTER_X};
    }
    return (struct c_result){type->kind == C_TYPE_VOID ? C_RESULT_NONE : C_RESULT_UNKNOWN};
}

/* The linker gives the address 0 to a function that it has left out. */
static void read_function(struct reader *reader, const struct dwarf_entry *entry,
                          const struct c_type *type)
{
    struct symbol_range range = dwarf_read_range(&reader->tree, entry);
    const char *name = range.start > 0 ? dwarf_name_of(&reader->types, entry) : "";
    if (!*name) {
        return;
    }
    struct c_function *function = c_unit_add_function(reader->unit, name, type);
    reader->function = function;
    function->body.range = range;
    function->is_static = !has_flag(reader, entry, DW_AT_external);
    function->place = read_place(reader, entry);
    function->result = result_of(type);
    read_frame(reader, entry);
    read_scope(reader, entry, &function->body);
}

static bool is_c(uint32_t language)
{
    return language == 0 || language == DW_LANG_C89 || language == DW_LANG_C ||
           language == DW_LANG_C99 || language == DW_LANG_C11 || language == DW_LANG_C17;
}

/* A unit's own file is among the first in its line table. */
static bool find_main_file(const struct reader *reader, const char *name, uint32_t *file)
{
    enum { FILES_TRIED = 32 };
    for (uint32_t number = 1; number <= FILES_TRIED && reader->line_table.form; number++) {
        if (elf_lines_find_file(reader->lines, reader->line_table.number, number % FILES_TRIED,
                                file) &&
            path_likeness(text_span_of(symbols_file_path(reader->table, *file)),
                          text_span_of(name))) {
            return true;
        }
    }
    return false;
}

static void begin_unit(struct reader *reader, const struct dwarf_entry *root)
{
    const char *name = dwarf_name_of(&reader->types, root);
    struct c_unit *unit =
        c_model_add_unit(symbols_edit_c_model(reader->table), name, C_COMPILER_OTHER);
    unit->has_file = find_main_file(reader, name, &unit->file);
    unit->is_library =
        strstr(name, "compiler-rt/") || strstr(name, "libgcc/") || strstr(name, "picolibc/");
    reader->unit = unit;
}

static void read_unit(struct reader *reader, const struct dwarf_entry *root)
{
    const struct dwarf_entry *entries = reader->tree.entries.items;
    reader->line_table = dwarf_own_attribute(&reader->tree, root, DW_AT_stmt_list);
    begin_unit(reader, root);
    for (const struct dwarf_entry *entry = root; entry < entries + root->after; entry++) {
        const struct c_type *type = reader->types.by_entry[entry - entries];
        if (type && (type->kind == C_TYPE_ENUM ||
                     (*type->name && (c_type_is_record(type) || type->kind == C_TYPE_TYPEDEF)))) {
            ARRAY_PUSH(&reader->unit->types, type);
        }
    }
    for (const struct dwarf_entry *child = NULL;
         (child = dwarf_next_child(&reader->tree, root, child));) {
        const struct c_type *type = reader->types.by_entry[child - entries];
        if (child->tag == DW_TAG_subprogram) {
            read_function(reader, child, type ? type : reader->types.unknown);
        } else if (defines_variable(reader, child)) {
            struct c_variable variable = read_variable(reader, child);
            variable.is_static = !has_flag(reader, child, DW_AT_external);
            forget_frame_location(&variable.location);
            free(variable.moves.items);
            memset(&variable.moves, 0, sizeof variable.moves);
            ARRAY_PUSH(&reader->unit->variables, variable);
        }
    }
}

void dwarf_info_read(const struct elf_source *source, const struct elf_file *file,
                     const struct elf_lines *lines, struct symbol_table *table)
{
    struct reader reader = {{source}, .file = file, .lines = lines, .table = table};
    dwarf_tree_read(&reader.tree, file);
    for (size_t i = 0; i < reader.tree.units.count; i++) {
        const struct dwarf_entry *root =
            &reader.tree.entries.items[reader.tree.units.items[i].root];
        if (root->after == reader.tree.units.items[i].root + 1 ||
            !is_c(dwarf_own_attribute(&reader.tree, root, DW_AT_language).number)) {
            continue;
        }
        if (!reader.types.by_entry) {
            symbols_finish(table); /* so that lines can be looked up */
            reader.types = (struct dwarf_types){&reader.tree, &symbols_edit_c_model(table)->types};
            dwarf_types_read(&reader.types);
        }
        read_unit(&reader, root);
    }
    free(reader.types.by_entry);
    dwarf_tree_free(&reader.tree);
}
