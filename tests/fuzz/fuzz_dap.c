/* The Debug Adapter Protocol's framing, and the JSON in it. What parses must print and parse again.
 */
#include "protocol/dap_framing.h"
#include "protocol/wire.h"
#include "tests/fuzz/fuzz.h"

static void round_trip(const char *text, size_t length)
{
    struct fault fault;
    cJSON *message = wire_parse(text, length, &fault);
    if (message) {
        char *printed = wire_print(message, &length);
        cJSON *again = wire_parse(printed, length, &fault);
        FUZZ_REQUIRE(again);
        cJSON_Delete(again);
        free(printed);
    }
    cJSON_Delete(message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *at = (const char *)data;
    struct dap_frame frame;
    struct fault fault;
    while (dap_find_frame(at, size, &frame, &fault) == DAP_COMPLETE) {
        FUZZ_REQUIRE(frame.start + frame.length <= size);
        round_trip(at + frame.start, frame.length);
        at += frame.start + frame.length;
        size -= frame.start + frame.length;
    }
    return 0;
}
