#include <stdio.h>
#include <string.h>

#include "core/symbols/symbol_files.h"
#include "tests/support/test.h"

/* A folder of files in memory: names and texts in turn, ended by NULL. */
struct folder {
    const char *const *files;
    struct error warning;
    struct error error;
    struct symbol_result result;
};

#define FOLDER(...)                                                                                \
    {                                                                                              \
        (const char *const[])                                                                      \
        {                                                                                          \
            __VA_ARGS__, NULL                                                                      \
        }                                                                                          \
    }

static bool read_file(void *context, const char *path, struct buffer *bytes)
{
    const struct folder *folder = context;
    for (const char *const *file = folder->files; *file; file += 2) {
        if (strcmp(file[0], path) == 0) {
            buffer_append_text(bytes, file[1]);
            return true;
        }
    }
    return false;
}

static void warn(void *context, const char *message)
{
    struct folder *folder = context;
    error_format(&folder->warning, "%s", message);
}

static bool try_load(struct folder *folder, const struct symbol_request *request)
{
    return symbol_files_read(&(struct symbol_host){folder, read_file, warn}, request,
                             &folder->result, &folder->error);
}

/* Loads the folder's first file. */
static const struct symbol_table *load(struct folder *folder)
{
    if (!try_load(folder, &(struct symbol_request){folder->files, 1})) {
        fail_msg("%s", folder->error.message);
    }
    assert_int_equal(folder->result.tables.count, 1);
    return folder->result.tables.items[0];
}

static void expect(const struct symbol_table *table, const char *name, enum symbol_kind kind,
                   int32_t value, uint16_t size)
{
    const struct symbol *symbol = symbols_find(table, name);
    assert_non_null(symbol);
    assert_int_equal(symbol->kind, kind);
    assert_int_equal(symbol->value, value);
    assert_int_equal(symbol->size, size);
}

static void expect_line(const struct symbol_table *table, uint16_t address, const char *path,
                        uint32_t number)
{
    const struct source_line *line = symbols_line_at(table, address);
    assert_non_null(line);
    assert_string_equal(symbols_file_path(table, line->file), path);
    assert_int_equal(line->line, number);
}

static const char game_listing[] =
    "                      (/home/user/projec):00001                  org $4000\n"
    "0000                  (/home/user/projec):00002                 twice macro\n"
    "0000                  (/home/user/projec):00003                 inner inca\n"
    "                      (/home/user/projec):00004                  endm\n"
    "4000                  (/home/user/projec):00005                 start twice\n"
    "4000 4C               (            twice):00001 [2]     2       inner inca\n"
    "                      (/home/user/projec):00006                  include \"lib/print.asm\"\n"
    "4001 39               (/home/user/projec):00001 [5]     7       print: rts\n"
    "4002 4142434445464748 (/home/user/projec):00007                 title fcc /ABCDEFGHIJ/\n"
    "     494A\n"
    "400C 00               (/home/user/projec):00008                  fcb 0\n"
    "                      (/home/user/projec):00009                  ifne 0\n"
    "400D                  (/home/user/projec):00010                 score rmb 1\n"
    "400D                  (/home/user/projec):00011                 ghost\n"
    "                      (/home/user/projec):00012                  else\n"
    "400D                  (/home/user/projec):00013                 score rmb 2*SIZE\n"
    "                      (/home/user/projec):00014                  endc\n"
    "4011 00010002         (/home/user/projec):00015                 table fdb 1,2\n"
    "     0002             (/home/user/projec):00016                 SIZE equ 2\n"
    "\n"
    "Symbol Table:\n"
    "[ G] hidden                           0007\n";

static void an_lwasm_listing_gives_labels_sizes_and_lines(void **state)
{
    (void)state;
    struct folder folder = FOLDER("game.lst", game_listing);
    const struct symbol_table *table = load(&folder);
    expect(table, "start", SYMBOL_CODE, 0x4000, 1);
    expect(table, "print", SYMBOL_CODE, 0x4001, 1);
    expect(table, "title", SYMBOL_DATA, 0x4002, 11);
    expect(table, "score", SYMBOL_DATA, 0x400D, 4);
    expect(table, "table", SYMBOL_DATA, 0x4011, 4);
    expect(table, "SIZE", SYMBOL_CONSTANT, 2, 0);
    expect(table, "hidden", SYMBOL_CONSTANT, 7, 0);
    assert_int_equal(symbols_find(table, "inner")->value, 0x4000);
    assert_int_equal(symbols_find(table, "table")->width, 2);
    assert_null(symbols_find(table, "ghost"));
    expect_line(table, 0x4000, "game.asm", 3);
    assert_int_equal(symbols_line_caller(table, symbols_line_at(table, 0x4000))->line, 5);
    expect_line(table, 0x4001, "lib/print.asm", 1);
    expect_line(table, 0x400B, "game.asm", 7);
    assert_string_equal(symbols_file_text(table, 1), "print: rts\n");
    symbol_tables_free(&folder.result.tables);
}

static void a_source_is_used_only_if_it_is_the_one_listed(void **state)
{
    (void)state;
    struct folder same =
        FOLDER("out/game.lst", game_listing, "out/../src/print.asm", "print:\trts\r\n");
    expect_line(load(&same), 0x4001, "out/../src/print.asm", 1);
    symbol_tables_free(&same.result.tables);

    struct folder edited = FOLDER("game.lst", game_listing, "print.asm", "\nprint: rts\n");
    expect_line(load(&edited), 0x4001, "lib/print.asm", 1);
    assert_contains(edited.warning.message, "print.asm differs at line 1");
    symbol_tables_free(&edited.result.tables);
}

static void a_module_is_known_by_the_bytes_in_its_listing(void **state)
{
    (void)state;
    struct folder folder =
        FOLDER("m.lst", "0006                  00001         F$Exit rmb 1\n"
                        "0000 87CD0012000D1181 00002          mod eom,name,$11,$81,start,size\n"
                        "     3A000E0005\n"
                        "0000.                 00003         flag rmb 1\n"
                        "0001.                 00004         line rmb WIDTH\n"
                        "     0005             00005         size equ .\n"
                        "000D CD               00006         name fcs /M/\n"
                        "000E 39               00007         start rts\n"
                        "000F 123456           00008          emod\n"
                        "     0012             00009         eom equ *\n");
    const struct symbol_table *table = load(&folder);
    assert_string_equal(symbols_module(table)->name, "M");
    assert_int_equal(symbols_module(table)->crc, 0x123456);
    expect(table, "line", SYMBOL_VARIABLE, 1, 4);
    expect(table, "start", SYMBOL_CODE, 0x0E, 4);
    expect(table, "F$Exit", SYMBOL_CONSTANT, 6, 1);
    expect(table, "eom", SYMBOL_CONSTANT, 0x12, 0);
    expect_line(table, 0x0E, "m.asm", 7);
    symbol_tables_free(&folder.result.tables);
}

static const char linker_map[] = "Section: code (util.o) load at 6000, length 0004\n"
                                 "Section: code (build dir/prog.o) load at 6004, length 0007\n"
                                 "Section: bss (build dir/prog.o) load at 7000, length 0002\n"
                                 "Symbol: \\02code (build dir/prog.o) = 6004\n"
                                 "Symbol: L1 (util.o) = 6002\n"
                                 "Symbol: L1 (build dir/prog.o) = 6009\n"
                                 "Symbol: _helper (util.o) = 6000\n"
                                 "Symbol: _main (build dir/prog.o) = 6004\n"
                                 "Symbol: _total (build dir/prog.o) = 7000\n";

static const char cmoc_listing[] =
    "                      (prog.s):00001                 SECTION code\n"
    "                      (prog.s):00002         * FUNCTION main(): defined at prog.c:2\n"
    "     0000             (prog.s):00003         _main   EQU *\n"
    "0000 3440             (prog.s):00004                 PSHS U\n"
    "                      (prog.s):00005         * Line prog.c:3: assignment\n"
    "0002 4F               (prog.s):00006                 CLRA\n"
    "0003 9700             (prog.s):00007                 STA <_total\n"
    "                      (prog.s):00008                 ;.stabn 68,0,4,LM2\n"
    "0005 35C0             (prog.s):00009         L1      PULS U,PC\n"
    "                      (prog.s):00010                 SECTION bss\n"
    "0000                  (prog.s):00011         _total  RMB 2\n";

static void a_linker_map_places_listings_and_their_c_lines(void **state)
{
    (void)state;
    struct folder folder = FOLDER("all.map", linker_map, "prog.lst", cmoc_listing, "prog.c",
                                  "char total;\nint main() {\n  total = 0;\n}\n");
    const struct symbol_table *table = load(&folder);
    expect(table, "_main", SYMBOL_CODE, 0x6004, 7);
    expect(table, "_helper", SYMBOL_CODE, 0x6000, 4);
    expect(table, "total", SYMBOL_DATA, 0x7000, 2);
    assert_string_equal(symbols_at(table, 0x6009)->name, "_main");
    expect_line(table, 0x6004, "prog.c", 2);
    expect_line(table, 0x6008, "prog.c", 3);
    expect_line(table, 0x6009, "prog.c", 4);
    assert_int_equal(symbols_line_at(table, 0x6008)->address, 0x6006);
    uint32_t file = 0;
    assert_true(symbols_find_file(table, "prog.s", &file));
    assert_int_equal(symbols_find_line(table, file, 7)->address, 0x6007);
    assert_true(symbols_find_file(table, "prog.c", &file));
    assert_int_equal(symbols_text_line_count(table, file), 4);
    symbol_tables_free(&folder.result.tables);
}

static void a_linked_module_keeps_its_bss_in_the_data_area(void **state)
{
    (void)state;
    struct folder folder = FOLDER("prog.map", linker_map, "prog.lst", cmoc_listing);
    assert_true(
        try_load(&folder, &(struct symbol_request){.program = "prog",
                                                   .module = &(struct symbol_module){"Prog"}}));
    expect(folder.result.tables.items[0], "_total", SYMBOL_VARIABLE, 0x7000, 2);
    symbol_tables_free(&folder.result.tables);
}

static void initialised_data_that_starts_again_is_in_the_data_area(void **state)
{
    (void)state;
    struct folder folder = FOLDER(
        "prog.map",
        "Section: code (prog.o) load at 000D, length 0007\n"
        "Section: rwdata (prog.o) load at 0001, length 0002\n"
        "Section: rwdata (lib.o) load at 0003, length 0001\n"
        "Symbol: _main (prog.o) = 000D\nSymbol: _n (prog.o) = 0001\nSymbol: _m (lib.o) = 0003\n",
        "prog.lst",
        "                      (prog.s):00001                 SECTION code\n"
        "                      (prog.s):00002         * FUNCTION main(): defined at prog.c:2\n"
        "0000 170000           (prog.s):00003         _main   LBSR _check\n"
        "0003 FFC0             (prog.s):00004                 FDB -64\n"
        "0005 35C0             (prog.s):00005                 PULS U,PC\n"
        "                      (prog.s):00006                 SECTION rwdata\n"
        "0000 0007             (prog.s):00007         _n      FDB 7\n");
    assert_true(
        try_load(&folder, &(struct symbol_request){.program = "prog",
                                                   .module = &(struct symbol_module){"Prog"}}));
    const struct symbol_table *table = folder.result.tables.items[0];
    expect(table, "_n", SYMBOL_VARIABLE, 1, 2);
    expect(table, "_m", SYMBOL_VARIABLE, 3, 1);
    assert_null(symbols_line_at(table, 1));
    assert_int_equal(symbols_line_at(table, 0x12)->address, 0x0D);
    symbol_tables_free(&folder.result.tables);
}

static void an_asm6809_listing_leads_into_includes_and_over_macros(void **state)
{
    (void)state;
    struct folder folder = FOLDER("rom.lst",
                                  "C000                          include \"io.s\"\n"
                                  "                      two     macro\n"
                                  "                              inca\n"
                                  "                              endm\n"
                                  "C000  39              put     rts\n"
                                  "C001                  go      two\n"
                                  "C001  4C                      inca\n"
                                  "C002  20FE            1       bra 1b\n",
                                  "rom.s", " include \"io.s\"\ngo two\n1 bra 1b\n", "io.s",
                                  "two macro\n inca\n endm\nput rts\n", "rom.exp",
                                  "two\tmacro\n\tinca\t\n\tendm\nindex\tequ\tx\nport\tequ\t118\n");
    const struct symbol_table *table = load(&folder);
    expect_line(table, 0xC000, "io.s", 4);
    expect_line(table, 0xC001, "rom.s", 2);
    expect_line(table, 0xC002, "rom.s", 3);
    expect(table, "go", SYMBOL_CODE, 0xC001, 3);
    expect(table, "port", SYMBOL_CONSTANT, 118, 0);
    assert_null(symbols_find(table, "1"));
    symbol_tables_free(&folder.result.tables);
}

static void an_asm6809_listing_is_matched_with_its_source(void **state)
{
    (void)state;
    struct folder folder = FOLDER("rom.lst",
                                  "C000                          org $C000\n"
                                  "0076                  port    equ $76\n"
                                  "C000  000102030405060708 keys fcb 0,1,2,3,4,5,6,7,8\n"
                                  "                              include \"io.s\"\n"
                                  "C009  39              put     rts\n"
                                  "C00A  20FE            idle    bra idle\n",
                                  "rom.s",
                                  "\torg $C000\nport\tequ $76\nkeys fcb 0,1,2,3,4,5,6,7,8\n "
                                  "include \"io.s\"\nidle bra idle\n");
    const struct symbol_table *table = load(&folder);
    expect(table, "port", SYMBOL_CONSTANT, 0x76, 0);
    expect(table, "keys", SYMBOL_DATA, 0xC000, 9);
    expect_line(table, 0xC009, "rom.lst", 5);
    expect_line(table, 0xC00A, "rom.s", 5);
    symbol_tables_free(&folder.result.tables);
}

static void bare_names_are_code_only_inside_the_program(void **state)
{
    (void)state;
    struct folder folder = FOLDER(
        "game.sym", "; symbols\nstart\tequ\t16384\nSCREEN EQU $0400\nback equ -2\nname equ \"x\"\n",
        "game.bin.map", "Symbol: loop@_4002 (game.bin) = 4002\n");
    assert_true(try_load(
        &folder, &(struct symbol_request){.program = "game.bin", .extent = {0x4000, 0x4010}}));
    const struct symbol_table *table = folder.result.tables.items[0];
    assert_string_equal(symbols_at(table, 0x4003)->name, "start");
    assert_string_equal(symbols_label_at(table, 0x4002)->name, "loop@");
    expect(table, "SCREEN", SYMBOL_CONSTANT, 0x400, 0);
    expect(table, "back", SYMBOL_CONSTANT, -2, 0);
    symbol_tables_free(&folder.result.tables);
}

static void a_bad_line_is_named_and_nothing_loads(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"Symbol: a (x) = 40G0\nSymbol: b (x) = 4001\n", "f: line 1: expected 'Symbol"},
        {"a equ 1\n\nb equ two\n", "f: line 3: expected 'NAME equ NUMBER'"},
        {"4000 12               (a.s):00001          nop\n4001 1Z               (a.s):00002        "
         "  nop\n",
         "f: line 2: the bytes are not in hex"},
        {"4000 12               (a.s):00001          nop\n4001 12\n",
         "f: line 2: not a line of an lwasm"},
        {"4000 12               (a.s):999999999          nop\n", "too large"},
        {"C000  12                      nop\nC0X1  12                      nop\n",
         "f: line 2: not a line of an asm6809"},
        {"Dear reader,\n", "f: not a listing"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct folder folder = FOLDER("f", cases[i][0]);
        assert_false(try_load(&folder, &(struct symbol_request){folder.files, 1}));
        assert_contains(folder.error.message, cases[i][1]);
        assert_int_equal(folder.result.tables.count, 0);
    }
}

static void a_bad_file_beside_a_program_is_only_warned_of(void **state)
{
    (void)state;
    struct folder folder = FOLDER("game.map", "a street map\n");
    assert_true(try_load(&folder, &(struct symbol_request){.program = "game.bin"}));
    assert_int_equal(folder.result.tables.count, 0);
    assert_contains(folder.warning.message, "game.map: not a listing");
}

static void a_listing_of_100000_lines_loads(void **state)
{
    (void)state;
    struct buffer text = {0};
    for (unsigned line = 1; line <= 100000; line++) {
        if (line % 2) {
            buffer_printf(&text, "%04X 12               (big.asm):%05u         at%u nop\n",
                          line / 2, line, line);
        } else {
            buffer_printf(&text, "     %04X             (big.asm):%05u         is%u equ 1\n",
                          line / 2, line, line);
        }
    }
    struct folder folder = FOLDER("big.lst", buffer_text(&text));
    const struct symbol_table *table = load(&folder);
    assert_int_equal(symbols_count(table), 100000);
    expect(table, "at99999", SYMBOL_CODE, 49999, 1);
    expect(table, "is100000", SYMBOL_CONSTANT, 50000, 0);
    expect_line(table, 49999, "big.asm", 99999);
    symbol_tables_free(&folder.result.tables);
    buffer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_lwasm_listing_gives_labels_sizes_and_lines),
        cmocka_unit_test(a_source_is_used_only_if_it_is_the_one_listed),
        cmocka_unit_test(a_module_is_known_by_the_bytes_in_its_listing),
        cmocka_unit_test(a_linker_map_places_listings_and_their_c_lines),
        cmocka_unit_test(a_linked_module_keeps_its_bss_in_the_data_area),
        cmocka_unit_test(initialised_data_that_starts_again_is_in_the_data_area),
        cmocka_unit_test(an_asm6809_listing_leads_into_includes_and_over_macros),
        cmocka_unit_test(an_asm6809_listing_is_matched_with_its_source),
        cmocka_unit_test(bare_names_are_code_only_inside_the_program),
        cmocka_unit_test(a_bad_line_is_named_and_nothing_loads),
        cmocka_unit_test(a_bad_file_beside_a_program_is_only_warned_of),
        cmocka_unit_test(a_listing_of_100000_lines_loads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
