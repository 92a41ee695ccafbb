/* What the files of core/os9 share: reading the system's memory, and reporting faults in it. */
#pragma once

#include "core/os9/layout.h"
#include "core/os9/module.h"
#include "core/os9/os9.h"

enum { OS9_PAGE_SIZE = 256, OS9_CC_IRQ_MASK = 0x10 };

/* Unmapped memory reads as 0, which ends every list. */
uint8_t os9_peek(const struct os9 *os9, uint32_t physical);
uint8_t os9_byte(const struct os9 *os9, unsigned system_address);
uint16_t os9_word(const struct os9 *os9, unsigned system_address);

static inline uint32_t os9_block_size(const struct os9 *os9)
{
    return 1U << os9->layout->mapping->block_shift;
}

/* The physical address of a block that a DAT image names; OS9_UNMAPPED for an unused slot. */
uint32_t os9_block_address(const struct os9 *os9, uint16_t block);

/* Level 2: the system address of the DAT image of `pid` (or OS9_SYSTEM); 0 if there is none. */
uint16_t os9_image_address(const struct os9 *os9, uint8_t pid);

/* Level 2: where an address lies under the DAT image at a system address; or OS9_UNMAPPED. */
uint32_t os9_translate_image(const struct os9 *os9, uint16_t image, uint16_t address);

/* Finds entry `number` of a table of 64-byte records, as F$Find64 does. 0 if it is not in use. */
uint16_t os9_find64(const struct os9 *os9, uint16_t table, unsigned number);

/* The name of the module at an address of `pid` (or OS9_SYSTEM). False, and "", if none is. */
bool os9_module_name_at(const struct os9 *os9, uint8_t pid, uint16_t address,
                        char name[OS9_NAME_SIZE]);

/* Level 1: whether code at `address` is the system's rather than the process's own. */
bool os9_is_system_code(const struct os9 *os9, uint16_t descriptor, uint16_t address, uint8_t cc);

/* Records a fault, unless an earlier one has been. */
void os9_warn(const struct os9 *os9, struct os9_warning *warning, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* The same for a fault that lies in one byte or word. */
void os9_warn_at(const struct os9 *os9, struct os9_warning *warning, unsigned system_address,
                 unsigned size, const char *format, ...) PRINTF_LIKE(5, 6);
