#include "core/symbols/map.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/number.h"
#include "core/os9/module.h"
#include "core/symbols/index.h"
#include "core/symbols/sources.h"

enum { DIRECT_PAGE_SIZE = 0x100, IO_PAGE = 0xFF00, VALUE_SUFFIX_LENGTH = 5 };

static uint32_t add_object(struct map *map, struct text_span name)
{
    for (uint32_t i = hash_index_first(&map->object_names, hash_name(name)); i != HASH_INDEX_END;
         i = hash_index_next(&map->object_names, i)) {
        if (text_equals(map->objects.items[i].name, name)) {
            return i;
        }
    }
    hash_index_add(&map->object_names, hash_name(name));
    ARRAY_PUSH(&map->objects, (struct map_object){name});
    return (uint32_t)map->objects.count - 1;
}

/* lwlink writes a backslash twice, and an unprintable byte as a backslash and two hex digits. */
static char *unescape(struct text_span name)
{
    char *plain = alloc_zeroed(name.length + 1, 1);
    for (char *out = plain; name.length > 0; out++) {
        uint32_t byte = 0;
        if (name.length >= 3 && *name.start == '\\' &&
            number_parse_digits((struct text_span){name.start + 1, 2}, 16, &byte)) {
            *out = (char)byte;
            name = text_skip(name, 3);
        } else if (text_take_prefix(&name, "\\\\")) {
            *out = '\\';
        } else {
            *out = *name.start;
            name = text_skip(name, 1);
        }
    }
    return plain;
}

static void add_entry(struct map *map, struct text_span name, struct text_span object,
                      uint32_t value)
{
    char *plain = unescape(name);
    size_t length = strlen(plain);
    /* lwasm tells the versions of a local label apart by their values: loop@_4005. */
    if (length > VALUE_SUFFIX_LENGTH && plain[length - VALUE_SUFFIX_LENGTH] == '_' &&
        strpbrk(plain, "@?")) {
        plain[length - VALUE_SUFFIX_LENGTH] = '\0';
    }
    /* A control character starts the linker's own name for a section. */
    if ((uint8_t)*plain < ' ') {
        free(plain);
        return;
    }
    hash_index_add(&map->entry_names, hash_name(text_span_of(plain)));
    ARRAY_PUSH(&map->entries, (struct map_entry){plain, add_object(map, object), (int32_t)value});
}

/* Takes "name (object)". The object's path may hold spaces and brackets. */
static bool take_names(struct text_span *line, struct text_span *name, struct text_span *object)
{
    *name = text_take_word(line);
    *line = text_trim(*line);
    if (!text_take_prefix(line, "(")) {
        return false;
    }
    size_t end = line->length;
    while (end > 0 && line->start[end - 1] != ')') {
        end--;
    }
    *object = (struct text_span){line->start, end > 0 ? end - 1 : 0};
    *line = text_trim(text_skip(*line, end));
    return end > 0;
}

static bool read_section(struct map *map, struct text_span name, struct text_span object,
                         struct text_span rest)
{
    uint32_t start = 0;
    uint32_t length = 0;
    if (!text_take_prefix(&rest, "load at")) {
        return false;
    }
    struct text_span address = text_take_word(&rest);
    address.length -= address.length > 0; /* its comma */
    if (!number_parse_digits(address, 16, &start) || !text_is(text_take_word(&rest), "length") ||
        !number_parse_digits(text_trim(rest), 16, &length) || start > UINT16_MAX + 1 ||
        length > UINT16_MAX + 1) {
        return false;
    }
    struct map_section section = {name, add_object(map, object), {start, start + length}};
    const struct map_section *last =
        map->sections.count > 0 ? &map->sections.items[map->sections.count - 1] : NULL;
    section.starts_again = last && (last->starts_again || start < last->range.start);
    ARRAY_PUSH(&map->sections, section);
    return true;
}

bool map_read_map_line(struct map *map, struct text_span line)
{
    struct text_span kind = text_take_word(&line);
    struct text_span name;
    struct text_span object;
    uint32_t value = 0;
    if (!take_names(&line, &name, &object)) {
        return false;
    }
    if (text_is(kind, "Section:")) {
        return read_section(map, name, object, line);
    }
    if (!text_is(kind, "Symbol:") || !text_take_prefix(&line, "=") ||
        !number_parse_digits(text_trim(line), 16, &value)) {
        return false;
    }
    add_entry(map, name, object, value);
    return true;
}

/* asm6809's symbols may also be strings, fractions, registers, arrays and addressing forms. */
static bool is_other_value(struct text_span operand)
{
    static const char *const registers[] = {"a", "b", "d", "e",  "f",  "w",  "q",  "v",  "x",
                                            "y", "u", "s", "cc", "dp", "md", "pc", "pcr"};
    for (size_t i = 0; i < COUNT_OF(registers); i++) {
        if (text_is(operand, registers[i])) {
            return true;
        }
    }
    return operand.length > 0 &&
           (strchr("\"/[#<>", *operand.start) ||
            (isdigit((uint8_t)*operand.start) && memchr(operand.start, '.', operand.length)));
}

bool map_read_equate(struct map *map, struct text_span line)
{
    struct text_span name = text_take_word(&line);
    struct text_span operation = text_take_word(&line);
    struct text_span operand = text_take_word(&line);
    if (map->in_macro || text_is(operation, "macro")) {
        map->in_macro = !text_is(name, "endm"); /* asm6809 exports macros too */
        return true;
    }
    if (!text_is(operation, "equ") && !text_is(operation, "set") && !text_is(operation, "=")) {
        return false;
    }
    name.length -= name.start[name.length - 1] == ':';
    bool is_negative = text_take_prefix(&operand, "-");
    uint32_t value = 0;
    if (!number_parse(operand, &value)) {
        return is_other_value(operand);
    }
    add_entry(map, name, text_span_of(""), is_negative ? 0 - value : value);
    return true;
}

bool map_read_table_line(struct map *map, struct text_span line)
{
    const char *end = memchr(line.start, ']', line.length);
    if (!end || *line.start != '[') {
        return false;
    }
    line = text_skip(line, (size_t)(end + 1 - line.start));
    struct text_span name = text_take_word(&line);
    struct text_span number = text_take_word(&line);
    uint32_t value = 0;
    if (!number_parse_digits(number, 16, &value)) {
        return text_is(number, "<<incomplete>>");
    }
    /* What is relative to a section has that section's name after it, and is in the listing. */
    if (text_trim(line).length == 0) {
        add_entry(map, name, text_span_of(""), value);
    }
    return true;
}

void map_free(struct map *map)
{
    for (size_t i = 0; i < map->entries.count; i++) {
        free(map->entries.items[i].name);
    }
    free(map->entries.items);
    free(map->sections.items);
    free(map->objects.items);
    hash_index_clear(&map->object_names);
    hash_index_clear(&map->entry_names);
    *map = (struct map){0};
}

const struct map_entry *map_find_value(const struct map *map, struct text_span name, uint16_t value)
{
    for (uint32_t i = hash_index_first(&map->entry_names, hash_name(name)); i != HASH_INDEX_END;
         i = hash_index_next(&map->entry_names, i)) {
        const struct map_entry *entry = &map->entries.items[i];
        if ((uint16_t)entry->value == value && text_is(name, entry->name)) {
            return entry;
        }
    }
    return NULL;
}

static const struct map_entry *find_entry(const struct map *map, const char *name)
{
    for (uint32_t i = hash_index_first(&map->entry_names, hash_name(text_span_of(name)));
         i != HASH_INDEX_END; i = hash_index_next(&map->entry_names, i)) {
        if (text_is(text_span_of(map->entries.items[i].name), name)) {
            return &map->entries.items[i];
        }
    }
    return NULL;
}

bool map_is_linked_module(const struct map *map)
{
    return map->sections.count > 0 && map->sections.items[0].range.start == OS9_EXEC_HEADER_SIZE;
}

bool map_guess_module(const struct map *map, struct symbol_module *module, struct buffer *name)
{
    const struct map_entry *call = find_entry(map, "F$Exit");
    const struct map_entry *end = find_entry(map, "eom");
    if (!call || map->sections.count > 0 || map->objects.items[call->object].name.length == 0) {
        return false;
    }
    struct text_span output = path_stem(path_base(map->objects.items[call->object].name));
    buffer_append(name, output.start, output.length);
    *module = (struct symbol_module){buffer_text(name), end ? (uint16_t)end->value : 0};
    return true;
}

static bool is_uninitialised(struct text_span name)
{
    return text_is(name, "bss") || text_is(name, ".bss");
}

bool map_section_is_data_area(const struct map_section *section)
{
    return section->starts_again || is_uninitialised(section->name);
}

static bool is_numbered(const char *name, const char *prefix)
{
    struct text_span rest = text_span_of(name);
    uint32_t number = 0;
    return text_take_prefix(&rest, prefix) && number_parse_digits(rest, 10, &number);
}

/* A string, a real or a long, such as S00084. */
static bool is_cmoc_constant(const char *name)
{
    return strlen(name) == strlen("S00084") && strchr("SFD", *name) && is_numbered(name + 1, "");
}

/* CMOC marks the bounds of its sections, and the first variable has the same address. */
static bool is_bound(struct text_span name)
{
    static const char *const bounds[] = {"bss_start",
                                         "bss_end",
                                         "string_literals_start",
                                         "string_literals_end",
                                         "real_constants_start",
                                         "real_constants_end",
                                         "dword_constants_start",
                                         "dword_constants_end"};
    for (size_t i = 0; i < COUNT_OF(bounds); i++) {
        if (text_is(name, bounds[i])) {
            return true;
        }
    }
    return false;
}

/* These are gcc's: jump targets, lines, constants, and the bounds of functions and blocks. */
static bool is_compiler_label(const char *name)
{
    static const char *const prefixes[] = {"L",   "LM",   "LC",     "LBB",   "LBE",   "LFB",
                                           "LFE", "LFBB", "Lscope", "Ltext", "Letext"};
    for (size_t i = 0; i < COUNT_OF(prefixes) && *name == 'L'; i++) {
        if (is_numbered(name, prefixes[i])) {
            return true;
        }
    }
    return false;
}

bool map_name_is_local(const char *name, bool is_linked)
{
    if (strpbrk(name, "@?") || isdigit((uint8_t)*name)) {
        return true;
    }
    struct text_span span = text_span_of(name);
    return is_linked &&
           (is_compiler_label(name) || is_cmoc_constant(name) || *name == '.' || is_bound(span) ||
            text_take_prefix(&span, "funcend_") || text_take_prefix(&span, "funcsize_"));
}

/* OS-9's definitions are like F$Link, D.Proc and B9600, but a disassembly's labels like L01A0. */
static bool looks_like_os9_constant(const char *name)
{
    uint32_t offset = 0;
    if (*name == 'L' && number_parse_digits(text_span_of(name + 1), 16, &offset)) {
        return false;
    }
    return strpbrk(name, "$.") || !strpbrk(name, "abcdefghijklmnopqrstuvwxyz");
}

static enum symbol_kind guess_kind(const struct map_entry *entry, struct symbol_range extent,
                                   const struct symbol_module *module)
{
    if (module) {
        extent = (struct symbol_range){OS9_EXEC_HEADER_SIZE, module->size ? module->size : IO_PAGE};
    } else if (extent.start == extent.end) {
        extent = (struct symbol_range){DIRECT_PAGE_SIZE, IO_PAGE};
    }
    uint32_t value = (uint32_t)entry->value;
    bool is_label = value >= extent.start && value < extent.end &&
                    !(module && looks_like_os9_constant(entry->name));
    return is_label ? SYMBOL_CODE : SYMBOL_CONSTANT;
}

/* Names that start with a small letter go first: of two at one address, the first names it. */
static void add_guessed(const struct map *map, struct symbol_range extent,
                        struct symbol_table *table)
{
    bool is_listed = symbols_line_count(table) > 0;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < map->entries.count; i++) {
            const struct map_entry *entry = &map->entries.items[i];
            if ((islower((uint8_t)*entry->name) != 0) == pass) {
                continue;
            }
            const struct symbol *known = symbols_find(table, entry->name);
            if (!known || strcmp(known->name, entry->name) != 0) {
                enum symbol_kind kind =
                    is_listed ? SYMBOL_CONSTANT : guess_kind(entry, extent, symbols_module(table));
                symbols_add(table,
                            &(struct symbol){entry->name, kind, entry->value,
                                             .is_local = map_name_is_local(entry->name, false)});
            }
        }
    }
}

static uint64_t object_key(uint32_t object, uint32_t address)
{
    return (uint64_t)object << 32 | address;
}

static enum symbol_kind section_kind(const struct map_section *section, bool is_module)
{
    static const char *const data[] = {"data", ".data", "rodata", ".rodata", "rwdata", "direct"};
    if (is_module && map_section_is_data_area(section)) {
        return SYMBOL_VARIABLE;
    }
    for (size_t i = 0; i < COUNT_OF(data); i++) {
        if (text_is(section->name, data[i])) {
            return SYMBOL_DATA;
        }
    }
    return is_uninitialised(section->name) ? SYMBOL_DATA : SYMBOL_CODE;
}

bool map_section_is_code(const struct map_section *section)
{
    return section_kind(section, true) == SYMBOL_CODE;
}

/* A label's section gives its kind, and it reaches to the next label or to the section's end. */
static void add_linked(const struct map *map, struct symbol_table *table)
{
    struct sorted_index sections = {0};
    struct sorted_index labels = {0};
    for (size_t i = 0; i < map->sections.count; i++) {
        const struct map_section *section = &map->sections.items[i];
        if (section->range.end > section->range.start) {
            sorted_index_add(&sections, object_key(section->object, section->range.start), i);
        }
    }
    for (size_t i = 0; i < map->entries.count; i++) {
        const struct map_entry *entry = &map->entries.items[i];
        if (!map_name_is_local(entry->name, true)) {
            sorted_index_add(&labels, object_key(entry->object, (uint32_t)entry->value), i);
        }
    }
    sorted_index_sort(&sections);
    sorted_index_sort(&labels);
    for (size_t i = 0; i < map->entries.count; i++) {
        const struct map_entry *entry = &map->entries.items[i];
        uint64_t key = object_key(entry->object, (uint32_t)entry->value);
        struct symbol symbol = {entry->name, SYMBOL_CONSTANT, entry->value,
                                .is_local = map_name_is_local(entry->name, true)};
        const struct index_entry *found = sorted_index_floor(&sections, key);
        const struct map_section *section = found ? &map->sections.items[found->item] : NULL;
        uint64_t end = section ? object_key(section->object, section->range.end) : 0;
        if (key < end) {
            const struct index_entry *next = sorted_index_ceiling(&labels, key + 1);
            symbol.kind = section_kind(section, symbols_module(table) != NULL);
            symbol.size = (uint16_t)MIN_OF((next ? MIN_OF(next->key, end) : end) - key, UINT16_MAX);
        }
        if (!map->objects.items[entry->object].is_listed) {
            symbols_add_linked(table, &symbol);
        }
    }
    sorted_index_clear(&sections);
    sorted_index_clear(&labels);
}

void map_add_symbols(const struct map *map, struct symbol_range extent, struct symbol_table *table)
{
    if (map->sections.count > 0) {
        add_linked(map, table);
    } else {
        add_guessed(map, extent, table);
    }
    symbols_finish(table);
}
