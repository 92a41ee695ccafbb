#include "server/media_sync/medium.h"

#include <zlib.h>

#include "core/machines/board.h"
#include "core/media/file_name.h"
#include "core/media/tape_file.h"
#include "server/load/disk_images.h"

struct medium_view medium_view(const struct machine *machine, int slot)
{
    if (slot != MEDIA_TAPE) {
        const struct disk *disk = machine->drives[slot];
        return disk ? (struct medium_view){disk->name, disk->writes, disk->write_protected}
                    : (struct medium_view){0};
    }
    const struct board *board = board_of(machine);
    return board ? (struct medium_view){board->cassette.name, board->cassette.recorded}
                 : (struct medium_view){0};
}

uint32_t medium_checksum(const struct machine *machine, int slot)
{
    if (slot != MEDIA_TAPE) {
        return disk_checksum(machine->drives[slot]);
    }
    const struct cassette *cassette = &board_of(machine)->cassette;
    return (uint32_t)crc32_z(0, cassette->tape.bytes, cassette->length);
}

struct medium medium_copy(const struct machine *machine, int slot)
{
    return slot == MEDIA_TAPE ? (struct medium){.tape = cassette_copy(&board_of(machine)->cassette)}
                              : (struct medium){.disk = disk_copy(machine->drives[slot])};
}

void medium_free(struct medium *medium)
{
    disk_free(medium->disk);
    buffer_free(&medium->tape);
}

static bool write_medium(const void *context, struct new_file *into, struct error *error)
{
    const struct medium_file *file = context;
    const struct medium *medium = file->medium;
    if (medium->disk) {
        return disk_image_write(medium->disk, file->format, into, error);
    }
    struct buffer bytes = {0};
    bool is_written =
        tape_file_write(file->name, medium->tape.bytes, medium->tape.size, &bytes, error) &&
        new_file_append(into, bytes.bytes, bytes.size, error);
    buffer_free(&bytes);
    return is_written;
}

void medium_prepare(const struct medium_file *file, struct save *save)
{
    save->kind = file->medium->disk                      ? CONTENT_DISK
                 : file_name_ends_in(file->name, ".wav") ? CONTENT_TAPE_SOUND
                                                         : CONTENT_TAPE;
    save->write = write_medium;
    save->context = file;
}

enum disk_format medium_fullest_format(const struct medium *medium)
{
    return medium->disk && disk_is_hard(medium->disk) ? DISK_VHD : DISK_DMK;
}

const char *medium_fullest_extension(const struct medium *medium)
{
    return !medium->disk ? ".cas" : disk_is_hard(medium->disk) ? ".vhd" : ".dmk";
}
