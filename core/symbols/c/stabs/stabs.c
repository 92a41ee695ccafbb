#include "core/symbols/c/stabs/stabs.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/number.h"
#include "core/symbols/c/stabs/stab.h"
#include "core/symbols/c/stabs/stab_code.h"
#include "core/symbols/c/stabs/stab_types.h"

enum { MAX_WARNINGS = 3, MAX_PARAMETERS = 127 };

struct reader {
    const struct c_rows *rows;
    struct symbol_table *table;
    struct c_unit *unit;
    struct stab_types types;
    struct stab_code code;
    unsigned warning_count;

    struct c_function *function; /* NULL outside one, and in one that is left out */
    struct c_type *function_type;
    struct c_scope *scope;               /* the innermost that is open */
    size_t depth;                        /* of N_LBRAC */
    ARRAY_OF(struct c_variable) waiting; /* for the next N_LBRAC */
};

/* Rows point into the listing's text, so the line ends before a row give its line. */
static void warn(struct reader *reader, size_t row, const char *problem)
{
    if (reader->warning_count++ >= MAX_WARNINGS) {
        return;
    }
    const struct listing *listing = reader->rows->listing;
    const char *end = reader->rows->items[row].listed->text.start;
    uint32_t line = 1;
    for (const char *next = listing->rows.items[0].text.start; next < end; next++) {
        line += *next == '\n';
    }
    symbol_host_warn(listing->host, "%s: line %u: %s, so some C types or variables are unknown",
                     listing->path, line, problem);
}

static bool refuse(struct reader *reader, const char *problem)
{
    warn(reader, reader->types.place, problem);
    return false;
}

static enum register_code register_of(uint32_t number)
{
    static const enum register_code registers[] = {
        REGISTER_NONE, REGISTER_X, REGISTER_Y, REGISTER_U, REGISTER_S, REGISTER_PC, REGISTER_D};
    return number < COUNT_OF(registers) ? registers[number] : REGISTER_NONE;
}

static bool locate_label(struct reader *reader, struct text_span label, struct c_location *location)
{
    const struct c_row *row = stab_code_find_label(&reader->code, label);
    if (row) {
        *location = c_row_location(row, reader->table);
    }
    return row != NULL;
}

/* A global's stab has no address. The compiler may also have left the variable out. */
static bool locate(struct reader *reader, const struct stab *stab, struct c_variable *variable)
{
    struct text_span value = stab->value;
    if (stab->type == N_GSYM) {
        char *label = alloc_format("_%s", variable->name);
        locate_label(reader, text_span_of(label), &variable->location);
        free(label);
        return true;
    }
    if (variable->is_static) {
        return locate_label(reader, value, &variable->location) ||
               refuse(reader, "this stab's label is not defined");
    }
    bool is_negative = text_take_prefix(&value, "-");
    uint32_t number = 0;
    if (!number_parse(value, &number) || number > UINT16_MAX) {
        return refuse(reader, "this stab's value is not an offset or a register");
    }
    if (stab->type != N_RSYM) {
        variable->location =
            (struct c_location){C_IN_FRAME, is_negative ? -(int32_t)number : (int32_t)number};
    } else if (register_of(number) != REGISTER_NONE) {
        variable->location = (struct c_location){C_IN_REGISTER, .reg = register_of(number)};
    }
    return true;
}

/* A parameter that the function copies to a register or a local has a second stab for the copy. */
static bool move_parameter(struct reader *reader, const struct c_variable *copy)
{
    struct c_scope *body = &reader->function->body;
    for (size_t i = 0; reader->depth == 0 && i < MIN_OF(body->variables.count, MAX_PARAMETERS);
         i++) {
        struct c_variable *parameter = &body->variables.items[i];
        if (parameter->is_parameter && strcmp(parameter->name, copy->name) == 0) {
            parameter->type = copy->type;
            parameter->location = copy->location;
            return true;
        }
    }
    return false;
}

static void read_variable(struct reader *reader, const struct stab *stab, char letter,
                          struct c_variable variable)
{
    variable.is_parameter = letter == 'p' || letter == 'P' || letter == 'R';
    variable.is_static = letter == 'S' || letter == 'V';
    if (!locate(reader, stab, &variable)) {
        return;
    }
    if (letter == 'G' || letter == 'S') {
        if (variable.location.kind != C_NOWHERE) {
            ARRAY_PUSH(&reader->unit->variables, variable);
        }
    } else if (reader->function && variable.is_parameter) {
        ARRAY_PUSH(&reader->function->body.variables, variable);
        ARRAY_PUSH(&reader->function_type->members, (struct c_member){"", variable.type});
    } else if (reader->function && !move_parameter(reader, &variable)) {
        ARRAY_PUSH(&reader->waiting, variable);
    }
}

static void place_waiting(struct reader *reader)
{
    for (size_t i = 0; i < reader->waiting.count; i++) {
        ARRAY_PUSH(&reader->scope->variables, reader->waiting.items[i]);
    }
    reader->waiting.count = 0;
}

static void end_function(struct reader *reader)
{
    place_waiting(reader);
    reader->function = NULL;
    reader->depth = 0;
}

static void begin_function(struct reader *reader, const struct stab *stab, const char *name,
                           const struct c_type *result, bool is_static)
{
    const struct c_row *label = stab_code_find_label(&reader->code, stab->value);
    if (!label || !stab_code_can_start_function(&reader->code, label)) {
        refuse(reader, "this stab's label does not start a function");
    } else if (!label->is_unplaced) {
        reader->function_type =
            c_types_add(reader->types.types, (struct c_type){C_TYPE_FUNCTION, .target = result});
        reader->function = c_unit_add_function(reader->unit, name, reader->function_type);
        reader->function->is_static = is_static;
        reader->scope = &reader->function->body;
        stab_code_measure_function(&reader->code, label, reader->function, reader->table);
    }
}

/* The outermost pair of brackets is the function's body. */
static void read_bracket(struct reader *reader, const struct stab *stab)
{
    const struct c_row *label = stab_code_find_label(&reader->code, stab->value);
    if (!label || (stab->type == N_RBRAC && reader->depth == 0)) {
        refuse(reader, label ? "this stab ends a block that is not open"
                             : "this stab's label is not defined");
    }
    struct symbol_range range = reader->scope->range;
    if (stab->type == N_LBRAC) {
        range.start = label ? label->address : range.start;
        bool is_body = reader->depth++ == 0 && range.start == reader->function->body.range.start;
        reader->scope = is_body ? reader->scope : c_scope_add_child(reader->scope, range);
        place_waiting(reader);
    } else if (reader->depth > 0) {
        reader->depth--;
        if (reader->scope->parent) {
            reader->scope->range.end = label ? label->address : range.end;
            reader->scope = reader->scope->parent;
        }
    }
}

static void read_type_name(struct reader *reader, struct text_span text, const char *name,
                           bool is_tag)
{
    struct c_type *type = stab_types_read_named(&reader->types, &text, name, is_tag);
    if (!type || text.length > 0) {
        refuse(reader, "this stab's type is malformed");
    } else if (is_tag || type->kind == C_TYPE_TYPEDEF) {
        ARRAY_PUSH(&reader->unit->types, type);
    }
}

/* The text is NAME:LETTER TYPE. A local variable has no letter. */
static void read_symbol(struct reader *reader, const struct stab *stab)
{
    struct text_span text = stab->text;
    const char *name =
        c_types_keep_name(reader->types.types, text_trim(text_take_until(&text, ':')));
    char letter = text.length > 0 && isalpha((uint8_t)*text.start) ? *text.start : '\0';
    text = text_skip(text, letter != '\0');
    if (letter == 't' || letter == 'T') {
        text_take_prefix(&text, "t");
        read_type_name(reader, text, name, letter == 'T');
        return;
    }
    if (letter == 'c') {
        return; /* a constant, which C does not have */
    }
    const struct c_type *type = stab_types_read(&reader->types, &text);
    if (!type || !*name || !strchr("FfGSVpPRr", letter) ||
        (text.length > 0 && *text.start != ',')) {
        refuse(reader, "this stab's type is malformed");
        type = type ? type : c_types_add(reader->types.types, (struct c_type){C_TYPE_RAW});
    }
    if (letter == 'F' || letter == 'f') {
        begin_function(reader, stab, name, type, letter == 'f');
    } else if (*name && strchr("GSVpPRr", letter)) {
        read_variable(reader, stab, letter, (struct c_variable){name, type});
    }
}

static void name_unit(struct reader *reader, struct text_span path)
{
    if (path_base(path).length > 0 && !reader->unit->has_file) {
        reader->unit->name = c_types_keep_name(reader->types.types, path);
        reader->unit->has_file = true;
        reader->unit->file = symbols_add_file(reader->table, reader->unit->name);
    }
}

static bool declares_function(const struct stab *stab)
{
    struct text_span text = stab->text;
    text_take_until(&text, ':');
    return stab->type == N_FUN && !text_take_prefix(&text, "S") && !text_take_prefix(&text, "V");
}

static void read_stab(struct reader *reader, const struct stab *stab)
{
    static const uint8_t symbols[] = {N_GSYM,  N_FUN,  N_STSYM, N_LCSYM,
                                      N_ROSYM, N_RSYM, N_LSYM,  N_PSYM};
    if (declares_function(stab)) {
        end_function(reader);
    }
    if (stab->type == N_SO) {
        name_unit(reader, stab->text);
    } else if ((stab->type == N_LBRAC || stab->type == N_RBRAC) && reader->function) {
        read_bracket(reader, stab);
    } else if (stab->text.length > 0 && stab->type <= UINT8_MAX &&
               memchr(symbols, (int)stab->type, sizeof symbols)) {
        read_symbol(reader, stab);
    }
}

/* A long text ends with two backslashes, and goes on in the next stab. */
static void read_all(struct reader *reader)
{
    struct buffer joined = {0};
    for (size_t i = 0; i < reader->rows->count; i++) {
        struct text_span line = reader->rows->items[i].listed->text;
        struct stab stab;
        if (!stab_recognise(line)) {
            continue;
        }
        reader->types.place = joined.size > 0 ? reader->types.place : i;
        if (!stab_read(line, &stab)) {
            warn(reader, i, "this stab is malformed");
            buffer_truncate(&joined, 0);
            continue;
        }
        bool continues = text_is(text_skip(stab.text, stab.text.length - 2), "\\\\");
        buffer_append(&joined, stab.text.start, stab.text.length - (continues ? 2 : 0));
        if (!continues) {
            stab.text = text_span_of(buffer_text(&joined));
            read_stab(reader, &stab);
            buffer_truncate(&joined, 0);
        }
    }
    buffer_free(&joined);
}

static void check_types(struct reader *reader, size_t first)
{
    const struct numbered_type *types = reader->types.numbered.items;
    size_t count = reader->types.numbered.count;
    bool *was_raw = alloc_zeroed(count + 1, sizeof *was_raw);
    for (size_t i = 0; i < count; i++) {
        was_raw[i] = types[i].type->kind == C_TYPE_RAW;
    }
    c_types_finish(reader->types.types, first);
    for (size_t i = 0; i < count && reader->warning_count == 0; i++) {
        if (!types[i].is_defined) {
            warn(reader, types[i].place, "this stab uses a type that is not defined");
        } else if (types[i].type->kind == C_TYPE_RAW && !was_raw[i]) {
            warn(reader, types[i].place, "this stab's type contains itself or has a wrong size");
        }
    }
    free(was_raw);
}

void stabs_read(const struct c_rows *rows, struct symbol_table *table)
{
    struct c_model *model = symbols_edit_c_model(table);
    size_t first_type = model->types.all.count;
    struct reader reader = {
        rows, table, c_model_add_unit(model, "", C_COMPILER_GCC), {&model->types}, {rows}};
    stab_code_index_labels(&reader.code);
    read_all(&reader);
    end_function(&reader);
    check_types(&reader, first_type);
    free(reader.waiting.items);
    stab_code_free(&reader.code);
    stab_types_free(&reader.types);
}
