/* JSON-RPC on a real connection: the framing, the schemas and every method. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct fuzz_input input = {data, size};
    bool is_bare = fuzz_take(&input, 1) % 2;
    struct fuzz_daemon fuzzed;
    fuzz_daemon_start(&fuzzed, is_bare ? "bare" : "coco3", 0);
    fuzz_daemon_talk(&fuzzed, "port", input.data, input.size);
    fuzz_daemon_end(&fuzzed);
    return 0;
}
