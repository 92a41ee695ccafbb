#include "core/debug/c/value.h"

#include <math.h>
#include <string.h>

#include "core/debug/c/real.h"

enum { MAX_BIT_FIELD_SIZE = 8 };

const struct c_type c_basic_char = {C_TYPE_INTEGER, "char", 1, .is_signed = true,
                                    .is_character = true};
const struct c_type c_basic_float = {C_TYPE_FLOAT, "float", 4};
const struct c_type c_basic_double = {C_TYPE_FLOAT, "double", 8};
const struct c_type c_basic_void = {C_TYPE_VOID, "void"};

const struct c_type *c_basic_integer(unsigned size, bool is_signed)
{
    static const struct c_type types[][2] = {
        {{C_TYPE_INTEGER, "unsigned char", 1, .is_character = true},
         {C_TYPE_INTEGER, "signed char", 1, .is_signed = true, .is_character = true}},
        {{C_TYPE_INTEGER, "unsigned int", 2}, {C_TYPE_INTEGER, "int", 2, .is_signed = true}},
        {{C_TYPE_INTEGER, "unsigned long", 4}, {C_TYPE_INTEGER, "long", 4, .is_signed = true}},
        {{C_TYPE_INTEGER, "unsigned long long", 8},
         {C_TYPE_INTEGER, "long long", 8, .is_signed = true}},
    };
    size_t row = 0;
    while (row + 1 < COUNT_OF(types) && types[row][0].size < size) {
        row++;
    }
    return &types[row][is_signed];
}

bool c_type_is_scalar(const struct c_type *type)
{
    type = c_type_resolve(type);
    return type->size > 0 && (type->kind == C_TYPE_INTEGER || type->kind == C_TYPE_ENUM ||
                              type->kind == C_TYPE_POINTER || type->kind == C_TYPE_FLOAT);
}

size_t c_value_size(const struct c_value *value)
{
    return value->bit_size ? (value->bit_offset + value->bit_size + 7U) / 8 : value->type->size;
}

/* Bits are counted from the top bit of the first byte. */
static uint64_t get_bits(const uint8_t *bytes, unsigned first, unsigned count, bool is_signed)
{
    uint64_t bits = is_signed && count > 0 && bytes[first / 8] >> (7 - first % 8) & 1 ? ~0ULL : 0;
    for (unsigned i = first; i < first + count; i++) {
        bits = bits << 1 | (bytes[i / 8] >> (7 - i % 8) & 1);
    }
    return bits;
}

static void put_bits(uint8_t *bytes, unsigned first, unsigned count, uint64_t bits)
{
    for (unsigned i = first + count; i-- > first; bits >>= 1) {
        uint8_t mask = (uint8_t)(0x80 >> i % 8);
        bytes[i / 8] = bits & 1 ? bytes[i / 8] | mask : bytes[i / 8] & ~mask;
    }
}

struct c_value c_value_of_number(struct c_context *context, const struct c_type *type,
                                 struct c_number number)
{
    const struct c_type *actual = c_type_resolve(type);
    uint8_t *bytes = c_context_allocate(context, actual->size);
    if (actual->kind == C_TYPE_FLOAT) {
        c_real_encode(actual, number.is_real ? number.real : (double)number.integer, bytes);
    } else if (actual->is_boolean) {
        put_bits(bytes, 0, 8 * actual->size, number.is_real ? number.real != 0 : !!number.integer);
    } else if (!number.is_real) {
        put_bits(bytes, 0, 8 * actual->size, (uint64_t)number.integer);
    } else if (fabs(number.real) < (double)INT64_MAX) {
        put_bits(bytes, 0, 8 * actual->size, (uint64_t)(int64_t)number.real);
    }
    const struct space *space =
        context->site.function ? &context->frame.space : &context->scope.space;
    return (struct c_value){type, .space = *space, .bytes = bytes};
}

static struct c_value part_of(const struct c_value *whole, const struct c_type *type,
                              int64_t offset)
{
    struct c_value part = {type, whole->storage, whole->space};
    part.address = (uint16_t)(whole->address + offset);
    if (whole->storage == C_VALUE_COMPUTED) {
        part.bytes = whole->bytes + offset;
    } else if (whole->storage == C_VALUE_IN_REGISTER) {
        part.storage = C_VALUE_ABSENT; /* it must be loaded first */
    }
    return part;
}

struct c_value c_value_member(const struct c_value *whole, const struct c_member *member)
{
    struct c_value part = part_of(whole, member->type, member->offset);
    part.bit_offset = member->bit_offset;
    part.bit_size = member->bit_size;
    return part;
}

struct c_value c_value_element(const struct c_value *array, int64_t index)
{
    const struct c_type *element = c_type_resolve(array->type)->target;
    return part_of(array, element, (uint16_t)index * (int64_t)element->size);
}

/* Reads c_value_size() bytes. */
static bool read_bytes(struct c_context *context, const struct c_value *value, uint8_t *bytes,
                       struct error *error)
{
    size_t size = c_value_size(value);
    uint32_t number;
    if (value->storage == C_VALUE_COMPUTED) {
        memcpy(bytes, value->bytes, size);
        return true;
    }
    context->uses_state = true;
    if (context->is_checking) {
        return true;
    }
    if (value->storage == C_VALUE_IN_MEMORY) {
        return space_read_some(context->scope.session, &value->space, value->address, bytes,
                               size) == size ||
               error_set(error, "cannot access memory at address 0x%x", value->address);
    }
    if (value->storage == C_VALUE_ABSENT) {
        return error_set(error, "the value has been optimized out");
    }
    if (!frame_get_register(&context->frame, value->reg, &number)) {
        return error_set(error, "the register %s was not saved for this frame", value->reg->name);
    }
    put_bits(bytes, 0, 8 * (unsigned)size, number);
    return true;
}

bool c_value_load(struct c_context *context, struct c_value *value, struct error *error)
{
    if (value->storage == C_VALUE_COMPUTED && value->bit_size == 0) {
        return true;
    }
    uint8_t *bytes = c_context_allocate(context, MAX_OF(c_value_size(value), value->type->size));
    if (!read_bytes(context, value, bytes, error)) {
        return false;
    }
    if (value->bit_size > 0) {
        bool is_signed = c_type_resolve(value->type)->is_signed;
        put_bits(bytes, 0, 8 * value->type->size,
                 get_bits(bytes, value->bit_offset, value->bit_size, is_signed));
    }
    *value = (struct c_value){value->type, .space = value->space, value->address, .bytes = bytes};
    return true;
}

struct c_number c_value_decode(const struct c_value *value)
{
    const struct c_type *type = c_type_resolve(value->type);
    if (type->kind == C_TYPE_FLOAT) {
        return (struct c_number){true, .real = c_real_decode(type, value->bytes)};
    }
    return (struct c_number){
        .integer = (int64_t)get_bits(value->bytes, 0, 8 * type->size, type->is_signed)};
}

bool c_value_number(struct c_context *context, const struct c_value *value, struct c_number *number,
                    struct error *error)
{
    struct c_value loaded = *value;
    if (!c_value_load(context, &loaded, error)) {
        return false;
    }
    *number = c_value_decode(&loaded);
    return true;
}

static bool store_in_register(struct c_context *context, const struct c_value *target,
                              const uint8_t *bytes, struct error *error)
{
    struct frame *frame = &context->frame;
    if (!frame->knows_all) {
        return error_set(error, "the register %s cannot be set in this frame", target->reg->name);
    }
    unsigned bits = 8 * target->type->size;
    uint64_t kept = bits < 32 ? cpu_register_get(&frame->all, target->reg) >> bits << bits : 0;
    cpu_register_set(&frame->all, target->reg, (uint32_t)(kept | get_bits(bytes, 0, bits, false)));
    return space_set_registers(context->scope.session, &frame->space, &frame->all, error);
}

bool c_value_store(struct c_context *context, const struct c_value *target, const uint8_t *bytes,
                   struct error *error)
{
    if (target->storage == C_VALUE_COMPUTED || target->storage == C_VALUE_ABSENT) {
        return error_set(error, "only a value in memory or in a register can be assigned to");
    }
    if (context->is_checking) {
        return true;
    }
    context->has_assigned = true;
    if (target->storage == C_VALUE_IN_REGISTER) {
        return store_in_register(context, target, bytes, error);
    }
    uint8_t field[MAX_BIT_FIELD_SIZE] = {0};
    if (target->bit_size > 0) {
        if (!read_bytes(context, target, field, error)) {
            return false;
        }
        put_bits(field, target->bit_offset, target->bit_size,
                 get_bits(bytes, 0, 8 * target->type->size, false));
        bytes = field;
    }
    return space_write(context->scope.session, &target->space, target->address, bytes,
                       c_value_size(target), error);
}
