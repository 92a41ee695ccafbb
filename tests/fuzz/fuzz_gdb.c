/* Both gdb ports. Each line becomes a packet with a true checksum, unless bit 2 asks for raw. */
#include <string.h>

#include "protocol/gdb_packet.h"
#include "tests/fuzz/fuzz.h"

static void frame_lines(struct fuzz_input input, struct buffer *packets)
{
    while (input.size > 0) {
        const uint8_t *end = memchr(input.data, '\n', input.size);
        size_t length = end ? (size_t)(end - input.data) : input.size;
        size_t start = packets->size;
        char *room = (char *)buffer_extend(packets, GDB_FRAMED_SIZE(length));
        buffer_truncate(packets, start + gdb_frame(room, input.data, length));
        input.data += length;
        input.size -= length;
        fuzz_take(&input, 1);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct fuzz_input input = {data, size};
    uint32_t mode = fuzz_take(&input, 1);
    struct buffer packets = {0};
    if (mode & 4) {
        buffer_append(&packets, input.data, input.size);
    } else {
        frame_lines(input, &packets);
    }
    fuzz_talk(mode & 1, mode & 2 ? "gdb_native_port" : "gdb_port", buffer_text(&packets),
              packets.size);
    buffer_free(&packets);
    return 0;
}
