/*
 * Turns DWARF's location expressions and its lists of ranges into the model's terms.
 *
 * Registers have llvm-mc6809's numbers, which are their codes in TFR. An expression is understood
 * if it is one operation: an address, a register, an offset from a register or the frame base, or a
 * constant. Any other gives C_NOWHERE.
 */
#pragma once

#include "core/symbols/c/c_model.h"
#include "core/symbols/c/dwarf/dwarf_entries.h"

/* From the entry's lowest address to its highest. It is empty if the entry has no code. */
struct symbol_range dwarf_read_range(struct dwarf_tree *tree, const struct dwarf_entry *entry);

/* Sets the variable's `location` and `moves`. */
void dwarf_read_location(struct dwarf_tree *tree, const struct dwarf_entry *entry,
                         struct c_variable *variable);

struct c_frame_base dwarf_read_frame_base(const struct dwarf_tree *tree,
                                          const struct dwarf_entry *function);

/* A member's offset in bytes. */
uint32_t dwarf_read_member_offset(const struct dwarf_tree *tree, const struct dwarf_entry *member);
