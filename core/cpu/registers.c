#include "core/cpu/registers.h"

#include <strings.h>

#include "core/base/alloc.h"
#include "core/base/state.h"

#define AT(field) offsetof(struct cpu_registers, field)

const struct cpu_register cpu_register_table[] = {
    {"q", 32, true, 1, {AT(a), AT(b), AT(e), AT(f)}},
    {"d", 16, false, 1, {AT(a), AT(b)}},
    {"a", 8, false, 1, {AT(a)}},
    {"b", 8, false, 1, {AT(b)}},
    {"dp", 8, false, 1, {AT(dp)}},
    {"cc", 8, false, 1, {AT(cc)}},
    {"x", 16, false, 2, {AT(x)}},
    {"y", 16, false, 2, {AT(y)}},
    {"u", 16, false, 2, {AT(u)}},
    {"s", 16, false, 2, {AT(s)}},
    {"pc", 16, false, 2, {AT(pc)}},
    {"w", 16, true, 1, {AT(e), AT(f)}},
    {"e", 8, true, 1, {AT(e)}},
    {"f", 8, true, 1, {AT(f)}},
    {"v", 16, true, 2, {AT(v)}},
    {"md", 8, true, 1, {AT(md)}},
};

const size_t cpu_register_count = COUNT_OF(cpu_register_table);

const struct cpu_register *cpu_register_find(const char *name)
{
    for (size_t i = 0; i < cpu_register_count; i++) {
        if (strcasecmp(name, cpu_register_table[i].name) == 0) {
            return &cpu_register_table[i];
        }
    }
    return NULL;
}

uint32_t cpu_register_get(const struct cpu_registers *registers, const struct cpu_register *which)
{
    unsigned field_bits = which->field_size * 8U;
    uint32_t value = 0;
    for (unsigned i = 0; i < which->bits / field_bits; i++) {
        const uint8_t *field = (const uint8_t *)registers + which->fields[i];
        value = value << field_bits | (uint32_t)state_get_integer(field, which->field_size);
    }
    return value;
}

void cpu_register_set(struct cpu_registers *registers, const struct cpu_register *which,
                      uint32_t value)
{
    unsigned field_bits = which->field_size * 8U;
    for (unsigned i = which->bits / field_bits; i-- > 0; value >>= field_bits) {
        state_set_integer((uint8_t *)registers + which->fields[i], which->field_size, value);
    }
}
