/* A recursive descent. Each function returns NULL after it has set the error. */
#include "core/debug/c/syntax.h"

#include <stdlib.h>
#include <string.h>

enum { TAG_KEYWORDS = KEYWORD_STRUCT | KEYWORD_UNION | KEYWORD_ENUM };

struct parser {
    const char *text;
    const struct c_type_names *type_names;
    struct c_syntax *syntax;
    ARRAY_OF(struct c_token) tokens; /* the last is TOKEN_END */
    const struct c_token *next;
    unsigned depth;
    struct error *error;
};

static const struct {
    const char *spelling;
    int precedence;
} binaries[] = {
    {"||", 1}, {"&&", 2}, {"|", 3},  {"^", 4},  {"&", 5},  {"==", 6}, {"!=", 6},
    {"<", 7},  {"<=", 7}, {">", 7},  {">=", 7}, {"<<", 8}, {">>", 8}, {"@", 9},
    {"+", 10}, {"-", 10}, {"*", 11}, {"/", 11}, {"%", 11},
};

static const struct {
    const char *spelling;
    enum c_keyword keyword;
} keywords[] = {
    {"void", KEYWORD_VOID},       {"char", KEYWORD_CHAR},          {"short", KEYWORD_SHORT},
    {"int", KEYWORD_INT},         {"long", KEYWORD_LONG},          {"float", KEYWORD_FLOAT},
    {"double", KEYWORD_DOUBLE},   {"signed", KEYWORD_SIGNED},      {"unsigned", KEYWORD_UNSIGNED},
    {"struct", KEYWORD_STRUCT},   {"union", KEYWORD_UNION},        {"enum", KEYWORD_ENUM},
    {"const", KEYWORD_QUALIFIER}, {"volatile", KEYWORD_QUALIFIER},
};

static struct c_node *parse_comma(struct parser *parser);
static struct c_node *parse_assignment(struct parser *parser);
static struct c_node *parse_unary(struct parser *parser);

static struct c_node *add(struct parser *parser, struct c_node node)
{
    ARRAY_PUSH(&parser->syntax->nodes, alloc_copy(&node, sizeof node));
    return parser->syntax->nodes.items[parser->syntax->nodes.count - 1];
}

static struct c_node *expected(struct parser *parser, const char *what)
{
    if (parser->next->kind == TOKEN_END) {
        error_format(parser->error, "expected %s at the end of '%.100s'", what, parser->text);
    } else {
        error_format(parser->error, "expected %s at '%.20s' in '%.100s'", what,
                     parser->next->text.start, parser->text);
    }
    return NULL;
}

static bool take(struct parser *parser, const char *spelling)
{
    bool is_there = c_token_is(parser->next, spelling);
    parser->next += is_there;
    return is_there;
}

/* Returns `node`, if it is not NULL and `closer` follows it. */
static struct c_node *closed(struct parser *parser, struct c_node *node, const char *closer)
{
    const char quoted[] = {'\'', *closer, '\'', '\0'};
    return !node || take(parser, closer) ? node : expected(parser, quoted);
}

/* Every path by which the parser calls itself goes through this. */
static struct c_node *nested(struct parser *parser, struct c_node *(*parse)(struct parser *parser))
{
    if (++parser->depth > C_SYNTAX_MAX_DEPTH) {
        error_format(parser->error, "the expression is nested over %d deep", C_SYNTAX_MAX_DEPTH);
        return NULL;
    }
    struct c_node *node = parse(parser);
    parser->depth--;
    return node;
}

static bool is_word(const struct c_token *token, const char *word)
{
    return token->kind == TOKEN_NAME && text_equals(token->text, text_span_of(word));
}

/* Types */

static unsigned keyword_of(const struct c_token *token)
{
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        if (is_word(token, keywords[i].spelling)) {
            return keywords[i].keyword;
        }
    }
    return 0;
}

static bool starts_type(const struct parser *parser, const struct c_token *token)
{
    return keyword_of(token) ||
           (token->kind == TOKEN_NAME &&
            parser->type_names->contains(parser->type_names->context, token->text));
}

static void skip_qualifiers(struct parser *parser)
{
    while (keyword_of(parser->next) == KEYWORD_QUALIFIER) {
        parser->next++;
    }
}

static struct c_node *parse_specifiers(struct parser *parser)
{
    struct c_node type = {NODE_BASIC_TYPE};
    while (keyword_of(parser->next) && !(type.keywords & TAG_KEYWORDS)) {
        type.keywords |= keyword_of(parser->next++) & ~KEYWORD_QUALIFIER;
    }
    if (type.keywords == 0 || type.keywords & TAG_KEYWORDS) {
        if (parser->next->kind != TOKEN_NAME) {
            return expected(parser, "the name of a type");
        }
        type.kind = NODE_NAMED_TYPE;
        type.token = *parser->next++;
        skip_qualifiers(parser);
    }
    return add(parser, type);
}

/* Returns the outermost derivation of a chain whose innermost `left` is still to be filled in. */
static struct c_node *chain_onto(struct c_node *chain, struct c_node *type)
{
    struct c_node **end = &chain;
    while (*end) {
        end = &(*end)->left;
    }
    *end = type;
    return chain;
}

/* The types of the parameters make no difference to a debugger that calls no functions. */
static struct c_node *parse_parameters(struct parser *parser)
{
    for (unsigned open = 1; open > 0; parser->next++) {
        if (parser->next->kind == TOKEN_END) {
            return expected(parser, "')'");
        }
        open += c_token_is(parser->next, "(") - c_token_is(parser->next, ")");
    }
    return add(parser, (struct c_node){NODE_FUNCTION_TYPE});
}

static struct c_node *parse_dimension(struct parser *parser)
{
    if (parser->next->kind != TOKEN_INTEGER) {
        return expected(parser, "a number of elements");
    }
    return closed(parser, add(parser, (struct c_node){NODE_ARRAY_TYPE, *parser->next++}), "]");
}

/* Reads `*`, `[4]`, `(*)(int)` and the like, which must not be empty, as a chain. */
static struct c_node *parse_declarator(struct parser *parser)
{
    struct c_node *pointers = NULL;
    for (; take(parser, "*"); skip_qualifiers(parser)) {
        pointers = add(parser, (struct c_node){NODE_POINTER_TYPE, .left = pointers});
    }
    struct c_node *chain = NULL;
    if (c_token_is(parser->next, "(") && c_token_is(parser->next + 1, "*")) {
        parser->next++;
        if (!(chain = closed(parser, nested(parser, parse_declarator), ")"))) {
            return NULL;
        }
    }
    while (take(parser, "[") || take(parser, "(")) {
        struct c_node *suffix =
            c_token_is(parser->next - 1, "[") ? parse_dimension(parser) : parse_parameters(parser);
        if (!suffix) {
            return NULL;
        }
        chain = chain_onto(chain, suffix);
    }
    return chain || pointers ? chain_onto(chain, pointers) : expected(parser, "')'");
}

/* Reads a type in parentheses. */
static struct c_node *parse_type(struct parser *parser)
{
    parser->next++;
    struct c_node *type = parse_specifiers(parser);
    if (type && !c_token_is(parser->next, ")")) {
        struct c_node *chain = parse_declarator(parser);
        type = chain ? chain_onto(chain, type) : NULL;
    }
    return closed(parser, type, ")");
}

static bool is_at_type(const struct parser *parser)
{
    return c_token_is(parser->next, "(") && starts_type(parser, parser->next + 1);
}

/* Values */

static bool take_name(struct parser *parser, struct c_token *name)
{
    if (parser->next->kind != TOKEN_NAME) {
        return expected(parser, "a name");
    }
    *name = *parser->next++;
    return true;
}

/* A file's name needs no quotes if it is like two.c, and may then have one colon, as in two.c:n. */
static bool take_file(struct parser *parser, struct c_token *file)
{
    const struct c_token *at = parser->next;
    if (at->kind != TOKEN_NAME || !c_token_is(at + 1, ".") ||
        !(is_word(at + 2, "c") || is_word(at + 2, "h")) ||
        !(c_token_is(at + 3, "::") || (c_token_is(at + 3, ":") && at[4].kind == TOKEN_NAME &&
                                       at[4].text.start == at[2].text.start + 2))) {
        return false;
    }
    *file =
        (struct c_token){TOKEN_NAME, {at->text.start, (size_t)(at[3].text.start - at->text.start)}};
    parser->next += 4;
    return true;
}

static struct c_node *parse_primary(struct parser *parser)
{
    if (take(parser, "(")) {
        return closed(parser, parse_comma(parser), ")");
    }
    struct c_node operand = {NODE_OPERAND, *parser->next};
    if (operand.token.kind == TOKEN_END || operand.token.kind == TOKEN_OPERATOR ||
        keyword_of(&operand.token)) {
        return expected(parser, "a number or a name");
    }
    if (!take_file(parser, &operand.token)) {
        parser->next++;
        if (operand.token.kind == TOKEN_INTEGER || !take(parser, "::")) {
            return add(parser, operand);
        }
    }
    struct c_node scoped = {NODE_SCOPED, .left = add(parser, operand)};
    return take_name(parser, &scoped.token) ? add(parser, scoped) : NULL;
}

static struct c_token operator_token(const char *spelling)
{
    return (struct c_token){TOKEN_OPERATOR, text_span_of(spelling)};
}

/* The assignment that `++` or `--` makes. */
static struct c_node *add_increment(struct parser *parser, const struct c_token *token,
                                    struct c_node *target)
{
    const struct c_node one = {NODE_OPERAND, {TOKEN_INTEGER, .integer = 1}};
    return add(parser, (struct c_node){NODE_ASSIGNMENT,
                                       operator_token(c_token_is(token, "++") ? "+=" : "-="),
                                       .left = target, .right = add(parser, one)});
}

static struct c_node *parse_postfix(struct parser *parser)
{
    struct c_node *node = parse_primary(parser);
    while (node) {
        const struct c_token *token = parser->next;
        if (take(parser, "[")) {
            struct c_node *index = closed(parser, parse_comma(parser), "]");
            node = index ? add(parser, (struct c_node){NODE_BINARY, *token, .left = node, index})
                         : NULL;
        } else if (take(parser, ".") || take(parser, "->")) {
            struct c_node member = {NODE_MEMBER, .left = node};
            node = take_name(parser, &member.token) ? add(parser, member) : NULL;
        } else if (take(parser, "++") || take(parser, "--")) {
            node = add(parser,
                       (struct c_node){NODE_POSTFIX, .left = add_increment(parser, token, node)});
        } else if (c_token_is(token, "(")) {
            error_format(parser->error, "an expression cannot call the program's functions");
            return NULL;
        } else {
            break;
        }
    }
    return node;
}

static struct c_node *parse_cast(struct parser *parser)
{
    struct c_node *type = parse_type(parser);
    struct c_node *value = type ? parse_unary(parser) : NULL;
    return value ? add(parser, (struct c_node){NODE_CAST, .left = type, value}) : NULL;
}

static struct c_node *parse_prefixed(struct parser *parser)
{
    const struct c_token *token = parser->next;
    bool is_increment = c_token_is(token, "++") || c_token_is(token, "--");
    bool is_sign = token->kind == TOKEN_OPERATOR && token->text.length == 1 &&
                   strchr("+-~!*&", *token->text.start);
    if (!is_increment && !is_sign && !is_word(token, "sizeof")) {
        return is_at_type(parser) ? parse_cast(parser) : parse_postfix(parser);
    }
    parser->next++;
    bool is_sizeof = token->kind == TOKEN_NAME;
    struct c_node *operand =
        is_sizeof && is_at_type(parser) ? parse_type(parser) : parse_unary(parser);
    if (!operand) {
        return NULL;
    }
    return is_increment ? add_increment(parser, token, operand)
                        : add(parser, (struct c_node){is_sizeof ? NODE_SIZEOF : NODE_UNARY, *token,
                                                      .left = operand});
}

static struct c_node *parse_unary(struct parser *parser)
{
    return nested(parser, parse_prefixed);
}

static int precedence_of(const struct c_token *token)
{
    for (size_t i = 0; i < COUNT_OF(binaries); i++) {
        if (c_token_is(token, binaries[i].spelling)) {
            return binaries[i].precedence;
        }
    }
    return 0;
}

static struct c_node *parse_binary(struct parser *parser, int precedence)
{
    struct c_node *left = parse_unary(parser);
    while (left && precedence_of(parser->next) > precedence) {
        const struct c_token *token = parser->next++;
        struct c_node *right = parse_binary(parser, precedence_of(token));
        left =
            right ? add(parser, (struct c_node){NODE_BINARY, *token, .left = left, right}) : NULL;
    }
    return left;
}

/* Reads a conditional or an assignment, which both group to the right. */
static struct c_node *parse_rightward(struct parser *parser)
{
    struct c_node node = {.left = parse_binary(parser, 0), .kind = NODE_ASSIGNMENT};
    node.token = *parser->next;
    if (!node.left) {
        return NULL;
    }
    if (take(parser, "?")) {
        node = (struct c_node){NODE_CONDITIONAL, .test = node.left};
        node.left = closed(parser, parse_comma(parser), ":");
    } else if (node.token.kind == TOKEN_OPERATOR &&
               node.token.text.start[node.token.text.length - 1] == '=') {
        parser->next++; /* comparisons have been taken already */
    } else {
        return node.left;
    }
    node.right = node.left ? parse_assignment(parser) : NULL;
    return node.right ? add(parser, node) : NULL;
}

static struct c_node *parse_assignment(struct parser *parser)
{
    return nested(parser, parse_rightward);
}

static struct c_node *parse_comma(struct parser *parser)
{
    struct c_node *left = parse_assignment(parser);
    while (left && c_token_is(parser->next, ",")) {
        const struct c_token *token = parser->next++;
        struct c_node *right = parse_assignment(parser);
        left =
            right ? add(parser, (struct c_node){NODE_BINARY, *token, .left = left, right}) : NULL;
    }
    return left;
}

static bool read_tokens(struct parser *parser)
{
    struct c_token token;
    const char *at = parser->text;
    do {
        if (!c_token_next(&at, &token, parser->error)) {
            return false;
        }
        ARRAY_PUSH(&parser->tokens, token);
    } while (token.kind != TOKEN_END);
    parser->next = parser->tokens.items;
    if (parser->tokens.count > C_SYNTAX_MAX_TOKENS) {
        return error_set(parser->error, "the expression has over %d names, numbers and operators",
                         C_SYNTAX_MAX_TOKENS);
    }
    return parser->tokens.count > 1 || error_set(parser->error, "the expression is empty");
}

bool c_syntax_parse(const char *text, const struct c_type_names *type_names,
                    struct c_syntax *syntax, struct error *error)
{
    *syntax = (struct c_syntax){0};
    struct parser parser = {text, type_names, syntax, .error = error};
    syntax->root = read_tokens(&parser) ? parse_comma(&parser) : NULL;
    if (syntax->root && parser.next->kind != TOKEN_END) {
        syntax->root = expected(&parser, "an operator");
    }
    free(parser.tokens.items);
    return syntax->root;
}

void c_syntax_free(struct c_syntax *syntax)
{
    for (size_t i = 0; i < syntax->nodes.count; i++) {
        free(syntax->nodes.items[i]);
    }
    free(syntax->nodes.items);
    *syntax = (struct c_syntax){0};
}
