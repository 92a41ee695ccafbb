/* Memory operands: direct, extended and all the indexed forms. */
#include <strings.h>

#include "core/asm/assembler.h"

/* After this many passes, sizes that still change are fixed at their largest. */
enum { LAST_SHORTENING_PASS = 16 };

enum width { ANY_WIDTH, FIVE_BITS, ONE_BYTE, TWO_BYTES };

/* An indexed operand as written. */
struct indexed {
    enum index_kind kind;
    enum register_code base;
    bool indirect;
};

void asm_require_6309(struct assembler *as, const char *what)
{
    if (asm_has_pragma(as, ASM_PRAGMA_6809)) {
        asm_fail(as, "'%s' is for the 6309, and this is a 6809", what);
    }
}

enum register_code asm_read_register(struct assembler *as)
{
    const char *start = as->next;
    char name[ASM_NAME_SIZE];
    asm_read_name(as, name);
    asm_charge(as, ASM_TERM_COST);
    for (unsigned code = 0; code < REGISTER_NONE; code++) {
        const char *known = register_name(CPU_6309, code);
        if (known && strcasecmp(name, known) == 0) {
            return (enum register_code)code;
        }
    }
    as->next = start;
    return REGISTER_NONE;
}

bool asm_may_shorten(const struct assembler *as, struct asm_value value)
{
    return !value.is_forward || (!asm_has_pragma(as, ASM_PRAGMA_FORWARD_REF_MAX) &&
                                 as->pass_number <= LAST_SHORTENING_PASS);
}

/* Offsets from PC wrap round the address space. */
static int32_t distance(int64_t target, int32_t from)
{
    return (int16_t)(uint16_t)(target - from);
}

static bool fits_signed(int32_t number, int bits)
{
    return number >= -(1 << (bits - 1)) && number < 1 << (bits - 1);
}

bool asm_is_near(const struct assembler *as, struct asm_value target, int32_t from)
{
    /* A label further down will move in this pass about as far as the latest one has. */
    int64_t expected = (int64_t)target.number + (target.is_forward ? as->pass.drift : 0);
    return asm_may_shorten(as, target) &&
           (!target.is_known || fits_signed(distance(expected, from), 8));
}

void asm_emit_relative(struct assembler *as, struct asm_value target, int size)
{
    int32_t offset = distance(target.number, as->pass.address + size);
    if (size == 1 && target.is_known && !fits_signed(offset, 8)) {
        asm_fail(as, "the target is %ld bytes away, too far for 8 bits; use the long form",
                 (long)offset);
    }
    asm_emit(as, offset, size);
}

/* A lone < or > is not a size, but the nearest ! label. */
static enum width read_width(struct assembler *as)
{
    const char *start = as->next;
    enum width width = ANY_WIDTH;
    if (asm_accept(as, '<')) {
        width = asm_accept(as, '<') ? FIVE_BITS : ONE_BYTE;
    } else if (asm_accept(as, '>')) {
        width = TWO_BYTES;
    }
    if (width != ANY_WIDTH && (asm_at_operand_end(as) || *as->next == ',')) {
        as->next = start;
        return ANY_WIDTH;
    }
    return width;
}

static enum register_code read_base(struct assembler *as, bool *is_relative)
{
    const char *start = as->next;
    char name[ASM_NAME_SIZE];
    if (asm_read_name(as, name) && strcasecmp(name, "pcr") == 0) {
        *is_relative = true;
        return REGISTER_PC;
    }
    as->next = start;
    enum register_code base = asm_read_register(as);
    *is_relative = base == REGISTER_PC && asm_has_pragma(as, ASM_PRAGMA_PC_AS_PCR);
    if (base < REGISTER_X || base > REGISTER_W) {
        asm_fail(as, "expected an index register at '%.20s'", start);
        return REGISTER_X;
    }
    return base;
}

static int count_accepted(struct assembler *as, char sign)
{
    int count = 0;
    while (count < 2 && asm_accept(as, sign)) {
        count++;
    }
    return count;
}

/* What follows the comma of ,x and ,x+ and ,--x. */
static void read_without_offset(struct assembler *as, struct indexed *form)
{
    static const enum index_kind kinds[] = {INDEX_DECREMENT2, INDEX_DECREMENT1, INDEX_NO_OFFSET,
                                            INDEX_INCREMENT1, INDEX_INCREMENT2};
    bool is_relative;
    int step = -count_accepted(as, '-');
    form->base = read_base(as, &is_relative);
    if (step == 0) {
        step = count_accepted(as, '+');
    }
    form->kind = kinds[step + 2];
}

static bool read_accumulator_offset(struct assembler *as, struct indexed *form)
{
    static const enum index_kind kinds[REGISTER_NONE + 1] = {
        [REGISTER_A] = INDEX_A, [REGISTER_B] = INDEX_B, [REGISTER_D] = INDEX_D,
        [REGISTER_E] = INDEX_E, [REGISTER_F] = INDEX_F, [REGISTER_W] = INDEX_W,
    };
    const char *start = as->next;
    enum index_kind kind = kinds[asm_read_register(as)];
    bool is_6309 = kind == INDEX_E || kind == INDEX_F || kind == INDEX_W;
    /* To a 6809, E, F and W are names like any other. */
    if (!kind || (is_6309 && asm_has_pragma(as, ASM_PRAGMA_6809)) || !asm_accept(as, ',')) {
        as->next = start;
        return false;
    }
    bool is_relative;
    form->kind = kind;
    form->base = read_base(as, &is_relative);
    return true;
}

static enum width shortest_width(const struct assembler *as, const struct indexed *form,
                                 const struct asm_address *address, int head_size)
{
    struct asm_value value = address->value;
    if (address->is_relative) {
        return asm_is_near(as, value, as->pass.line_address + head_size + 2) ? ONE_BYTE : TWO_BYTES;
    }
    if (!asm_may_shorten(as, value) || form->base == REGISTER_W || !fits_signed(value.number, 8)) {
        return TWO_BYTES;
    }
    bool has_short_form = !form->indirect && form->base != REGISTER_PC;
    return has_short_form && fits_signed(value.number, 5) ? FIVE_BITS : ONE_BYTE;
}

static enum index_kind offset_kind(struct assembler *as, const struct indexed *form,
                                   const struct asm_address *address, enum width width)
{
    int32_t number = address->value.number;
    bool is_pc = form->base == REGISTER_PC;
    if (width == TWO_BYTES) {
        return is_pc ? INDEX_PC16 : INDEX_OFFSET16;
    }
    int bits = width == FIVE_BITS ? 5 : 8;
    if (!address->is_relative && !fits_signed(number, bits)) {
        asm_fail(as, "the offset %ld does not fit in %d bits", (long)number, bits);
    }
    if (width == FIVE_BITS) {
        return INDEX_OFFSET5;
    }
    return is_pc ? INDEX_PC8 : INDEX_OFFSET8;
}

/* The modes on W borrow post-bytes that the 6809 leaves unused, so they have kinds of their own. */
static enum index_kind kind_on_w(enum index_kind kind)
{
    switch (kind) {
    case INDEX_NO_OFFSET:
        return INDEX_W_NO_OFFSET;
    case INDEX_OFFSET16:
        return INDEX_W_OFFSET16;
    case INDEX_INCREMENT2:
        return INDEX_W_INCREMENT;
    case INDEX_DECREMENT2:
        return INDEX_W_DECREMENT;
    default:
        return kind;
    }
}

/* Searches for the post-byte that decodes to this form, so that encodings live in one place. */
static void encode(struct assembler *as, struct indexed form, struct asm_address *address)
{
    if (form.base == REGISTER_W) {
        asm_require_6309(as, "w");
        form.kind = kind_on_w(form.kind);
    }
    bool is_short = form.kind == INDEX_OFFSET5;
    unsigned low_bits = is_short ? (unsigned)address->value.number & 0x1F : 0;
    unsigned step = is_short ? 1 << INDEX_REGISTER_SHIFT : 1;
    address->mode = MODE_INDEXED;
    for (unsigned code = is_short ? low_bits : INDEX_LONG_FORM; code <= 0xFF; code += step) {
        struct index_form found = index_decode(CPU_6309, (uint8_t)code);
        if (found.documented && found.kind == form.kind && found.indirect == form.indirect &&
            found.base == form.base) {
            address->postbyte = (uint8_t)code;
            address->size = found.offset_size;
            return;
        }
    }
    asm_fail(as, "there is no such indexed mode");
}

/* What follows the comma of n,x. A zero that is spelt 0 stays an offset, as in lwasm. */
static void read_with_offset(struct assembler *as, struct indexed *form, bool is_literal_zero,
                             enum width width, struct asm_address *address, int head_size)
{
    struct asm_value value = address->value;
    if (is_literal_zero && width == ANY_WIDTH) {
        const char *start = as->next;
        read_without_offset(as, form);
        if (form->kind != INDEX_NO_OFFSET) {
            return; /* 0,x+ is an old way to write ,x+ */
        }
        as->next = start;
    }
    form->base = read_base(as, &address->is_relative);
    if (width == ANY_WIDTH && value.number == 0 && !is_literal_zero && form->base != REGISTER_PC &&
        asm_may_shorten(as, value) && asm_has_pragma(as, ASM_PRAGMA_INDEX_0_TO_NONE)) {
        form->kind = INDEX_NO_OFFSET;
        return;
    }
    if (width == ANY_WIDTH) {
        width = shortest_width(as, form, address, head_size);
    }
    form->kind = offset_kind(as, form, address, width);
}

static void choose_absolute(const struct assembler *as, enum width width,
                            struct asm_address *address)
{
    struct asm_value value = address->value;
    bool is_in_page = ((uint32_t)value.number >> 8 & 0xFF) == as->pass.direct_page;
    bool is_direct = width == ANY_WIDTH ? value.is_known && is_in_page && asm_may_shorten(as, value)
                                        : width != TWO_BYTES;
    address->mode = is_direct ? MODE_DIRECT : MODE_EXTENDED;
    address->size = is_direct ? 1 : 2;
}

struct asm_address asm_read_address(struct assembler *as, int head_size)
{
    struct asm_address address = {0};
    struct indexed form = {.indirect = asm_accept(as, '[')};
    if (asm_accept(as, ',')) {
        read_without_offset(as, &form);
    } else if (!read_accumulator_offset(as, &form)) {
        enum width width = read_width(as);
        bool is_literal_zero = as->next[0] == '0' && as->next[1] == ',';
        address.value = asm_expression(as);
        if (asm_accept(as, ',')) {
            read_with_offset(as, &form, is_literal_zero, width, &address, head_size);
        } else if (form.indirect) {
            form.kind = INDEX_EXTENDED;
            form.base = REGISTER_NONE;
        } else {
            choose_absolute(as, width, &address);
            return address;
        }
    }
    if (form.indirect) {
        asm_expect(as, ']');
    }
    encode(as, form, &address);
    return address;
}

void asm_emit_address(struct assembler *as, const struct asm_address *address)
{
    if (address->mode == MODE_INDEXED) {
        asm_emit(as, address->postbyte, 1);
    }
    if (address->size == 2 && !address->is_relative) {
        asm_emit_checked(as, address->value, 2);
    } else if (address->size == 1 && !address->is_relative) {
        asm_emit(as, address->value.number, 1);
    } else if (address->size > 0) {
        asm_emit_relative(as, address->value, address->size);
    }
}
