#include "core/os9/module.h"

#include <strings.h>

#include "core/base/bytes.h"

enum {
    M_SIZE = 2,
    M_NAME = 4,
    M_TYPE = 6,
    M_REVS = 7,
    M_PARITY = 8,
    M_EXEC = 9,
    M_MEM = 11,
    CRC_POLYNOMIAL = 0x800063,
    CRC_MASK = 0xFFFFFF,
    NAME_END = 0x80,
};

uint8_t os9_header_parity(const uint8_t *bytes)
{
    uint8_t parity = 0xFF;
    for (size_t i = 0; i < M_PARITY; i++) {
        parity ^= bytes[i];
    }
    return parity;
}

bool os9_is_module(const uint8_t *bytes, size_t size)
{
    return size >= OS9_HEADER_SIZE && get_be16(bytes) == OS9_MODULE_SYNC &&
           bytes[M_PARITY] == os9_header_parity(bytes);
}

size_t os9_parse_name(const uint8_t *bytes, size_t size, char name[OS9_NAME_SIZE])
{
    size_t kept = 0;
    for (size_t i = 0; i < size; i++) {
        if (kept < OS9_NAME_SIZE - 1) {
            name[kept++] = (char)(bytes[i] & ~NAME_END);
        }
        if (bytes[i] & NAME_END) {
            name[kept] = '\0';
            return i + 1;
        }
    }
    name[0] = '\0';
    return 0;
}

bool os9_parse_fixed_header(const uint8_t *bytes, size_t size, struct os9_header *header,
                            struct error *error)
{
    if (size < OS9_HEADER_SIZE || get_be16(bytes) != OS9_MODULE_SYNC) {
        return error_set(error, "no module header starts here");
    }
    if (bytes[M_PARITY] != os9_header_parity(bytes)) {
        return error_set(error, "the module header has the wrong parity");
    }
    *header = (struct os9_header){
        .size = get_be16(bytes + M_SIZE),
        .name_offset = get_be16(bytes + M_NAME),
        .type = bytes[M_TYPE] >> 4,
        .language = bytes[M_TYPE] & 0x0F,
        .attributes = bytes[M_REVS] >> 4,
        .revision = bytes[M_REVS] & 0x0F,
    };
    if (header->size <= OS9_HEADER_SIZE + OS9_CRC_SIZE) {
        return error_set(error, "a module cannot be only %u bytes long", header->size);
    }
    if (header->name_offset >= header->size - OS9_CRC_SIZE) {
        return error_set(error, "the module's name lies outside it");
    }
    if (size >= OS9_EXEC_HEADER_SIZE && header->size >= OS9_EXEC_HEADER_SIZE + OS9_CRC_SIZE) {
        header->entry = get_be16(bytes + M_EXEC);
        header->data_size = get_be16(bytes + M_MEM);
    }
    return true;
}

bool os9_parse_header(const uint8_t *bytes, size_t size, struct os9_header *header,
                      struct error *error)
{
    if (!os9_parse_fixed_header(bytes, size, header, error)) {
        return false;
    }
    if (header->size > size) {
        return error_set(error, "the module is cut short: it has %zu of its %u bytes", size,
                         header->size);
    }
    size_t body = (size_t)header->size - OS9_CRC_SIZE;
    size_t length =
        os9_parse_name(bytes + header->name_offset, body - header->name_offset, header->name);
    if (length == 0) {
        return error_set(error, "the module's name has no end");
    }
    header->edition = bytes[header->name_offset + length];
    header->crc = get_be24(bytes + body);
    return true;
}

uint32_t os9_crc_update(uint32_t crc, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        crc ^= (uint32_t)bytes[i] << 16;
        for (int bit = 0; bit < 8; bit++) {
            crc = ((crc << 1) ^ (crc >> 23 ? CRC_POLYNOMIAL : 0)) & CRC_MASK;
        }
    }
    return crc;
}

uint32_t os9_module_crc(const uint8_t *bytes, size_t size)
{
    return ~os9_crc_update(OS9_CRC_START, bytes, size) & CRC_MASK;
}

bool os9_crc_is_good(const uint8_t *bytes, size_t size)
{
    return os9_crc_update(OS9_CRC_START, bytes, size) == OS9_CRC_RESIDUE;
}

bool os9_names_match(const char *first, const char *second)
{
    return strcasecmp(first, second) == 0;
}

const char *os9_type_name(uint8_t type)
{
    static const char *const names[16] = {
        [0] = "untyped",
        [OS9_TYPE_PROGRAM] = "program",
        [OS9_TYPE_SUBROUTINE] = "subroutine",
        [OS9_TYPE_MULTI] = "multi",
        [OS9_TYPE_DATA] = "data",
        [OS9_TYPE_SYSTEM] = "system",
        [OS9_TYPE_FILE_MANAGER] = "manager",
        [OS9_TYPE_DRIVER] = "driver",
        [OS9_TYPE_DESCRIPTOR] = "descriptor",
    };
    const char *name = names[type & 0x0F];
    return name ? name : "user";
}

const char *os9_language_name(uint8_t language)
{
    static const char *const names[16] = {"data", "6809",  "basic09", "pascal",
                                          "c",    "cobol", "fortran", "6309"};
    const char *name = names[language & 0x0F];
    return name ? name : "unknown";
}
