/* Programs, each read as every format. */
#include "core/media/program.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    program_recognise(data, size);
    for (int format = 0; program_format_names[format]; format++) {
        struct program program;
        struct error error;
        if (!program_parse(format, data, size, 0xF000, &program, &error)) {
            continue;
        }
        program_start(&program);
        for (size_t i = 0; i < program.segments.count; i++) {
            const struct program_segment *segment = &program.segments.items[i];
            FUZZ_REQUIRE(segment->address + segment->bytes.size <= UINT16_MAX + 1);
        }
        program_free(&program);
    }
    return 0;
}
