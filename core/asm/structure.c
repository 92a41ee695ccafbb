/*
 * Structures. `point struct` with a field `x rmb 2` defines point.x, sizeof{point.x} and
 * sizeof{point}. After that, `origin point` reserves one, and defines origin.x and the rest.
 */
#include <stdio.h>

#include "core/asm/assembler.h"

static struct asm_structure *open_structure(struct assembler *as)
{
    return &as->pass.structures.items[as->pass.structures.count - 1];
}

static void define_number(struct assembler *as, const char *name, int32_t number)
{
    asm_define_constant(as, name, (struct asm_value){.number = number, .is_known = true}, false);
}

static void define_size(struct assembler *as, const char *name, int32_t size)
{
    char full[ASM_NAME_SIZE];
    snprintf(full, sizeof full, "sizeof{%.200s}", name);
    define_number(as, full, size);
}

static void define_fields(struct assembler *as, const struct asm_structure *structure,
                          const char *prefix, int32_t base)
{
    for (size_t i = 0; i < structure->fields.count && asm_charge(as, ASM_NAME_SIZE); i++) {
        const struct asm_field *field = &structure->fields.items[i];
        char name[ASM_NAME_SIZE];
        snprintf(name, sizeof name, "%.120s.%.120s", prefix, field->name);
        define_number(as, name, base + field->offset);
        define_size(as, name, field->size);
    }
    define_size(as, prefix, structure->size);
}

static void run_struct(struct assembler *as, int detail)
{
    (void)detail;
    asm_skip_operand(as);
    if (!as->label || as->pass.in_structure) {
        asm_fail(as, "a structure needs a name, and cannot start inside another");
        return;
    }
    struct asm_name *name = asm_names_intern(&as->names, as->label, ASM_SCOPE_STRUCTURES, true);
    name->pass = as->pass_number;
    name->index = as->pass.structures.count;
    ARRAY_PUSH(&as->pass.structures, (struct asm_structure){.name = name->text});
    as->pass.in_structure = true;
    as->label = NULL;
}

static void run_endstruct(struct assembler *as, int detail)
{
    (void)detail;
    asm_skip_operand(as);
    if (!as->pass.in_structure) {
        asm_fail(as, "endstruct without struct");
        return;
    }
    as->pass.in_structure = false;
    define_fields(as, open_structure(as), open_structure(as)->name, 0);
}

void asm_add_field(struct assembler *as, int32_t size)
{
    struct asm_structure *structure = open_structure(as);
    if (structure->size + size > 0x10000) {
        asm_fail(as, "the structure is larger than 64 KB");
        return;
    }
    if (as->label) {
        ARRAY_PUSH(&structure->fields,
                   (struct asm_field){alloc_string(as->label), structure->size, size});
        as->label = NULL;
    }
    structure->size += size;
}

/* A structure inside another brings its fields along, as outer.inner.field. */
static void nest(struct assembler *as, const struct asm_structure *inner)
{
    struct asm_structure *outer = open_structure(as);
    for (size_t i = 0; as->label && i < inner->fields.count && asm_charge(as, ASM_NAME_SIZE); i++) {
        const struct asm_field *field = &inner->fields.items[i];
        char name[ASM_NAME_SIZE];
        snprintf(name, sizeof name, "%.120s.%.120s", as->label, field->name);
        ARRAY_PUSH(&outer->fields, (struct asm_field){alloc_string(name),
                                                      outer->size + field->offset, field->size});
    }
    asm_add_field(as, inner->size);
}

bool asm_place_structure(struct assembler *as, const char *name)
{
    const struct asm_name *found = asm_names_find(&as->names, name, ASM_SCOPE_STRUCTURES, true);
    if (!found || found->pass != as->pass_number) {
        return false;
    }
    const struct asm_structure *structure = &as->pass.structures.items[found->index];
    if (!as->pass.in_structure) {
        if (as->label) {
            define_fields(as, structure, as->label, as->pass.data_address);
        }
        asm_reserve(as, structure->size, 1);
    } else if (structure == open_structure(as)) {
        asm_fail(as, "a structure cannot hold itself");
    } else {
        nest(as, structure);
    }
    return true;
}

const struct asm_directive asm_structure_directives[] = {
    {"struct", run_struct, 0, ASM_TAKES_LABEL},
    {"endstruct", run_endstruct},
    {"ends", run_endstruct},
    {NULL},
};
