/* The daemon's command line. Strings point into argv. */
#pragma once

#include <stdio.h>

#include "core/base/alloc.h"
#include "core/base/error.h"

enum speed { SPEED_AUTO, SPEED_REAL, SPEED_MAX };
enum { PORT_OFF = -1, ADDRESS_NONE = -1 };

extern const char *const speed_names[];

struct path_list {
    const char **items;
    size_t count;
    size_t capacity;
};

struct options {
    const char *machine; /* NULL: detected from the files */
    const char *cpu;     /* "6809", "6309" or NULL */
    int ram_kb;          /* 0: the machine's usual size */
    int vdg;             /* an enum fitted_vdg */
    int tv;              /* an enum tv_standard */
    int monitor;         /* 1 for composite */
    int artifact;        /* an enum artifact */
    int history_mb;
    const char *rom_dir;
    struct path_list files;
    struct path_list disks;
    struct path_list drivewire;
    const char *becker; /* HOST:PORT */
    bool run;
    const char *filesystem; /* of folders; NULL for the guest's own */
    struct path_list symbols;
    struct path_list source_dirs;
    struct path_list include_dirs; /* these two end with a NULL, beyond their count */
    struct path_list defines;
    int address;           /* of a raw program, or ADDRESS_NONE */
    const char *arguments; /* of a module */
    bool stop_at_entry;
    const char *tape;
    const char *cartridge;
    struct path_list slots; /* each N=FILE */
    int cartridge_type;     /* an enum program_pak_kind */
    int multipak;           /* the slot that its switch selects, from 1; or 0 */
    int hires_joystick;     /* an enum joystick_interface */
    const char *sound;
    const char *printer;

    int port;
    int gdb_port;
    int gdb_native_port;
    int web_port;
    int serial_port;
    const char *listen;
    const char *gdb_listen;
    const char *token_file;
    const char *files_dir;

    bool paused;
    int speed; /* an enum speed */
    bool write_back;
    bool exit_with_stdin;

    bool help;
    bool version;
    bool describe;
};

/* Call options_free() whether or not this succeeds. */
bool options_parse(struct options *options, int argc, char **argv, struct error *error);
void options_free(struct options *options);

void options_print_help(FILE *stream);
