#include "core/symbols/c/source/c_tagged_types.h"

#include <stdlib.h>

#include "core/symbols/c/source/c_declarators.h"

enum { ENUM_SIZE = 2 };

/* Returns false if the member's size is unknown, and so are the offsets of those after it. */
static bool add_member(struct c_parser *parser, struct c_type *record,
                       struct c_declarator declarator)
{
    const struct c_type *type = c_type_resolve(declarator.type);
    uint32_t offset = record->kind == C_TYPE_STRUCT ? record->size : 0;
    const char *name =
        declarator.name ? c_types_keep_name(parser->source->types, declarator.name->text) : "";
    ARRAY_PUSH(&record->members, (struct c_member){name, declarator.type, offset});
    record->size = MIN_OF(MAX_OF(record->size, offset + type->size), C_TYPE_MAX_SIZE + 1);
    return type->size > 0 || (type->kind != C_TYPE_RAW && !type->is_incomplete);
}

/*
 * CMOC gives a bit field the whole of its declared type, and leaves out one that has no name. It
 * takes `[]` to mean one element.
 */
static bool read_members(struct c_parser *parser, struct c_type *record)
{
    bool is_known = true;
    struct c_specifiers specifiers = c_parser_read_specifiers(parser);
    if (!specifiers.has_type && !pp_is(parser->next, ";")) {
        c_parser_fail(parser, "a member's type");
    }
    do {
        struct c_declarator declarator = c_parser_read_declarator(parser, specifiers.type, NULL);
        if (declarator.type->kind == C_TYPE_ARRAY && pp_is(parser->next - 2, "[")) {
            declarator.type = c_types_add_array(parser->source->types, declarator.type->target, 1);
        }
        if (pp_accept(&parser->next, ":")) {
            c_parser_skip_until(parser, ";,");
        }
        if (declarator.name || (c_type_is_record(declarator.type) && !*declarator.type->name)) {
            is_known &= add_member(parser, record, declarator);
        }
    } while (pp_accept(&parser->next, ","));
    c_parser_expect(parser, ";");
    return is_known;
}

/* It is laid out apart from `record`, which stays incomplete for as long as it is being read. */
static void read_record(struct c_parser *parser, struct c_type *record)
{
    struct c_type layout = {record->kind, record->name, .number = record->number};
    bool is_known = true;
    while (!parser->has_failed && !pp_accept(&parser->next, "}")) {
        is_known &= read_members(parser, &layout);
    }
    if (is_known && !parser->has_failed && record->is_incomplete) {
        *record = layout;
    } else {
        free(layout.members.items);
    }
}

/* A constant whose value is unknown is left out, and so are those that count on from it. */
static void read_enumerators(struct c_parser *parser, struct c_type *type)
{
    int64_t value = 0;
    bool is_known = true;
    bool has_large = false;
    bool has_negative = false;
    while (parser->next->kind == PP_NAME) {
        const struct pp_token *name = pp_take(&parser->next);
        if (pp_accept(&parser->next, "=")) {
            is_known = c_parser_read_constant(parser, "},", &value);
        }
        value = (int32_t)value;
        c_parser_bind(
            parser, name, false,
            (struct c_binding){is_known ? C_MEANS_CONSTANT : C_MEANS_OBJECT, type, value});
        if (is_known) {
            const char *kept = c_types_keep_name(parser->source->types, name->text);
            ARRAY_PUSH(&type->enumerators, (struct c_enumerator){kept, (int32_t)value});
            has_large |= value > INT16_MAX;
            has_negative |= value < 0;
        }
        value++;
        if (!pp_accept(&parser->next, ",")) {
            break;
        }
    }
    c_parser_expect(parser, "}");
    type->is_signed = has_negative || !has_large;
    type->is_incomplete = false;
}

static struct c_type *declare(struct c_parser *parser, enum c_type_kind kind,
                              const struct pp_token *tag)
{
    struct c_source *source = parser->source;
    bool is_enum = kind == C_TYPE_ENUM;
    struct c_type *type = c_types_add(
        source->types,
        (struct c_type){kind, tag ? c_types_keep_name(source->types, tag->text) : "",
                        is_enum ? ENUM_SIZE : 0, .is_signed = is_enum, .is_incomplete = true});
    if (tag) {
        c_parser_bind(parser, tag, true, (struct c_binding){C_MEANS_TYPE, type});
    }
    ARRAY_PUSH(&source->declared_types, type);
    return type;
}

struct c_type *c_parser_read_tagged_type(struct c_parser *parser)
{
    const struct pp_token *keyword = pp_take(&parser->next);
    enum c_type_kind kind = pp_is(keyword, "struct")  ? C_TYPE_STRUCT
                            : pp_is(keyword, "union") ? C_TYPE_UNION
                                                      : C_TYPE_ENUM;
    const struct pp_token *tag = parser->next->kind == PP_NAME ? pp_take(&parser->next) : NULL;
    bool is_definition = pp_accept(&parser->next, "{");
    if (!tag && !is_definition) {
        c_parser_fail(parser, "a tag or '{'");
    }
    struct c_binding known = tag ? c_parser_look_up(parser, tag, true) : (struct c_binding){0};
    bool is_same = known.type && known.type->kind == kind &&
                   (!is_definition || (known.scope == parser->scope && known.type->is_incomplete));
    struct c_type *type = is_same ? known.type : declare(parser, kind, tag);
    if (is_definition && c_parser_descend(parser)) {
        (kind == C_TYPE_ENUM ? read_enumerators : read_record)(parser, type);
        parser->depth--;
    }
    return type;
}
