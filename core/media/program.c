#include "core/media/program.h"

#include <stdlib.h>

#include "core/base/bytes.h"
#include "core/media/elf.h"
#include "core/media/program_records.h"
#include "core/os9/module.h"

enum { ADDRESS_LIMIT = 0x10000, RESET_VECTOR = 0xFFFE };

/* A DECB block is a tag, a length and an address; the last has no data, and holds the entry. */
enum { DECB_DATA = 0x00, DECB_END = 0xFF, DECB_LENGTH = 1, DECB_ADDRESS = 3, DECB_HEADER_SIZE = 5 };

/* Offsets in a DragonDOS header, and the values found there. */
enum {
    DDOS_TYPE = 1,
    DDOS_ADDRESS = 2,
    DDOS_LENGTH = 4,
    DDOS_ENTRY = 6,
    DDOS_LAST = 8,
    DDOS_HEADER_SIZE
};
enum { DDOS_FIRST_MARK = 0x55, DDOS_LAST_MARK = 0xAA };

/* A file copied off a disk may run on to the end of its last sector, which is not worth a warning.
 */
enum { DISK_SECTOR_TAIL = 256 };

const char *const program_format_names[] = {
    [PROGRAM_RAW] = "raw",
    [PROGRAM_DECB] = "decb",
    [PROGRAM_DRAGONDOS] = "dragondos",
    [PROGRAM_SRECORDS] = "srecords",
    [PROGRAM_INTEL_HEX] = "intel_hex",
    [PROGRAM_OS9] = "os9",
    [PROGRAM_ELF] = "elf",
    NULL,
};

static bool append(struct program *program, bool starts_segment, uint16_t address,
                   const uint8_t *bytes, size_t size, struct error *error)
{
    if (starts_segment) {
        ARRAY_PUSH(&program->segments, (struct program_segment){address});
    }
    buffer_append(&program->segments.items[program->segments.count - 1].bytes, bytes, size);
    program->size += size;
    if (program->size > PROGRAM_MAX_SIZE || program->segments.count > PROGRAM_MAX_SEGMENTS) {
        return error_set(error, "a program may have at most %d bytes, in %d pieces",
                         PROGRAM_MAX_SIZE, PROGRAM_MAX_SEGMENTS);
    }
    return true;
}

bool program_add(struct program *program, uint32_t address, const uint8_t *bytes, size_t size,
                 struct error *error)
{
    if (size == 0) {
        return true;
    }
    if (address >= ADDRESS_LIMIT || size > ADDRESS_LIMIT - address) {
        return error_set(error, "%zu bytes at $%04X would run past $FFFF", size, address);
    }
    size_t count = program->segments.count;
    const struct program_segment *last = count ? &program->segments.items[count - 1] : NULL;
    bool follows = last && last->address + last->bytes.size == address;
    return append(program, !follows, (uint16_t)address, bytes, size, error);
}

/* The number of bytes at the end that equal the last. */
static size_t count_repeats(const uint8_t *bytes, size_t size)
{
    size_t count = 0;
    while (count < size && bytes[size - 1 - count] == bytes[size - 1]) {
        count++;
    }
    return count;
}

/*
 * A cartridge may be saved with its chip's padding, up to $FFFF. The CPU never sees that part of
 * the chip, and loading it would overwrite the hardware's registers and the vectors.
 */
static size_t length_without_padding(uint16_t address, const uint8_t *bytes, size_t length)
{
    enum { VECTOR_PAGE = 0xFE00, IO_PAGE = 0xFF00 };
    size_t start = ADDRESS_LIMIT - count_repeats(bytes, length);
    bool is_padded = address < VECTOR_PAGE && address + length == ADDRESS_LIMIT && start <= IO_PAGE;
    return is_padded ? MAX_OF(start, VECTOR_PAGE) - address : length;
}

static void note_tail(struct program *program, const uint8_t *tail, size_t size)
{
    if (size >= DISK_SECTOR_TAIL && count_repeats(tail, size) < size) {
        program->has_tail = true;
        error_format(&program->warning,
                     "the %zu bytes after the end of the program are not loaded; a program that "
                     "reads them must be run from a disk",
                     size);
    }
}

static bool parse_decb(const uint8_t *bytes, size_t size, struct program *program,
                       struct error *error)
{
    size_t offset = 0;
    while (size - offset >= DECB_HEADER_SIZE) {
        const uint8_t *block = bytes + offset;
        uint16_t length = get_be16(block + DECB_LENGTH);
        uint16_t address = get_be16(block + DECB_ADDRESS);
        const uint8_t *data = block + DECB_HEADER_SIZE;
        size_t left = size - offset - DECB_HEADER_SIZE;
        /* BASIC ignores the length of the end block, but a raw file could match so little. */
        if (*block == DECB_END && (length == 0 || left == 0)) {
            program->has_entry = address != 0;
            program->entry = address;
            note_tail(program, data, left);
            return true;
        }
        if (*block != DECB_DATA || (length == 0 && address == 0)) {
            return error_set(error, "there is no DECB block at offset %zu", offset);
        }
        if (length > left) {
            return error_set(
                error, "the DECB block at offset %zu is cut short: it has %zu of its %u bytes",
                offset, left, length);
        }
        if (!program_add(program, address, data, length_without_padding(address, data, length),
                         error)) {
            return error_prefix(error, "the DECB block at offset %zu: ", offset);
        }
        offset += DECB_HEADER_SIZE + length;
    }
    if (offset < size) {
        return error_set(error, "the DECB file is cut short: it has no end block");
    }
    error_format(&program->warning, "the DECB file has no end block, so its entry is not known");
    return true;
}

enum dragondos_type program_dragondos_type(const uint8_t *bytes, size_t size)
{
    bool has_header = size >= DDOS_HEADER_SIZE && bytes[0] == DDOS_FIRST_MARK &&
                      bytes[DDOS_LAST] == DDOS_LAST_MARK && bytes[DDOS_TYPE] <= DRAGONDOS_BINARY;
    return has_header ? (enum dragondos_type)bytes[DDOS_TYPE] : DRAGONDOS_NO_HEADER;
}

static bool parse_dragondos(const uint8_t *bytes, size_t size, struct program *program,
                            struct error *error)
{
    enum dragondos_type type = program_dragondos_type(bytes, size);
    if (type != DRAGONDOS_BINARY) {
        return error_set(error, type == DRAGONDOS_BASIC
                                    ? "this DragonDOS file holds BASIC, not machine code"
                                    : "there is no DragonDOS header");
    }
    uint16_t length = get_be16(bytes + DDOS_LENGTH);
    if (length > size - DDOS_HEADER_SIZE) {
        return error_set(error, "the DragonDOS file is cut short: it has %zu of its %u bytes",
                         size - DDOS_HEADER_SIZE, length);
    }
    program->entry = get_be16(bytes + DDOS_ENTRY);
    program->has_entry = program->entry != 0;
    note_tail(program, bytes + DDOS_HEADER_SIZE + length, size - DDOS_HEADER_SIZE - length);
    return program_add(program, get_be16(bytes + DDOS_ADDRESS), bytes + DDOS_HEADER_SIZE, length,
                       error);
}

/* Returns the offset of the next module with a valid header and CRC, or `size`. */
static size_t find_module(const uint8_t *bytes, size_t size, size_t offset)
{
    enum { MOST_FALSE_HEADERS = 64 }; /* each costs a CRC */
    unsigned tries = 0;
    for (; offset < size && tries < MOST_FALSE_HEADERS; offset++) {
        struct os9_header header;
        if (bytes[offset] == OS9_MODULE_SYNC >> 8 &&
            os9_parse_header(bytes + offset, size - offset, &header, NULL)) {
            if (os9_crc_is_good(bytes + offset, header.size)) {
                return offset;
            }
            tries++;
        }
    }
    return size;
}

/* The image of a ROM has padding, vectors or other code between its modules. */
static size_t skip_gap(const uint8_t *bytes, size_t size, size_t offset, struct program *program)
{
    size_t end = find_module(bytes, size, offset);
    if (count_repeats(bytes + offset, end - offset) < end - offset && !*program->warning.message) {
        error_format(&program->warning,
                     "the %zu bytes at offset %zu are no module, and are not loaded", end - offset,
                     offset);
    }
    return end;
}

static bool parse_modules(const uint8_t *bytes, size_t size, struct program *program,
                          struct error *error)
{
    for (size_t offset = 0; offset < size;) {
        if (offset > 0 && (size - offset < 2 || get_be16(bytes + offset) != OS9_MODULE_SYNC)) {
            offset = skip_gap(bytes, size, offset, program);
            continue;
        }
        struct os9_header header;
        if (!os9_parse_header(bytes + offset, size - offset, &header, error)) {
            return error_prefix(error, "at offset %zu: ", offset);
        }
        if (!os9_crc_is_good(bytes + offset, header.size)) {
            return error_set(error, "the module at offset %zu has CRC $%06X, which should be $%06X",
                             offset, header.crc,
                             os9_module_crc(bytes + offset, header.size - OS9_CRC_SIZE));
        }
        if (!append(program, true, 0, bytes + offset, header.size, error)) {
            return false;
        }
        offset += header.size;
    }
    return true;
}

/* A segment goes to its physical address, from where start-up code copies it if need be. */
static bool parse_elf(const uint8_t *bytes, size_t size, struct program *program,
                      struct error *error)
{
    struct elf_file file;
    if (!elf_file_open(&file, bytes, size, error)) {
        return false;
    }
    bool ok = true;
    for (size_t i = 0; ok && i < file.header->e_phnum; i++) {
        const Elf32_Phdr *segment = &file.segments[i];
        if (segment->p_type == PT_LOAD && segment->p_filesz > 0) {
            ok = program_add(program, segment->p_paddr, bytes + segment->p_offset,
                             segment->p_filesz, error) ||
                 error_prefix(error, "ELF segment %zu: ", i);
        }
    }
    uint32_t entry = file.header->e_entry;
    program->has_entry = entry != 0 && entry < ADDRESS_LIMIT;
    program->entry = (uint16_t)entry;
    elf_file_close(&file);
    return ok;
}

enum program_format program_recognise(const uint8_t *bytes, size_t size)
{
    if (elf_recognise(bytes, size)) {
        return PROGRAM_ELF;
    }
    if (size >= 2 && get_be16(bytes) == OS9_MODULE_SYNC) {
        return PROGRAM_OS9;
    }
    if (program_dragondos_type(bytes, size) != DRAGONDOS_NO_HEADER) {
        return PROGRAM_DRAGONDOS;
    }
    struct program program;
    if (program_parse(PROGRAM_DECB, bytes, size, 0, &program, NULL)) {
        program_free(&program);
        return PROGRAM_DECB;
    }
    return program_records_recognise(bytes, size);
}

bool program_parse(enum program_format format, const uint8_t *bytes, size_t size, uint16_t address,
                   struct program *program, struct error *error)
{
    static bool (*const parsers[])(const uint8_t *, size_t, struct program *, struct error *) = {
        [PROGRAM_DECB] = parse_decb,
        [PROGRAM_DRAGONDOS] = parse_dragondos,
        [PROGRAM_SRECORDS] = program_records_parse,
        [PROGRAM_INTEL_HEX] = program_records_parse,
        [PROGRAM_OS9] = parse_modules,
        [PROGRAM_ELF] = parse_elf,
    };
    *program = (struct program){format};
    if (size == 0) {
        return error_set(error, "the file is empty");
    }
    bool ok = format == PROGRAM_RAW ? program_add(program, address, bytes, size, error)
                                    : parsers[format](bytes, size, program, error);
    if (ok && program->size == 0) {
        ok = error_set(error, "the file holds no bytes to load");
    }
    if (!ok) {
        program_free(program);
    }
    return ok;
}

static void append_decb_header(struct buffer *file, uint8_t tag, size_t length, uint16_t address)
{
    uint8_t *header = buffer_extend(file, DECB_HEADER_SIZE);
    *header = tag;
    put_be16(header + DECB_LENGTH, (uint16_t)length);
    put_be16(header + DECB_ADDRESS, address);
}

bool program_write(const struct program *program, enum program_format format, struct buffer *file,
                   struct error *error)
{
    if (format == PROGRAM_DRAGONDOS && program->segments.count != 1) {
        return error_set(error, "the program loads in %zu pieces, and DragonDOS can load only one",
                         program->segments.count);
    }
    for (size_t i = 0; i < program->segments.count; i++) {
        const struct program_segment *segment = &program->segments.items[i];
        if (segment->bytes.size > UINT16_MAX) {
            return error_set(error, "the program fills all of memory");
        }
        if (format == PROGRAM_DECB) {
            append_decb_header(file, DECB_DATA, segment->bytes.size, segment->address);
        } else {
            uint8_t *header = buffer_extend(file, DDOS_HEADER_SIZE);
            header[0] = DDOS_FIRST_MARK;
            header[DDOS_TYPE] = DRAGONDOS_BINARY;
            put_be16(header + DDOS_ADDRESS, segment->address);
            put_be16(header + DDOS_LENGTH, (uint16_t)segment->bytes.size);
            put_be16(header + DDOS_ENTRY, program_start(program));
            header[DDOS_LAST] = DDOS_LAST_MARK;
        }
        buffer_append(file, segment->bytes.bytes, segment->bytes.size);
    }
    if (format == PROGRAM_DECB) {
        append_decb_header(file, DECB_END, 0, program_start(program));
    }
    return true;
}

void program_free(struct program *program)
{
    for (size_t i = 0; i < program->segments.count; i++) {
        buffer_free(&program->segments.items[i].bytes);
    }
    free(program->segments.items);
    *program = (struct program){0};
}

uint16_t program_start(const struct program *program)
{
    if (program->has_entry || program->segments.count == 0) {
        return program->entry;
    }
    for (size_t i = program->segments.count; i-- > 0;) {
        const struct program_segment *segment = &program->segments.items[i];
        if (segment->address <= RESET_VECTOR &&
            segment->address + segment->bytes.size == ADDRESS_LIMIT) {
            return get_be16(segment->bytes.bytes + (RESET_VECTOR - segment->address));
        }
    }
    return program->segments.items[0].address;
}

bool program_overlaps(const struct program *program, uint32_t start, uint32_t end)
{
    for (size_t i = 0; i < program->segments.count; i++) {
        const struct program_segment *segment = &program->segments.items[i];
        if (segment->address < end && segment->address + segment->bytes.size > start) {
            return true;
        }
    }
    return false;
}
