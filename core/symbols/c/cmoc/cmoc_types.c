#include "core/symbols/c/cmoc/cmoc_types.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/symbols/c/c_type_name.h"
#include "core/symbols/c/cmoc/cmoc_type_text.h"

enum { MAX_WARNINGS = 5, MAX_SHARED_TYPES = 100 };

struct checker {
    struct c_source *source;
    const char *name;
    unsigned warning_count;
};

static struct c_type *editable(struct c_types *types, const struct c_type *type)
{
    return types->all.items[c_type_resolve(type)->number];
}

PRINTF_LIKE(3, 4)
static void warn(struct checker *checker, const struct cmoc_match *match, const char *format, ...)
{
    if (checker->warning_count++ >= MAX_WARNINGS) {
        return;
    }
    const struct c_source_files *files = &checker->source->files;
    struct c_place place = match->listed->place;
    if (match->declared) {
        const struct pp_token *token = match->declared->name;
        place = (struct c_place){text_span_of(files->all.items[token->file].path), token->line};
    }
    char message[500];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (place.line > 0) {
        symbol_host_warn(files->host, "%.*s:%u: %s", (int)place.file.length, place.file.start,
                         place.line, message);
    } else {
        symbol_host_warn(files->host, "%s: %s", checker->name, message);
    }
}

static bool is_plain_char(const struct c_type *type)
{
    return type->kind == C_TYPE_INTEGER && strcmp(type->name, "char") == 0;
}

/*
 * Goes through the pointers and arrays that a declared type has in common with a listed one. The
 * listing has the dimensions of a typedef only, and there CMOC takes them in reverse order.
 */
static void find_bases(const struct c_type **one, const struct c_type **other)
{
    for (;;) {
        *one = c_type_resolve(*one);
        *other = c_type_resolve(*other);
        enum c_type_kind kind = (*one)->kind;
        if (kind != (*other)->kind || (kind != C_TYPE_POINTER && kind != C_TYPE_ARRAY) ||
            ((*other)->count > 0 && (*other)->count != (*one)->count)) {
            return;
        }
        *one = (*one)->target;
        *other = (*other)->target;
    }
}

bool cmoc_types_agree(const struct c_type *declared, const struct c_type *listed)
{
    find_bases(&declared, &listed);
    if (c_type_is_record(listed)) {
        return c_type_is_record(declared) && strcmp(declared->name, listed->name) == 0;
    }
    if (listed->kind == C_TYPE_INTEGER && declared->size == listed->size) {
        return declared->kind == C_TYPE_ENUM || is_plain_char(declared) ||
               (declared->kind == C_TYPE_INTEGER && declared->is_signed == listed->is_signed);
    }
    return declared->kind == listed->kind && listed->kind != C_TYPE_ARRAY &&
           declared->size == listed->size;
}

/* The listing shows whether -funsigned-char was given, by how it spells the source's `char`. */
static void choose_type(struct checker *checker, struct cmoc_match *match)
{
    const struct c_type *listed = match->type;
    const struct c_type *declared = match->declared ? match->declared->type : NULL;
    if (!declared || !listed) {
        match->type = declared ? declared : listed;
        return;
    }
    match->type = cmoc_types_agree(declared, listed) ? declared : listed;
    find_bases(&declared, &listed);
    if (is_plain_char(declared) && listed == checker->source->basic[C_BASIC_UNSIGNED_CHAR]) {
        checker->source->basic[C_BASIC_CHAR]->is_signed = false;
    }
}

/* The type of the elements of an array of any number of dimensions, or else the type itself. */
static const struct c_type *element_of(const struct c_type *type)
{
    while (c_type_resolve(type)->kind == C_TYPE_ARRAY) {
        type = c_type_resolve(type)->target;
    }
    return type;
}

static void mark_checked(struct c_types *types, const struct c_type *type)
{
    struct c_type *record = editable(types, element_of(type));
    if (c_type_is_record(record) && !record->is_size_checked) {
        record->is_size_checked = true;
        for (size_t i = 0; i < record->members.count; i++) {
            mark_checked(types, record->members.items[i].type);
        }
    }
}

static void make_raw(struct c_types *types, struct c_type *record, uint32_t size)
{
    c_type_make_raw(record, c_types_spell(types, record), size);
}

static void explain_unknown(struct checker *checker, const struct cmoc_match *match,
                            const struct c_type *record)
{
    const struct c_source_files *files = &checker->source->files;
    const char *missing = files->all.count == 0 ? checker->name : files->missing_header;
    warn(checker, match, "%.*s is shown as raw bytes, because the layout of %s is unknown%s%s%s",
         (int)match->listed->name.length, match->listed->name.start,
         c_types_spell(checker->source->types, record), missing ? "; " : "", missing ? missing : "",
         missing ? " was not found" : "");
}

/* An initializer may give more elements to an array of one or none at the end of a struct. */
static bool is_open_ended(const struct c_type *type)
{
    type = c_type_resolve(type);
    const struct c_type *last =
        type->members.count > 0 ? type->members.items[type->members.count - 1].type : NULL;
    return type->kind == C_TYPE_STRUCT && last && last->kind == C_TYPE_ARRAY && last->count <= 1;
}

/* Compares the size of a struct or union, or of an array of them, with that in the listing. */
static void check_record(struct checker *checker, const struct cmoc_match *match)
{
    struct c_types *types = checker->source->types;
    const struct c_type *element = element_of(match->type);
    struct c_type *record = editable(types, element);
    bool is_array = element != match->type;
    uint32_t size = match->listed->size;
    uint32_t declared_size = c_type_resolve(match->type)->size;
    if (!c_type_is_record(record) || (is_array && record->is_size_checked)) {
        return;
    }
    if (record->is_incomplete) {
        explain_unknown(checker, match, element);
        make_raw(types, record, is_array ? 0 : size);
    } else if (declared_size == size || (declared_size < size && is_open_ended(match->type)) ||
               (declared_size == 0 && record->size > 0 && size % record->size == 0)) {
        mark_checked(types, record);
    } else {
        warn(checker, match,
             "%.*s has %u bytes in the listing but %u in the source, so %s is shown as raw bytes",
             (int)match->listed->name.length, match->listed->name.start, size, declared_size,
             c_types_spell(types, element));
        make_raw(types, record, is_array ? 0 : size);
        record->is_size_checked = true;
    }
}

static bool contains_raw(struct c_types *types, const struct c_type *type, bool *is_visited)
{
    struct c_type *record = editable(types, element_of(type));
    if (c_type_is_record(record) && !is_visited[record->number]) {
        is_visited[record->number] = true;
        for (size_t i = 0; i < record->members.count; i++) {
            if (contains_raw(types, record->members.items[i].type, is_visited)) {
                make_raw(types, record, record->is_size_checked ? record->size : 0);
            }
        }
    }
    return record->kind == C_TYPE_RAW;
}

/* The offsets in a struct cannot be trusted if a member's size was wrong. */
static void spread_raw(struct c_types *types, size_t first)
{
    bool *is_visited = alloc_zeroed(types->all.count + 1, sizeof *is_visited);
    for (size_t i = first; i < types->all.count; i++) {
        contains_raw(types, types->all.items[i], is_visited);
    }
    free(is_visited);
    c_types_finish(types, first);
}

/* An array whose dimensions are wrong or unknown has as many elements as fit in the listed size. */
static const struct c_type *fit_to_size(struct checker *checker, const struct cmoc_match *match)
{
    struct c_types *types = checker->source->types;
    const struct c_type *type = c_type_resolve(match->type);
    const struct c_type *element = element_of(match->type);
    uint32_t size = match->listed->size;
    if (type->size == size || (type->size < size && is_open_ended(type))) {
        return match->type;
    }
    /* CMOC counts a backslash as a byte when a string gives an array its size. */
    bool is_padded = type->kind == C_TYPE_ARRAY && element->size == 1 && type->size < size;
    if (type->size > 0 && c_type_resolve(element)->kind != C_TYPE_RAW && !is_padded) {
        warn(checker, match, "%.*s has %u bytes in the listing but %u in the source",
             (int)match->listed->name.length, match->listed->name.start, size, type->size);
    }
    if (type->kind == C_TYPE_ARRAY) {
        element = type->count == 0 && type->target->size > 0 ? type->target : element;
        if (element->size > 0 && size % element->size == 0) {
            return c_types_add_array(types, element, size / element->size);
        }
    }
    return c_types_add(types, (struct c_type){C_TYPE_RAW, c_types_spell(types, match->type), size});
}

void cmoc_decide_types(struct c_source *source, const char *name, struct cmoc_match *matches,
                       size_t count)
{
    struct checker checker = {source, name};
    struct c_types *types = source->types;
    size_t first = source->basic[0]->number;
    for (size_t i = 0; i < count; i++) {
        matches[i].type = cmoc_read_type(source, matches[i].listed->type);
    }
    c_types_finish(types, first);
    for (size_t i = 0; i < count; i++) {
        choose_type(&checker, &matches[i]);
        if (!matches[i].type) {
            matches[i].type = c_types_add(types, (struct c_type){C_TYPE_RAW});
        }
    }
    /* A single struct is checked first, because an array's size also depends on its count. */
    for (int wants_arrays = 0; wants_arrays < 2; wants_arrays++) {
        for (size_t i = 0; i < count; i++) {
            if ((c_type_resolve(matches[i].type)->kind == C_TYPE_ARRAY) == wants_arrays) {
                check_record(&checker, &matches[i]);
            }
        }
    }
    spread_raw(types, first);
    for (size_t i = 0; i < count; i++) {
        matches[i].type = fit_to_size(&checker, &matches[i]);
    }
}

/* Whether `type` is the typedef or the struct that `wrong` is in another file. */
static bool is_namesake(const struct c_type *type, const struct c_type *wrong)
{
    if (type->kind == C_TYPE_TYPEDEF || wrong->kind == C_TYPE_TYPEDEF) {
        return type->kind == wrong->kind && strcmp(type->name, wrong->name) == 0;
    }
    const char *tag = strchr(wrong->name, ' ');
    return tag && strcmp(type->name, tag + 1) == 0;
}

static void share_wrong_size(struct c_types *types, const struct c_type *wrong)
{
    for (size_t i = 0; i < types->all.count; i++) {
        struct c_type *record = editable(types, types->all.items[i]);
        if (c_type_is_record(record) && !record->is_size_checked &&
            is_namesake(types->all.items[i], wrong)) {
            make_raw(types, record, c_type_resolve(wrong)->size);
        }
    }
}

void cmoc_share_wrong_sizes(struct c_model *model)
{
    struct c_types *types = &model->types;
    size_t shared = 0;
    for (size_t i = 0; i < types->all.count && shared < MAX_SHARED_TYPES; i++) {
        const struct c_type *type = types->all.items[i];
        const struct c_type *resolved = c_type_resolve(type);
        if (*type->name && resolved->kind == C_TYPE_RAW && resolved->is_size_checked) {
            share_wrong_size(types, type);
            shared++;
        }
    }
    if (shared > 0) {
        c_types_finish(types, 0);
        spread_raw(types, 0);
    }
}
