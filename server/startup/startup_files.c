/* Looks at the files of the command line: what each is, and which machine it calls for. */
#include <stdlib.h>
#include <string.h>

#include "core/debug/history/snapshot.h"
#include "core/machines/catalog.h"
#include "core/media/boot_rom.h"
#include "core/media/cas.h"
#include "core/media/disk/boot_track.h"
#include "core/media/tape_file.h"
#include "server/load/disk_images.h"
#include "server/load/folder_disk.h"
#include "server/load/folder_walk.h"
#include "server/load/machine_fit.h"
#include "server/startup/startup_plan.h"

enum { CARTRIDGE_ADDRESS = 0xC000, RESET_VECTOR = 0xFFFE };

/* A file that has been read. */
struct file {
    const char *path;
    const uint8_t *bytes;
    size_t size;
};

static void claim(struct startup *startup, const char *path, enum claim strength,
                  const char *machine)
{
    if (strength > startup->claim) {
        startup->claim = strength;
        startup->claimant = path;
        snprintf(startup->claimed_machine, sizeof startup->claimed_machine, "%s",
                 machine ? machine : "");
    }
}

static void claim_family(struct startup *startup, const char *path, struct family_evidence evidence)
{
    family_weigh_name(&evidence, path);
    enum family family = family_of(&evidence);
    if (family == FAMILY_MC10) {
        buffer_printf(&startup->warnings, MACHINE_FIT_MC10_WARNING "\n", path);
        path = NULL; /* so that no second warning asks whether it is for a Dragon or a CoCo */
    }
    const char *machine = catalog_suggest_for_family(family);
    claim(startup, path,
          !machine                     ? CLAIM_ANY_BASIC
          : family_is_clear(&evidence) ? CLAIM_FAMILY
                                       : CLAIM_LIKELY_FAMILY,
          machine);
}

bool startup_read_as_listed(struct daemon *daemon, const char *path, struct program_file *file)
{
    const struct program_request request = {
        .path = path, .cpu = CPU_6309, .has_format = true, .format = PROGRAM_RAW};
    return programs_read(daemon, &request, file, NULL);
}

/* A listing beside a raw file may put it elsewhere, or show that it has the CPU's own vectors. */
static bool is_listed_as_program(const char *path)
{
    struct program_file file;
    if (!startup_read_as_listed(NULL, path, &file)) {
        return false;
    }
    bool is_program = (file.program.segments.count &&
                       file.program.segments.items[0].address != CARTRIDGE_ADDRESS) ||
                      (file.tables.count && symbols_line_at(file.tables.items[0], RESET_VECTOR));
    programs_free(&file);
    return is_program;
}

/* The options and a listing can say that the image of a ROM is to be loaded as a raw program. */
static bool is_raw_program(const struct options *options, const struct file *file,
                           const struct file_type *type)
{
    bool is_image =
        type->kind == FILE_CARTRIDGE ||
        (type->kind == FILE_ROM && rom_recognise(file->path, file->bytes, file->size) == ROM_ROLES);
    bool is_bare = options->machine && strcmp(options->machine, "bare") == 0;
    return is_image &&
           (is_bare || options->address != ADDRESS_NONE || is_listed_as_program(file->path));
}

/* Anything that is not recognised is left for the reader of programs, which says what to do. */
static enum file_kind detect_kind(struct startup *startup, const struct file *file)
{
    struct file_type type = file_type_of(file->path, file->bytes, file->size);
    if (type.kind > FILE_PROGRAM || is_raw_program(startup->options, file, &type)) {
        return FILE_PROGRAM;
    }
    if (type.evidence == EVIDENCE_SIZE) {
        buffer_printf(&startup->warnings,
                      "%s is taken for a %s, which is a guess from its size; %s\n", file->path,
                      file_kind_name(type.kind),
                      type.kind == FILE_DISK
                          ? "--disk says that it is one"
                          : "--cartridge says that it is one, and --address loads it as a program");
    }
    return type.kind;
}

static bool plan_rom(struct startup *startup, const struct file *file, struct error *error)
{
    (void)error;
    enum rom_role role = rom_recognise(file->path, file->bytes, file->size);
    if (role == ROM_ROLES) {
        if (boot_rom_needs_6309(file->bytes, file->size) && startup->claim < CLAIM_SNAPSHOT) {
            startup->config.cpu = CPU_6309;
        }
        buffer_truncate(&startup->boot_rom, 0);
        buffer_append(&startup->boot_rom, file->bytes, file->size);
        claim(startup, file->path, CLAIM_ROM, boot_rom_recognise(file->bytes, file->size));
        return true;
    }
    rom_set_offer(&startup->roms, file->path, file->bytes, file->size, 0);
    /* A DOS runs on either machine of its family, and often comes in one zip with their ROMs. */
    bool is_dos = role == ROM_DRAGONDOS || role == ROM_DISK_BASIC;
    claim(startup, file->path, is_dos ? CLAIM_FAMILY : CLAIM_ROM, rom_sockets[role].machine);
    return true;
}

static bool plan_snapshot(struct startup *startup, const struct file *file, struct error *error)
{
    struct snapshot_identity identity;
    if (!snapshot_identify(file->bytes, file->size, &identity, error)) {
        return error_prefix(error, "%s: ", file->path);
    }
    claim(startup, file->path, CLAIM_SNAPSHOT, identity.machine);
    startup->config.cpu = identity.cpu;
    startup->config.ram_kb = identity.ram_kb;
    return true;
}

/* Whether the disk that was found last is one of DriveWire's. */
static bool is_for_drivewire(const struct startup *startup)
{
    return startup->paths[FILE_DISK].count <= startup->drivewire_disks;
}

/* A damaged disk is left for disks_insert() to refuse. boot_drive.h says which disks can boot. */
static bool plan_disk(struct startup *startup, const struct file *file, struct error *error)
{
    (void)error;
    struct disk *disk = disk_parse(file->path, file->bytes, file->size, NULL);
    if (!disk) {
        return true;
    }
    struct boot_track boot;
    bool is_floppy = !disk_is_hard(disk) && !is_for_drivewire(startup);
    if (boot_track_read(disk, &boot) &&
        ((is_floppy && !startup->drive_0_is_taken) || boot.device == BOOT_BECKER_PORT ||
         (boot.device == BOOT_HARD_DISK && disk_is_hard(disk) && !is_for_drivewire(startup)))) {
        if (boot.needs_6309 && startup->claim < CLAIM_BOOT_DISK) {
            startup->config.cpu = CPU_6309;
        }
        claim(startup, file->path, CLAIM_BOOT_DISK, boot.machine);
    } else {
        const char *machine = catalog_suggest_for_disk(disk);
        claim(startup, NULL, machine ? CLAIM_FAMILY : CLAIM_ANY_BASIC, machine);
    }
    startup->drive_0_is_taken |= is_floppy;
    disk_free(disk);
    return true;
}

static bool plan_cartridge(struct startup *startup, const struct file *file, struct error *error)
{
    (void)error;
    struct family_evidence evidence = {0};
    family_weigh_code(&evidence, file->bytes, file->size);
    claim_family(startup, file->path, evidence);
    return true;
}

static bool plan_tape(struct startup *startup, const struct file *file, struct error *error)
{
    struct buffer cas = {0};
    struct error damage; /* reported when the tape is inserted */
    bool ok = tape_file_read(file->path, file->bytes, file->size, &cas, &damage, error) ||
              error_prefix(error, "%.200s: ", file->path);
    struct cas_catalog catalog = cas_list(cas.bytes, cas.size);
    claim_family(startup, file->path, catalog.evidence);
    free(catalog.files.items);
    buffer_free(&cas);
    return ok;
}

static bool plan_program(struct startup *startup, const struct file *file, struct error *error)
{
    struct program_file read;
    struct program_request request = programs_request_of(startup->options, file->path, CPU_6309);
    if (!programs_read(NULL, &request, &read, error)) {
        return false;
    }
    enum program_format format = read.program.format;
    struct family_evidence evidence = machine_fit_weigh_program(&read);
    if (read.is_basic || format == PROGRAM_DRAGONDOS) {
        claim_family(startup, file->path, evidence);
    } else if (format == PROGRAM_OS9) {
        startup->has_module = true;
        claim(startup, file->path, CLAIM_ANY_OS9, "coco3");
    } else if (format == PROGRAM_DECB) {
        /* Assemblers for the Dragon write DECB files too, so the code can outweigh that format. */
        evidence.weights[FAMILY_COCO] += FAMILY_CLEAR;
        claim_family(startup, file->path, evidence);
    } else {
        claim(startup, file->path, CLAIM_ANY_MEMORY, "bare");
    }
    programs_free(&read);
    return true;
}

/* `kind` is FILE_UNKNOWN unless an option has said what the file is. */
static bool plan_file(struct startup *startup, const char *path, enum file_kind kind,
                      struct error *error)
{
    static bool (*const planners[FILE_KINDS])(struct startup *, const struct file *,
                                              struct error *) = {
        [FILE_ROM] = plan_rom,   [FILE_SNAPSHOT] = plan_snapshot,
        [FILE_DISK] = plan_disk, [FILE_CARTRIDGE] = plan_cartridge,
        [FILE_TAPE] = plan_tape, [FILE_PROGRAM] = plan_program,
    };
    if ((kind == FILE_UNKNOWN || kind == FILE_DISK) && folder_disk_recognise(path)) {
        ARRAY_PUSH(&startup->paths[FILE_DISK], path);
        startup->drive_0_is_taken |= !is_for_drivewire(startup);
        return true;
    }
    if (kind == FILE_SYMBOLS && folder_walk_takes(NULL, path)) {
        ARRAY_PUSH(&startup->paths[FILE_SYMBOLS], path);
        return true;
    }
    struct buffer bytes = {0};
    bool ok = disk_image_read(NULL, path, &bytes, error);
    if (ok) {
        const struct file file = {path, (const uint8_t *)buffer_text(&bytes), bytes.size};
        kind = kind == FILE_UNKNOWN ? detect_kind(startup, &file) : kind;
        ARRAY_PUSH(&startup->paths[kind], path);
        ok = !planners[kind] || planners[kind](startup, &file, error);
    }
    buffer_free(&bytes);
    return ok;
}

static bool find_files(struct startup *startup, struct error *error)
{
    const struct options *options = startup->options;
    const char *tape = options->tape;
    const char *cartridge = options->cartridge;
    const struct {
        struct path_list paths;
        enum file_kind kind;
    } sources[] = {
        {options->files, FILE_UNKNOWN},
        {options->disks, FILE_DISK},
        {options->symbols, FILE_SYMBOLS},
        {{&tape, tape != NULL}, FILE_TAPE},
        {{&cartridge, cartridge != NULL}, FILE_CARTRIDGE},
    };
    for (size_t i = 0; i < options->drivewire.count; i++) {
        if (!media_paths_find(NULL, options->drivewire.items[i], FILE_DISK, &startup->found,
                              error)) {
            return false;
        }
    }
    startup->drivewire_disks = startup->found.count;
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        for (size_t j = 0; j < sources[i].paths.count; j++) {
            if (!media_paths_find(NULL, sources[i].paths.items[j], sources[i].kind, &startup->found,
                                  error)) {
                return false;
            }
        }
    }
    return true;
}

/* A DOS that Draig does not know by its checksum is a cartridge, unless there are disks for it. */
static void fit_dos_cartridge(struct startup *startup)
{
    struct path_list *cartridges = &startup->paths[FILE_CARTRIDGE];
    struct buffer file = {0};
    if (cartridges->count == 1 && !startup->options->cartridge && startup->drive_0_is_taken &&
        files_read(NULL, cartridges->items[0], &file, NULL) &&
        boot_rom_fit_dos(&startup->roms, file.bytes, file.size)) {
        cartridges->count = 0;
    }
    buffer_free(&file);
}

static bool check_source_dirs(const struct options *options, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; i < options->source_dirs.count && ok; i++) {
        struct files folder;
        ok = files_init(&folder, options->source_dirs.items[i], error) ||
             error_prefix(error, "--source-dir: ");
        files_free(&folder);
    }
    return ok;
}

bool startup_plan_files(struct startup *startup, struct error *error)
{
    if (!check_source_dirs(startup->options, error) || !find_files(startup, error)) {
        return false;
    }
    buffer_append_text(&startup->warnings, buffer_text(&startup->found.warnings));
    for (size_t i = 0; i < startup->found.count; i++) {
        if (!plan_file(startup, startup->found.items[i].path, startup->found.items[i].kind,
                       error)) {
            return false;
        }
    }
    fit_dos_cartridge(startup);
    if (startup->options->slots.count > 0) {
        claim(startup, NULL, CLAIM_ANY_BASIC, NULL);
    }
    static const enum file_kind only_one[] = {FILE_SNAPSHOT, FILE_CARTRIDGE, FILE_TAPE};
    for (size_t i = 0; i < COUNT_OF(only_one); i++) {
        const struct path_list *paths = &startup->paths[only_one[i]];
        if (paths->count > 1) {
            return error_set(error, "%s is a second %s, and there is room for one", paths->items[1],
                             file_kind_name(only_one[i]));
        }
    }
    return true;
}
