/* The debugger's end of the kernel's mailbox, which kernel/mailbox.asm describes. */
#include <stdlib.h>
#include <string.h>

#include "core/firmware/firmware.h"
#include "core/firmware/port.h"
#include "core/os9/directory.h"

enum { RING_SIZE = 256, COMMAND = 0 };

static uint8_t peek(const struct session *session, uint32_t physical)
{
    return bus_peek_physical(&session->machine->bus, physical);
}

static const struct asm_program *find_installed(struct session *session, struct error *error)
{
    if (!firmware_is_installed(session)) {
        error_format(error, "the built-in system is not running");
        return NULL;
    }
    return port_find(session->machine->type);
}

static bool check_room(const struct session *session, const struct asm_program *port, size_t size,
                       struct error *error)
{
    uint8_t used =
        peek(session, port_value(port, "mail_tail")) - peek(session, port_value(port, "mail_head"));
    return used + size < RING_SIZE ||
           error_set(error, "the built-in system has too many requests waiting; let it run");
}

static bool post(struct session *session, const struct asm_program *port, const uint8_t *request,
                 size_t size, struct error *error)
{
    uint16_t ring = port_value(port, "Mailbox");
    uint8_t tail = peek(session, port_value(port, "mail_tail"));
    size_t before_wrap = MIN_OF(size, (size_t)(RING_SIZE - tail));
    uint8_t new_tail = (uint8_t)(tail + size);
    return port_store(session, ring + tail, request, before_wrap, error) &&
           port_store(session, ring, request + before_wrap, size - before_wrap, error) &&
           port_store(session, port_value(port, "mail_tail"), &new_tail, 1, error);
}

/* How many modules wait in the ring. */
static size_t count_waiting(const struct session *session, const struct asm_program *port)
{
    uint16_t ring = port_value(port, "Mailbox");
    uint8_t head = peek(session, port_value(port, "mail_head"));
    uint8_t used = peek(session, port_value(port, "mail_tail")) - head;
    size_t count = 0;
    for (size_t at = 0; at < used; at++) {
        uint8_t blocks = peek(session, ring + (uint8_t)(head + at));
        count += blocks != COMMAND;
        at += blocks;
        while (blocks == COMMAND && at < used &&
               peek(session, ring + (uint8_t)(head + at)) != '\r') {
            at++;
        }
    }
    return count;
}

static bool check_directory(struct session *session, const struct asm_program *port,
                            const char *name, struct error *error)
{
    enum { MOST_BUILT_IN = 16 };
    size_t listed = MOST_BUILT_IN; /* until it has booted */
    const struct os9 *os9 = session_os9(session, NULL);
    if (os9) {
        struct os9_module same;
        struct os9_module_list list = os9_list_modules(os9);
        listed = list.modules.count - os9_find_module(os9, name, &same, NULL);
        free(list.modules.items);
    }
    return listed + count_waiting(session, port) < port_value(port, "MaxModules") ||
           error_set(error, "the built-in system's module directory is full");
}

/* Takes the highest free blocks but never the lowest, which the kernel may be about to take. */
static bool choose_blocks(const struct session *session, const struct asm_program *port,
                          uint8_t *blocks, size_t count)
{
    uint16_t map = port_value(port, "BlockMap");
    uint16_t end_pointer = port_value(port, "D.BlkMap") + 2;
    uint8_t last = (uint8_t)(peek(session, end_pointer + 1U) - 1); /* the map starts on a page */
    size_t found = 0;
    for (int block = last; block >= 0; block--) {
        if (peek(session, map + (uint32_t)block) == 0) {
            if (found == count) {
                return true;
            }
            blocks[count - ++found] = (uint8_t)block;
        }
    }
    return false;
}

static bool check_module(const struct asm_program *port, const uint8_t *bytes, size_t size,
                         struct os9_header *header, struct error *error)
{
    if (!os9_parse_header(bytes, size, header, error)) {
        return false;
    }
    if (!os9_crc_is_good(bytes, header->size)) {
        return error_set(error, "the module %s has a bad CRC", header->name);
    }
    unsigned largest = port_value(port, "KernelBase") - port_value(port, "BlockSize");
    return header->size <= largest ||
           error_set(error,
                     "the module %s is larger than the %u KB that the built-in system can map",
                     header->name, largest / 1024);
}

bool firmware_load_module(struct session *session, const uint8_t *bytes, size_t size,
                          struct error *error)
{
    const struct asm_program *port = find_installed(session, error);
    struct os9_header header;
    if (!port || !check_module(port, bytes, size, &header, error)) {
        return false;
    }
    size_t block_size = port_value(port, "BlockSize");
    size_t count = (header.size + block_size - 1) / block_size;
    uint8_t request[RING_SIZE] = {(uint8_t)count};
    if (!check_room(session, port, 1 + count, error) ||
        !check_directory(session, port, header.name, error)) {
        return false;
    }
    if (!choose_blocks(session, port, request + 1, count)) {
        return error_set(error, "the built-in system has no memory left for %s", header.name);
    }
    uint8_t taken = port_value(port, "RAMinUse") | port_value(port, "ModBlock");
    for (size_t i = 0; i < count; i++) {
        uint8_t block = request[1 + i];
        size_t offset = i * block_size;
        if (!port_store(session, port_value(port, "BlockMap") + block, &taken, 1, error) ||
            !port_store(session, (uint32_t)(block * block_size), bytes + offset,
                        MIN_OF(block_size, header.size - offset), error)) {
            return false;
        }
    }
    return post(session, port, request, 1 + count, error);
}

bool firmware_run_command(struct session *session, const char *command, struct error *error)
{
    const struct asm_program *port = find_installed(session, error);
    if (!port) {
        return false;
    }
    size_t length = strlen(command);
    if (length >= port_value(port, "MailLineSize") || strpbrk(command, "\r\n")) {
        return error_set(error, "a command must be one line of fewer than %u characters",
                         port_value(port, "MailLineSize"));
    }
    uint8_t request[RING_SIZE] = {COMMAND};
    memcpy(request + 1, command, length + 1);
    request[1 + length] = '\r';
    return check_room(session, port, length + 2, error) &&
           post(session, port, request, length + 2, error);
}
