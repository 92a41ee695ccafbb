/* Gathers the bytes, and what a debugger wants to know about them. */
#include "core/asm/assembler.h"

enum { ADDRESS_SPACE = 0x10000 };

static struct asm_chunk *current_chunk(struct asm_pass *pass)
{
    if (pass->chunks.count > 0) {
        struct asm_chunk *last = &pass->chunks.items[pass->chunks.count - 1];
        bool follows =
            !last->is_module && last->address + (int32_t)last->bytes.size == pass->address;
        if (follows || pass->module != ASM_NO_MODULE) {
            return last;
        }
    }
    ARRAY_PUSH(&pass->chunks, (struct asm_chunk){.address = (uint16_t)pass->address});
    return &pass->chunks.items[pass->chunks.count - 1];
}

static void advance(struct asm_pass *pass, int32_t size)
{
    pass->address += size;
    if (pass->module == ASM_NO_MODULE) {
        pass->data_address = pass->address;
    }
}

void asm_emit(struct assembler *as, int32_t value, int size)
{
    struct asm_pass *pass = &as->pass;
    pass->output_size += (size_t)size;
    if (pass->output_size > ASM_MAX_OUTPUT) {
        asm_stop(as, "the program is larger than 4 MB");
        return;
    }
    if (!asm_charge(as, (size_t)size)) {
        return;
    }
    if (pass->address < 0 || pass->address + size > ADDRESS_SPACE) {
        asm_fail(as, "the code lies outside $0000-$FFFF");
        return;
    }
    struct buffer *bytes = &current_chunk(pass)->bytes;
    for (int shift = (size - 1) * 8; shift >= 0; shift -= 8) {
        buffer_append_byte(bytes, (uint8_t)((uint32_t)value >> shift));
    }
    advance(pass, size);
}

/* The range takes in both signed and unsigned values, and the complement of either. */
void asm_emit_checked(struct assembler *as, struct asm_value value, int size)
{
    int64_t limit = (int64_t)1 << size * 8;
    if (value.number >= limit || value.number < -limit) {
        asm_fail(as, "%ld does not fit in %d bits", (long)value.number, size * 8);
    }
    asm_emit(as, value.number, size);
}

static void note_line(struct asm_pass *pass, bool is_code)
{
    struct asm_line line = {.address = (uint16_t)pass->line_address,
                            .size = (uint16_t)(pass->address - pass->line_address),
                            .module = pass->module,
                            .place =
                                is_code ? pass->place : (struct asm_place){pass->file, pass->line},
                            .is_code = is_code};
    if (line.size == 0) {
        return;
    }
    if (pass->lines.count > 0 && !is_code) {
        struct asm_line *last = &pass->lines.items[pass->lines.count - 1];
        if (!last->is_code && last->place.file == line.place.file &&
            last->place.line == line.place.line && last->module == line.module &&
            last->address + last->size == line.address) {
            last->size += line.size;
            return;
        }
    }
    ARRAY_PUSH(&pass->lines, line);
}

void asm_close_labels(struct assembler *as)
{
    as->pass.first_open_label = as->pass.symbols.count;
    as->pass.growing_table = 0;
}

void asm_note_code(struct assembler *as)
{
    struct asm_pass *pass = &as->pass;
    note_line(pass, true);
    asm_close_labels(as);
    if (pass->entry_rank < ASM_ENTRY_CODE) {
        pass->entry_rank = ASM_ENTRY_CODE;
        pass->entry = (uint16_t)pass->line_address;
    }
}

/* Tells the labels since the last bytes, on this line or on their own, that they label data. */
static void describe_labels(struct asm_pass *pass, struct asm_symbol shape)
{
    for (size_t i = pass->first_open_label; i < pass->symbols.count; i++) {
        struct asm_symbol *symbol = &pass->symbols.items[i];
        bool is_here =
            shape.kind == ASM_VARIABLE ? symbol->kind == ASM_VARIABLE : symbol->kind == ASM_CODE;
        if (is_here) {
            symbol->kind = shape.kind;
            symbol->size = shape.size;
            symbol->element_size = shape.element_size;
            symbol->is_text = shape.is_text;
            pass->growing_table = i + 1;
        }
    }
    pass->first_open_label = pass->symbols.count;
}

void asm_note_data(struct assembler *as, int element_size, bool is_text)
{
    struct asm_pass *pass = &as->pass;
    uint16_t size = (uint16_t)(pass->address - pass->line_address);
    note_line(pass, false);
    if (pass->growing_table > 0) {
        struct asm_symbol *table = &pass->symbols.items[pass->growing_table - 1];
        table->size += size;
        if (table->element_size != element_size) {
            table->element_size = 1;
        }
    }
    describe_labels(pass, (struct asm_symbol){.kind = ASM_DATA,
                                              .size = size,
                                              .element_size = (uint8_t)element_size,
                                              .is_text = is_text});
}

void asm_reserve(struct assembler *as, int32_t size, int element_size)
{
    struct asm_pass *pass = &as->pass;
    struct asm_symbol shape = {.size = (uint16_t)size, .element_size = (uint8_t)element_size};
    if (pass->data_address + size > 2 * ADDRESS_SPACE) {
        asm_fail(as, "the reserved space runs past $FFFF");
        return;
    }
    if (pass->module != ASM_NO_MODULE) {
        shape.kind = ASM_VARIABLE;
        asm_define_label(as, ASM_VARIABLE, pass->data_address);
        pass->data_address += size;
    } else {
        /* Outside a module, OS-9 sources use `rmb` to number things and to lay out records. */
        shape.kind = as->is_os9 ? ASM_CONSTANT : ASM_DATA;
        asm_define_label(as, ASM_CODE, pass->address);
        advance(pass, size);
    }
    describe_labels(pass, shape);
    asm_close_labels(as);
}
