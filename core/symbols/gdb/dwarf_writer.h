/* Describes symbol tables in DWARF: a compilation unit for each C source, and one for the rest. */
#pragma once

#include <stdint.h>

#include "core/base/alloc.h"
#include "core/base/buffer.h"
#include "core/symbols/symbols.h"

/*
 * gdb lets DWARF name only the 68000's registers. So the stub shows the 6809's in these, and in one
 * more the address that the locals of a frame's C function are measured from.
 */
enum dwarf_register {
    DWARF_REGISTER_D = 2,           /* d2 */
    DWARF_REGISTER_A = 3,           /* d3 */
    DWARF_REGISTER_X = 10,          /* a2 */
    DWARF_REGISTER_Y = 11,          /* a3 */
    DWARF_REGISTER_U = 12,          /* a4 */
    DWARF_REGISTER_FRAME_BASE = 13, /* a5 */
    DWARF_REGISTER_S = 15,          /* sp */
    DWARF_REGISTER_PC = 25,
};

/* The .debug_* sections. They start as {0}. */
struct dwarf_sections {
    struct buffer abbrev;
    struct buffer info;
    struct buffer line;
    struct buffer loc;
    struct buffer ranges;
    struct buffer macinfo;
    struct buffer frame;
    ARRAY_OF(size_t) shapes; /* where each abbreviation starts, after its code */
};

/* Variables are placed in a data area that starts at `data_address`. */
void dwarf_write_table(struct dwarf_sections *sections, const struct symbol_table *table,
                       uint32_t data_address);

/* Writes frame information that marks every address as the outermost frame. */
void dwarf_write_outermost_frame(struct dwarf_sections *sections);

void dwarf_sections_free(struct dwarf_sections *sections);
