#include "core/base/state.h"

#include <string.h>

union integer {
    uint8_t u8;
    uint16_t u16;
    uint32_t u32;
    uint64_t u64;
};

uint64_t state_get_integer(const void *field, size_t size)
{
    union integer integer = {.u64 = 0};
    memcpy(&integer, field, size);
    return size == 1 ? integer.u8 : size == 2 ? integer.u16 : size == 4 ? integer.u32 : integer.u64;
}

void state_set_integer(void *field, size_t size, uint64_t value)
{
    union integer integer = {.u64 = value};
    if (size == 1) {
        integer.u8 = (uint8_t)value;
    } else if (size == 2) {
        integer.u16 = (uint16_t)value;
    } else if (size == 4) {
        integer.u32 = (uint32_t)value;
    }
    memcpy(field, &integer, size);
}

void state_flag(struct state *state, const char *tag, void *field, size_t size)
{
    state_bounded(state, tag, field, size, 2);
}

void state_bounded(struct state *state, const char *tag, void *field, size_t size, uint64_t limit)
{
    state_integer(state, tag, field, size);
    if (state->loading && !state_require(state, state_get_integer(field, size) < limit, tag)) {
        memset(field, 0, size);
    }
}

void state_text(struct state *state, const char *tag, char *text, size_t size)
{
    /* What lies past the terminator is no part of the state. */
    size_t length = strnlen(text, size - 1);
    memset(text + length, 0, size - length);
    state_bytes(state, tag, (uint8_t *)text, size);
    text[size - 1] = '\0';
}
