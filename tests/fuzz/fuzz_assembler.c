/* Assembly source, which may include itself as "self". */
#include <string.h>

#include "core/asm/tables.h"
#include "tests/fuzz/fuzz.h"

static bool read_self(void *context, const char *path, struct buffer *contents, struct error *error)
{
    const struct fuzz_input *input = context;
    if (strcmp(path, "self") != 0) {
        return error_set(error, "no such file");
    }
    buffer_append(contents, input->data, input->size);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct fuzz_input input = {data, size};
    const struct asm_options options = {.read_file = read_self, .context = &input};
    struct asm_program program;
    struct error error;
    if (asm_assemble("fuzz.asm", data, size, &options, &program, &error)) {
        symbols_free(asm_symbol_table(&program, ASM_NO_MODULE));
        if (program.segments.count > 0 && program.segments.items[0].is_module) {
            symbols_free(asm_symbol_table(&program, 0));
        }
        asm_program_free(&program);
    }
    char *line = fuzz_text(&input);
    struct buffer bytes = {0};
    asm_instruction(line, &options, &bytes, &error);
    buffer_free(&bytes);
    free(line);
    return 0;
}
