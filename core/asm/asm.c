/* Runs the assembler's passes, and builds the result after the last one. */
#include "core/asm/asm.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/asm/assembler.h"

enum { MAX_PASSES = 50, MAX_ERRORS = 40 };

void asm_fail(struct assembler *as, const char *format, ...)
{
    struct asm_pass *pass = &as->pass;
    size_t count = pass->errors.count;
    bool is_same_line = pass->error_file == pass->file && pass->error_line == pass->line;
    if (as->is_stopped || count == MAX_ERRORS || (count > 0 && is_same_line)) {
        return;
    }
    pass->error_file = pass->file;
    pass->error_line = pass->line;
    ARRAY_PUSH(&pass->errors, (struct error){0});
    struct error *error = &pass->errors.items[count];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    if (pass->macro_name) {
        error_format_prefix(error, "in macro %s: ", pass->macro_name);
    }
    if (!as->is_patch) {
        error_format_prefix(error, "%s:%lu: ", as->sources.items[pass->file].path,
                            (unsigned long)pass->line);
    }
}

/* Earlier errors may only mean that this pass had not yet met some symbol, so this one wins. */
void asm_stop(struct assembler *as, const char *reason)
{
    if (!as->is_stopped) {
        as->pass.errors.count = 0;
        asm_fail(as, "%s", reason);
        as->is_stopped = true;
    }
}

static void free_pass(struct asm_pass *pass)
{
    for (size_t i = 0; i < pass->macros.count; i++) {
        buffer_free(&pass->macros.items[i].lines);
    }
    for (size_t i = 0; i < pass->structures.count; i++) {
        struct asm_structure *structure = &pass->structures.items[i];
        for (size_t field = 0; field < structure->fields.count; field++) {
            free(structure->fields.items[field].name);
        }
        free(structure->fields.items);
    }
    for (size_t i = 0; i < pass->chunks.count; i++) {
        buffer_free(&pass->chunks.items[i].bytes);
    }
    free(pass->conditions.items);
    free(pass->macros.items);
    free(pass->structures.items);
    free(pass->chunks.items);
    free(pass->symbols.items);
    free(pass->lines.items);
    free(pass->calls.items);
    free(pass->errors.items);
}

static void free_assembler(struct assembler *as)
{
    for (size_t i = 0; i < as->sources.count; i++) {
        free(as->sources.items[i].path);
        free(as->sources.items[i].text);
        buffer_free(&as->sources.items[i].lines);
    }
    free(as->sources.items);
    free(as->mnemonics.items);
    asm_names_free(&as->names);
    free_pass(&as->pass);
}

static void run_defines(struct assembler *as)
{
    for (const char *const *define = as->options->defines; define && *define; define++) {
        struct buffer line = {0};
        buffer_printf(&line, "%s%s", *define, strchr(*define, '=') ? "" : "=1");
        asm_run_statement(as, buffer_text(&line));
        buffer_free(&line);
    }
}

static void run_pass(struct assembler *as)
{
    struct asm_pass *pass = &as->pass;
    free_pass(pass);
    *pass = (struct asm_pass){.pragmas = asm_default_pragmas(as),
                              .address = as->options->origin,
                              .data_address = as->options->origin,
                              .entry = as->options->origin,
                              .module = ASM_NO_MODULE};
    as->pass_number++;
    asm_new_scope(as);
    run_defines(as);
    asm_run_source(as, 0);

    if (pass->in_macro) {
        asm_fail(as, "the source ends inside a macro; is an endm missing?");
    } else if (pass->in_structure) {
        asm_fail(as, "the source ends inside a structure; is an endstruct missing?");
    } else if (asm_is_skipping(as)) {
        asm_fail(as, "the source ends inside a false condition; is an endc missing?");
    } else if (pass->module != ASM_NO_MODULE) {
        asm_fail(as, "the source ends inside a module; is an emod missing?");
    }
}

static void start_names(struct assembler *as)
{
    asm_names_free(&as->names);
    as->mnemonics.count = 0;
    as->pass_number = 1; /* a name whose pass is 0 then counts as never defined */
    asm_register_directives(as);
    asm_register_mnemonics(as);
}

static bool run_passes(struct assembler *as, struct error *error)
{
    start_names(as);
    for (bool is_stable = false; !is_stable && !as->is_stopped;) {
        run_pass(as);
        is_stable = asm_settle_symbols(as);
        if (as->pass.has_os9_directive && !as->is_os9) {
            /* Names mean other things in a source for OS-9, so start again. */
            as->is_os9 = true;
            is_stable = false;
            start_names(as);
        } else if (!is_stable && as->pass_number > MAX_PASSES) {
            asm_stop(as, "the symbols never settle: a size or an org depends on its own result");
        }
    }
    const struct asm_pass *pass = &as->pass;
    for (size_t i = 0; i < pass->errors.count && as->options->all_errors; i++) {
        buffer_printf(as->options->all_errors, "%s\n", pass->errors.items[i].message);
    }
    return pass->errors.count == 0 || error_set(error, "%s", pass->errors.items[0].message);
}

static void take_program(struct assembler *as, struct asm_program *program)
{
    struct asm_pass *pass = &as->pass;
    for (size_t i = 0; i < pass->chunks.count; i++) {
        struct asm_chunk *chunk = &pass->chunks.items[i];
        ARRAY_PUSH(&program->segments, (struct asm_segment){chunk->address, chunk->is_module,
                                                            chunk->bytes.bytes, chunk->bytes.size});
        chunk->bytes = (struct buffer){0};
    }
    for (size_t i = 0; i < pass->symbols.count; i++) {
        struct asm_symbol symbol = pass->symbols.items[i];
        symbol.name = alloc_string(symbol.name);
        ARRAY_PUSH(&program->symbols, symbol);
    }
    for (size_t i = 0; i < pass->lines.count; i++) {
        ARRAY_PUSH(&program->lines, pass->lines.items[i]);
    }
    for (size_t i = 0; i < pass->calls.count; i++) {
        ARRAY_PUSH(&program->calls, pass->calls.items[i]);
    }
    for (size_t i = 0; i < as->sources.count; i++) {
        struct asm_source *source = &as->sources.items[i];
        ARRAY_PUSH(&program->files, (struct asm_file){source->path, source->text});
        source->path = source->text = NULL;
    }
    program->entry = pass->entry;
    program->uses_emuext = pass->uses_emuext;
}

static bool assemble(struct assembler *as, const char *path, const uint8_t *source, size_t size,
                     struct asm_program *program, struct error *error)
{
    static const struct asm_options defaults = {0};
    if (!as->options) {
        as->options = &defaults;
    }
    *program = (struct asm_program){0};
    bool is_done = asm_add_source(as, path, source, size, error) && run_passes(as, error);
    if (is_done) {
        take_program(as, program);
    }
    free_assembler(as);
    return is_done;
}

bool asm_assemble(const char *path, const uint8_t *source, size_t size,
                  const struct asm_options *options, struct asm_program *program,
                  struct error *error)
{
    return assemble(&(struct assembler){.options = options}, path, source, size, program, error);
}

void asm_program_free(struct asm_program *program)
{
    for (size_t i = 0; i < program->segments.count; i++) {
        free((void *)program->segments.items[i].bytes);
    }
    for (size_t i = 0; i < program->symbols.count; i++) {
        free((void *)program->symbols.items[i].name);
    }
    for (size_t i = 0; i < program->files.count; i++) {
        free((void *)program->files.items[i].path);
        free((void *)program->files.items[i].text);
    }
    free(program->segments.items);
    free(program->symbols.items);
    free(program->lines.items);
    free(program->calls.items);
    free(program->files.items);
    *program = (struct asm_program){0};
}

const struct asm_symbol *asm_program_symbol(const struct asm_program *program, const char *name)
{
    for (size_t i = 0; i < program->symbols.count; i++) {
        if (strcmp(program->symbols.items[i].name, name) == 0) {
            return &program->symbols.items[i];
        }
    }
    return NULL;
}

static bool assemble_flat(struct assembler *as, const char *source, struct buffer *bytes,
                          struct error *error)
{
    size_t next = as->options->origin;
    struct asm_program program;
    if (!assemble(as, "source", (const uint8_t *)source, strlen(source), &program, error)) {
        return false;
    }
    bool is_in_order = true;
    for (size_t i = 0; i < program.segments.count && is_in_order; i++) {
        const struct asm_segment *segment = &program.segments.items[i];
        size_t address = segment->is_module ? next : segment->address;
        is_in_order = address >= next;
        if (is_in_order) {
            buffer_extend(bytes, address - next);
            buffer_append(bytes, segment->bytes, segment->size);
            next = address + segment->size;
        }
    }
    asm_program_free(&program);
    return is_in_order || error_set(error, "an org goes back before $%04zX", next);
}

bool asm_bytes(const char *source, uint16_t origin, struct buffer *bytes, struct error *error)
{
    const struct asm_options options = {.origin = origin};
    return assemble_flat(&(struct assembler){.options = &options}, source, bytes, error);
}

bool asm_instruction(const char *text, const struct asm_options *options, struct buffer *bytes,
                     struct error *error)
{
    if (strpbrk(text, "\r\n")) {
        return error_set(error, "give one instruction at a time");
    }
    struct buffer line = {0};
    buffer_printf(&line, " %s", text);
    size_t before = bytes->size;
    bool is_done = assemble_flat(&(struct assembler){.options = options, .is_patch = true},
                                 buffer_text(&line), bytes, error);
    buffer_free(&line);
    return is_done && (bytes->size > before || error_set(error, "'%s' makes no bytes", text));
}
