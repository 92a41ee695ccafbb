/* Reads the two halves of a C declaration: `static const struct s {...}` and `*name[3]`. */
#pragma once

#include "core/symbols/c/source/c_parser.h"

struct c_specifiers {
    struct c_type *type; /* int, if none is given */
    bool has_type;
    bool is_typedef;
    bool is_extern;
    bool is_static;
    bool is_register;
};

struct c_declarator {
    const struct pp_token *name; /* NULL if it has none */
    struct c_type *type;         /* an array is incomplete if a dimension could not be worked out */
};

/* Whether a declaration comes next in a block, rather than a statement. */
bool c_parser_at_declaration(const struct c_parser *parser);

struct c_specifiers c_parser_read_specifiers(struct c_parser *parser);

/* If it declares a function, that function's parameters are appended to `parameters`, if given. */
struct c_declarator c_parser_read_declarator(struct c_parser *parser, struct c_type *base,
                                             struct c_source_function *parameters);

/* An array or a function is passed as a pointer. */
struct c_type *c_parser_parameter_type(struct c_parser *parser, struct c_type *declared);

/* Takes an expression that ends at one of `ends`. Returns false if its value is unknown. */
bool c_parser_read_constant(struct c_parser *parser, const char *ends, int64_t *value);
