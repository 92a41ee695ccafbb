#include "core/os9/directory.h"

#include <stdlib.h>

#include "core/base/bytes.h"
#include "core/os9/tables.h"

/* Directory entries. Level 1's link count is one byte; Level 2's is a word. */
enum { LEVEL1_MD_LINK = 2 };
enum { MD_MPDAT = 0, MD_MPTR = 4, MD_LINK = 6 };

enum { ADDRESS_SPACE_SIZE = 0x10000 };

/* Like os9_module_physical(), but good before the module's size is known. */
static uint32_t locate(const struct os9_module *module, uint32_t offset)
{
    uint32_t position = module->offset + offset;
    uint32_t index = position / module->block_size;
    if (index >= module->block_count) {
        return OS9_UNMAPPED;
    }
    return module->blocks[index] + position % module->block_size;
}

static void copy_bytes(const struct os9 *os9, const struct os9_module *module, uint32_t offset,
                       uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        bytes[i] = os9_peek(os9, locate(module, offset + (uint32_t)i));
    }
}

/* Follows the entry's DAT image far enough to cover the module's first `size` bytes. */
static bool cover(const struct os9 *os9, struct os9_module *module, uint32_t size,
                  struct error *error)
{
    uint32_t end = module->offset + size;
    if (end > ADDRESS_SPACE_SIZE) {
        return error_set(error, "the module runs past the end of its address space");
    }
    while (module->block_count * module->block_size < end) {
        uint16_t image = os9_word(os9, module->entry + MD_MPDAT);
        uint16_t number = os9_word(os9, image + 2U * module->block_count);
        uint32_t block = os9_block_address(os9, number);
        if (block == OS9_UNMAPPED) {
            return error_set(error, "its DAT image names block $%02X, which is not memory", number);
        }
        module->block_numbers[module->block_count] = number;
        module->blocks[module->block_count++] = block;
    }
    return true;
}

/* Fills in where the module lies, and its header but for the name, the edition and the CRC. */
static bool read_entry(const struct os9 *os9, uint16_t entry, struct os9_module *module,
                       struct error *error)
{
    *module = (struct os9_module){.entry = entry, .block_size = os9_block_size(os9)};
    if (os9->level == 1) {
        module->address = module->offset = os9_word(os9, entry);
        module->links = os9_byte(os9, entry + LEVEL1_MD_LINK);
        module->blocks[module->block_count++] = os9->globals;
    } else {
        module->offset = os9_word(os9, entry + MD_MPTR);
        module->links = os9_word(os9, entry + MD_LINK);
    }
    uint8_t bytes[OS9_EXEC_HEADER_SIZE];
    if (!cover(os9, module, sizeof bytes, error)) {
        return false;
    }
    copy_bytes(os9, module, 0, bytes, sizeof bytes);
    return os9_parse_fixed_header(bytes, sizeof bytes, &module->header, error) &&
           cover(os9, module, module->header.size, error);
}

static bool read_name_and_crc(const struct os9 *os9, struct os9_module *module, struct error *error)
{
    struct os9_header *header = &module->header;
    uint32_t body = (uint32_t)header->size - OS9_CRC_SIZE;
    uint8_t bytes[OS9_NAME_SIZE];
    size_t room = MIN_OF(sizeof bytes, body - header->name_offset);
    size_t length = 0;
    for (size_t i = 0; i < room && length == 0; i++) {
        copy_bytes(os9, module, header->name_offset + (uint32_t)i, &bytes[i], 1);
        length = bytes[i] & 0x80 ? os9_parse_name(bytes, i + 1, header->name) : 0;
    }
    if (length == 0) {
        return error_set(error, "the module's name has no end");
    }
    copy_bytes(os9, module, header->name_offset + (uint32_t)length, &header->edition, 1);
    copy_bytes(os9, module, body, bytes, OS9_CRC_SIZE);
    header->crc = get_be24(bytes);
    return true;
}

/* The system address of the next entry in use, or 0. */
static uint16_t next_entry(const struct os9 *os9, unsigned *position, struct os9_warning *warning)
{
    const struct os9_layout *layout = os9->layout;
    unsigned start = os9_word(os9, layout->d->mod_dir);
    unsigned end = os9_word(os9, layout->d->mod_end);
    unsigned limit = start + os9_directory_range(os9).size;
    if (end < start || end > limit) {
        if (warning) {
            os9_warn_at(os9, warning, layout->d->mod_end, 2,
                        "the module directory's end, $%04X, lies outside it", end);
        }
        end = limit;
    }
    for (;;) {
        unsigned entry = start + *position * layout->directory_entry_size;
        if (entry + layout->directory_entry_size > end) {
            return 0;
        }
        ++*position;
        if (os9_word(os9, entry) != 0) {
            return (uint16_t)entry;
        }
    }
}

bool os9_next_module(const struct os9 *os9, unsigned *position, struct os9_module *module,
                     struct os9_warning *warning)
{
    for (uint16_t entry; (entry = next_entry(os9, position, warning)) != 0;) {
        struct error fault;
        if (read_entry(os9, entry, module, &fault) && read_name_and_crc(os9, module, &fault)) {
            return true;
        }
        if (warning) {
            os9_warn(os9, warning, "the module directory entry at $%04X is bad: %s", entry,
                     fault.message);
        }
    }
    return false;
}

static bool is_listed(const struct os9_module_list *list, const struct os9_module *module)
{
    for (size_t i = 0; i < list->modules.count; i++) {
        if (locate(&list->modules.items[i], 0) == locate(module, 0)) {
            return true;
        }
    }
    return false;
}

struct os9_module_list os9_list_modules(const struct os9 *os9)
{
    struct os9_module_list list = {0};
    struct os9_module module;
    for (unsigned position = 0; os9_next_module(os9, &position, &module, &list.warning);) {
        if (is_listed(&list, &module)) {
            os9_warn(os9, &list.warning, "the module directory entry at $%04X repeats another",
                     module.entry);
        } else {
            ARRAY_PUSH(&list.modules, module);
        }
    }
    return list;
}

struct os9_module_list os9_mapped_modules(const struct os9 *os9, uint8_t pid)
{
    struct os9_module_list list = os9_list_modules(os9);
    size_t kept = 0;
    for (size_t i = 0; i < list.modules.count; i++) {
        struct os9_module *module = &list.modules.items[i];
        if (os9_module_address(os9, module, pid, &module->address)) {
            list.modules.items[kept++] = *module;
        }
    }
    list.modules.count = kept;
    return list;
}

bool os9_find_module(const struct os9 *os9, const char *name, struct os9_module *module,
                     struct error *error)
{
    for (unsigned position = 0; os9_next_module(os9, &position, module, NULL);) {
        if (os9_names_match(module->header.name, name)) {
            return true;
        }
    }
    return error_set(error, "no module named %s is in memory", name);
}

bool os9_module_at(const struct os9 *os9, uint32_t physical, struct os9_module *module,
                   uint16_t *offset)
{
    unsigned position = 0;
    for (uint16_t entry; (entry = next_entry(os9, &position, NULL)) != 0;) {
        if (read_entry(os9, entry, module, NULL) && os9_module_holds(module, physical, offset) &&
            read_name_and_crc(os9, module, NULL)) {
            return true;
        }
    }
    return false;
}

uint32_t os9_module_physical(const struct os9_module *module, uint32_t offset)
{
    return offset < module->header.size ? locate(module, offset) : OS9_UNMAPPED;
}

bool os9_module_holds(const struct os9_module *module, uint32_t physical, uint16_t *offset)
{
    for (uint32_t i = 0; i < module->block_count; i++) {
        uint32_t within = physical - module->blocks[i];
        uint32_t candidate = i * module->block_size + within - module->offset;
        if (within < module->block_size && candidate < module->header.size) {
            *offset = (uint16_t)candidate;
            return true;
        }
    }
    return false;
}

static bool is_mapped_at(const struct os9 *os9, const struct os9_module *module, uint8_t pid,
                         uint32_t address)
{
    /* The first byte, then the first in each later block. */
    for (uint32_t offset = 0; offset < module->header.size;
         offset += module->block_size - (module->offset + offset) % module->block_size) {
        if (address + offset >= ADDRESS_SPACE_SIZE ||
            os9_translate(os9, pid, (uint16_t)(address + offset)) != locate(module, offset)) {
            return false;
        }
    }
    return true;
}

bool os9_module_address(const struct os9 *os9, const struct os9_module *module, uint8_t pid,
                        uint16_t *address)
{
    /* A block may be in a map twice. The kernel links from the top, so that copy is the one. */
    for (unsigned slot = os9->layout->mapping->slots; slot-- > 0;) {
        uint32_t candidate = slot * module->block_size + module->offset % module->block_size;
        if (is_mapped_at(os9, module, pid, candidate)) {
            *address = (uint16_t)candidate;
            return true;
        }
    }
    return false;
}

void os9_read_module(const struct os9 *os9, const struct os9_module *module, uint8_t *bytes)
{
    copy_bytes(os9, module, 0, bytes, module->header.size);
}

bool os9_module_is_intact(const struct os9 *os9, const struct os9_module *module)
{
    uint8_t *bytes = alloc_zeroed(module->header.size, 1);
    os9_read_module(os9, module, bytes);
    bool is_intact = os9_crc_is_good(bytes, module->header.size);
    free(bytes);
    return is_intact;
}
