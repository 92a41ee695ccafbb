/*
 * The OS-9 kernel that a ROM's DOS or BOOT command would load from a disk, and the machine that it
 * is for.
 */
#pragma once

#include "core/media/disk/disk.h"

enum {
    BOOT_TRACK_ADDRESS = 0x2600,
    BOOT_TRACK_ENTRY = 0x2602, /* past the signature "OS" */
    BOOT_TRACK_STACK = 0x7F33,
    BOOT_TRACK_RAM_KB = 64,
    BOOT_TRACK_MAX_SIZE = 18 * DISK_SECTOR_SIZE,
};

/* Where the track's Boot module looks for the rest of the system. */
enum boot_device {
    BOOT_FLOPPY,          /* or any device that is not listed here */
    BOOT_BECKER_PORT,     /* DriveWire */
    BOOT_OTHER_DRIVEWIRE, /* DriveWire on the CoCo's serial socket, or on other hardware */
    BOOT_HARD_DISK,       /* the emulators' interface at $FF80 */
};

struct boot_track {
    const char *machine; /* "coco2", "coco3", "dragon64" or "dragon128" */
    bool needs_6309;
    enum boot_device device;
    size_t size; /* 0 on the Dragon 128, whose ROM holds the kernel and boots by itself */
    uint8_t code[BOOT_TRACK_MAX_SIZE];
};

/* False if `disk` is NULL or has no OS-9 boot track. */
bool boot_track_read(const struct disk *disk, struct boot_track *boot);

/* Whether a Dragon's BOOT or a CoCo's DOS would start anything from a floppy, OS-9 or not. */
bool boot_track_has_signature(const struct disk *disk, bool is_dragon);
