#include "server/load/cartridges.h"

#include <stdlib.h>
#include <string.h>

#include "core/debug/session.h"
#include "core/devices/multipak.h"
#include "core/machines/board.h"
#include "core/media/rom.h"
#include "server/load/media_paths.h"
#include "server/media_sync/media.h"
#include "server/save/loaded_files.h"

/* Where the cartridge that was last plugged into a socket came from. */
struct origin {
    char *path; /* NULL if it was not a file on the host */
    char *name; /* as the machine has it, to tell whether the cartridge is still there */
    bool is_confined;
    enum program_pak_kind kind;
    struct file_version version;
};

static void forget_origin(struct origin *origin)
{
    free(origin->path);
    free(origin->name);
    *origin = (struct origin){0};
}

static bool close_origins(struct daemon *daemon, void *state, struct error *error)
{
    (void)daemon, (void)error;
    struct origin *origins = state;
    for (unsigned socket = 0; socket < SLOT_SOCKETS; socket++) {
        forget_origin(&origins[socket]);
    }
    return true;
}

static struct origin *origin_of(struct daemon *daemon, unsigned socket)
{
    static const struct feature feature = {SLOT_SOCKETS * sizeof(struct origin),
                                           .close = close_origins};
    struct origin *origins = daemon_feature(daemon, &feature);
    return &origins[socket];
}

static void note_origin(struct daemon *daemon, const struct files *files,
                        const struct machine_input *input)
{
    const struct board *board = board_of(daemon_session(daemon)->machine);
    unsigned socket = input->unit > 0 ? input->unit - 1 : 0;
    struct origin *origin = origin_of(daemon, socket);
    forget_origin(origin);
    if (board && !files_are_in_memory(files)) {
        *origin = (struct origin){files_resolve(files, input->name, NULL),
                                  alloc_string(board->slot.paks[socket].name), files != NULL,
                                  (enum program_pak_kind)input->values[0],
                                  file_version_of(input->bytes, input->size)};
    }
}

bool cartridge_open(struct daemon *daemon, const struct files *files, const char *path,
                    unsigned slot, enum program_pak_kind kind, struct error *error)
{
    char *found = media_paths_find_one(files, path, FILE_CARTRIDGE, error);
    struct buffer file = {0};
    bool opened = found && files_read(files, found, &file, error);
    if (opened) {
        const struct machine_input input = {.kind = INPUT_INSERT_CARTRIDGE,
                                            .unit = slot,
                                            .values = {(int32_t)kind},
                                            .name = found,
                                            .bytes = file.bytes,
                                            .size = file.size};
        opened = (rom_check_size(rom_role_by_name(found), file.size, error) &&
                  session_apply(daemon_session(daemon), &input, error)) ||
                 error_prefix(error, "%.200s: ", found);
        if (opened) {
            note_origin(daemon, files, &input);
            loaded_files_add(daemon, files, found);
        }
    }
    buffer_free(&file);
    free(found);
    return opened;
}

/* A file that is gone leaves its cartridge as it is. */
static bool has_changed(const struct origin *origin, const struct files *files,
                        const struct program_pak *pak)
{
    struct buffer file = {0};
    bool differs = origin->path && program_pak_is_present(pak) &&
                   strcmp(pak->name, origin->name) == 0 &&
                   files_read(files, origin->path, &file, NULL) &&
                   !file_version_equals(file_version_of(file.bytes, file.size), origin->version);
    buffer_free(&file);
    return differs;
}

bool cartridges_reload(struct daemon *daemon, struct string_list *reloaded, struct error *error)
{
    struct session *session = daemon_session(daemon);
    const struct board *board = board_of(session->machine);
    bool ok = true;
    for (unsigned socket = 0; board && socket < SLOT_SOCKETS && ok; socket++) {
        const struct origin *origin = origin_of(daemon, socket);
        const struct files *files = origin->is_confined ? daemon_files(daemon) : NULL;
        if (!has_changed(origin, files, &board->slot.paks[socket])) {
            continue;
        }
        const struct machine_input switch_back = {INPUT_MULTIPAK,
                                                  .unit = board->slot.multipak.switch_slot + 1};
        unsigned slot = board->slot.has_multipak ? socket + 1 : 0;
        char *path = alloc_string(origin->path);
        ok = cartridge_open(daemon, files, path, slot, origin->kind, error) &&
             (slot == 0 || slot == switch_back.unit || session_apply(session, &switch_back, error));
        string_list_add(reloaded, path);
        free(path);
    }
    return ok;
}

/* Fills `paths` from the values of --slot, each N=FILE. */
static bool assign_slots(const struct path_list *values, const char *paths[MULTIPAK_SLOTS],
                         struct error *error)
{
    for (size_t i = 0; i < values->count; i++) {
        const char *value = values->items[i];
        int number = value[0] - '0';
        if (number < 1 || number > MULTIPAK_SLOTS || value[1] != '=') {
            return error_set(error, "--slot takes N=FILE, with N from 1 to %d, not \"%.200s\"",
                             MULTIPAK_SLOTS, value);
        }
        if (paths[number - 1]) {
            return error_set(error, "%.200s and %.200s cannot both go in slot %d",
                             paths[number - 1], value + 2, number);
        }
        paths[number - 1] = value + 2;
    }
    return true;
}

bool cartridges_open_options(struct daemon *daemon, const char *path, struct error *error)
{
    const struct options *options = daemon_options(daemon);
    const char *paths[MULTIPAK_SLOTS] = {path};
    if (!assign_slots(&options->slots, paths, error)) {
        return false;
    }
    /* The switch follows each insertion, so it ends at the first slot that is filled. */
    for (unsigned slot = MULTIPAK_SLOTS; slot > 0; slot--) {
        if (paths[slot - 1] &&
            !cartridge_open(daemon, NULL, paths[slot - 1], options->slots.count ? slot : 0,
                            options->cartridge_type, error)) {
            return false;
        }
    }
    const struct machine_input input = {INPUT_MULTIPAK, .unit = (unsigned)options->multipak};
    return !options->multipak || session_apply(daemon_session(daemon), &input, error);
}
