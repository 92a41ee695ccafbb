#include "core/os9/io.h"

#include "core/os9/memory.h"
#include "core/os9/tables.h"

enum { INIT_POLL_COUNT = 0x0C, INIT_DEVICE_COUNT = 0x0D };
enum { V_DRIV = 0, V_STAT = 2, V_DESC = 4, V_FMGR = 6, V_USRS = 8 };
enum { Q_POLL = 0, Q_FLIP = 2, Q_MASK = 3, Q_SERV = 4, Q_STAT = 6, Q_PRTY = 8 };
enum { M_MEM = 0x0B, M_PORT_LOW = 0x0F };

enum {
    PD_MOD = 0x01,
    PD_CNT = 0x02,
    PD_DEV = 0x03,
    PD_CPR = 0x05,
    PD_BUF = 0x08,
    PD_CP = 0x0B,
    PD_SIZ = 0x0F,
    PD_DTP = 0x20,
    PD_EXTEN = 0x30,
    PD_FD = 0x34,
    PE_PDPTR = 0x01,
};

/* How many entries a table has, by the Init module; none until both are there. */
static unsigned entry_count(const struct os9 *os9, uint16_t table, unsigned init_field)
{
    return table && os9->init ? os9_byte(os9, os9->init + init_field) : 0;
}

static bool read_device(const struct os9 *os9, unsigned entry, struct os9_device *device)
{
    uint16_t descriptor = os9_word(os9, entry + V_DESC);
    uint16_t driver = os9_word(os9, entry + V_DRIV);
    *device = (struct os9_device){
        .entry = (uint16_t)entry,
        .storage = os9_word(os9, entry + V_STAT),
        .storage_size = os9_word(os9, driver + M_MEM),
        .port = os9_word(os9, descriptor + M_PORT_LOW),
        .users = os9_byte(os9, entry + V_USRS),
    };
    return os9_module_name_at(os9, OS9_SYSTEM, descriptor, device->name) &&
           os9_module_name_at(os9, OS9_SYSTEM, driver, device->driver) &&
           os9_module_name_at(os9, OS9_SYSTEM, os9_word(os9, entry + V_FMGR), device->manager);
}

struct os9_device_list os9_list_devices(const struct os9 *os9)
{
    struct os9_device_list list = {0};
    uint16_t table = os9_word(os9, os9->layout->d->dev_tbl);
    unsigned count = entry_count(os9, table, INIT_DEVICE_COUNT);
    for (unsigned i = 0; i < count; i++) {
        unsigned entry = table + i * os9->layout->device_entry_size;
        struct os9_device device;
        if (os9_word(os9, entry + V_DESC) == 0) {
            continue;
        }
        if (read_device(os9, entry, &device)) {
            ARRAY_PUSH(&list.devices, device);
        } else {
            os9_warn(os9, &list.warning, "device table entry %u does not lead to three modules", i);
        }
    }
    return list;
}

static uint32_t read_long(const struct os9 *os9, unsigned address)
{
    return (uint32_t)os9_word(os9, address) << 16 | os9_word(os9, address + 2);
}

static struct os9_path read_path(const struct os9 *os9, uint16_t descriptor)
{
    struct os9_path path = {
        .descriptor = descriptor,
        .number = os9_byte(os9, descriptor),
        .mode = os9_byte(os9, descriptor + PD_MOD),
        .users = os9_byte(os9, descriptor + PD_CNT),
        .busy_pid = os9_byte(os9, descriptor + PD_CPR),
        .buffer = os9_word(os9, descriptor + PD_BUF),
        .device_class = os9_byte(os9, descriptor + PD_DTP),
    };
    uint16_t entry = os9_word(os9, descriptor + PD_DEV);
    if (entry != 0) {
        os9_module_name_at(os9, OS9_SYSTEM, os9_word(os9, entry + V_DESC), path.device);
        os9_module_name_at(os9, OS9_SYSTEM, os9_word(os9, entry + V_FMGR), path.manager);
    }
    if (path.device_class == OS9_CLASS_RBF) {
        path.position = read_long(os9, descriptor + PD_CP);
        path.size = read_long(os9, descriptor + PD_SIZ);
        path.file_sector = read_long(os9, descriptor + PD_FD) >> 8;
    }
    return path;
}

/* RBF keeps a file's locks in a second record of the path table. The two point to each other. */
static bool is_extension(const struct os9 *os9, uint16_t record)
{
    uint16_t path = os9_word(os9, record + PE_PDPTR);
    return path != 0 && os9_word(os9, path + PD_EXTEN) == record;
}

struct os9_path_list os9_list_paths(const struct os9 *os9)
{
    struct os9_path_list list = {0};
    uint16_t table = os9_word(os9, os9->layout->d->pth_dbt);
    for (unsigned number = 1; number <= UINT8_MAX; number++) {
        uint16_t descriptor = os9_find64(os9, table, number);
        if (descriptor == 0 || is_extension(os9, descriptor)) {
            continue;
        }
        struct os9_path path = read_path(os9, descriptor);
        ARRAY_PUSH(&list.paths, path);
        if (path.device[0] == '\0') {
            /* I$Open makes the path first, and may sleep while it attaches the device. */
            os9_warn(os9, &list.warning, "path %u has no device", number);
            list.warning.mid_change |= os9_word(os9, descriptor + PD_DEV) == 0;
        }
    }
    return list;
}

struct os9_poll_list os9_list_polls(const struct os9 *os9)
{
    struct os9_poll_list list = {0};
    uint16_t table = os9_word(os9, os9->layout->d->pol_tbl);
    unsigned count = entry_count(os9, table, INIT_POLL_COUNT);
    for (unsigned i = 0; i < count; i++) {
        unsigned entry = table + i * os9->layout->polling_entry_size;
        struct os9_poll poll = {
            .entry = (uint16_t)entry,
            .address = os9_word(os9, entry + Q_POLL),
            .flip = os9_byte(os9, entry + Q_FLIP),
            .mask = os9_byte(os9, entry + Q_MASK),
            .priority = os9_byte(os9, entry + Q_PRTY),
            .routine = os9_word(os9, entry + Q_SERV),
            .storage = os9_word(os9, entry + Q_STAT),
        };
        if (poll.mask == 0) {
            continue;
        }
        ARRAY_PUSH(&list.polls, poll);
        if (poll.routine == 0 || !os9_is_allocated(os9, OS9_SYSTEM, poll.routine)) {
            os9_warn(os9, &list.warning, "polling table entry %u has no service routine", i);
        }
    }
    return list;
}
