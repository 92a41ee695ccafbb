#include "core/os9/tables.h"

#include <stdarg.h>
#include <stdio.h>

#include "core/os9/process.h"

enum { RECORD_SIZE = 64, RECORDS_PER_PAGE = 4, MAX_BLOCK = 0xFF };

uint8_t os9_peek(const struct os9 *os9, uint32_t physical)
{
    return physical == OS9_UNMAPPED ? 0 : os9->view.peek(os9->view.context, physical);
}

uint8_t os9_byte(const struct os9 *os9, unsigned system_address)
{
    return os9_peek(os9, os9_translate(os9, OS9_SYSTEM, (uint16_t)system_address));
}

uint16_t os9_word(const struct os9 *os9, unsigned system_address)
{
    for (const struct os9_mark *mark = os9->layout->marks; os9->is_damaged && mark->size; mark++) {
        if (mark->address == system_address && mark->size == 2) {
            return mark->value;
        }
    }
    return (uint16_t)(os9_byte(os9, system_address) << 8 | os9_byte(os9, system_address + 1));
}

uint32_t os9_block_address(const struct os9 *os9, uint16_t block)
{
    const struct os9_mapping *mapping = os9->layout->mapping;
    if (block == mapping->unused_slot || block > MAX_BLOCK) {
        return OS9_UNMAPPED;
    }
    return os9->view.canonical(os9->view.context, (uint32_t)block << mapping->block_shift);
}

uint16_t os9_image_address(const struct os9 *os9, uint8_t pid)
{
    if (pid == OS9_SYSTEM) {
        /* Translating the system's addresses reads this image, so it must lie in block 0. */
        uint16_t image = os9_word(os9, os9->layout->d->sys_dat);
        return image + 2U * os9->layout->mapping->slots <= os9_block_size(os9) ? image : 0;
    }
    uint16_t descriptor = os9_descriptor_address(os9, pid);
    return descriptor ? (uint16_t)(descriptor + os9->layout->p->dat_img) : 0;
}

uint32_t os9_translate_image(const struct os9 *os9, uint16_t image, uint16_t address)
{
    unsigned slot = (unsigned)address >> os9->layout->mapping->block_shift;
    uint32_t block = os9_block_address(os9, os9_word(os9, image + 2 * slot));
    return block == OS9_UNMAPPED ? block : block + address % os9_block_size(os9);
}

uint32_t os9_translate(const struct os9 *os9, uint8_t pid, uint16_t address)
{
    const struct os9_mapping *mapping = os9->layout->mapping;
    if (address >= mapping->shared_from) {
        return os9->view.translate(os9->view.context, address);
    }
    unsigned slot = (unsigned)address >> mapping->block_shift;
    if (os9->level == 1 || (pid == OS9_SYSTEM && slot == 0)) {
        return os9->globals + address;
    }
    uint16_t image = os9_image_address(os9, pid);
    return image ? os9_translate_image(os9, image, address) : OS9_UNMAPPED;
}

bool os9_read(const struct os9 *os9, uint8_t pid, uint16_t address, uint8_t *bytes, size_t size,
              struct error *error)
{
    if (pid != OS9_SYSTEM && !os9_descriptor_address(os9, pid)) {
        return error_set(error, "there is no process %u", pid);
    }
    uint32_t physical = OS9_UNMAPPED;
    for (size_t i = 0; i < size; i++, address++) {
        bool starts_page = i == 0 || address % OS9_PAGE_SIZE == 0;
        physical = starts_page ? os9_translate(os9, pid, address) : physical + 1;
        if (physical == OS9_UNMAPPED) {
            return pid == OS9_SYSTEM
                       ? error_set(error, "the system has no memory at $%04X", address)
                       : error_set(error, "process %u has no memory at $%04X", pid, address);
        }
        bytes[i] = os9_peek(os9, physical);
    }
    return true;
}

uint16_t os9_find64(const struct os9 *os9, uint16_t table, unsigned number)
{
    if (table == 0 || number == 0 || number > UINT8_MAX) {
        return 0;
    }
    unsigned page = os9_byte(os9, table + number / RECORDS_PER_PAGE);
    unsigned record = page * OS9_PAGE_SIZE + number % RECORDS_PER_PAGE * RECORD_SIZE;
    return page != 0 && os9_byte(os9, record) == number ? (uint16_t)record : 0;
}

bool os9_module_name_at(const struct os9 *os9, uint8_t pid, uint16_t address,
                        char name[OS9_NAME_SIZE])
{
    uint8_t bytes[OS9_NAME_SIZE] = {0};
    struct os9_header header;
    name[0] = '\0';
    if (!os9_read(os9, pid, address, bytes, OS9_HEADER_SIZE, NULL) ||
        !os9_parse_fixed_header(bytes, OS9_HEADER_SIZE, &header, NULL)) {
        return false;
    }
    size_t size = MIN_OF(sizeof bytes, (size_t)(header.size - header.name_offset));
    return os9_read(os9, pid, (uint16_t)(address + header.name_offset), bytes, size, NULL) &&
           os9_parse_name(bytes, size, name) > 0;
}

PRINTF_LIKE(4, 0)
static void warn(const struct os9 *os9, struct os9_warning *warning, struct os9_range bytes,
                 const char *format, va_list arguments)
{
    if (warning->text[0] != '\0') {
        return;
    }
    (void)vsnprintf(warning->text, sizeof warning->text, format, arguments);
    warning->mid_change = !os9_in_user_code(os9) && !os9->view.cpu(os9->view.context).is_idle;
    warning->bytes = bytes;
}

void os9_warn(const struct os9 *os9, struct os9_warning *warning, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    warn(os9, warning, (struct os9_range){0}, format, arguments);
    va_end(arguments);
}

void os9_warn_at(const struct os9 *os9, struct os9_warning *warning, unsigned system_address,
                 unsigned size, const char *format, ...)
{
    uint32_t physical = os9_translate(os9, OS9_SYSTEM, (uint16_t)system_address);
    va_list arguments;
    va_start(arguments, format);
    warn(os9, warning, (struct os9_range){physical, physical == OS9_UNMAPPED ? 0 : size}, format,
         arguments);
    va_end(arguments);
}
