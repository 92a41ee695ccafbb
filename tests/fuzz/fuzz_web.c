/* The web port on a real connection: HTTP, and with an odd first byte the frames of a WebSocket. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct fuzz_input input = {data, size};
    struct buffer bytes = {0};
    if (fuzz_take(&input, 1) % 2) {
        buffer_append_text(&bytes, "GET /rpc HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\n"
                                   "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n"
                                   "Sec-WebSocket-Version: 13\r\n\r\n");
    }
    buffer_append(&bytes, input.data, input.size);
    fuzz_talk(true, "web_port", bytes.bytes, bytes.size);
    buffer_free(&bytes);
    return 0;
}
