/*
 * The samples are clang's output for PowerPC, so its registers show under the names that their
 * numbers have on a 6809. tests/e2e/c has a program with llvm-mc6809's conventions.
 */
#include <string.h>

#include "core/media/elf.h"
#include "core/symbols/elf_symbols.h"
#include "tests/support/c_model_text.h"
#include "tests/support/test.h"

static void old_and_new_versions_give_the_same_model(void **state)
{
    (void)state;
    static const char *const files[] = {"dwarf/version2.elf", "dwarf/version5.elf"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        struct c_test test = {0};
        c_test_read(&test, files[i], NULL);
        const char *model = buffer_text(&test.model);
        assert_string_equal(buffer_text(&test.warnings), "");
        assert_contains(model, "{unsigned int low at 0.0:3; unsigned int high at 0.3:5; "
                               "int wide at 1.0:9; union {...} at 4}");
        assert_contains(model, "{BELOW = -1, LEVEL = 0}");
        assert_contains(model, "const long long table[2][3]: $");
        assert_contains(model, "static volatile Level level: $");
        assert_contains(model, "short add_up(short, char) $4000-$");
        assert_contains(model, "  parameter short count: nowhere, $4000-$");
        assert_contains(model, "  static short calls: $");
        assert_contains(model, "      short product: nowhere, $"); /* it was inlined */
        c_test_free(&test);
    }
}

static void damage_to_any_byte_of_the_entries_leaves_the_lines(void **state)
{
    (void)state;
    struct buffer elf = {0};
    assert_true(test_read_file(DRAIG_SOURCE_DIR "/tests/data/c/dwarf/version5.elf", &elf));
    struct elf_file file;
    assert_true(elf_file_open(&file, elf.bytes, elf.size, NULL));
    size_t warned = 0;
    for (int is_info = 0; is_info < 2; is_info++) {
        Elf32_Shdr section =
            elf_file_find_section(&file, is_info ? ".debug_info" : ".debug_abbrev").header;
        for (size_t i = 0; i < section.sh_size; i++) {
            elf.bytes[section.sh_offset + i] ^= 0x65;
            struct c_test test = {.table = symbols_create("")};
            ARRAY_PUSH(&test.result.tables, test.table);
            struct symbol_host host = c_test_host(&test);
            assert_true(elf_symbols_read(&(struct elf_source){elf.bytes, elf.size, &host, "a.elf"},
                                         test.table, NULL));
            symbols_finish(test.table);
            c_test_describe(&test);
            assert_non_null(symbols_line_at(test.table, 0x4000));
            warned += strstr(buffer_text(&test.warnings), "a.elf: at offset 0x") != NULL;
            c_test_free(&test);
            elf.bytes[section.sh_offset + i] ^= 0x65;
        }
    }
    assert_true(warned > 100);
    elf_file_close(&file);
    buffer_free(&elf);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(old_and_new_versions_give_the_same_model),
        cmocka_unit_test(damage_to_any_byte_of_the_entries_leaves_the_lines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
