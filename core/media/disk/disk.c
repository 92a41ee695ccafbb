#include "core/media/disk/disk.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <zlib.h>

#include "core/base/alloc.h"
#include "core/base/bytes.h"
#include "core/base/state.h"
#include "core/media/disk/disk_flat.h"
#include "core/media/disk/disk_formats.h"
#include "core/media/disk/disk_hard.h"
#include "core/media/filesystems/rbf_layout.h"

enum { DRIVE_CYLINDERS = 84 }; /* as far as the head of an 80-track drive goes */

static const struct {
    const char *name;
    const char *extension;
} formats[DISK_FORMAT_COUNT] = {
    [DISK_RAW] = {"raw", ".dsk"},
    [DISK_JVC] = {"jvc", ".jvc"},
    [DISK_VDK] = {"vdk", ".vdk"},
    [DISK_DMK] = {"dmk", ".dmk"},
    [DISK_HFE] = {"hfe", ".hfe"},
    [DISK_DRAGON128_PACKED] = {"dragon128-packed", NULL},
    [DISK_DRAGON128_SPARES] = {"dragon128-spares", NULL},
    [DISK_DRAGON128_PADDED] = {"dragon128-padded", NULL},
    [DISK_VHD] = {"vhd", ".vhd"},
    [DISK_SDF] = {"sdf", ".sdf"},
};

const char *disk_format_name(enum disk_format format)
{
    return formats[format].name;
}

bool disk_format_from_name(const char *name, enum disk_format *format, struct error *error)
{
    struct buffer names = {0};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (strcmp(name, formats[i].name) == 0) {
            *format = (enum disk_format)i;
            buffer_free(&names);
            return true;
        }
        buffer_printf(&names, "%s%s", i ? ", " : "", formats[i].name);
    }
    error_format(error, "no disk format is called '%.40s'; there are %s", name,
                 buffer_text(&names));
    buffer_free(&names);
    return false;
}

enum disk_format disk_format_from_path(const char *path, enum disk_format otherwise)
{
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < COUNT_OF(formats); i++) {
        if (formats[i].extension && strcasecmp(extension, formats[i].extension) == 0) {
            return (enum disk_format)i;
        }
    }
    return otherwise;
}

static struct disk *new_empty(const char *name)
{
    struct disk *disk = alloc_zeroed(1, sizeof *disk);
    snprintf(disk->name, sizeof disk->name, "%s", name);
    disk->track_length = TRACK_USUAL_LENGTH;
    disk->contents = alloc_zeroed(1, sizeof *disk->contents);
    disk->chunks = alloc_zeroed(1, sizeof *disk->chunks);
    return disk;
}

void disk_make_surfaces(struct disk *disk, unsigned cylinders, unsigned sides,
                        unsigned track_length)
{
    disk->cylinders = (uint16_t)cylinders;
    disk->sides = (uint8_t)sides;
    disk->track_length = (uint16_t)track_length;
    size_t tracks = 2 * (size_t)MAX_OF(cylinders, DRIVE_CYLINDERS);
    region_resize(disk->contents, tracks * (TRACK_TABLE_SIZE + track_length));
}

struct disk *disk_new_floppy(const char *name, enum disk_format format)
{
    struct disk *disk = new_empty(name);
    disk->format = format;
    disk_make_surfaces(disk, 1, 1, TRACK_USUAL_LENGTH);
    return disk;
}

struct disk *disk_new_hard(const char *name, uint32_t sector_count)
{
    struct disk *disk = new_empty(name);
    hard_set_size(disk, MIN_OF(sector_count, DISK_MAX_FILE_SIZE / DISK_SECTOR_SIZE), NULL);
    return disk;
}

struct disk *disk_copy(const struct disk *disk)
{
    struct disk *copy = alloc_copy(disk, sizeof *disk);
    copy->contents = alloc_zeroed(1, sizeof *copy->contents);
    copy->chunks = alloc_zeroed(1, sizeof *copy->chunks);
    region_copy(copy->contents, disk->contents);
    region_copy(copy->chunks, disk->chunks);
    copy->slots = shared_bytes_copy(&disk->slots);
    return copy;
}

void disk_free(struct disk *disk)
{
    if (disk) {
        shared_bytes_free(&disk->slots);
        region_free(disk->contents);
        free(disk->contents);
        region_free(disk->chunks);
        free(disk->chunks);
        free(disk);
    }
}

enum disk_evidence disk_weigh(const uint8_t *bytes, size_t size)
{
    bool has_signature = hard_recognise_packed(bytes, size) || hfe_recognise(bytes, size) ||
                         sdf_recognise(bytes, size) || dmk_recognise(bytes, size);
    return has_signature ? DISK_KNOWN_CONTENT : flat_weigh(bytes, size);
}

bool disk_is_bare_volume(const uint8_t *bytes, size_t size)
{
    return size > 0 && size % FLAT_TRACK_SIZE == 0 && flat_has_volume(bytes, size);
}

void disk_note_damage(struct disk *disk, const char *format, ...)
{
    if (!*disk->damage.message) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(disk->damage.message, sizeof disk->damage.message, format, arguments);
        va_end(arguments);
    }
}

static bool parse_into(struct disk *disk, const uint8_t *bytes, size_t size, struct error *error)
{
    if (hard_recognise_packed(bytes, size)) {
        return hard_parse_packed(disk, bytes, size, error);
    }
    if (size > DISK_MAX_FILE_SIZE) {
        return error_set(error, "a disk image may hold %d MB at most", DISK_MAX_FILE_SIZE >> 20);
    }
    if (hfe_recognise(bytes, size)) {
        return hfe_parse(disk, bytes, size, error);
    }
    if (sdf_recognise(bytes, size)) {
        return sdf_parse(disk, bytes, size, error);
    }
    if (dmk_recognise(bytes, size)) {
        return dmk_parse(disk, bytes, size, error);
    }
    return flat_parse(disk, bytes, size, error);
}

struct disk *disk_parse(const char *name, const uint8_t *bytes, size_t size, struct error *error)
{
    struct disk *disk = new_empty(name);
    if (!parse_into(disk, bytes, size, error)) {
        disk_free(disk);
        return NULL;
    }
    return disk;
}

static bool same_sector(const struct track *one, const struct track_sector *a,
                        const struct track *other, const struct track_sector *b)
{
    if (!b->id_sound || a->fm != b->fm || a->cylinder != b->cylinder || a->side != b->side ||
        a->number != b->number || a->size_code != b->size_code) {
        return false;
    }
    uint8_t data[2][TRACK_MAX_SECTOR_SIZE];
    return !a->has_data ||
           (b->has_data && a->deleted == b->deleted &&
            track_read_data(one, a, data[0]) == track_read_data(other, b, data[1]) &&
            memcmp(data[0], data[1], track_sector_size(a->size_code)) == 0);
}

/* Whether every sector of a track is also on the same track of `copy`. */
static bool check_track(const struct disk *disk, const struct disk *copy, unsigned cylinder,
                        unsigned side, struct error *error)
{
    struct track track;
    struct track kept;
    unsigned count = track_open(disk, cylinder, side, &track) ? track_mark_count(&track) : 0;
    unsigned kept_count = track_open(copy, cylinder, side, &kept) ? track_mark_count(&kept) : 0;
    for (unsigned i = 0; i < count; i++) {
        struct track_sector sector = track_sector(&track, i);
        bool found = !sector.id_sound;
        for (unsigned j = 0; j < kept_count && !found; j++) {
            struct track_sector candidate = track_sector(&kept, (i + j) % kept_count);
            found = same_sector(&track, &sector, &kept, &candidate);
        }
        if (!found) {
            return error_set(error, "sector %u of cylinder %u, side %u would be lost or changed",
                             sector.number, cylinder, side);
        }
    }
    return true;
}

static bool check_nothing_lost(const struct disk *disk, const struct buffer *file,
                               struct error *error)
{
    struct disk *copy = disk_parse("", file->bytes, file->size, error);
    bool whole = copy != NULL;
    for (unsigned track = 0; whole && track < 2U * disk->cylinders; track++) {
        whole = check_track(disk, copy, track / 2, track % 2, error);
    }
    disk_free(copy);
    return whole;
}

bool disk_serialize(const struct disk *disk, enum disk_format format, struct buffer *file,
                    struct error *error)
{
    if (disk_is_hard(disk) && format == DISK_VHD) {
        hard_write(disk, file);
        return true;
    }
    if (disk_is_hard(disk) || format == DISK_VHD) {
        return error_set(error, "the vhd format is for hard disks, and the others for floppies");
    }
    struct buffer image = {0};
    if (format == DISK_DMK) {
        dmk_write(disk, &image);
    } else if (format == DISK_SDF) {
        sdf_write(disk, &image);
    } else if (format == DISK_HFE) {
        hfe_write(disk, &image);
    } else {
        flat_write(disk, format, &image);
    }
    bool whole = check_nothing_lost(disk, &image, error);
    if (whole) {
        buffer_append(file, image.bytes, image.size);
    }
    buffer_free(&image);
    return whole || error_prefix(error, "the disk does not fit the %s format, though it fits dmk: ",
                                 disk_format_name(format));
}

uint32_t disk_checksum(const struct disk *disk)
{
    return disk_is_hard(disk) ? hard_checksum(disk)
                              : (uint32_t)crc32_z(0, disk->contents->bytes, disk->contents->size);
}

void disk_mark_written(struct disk *disk, unsigned cylinder, unsigned side)
{
    disk->writes++;
    disk->cylinders = (uint16_t)MAX_OF(disk->cylinders, cylinder + 1);
    disk->sides = (uint8_t)MAX_OF(disk->sides, side + 1);
}

struct track_layout disk_survey(const struct disk *disk, unsigned cylinder, unsigned side)
{
    struct track track;
    return track_open(disk, cylinder, side, &track) ? track_survey(&track)
                                                    : (struct track_layout){0};
}

static bool find_sector(const struct disk *disk, unsigned cylinder, unsigned side, unsigned number,
                        struct track *track, struct track_sector *sector)
{
    return cylinder < DISK_MAX_CYLINDERS && track_open(disk, cylinder, side, track) &&
           track_find_sector(track, number, sector) &&
           track_sector_size(sector->size_code) == DISK_SECTOR_SIZE;
}

/* A floppy's first track may be shorter than the others. An OS-9 disk knows its own shape. */
static bool locate(const struct disk *disk, uint32_t lsn, struct track *track,
                   struct track_sector *sector)
{
    struct track_layout first = disk_survey(disk, 0, 0);
    if (lsn < first.sectors) {
        return find_sector(disk, 0, 0, first.first_sector + lsn, track, sector);
    }
    uint8_t data[DISK_SECTOR_SIZE];
    struct rbf_identity shape;
    if (!find_sector(disk, 0, 0, first.first_sector, track, sector) ||
        !track_read_data(track, sector, data) || !rbf_parse_identity(data, &shape)) {
        shape.sides = disk_survey(disk, 0, 1).sectors ? 2 : 1;
        shape.track_sectors = disk_survey(disk, 1, 0).sectors;
    }
    if (shape.track_sectors == 0) {
        return false;
    }
    uint32_t index = 1 + (lsn - first.sectors) / shape.track_sectors;
    uint32_t number = first.first_sector + (lsn - first.sectors) % shape.track_sectors;
    return find_sector(disk, index / shape.sides, index % shape.sides, number, track, sector);
}

bool disk_read_sector(const struct disk *disk, uint32_t lsn, uint8_t sector[DISK_SECTOR_SIZE])
{
    if (!disk_is_hard(disk)) {
        struct track track;
        struct track_sector found;
        return locate(disk, lsn, &track, &found) && track_read_data(&track, &found, sector);
    }
    if (lsn >= disk->sector_count) {
        return false;
    }
    hard_read_sector(disk, lsn, sector);
    return true;
}

bool disk_write_sector(struct disk *disk, uint32_t lsn, const uint8_t sector[DISK_SECTOR_SIZE])
{
    struct track track;
    struct track_sector found;
    if (disk_is_hard(disk) && lsn < disk->sector_count) {
        hard_write_sector(disk, lsn, sector);
    } else if (!disk_is_hard(disk) && locate(disk, lsn, &track, &found)) {
        track_write_data(&track, &found, sector);
    } else {
        return false;
    }
    disk->writes++;
    return true;
}

bool disk_apply_patch(struct disk *disk, const uint8_t *patch, size_t size, struct error *error)
{
    if (!disk || disk->write_protected) {
        return error_set(error, disk ? "the disk is write-protected" : "the drive is empty");
    }
    size -= size % DISK_PATCH_ENTRY_SIZE;
    for (size_t at = 0; at < size; at += DISK_PATCH_ENTRY_SIZE) {
        uint8_t sector[DISK_SECTOR_SIZE];
        if (!disk_read_sector(disk, get_be24(patch + at), sector)) {
            return error_set(error, "sector %u of the disk is missing or damaged",
                             get_be24(patch + at));
        }
    }
    for (size_t at = 0; at < size; at += DISK_PATCH_ENTRY_SIZE) {
        disk_write_sector(disk, get_be24(patch + at), patch + at + 3);
    }
    return true;
}

void disk_state(struct disk **disk, struct state *state)
{
    bool present = *disk && !state->loading; /* a drive that a file lacks is empty */
    STATE(state, "present", &present);
    if (!present) {
        disk_free(*disk);
        *disk = NULL;
        return;
    }
    if (!*disk) {
        *disk = new_empty("");
    }
    struct disk *self = *disk;
    state_text(state, "name", self->name, sizeof self->name);
    STATE_BELOW(state, "format", &self->format, DISK_FORMAT_COUNT);
    STATE(state, "write_protected", &self->write_protected);
    STATE(state, "writes", &self->writes);
    STATE_BELOW(state, "cylinders", &self->cylinders, DISK_MAX_CYLINDERS + 1);
    STATE_BELOW(state, "sides", &self->sides, 3);
    STATE_BELOW(state, "track_length", &self->track_length, TRACK_MAX_LENGTH + 1);
    if (!state_require(state, self->track_length >= TRACK_MIN_LENGTH, "track_length")) {
        self->track_length = TRACK_USUAL_LENGTH;
    }
    STATE_BELOW(state, "header_size", &self->header_size, DISK_HEADER_SIZE + 1);
    state_bytes(state, "header", self->header, self->header_size);
    if (disk_is_hard(self)) {
        hard_state(self, state);
        return;
    }
    state_region(state, "contents", self->contents);
    if (state->loading) {
        self->sector_count = self->slot_count = 0;
        shared_bytes_free(&self->slots);
        region_free(self->chunks);
    }
}
