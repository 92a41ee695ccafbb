#include "core/symbols/c/dwarf/dwarf_entries.h"

#include <stdlib.h>

#include "core/symbols/index.h"

enum {
    MAX_WORK = 4000000,
    MAX_WARNINGS = 3,
    MAX_ORIGINS = 4,
    MAX_ENTRY_SIZE = 16384,
    OFFSET_SIZE = 4
};
enum { DW_UT_compile = 1, DW_UT_partial = 3 };

/* How a form's value is stored. Sizes from 1 to 16 stand for themselves. */
enum storage { UNKNOWN_FORM = 0, NOTHING = 20, AS_ADDRESS, UNSIGNED_LEB, SIGNED_LEB, AS_STRING };

enum meaning { PLAIN, BLOCK, IN_UNIT, IN_STR, IN_LINE_STR, STRING_INDEX, ADDRESS_INDEX };

static const struct form {
    uint8_t storage;
    uint8_t meaning;
} forms[] = {
    [DW_FORM_addr] = {AS_ADDRESS},
    [DW_FORM_block2] = {2, BLOCK},
    [DW_FORM_block4] = {4, BLOCK},
    [DW_FORM_data2] = {2},
    [DW_FORM_data4] = {4},
    [DW_FORM_data8] = {8},
    [DW_FORM_string] = {AS_STRING},
    [DW_FORM_block] = {UNSIGNED_LEB, BLOCK},
    [DW_FORM_block1] = {1, BLOCK},
    [DW_FORM_data1] = {1},
    [DW_FORM_flag] = {1},
    [DW_FORM_sdata] = {SIGNED_LEB},
    [DW_FORM_strp] = {OFFSET_SIZE, IN_STR},
    [DW_FORM_udata] = {UNSIGNED_LEB},
    [DW_FORM_ref_addr] = {OFFSET_SIZE},
    [DW_FORM_ref1] = {1, IN_UNIT},
    [DW_FORM_ref2] = {2, IN_UNIT},
    [DW_FORM_ref4] = {4, IN_UNIT},
    [DW_FORM_ref8] = {8, IN_UNIT},
    [DW_FORM_ref_udata] = {UNSIGNED_LEB, IN_UNIT},
    [DW_FORM_sec_offset] = {OFFSET_SIZE},
    [DW_FORM_exprloc] = {UNSIGNED_LEB, BLOCK},
    [DW_FORM_flag_present] = {NOTHING},
    [DW_FORM_strx] = {UNSIGNED_LEB, STRING_INDEX},
    [DW_FORM_addrx] = {UNSIGNED_LEB, ADDRESS_INDEX},
    [DW_FORM_data16] = {16},
    [DW_FORM_line_strp] = {OFFSET_SIZE, IN_LINE_STR},
    [DW_FORM_ref_sig8] = {8},
    [DW_FORM_implicit_const] = {NOTHING},
    [DW_FORM_loclistx] = {UNSIGNED_LEB},
    [DW_FORM_rnglistx] = {UNSIGNED_LEB},
    [DW_FORM_strx1] = {1, STRING_INDEX},
    [DW_FORM_strx1 + 1] = {2, STRING_INDEX},
    [DW_FORM_strx1 + 2] = {3, STRING_INDEX},
    [DW_FORM_strx1 + 3] = {4, STRING_INDEX},
    [DW_FORM_addrx1] = {1, ADDRESS_INDEX},
    [DW_FORM_addrx1 + 1] = {2, ADDRESS_INDEX},
    [DW_FORM_addrx1 + 2] = {3, ADDRESS_INDEX},
    [DW_FORM_addrx1 + 3] = {4, ADDRESS_INDEX},
};

void dwarf_tree_free(struct dwarf_tree *tree)
{
    free(tree->units.items);
    free(tree->entries.items);
}

void dwarf_tree_warn(struct dwarf_tree *tree, uint32_t offset, const char *problem)
{
    if (tree->warning_count++ < MAX_WARNINGS) {
        symbol_host_warn(tree->source->host,
                         "%s: at offset 0x%x of .debug_info: %s, so some C types or variables are "
                         "unknown",
                         tree->source->path, offset, problem);
    }
}

bool dwarf_tree_spend(struct dwarf_tree *tree)
{
    return tree->work++ < MAX_WORK;
}

/* One attribute of an abbreviation. Its name and form are both 0 after the last. */
struct format {
    uint32_t name;
    uint32_t form;
    uint32_t constant;
};

static struct format take_format(struct dwarf_cursor *formats)
{
    struct format format = {dwarf_take_leb128(formats, false)};
    format.form = dwarf_take_leb128(formats, false);
    format.constant = format.form == DW_FORM_implicit_const ? dwarf_take_leb128(formats, true) : 1;
    return format;
}

static struct dwarf_value take_value(const struct dwarf_unit_header *unit, struct format format,
                                     struct dwarf_cursor *values)
{
    struct dwarf_value value = {format.form, format.constant, ""};
    if (value.form == DW_FORM_indirect) {
        value.form = dwarf_take_leb128(values, false);
    }
    struct form form = value.form < COUNT_OF(forms) ? forms[value.form] : (struct form){0};
    values->is_broken |= form.storage == UNKNOWN_FORM;
    if (form.storage == AS_ADDRESS || (value.form == DW_FORM_ref_addr && unit->version == 2)) {
        value.number = dwarf_take_number(values, unit->address_size);
    } else if (form.storage == UNSIGNED_LEB || form.storage == SIGNED_LEB) {
        value.number = dwarf_take_leb128(values, form.storage == SIGNED_LEB);
    } else if (form.storage == AS_STRING) {
        value.text = dwarf_take_string(values);
    } else if (form.storage != NOTHING) {
        value.number = dwarf_take_number(values, form.storage);
    }
    if (form.meaning == BLOCK) {
        value.block = dwarf_take(values, value.number);
    }
    return value;
}

uint32_t dwarf_indexed_address(const struct dwarf_tree *tree, const struct dwarf_unit_header *unit,
                               uint32_t index)
{
    struct dwarf_cursor item = dwarf_cursor_at(
        &tree->sections[DEBUG_ADDR], unit->addresses_base + (uint64_t)index * unit->address_size);
    uint32_t address = dwarf_take_number(&item, unit->address_size);
    return item.is_broken ? UINT32_MAX : address;
}

/* Looks up what the value only points to. */
static struct dwarf_value resolve(const struct dwarf_tree *tree,
                                  const struct dwarf_unit_header *unit, struct dwarf_value value)
{
    enum meaning meaning = forms[value.form].meaning;
    if (meaning == STRING_INDEX) {
        struct dwarf_cursor item =
            dwarf_cursor_at(&tree->sections[DEBUG_STR_OFFSETS],
                            unit->strings_base + (uint64_t)value.number * OFFSET_SIZE);
        value.number = dwarf_take_number(&item, OFFSET_SIZE);
        meaning = item.is_broken ? PLAIN : IN_STR;
    }
    if (meaning == IN_STR || meaning == IN_LINE_STR) {
        value.text = elf_section_string(
            &tree->sections[meaning == IN_STR ? DEBUG_STR : DEBUG_LINE_STR], value.number);
    } else if (meaning == ADDRESS_INDEX) {
        value.number = dwarf_indexed_address(tree, unit, value.number);
    } else if (meaning == IN_UNIT) {
        value.number += unit->offset;
    }
    return value;
}

static struct dwarf_cursor rest_of(const struct elf_section *section, const uint8_t *next)
{
    return dwarf_cursor_at(section, (uint64_t)(next - section->bytes));
}

struct dwarf_value dwarf_own_attribute(const struct dwarf_tree *tree,
                                       const struct dwarf_entry *entry, enum dwarf_attribute name)
{
    const struct dwarf_unit_header *unit = &tree->units.items[entry->unit];
    struct dwarf_cursor formats = rest_of(&tree->sections[DEBUG_ABBREV], entry->formats);
    struct dwarf_cursor values = rest_of(&tree->sections[DEBUG_INFO], entry->values);
    for (struct format format = take_format(&formats); format.form;
         format = take_format(&formats)) {
        struct dwarf_value value = take_value(unit, format, &values);
        if (format.name == name) {
            return resolve(tree, unit, value);
        }
    }
    return (struct dwarf_value){.text = ""};
}

struct dwarf_value dwarf_attribute(const struct dwarf_tree *tree, const struct dwarf_entry *entry,
                                   enum dwarf_attribute name)
{
    struct dwarf_value value = {.text = ""};
    for (int i = 0; entry && i < MAX_ORIGINS; i++) {
        value = dwarf_own_attribute(tree, entry, name);
        if (value.form) {
            break;
        }
        struct dwarf_value origin = dwarf_own_attribute(tree, entry, DW_AT_abstract_origin);
        entry = dwarf_referred_entry(
            tree, origin.form ? origin : dwarf_own_attribute(tree, entry, DW_AT_specification));
    }
    return value;
}

static int compare_offset(const void *offset, const void *entry)
{
    uint32_t wanted = *(const uint32_t *)offset;
    uint32_t found = ((const struct dwarf_entry *)entry)->offset;
    return (wanted > found) - (wanted < found);
}

const struct dwarf_entry *dwarf_referred_entry(const struct dwarf_tree *tree,
                                               struct dwarf_value reference)
{
    if (forms[reference.form].meaning != IN_UNIT && reference.form != DW_FORM_ref_addr) {
        return NULL;
    }
    return bsearch(&reference.number, tree->entries.items, tree->entries.count,
                   sizeof *tree->entries.items, compare_offset);
}

bool dwarf_is_address(struct dwarf_value value)
{
    return value.form == DW_FORM_addr || forms[value.form].meaning == ADDRESS_INDEX;
}

const struct dwarf_entry *dwarf_next_child(const struct dwarf_tree *tree,
                                           const struct dwarf_entry *parent,
                                           const struct dwarf_entry *child)
{
    const struct dwarf_entry *next = child ? tree->entries.items + child->after : parent + 1;
    return next < tree->entries.items + parent->after ? next : NULL;
}

/* Indexes a table of abbreviations by their codes. Each item is the offset of a tag. */
static bool read_abbreviations(struct dwarf_tree *tree, uint32_t offset, struct sorted_index *index)
{
    const struct elf_section *section = &tree->sections[DEBUG_ABBREV];
    struct dwarf_cursor cursor = dwarf_cursor_at(section, offset);
    while (cursor.next < cursor.end && !cursor.is_broken) {
        uint32_t code = dwarf_take_leb128(&cursor, false);
        if (code == 0) {
            break;
        }
        sorted_index_add(index, code, (size_t)(cursor.next - section->bytes));
        dwarf_take_leb128(&cursor, false);
        dwarf_take(&cursor, 1);
        unsigned count = 0;
        do {
            cursor.is_broken |= count++ > DWARF_MAX_ATTRIBUTES || !dwarf_tree_spend(tree);
        } while (take_format(&cursor).form != 0);
    }
    sorted_index_sort(index);
    return !cursor.is_broken;
}

struct unit_reader {
    struct dwarf_tree *tree;
    struct dwarf_unit_header header;
    struct sorted_index abbreviations;
    struct dwarf_cursor cursor;
    uint32_t offset; /* of what is being read */
    const char *problem;
};

static bool fail(struct unit_reader *reader, const char *problem)
{
    reader->problem = reader->problem ? reader->problem : problem;
    return false;
}

/* Reads an entry and its children. Returns false at the end of a list of entries, or on failure. */
static bool read_entry(struct unit_reader *reader, unsigned depth)
{
    struct dwarf_tree *tree = reader->tree;
    struct dwarf_cursor *cursor = &reader->cursor;
    reader->offset = (uint32_t)(cursor->next - tree->sections[DEBUG_INFO].bytes);
    uint32_t code = cursor->next < cursor->end ? dwarf_take_leb128(cursor, false) : 0;
    if (code == 0) {
        return false;
    }
    const struct index_entry *found = sorted_index_floor(&reader->abbreviations, code);
    if (!found || found->key != code) {
        return fail(reader, "this entry's abbreviation is not defined");
    }
    if (depth == DWARF_MAX_DEPTH || tree->entries.count == DWARF_MAX_ENTRIES) {
        return fail(reader, "there are too many entries, or they are nested too deeply");
    }
    struct dwarf_cursor formats = dwarf_cursor_at(&tree->sections[DEBUG_ABBREV], found->item);
    uint32_t tag = dwarf_take_leb128(&formats, false);
    bool has_children = dwarf_take_number(&formats, 1) != 0;
    size_t number = tree->entries.count;
    ARRAY_PUSH(&tree->entries,
               (struct dwarf_entry){reader->offset, tag, (uint32_t)tree->units.count, 0,
                                    formats.next, cursor->next});
    for (struct format format = take_format(&formats); format.form;
         format = take_format(&formats)) {
        take_value(&reader->header, format, cursor);
    }
    if (cursor->is_broken || cursor->next - tree->entries.items[number].values > MAX_ENTRY_SIZE) {
        return fail(reader, "this entry is cut short, is too long, or has an unknown form");
    }
    while (has_children && read_entry(reader, depth + 1)) {
    }
    tree->entries.items[number].after = (uint32_t)tree->entries.count;
    return !reader->problem;
}

/* Returns false for a damaged unit, and for one that has only types or is kept in another file. */
static bool read_header(struct unit_reader *reader)
{
    struct dwarf_cursor *cursor = &reader->cursor;
    uint32_t version = dwarf_take_number(cursor, 2);
    uint32_t kind = version >= 5 ? dwarf_take_number(cursor, 1) : DW_UT_compile;
    uint32_t address_size = version >= 5 ? dwarf_take_number(cursor, 1) : 0;
    uint32_t abbreviations = dwarf_take_number(cursor, OFFSET_SIZE);
    address_size = version >= 5 ? address_size : dwarf_take_number(cursor, 1);
    if (cursor->is_broken || version < 2 || version > 5 || address_size < 2 || address_size > 4) {
        return fail(reader, "this unit's header is damaged, or its version is not 2 to 5");
    }
    reader->header.version = (uint8_t)version;
    reader->header.address_size = (uint8_t)address_size;
    return (kind == DW_UT_compile || kind == DW_UT_partial) &&
           (read_abbreviations(reader->tree, abbreviations, &reader->abbreviations) ||
            fail(reader, "this unit's abbreviations are damaged or too many"));
}

static void read_bases(struct dwarf_tree *tree, struct dwarf_unit_header *unit)
{
    const struct dwarf_entry *root = &tree->entries.items[unit->root];
    unit->strings_base = dwarf_own_attribute(tree, root, DW_AT_str_offsets_base).number;
    unit->addresses_base = dwarf_own_attribute(tree, root, DW_AT_addr_base).number;
    unit->locations_base = dwarf_own_attribute(tree, root, DW_AT_loclists_base).number;
    unit->ranges_base = dwarf_own_attribute(tree, root, DW_AT_rnglists_base).number;
    unit->base_address = dwarf_own_attribute(tree, root, DW_AT_low_pc).number;
}

void dwarf_tree_read(struct dwarf_tree *tree, const struct elf_file *file)
{
    static const char *const names[DEBUG_SECTION_COUNT] = {
        ".debug_info", ".debug_abbrev", ".debug_str",      ".debug_line_str", ".debug_str_offsets",
        ".debug_addr", ".debug_loc",    ".debug_loclists", ".debug_ranges",   ".debug_rnglists"};
    for (size_t i = 0; i < DEBUG_SECTION_COUNT; i++) {
        tree->sections[i] = elf_file_find_section(file, names[i]);
    }
    struct dwarf_cursor all = dwarf_cursor_at(&tree->sections[DEBUG_INFO], 0);
    while (all.next < all.end) {
        uint32_t offset = (uint32_t)(all.next - tree->sections[DEBUG_INFO].bytes);
        struct unit_reader reader = {
            tree, {offset, .root = (uint32_t)tree->entries.count}, .offset = offset};
        reader.cursor = dwarf_take(&all, dwarf_take_number(&all, OFFSET_SIZE));
        if (read_header(&reader) && read_entry(&reader, 0)) {
            ARRAY_PUSH(&tree->units, reader.header);
            read_bases(tree, &tree->units.items[tree->units.count - 1]);
        } else if (reader.problem) {
            tree->entries.count = reader.header.root;
            dwarf_tree_warn(tree, reader.offset, reader.problem);
        }
        sorted_index_clear(&reader.abbreviations);
    }
}
