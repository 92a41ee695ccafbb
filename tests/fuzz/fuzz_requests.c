/* JSON-RPC on a real connection: the framing, the schemas and every method. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct fuzz_input input = {data, size};
    bool is_bare = fuzz_take(&input, 1) % 2;
    fuzz_talk(is_bare, "port", input.data, input.size);
    return 0;
}
