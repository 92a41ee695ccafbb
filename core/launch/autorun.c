#include "core/launch/autorun.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/basic/workspace.h"
#include "core/machines/board.h"
#include "core/machines/boot_drive.h"
#include "core/media/cas.h"
#include "core/media/disk/boot_track.h"
#include "core/media/filesystems/filesystem.h"

static bool plan_tape(const struct cassette *cassette, struct autorun *autorun, struct error *error)
{
    struct cas_catalog catalog = cas_list(cassette->tape.bytes, cassette->length);
    size_t index = 0;
    while (index < catalog.files.count && catalog.files.items[index].type == CAS_DATA) {
        index++;
    }
    bool is_found = index < catalog.files.count;
    if (is_found) {
        const struct cas_file *file = &catalog.files.items[index];
        char name[sizeof file->name + 2] = "";
        if (index > 0) {
            snprintf(name, sizeof name, "\"%s\"", file->name);
        }
        /* A program that overwrites BASIC's hooks does so in order to start itself. */
        bool is_basic = file->type == CAS_BASIC;
        snprintf(autorun->keys, sizeof autorun->keys, "CLOAD%s%s%s\n", is_basic ? "" : "M", name,
                 is_basic                       ? "\nRUN"
                 : file->load < BASIC_HOOKS_END ? ""
                                                : ":EXEC");
    }
    free(catalog.files.items);
    return is_found ||
           error_set(error, "the tape has only data, and no program that BASIC can load");
}

/* Whether, without their extensions, one of the two names starts with the other. */
static bool is_named_as(const char *file, const char *image_path)
{
    const char *slash = strrchr(image_path, '/');
    const char *image = slash ? slash + 1 : image_path;
    size_t length = MIN_OF(strcspn(file, "."), strcspn(image, "."));
    return length > 1 && strncasecmp(file, image, length) == 0;
}

/* How likely a file is to be the one that starts the disk; 0 if it is no program. */
static int rank(const struct filesystem_entry *entry, const struct disk *disk)
{
    static const char *const usual_names[] = {"AUTOEXEC", "AUTORUN", "STARTUP", "MENU",   "BOOT",
                                              "RUNME",    "START",   "RUN",     "LOADER", "GO"};
    enum { MACHINE_CODE = 1, BASIC = 2, AS_THE_IMAGE = 4, USUAL = 8 };
    if (entry->size == 0 ||
        (entry->type != FILESYSTEM_BASIC && entry->type != FILESYSTEM_MACHINE_CODE)) {
        return 0;
    }
    /* Machine code often has a loader in BASIC. */
    int points = entry->type == FILESYSTEM_BASIC ? BASIC : MACHINE_CODE;
    size_t length = strcspn(entry->name, ".");
    for (size_t i = 0; i < COUNT_OF(usual_names); i++) {
        if (strlen(usual_names[i]) == length && strncmp(entry->name, usual_names[i], length) == 0) {
            return points + USUAL;
        }
    }
    return points + (is_named_as(entry->name, disk->name) ? AS_THE_IMAGE : 0);
}

static bool plan_file(const struct board *board, const struct disk *disk,
                      const struct filesystem_listing *listing, struct autorun *autorun,
                      struct error *error)
{
    const struct filesystem_entry *best = NULL;
    size_t programs = 0;
    for (size_t i = 0; i < listing->entries.count; i++) {
        const struct filesystem_entry *entry = &listing->entries.items[i];
        programs += rank(entry, disk) > 0;
        best = rank(entry, disk) > (best ? rank(best, disk) : 0) ? entry : best;
    }
    if (!best) {
        return error_set(error, "the disk in drive 0 has no BASIC or machine-code program");
    }
    /* DragonDOS's RUN takes both kinds. Without a dot, either DOS adds an extension of its own. */
    bool needs_loadm = best->type == FILESYSTEM_MACHINE_CODE && !board->model->is_dragon;
    snprintf(autorun->keys, sizeof autorun->keys, "%s\"%s%s\"%s\n", needs_loadm ? "LOADM" : "RUN",
             best->name, strchr(best->name, '.') ? "" : ".", needs_loadm ? ":EXEC" : "");
    if (programs > 1) {
        error_format(&autorun->warning,
                     "starting %s, which is a guess among the %zu programs that `disk dir` lists",
                     best->name, programs);
    }
    return true;
}

static bool plan_disk(const struct board *board, const struct disk *disk, struct autorun *autorun,
                      struct error *error)
{
    bool is_dragon = board->model->is_dragon;
    if (!board->slot.dos_is_fitted && !slot_selected_pak(&board->slot)) {
        return error_set(error, "the disk needs the %s ROM (%s); name its folder with --rom-dir",
                         rom_sockets[is_dragon ? ROM_DRAGONDOS : ROM_DISK_BASIC].description,
                         rom_sockets[is_dragon ? ROM_DRAGONDOS : ROM_DISK_BASIC].file_name);
    }
    if (boot_track_has_signature(disk, is_dragon)) {
        snprintf(autorun->keys, sizeof autorun->keys, is_dragon ? "BOOT\n" : "DOS\n");
        return true;
    }
    const struct filesystem *filesystem = is_dragon ? &dragondos_filesystem : &decb_filesystem;
    if (!filesystem->recognise(disk)) {
        return error_set(error, "the disk in drive 0 is not a %s disk, and has no boot track",
                         filesystem->title);
    }
    struct filesystem_listing listing = {0};
    bool is_planned = filesystem->list(disk, "", &listing, error) &&
                      plan_file(board, disk, &listing, autorun, error);
    free(listing.entries.items);
    return is_planned;
}

bool autorun_plan(const struct machine *machine, struct autorun *autorun, struct error *error)
{
    *autorun = (struct autorun){0};
    const struct board *board = board_of(machine);
    struct boot_track boot;
    if (machine_find_boot_drive(machine, &boot) >= 0) {
        return true;
    }
    if (!board || !board->has_basic) {
        return error_set(error, "only a Dragon or a CoCo with its BASIC ROM can start a program "
                                "from a tape or a disk");
    }
    if (board->cassette.length > 0) {
        return plan_tape(&board->cassette, autorun, error);
    }
    return machine->drives[0] ? plan_disk(board, machine->drives[0], autorun, error)
                              : error_set(error, "there is no tape, and no disk in drive 0");
}
