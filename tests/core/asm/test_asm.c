#include <string.h>

#include "core/asm/asm.h"
#include "core/asm/tables.h"
#include "core/os9/module.h"
#include "tests/support/test.h"

struct example {
    const char *source;
    const char *result; /* the bytes at $1000 in hex, or part of the error */
};

static void assert_hex(const uint8_t *bytes, size_t size, const char *expected, const char *source)
{
    struct buffer hex = {0};
    for (size_t i = 0; i < size; i++) {
        buffer_printf(&hex, "%02X", bytes[i]);
    }
    if (strcmp(buffer_text(&hex), expected) != 0) {
        fail_msg("%s\ngave %s, not %s", source, buffer_text(&hex), expected);
    }
    buffer_free(&hex);
}

static void check_examples(const struct example *examples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct buffer bytes = {0};
        struct error error;
        if (!asm_bytes(examples[i].source, 0x1000, &bytes, &error)) {
            fail_msg("%s\n%s", examples[i].source, error.message);
        }
        assert_hex(bytes.bytes, bytes.size, examples[i].result, examples[i].source);
        buffer_free(&bytes);
    }
}

static void expressions(void **state)
{
    (void)state;
    static const struct example examples[] = {
        {" fcb 10,$1F,%101,@17,&12,0x10,0FFh,17q,11b,&H7F", "0A1F050F0C10FF0F037F"},
        {" fcb &O17,0b11,0b,0B1h,0x1B,$-1", "0F0300B11BFF"},
        {" fcb 'A,'B',' ,',\n fdb \"AB", "4142202C4142"},
        {" fcb 2+3*4,(2+3)*4,7/2,7%4,7\\2,-7/2,10-3-2", "0E14030303FD05"},
        {" fcb 1|2&6,5^1,4!1,^1,~2,1+1&2,2&&0,2||0", "020405FEFD020001"},
        {" fcb 1<<4,256>>4,1<2,1>=2,3==3,3<>3", "101001000100"},
        {" fdb *,*+1\n fdb .", "100010011004"},
        {" fqb $7FFFFFFF+1,$80000000/-1", "8000000080000000"},
        {"a equ b+1\nb equ c*2\n fcb a\nc = 4", "09"},
        {"v set 1\n fcb v\nv set v+1\n fcb v", "0102"},
    };
    check_examples(examples, COUNT_OF(examples));
}

static void lines_and_labels(void **state)
{
    (void)state;
    static const struct example examples[] = {
        {"* note\n; note\n  * note\nl LDA #1 a note\n rts a note\n nop;note\nm ; note", "86013912"},
        {"  l: bra l\nm:bra m", "20FE20FE"},
        {"00010 l bra l\n00020  rts", "20FE39"},
        {"l@ bra l@\n\nl@ nop\n bra l@\n\n1$ bra 1$", "20FE1220FD20FE"},
        {"! bra >\n bra <\n! bra <", "200220FC20FE"},
        {"x1 nop\nX1 fdb x1,X1", "1210001001"},
        {" pragma nosymbolcase\nAb fdb aB", "1000"},
        {" pragma newsource\n ldd 1 + 2 , x ; note", "EC03"},
        {" nop\n end\n not read", "12"},
    };
    check_examples(examples, COUNT_OF(examples));
}

static void data(void **state)
{
    (void)state;
    static const struct example examples[] = {
        {" fcc /a b/\n fcs \"ab\"\n fcn 'a'", "61206261E26100"},
        {" fcc \"a\",13,\"b\"", "610D62"},
        {" pragma cescapes\n fcc \"\\r\\n\\x41\\101\\\"\"", "0D0A414122"},
        {" zmb 1\n zmd 1\n fill 7,2\n align 8,9\n fdbs $1234", "00000007070909093412"},
        {" fcb 1\n rmb 1\n rmd 1\n fcb 2\n org $1007\n fcb 3", "0100000002000003"},
        {" fcb 1\n org 0\nv rmb 1\nw rmb 1\n reorg\n fcb w", "0101"},
        {"p struct\nx rmb 1\ny rmb 2\n endstruct\nq struct\nn rmb 1\nat p\n endstruct\n"
         " fcb p.y,sizeof{q},q.at.y\n fdb one.y\none p",
         "0104021006"},
    };
    check_examples(examples, COUNT_OF(examples));
}

static void sizes_of_operands(void **state)
{
    (void)state;
    static const struct example examples[] = {
        {" lda $20\n lda >$20\n lda <$1220\n setdp $12\n lda $1220\n lda $20",
         "9620B6002096209620B60020"},
        {" lda ,x\n lda 0,x\nz equ 0\n lda z,x\n lda <0,x\n lda 0,x+", "A684A600A684A68800A680"},
        {" lda 15,y\n lda 16,y\n lda -129,y\n lda [1,y]", "A62FA6A810A6A9FF7FA6B801"},
        /* What is not yet defined gets the longest form, unless a pragma says otherwise. */
        {" lda v\n lda v,x\n leax l,pcr\nl\nv equ 1", "B60001A6890001308D0000"},
        {" pragma noforwardrefmax\n lda v\n lda v,x\n leax l,pcr\nl\nv equ 1", "9601A601308C00"},
        {" pragma noforwardrefmax\n leax l,pcr\n org *+128\nl", "308D0080"},
        {"l leax l,pcr\n leax 2,pc\n pragma pcaspcr\n leax l,pc", "308CFD308C02308CF7"},
        {" pragma autobranchlength\nl lbne l\n bne $2000", "26FE10260FFA"},
        {" *pragmapush pcaspcr\n pragma pcaspcr\n *pragmapop pcaspcr\n leax 2,pc", "308C02"},
        {" pshs d,x\n lsla\n bhs *\n tfr a,b\n andcc #^$80", "34164824FE1F891C7F"},
    };
    check_examples(examples, COUNT_OF(examples));
}

static void conditions_and_macros(void **state)
{
    (void)state;
    static const struct example examples[] = {
        {" ifeq 0\n fcb 1\n else\n fcb 2\n endc\n ifgt -1\n fcb 3\n else\n fcb 4\n endif", "0104"},
        {" ifne 0\n ifeq unknown\n junk\n else\n junk\n endc\n endc\n fcb 1", "01"},
        {"a equ 0\n ifdef b|a\n fcb 1\n endc\n ifndef c\nc fcb 2\n endc", "0102"},
        {"m macro\n fcb \\2,{1},\\#\n fcb \\*\n endm\n m 7,8 note", "0807020708"},
        {"m macro\nl@ bra l@\n endm\nl@ m\n M\n bra l@", "20FE20FE20FA"},
        {"m macro\n ifgt \\1\n fcb \\1\n m \\1-1\n endc\n endm\n m 3", "030201"},
        {" pragma 6809\nclrd macro\n clra\n clrb\n endm\n clrd", "4F5F"},
        {" pragma shadow\nnop macro\n ??nop\n ??nop\n endm\n nop", "1212"},
        {" os9 F$Exit\n ldb #e$eof\n ifne H6309\n junk\n endc", "103F06C6D3"},
    };
    check_examples(examples, COUNT_OF(examples));
}

static void errors_name_the_line_and_the_cause(void **state)
{
    (void)state;
    static const struct example examples[] = {
        {" nop\n bra nowhere", "source:2: undefined symbol 'nowhere'"},
        {"Loop bra loop", "there is 'Loop'"},
        {"l@ nop\n\n bra l@", "a blank line ends the scope"},
        {"lda #1\nldb 2", "'ldb' is in the first column"},
        {" frob", "unknown operation 'frob'"},
        {"a nop\na nop", "source:2: 'a' is already defined"},
        {"a equ b\nb equ a\n fcb a", "has no value"},
        {"one equ nothing\ntwo equ none\nthree equ two\n fcb three",
         "source:2: undefined symbol 'none'"},
        {" break", "unknown operation 'break'"},
        {" bra *+200", "198 bytes away"},
        {" lda #256", "256 does not fit in 8 bits"},
        {" lda <200,x", "does not fit in 8 bits"},
        {" sta #1", "sta has no immediate mode"},
        {" leax 5", "only an indexed operand"},
        {" lda [,x+]", "no such indexed mode"},
        {" lda 1,q", "expected an index register"},
        {" pshs s", "pshs cannot take s"},
        {" lda", "a value is missing"},
        {" lda #(1", "missing ')'"},
        {" lda #1)", "unexpected ')'"},
        {" fcb $G", "bad number '$G'"},
        {" fcb 1/0", "division by zero"},
        {" fcc /open", "no closing /"},
        {" fcc /caf\xC3\xA9/", "not ASCII"},
        {" rmb -1", "the count -1"},
        {" org $FFFF\n fdb 0", "outside $0000-$FFFF"},
        {" pragma 6809\n ldq #1", "'ldq' is for the 6309"},
        {" pragma 6809\n tfr w,x", "'w' is for the 6309"},
        {" ifeq later\n endc\nlater", "must be defined before"},
        {" ifne 0", "is an endc missing?"},
        {"m macro", "is an endm missing?"},
        {"m macro\n frob\n endm\n m", "source:4: in macro m: unknown operation"},
        {" mod 1,2,3,4,5,6", "is an emod missing?"},
        {" use defs", "cannot include 'defs'"},
        {" section code", "need a linker"},
        {" error too big", "source:1: too big"},
        /* Sources that would otherwise never end. */
        {"m macro\n m\n endm\n m", "nested too deeply"},
        {"m macro\n m \\1\\1\\1\\1\n endm\n m x", "too large"},
        {"a rmb 1-(b-a)\nb", "never settle"},
        {"m macro\n org 0\n zmq 16000\n endm\nn macro\n m\n m\n m\n m\n m\n endm\n"
         "o macro\n n\n n\n n\n n\n endm\n o\n o\n o\n o",
         "larger than 4 MB"},
    };
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        struct buffer bytes = {0};
        struct error error = {"it assembled"};
        (void)asm_bytes(examples[i].source, 0x1000, &bytes, &error);
        assert_contains(error.message, examples[i].result);
        assert_int_equal(bytes.size, 0);
    }
}

static void a_source_of_100000_lines_is_within_the_limits(void **state)
{
    (void)state;
    struct buffer source = {0};
    for (unsigned i = 0; i < 100000; i++) {
        buffer_printf(&source, "%sline%u ldx #line%u  with a comment\n",
                      i % 10000 ? "" : " org 0\n", i, (i + 1) % 100000);
    }
    struct asm_program program;
    struct error error = {""};
    if (!asm_assemble("long.asm", source.bytes, source.size, NULL, &program, &error)) {
        fail_msg("%s", error.message);
    }
    assert_int_equal(program.lines.count, 100000);
    asm_program_free(&program);
    buffer_free(&source);
}

static bool read_file(void *context, const char *path, struct buffer *contents, struct error *error)
{
    (void)context;
    static const char *const files[][2] = {
        {"src/near.d", "\xEF\xBB\xBFnear equ 1 caf\xE9\r use ../lib/code.asm\r"},
        {"lib/code.asm", "\r\nroutine rts\r\n"},
        {"defs/far.d", "far equ 2"},
        {"src/bad.d", "\n frob"},
        {"src/self.d", " use self.d"},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        if (strcmp(path, files[i][0]) == 0) {
            buffer_append_text(contents, files[i][1]);
            return true;
        }
    }
    return error_set(error, "no such file");
}

static bool assemble(const char *source, struct asm_program *program, struct error *error)
{
    const struct asm_options options = {.read_file = read_file,
                                        .include_dirs = (const char *[]){"defs", NULL},
                                        .defines = (const char *[]){"ON", "SIX=2*3", NULL}};
    return asm_assemble("src/main.asm", (const uint8_t *)source, strlen(source), &options, program,
                        error);
}

static void includes_and_defines(void **state)
{
    (void)state;
    const char *source =
        " use near.d\n include \"far.d\" note\n fcb near,far,ON,SIX\n includebin far.d";
    struct asm_program program;
    struct error error;
    assert_true(assemble(source, &program, &error));
    assert_hex(program.segments.items[0].bytes, 8, "3901020106666172", source);
    const struct asm_line *lines = program.lines.items;
    assert_string_equal(program.files.items[lines[0].place.file].path, "lib/code.asm");
    assert_int_equal(lines[0].place.line, 2);
    assert_int_equal(lines[1].place.file, 0);
    assert_int_equal(lines[1].place.line, 3);
    asm_program_free(&program);

    assert_false(assemble(" use bad.d", &program, &error));
    assert_contains(error.message, "src/bad.d:2: unknown operation");
    assert_false(assemble(" use lost.d", &program, &error));
    assert_contains(error.message, "src/main.asm:1: cannot include 'lost.d': no such file");
    assert_false(assemble(" use self.d", &program, &error));
    assert_contains(error.message, "nested too deeply");
}

static void assert_symbol(const struct symbol_table *table, struct symbol expected)
{
    const struct symbol *symbol = symbols_find(table, expected.name);
    assert_non_null(symbol);
    assert_int_equal(symbol->kind, expected.kind);
    assert_int_equal(symbol->value, expected.value);
    if (expected.size) {
        assert_int_equal(symbol->size, expected.size);
    }
}

static void a_program_has_segments_symbols_and_lines(void **state)
{
    (void)state;
    struct asm_program program;
    assert_true(assemble("two macro\n nop\n nop\n endm\n org $2000\ntable\n fdb 1,2\n fdb 3\n"
                         "count rmb 1\n rmb 50\nfirst two\nmain equ *\n rts\n end main",
                         &program, NULL));
    assert_int_equal(program.segments.count, 2);
    assert_int_equal(program.segments.items[1].address, 0x2039);
    assert_int_equal(program.entry, 0x203B);

    struct symbol_table *table = asm_symbol_table(&program, ASM_NO_MODULE);
    assert_symbol(table, (struct symbol){"table", SYMBOL_DATA, 0x2000, 6});
    assert_symbol(table, (struct symbol){"count", SYMBOL_DATA, 0x2006, 1});
    assert_symbol(table, (struct symbol){"main", SYMBOL_CODE, 0x203B});
    assert_symbol(table, (struct symbol){"SIX", SYMBOL_CONSTANT, 6});
    assert_int_equal(symbols_find(table, "table")->width, 2);
    assert_int_equal(symbols_line_at(table, 0x203A)->line, 3);
    assert_int_equal(symbols_line_caller(table, symbols_line_at(table, 0x203A))->line, 11);
    assert_true(symbols_line_at(table, 0x2004)->is_data);
    assert_contains(symbols_file_text(table, 0), "main equ *");
    symbols_free(table);
    asm_program_free(&program);
}

static void a_module_has_a_header_a_crc_and_a_data_area(void **state)
{
    (void)state;
    struct asm_program program;
    assert_true(assemble(" org 0\nP$ID rmb 1\nP$Two rmb 1\n\n"
                         " mod eom,name,Prgrm+Objct,ReEnt+1,start,size\n"
                         "flag rmb 1\nword rmb 2\nsize equ .\nname fcs /Tiny/\n"
                         "start ldb word+P$Two\n os9 F$Exit\n emod\neom equ *\n end of it",
                         &program, NULL));
    const struct asm_segment *module = &program.segments.items[0];
    struct os9_header header;
    assert_true(module->is_module);
    assert_true(os9_parse_header(module->bytes, module->size, &header, NULL));
    assert_true(os9_crc_is_good(module->bytes, module->size));
    assert_hex(module->bytes + 9, 13, "0011000354696EF9D602103F06", "the module");
    assert_int_equal(header.size, module->size);
    assert_int_equal(program.entry, 0x11);

    struct symbol_table *table = asm_symbol_table(&program, 0);
    assert_string_equal(symbols_module(table)->name, "Tiny");
    assert_int_equal(symbols_module(table)->crc, header.crc);
    assert_symbol(table, (struct symbol){"word", SYMBOL_VARIABLE, 1, 2});
    assert_symbol(table, (struct symbol){"start", SYMBOL_CODE, 0x11});
    assert_symbol(table, (struct symbol){"P$Two", SYMBOL_CONSTANT, 1});
    symbols_free(table);
    asm_program_free(&program);
}

static bool find_symbol(void *context, const char *name, int32_t *value)
{
    (void)context;
    *value = 0x3000;
    return strcmp(name, "loop") == 0;
}

static void one_instruction_uses_the_callers_names(void **state)
{
    (void)state;
    const struct asm_options options = {.find_symbol = find_symbol, .origin = 0x3010};
    struct buffer bytes = {0};
    struct error error;
    assert_true(asm_instruction("bne loop", &options, &bytes, NULL));
    assert_true(asm_instruction("  LDX #loop + 2 ; note", &options, &bytes, NULL));
    assert_hex(bytes.bytes, bytes.size, "26EE8E3002", "two patches");
    assert_false(asm_instruction("bne other", &options, &bytes, &error));
    assert_string_equal(error.message, "undefined symbol 'other'");
    assert_false(asm_instruction("clra #1", &options, &bytes, &error));
    assert_false(asm_instruction("org 0", &options, &bytes, &error));
    assert_contains(error.message, "makes no bytes");
    assert_false(asm_instruction("nop\n nop", &options, &bytes, &error));
    buffer_free(&bytes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_source_of_100000_lines_is_within_the_limits),
        cmocka_unit_test(expressions),
        cmocka_unit_test(lines_and_labels),
        cmocka_unit_test(data),
        cmocka_unit_test(sizes_of_operands),
        cmocka_unit_test(conditions_and_macros),
        cmocka_unit_test(errors_name_the_line_and_the_cause),
        cmocka_unit_test(includes_and_defines),
        cmocka_unit_test(a_program_has_segments_symbols_and_lines),
        cmocka_unit_test(a_module_has_a_header_a_crc_and_a_data_area),
        cmocka_unit_test(one_instruction_uses_the_callers_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
