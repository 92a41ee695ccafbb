#include "server/options.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/number.h"
#include "core/base/text.h"
#include "core/debug/history/history.h"
#include "core/devices/joystick.h"
#include "core/devices/program_pak.h"
#include "core/video/monitor.h"

enum option_kind {
    OPTION_FLAG,
    OPTION_TEXT,
    OPTION_PATHS,
    OPTION_SIZE,
    OPTION_PORT,
    OPTION_ADDRESS,
    OPTION_CHOICE
};

struct option_row {
    const char *name;
    const char *value;
    enum option_kind kind;
    size_t offset;
    const char *help;
    const char *const *choices; /* of an OPTION_CHOICE, which stores the index; ends with NULL */
};

const char *const speed_names[] = {"auto", "real", "max", NULL};

#define AT(member) offsetof(struct options, member)

static const struct option_row rows[] = {
    {"--machine", "NAME", OPTION_TEXT, AT(machine),
     "bare, dragon32, dragon64, dragon128, coco2 or coco3"},
    {"--cpu", "6809|6309", OPTION_TEXT, AT(cpu), "the processor"},
    {"--ram", "KB", OPTION_SIZE, AT(ram_kb), "the size of memory"},
    {"--vdg", "6847|6847t1", OPTION_CHOICE, AT(vdg),
     "the video chip of a Dragon 32, Dragon 64 or CoCo 2 (6847)",
     (const char *const[]){"auto", "6847", "6847t1", NULL}},
    {"--tv", "ntsc|pal", OPTION_CHOICE, AT(tv), "the television standard of a CoCo 2 (ntsc)",
     (const char *const[]){"auto", "ntsc", "pal", NULL}},
    {"--monitor", "rgb|composite", OPTION_CHOICE, AT(monitor),
     "which of a CoCo 3's outputs pictures show (rgb)", monitor_names},
    {"--artifact", "blue|red|off", OPTION_CHOICE, AT(artifact),
     "NTSC artifact colours (blue where the machine had them)", artifact_names},
    {"--rom-dir", "DIR", OPTION_TEXT, AT(rom_dir), "look for ROMs here first"},
    {"--disk", "FILE", OPTION_PATHS, AT(disks), "put a disk in the next drive"},
    {"--filesystem", "NAME", OPTION_TEXT, AT(filesystem),
     "make folders os9, decb or dragondos disks (the guest's own)"},
    {"--drivewire", "FILE", OPTION_PATHS, AT(drivewire),
     "serve an image or a folder as the next DriveWire drive"},
    {"--becker", "HOST:PORT", OPTION_TEXT, AT(becker),
     "connect the Becker port to your own DriveWire server"},
    {"--run", NULL, OPTION_FLAG, AT(run), "start the program on the tape or the BASIC disk"},
    {"--symbols", "FILE", OPTION_PATHS, AT(symbols),
     "load a listing or map, or a folder or pattern of them"},
    {"--source-dir", "DIR", OPTION_PATHS, AT(source_dirs),
     "look below here for sources, listings and maps"},
    {"--address", "ADDR", OPTION_ADDRESS, AT(address), "where a raw program goes"},
    {"--include-dir", "DIR", OPTION_PATHS, AT(include_dirs),
     "look for a source's includes here too"},
    {"--define", "NAME[=VALUE]", OPTION_PATHS, AT(defines), "define a source's symbol or C macro"},
    {"--args", "TEXT", OPTION_TEXT, AT(arguments), "the rest of a module's command line"},
    {"--stop-at-entry", NULL, OPTION_FLAG, AT(stop_at_entry),
     "stop where a program or module starts, as a source does"},
    {"--tape", "FILE", OPTION_TEXT, AT(tape), "put a tape in the recorder"},
    {"--cartridge", "FILE", OPTION_TEXT, AT(cartridge), "plug in a cartridge"},
    {"--cartridge-type", "TYPE", OPTION_CHOICE, AT(cartridge_type),
     "auto, rom, banked or games-master", program_pak_kind_names},
    {"--slot", "N=FILE", OPTION_PATHS, AT(slots),
     "plug a cartridge into slot 1 to 4 of a Multi-Pak"},
    {"--multipak", "N", OPTION_CHOICE, AT(multipak), "add a Multi-Pak, with its switch at slot N",
     (const char *const[]){"auto", "1", "2", "3", "4", NULL}},
    {"--hires-joystick", "TYPE", OPTION_CHOICE, AT(hires_joystick),
     "the right joystick's interface: none, tandy or cocomax3", joystick_interface_names},
    {"--sound", "FILE", OPTION_TEXT, AT(sound), "record sound to a WAV file"},
    {"--printer", "FILE", OPTION_TEXT, AT(printer), "send what is printed to a file"},
    {"--serial-port", "N", OPTION_PORT, AT(serial_port), "put the serial line on a TCP port (off)"},
    {"--history", "MB", OPTION_SIZE, AT(history_mb),
     "memory for running backwards (64); 0 for none"},
    {"--paused", NULL, OPTION_FLAG, AT(paused), "wait at the first instruction"},
    {"--speed", "auto|real|max", OPTION_CHOICE, AT(speed),
     "auto is real time, but flat out for disks and typing", speed_names},
    {"--write-back", NULL, OPTION_FLAG, AT(write_back),
     "save the guest's writes to disks, folders and tapes"},
    {"--files", "DIR", OPTION_TEXT, AT(files_dir), "clients reach files only below this (.)"},
    {"--port", "N", OPTION_PORT, AT(port), "for JSON-RPC (6809); 0 picks a free port"},
    {"--gdb-port", "N", OPTION_PORT, AT(gdb_port), "for stock gdb (6810), or off"},
    {"--gdb-native-port", "N", OPTION_PORT, AT(gdb_native_port),
     "for tools made for XRoar's stub (off)"},
    {"--web-port", "N", OPTION_PORT, AT(web_port), "for the web page (off); 0 picks a free port"},
    {"--listen", "ADDR", OPTION_TEXT, AT(listen),
     "for JSON-RPC and the page (127.0.0.1); others need a token"},
    {"--token-file", "FILE", OPTION_TEXT, AT(token_file),
     "clients must send the token in this file"},
    {"--gdb-listen", "ADDR", OPTION_TEXT, AT(gdb_listen),
     "for the gdb ports (127.0.0.1), which have no token"},
    {"--exit-with-stdin", NULL, OPTION_FLAG, AT(exit_with_stdin),
     "exit when the pipe on standard input closes"},
    {"--describe", NULL, OPTION_FLAG, AT(describe), "print the methods as JSON, and exit"},
    {"--version", NULL, OPTION_FLAG, AT(version), "print the version, and exit"},
    {"--help", NULL, OPTION_FLAG, AT(help), "print this, and exit"},
};

static bool parse_number(const char *text, uint32_t least, int *value)
{
    uint32_t number;
    if (!number_parse(text_span_of(text), &number) || number < least || number > UINT16_MAX) {
        return false;
    }
    *value = (int)number;
    return true;
}

static bool parse_choice(const struct option_row *row, const char *text, int *index,
                         struct error *error)
{
    const char *const *choices = row->choices;
    for (int i = 0; choices[i]; i++) {
        if (strcmp(text, choices[i]) == 0) {
            *index = i;
            return true;
        }
    }
    struct buffer list = {0};
    for (int i = 0; choices[i]; i++) {
        buffer_printf(&list, "%s%s", i == 0 ? "" : choices[i + 1] ? ", " : " or ", choices[i]);
    }
    error_format(error, "%s is %s, not \"%s\"", row->name, buffer_text(&list), text);
    buffer_free(&list);
    return false;
}

static void append(struct path_list *list, const char *value)
{
    ARRAY_PUSH(list, value);
    ARRAY_PUSH(list, NULL);
    list->count--;
}

static bool store(struct options *options, const struct option_row *row, const char *value,
                  struct error *error)
{
    void *member = (char *)options + row->offset;
    switch (row->kind) {
    case OPTION_FLAG:
        *(bool *)member = true;
        return !value || error_set(error, "%s takes no value", row->name);
    case OPTION_TEXT:
        *(const char **)member = value;
        return true;
    case OPTION_PATHS:
        append(member, value);
        return true;
    case OPTION_SIZE:
        return parse_number(value, member == &options->ram_kb, member) ||
               error_set(error, "%s takes a size in %s, not \"%s\"", row->name, row->value, value);
    case OPTION_PORT:
        if (strcmp(value, "off") == 0 && member != &options->port) {
            *(int *)member = PORT_OFF;
            return true;
        }
        return parse_number(value, 0, member) ||
               error_set(error, "%s takes a port from 0 to 65535, not \"%s\"", row->name, value);
    case OPTION_ADDRESS:
        return parse_number(value, 0, member) ||
               error_set(error, "%s takes an address such as 0x4000, not \"%s\"", row->name, value);
    case OPTION_CHOICE:
        return parse_choice(row, value, member, error);
    }
    return false;
}

static const struct option_row *find_row(const char *word)
{
    size_t length = strcspn(word, "=");
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (strlen(rows[i].name) == length && strncmp(rows[i].name, word, length) == 0) {
            return &rows[i];
        }
    }
    return NULL;
}

bool options_parse(struct options *options, int argc, char **argv, struct error *error)
{
    *options = (struct options){
        .address = ADDRESS_NONE,
        .port = 6809,
        .gdb_port = 6810,
        .gdb_native_port = PORT_OFF,
        .web_port = PORT_OFF,
        .serial_port = PORT_OFF,
        .history_mb = HISTORY_DEFAULT_BUDGET >> 20,
        .listen = "127.0.0.1",
        .gdb_listen = "127.0.0.1",
        .files_dir = ".",
    };
    bool only_files = false;
    for (int i = 1; i < argc; i++) {
        const char *word = argv[i];
        if (only_files || word[0] != '-') {
            ARRAY_PUSH(&options->files, word);
            continue;
        }
        if (strcmp(word, "--") == 0) {
            only_files = true;
            continue;
        }
        const struct option_row *row = find_row(strcmp(word, "-h") == 0 ? "--help" : word);
        if (!row) {
            return error_set(error, "unknown option %s; try --help", word);
        }
        const char *equals = strchr(word, '=');
        const char *value = equals ? equals + 1 : NULL;
        if (row->kind != OPTION_FLAG && !value) {
            if (++i == argc) {
                return error_set(error, "%s needs a value: %s", row->name, row->value);
            }
            value = argv[i];
        }
        if (!store(options, row, value, error)) {
            return false;
        }
    }
    return true;
}

void options_free(struct options *options)
{
    free(options->files.items);
    free(options->disks.items);
    free(options->drivewire.items);
    free(options->slots.items);
    free(options->symbols.items);
    free(options->source_dirs.items);
    free(options->include_dirs.items);
    free(options->defines.items);
}

void options_print_help(FILE *stream)
{
    fputs("Usage: draigd [options] [FILE...]\n\n"
          "Hosts a 6809 machine for gdb and JSON-RPC clients. A FILE is a disk, tape, cartridge,\n"
          "program, OS-9 module, assembly source or snapshot. Its type is detected from its\n"
          "content. With no FILE and no --machine, the built-in system boots.\n\n",
          stream);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        char left[40];
        snprintf(left, sizeof left, "%s %s", rows[i].name, rows[i].value ? rows[i].value : "");
        fprintf(stream, "  %-24s%s\n", left, rows[i].help);
    }
}
