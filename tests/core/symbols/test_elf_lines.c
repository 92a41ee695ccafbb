/* Line tables of each DWARF version and address size, in ELF files that are built here. */
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/bytes.h"
#include "core/media/elf.h"
#include "core/symbols/dwarf.h"
#include "core/symbols/elf_symbols.h"
#include "tests/support/test.h"

#define APPEND(buffer, ...)                                                                        \
    buffer_append(buffer, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

enum { DW_UT_compile = 1, DW_CHILDREN_no = 0 };
enum { NAMES = 1, LINE, ABBREV, INFO, SECTION_COUNT };

struct variant {
    uint8_t version;
    uint8_t address_size;
    bool has_unit; /* an assembler's .loc directives give a line table with no .debug_info */
};

/* Appends `contents` after its length, and frees it. */
static void append_counted(struct buffer *out, struct buffer *contents)
{
    put_be32(buffer_extend(out, 4), (uint32_t)contents->size);
    buffer_append(out, contents->bytes, contents->size);
    buffer_free(contents);
}

/* Line 1 of /s/a.c is at $4000 for 2 bytes, and line 5 of /s/b.c follows for 4. */
static void write_lines(const struct variant *variant, struct buffer *section)
{
    struct buffer header = {0};
    struct buffer table = {0};
    buffer_append(&header, "\1\1", variant->version >= 4 ? 2 : 1);
    APPEND(&header, 1, 0xFB, 14, 13, 0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1);
    APPEND(&table, 0, variant->version);
    if (variant->version >= 5) {
        static const char entries[] = "\1\1\x08\1/s\0\2\1\x08\2\x0B\3z.c\0\0a.c\0\0b.c\0";
        buffer_append(&header, entries, sizeof entries);
        APPEND(&table, variant->address_size, 0);
    } else {
        static const char entries[] = "/s\0\0a.c\0\1\0\0b.c\0\1\0\0";
        buffer_append(&header, entries, sizeof entries);
    }
    append_counted(&table, &header);
    APPEND(&table, 0, 1 + variant->address_size, DW_LNE_set_address);
    buffer_extend(&table, variant->address_size - 2U);
    APPEND(&table, 0x40, 0x00, DW_LNS_copy, DW_LNS_advance_pc, 2, DW_LNS_advance_line, 4);
    APPEND(&table, DW_LNS_set_file, 2, DW_LNS_copy, DW_LNS_advance_pc, 1, DW_LNS_copy);
    APPEND(&table, DW_LNS_advance_pc, 3, 0, 1, DW_LNE_end_sequence);
    append_counted(section, &table);
}

static void write_unit(const struct variant *variant, struct buffer *section)
{
    struct buffer unit = {0};
    if (variant->version >= 5) {
        APPEND(&unit, 0, 5, DW_UT_compile, variant->address_size, 0, 0, 0, 0);
    } else {
        APPEND(&unit, 0, variant->version, 0, 0, 0, 0, variant->address_size);
    }
    APPEND(&unit, 1, 0, 0, 0, 0);
    append_counted(section, &unit);
}

static struct buffer make_elf(const struct variant *variant)
{
    static const char *const names[SECTION_COUNT] = {"", ".shstrtab", ".debug_line",
                                                     ".debug_abbrev", ".debug_info"};
    struct buffer sections[SECTION_COUNT] = {{0}};
    write_lines(variant, &sections[LINE]);
    if (variant->has_unit) {
        write_unit(variant, &sections[INFO]);
    }
    APPEND(&sections[ABBREV], 1, DW_TAG_compile_unit, DW_CHILDREN_no, DW_AT_stmt_list,
           variant->version >= 4 ? DW_FORM_sec_offset : DW_FORM_data4, 0, 0, 0);

    uint8_t head[sizeof(Elf32_Ehdr) + SECTION_COUNT * sizeof(Elf32_Shdr)] = {
        0x7F, 'E', 'L', 'F', ELFCLASS32, ELFDATA2MSB, EV_CURRENT};
    put_be16(head + offsetof(Elf32_Ehdr, e_type), ET_EXEC);
    put_be16(head + offsetof(Elf32_Ehdr, e_machine), variant->address_size == 2 ? 6809 : EM_68K);
    put_be32(head + offsetof(Elf32_Ehdr, e_version), EV_CURRENT);
    put_be32(head + offsetof(Elf32_Ehdr, e_shoff), sizeof(Elf32_Ehdr));
    put_be16(head + offsetof(Elf32_Ehdr, e_shentsize), sizeof(Elf32_Shdr));
    put_be16(head + offsetof(Elf32_Ehdr, e_shnum), SECTION_COUNT);
    put_be16(head + offsetof(Elf32_Ehdr, e_shstrndx), NAMES);
    struct buffer elf = {0};
    buffer_append(&elf, head, sizeof head);
    buffer_append_byte(&sections[NAMES], 0);
    for (size_t i = SECTION_COUNT - 1; i > 0; i--) {
        uint8_t *header = elf.bytes + sizeof(Elf32_Ehdr) + i * sizeof(Elf32_Shdr);
        put_be32(header + offsetof(Elf32_Shdr, sh_name), (uint32_t)sections[NAMES].size);
        buffer_append(&sections[NAMES], names[i], strlen(names[i]) + 1);
        put_be32(header + offsetof(Elf32_Shdr, sh_type), i == NAMES ? SHT_STRTAB : SHT_PROGBITS);
        put_be32(header + offsetof(Elf32_Shdr, sh_offset), (uint32_t)elf.size);
        put_be32(header + offsetof(Elf32_Shdr, sh_size), (uint32_t)sections[i].size);
        buffer_append(&elf, sections[i].bytes, sections[i].size);
        buffer_free(&sections[i]);
    }
    return elf;
}

static void assert_line(const struct symbol_table *table, uint16_t address, const char *path,
                        uint32_t number)
{
    const struct source_line *line = symbols_line_at(table, address);
    assert_non_null(line);
    assert_string_equal(symbols_file_path(table, line->file), path);
    assert_int_equal(line->line, number);
}

static bool read_elf(const struct buffer *elf, struct symbol_table *table, struct error *error)
{
    return elf_symbols_read(
        &(struct elf_source){elf->bytes, elf->size, &(struct symbol_host){0}, ""}, table, error);
}

static void every_variant_gives_the_same_lines(void **state)
{
    (void)state;
    for (unsigned i = 0; i < 16; i++) {
        struct buffer elf = make_elf(&(struct variant){2 + i % 4, i & 4 ? 4 : 2, i / 8});
        struct symbol_table *table = symbols_create("lines");
        struct error error;
        if (!read_elf(&elf, table, &error)) {
            fail_msg("variant %u: %s", i, error.message);
        }
        symbols_finish(table);
        assert_int_equal(symbols_line_count(table), 2);
        assert_line(table, 0x4001, "/s/a.c", 1);
        assert_line(table, 0x4005, "/s/b.c", 5);
        assert_null(symbols_line_at(table, 0x4006));
        symbols_free(table);
        buffer_free(&elf);
    }
}

static void damage_to_any_byte_is_read_or_explained(void **state)
{
    (void)state;
    static const uint8_t values[] = {0, 1, 0x7F, 0x80, 0xFF};
    for (unsigned kind = 0; kind < 4; kind++) {
        struct buffer elf = make_elf(&(struct variant){4 + kind % 2, 2, kind / 2});
        for (size_t i = 0; i < elf.size * COUNT_OF(values); i++) {
            uint8_t *byte = &elf.bytes[i / COUNT_OF(values)];
            uint8_t before = *byte;
            *byte = values[i % COUNT_OF(values)];
            struct symbol_table *table = symbols_create("lines");
            struct error error = {""};
            assert_true(read_elf(&elf, table, &error) || *error.message);
            symbols_free(table);
            *byte = before;
        }
        buffer_free(&elf);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_variant_gives_the_same_lines),
        cmocka_unit_test(damage_to_any_byte_is_read_or_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
