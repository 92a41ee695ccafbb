#include "core/symbols/c/source/c_parser.h"

enum { MAX_DEPTH = 200, MAX_QUOTED_LENGTH = 40 };

static void stop(struct c_parser *parser)
{
    parser->has_failed = true;
    parser->next = &parser->source->tokens.items[parser->source->tokens.count - 1];
}

void c_parser_fail(struct c_parser *parser, const char *expected)
{
    const struct pp_token *token = parser->next;
    if (parser->has_failed) {
        return;
    }
    if (token->kind == PP_END) {
        c_source_files_warn(&parser->source->files, token, "expected %s before the end", expected);
    } else {
        c_source_files_warn(&parser->source->files, token, "expected %s before '%.*s'", expected,
                            (int)MIN_OF(token->text.length, MAX_QUOTED_LENGTH), token->text.start);
    }
    stop(parser);
}

static void fail_for_punctuator(struct c_parser *parser, char punctuator)
{
    c_parser_fail(parser, (char[]){'\'', punctuator, '\'', '\0'});
}

void c_parser_expect(struct c_parser *parser, const char *text)
{
    if (!pp_accept(&parser->next, text)) {
        fail_for_punctuator(parser, *text);
    }
}

bool c_parser_descend(struct c_parser *parser)
{
    if (!parser->has_failed &&
        (parser->depth >= MAX_DEPTH || c_types_are_too_many(parser->source->types))) {
        c_source_files_warn(&parser->source->files, parser->next, "%s",
                            parser->depth >= MAX_DEPTH ? "this is nested too deeply"
                                                       : "the program has too many types");
        stop(parser);
    }
    parser->depth += !parser->has_failed;
    return !parser->has_failed;
}

void c_parser_skip_brackets(struct c_parser *parser)
{
    const char *closing = pp_is(parser->next, "(") ? ")" : pp_is(parser->next, "[") ? "]" : "}";
    if (c_parser_descend(parser)) {
        pp_take(&parser->next);
        c_parser_skip_until(parser, closing);
        c_parser_expect(parser, closing);
        parser->depth--;
    }
}

void c_parser_skip_until(struct c_parser *parser, const char *ends)
{
    while (!parser->has_failed && !pp_is_any(parser->next, ends)) {
        const struct pp_token *token = parser->next;
        if (pp_is_any(token, "([{")) {
            c_parser_skip_brackets(parser);
        } else if (token->kind == PP_END || token->kind == PP_STRAY || pp_is_any(token, ")]}")) {
            fail_for_punctuator(parser, *ends);
        } else {
            parser->next++;
        }
    }
}

static uint32_t find_name(const struct c_parser *parser, struct text_span text, bool is_tag)
{
    uint32_t i = hash_index_first(&parser->name_index, hash_name(text));
    while (i != HASH_INDEX_END && (parser->names.items[i].is_tag != is_tag ||
                                   !text_equals(parser->names.items[i].text, text))) {
        i = hash_index_next(&parser->name_index, i);
    }
    return i;
}

struct c_binding c_parser_look_up(const struct c_parser *parser, const struct pp_token *name,
                                  bool is_tag)
{
    uint32_t i = name->kind == PP_NAME ? find_name(parser, name->text, is_tag) : HASH_INDEX_END;
    return i == HASH_INDEX_END ? (struct c_binding){0} : parser->names.items[i].binding;
}

void c_parser_bind(struct c_parser *parser, const struct pp_token *name, bool is_tag,
                   struct c_binding binding)
{
    uint32_t i = find_name(parser, name->text, is_tag);
    if (i == HASH_INDEX_END) {
        i = (uint32_t)parser->names.count;
        hash_index_add(&parser->name_index, hash_name(name->text));
        ARRAY_PUSH(&parser->names, (struct c_name){name->text, is_tag});
    }
    if (parser->scope > 0) {
        ARRAY_PUSH(&parser->hidden, (struct c_hidden_binding){i, parser->names.items[i].binding});
    }
    binding.scope = parser->scope;
    parser->names.items[i].binding = binding;
}

void c_parser_leave_scope(struct c_parser *parser)
{
    for (; parser->hidden.count > 0; parser->hidden.count--) {
        const struct c_hidden_binding *hidden = &parser->hidden.items[parser->hidden.count - 1];
        struct c_binding *binding = &parser->names.items[hidden->name].binding;
        if (binding->scope < parser->scope) {
            break;
        }
        *binding = hidden->binding;
    }
    parser->scope--;
}
