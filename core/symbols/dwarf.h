/* The numbers of the DWARF standard that the writer and the line reader use, by their own names. */
#pragma once

enum dwarf_tag {
    DW_TAG_array_type = 0x01,
    DW_TAG_pointer_type = 0x0F,
    DW_TAG_compile_unit = 0x11,
    DW_TAG_typedef = 0x16,
    DW_TAG_subrange_type = 0x21,
    DW_TAG_base_type = 0x24,
    DW_TAG_subprogram = 0x2E,
    DW_TAG_variable = 0x34,
};

enum dwarf_attribute {
    DW_AT_location = 0x02,
    DW_AT_name = 0x03,
    DW_AT_byte_size = 0x0B,
    DW_AT_stmt_list = 0x10,
    DW_AT_low_pc = 0x11,
    DW_AT_high_pc = 0x12,
    DW_AT_language = 0x13,
    DW_AT_const_value = 0x1C,
    DW_AT_lower_bound = 0x22,
    DW_AT_producer = 0x25,
    DW_AT_count = 0x37,
    DW_AT_encoding = 0x3E,
    DW_AT_external = 0x3F,
    DW_AT_type = 0x49,
    DW_AT_GNU_vector = 0x2107,
};

enum dwarf_form {
    DW_FORM_addr = 0x01,
    DW_FORM_data2 = 0x05,
    DW_FORM_data4 = 0x06,
    DW_FORM_data8 = 0x07,
    DW_FORM_string = 0x08,
    DW_FORM_block = 0x09,
    DW_FORM_data1 = 0x0B,
    DW_FORM_sdata = 0x0D,
    DW_FORM_strp = 0x0E,
    DW_FORM_udata = 0x0F,
    DW_FORM_ref4 = 0x13,
    DW_FORM_sec_offset = 0x17,
    DW_FORM_exprloc = 0x18,
    DW_FORM_flag_present = 0x19,
    DW_FORM_data16 = 0x1E,
    DW_FORM_line_strp = 0x1F,
};

enum dwarf_encoding {
    DW_ATE_signed = 0x05,
    DW_ATE_unsigned = 0x07,
    DW_ATE_unsigned_char = 0x08,
};

enum dwarf_operation { DW_OP_addr = 0x03, DW_OP_constu = 0x10 };

/* What every assembler calls its language, whatever the processor. */
enum dwarf_language { DW_LANG_Mips_Assembler = 0x8001 };

enum dwarf_line_opcode {
    DW_LNS_extended = 0,
    DW_LNS_copy = 1,
    DW_LNS_advance_pc = 2,
    DW_LNS_advance_line = 3,
    DW_LNS_set_file = 4,
    DW_LNS_const_add_pc = 8,
    DW_LNS_fixed_advance_pc = 9,
};

enum dwarf_extended_line_opcode { DW_LNE_end_sequence = 1, DW_LNE_set_address = 2 };

enum dwarf_line_content { DW_LNCT_path = 1, DW_LNCT_directory_index = 2 };

enum dwarf_frame_rule { DW_CFA_nop = 0x00, DW_CFA_undefined = 0x07, DW_CFA_def_cfa = 0x0C };
