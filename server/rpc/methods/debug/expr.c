/* Expressions, in either language. */
#include "core/debug/c/evaluate.h"
#include "core/debug/c/language.h"
#include "server/rpc/c_json.h"
#include "server/rpc/method_parts.h"
#include "server/rpc/stop_json.h"

enum { MAX_PARTS = 1000 };

/* A frame's code may be in another space than its process's own, such as the kernel's. */
static bool take_scope(struct call *call, struct expression_scope *scope, struct frame *frame,
                       struct error *error)
{
    *scope = (struct expression_scope){.session = call->session,
                                       .language = call_language(call, LANGUAGE_USUAL)};
    if (!call_space(call, &scope->space, error)) {
        return false;
    }
    if (!call_has(call, "frame")) {
        return true;
    }
    scope->frame = frame;
    return backtrace_find_frame(call->session, &scope->space,
                                (size_t)call_integer(call, "frame", 0), frame, error);
}

static bool evaluate_c(struct call *call, const struct expression_scope *scope, const char *text,
                       struct error *error)
{
    struct c_context context = c_context_open(scope);
    context.may_assign = call_boolean(call, "assign", scope->language != LANGUAGE_USUAL);
    struct c_value value;
    bool ok = c_evaluate(&context, text, &value, error);
    struct c_value loaded = value;
    ok = ok && (value.storage == C_VALUE_ABSENT || c_value_load(&context, &loaded, error));
    if (ok) {
        /* The expression is given out to be evaluated again, which must change nothing. */
        c_json_add_value(&context, &value, context.has_assigned ? NULL : text, call->result);
    }
    if (ok && call_has(call, "parts") && !context.has_assigned) {
        c_json_append_parts(&context, &value, text, (size_t)call_integer(call, "first", 0),
                            (size_t)call_integer(call, "parts", 0),
                            cJSON_AddArrayToObject(call->result, "parts"));
    }
    if (context.has_assigned) {
        daemon_broadcast(call->daemon, "changed", NULL);
    }
    c_context_close(&context);
    return ok;
}

static void add_c_reading(const struct expression_scope *scope, const char *text, cJSON *into)
{
    struct c_context context = c_context_open(scope);
    struct c_value value;
    if (c_evaluate(&context, text, &value, NULL) && c_value_kind(&value) != C_TYPE_FUNCTION) {
        c_json_add_text(&context, &value, cJSON_AddObjectToObject(into, "c"));
    }
    c_context_close(&context);
}

static bool evaluate_asm(struct call *call, struct expression_scope scope, const char *text,
                         struct error *error)
{
    struct value value;
    scope.space = scope.frame ? scope.frame->space : scope.space;
    if (!expression_evaluate(&scope, text, &value, error)) {
        return false;
    }
    json_add_integer(call->result, "value", value.number);
    space_to_json(&value.space, call->result);
    if (value.size > 0) {
        json_add_integer(call->result, "size", value.size);
    }
    if (value.number >= 0 && value.number < space_size(call->session, &value.space)) {
        struct description place =
            names_describe(call->session, &value.space, (uint32_t)value.number);
        place_to_json(&place, call->result);
    }
    if (language_is_ambiguous(&scope, text)) {
        add_c_reading(&scope, text, call->result);
    }
    return true;
}

static bool evaluate(struct call *call, struct error *error)
{
    struct expression_scope scope;
    struct frame frame;
    const char *text = call_string(call, "expression", "");
    return take_scope(call, &scope, &frame, error) &&
           (language_is_c(&scope, text) ? evaluate_c(call, &scope, text, error)
                                        : evaluate_asm(call, scope, text, error));
}

const struct method expr_methods[] = {
    {.name = "expr.evaluate",
     .summary = "Evaluate an expression, and say what the value would name as an address. A C "
                "expression gives a type and a text instead.",
     .params = FIELDS(
         {"expression", FIELD_STRING, "such as [x+2] & $FF, or in C p->name[2]", .required = true},
         LANGUAGE_FIELD("the expression"), SPACE_FIELD, PID_FIELD("the same as space pid:N"),
         CPU_FIELD,
         {"frame", FIELD_INTEGER,
          "a level of stack.backtrace, whose registers, space, labels and variables are meant",
          .maximum = BACKTRACE_MAX_FRAMES - 1},
         {"assign", FIELD_BOOLEAN, "whether C may use = and ++ (true if `language` is given)"},
         {"parts", FIELD_INTEGER, "list up to this many of a C value's members or elements",
          .maximum = MAX_PARTS},
         {"first", FIELD_INTEGER, "the first part to list (0)", .maximum = C_TYPE_MAX_PARTS}),
     .result = FIELDS(
         {"value", FIELD_NUMBER, "a signed integer; in C, any number or pointer, and else absent"},
         {"space", FIELD_STRING, "that it is an address in, unless the CPU's"},
         {"size", FIELD_INTEGER, "of the data, if it is a label of data or a C value in memory"},
         PLACE_FIELD_ROWS, C_VALUE_FIELD_ROWS,
         {"parts", FIELD_ARRAY, "those that were asked for", .item = FIELD_OBJECT,
          .fields = c_variable_fields},
         {"c", FIELD_OBJECT,
          "without `language`: the type and text that the expression would have as C, if it has "
          "the names of C variables"}),
     .example = "{\"expression\": \"$4000 + 2 * 3\"}",
     .example_result = "{\"value\": 16390}",
     .handler = evaluate},
    {0},
};
