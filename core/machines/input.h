/*
 * Everything that reaches a machine from outside. There is no other way in, so that history can
 * log each input with its cycle and replay it. An input is plain data, and is copied by its log.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct disk;

enum machine_input_kind {
    /* Handled alike on every machine. */
    INPUT_REGISTERS,    /* unit: CPU; bytes: a struct cpu_registers */
    INPUT_STORE,        /* values[0]: physical address; bytes. Writes ROM too */
    INPUT_DEVICE_WRITE, /* values[0]: address in a device page; bytes */
    INPUT_INSERT_DISK,  /* unit: drive; disk, or name and the image's bytes; values[0]: protect */
    INPUT_EJECT_DISK,   /* unit: drive */
    INPUT_PATCH_DISK,   /* unit: drive; bytes: as for disk_apply_patch, or disk: the result */
    INPUT_EMUEXT,       /* gives the CPUs the instructions of core/cpu/emuext.h */

    /* Handled by the machine's wiring, which refuses what it has no hardware for. */
    INPUT_RESET,              /* values[0]: 1 for a cold start, as at power-on */
    INPUT_TYPE,               /* bytes: text, as typist.h has it; values[0]: 1 to drop older text */
    INPUT_KEY,                /* name: a key; values[0]: 1 down, 0 up */
    INPUT_JOYSTICK,           /* unit; values: x, y (0 to 63), buttons */
    INPUT_MOUSE,              /* values: steps right, steps down, buttons */
    INPUT_LIGHT_PEN,          /* values: column, line */
    INPUT_SERIAL,             /* bytes: received by the ACIA */
    INPUT_INSERT_TAPE,        /* name; bytes: the file. No bytes: a blank tape */
    INPUT_EJECT_TAPE,         /* */
    INPUT_REWIND_TAPE,        /* */
    INPUT_INSERT_CARTRIDGE,   /* unit: Multi-Pak slot from 1, or 0; name; bytes; values[0]: kind */
    INPUT_EJECT_CARTRIDGE,    /* unit: Multi-Pak slot from 1, or 0 for the selected one */
    INPUT_MULTIPAK,           /* unit: the slot that its switch selects, from 1; 0 removes it */
    INPUT_FINE_JOYSTICK,      /* as INPUT_JOYSTICK, with x and y from 0 to 4095 */
    INPUT_JOYSTICK_INTERFACE, /* unit; values[0]: an enum joystick_interface */
    INPUT_FIT_BECKER, /* values[0]: an enum becker_link; bytes: the time for drivewire_set_time */
    INPUT_BECKER,     /* bytes: from the DriveWire server on the host */
};

struct machine_input {
    enum machine_input_kind kind;
    unsigned unit;
    int32_t values[3];
    const char *name; /* may be NULL */
    const uint8_t *bytes;
    size_t size;
    const struct disk *disk; /* may be NULL. The machine takes a copy */
};
