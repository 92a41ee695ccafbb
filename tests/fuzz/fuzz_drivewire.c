/* The built-in DriveWire server, with a guest that sends it anything at all. */
#include "core/devices/becker.h"
#include "tests/fuzz/fuzz.h"

enum { IMAGE_SIZE = 18 * DISK_SECTOR_SIZE, HARD_DISK_SECTORS = 4096 };

static void print(void *context, uint8_t byte)
{
    (void)context;
    (void)byte;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const uint8_t image[IMAGE_SIZE];
    const struct scheduler scheduler = {.ticks_per_second = 1000000};
    struct disk *disks[DRIVEWIRE_DRIVES] = {disk_parse("a.dsk", image, sizeof image, NULL),
                                            disk_new_hard("b.vhd", HARD_DISK_SECTORS),
                                            disk_new_hard("c.vhd", HARD_DISK_SECTORS)};
    disks[2]->write_protected = true;
    struct becker becker = {.link = BECKER_TO_BUILT_IN};
    drivewire_init(&becker.server, &scheduler, disks, (struct drivewire_printer){.print = print});

    for (size_t i = 0; i < size; i++) {
        becker_write_data(&becker, data[i]);
        becker_read(&becker, BECKER_DATA);
        FUZZ_REQUIRE(becker.server.request_size < DRIVEWIRE_REQUEST_SIZE);
        FUZZ_REQUIRE(becker.waiting.size <= BECKER_MAX_WAITING);
    }
    becker_free(&becker);
    for (size_t i = 0; i < COUNT_OF(disks); i++) {
        disk_free(disks[i]);
    }
    return 0;
}
