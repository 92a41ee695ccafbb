/* Writes the entries of one compilation unit, and their abbreviations, in DWARF 4. */
#pragma once

#include "core/symbols/dwarf.h"
#include "core/symbols/gdb/dwarf_writer.h"

enum { DWARF_VERSION = 4, DWARF_ADDRESS_SIZE = 4, DWARF_POINTER_SIZE = 2 };

/* A row of the line table. */
struct dwarf_row {
    struct source_line line;
    bool ends_prologue;
};

/* The part of a table's code that a unit describes. Both lists are in order of address. */
struct dwarf_code {
    ARRAY_OF(struct symbol_range) ranges;
    ARRAY_OF(struct dwarf_row) rows;
};

struct dwarf_unit {
    struct dwarf_sections *sections;
    const struct symbol_table *table;
    uint32_t data_address;
    const struct dwarf_code *code;

    size_t start;             /* in .debug_info */
    size_t entry;             /* the same, of the entry being written; 0 if there is none */
    struct buffer shape;      /* that entry's abbreviation */
    uint32_t *file_numbers;   /* in this unit, of each of the table's files; 0 if it is not used */
    ARRAY_OF(uint32_t) files; /* the reverse */
};

void dwarf_put_long(struct buffer *out, uint32_t value);
void dwarf_put_unsigned(struct buffer *out, uint32_t value);
void dwarf_put_signed(struct buffer *out, int64_t value);

/* gdb prints names and paths as they are, so this masks their control characters. */
void dwarf_put_string(struct buffer *out, const char *text);

/* Starts a list of ranges or locations, whose addresses are then not relative to the unit's. */
void dwarf_put_base_address(struct buffer *out);

/* The first leaves room for the length of what follows, and the second fills it in. */
size_t dwarf_begin_length(struct buffer *out);
void dwarf_end_length(struct buffer *out, size_t start);

/* Fill in the first four fields of `unit` first. The end also writes the unit's lines. */
void dwarf_unit_begin(struct dwarf_unit *unit, const char *name, const char *producer,
                      enum dwarf_language language);
void dwarf_unit_end(struct dwarf_unit *unit);

/* Returns the unit's number for one of the table's files, and so puts the file in its list. */
uint32_t dwarf_unit_file(struct dwarf_unit *unit, uint32_t file);

/*
 * These start an entry, and return the offset by which others refer to it. `name` may be "". The
 * entries that follow a parent are its children, up to dwarf_end_children().
 */
uint32_t dwarf_entry(struct dwarf_unit *unit, enum dwarf_tag tag, const char *name);
uint32_t dwarf_parent(struct dwarf_unit *unit, enum dwarf_tag tag, const char *name);
void dwarf_end_children(struct dwarf_unit *unit);

/* These add an attribute to the latest entry. */
void dwarf_add_flag(struct dwarf_unit *unit, enum dwarf_attribute attribute);
void dwarf_add_number(struct dwarf_unit *unit, enum dwarf_attribute attribute, uint32_t value);
void dwarf_add_constant(struct dwarf_unit *unit, int32_t value);
void dwarf_add_offset(struct dwarf_unit *unit, enum dwarf_attribute attribute, size_t offset);
void dwarf_add_ranges(struct dwarf_unit *unit, const struct symbol_range *ranges, size_t count);

/* Takes over the bytes of `expression`. */
void dwarf_add_expression(struct dwarf_unit *unit, enum dwarf_attribute attribute,
                          struct buffer expression);

/* Returns where the reference is in .debug_info, so that it can be filled in later. */
size_t dwarf_add_type(struct dwarf_unit *unit, uint32_t type);

/* These write whole types. gdb shows any array of bytes as a string, unless it is a vector. */
uint32_t dwarf_base_type(struct dwarf_unit *unit, const char *name, uint32_t size,
                         enum dwarf_encoding encoding);
uint32_t dwarf_integer_type(struct dwarf_unit *unit, const char *name, uint32_t size,
                            bool is_signed);
uint32_t dwarf_typedef(struct dwarf_unit *unit, const char *name, uint32_t target);
uint32_t dwarf_array_type(struct dwarf_unit *unit, uint32_t element, uint32_t count,
                          bool is_vector);

/* Gives the latest entry, which is an array's, its length. 0 means that it is unknown. */
void dwarf_end_array(struct dwarf_unit *unit, uint32_t count);

/* gdb's own pointers to a type become 16-bit once it has read a typedef of such a pointer. */
void dwarf_pointer_typedef(struct dwarf_unit *unit, uint32_t target, const char *name);

/* gdb moves DW_OP_addr with the module, and leaves a constant alone. */
struct buffer dwarf_address_expression(const struct dwarf_unit *unit, uint32_t address,
                                       bool moves_with_code);
