#include "core/symbols/c/c_types.h"

#include <stdlib.h>

enum { MAX_INTEGER_SIZE = 8, BASIC_FLOAT_SIZE = 5, MAX_TYPES = 500000 };

void c_types_free(struct c_types *types)
{
    for (size_t i = 0; i < types->all.count; i++) {
        free(types->all.items[i]->members.items);
        free(types->all.items[i]->enumerators.items);
        free(types->all.items[i]);
    }
    for (size_t i = 0; i < types->names.count; i++) {
        free(types->names.items[i]);
    }
    free(types->all.items);
    free(types->names.items);
    *types = (struct c_types){0};
}

bool c_types_are_too_many(const struct c_types *types)
{
    return types->all.count >= MAX_TYPES;
}

const char *c_types_keep_name(struct c_types *types, struct text_span name)
{
    if (name.length == 0) {
        return "";
    }
    char *copy = alloc_substring(name.start, name.length);
    ARRAY_PUSH(&types->names, copy);
    return copy;
}

struct c_type *c_types_add(struct c_types *types, struct c_type type)
{
    type.name = type.name ? type.name : "";
    type.number = (uint32_t)types->all.count;
    struct c_type *copy = alloc_copy(&type, sizeof type);
    ARRAY_PUSH(&types->all, copy);
    return copy;
}

struct c_type *c_types_add_pointer(struct c_types *types, const struct c_type *target)
{
    return c_types_add(types,
                       (struct c_type){C_TYPE_POINTER, .size = C_POINTER_SIZE, .target = target});
}

/* A size that is too large stays too large, and cannot overflow. */
static uint32_t array_size(const struct c_type *element, uint32_t count)
{
    return (uint32_t)MIN_OF((uint64_t)c_type_resolve(element)->size * count, C_TYPE_MAX_SIZE + 1);
}

struct c_type *c_types_add_array(struct c_types *types, const struct c_type *element,
                                 uint32_t count)
{
    return c_types_add(types, (struct c_type){C_TYPE_ARRAY, .size = array_size(element, count),
                                              .target = element, .count = count});
}

static bool is_alias(const struct c_type *type)
{
    return type->kind == C_TYPE_TYPEDEF || type->kind == C_TYPE_CONST ||
           type->kind == C_TYPE_VOLATILE;
}

/* Readers call this on unfinished types too, whose typedefs may form a loop. */
const struct c_type *c_type_resolve(const struct c_type *type)
{
    for (int i = 0; i < C_TYPE_MAX_DEPTH && is_alias(type) && type->target; i++) {
        type = type->target;
    }
    return type;
}

bool c_type_is_record(const struct c_type *type)
{
    return type->kind == C_TYPE_STRUCT || type->kind == C_TYPE_UNION;
}

bool c_type_is_whole_number(const struct c_type *type)
{
    return type->kind == C_TYPE_INTEGER || type->kind == C_TYPE_ENUM ||
           type->kind == C_TYPE_POINTER;
}

void c_type_make_raw(struct c_type *type, const char *name, uint32_t size)
{
    free(type->members.items);
    free(type->enumerators.items);
    *type = (struct c_type){C_TYPE_RAW, name, size, .number = type->number};
}

/* How far a walk from a type can go. Both are 0 until the type is checked. */
struct extent {
    uint32_t depth;
    uint32_t parts;
};

struct checker {
    struct c_types *types;
    size_t first;
    struct extent *extents; /* of each type from `first` on */
    size_t replaced;
};

static const struct extent endless = {C_TYPE_MAX_DEPTH, C_TYPE_MAX_PARTS};

static bool member_fits(const struct c_type *record, const struct c_member *member)
{
    if (member->bit_size == 0) {
        return (uint64_t)member->offset + member->type->size <= record->size;
    }
    enum c_type_kind kind = c_type_resolve(member->type)->kind;
    unsigned bits = member->bit_offset + member->bit_size;
    return (kind == C_TYPE_INTEGER || kind == C_TYPE_ENUM) && member->bit_offset < 8 &&
           bits <= 8 * MAX_INTEGER_SIZE &&
           (uint64_t)member->offset + (bits + 7) / 8 <= record->size;
}

static bool has_valid_size(const struct c_type *type)
{
    switch (type->kind) {
    case C_TYPE_INTEGER:
    case C_TYPE_ENUM:
        return type->size >= 1 && type->size <= MAX_INTEGER_SIZE;
    case C_TYPE_FLOAT:
        return type->float_format == C_FLOAT_BASIC ? type->size == BASIC_FLOAT_SIZE
                                                   : type->size == 4 || type->size == 8;
    case C_TYPE_POINTER:
        return type->size == C_POINTER_SIZE;
    case C_TYPE_ARRAY:
        return type->count <= C_TYPE_MAX_SIZE && type->size <= C_TYPE_MAX_SIZE;
    default:
        return type->size <= C_TYPE_MAX_SIZE;
    }
}

static struct extent check_type(struct checker *checker, const struct c_type *given,
                                unsigned level);

/* Counts the typedefs and qualifiers before a struct or union; negative if there is none. */
static int steps_to_record(const struct c_type *type)
{
    for (int steps = 0; type && steps < C_TYPE_MAX_DEPTH / 2; steps++, type = type->target) {
        if (!is_alias(type)) {
            return c_type_is_record(type) ? steps : -1;
        }
    }
    return -1;
}

/* Adds a part's extent to that of the whole, and says whether the whole is within the limits. */
static bool include_part(struct checker *checker, const struct c_type *type, struct extent *whole,
                         const struct c_type *part, unsigned level)
{
    bool only_names_it = type->kind == C_TYPE_POINTER || type->kind == C_TYPE_FUNCTION;
    int steps = only_names_it ? steps_to_record(part) : -1;
    struct extent extent = steps >= 0 ? (struct extent){steps + 1, steps + 1}
                           : part     ? check_type(checker, part, level + 1)
                                      : endless;
    whole->depth = MAX_OF(whole->depth, extent.depth + 1);
    whole->parts += extent.parts;
    return whole->depth <= C_TYPE_MAX_DEPTH && whole->parts <= C_TYPE_MAX_PARTS;
}

static bool check_parts(struct checker *checker, struct c_type *type, struct extent *extent,
                        unsigned level)
{
    if (is_alias(type) || type->kind == C_TYPE_POINTER || type->kind == C_TYPE_ARRAY ||
        type->kind == C_TYPE_FUNCTION) {
        if (!include_part(checker, type, extent, type->target, level)) {
            return false;
        }
    }
    for (size_t i = 0; i < type->members.count; i++) {
        const struct c_member *member = &type->members.items[i];
        if (!include_part(checker, type, extent, member->type, level) ||
            (c_type_is_record(type) && !member_fits(type, member))) {
            return false;
        }
    }
    if (is_alias(type)) {
        type->size = type->target->size;
    } else if (type->kind == C_TYPE_ARRAY) {
        type->size = array_size(type->target, type->count);
    }
    return true;
}

/* A type that is still being checked counts as endless, which is how loops are found. */
static struct extent check_type(struct checker *checker, const struct c_type *given, unsigned level)
{
    struct extent extent = {1, 1};
    if (given->number < checker->first) {
        return extent;
    }
    struct extent *known = &checker->extents[given->number - checker->first];
    if (known->depth > 0 || level > C_TYPE_MAX_DEPTH) {
        return known->depth > 0 ? *known : endless;
    }
    *known = endless;
    struct c_type *type = checker->types->all.items[given->number];
    if (!check_parts(checker, type, &extent, level) || !has_valid_size(type)) {
        c_type_make_raw(type, type->name, type->size <= C_TYPE_MAX_SIZE ? type->size : 0);
        extent = (struct extent){1, 1};
        checker->replaced++;
    }
    *known = extent;
    return extent;
}

size_t c_types_finish(struct c_types *types, size_t first)
{
    struct checker checker = {types, first,
                              alloc_zeroed(types->all.count - first + 1, sizeof(struct extent))};
    for (size_t i = first; i < types->all.count; i++) {
        check_type(&checker, types->all.items[i], 0);
    }
    free(checker.extents);
    return checker.replaced;
}
