#include "core/symbols/elf_symbols.h"

#include <string.h>

#include "core/symbols/c/dwarf/dwarf_info.h"
#include "core/symbols/map.h"

enum { MAX_NAME_LENGTH = 255, MAX_SYMBOLS = 200000 };

static void read_symbol(const struct elf_file *file, const Elf32_Sym *entry, const char *name,
                        struct symbol_table *table)
{
    unsigned type = ELF32_ST_TYPE(entry->st_info);
    uint16_t section = entry->st_shndx;
    uint32_t value = entry->st_value;
    uint32_t size = entry->st_size;
    if (type > STT_FUNC || section == SHN_UNDEF || !*name ||
        strnlen(name, MAX_NAME_LENGTH + 1) > MAX_NAME_LENGTH) {
        return;
    }
    struct symbol symbol = {name, SYMBOL_DATA, (int32_t)value,
                            size <= UINT16_MAX ? (uint16_t)size : 0,
                            .is_local = map_name_is_local(name, true)};
    if (value > UINT16_MAX || (section == SHN_ABS && type == STT_NOTYPE)) {
        symbol.kind = SYMBOL_CONSTANT;
    } else if (type == STT_FUNC ||
               (type == STT_NOTYPE &&
                (elf_file_section(file, section).header.sh_flags & SHF_EXECINSTR))) {
        symbol.kind = SYMBOL_CODE;
    }
    symbols_add_linked(table, &symbol);
}

static bool read_symbols(const struct elf_file *file, struct symbol_table *table,
                         struct error *error)
{
    struct elf_section section = elf_file_find_section(file, ".symtab");
    if (section.size == 0) {
        return true;
    }
    if (section.size / sizeof(Elf32_Sym) > MAX_SYMBOLS) {
        return error_set(error, "an ELF file may have at most %d symbols", MAX_SYMBOLS);
    }
    const Elf_Data *data = elf_getdata(section.handle, NULL);
    if (!data || data->d_type != ELF_T_SYM) {
        return error_set(error, "its symbol table is damaged");
    }
    struct elf_section names = elf_file_section(file, section.header.sh_link);
    const Elf32_Sym *symbols = data->d_buf;
    for (size_t i = 0; i < data->d_size / sizeof *symbols; i++) {
        const char *name = elf_section_string(&names, symbols[i].st_name);
        read_symbol(file, &symbols[i], name, table);
    }
    return true;
}

bool elf_symbols_read(const struct elf_source *source, struct symbol_table *table,
                      struct error *error)
{
    struct elf_file file;
    if (!elf_file_open(&file, source->bytes, source->size, error)) {
        return false;
    }
    struct elf_lines lines = {0};
    bool ok =
        read_symbols(&file, table, error) && elf_lines_read(source, &file, table, &lines, error);
    if (ok) {
        dwarf_info_read(source, &file, &lines, table);
    }
    elf_lines_free(&lines);
    elf_file_close(&file);
    return ok;
}
