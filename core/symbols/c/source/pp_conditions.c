#include "core/symbols/c/source/pp_conditions.h"

#include <stdlib.h>

#include "core/symbols/c/source/pp_constant.h"

/* Passing over a token takes much less work than expanding one. */
enum { SKIPPED_TOKENS_PER_STEP = 8 };

enum { MAX_LOOK_BACK = 2000 }; /* in tokens, for the brace that opens a struct */

struct pp_range pp_directive_at(const struct pp_token *token)
{
    if (!token->starts_line || !pp_is(token, "#")) {
        return (struct pp_range){0};
    }
    struct pp_range directive = {token[1].starts_line ? token : token + 1, token + 1};
    while (!directive.end->starts_line) {
        directive.end++;
    }
    return directive;
}

bool pp_opens_condition(const struct pp_token *name)
{
    return pp_is(name, "if") || pp_is(name, "ifdef") || pp_is(name, "ifndef");
}

bool pp_ends_group(const struct pp_token *name)
{
    return pp_is(name, "elif") || pp_is(name, "else") || pp_is(name, "endif");
}

/* Finds the `#` of the #elif, #else or #endif that ends a group, or else the end of the file. */
static const struct pp_token *find_group_end(const struct pp_token *token)
{
    for (size_t depth = 0; token->kind != PP_END; token++) {
        const struct pp_token *name = pp_directive_at(token).start;
        if (name && depth == 0 && pp_ends_group(name)) {
            break;
        }
        depth += name && pp_opens_condition(name);
        depth -= name && pp_is(name, "endif");
    }
    return token;
}

static void replace_defined(const struct pp_macros *macros, struct pp_range condition,
                            struct pp_tokens *tokens)
{
    for (const struct pp_token *next = condition.start; next < condition.end;) {
        struct pp_token token = *next++;
        if (pp_is(&token, "defined")) {
            bool has_brackets = pp_accept(&next, "(");
            token.kind = PP_NUMBER;
            token.text =
                text_span_of(pp_macros_is_defined(macros, pp_take(&next)->text) ? "1" : "0");
            next += has_brackets && pp_is(next, ")");
        }
        ARRAY_PUSH(tokens, token);
    }
}

/* The first name in a condition that is not a macro, or NULL. */
static const struct pp_token *find_undefined(const struct pp_macros *macros,
                                             struct pp_range directive)
{
    for (const struct pp_token *token = directive.start + 1; token < directive.end; token++) {
        if (token->kind == PP_NAME && !pp_is(token, "defined") &&
            !pp_macros_is_defined(macros, token->text)) {
            return token;
        }
    }
    return NULL;
}

static bool evaluate(struct pp_macros *macros, struct pp_range directive)
{
    struct pp_tokens tokens = {0};
    struct pp_tokens expanded = {0};
    replace_defined(macros, (struct pp_range){directive.start + 1, directive.end}, &tokens);
    pp_macros_expand(macros, &tokens, &expanded);
    ARRAY_PUSH(&expanded, (struct pp_token){0});
    const struct pp_token *cursor = expanded.items;
    int64_t value = 0;
    bool is_valid = pp_evaluate(&(struct pp_evaluator){&cursor}, &value) && cursor->kind == PP_END;
    if (!is_valid && !find_undefined(macros, directive)) {
        c_source_files_warn(macros->files, directive.start, "this condition is malformed");
    }
    free(tokens.items);
    free(expanded.items);
    return is_valid && value != 0;
}

static bool is_true(struct pp_macros *macros, struct pp_range directive)
{
    const struct pp_token *name = directive.start;
    if (pp_is(name, "ifdef") || pp_is(name, "ifndef")) {
        return pp_macros_is_defined(macros, name[1].text) == pp_is(name, "ifdef");
    }
    return pp_is(name, "else") || evaluate(macros, directive);
}

/* Whether the condition only asks if `name` is set, so that -DNAME would change its result. */
static bool tests_only(struct pp_range directive, const struct pp_token *name)
{
    for (const struct pp_token *token = directive.start + 1; token < directive.end; token++) {
        if (token != name && !pp_is(token, "defined") && !pp_is_any(token, "!()")) {
            return false;
        }
    }
    return true;
}

static bool was_compiled(const struct pp_macros *macros, const struct pp_options *evidence,
                         struct pp_range group)
{
    return evidence && evidence->was_compiled && group.start < group.end &&
           evidence->was_compiled(evidence->context,
                                  macros->files->all.items[group.start->file].path,
                                  group.start->line, group.end[-1].line);
}

/* Whether `brace` opens the members of a struct, a union or an enum. */
static bool opens_members(const struct pp_token *first, const struct pp_token *brace)
{
    for (int back = 1; back <= 2 && back <= brace - first && pp_is(brace, "{"); back++) {
        const struct pp_token *word = brace - back;
        if (pp_is(word, "struct") || pp_is(word, "union") || pp_is(word, "enum")) {
            return true;
        }
    }
    return false;
}

static bool is_among_members(struct pp_macros *macros, const struct pp_token *hash)
{
    const struct pp_token *first = macros->files->all.items[hash->file].tokens.items;
    const struct pp_token *token = hash;
    int depth = 0;
    while (depth >= 0 && token > first && hash - token < MAX_LOOK_BACK) {
        token--;
        depth += pp_is(token, "}") - pp_is(token, "{");
    }
    pp_macros_spend(macros, hash, (size_t)(hash - token) / SKIPPED_TOKENS_PER_STEP);
    return depth < 0 && opens_members(first, token);
}

static bool declares_a_type(struct pp_range group)
{
    for (const struct pp_token *token = group.start; token < group.end; token++) {
        if (pp_is(token, "typedef") || opens_members(group.start, token)) {
            return true;
        }
    }
    return false;
}

/* Names that start with an underscore are the compiler's, and so are those of its targets. */
static bool may_be_an_option(const struct pp_token *name)
{
    static const char *const targets[] = {"OS9",  "DRAGON", "VECTREX", "USIM",
                                          "FLEX", "THOMMO", "THOMTO"};
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        if (pp_is(name, targets[i])) {
            return false;
        }
    }
    return *name->text.start != '_';
}

struct pp_choice pp_choose_group(struct pp_macros *macros, const struct pp_token *hash,
                                 const struct pp_options *evidence)
{
    struct pp_choice choice = {0};
    bool is_doubtful = false;
    bool is_proven = false;
    size_t groups_with_types = 0;
    const struct pp_token *option = NULL;
    const struct pp_token *unknown = NULL;
    struct pp_range directive = pp_directive_at(hash);
    while (directive.start && !pp_is(directive.start, "endif")) {
        struct pp_range group = {directive.end, find_group_end(directive.end)};
        pp_macros_spend(macros, hash, (size_t)(group.end - group.start) / SKIPPED_TOKENS_PER_STEP);
        bool is_chosen = false;
        if (!choice.group.start) {
            const struct pp_token *undefined = find_undefined(macros, directive);
            is_doubtful |= undefined != NULL;
            unknown = undefined && may_be_an_option(undefined) ? undefined : unknown;
            option = undefined && tests_only(directive, undefined) ? undefined : NULL;
            is_chosen = is_true(macros, directive);
        }
        if (is_doubtful && !is_proven && was_compiled(macros, evidence, group)) {
            is_proven = true;
            choice.option = is_chosen ? NULL : option;
            is_chosen = true;
        }
        groups_with_types += unknown && declares_a_type(group);
        choice.group = is_chosen ? group : choice.group;
        choice.after = group.end;
        directive = pp_directive_at(group.end);
    }
    if (unknown && !is_proven && (groups_with_types > 1 || is_among_members(macros, hash))) {
        choice.doubt = unknown;
    }
    if (directive.start) {
        choice.after = directive.end;
    } else {
        c_source_files_warn(macros->files, hash, "this condition has no #endif");
    }
    return choice;
}
