/* Which rows of an lwasm listing were assembled, and where labels with no address belong. */
#include <string.h>

#include "core/symbols/symbol_files.h"
#include "tests/support/test.h"

static bool read_listing(void *context, const char *path, struct buffer *bytes)
{
    if (strcmp(path, "a.lst") != 0) {
        return false;
    }
    buffer_append_text(bytes, context);
    return true;
}

/* `expected` has every symbol of the listing in order, as in "start=4000 size=2". */
static void expect_symbols(const char *listing, const char *expected)
{
    struct symbol_result result;
    struct error error;
    if (!symbol_files_read(&(struct symbol_host){(void *)listing, read_listing},
                           &(struct symbol_request){(const char *const[]){"a.lst"}, 1}, &result,
                           &error)) {
        fail_msg("%s", error.message);
    }
    const struct symbol_table *table = result.tables.items[0];
    struct buffer found = {0};
    for (size_t i = 0; i < symbols_count(table); i++) {
        const struct symbol *symbol = symbols_get(table, i);
        buffer_printf(&found, "%s%s=%X", i > 0 ? " " : "", symbol->name, (unsigned)symbol->value);
    }
    assert_string_equal(buffer_text(&found), expected);
    buffer_free(&found);
    symbol_tables_free(&result.tables);
}

static void the_branch_that_made_bytes_has_the_labels(void **state)
{
    (void)state;
    expect_symbols("0000 87CD0015000D1181 00001          mod eom,name,$11,$81,start,size\n"
                   "     3D000E0108\n"
                   "                      00002          ifne BIG\n"
                   "0000.                 00003         buf rmb 64\n"
                   "                      00004          else\n"
                   "000D                  00005         buf rmb 8\n"
                   "                      00006          endc\n"
                   "000D C3               00007         name fcs /C/\n"
                   "                      00008          ifne H6309\n"
                   "000E                  00009         done\n"
                   "                      00010          clrw\n"
                   "                      00011          else\n"
                   "000E 8601             00012          lda #1\n"
                   "0010 5F39             00013         done fdb $5F39\n"
                   "                      00014          endc\n"
                   "0012 123456           00015          emod\n",
                   "buf=0 name=D done=10");
}

static void rows_that_did_nothing_show_a_skipped_branch(void **state)
{
    (void)state;
    expect_symbols("                      00001          ifdef A\n"
                   "0000                  00002         one\n"
                   "                      00003          nop\n"
                   "                      00004          ifdef B\n"
                   "0000                  00005         inner\n"
                   "                      00006          endc\n"
                   "                      00007          else\n"
                   "0000                  00008         kept\n"
                   "                      00009          endc\n"
                   "0000                  00010         field rmb 2\n"
                   "                      00011          ifgt Level-1\n"
                   "0002                  00012         extra rmb 2\n"
                   "                      00013          endc\n"
                   "     0002             00014         size equ .\n",
                   "size=2 kept=0 field=0");
}

static void a_branch_of_only_a_label_is_judged_by_its_test(void **state)
{
    (void)state;
    expect_symbols("     0001             00001         ON equ 1\n"
                   "                      00002          ifeq ON\n"
                   "0000                  00003         off\n"
                   "                      00004          endc\n"
                   "                      00005          if 0\n"
                   "0000                  00006         never\n"
                   "                      00007          endc\n"
                   "                      00008          ifne FAST\n"
                   "0000                  00009         fast\n"
                   "                      00010          else\n"
                   "0000                  00011         slow\n"
                   "                      00012          endc\n"
                   "                      00013          ifeq FAST\n"
                   "0000 12               00014          nop\n"
                   "                      00015          endc\n",
                   "ON=1 slow=0");
}

static void the_symbol_table_settles_the_rest_and_has_whole_values(void **state)
{
    (void)state;
    expect_symbols("     FFFE             00001         back equ -2\n"
                   "                      00002          ifdef A\n"
                   "0000                  00003         one\n"
                   "                      00004          else\n"
                   "0000                  00005         two\n"
                   "                      00006          endc\n"
                   "0000 12               00007          nop\n"
                   "\nSymbol Table:\n"
                   "[ G] back                             FFFFFFFE\n"
                   "[ G] two                              0000\n",
                   "back=FFFFFFFE two=0");
}

static void a_label_with_no_address_is_at_the_next_bytes(void **state)
{
    (void)state;
    expect_symbols("                      00001          org $3000\n"
                   "                      00002         first:\n"
                   "3000 8E3003           00003         ! ldx #greeting\n"
                   "                      00004         greeting:\n"
                   "                      00005         * a comment\n"
                   "3003 4849             00006          fcc \"HI\"\n"
                   "                      00007         last\n"
                   "                      00008          org $4000\n"
                   "4000 12               00009          nop\n",
                   "first=3000 greeting=3003 last=3005");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_branch_that_made_bytes_has_the_labels),
        cmocka_unit_test(rows_that_did_nothing_show_a_skipped_branch),
        cmocka_unit_test(a_branch_of_only_a_label_is_judged_by_its_test),
        cmocka_unit_test(the_symbol_table_settles_the_rest_and_has_whole_values),
        cmocka_unit_test(a_label_with_no_address_is_at_the_next_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
