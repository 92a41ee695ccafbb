/* Splits .debug_info (DWARF 2 to 5) into a tree of entries, and decodes their attributes. */
#pragma once

#include "core/base/alloc.h"
#include "core/symbols/dwarf.h"
#include "core/symbols/dwarf_cursor.h"
#include "core/symbols/elf_lines.h"

enum { DWARF_MAX_ENTRIES = 1000000, DWARF_MAX_DEPTH = 100, DWARF_MAX_ATTRIBUTES = 64 };

enum dwarf_section {
    DEBUG_INFO,
    DEBUG_ABBREV,
    DEBUG_STR,
    DEBUG_LINE_STR,
    DEBUG_STR_OFFSETS,
    DEBUG_ADDR,
    DEBUG_LOC,
    DEBUG_LOCLISTS,
    DEBUG_RANGES,
    DEBUG_RNGLISTS,
    DEBUG_SECTION_COUNT,
};

struct dwarf_unit_header {
    uint32_t offset;
    uint8_t version;
    uint8_t address_size;
    uint32_t root; /* the number of its first entry */
    /* Where the unit's parts of other sections start, and the address that its lists count from. */
    uint32_t strings_base, addresses_base, locations_base, ranges_base, base_address;
};

struct dwarf_entry {
    uint32_t offset; /* in .debug_info */
    uint32_t tag;
    uint32_t unit;
    uint32_t after;         /* the number of the first entry that is not inside this one */
    const uint8_t *formats; /* the names and forms of its attributes, in .debug_abbrev */
    const uint8_t *values;
};

/* It starts as {0} but for `source`. */
struct dwarf_tree {
    const struct elf_source *source;
    struct elf_section sections[DEBUG_SECTION_COUNT];
    ARRAY_OF(struct dwarf_unit_header) units;
    ARRAY_OF(struct dwarf_entry) entries; /* each is followed by its children */
    unsigned warning_count;
    size_t work; /* abbreviations and items of lists that have been read */
};

/* A damaged unit gives a warning, and is left out. */
void dwarf_tree_read(struct dwarf_tree *tree, const struct elf_file *file);
void dwarf_tree_free(struct dwarf_tree *tree);

/* Warns of a problem at an offset in .debug_info, unless there have been too many warnings. */
void dwarf_tree_warn(struct dwarf_tree *tree, uint32_t offset, const char *problem);

/* Counts one item of work. Returns false once there has been too much. */
bool dwarf_tree_spend(struct dwarf_tree *tree);

/* The child after `child`, or the first if that is NULL. Returns NULL after the last. */
const struct dwarf_entry *dwarf_next_child(const struct dwarf_tree *tree,
                                           const struct dwarf_entry *parent,
                                           const struct dwarf_entry *child);

struct dwarf_value {
    uint32_t form;             /* 0 if the entry has no such attribute */
    uint32_t number;           /* a constant, a flag, an address, or an offset in a section */
    const char *text;          /* "" unless it is a string */
    struct dwarf_cursor block; /* `next` is NULL unless it is a block or an expression */
};

struct dwarf_value dwarf_own_attribute(const struct dwarf_tree *tree,
                                       const struct dwarf_entry *entry, enum dwarf_attribute name);

/* The same, but this also looks in the declaration or the inline function that `entry` completes.
 */
struct dwarf_value dwarf_attribute(const struct dwarf_tree *tree, const struct dwarf_entry *entry,
                                   enum dwarf_attribute name);

/* The entry that a reference leads to, or NULL. */
const struct dwarf_entry *dwarf_referred_entry(const struct dwarf_tree *tree,
                                               struct dwarf_value reference);

/* An item of the unit's table in .debug_addr. */
uint32_t dwarf_indexed_address(const struct dwarf_tree *tree, const struct dwarf_unit_header *unit,
                               uint32_t index);

bool dwarf_is_address(struct dwarf_value value);
