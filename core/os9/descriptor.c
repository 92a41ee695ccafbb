/* Device descriptor modules, which io.h declares beside the tables that lead to them. */
#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/os9/io.h"

enum { M_FMGR = 0x09, M_PDEV = 0x0B, M_MODE = 0x0D, M_PORT = 0x0E, M_OPT = 0x11, M_DTYP = 0x12 };

/* Each list follows the class byte, and ends with a NULL name. */
static const struct os9_option scf_options[] = {
    {"upc", "upper case only", 1},
    {"bso", "backspace erases", 1},
    {"dlo", "delete line by a new line", 1},
    {"eko", "echo", 1},
    {"alf", "line feed after return", 1},
    {"nul", "nulls after a line", 1},
    {"pau", "pause after a page", 1},
    {"pag", "lines in a page", 1},
    {"bsp", "backspace key", 1},
    {"del", "delete line key", 1},
    {"eor", "end of record key", 1},
    {"eof", "end of file key", 1},
    {"rpr", "reprint line key", 1},
    {"dup", "repeat line key", 1},
    {"psc", "pause key", 1},
    {"int", "interrupt key", 1},
    {"qut", "abort key", 1},
    {"bse", "backspace echo", 1},
    {"ovf", "line overflow echo", 1},
    {"par", "parity, or device type", 1},
    {"bau", "baud rate and word size", 1},
    {"d2p", "offset of the echo device's name", 2},
    {"xon", "X-ON character", 1},
    {"xof", "X-OFF character", 1},
    {"col", "columns", 1},
    {"row", "rows", 1},
    {0},
};

static const struct os9_option rbf_options[] = {
    {"drv", "drive number", 1},
    {"stp", "step rate", 1},
    {"typ", "drive type", 1},
    {"dns", "density", 1},
    {"cyl", "cylinders", 2},
    {"sid", "sides", 1},
    {"vfy", "skip verifying writes", 1},
    {"sct", "sectors in a track", 2},
    {"t0s", "sectors in track 0", 2},
    {"ilv", "interleave", 1},
    {"sas", "sectors to allocate at once", 1},
    {0},
};

static void decode_options(struct os9_descriptor *descriptor)
{
    static const struct os9_option *const by_class[] = {
        [OS9_CLASS_SCF] = scf_options, [OS9_CLASS_RBF] = rbf_options};
    if (descriptor->device_class >= COUNT_OF(by_class)) {
        return;
    }
    size_t offset = 1;
    for (const struct os9_option *known = by_class[descriptor->device_class];
         known->name && offset + known->size <= descriptor->size; offset += known++->size) {
        const uint8_t *bytes = descriptor->bytes + offset;
        struct os9_option *option = &descriptor->options[descriptor->option_count++];
        *option = *known;
        option->value = known->size == 2 ? get_be16(bytes) : bytes[0];
    }
}

static bool parse_name_at(const uint8_t *bytes, size_t size, unsigned field, char *name)
{
    size_t offset = get_be16(bytes + field);
    return offset < size && os9_parse_name(bytes + offset, size - offset, name) > 0;
}

static bool parse_descriptor(const uint8_t *bytes, size_t size, struct os9_descriptor *descriptor)
{
    if (size <= M_DTYP) {
        return false;
    }
    *descriptor = (struct os9_descriptor){
        .mode = bytes[M_MODE],
        .port = get_be24(bytes + M_PORT),
        .device_class = bytes[M_DTYP],
        .size = MIN_OF(MIN_OF(size - M_DTYP, bytes[M_OPT]), OS9_MAX_OPTIONS),
    };
    memcpy(descriptor->bytes, bytes + M_DTYP, descriptor->size);
    decode_options(descriptor);
    return parse_name_at(bytes, size, M_FMGR, descriptor->manager) &&
           parse_name_at(bytes, size, M_PDEV, descriptor->driver);
}

bool os9_read_descriptor(const struct os9 *os9, const struct os9_module *module,
                         struct os9_descriptor *descriptor, struct error *error)
{
    if (module->header.type != OS9_TYPE_DESCRIPTOR) {
        return error_set(error, "%s is a %s module, not a device descriptor", module->header.name,
                         os9_type_name(module->header.type));
    }
    uint8_t *bytes = alloc_zeroed(module->header.size, 1);
    os9_read_module(os9, module, bytes);
    bool is_sound = parse_descriptor(bytes, module->header.size, descriptor);
    free(bytes);
    return is_sound || error_set(error, "the descriptor %s does not name its manager and driver",
                                 module->header.name);
}

const char *os9_class_name(uint8_t device_class)
{
    static const char *const names[] = {"scf", "rbf", "pipe", "sbf", "nfm", "cdfm", "rfm"};
    return device_class < COUNT_OF(names) ? names[device_class] : "unknown";
}
