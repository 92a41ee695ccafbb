#include "core/debug/os9/boot_modules.h"

bool boot_modules_are_unlisted(struct session *session)
{
    const struct os9 *os9 = session_os9(session, NULL);
    return !os9 || !os9_lists_its_kernel(os9);
}

static uint8_t peek(const struct session *session, unsigned address)
{
    return bus_peek(&session->machine->bus, session->machine->cpus[0].map, (uint16_t)address);
}

static void read_bytes(const struct session *session, unsigned address, uint8_t *bytes,
                       unsigned size)
{
    for (unsigned i = 0; i < size; i++) {
        bytes[i] = peek(session, address + i);
    }
}

bool boot_module_starts_at(const struct session *session, uint16_t start, uint16_t offset,
                           char name[OS9_NAME_SIZE])
{
    if (peek(session, start) != OS9_MODULE_SYNC >> 8) {
        return false;
    }
    uint8_t bytes[OS9_NAME_SIZE];
    struct os9_header header;
    read_bytes(session, start, bytes, OS9_HEADER_SIZE);
    if (!os9_is_module(bytes, OS9_HEADER_SIZE) ||
        !os9_parse_fixed_header(bytes, OS9_HEADER_SIZE, &header, NULL) || offset >= header.size) {
        return false;
    }
    read_bytes(session, start + header.name_offset, bytes, sizeof bytes);
    return os9_parse_name(bytes, sizeof bytes, name) > 0;
}

bool boot_module_find(struct session *session, uint16_t address, char name[OS9_NAME_SIZE],
                      uint16_t *offset)
{
    if (!boot_modules_are_unlisted(session)) {
        return false;
    }
    for (*offset = 0; *offset < BOOT_TRACK_SIZE && *offset <= address; ++*offset) {
        if (boot_module_starts_at(session, address - *offset, *offset, name)) {
            return true;
        }
    }
    return false;
}
