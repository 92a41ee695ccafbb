/* libelf writes whole files only to a descriptor, so it is used here just for the byte order. */
#include "core/symbols/gdb/gdb_elf.h"

#include <string.h>

#include "core/base/alloc.h"
#include "core/base/printable.h"
#include "core/media/elf.h"
#include "core/symbols/gdb/c_names.h"
#include "core/symbols/gdb/dwarf_writer.h"

/* Where a module's data area is linked, clear of its code. */
enum { DATA_AREA = 0x10000, SEGMENT_COUNT = 2 };

enum section {
    NONE,
    TEXT,
    BSS,
    SYMTAB,
    STRTAB,
    ABBREV,
    INFO,
    LINE,
    LOC,
    RANGES,
    MACINFO,
    FRAME,
    SECTION_COUNT
};

static const struct {
    const char *name;
    uint32_t type;
} section_kinds[SECTION_COUNT] = {
    [TEXT] = {".text", SHT_NOBITS},
    [BSS] = {".bss", SHT_NOBITS},
    [SYMTAB] = {".symtab", SHT_SYMTAB},
    [STRTAB] = {".strtab", SHT_STRTAB},
    [ABBREV] = {".debug_abbrev", SHT_PROGBITS},
    [INFO] = {".debug_info", SHT_PROGBITS},
    [LINE] = {".debug_line", SHT_PROGBITS},
    [LOC] = {".debug_loc", SHT_PROGBITS},
    [RANGES] = {".debug_ranges", SHT_PROGBITS},
    [MACINFO] = {".debug_macinfo", SHT_PROGBITS},
    [FRAME] = {".debug_frame", SHT_PROGBITS},
};

struct image {
    uint16_t type;
    struct symbol_range text; /* no wider than need be: gdb drops sections that overlap */
    struct symbol_range bss;  /* C's variables outside it */
    struct buffer symbols;
    struct buffer strings; /* the names of both symbols and sections */
    struct dwarf_sections dwarf;
};

/* Appends ELF's structures in the file's byte order. */
static void append_records(struct buffer *out, Elf_Type type, const void *records, size_t size)
{
    Elf_Data from = {
        .d_buf = (void *)records, .d_type = type, .d_size = size, .d_version = EV_CURRENT};
    Elf_Data to = from;
    to.d_buf = buffer_extend(out, size);
    elf_version(EV_CURRENT);
    elf32_xlatetof(&to, &from, ELFDATA2MSB);
}

static struct image begin_image(uint16_t type, struct symbol_range text)
{
    struct image image = {.type = type, .text = text};
    buffer_extend(&image.symbols, sizeof(Elf32_Sym));
    buffer_extend(&image.strings, 1);
    return image;
}

static uint32_t add_string(struct image *image, const char *text)
{
    uint32_t offset = (uint32_t)image->strings.size;
    buffer_append(&image->strings, text, strlen(text) + 1);
    printable_mask((char *)image->strings.bytes + offset); /* gdb prints names as they are */
    return offset;
}

static void add_symbol(struct image *image, const struct symbol *symbol, uint32_t address,
                       uint16_t section)
{
    const Elf32_Sym entry = {
        .st_name = add_string(image, symbol->name),
        .st_value = address,
        .st_size = symbol->size,
        .st_info = ELF32_ST_INFO(STB_GLOBAL, symbol->kind == SYMBOL_CODE ? STT_FUNC : STT_OBJECT),
        .st_shndx = section,
    };
    append_records(&image->symbols, ELF_T_SYM, &entry, sizeof entry);
}

static bool is_in_text(const struct image *image, const struct symbol *symbol)
{
    uint32_t address = (uint32_t)symbol->value;
    return symbol->kind != SYMBOL_VARIABLE && address >= image->text.start &&
           address < image->text.end;
}

static void add_labels(struct image *image, const struct symbol_table *table,
                       const struct symbol_table *c_names)
{
    for (size_t i = 0; i < symbols_count(table); i++) {
        const struct symbol *symbol = symbols_get(table, i);
        /* In ELF, an @ starts a version. */
        if ((symbol->kind == SYMBOL_CODE || symbol->kind == SYMBOL_DATA) &&
            !strchr(symbol->name, '@') && !c_names_hide(c_names, symbol)) {
            struct symbol label = *symbol;
            label.size = c_names_label_size(c_names, table, symbol);
            add_symbol(image, &label, (uint32_t)symbol->value,
                       is_in_text(image, symbol) ? TEXT : SHN_ABS);
        }
    }
}

/* gdb names what a pointer points to only if that is in a section. */
static void add_c_names(struct image *image, const struct symbol_table *c_names)
{
    for (size_t i = 0; i < symbols_count(c_names); i++) {
        const struct symbol *symbol = symbols_get(c_names, i);
        bool is_variable = symbol->kind == SYMBOL_VARIABLE;
        uint32_t address = (uint32_t)symbol->value + (is_variable ? DATA_AREA : 0);
        struct symbol_range bss = image->bss;
        symbol_range_include(&bss, (struct symbol_range){address, address + symbol->size});
        if (symbol->kind != SYMBOL_CONSTANT && is_in_text(image, symbol)) {
            add_symbol(image, symbol, address, TEXT);
        } else if (is_variable ||
                   (symbol->kind == SYMBOL_DATA && image->type == ET_EXEC &&
                    (bss.start >= image->text.end || bss.end <= image->text.start))) {
            image->bss = bss;
            add_symbol(image, symbol, address, BSS);
        }
    }
}

static void add_table(struct image *image, const struct symbol_table *table, uint32_t data_address)
{
    struct symbol_table *c_names = c_names_collect(table);
    add_labels(image, table, c_names);
    add_c_names(image, c_names);
    symbols_free(c_names);
    dwarf_write_table(&image->dwarf, table, data_address);
}

static void append_headers(const struct image *image, struct buffer *elf)
{
    const Elf32_Ehdr header = {
        .e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS32, ELFDATA2MSB, EV_CURRENT},
        .e_type = image->type,
        .e_machine = EM_68K,
        .e_version = EV_CURRENT,
        .e_phoff = sizeof(Elf32_Ehdr),
        .e_shoff = sizeof(Elf32_Ehdr) + SEGMENT_COUNT * sizeof(Elf32_Phdr),
        .e_ehsize = sizeof(Elf32_Ehdr),
        .e_phentsize = sizeof(Elf32_Phdr),
        .e_phnum = image->type == ET_DYN && image->bss.end > 0 ? SEGMENT_COUNT : 1,
        .e_shentsize = sizeof(Elf32_Shdr),
        .e_shnum = SECTION_COUNT,
        .e_shstrndx = STRTAB,
    };
    const Elf32_Phdr segments[SEGMENT_COUNT] = {
        {.p_type = PT_LOAD,
         .p_vaddr = image->text.start,
         .p_paddr = image->text.start,
         .p_memsz = image->text.end - image->text.start,
         .p_flags = PF_R | PF_X},
        {.p_type = PT_LOAD,
         .p_vaddr = DATA_AREA,
         .p_paddr = DATA_AREA,
         .p_memsz = MAX_OF(image->bss.end, DATA_AREA) - DATA_AREA,
         .p_flags = PF_R | PF_W},
    };
    append_records(elf, ELF_T_EHDR, &header, sizeof header);
    append_records(elf, ELF_T_PHDR, segments, sizeof segments);
}

static void finish_image(struct image *image, struct buffer *elf)
{
    const struct buffer *contents[SECTION_COUNT] = {
        [SYMTAB] = &image->symbols,      [STRTAB] = &image->strings,
        [ABBREV] = &image->dwarf.abbrev, [INFO] = &image->dwarf.info,
        [LINE] = &image->dwarf.line,     [LOC] = &image->dwarf.loc,
        [RANGES] = &image->dwarf.ranges, [MACINFO] = &image->dwarf.macinfo,
        [FRAME] = &image->dwarf.frame,
    };
    Elf32_Shdr sections[SECTION_COUNT] = {{0}};
    for (int i = TEXT; i < SECTION_COUNT; i++) {
        sections[i].sh_name = add_string(image, section_kinds[i].name);
        sections[i].sh_type = section_kinds[i].type;
    }
    sections[TEXT].sh_flags = SHF_ALLOC | SHF_EXECINSTR;
    sections[TEXT].sh_addr = image->text.start;
    sections[TEXT].sh_size = image->text.end - image->text.start;
    if (image->bss.end > 0) {
        sections[BSS].sh_flags = SHF_ALLOC | SHF_WRITE;
        sections[BSS].sh_addr = image->bss.start;
        sections[BSS].sh_size = image->bss.end - image->bss.start;
    }
    sections[SYMTAB].sh_link = STRTAB;
    sections[SYMTAB].sh_info = 1; /* the first global symbol */
    sections[SYMTAB].sh_entsize = sizeof(Elf32_Sym);
    size_t offset = sizeof(Elf32_Ehdr) + SEGMENT_COUNT * sizeof(Elf32_Phdr) + sizeof sections;
    for (int i = SYMTAB; i < SECTION_COUNT; i++) {
        sections[i].sh_offset = (uint32_t)offset;
        sections[i].sh_size = (uint32_t)contents[i]->size;
        offset += contents[i]->size;
    }

    append_headers(image, elf);
    append_records(elf, ELF_T_SHDR, sections, sizeof sections);
    for (int i = SYMTAB; i < SECTION_COUNT; i++) {
        buffer_append(elf, contents[i]->bytes, contents[i]->size);
    }
    buffer_free(&image->symbols);
    buffer_free(&image->strings);
    dwarf_sections_free(&image->dwarf);
}

void gdb_elf_write_machine(const struct symbol_table *hardware, struct buffer *elf)
{
    struct image image = begin_image(ET_EXEC, (struct symbol_range){0});
    add_table(&image, hardware, 0);
    dwarf_write_outermost_frame(&image.dwarf);
    finish_image(&image, elf);
}

void gdb_elf_write_program(const struct symbol_table *const *tables, size_t count,
                           struct buffer *elf)
{
    struct symbol_range text = {0};
    for (size_t i = 0; i < count; i++) {
        symbol_range_include(&text, symbols_code_range(tables[i]));
    }
    struct image image = begin_image(ET_EXEC, text);
    for (size_t i = 0; i < count; i++) {
        add_table(&image, tables[i], 0);
    }
    finish_image(&image, elf);
}

void gdb_elf_write_module(const struct gdb_elf_module *module, struct buffer *elf)
{
    struct image image = begin_image(ET_DYN, (struct symbol_range){0, module->size});
    if (module->table) {
        add_table(&image, module->table, module->data_address);
    }
    /* Its name has no DWARF: gdb can drop a file at any time if it has no types. */
    add_symbol(&image, &(struct symbol){module->name, SYMBOL_CODE, .size = module->size}, 0, TEXT);
    finish_image(&image, elf);
}
