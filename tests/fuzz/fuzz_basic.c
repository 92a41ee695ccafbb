/* BASIC programs, as text or tokenised, read and then laid out or converted for a DOS. */
#include <string.h>

#include "core/basic/for_dos.h"
#include "core/basic/tokenise.h"
#include "core/basic/workspace.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char keywords[] = "FO\xD2G\xCFRE\xCD\xA7"
                                   "ELS\xC5I\xC6"
                                   "DAT\xC1PRIN\xD4SG\xCE";
    static uint8_t memory[BASIC_MEMORY_SIZE];
    memcpy(memory + 0x8000, keywords, sizeof keywords);
    memcpy(memory + BASIC_STUBS, "\x08\x80\0\0\0\1\x80\x18", 9);
    struct basic basic;
    basic_open(&basic, memory);

    basic_file_recognise(data, size);
    struct basic_file file;
    if (basic_file_read(data, size, &file, NULL)) {
        struct buffer program = {0};
        basic_lay_out(&basic, &file, 0x1E01, &program);
        FUZZ_REQUIRE(program.size > file.lines.count * BASIC_LINE_HEADER_SIZE);
        buffer_free(&program);
        basic_file_free(&file);
    }
    struct buffer stored = {0};
    struct error warning;
    buffer_append(&stored, data, size);
    basic_convert_for_dos(&stored, size % 2 ? BASIC_DRAGON : BASIC_COCO, &warning);
    buffer_free(&stored);
    return 0;
}
