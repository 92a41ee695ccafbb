#include <stdio.h>

#include "core/symbols/elf_symbols.h"
#include "core/symbols/gdb/gdb_elf.h"
#include "tests/support/test.h"

static int set_up(void **state)
{
    struct symbol_table *table = symbols_create("game");
    uint32_t game = symbols_add_file(table, "/home/src/game.asm");
    uint32_t util = symbols_add_file(table, "/home/lib/util.asm");
    symbols_add_file(table, "/home/src/util.asm");
    symbols_set_text(table, game, "one\ntwo\n");
    symbols_add(table, &(struct symbol){"score", SYMBOL_DATA, 0x4010, 2});
    symbols_add(table, &(struct symbol){"print", SYMBOL_CODE, 0x4006});
    symbols_add(table, &(struct symbol){"again@", SYMBOL_CODE, 0x4003, .is_local = true});
    symbols_add(table, &(struct symbol){"start", SYMBOL_CODE, 0x4000});
    symbols_add(table, &(struct symbol){"START", SYMBOL_CONSTANT, 0x4001});
    symbols_add(table, &(struct symbol){"count", SYMBOL_VARIABLE, 4, 3});
    symbols_add_line(table, &(struct source_line){util, 300, 0x4006, 2});
    symbols_add_line(table, &(struct source_line){game, 2, 0x4000, 3});
    symbols_add_line(table, &(struct source_line){game, 5, 0x4003, 3});
    symbols_add_line(table, &(struct source_line){game, 9, 0x4010, 2, .is_data = true});
    symbols_finish(table);
    *state = table;
    return 0;
}

static int tear_down(void **state)
{
    symbols_free(*state);
    return 0;
}

static void the_exact_spelling_wins(void **state)
{
    assert_int_equal(symbols_find(*state, "start")->value, 0x4000);
    assert_int_equal(symbols_find(*state, "START")->value, 0x4001);
    assert_int_equal(symbols_find(*state, "Score")->value, 0x4010);
    assert_null(symbols_find(*state, "star"));
}

static void a_label_reaches_to_the_next_or_to_the_end_of_its_lines(void **state)
{
    assert_null(symbols_at(*state, 0x3FFF));
    assert_string_equal(symbols_at(*state, 0x4005)->name, "start");
    assert_string_equal(symbols_at(*state, 0x4007)->name, "print");
    assert_null(symbols_at(*state, 0x4008));
    assert_string_equal(symbols_label_at(*state, 0x4003)->name, "again@");
    assert_null(symbols_label_at(*state, 0x4001));
    assert_string_equal(symbols_variable_at(*state, 6)->name, "count");
    assert_null(symbols_variable_at(*state, 7));
}

static void a_line_without_code_leads_to_the_next_instruction(void **state)
{
    assert_int_equal(symbols_find_line(*state, 0, 3)->address, 0x4003);
    assert_null(symbols_find_line(*state, 0, 6));
    assert_int_equal(symbols_line_at(*state, 0x4005)->line, 5);
    assert_null(symbols_line_at(*state, 0x4008));
    struct text_span text;
    assert_true(symbols_text_line(*state, 0, 2, &text) && text_is(text, "two"));
    assert_false(symbols_text_line(*state, 0, 3, &text));
}

static void files_are_told_apart_by_their_last_folders(void **state)
{
    uint32_t file = 9;
    assert_true(symbols_find_file(*state, "C:\\work\\src\\util.asm", &file));
    assert_int_equal(file, 2);
    assert_true(symbols_find_file(*state, "lib/util.asm", &file));
    assert_int_equal(file, 1);
    assert_false(symbols_find_file(*state, "ame.asm", &file));
}

static bool read_elf(const struct buffer *elf, struct symbol_table *table)
{
    bool ok = elf_symbols_read(
        &(struct elf_source){elf->bytes, elf->size, &(struct symbol_host){0}, ""}, table, NULL);
    symbols_finish(table);
    return ok;
}

static void the_elf_for_gdb_reads_back(void **state)
{
    struct buffer elf = {0};
    gdb_elf_write_program((const struct symbol_table *const *)state, 1, &elf);
    struct symbol_table *copy = symbols_create("copy");
    assert_true(read_elf(&elf, copy));
    assert_int_equal(symbols_find(copy, "print")->kind, SYMBOL_CODE);
    assert_int_equal(symbols_find(copy, "score")->kind, SYMBOL_DATA);
    assert_int_equal(symbols_find(copy, "score")->size, 2);
    assert_int_equal(symbols_line_count(copy), 3);
    const struct source_line *line = symbols_line_at(copy, 0x4007);
    assert_int_equal(line->line, 300);
    assert_string_equal(symbols_file_path(copy, line->file), "/home/lib/util.asm");
    symbols_free(copy);
    buffer_free(&elf);
}

static void a_cut_elf_is_refused(void **state)
{
    struct buffer elf = {0};
    gdb_elf_write_module(&(struct gdb_elf_module){"Game", 0x5000, *state}, &elf);
    while (elf.size > 0) {
        buffer_truncate(&elf, elf.size - 1);
        struct symbol_table *copy = symbols_create("copy");
        assert_false(read_elf(&elf, copy));
        symbols_free(copy);
    }
    buffer_free(&elf);
}

static void many_names_are_all_found(void **state)
{
    (void)state;
    enum { COUNT = 60000 };
    struct symbol_table *table = symbols_create("large");
    char name[16];
    for (int i = 0; i < COUNT; i++) {
        (void)snprintf(name, sizeof name, "name%d", i);
        symbols_add(table, &(struct symbol){name, SYMBOL_CODE, i * 7 % 0x10000});
    }
    symbols_finish(table);
    for (int i = 0; i < COUNT; i++) {
        (void)snprintf(name, sizeof name, "name%d", i);
        assert_ptr_equal(symbols_find(table, name), symbols_at(table, (uint16_t)(i * 7)));
    }
    symbols_free(table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_exact_spelling_wins),
        cmocka_unit_test(a_label_reaches_to_the_next_or_to_the_end_of_its_lines),
        cmocka_unit_test(a_line_without_code_leads_to_the_next_instruction),
        cmocka_unit_test(files_are_told_apart_by_their_last_folders),
        cmocka_unit_test(the_elf_for_gdb_reads_back),
        cmocka_unit_test(a_cut_elf_is_refused),
        cmocka_unit_test(many_names_are_all_found),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
