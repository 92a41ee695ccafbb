#include "core/media/disk/boot_track.h"

#include <string.h>

#include "core/base/bytes.h"
#include "core/media/disk/track.h"
#include "core/media/filesystems/rbf_layout.h"
#include "core/os9/module.h"

/* Where each ROM looks, on side 0, up to sector 18. */
static const struct place {
    const char *machine;
    uint8_t cylinder;
    uint8_t first_sector;
    uint16_t becker_status;
} coco_place = {"coco2", 34, 1, 0xFF41}, dragon_place = {"dragon64", 0, 3, 0xFF49};

enum { LAST_SECTOR = 18 };

/* HDB-DOS and RGB-DOS keep up to 256 floppies of 35 tracks behind a hard disk's OS-9 volume. */
enum { VIRTUAL_FLOPPIES = 256, VIRTUAL_FLOPPY_SECTORS = 35 * LAST_SECTOR };

/* The offset of the first module at or after `at`, or the size of the code if there is none. */
static size_t find_module(const struct boot_track *boot, size_t at)
{
    while (at < boot->size && !os9_is_module(boot->code + at, boot->size - at)) {
        at++;
    }
    return at;
}

/* A hard disk counts as a floppy with one side, which starts at the logical sector `origin`. */
static bool read_sector(const struct disk *disk, uint32_t origin, unsigned cylinder,
                        unsigned number, uint8_t data[DISK_SECTOR_SIZE])
{
    if (disk && disk_is_hard(disk)) {
        return disk_read_sector(disk, origin + cylinder * LAST_SECTOR + number - 1, data);
    }
    struct track track;
    struct track_sector sector;
    return track_open(disk, cylinder, 0, &track) && track_find_sector(&track, number, &sector) &&
           track_sector_size(sector.size_code) == DISK_SECTOR_SIZE &&
           track_read_data(&track, &sector, data);
}

static bool has_signature(const struct disk *disk, uint32_t origin, const struct place *place)
{
    uint8_t data[DISK_SECTOR_SIZE];
    return read_sector(disk, origin, place->cylinder, place->first_sector, data) &&
           memcmp(data, "OS", 2) == 0;
}

bool boot_track_has_signature(const struct disk *disk, bool is_dragon)
{
    return has_signature(disk, 0, is_dragon ? &dragon_place : &coco_place);
}

/* Other software starts itself from the boot track too, but it has no module and needs the ROM. */
static bool read_place(const struct disk *disk, uint32_t origin, const struct place *place,
                       struct boot_track *boot)
{
    if (!has_signature(disk, origin, place)) {
        return false;
    }
    boot->machine = place->machine;
    boot->size = 0;
    for (unsigned number = place->first_sector; number <= LAST_SECTOR; number++) {
        if (!read_sector(disk, origin, place->cylinder, number, boot->code + boot->size)) {
            return false;
        }
        boot->size += DISK_SECTOR_SIZE;
    }
    return find_module(boot, 0) < boot->size;
}

/* The boot floppy is one of the last by custom. */
static bool read_virtual_floppy(const struct disk *disk, struct boot_track *boot)
{
    uint8_t sector[DISK_SECTOR_SIZE];
    struct rbf_identity volume;
    if (!disk || !disk_is_hard(disk) || !disk_read_sector(disk, 0, sector) ||
        !rbf_parse_identity(sector, &volume)) {
        return false;
    }
    for (uint32_t floppy = VIRTUAL_FLOPPIES; floppy-- > 0;) {
        if (read_place(disk, volume.sector_count + floppy * VIRTUAL_FLOPPY_SECTORS, &coco_place,
                       boot)) {
            return true;
        }
    }
    return false;
}

static bool holds_word(const uint8_t *bytes, size_t size, uint16_t word)
{
    for (size_t at = 0; at + 2 <= size; at++) {
        if (get_be16(bytes + at) == word) {
            return true;
        }
    }
    return false;
}

/* Whether the code has one of some opcodes, followed by an operand in a range. */
static bool has_instruction(const struct boot_track *boot, const char *opcodes, uint16_t first,
                            uint16_t last)
{
    for (size_t at = 0; at + 3 <= boot->size; at++) {
        uint16_t operand = get_be16(boot->code + at + 1);
        if (operand >= first && operand <= last && boot->code[at] != 0 &&
            strchr(opcodes, (char)boot->code[at])) {
            return true;
        }
    }
    return false;
}

/*
 * The Boot module's device shows in the addresses that it holds. DriveWire's other ports are PIAs,
 * which floppy drivers use too, so there the clue is the LDA of the request that reads a sector.
 */
static enum boot_device find_device(const struct boot_track *boot, const struct place *place)
{
    enum { HARD_DISK_INTERFACE = 0xFF80, LDA_DRIVEWIRE_READ = 0x86D2 };
    for (size_t at = 0; (at = find_module(boot, at)) < boot->size; at++) {
        const uint8_t *code = boot->code + at;
        struct os9_header header;
        if (!os9_parse_header(code, boot->size - at, &header, NULL) ||
            !os9_names_match(header.name, "Boot")) {
            continue;
        }
        size_t size = header.size - OS9_CRC_SIZE;
        if (holds_word(code, size, place->becker_status) &&
            holds_word(code, size, place->becker_status + 1)) {
            return BOOT_BECKER_PORT;
        }
        if (holds_word(code, size, LDA_DRIVEWIRE_READ)) {
            return BOOT_OTHER_DRIVEWIRE;
        }
        if (holds_word(code, size, HARD_DISK_INTERFACE)) {
            return BOOT_HARD_DISK;
        }
    }
    return BOOT_FLOPPY;
}

static bool is_dragon128_boot_disk(const struct disk *disk)
{
    struct track track;
    uint8_t sector[DISK_SECTOR_SIZE];
    struct rbf_identity identity;
    if (!track_open(disk, 0, 0, &track)) {
        return false;
    }
    struct track_layout layout = track_survey(&track);
    return layout.fm && layout.first_sector == 0 && disk_read_sector(disk, 0, sector) &&
           rbf_parse_identity(sector, &identity) && identity.boot_file != 0;
}

bool boot_track_read(const struct disk *disk, struct boot_track *boot)
{
    if (is_dragon128_boot_disk(disk)) {
        *boot = (struct boot_track){.machine = "dragon128"};
        return true;
    }
    const struct place *place = &coco_place;
    if (read_place(disk, 0, place, boot) || read_virtual_floppy(disk, boot)) {
        /* STA, STB, STD or CLR to the GIME's two initialisation registers. */
        if (has_instruction(boot, "\xB7\xF7\xFD\x7F", 0xFF90, 0xFF91)) {
            boot->machine = "coco3";
        }
    } else if (read_place(disk, 0, &dragon_place, boot)) {
        place = &dragon_place;
    } else {
        return false;
    }
    boot->device = find_device(boot, place);
    /* LDMD with either of its two bits, which a 6309 kernel needs to enter native mode. */
    boot->needs_6309 = has_instruction(boot, "\x11", 0x3D01, 0x3D03);
    return true;
}
