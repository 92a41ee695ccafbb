#include "core/os9/storage.h"

#include <stdlib.h>
#include <string.h>

#include "core/os9/memory.h"
#include "core/os9/tables.h"

enum { V_PORT = 1, PD_DEV = 3, SAVED_REGISTERS_REACH = 32 };

/* Before it calls Init, IOMan allocates whole pages and copies the device's port into them. */
static bool is_new_storage(const struct os9 *os9, const struct os9_module *driver, uint16_t storage,
                           struct os9_device *device)
{
    if (storage == 0 || storage % OS9_PAGE_SIZE != 0 ||
        !os9_is_allocated(os9, OS9_SYSTEM, storage)) {
        return false;
    }
    struct os9_module module;
    struct os9_descriptor descriptor;
    for (unsigned position = 0; os9_next_module(os9, &position, &module, NULL);) {
        if (module.links > 0 && os9_read_descriptor(os9, &module, &descriptor, NULL) &&
            os9_names_match(descriptor.driver, driver->header.name) &&
            (uint16_t)descriptor.port == os9_word(os9, storage + V_PORT)) {
            *device = (struct os9_device){.storage = storage,
                                          .storage_size = driver->header.data_size,
                                          .port = (uint16_t)descriptor.port};
            memcpy(device->name, module.header.name, sizeof device->name);
            memcpy(device->driver, driver->header.name, sizeof device->driver);
            memcpy(device->manager, descriptor.manager, sizeof device->manager);
            return true;
        }
    }
    return false;
}

/* An Init that uses U for something else has pushed it first. */
static bool find_pushed_storage(const struct os9 *os9, const struct os9_module *driver, uint16_t s,
                                struct os9_device *device)
{
    for (unsigned depth = 0; depth < SAVED_REGISTERS_REACH; depth++) {
        if (is_new_storage(os9, driver, os9_word(os9, s + depth), device)) {
            return true;
        }
    }
    return false;
}

enum fit { FITS_NOT, FITS_DRIVER, FITS_PATH, FITS_U };

static enum fit find_attached(const struct os9 *os9, const char *driver, const struct os9_cpu *cpu,
                              struct os9_device *best)
{
    struct os9_device_list list = os9_list_devices(os9);
    enum fit best_fit = FITS_NOT;
    unsigned best_rank = 0;
    for (size_t i = 0; i < list.devices.count; i++) {
        const struct os9_device *device = &list.devices.items[i];
        bool has_path = device->entry == os9_word(os9, cpu->y + PD_DEV);
        enum fit fit = device->storage == cpu->u ? FITS_U : has_path ? FITS_PATH : FITS_DRIVER;
        unsigned rank = 2 * fit + has_path; /* the drives of one controller share its storage */
        if (device->storage && os9_names_match(device->driver, driver) && rank > best_rank) {
            *best = *device;
            best_fit = fit;
            best_rank = rank;
        }
    }
    free(list.devices.items);
    return best_fit;
}

bool os9_find_storage(const struct os9 *os9, const char *driver, struct os9_device *device)
{
    struct os9_cpu cpu = os9->view.cpu(os9->view.context);
    enum fit fit = find_attached(os9, driver, &cpu, device);
    struct os9_module module;
    uint16_t offset;
    bool is_running =
        os9_find_module(os9, driver, &module, NULL) &&
        os9_module_holds(&module, os9->view.translate(os9->view.context, cpu.pc), &offset);
    if (is_running && fit < FITS_PATH && is_new_storage(os9, &module, cpu.u, device)) {
        return true;
    }
    return fit != FITS_NOT || (is_running && find_pushed_storage(os9, &module, cpu.s, device));
}
