#include "core/debug/c/language.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/debug/c/evaluate.h"
#include "core/debug/c/operators.h"
#include "core/debug/c/print.h"
#include "core/debug/names/operand.h"

struct reading {
    bool is_valid;
    bool has_c_name;
    bool is_in_c; /* the frame is */
};

static struct reading read_as_c(const struct expression_scope *scope, const char *text,
                                bool may_assign, struct error *error)
{
    struct c_context context = c_context_open(scope);
    struct c_value value;
    context.is_checking = true;
    context.may_assign = may_assign;
    bool is_valid = c_evaluate(&context, text, &value, error);
    struct reading reading = {is_valid, context.has_found_name, context.site.function != NULL};
    c_context_close(&context);
    return reading;
}

/* A text that is wrong in both languages counts as C if it has C's names, for the better error. */
bool language_is_c(const struct expression_scope *scope, const char *text)
{
    if (scope->language == LANGUAGE_C || scope->language == LANGUAGE_ASM ||
        !c_site_any_loaded(scope->session)) {
        return scope->language == LANGUAGE_C;
    }
    bool is_asm = expression_check(scope, text, NULL);
    if (is_asm && scope->language == LANGUAGE_USUAL) {
        return false;
    }
    struct reading c = read_as_c(scope, text, true, NULL);
    return is_asm ? c.is_in_c && c.is_valid : c.has_c_name || (c.is_in_c && c.is_valid);
}

bool language_is_ambiguous(const struct expression_scope *scope, const char *text)
{
    if (scope->language != LANGUAGE_USUAL || !c_site_any_loaded(scope->session) ||
        !expression_check(scope, text, NULL)) {
        return false;
    }
    struct reading c = read_as_c(scope, text, false, NULL);
    return c.is_valid && c.has_c_name;
}

bool language_check(const struct expression_scope *scope, const char *text, struct error *error)
{
    return language_is_c(scope, text) ? read_as_c(scope, text, false, error).is_valid
                                      : expression_check(scope, text, error);
}

bool language_test(const struct expression_scope *scope, const char *text, bool *is_true,
                   struct error *error)
{
    struct value plain = {0};
    /* The usual condition is tried at once, because it may be tested very often. */
    bool is_plain =
        scope->language == LANGUAGE_USUAL && expression_evaluate(scope, text, &plain, NULL);
    if (is_plain || !language_is_c(scope, text)) {
        bool ok = is_plain || expression_evaluate(scope, text, &plain, error);
        *is_true = plain.number != 0;
        return ok;
    }
    struct c_context context = c_context_open(scope);
    struct c_value value;
    bool ok = c_evaluate(&context, text, &value, error) && c_test(&context, value, is_true, error);
    c_context_close(&context);
    return ok;
}

static bool to_number(struct c_context *context, struct c_value result, struct value *value,
                      struct error *error)
{
    if (!c_convert(context, c_basic_integer(sizeof value->number, true), &result, error)) {
        return false;
    }
    *value = (struct value){c_value_decode(&result).integer, result.space};
    return true;
}

bool language_evaluate(const struct expression_scope *scope, const char *text, struct value *value,
                       struct buffer *printed, struct error *error)
{
    if (!language_is_c(scope, text)) {
        return expression_evaluate(scope, text, value, error);
    }
    struct c_context context = c_context_open(scope);
    struct c_value result;
    bool ok = c_evaluate(&context, text, &result, error) &&
              (printed || to_number(&context, result, value, error));
    if (ok && printed) {
        c_print(&context, result, printed);
    }
    c_context_close(&context);
    return ok;
}

bool language_address(struct session *session, const char *text, struct space *space,
                      uint32_t *address, struct error *error)
{
    const struct expression_scope scope = {session, *space};
    if (!language_is_c(&scope, text)) {
        return expression_address(session, text, space, address, error);
    }
    struct c_context context = c_context_open(&scope);
    struct c_value result;
    bool ok = c_evaluate(&context, text, &result, error);
    if (ok && result.storage != C_VALUE_IN_MEMORY) {
        ok = c_convert(&context, c_basic_integer(C_POINTER_SIZE, false), &result, error);
        result.address = ok ? get_be16(result.bytes) : 0;
    }
    if (ok) {
        *space = result.space;
        *address = result.address;
    }
    c_context_close(&context);
    return ok;
}

bool language_locate_data(const struct expression_scope *scope, const char *text,
                          struct value *value, struct error *error)
{
    if (!language_is_c(scope, text)) {
        return expression_evaluate(scope, text, value, error);
    }
    struct c_context context = c_context_open(scope);
    struct c_value result;
    bool ok = c_evaluate(&context, text, &result, error);
    if (ok && result.storage == C_VALUE_IN_MEMORY) {
        *value = (struct value){result.address, result.space, (uint16_t)c_value_size(&result),
                                .uses_symbols = true, .uses_state = context.uses_state};
    } else if (ok && context.has_found_name) {
        ok = error_set(error, "'%.100s' is not in memory, so it cannot be watched", text);
    } else if (ok) {
        ok = to_number(&context, result, value, error); /* a plain address, such as $0400 */
    }
    c_context_close(&context);
    return ok;
}

/* `_main`, `main+0` and a line of the compiler's assembly still mean the very instruction. */
static bool names_function(const char *text, const struct c_site *site)
{
    const char *colon = strrchr(text, ':');
    if (strcmp(colon ? colon + 1 : text, site->function->name) == 0) {
        return true;
    }
    const struct source_line *line = symbols_line_at(site->table, site->address);
    if (!colon || !line || colon[1 + strspn(colon + 1, "0123456789")]) {
        return false;
    }
    char *path = alloc_substring(text, (size_t)(colon - text));
    uint32_t file;
    bool is_c = symbols_find_file(site->table, path, &file) && file == line->file;
    free(path);
    return is_c;
}

static const char *file_of(const struct c_unit *unit)
{
    const char *slash = strrchr(unit->name, '/');
    return slash ? slash + 1 : unit->name;
}

/* Several files may each have a static function of this name, but a breakpoint needs one. */
static bool check_is_unique(const char *text, const struct c_site *site, struct error *error)
{
    const struct c_function *function = site->function;
    bool is_bare_static = function && function->is_static && strcmp(text, function->name) == 0;
    const struct c_model *model = is_bare_static ? symbols_c_model(site->table) : NULL;
    for (size_t i = 0; model && i < model->units.count; i++) {
        const struct c_unit *other = model->units.items[i];
        if (other != function->unit && !other->is_library && c_unit_find_function(other, text)) {
            return error_set(error,
                             "several files have a function '%s'; choose one, as in %s:%s or %s:%s",
                             text, file_of(function->unit), text, file_of(other), text);
        }
    }
    return true;
}

bool language_locate_code(const struct expression_scope *scope, const char *text,
                          struct value *value, struct error *error)
{
    if (!expression_evaluate(scope, text, value, error)) {
        return false;
    }
    struct space module = {SPACE_MODULE};
    memcpy(module.module, value->module, sizeof module.module);
    const struct c_site site =
        *value->module ? c_site_at(scope->session, &module, (uint16_t)value->offset)
        : value->uses_symbols && space_is_logical(&value->space)
            ? c_site_at(scope->session, &value->space, (uint16_t)value->number)
            : (struct c_site){0};
    if (c_site_is_in_prologue(&site) && names_function(text, &site)) {
        struct table_line source = value->source; /* so that the line's copies can be found */
        operand_move(scope, value, site.function->prologue_end - site.address);
        value->source = source;
    }
    return check_is_unique(text, &site, error);
}
