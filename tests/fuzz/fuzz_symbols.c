/* Listings, maps, symbol dumps and ELF files, and the DWARF made from them. ~~~ starts a map. */
#include <string.h>

#include "core/symbols/gdb/gdb_elf.h"
#include "core/symbols/symbol_files.h"
#include "tests/fuzz/fuzz.h"

static bool read_part(void *context, const char *path, struct buffer *bytes)
{
    const struct fuzz_input *input = context;
    size_t split = 0;
    while (split < input->size &&
           (input->size - split < 3 || memcmp(input->data + split, "~~~", 3) != 0)) {
        split++;
    }
    if (strcmp(path, "a.lst") == 0) {
        buffer_append(bytes, input->data, split);
    } else if (strcmp(path, "a.map") == 0 && split < input->size) {
        buffer_append(bytes, input->data + split + 3, input->size - split - 3);
    } else {
        return false;
    }
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct symbol_host host = {&(struct fuzz_input){data, size}, read_part};
    const struct symbol_request request = {(const char *const[]){"a.lst"}, 1};
    struct symbol_result result;
    struct error error;
    if (!symbol_files_read(&host, &request, &result, &error)) {
        return 0;
    }
    struct buffer elf = {0};
    for (size_t i = 0; i < result.tables.count; i++) {
        const struct symbol_table *table = result.tables.items[i];
        gdb_elf_write_program(&table, 1, &elf);
        gdb_elf_write_module(&(struct gdb_elf_module){"a", 0x100, table}, &elf);
    }
    buffer_free(&elf);
    symbol_tables_free(&result.tables);
    return 0;
}
