/* What the parts of the reader of C source share: its place, the names in scope, and failure. */
#pragma once

#include "core/base/hash_index.h"
#include "core/symbols/c/source/c_source.h"

enum c_meaning { C_MEANS_NOTHING, C_MEANS_TYPE, C_MEANS_CONSTANT, C_MEANS_OBJECT };

struct c_binding {
    enum c_meaning meaning;
    struct c_type *type;
    int64_t value;  /* of a constant */
    unsigned scope; /* how deep it was declared */
};

struct c_name {
    struct text_span text;
    bool is_tag; /* the tags of structs, unions and enums do not clash with other names */
    struct c_binding binding;
};

/* What to restore when a scope ends. */
struct c_hidden_binding {
    uint32_t name;
    struct c_binding binding;
};

struct c_parser {
    struct c_source *source;
    const struct pp_token *next;
    bool has_failed; /* `next` is then the end, so that every loop stops */
    unsigned depth;
    unsigned scope;
    ARRAY_OF(struct c_name) names;
    struct hash_index name_index;
    ARRAY_OF(struct c_hidden_binding) hidden;
};

/* Warns that `expected` should have come next. */
void c_parser_fail(struct c_parser *parser, const char *expected);
void c_parser_expect(struct c_parser *parser, const char *text);

/* Goes one level deeper, or fails if the source is too deep or large. Undo it by `depth--`. */
bool c_parser_descend(struct c_parser *parser);

/* Takes an opening bracket, what is in it, and the closing one. */
void c_parser_skip_brackets(struct c_parser *parser);

/* Takes an expression, up to but not including one of the punctuators in `ends`. */
void c_parser_skip_until(struct c_parser *parser, const char *ends);

struct c_binding c_parser_look_up(const struct c_parser *parser, const struct pp_token *name,
                                  bool is_tag);
void c_parser_bind(struct c_parser *parser, const struct pp_token *name, bool is_tag,
                   struct c_binding binding);

/* Begin a scope by `scope++`. This ends it. */
void c_parser_leave_scope(struct c_parser *parser);
