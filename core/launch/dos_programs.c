#include "core/launch/dos_programs.h"

#include "core/base/bytes.h"
#include "core/basic/workspace.h"
#include "core/machines/board.h"
#include "core/media/filesystems/filesystem.h"

enum { BASIC_ROM = 0x8000, DOS_ROM = 0xC000 };

/* Whether the code has a JSR [address] through one of the vectors at the start of a DOS. */
static bool calls_dos(const struct buffer *code)
{
    enum { JSR_INDIRECT = 0xAD9F, FIRST_VECTOR = 0xC004, LAST_VECTOR = 0xC028 };
    for (size_t at = 0; at + 4 <= code->size; at++) {
        uint16_t vector = get_be16(code->bytes + at + 2);
        if (get_be16(code->bytes + at) == JSR_INDIRECT && vector >= FIRST_VECTOR &&
            vector <= LAST_VECTOR) {
            return true;
        }
    }
    return false;
}

bool dos_program_check_rom(const struct machine *machine, const struct program *program,
                           struct error *error)
{
    const struct board *board = board_of(machine);
    if (!board || board->slot.dos_is_fitted || slot_selected_pak(&board->slot) ||
        program->format == PROGRAM_OS9 || program_overlaps(program, DOS_ROM, DOS_ROM + 1)) {
        return true;
    }
    for (size_t i = 0; i < program->segments.count; i++) {
        if (calls_dos(&program->segments.items[i].bytes)) {
            return error_set(error,
                             "the program calls the ROM of a DOS, which is fitted only if a "
                             "floppy is in a drive at the start; name an image or a folder too");
        }
    }
    return true;
}

/* A loader gets control by changing one of BASIC's hooks or, on a CoCo 3, BASIC itself. */
static bool loads_itself(const struct buffer *file)
{
    struct program program;
    if (!program_parse(PROGRAM_DECB, file->bytes, file->size, 0, &program, NULL)) {
        return false;
    }
    bool is_loader =
        program.has_tail && (program_overlaps(&program, BASIC_HOOKS, BASIC_HOOKS_END) ||
                             program_overlaps(&program, BASIC_ROM, DOS_ROM));
    program_free(&program);
    return is_loader;
}

struct disk *dos_program_floppy(const struct machine *machine, const struct buffer *file)
{
    const struct board *board = board_of(machine);
    if (!board || board->model->is_dragon || !board->slot.has_dos ||
        slot_selected_pak(&board->slot) || machine->scheduler.cycles > 0 || !loads_itself(file)) {
        return NULL;
    }
    const struct filesystem *decb = &decb_filesystem;
    const struct rbf_geometry geometry = {RBF_FLOPPY, .cylinders = decb->usual_cylinders,
                                          .sides = 1};
    const struct filesystem_file program = {file->bytes, file->size};
    struct disk *disk = decb->format("", &geometry, "", program.date, NULL);
    struct buffer patch = {0};
    if (!decb->write(disk, DOS_PROGRAM_NAME, &program, &patch, NULL) ||
        !disk_apply_patch(disk, patch.bytes, patch.size, NULL)) {
        disk_free(disk);
        disk = NULL;
    }
    buffer_free(&patch);
    return disk;
}
