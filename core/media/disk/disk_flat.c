/* Works out the tracks that an image of bare sectors came from, and reads those with no header. */
#include "core/media/disk/disk_flat.h"

#include <string.h>

#include "core/base/alloc.h"
#include "core/base/bytes.h"
#include "core/media/filesystems/basic_dos.h"
#include "core/media/filesystems/rbf_layout.h"

enum {
    LARGEST_FLOPPY = DISK_MAX_CYLINDERS * FLAT_TRACK_SIZE,
    DRAGON128_INTERLEAVE = 3,
    DECB_FILLER = 0xFF, /* which is also an empty directory */
};

static size_t layout_size(const struct track_layout *layout)
{
    return layout->sectors * track_sector_size(layout->size_code);
}

void flat_use_layout(struct flat *flat, unsigned sectors, unsigned interleave)
{
    flat->first = flat->other = (struct track_layout){
        .sectors = (uint8_t)MIN_OF(sectors, UINT8_MAX),
        .first_sector = 1,
        .size_code = FLAT_SIZE_CODE,
        .interleave = (uint8_t)interleave,
    };
}

bool flat_has_identity(const uint8_t *data, size_t size, struct rbf_identity *identity)
{
    return size >= DISK_SECTOR_SIZE && rbf_parse_identity(data, identity);
}

bool flat_check_end(struct disk *disk, const struct rbf_identity *identity, const uint8_t *map,
                    uint32_t present, struct error *error)
{
    uint32_t clusters =
        MIN_OF(identity->sector_count / identity->cluster_size, identity->map_size * 8U);
    bool whole = identity->root < present;
    for (uint32_t i = present / identity->cluster_size; whole && i < clusters; i++) {
        whole = !rbf_map_get(map, i);
    }
    if (whole) {
        return true;
    }
    disk_note_damage(disk,
                     "the image is truncated: it has %u of the disk's %u sectors, and files in the "
                     "rest are lost",
                     present, identity->sector_count);
    return (present >= FLAT_TRACK_SECTORS && identity->root < present) ||
           error_set(error, "the image is truncated: it has %u of the disk's %u sectors", present,
                     identity->sector_count);
}

/* A track with more sectors than a real one has room for is made longer. Returns 0 if none fits. */
static unsigned track_length_for(const struct track_layout *layout)
{
    enum { STEP = 250 };
    unsigned length = TRACK_USUAL_LENGTH;
    while (length <= TRACK_MAX_LENGTH && !track_layout_fits(layout, length)) {
        length += STEP;
    }
    return length <= TRACK_MAX_LENGTH ? length : 0;
}

bool flat_build_tracks(struct disk *disk, const struct flat *flat, struct error *error)
{
    unsigned length = track_length_for(&flat->other);
    if (length == 0) {
        return error_set(error, "%u sectors of %zu bytes do not fit on a track",
                         flat->other.sectors, track_sector_size(flat->other.size_code));
    }
    size_t size = MAX_OF(MAX_OF(flat->size, flat->full_size), layout_size(&flat->first));
    size_t track_size = layout_size(&flat->other);
    size_t tracks = 1 + (size - layout_size(&flat->first) + track_size - 1) / track_size;
    size_t cylinders = (tracks + flat->sides - 1) / flat->sides;
    if (cylinders > DISK_MAX_CYLINDERS) {
        return error_set(error, "the image has %zu cylinders, and a floppy has %d at most",
                         cylinders, DISK_MAX_CYLINDERS);
    }
    disk_make_surfaces(disk, (unsigned)cylinders, flat->sides, length);

    size_t offset = 0;
    for (unsigned i = 0; i < tracks; i++) {
        const struct track_layout *layout = i == 0 ? &flat->first : &flat->other;
        uint8_t data[TRACK_MAX_LENGTH];
        memset(data, flat->filler, layout_size(layout));
        if (offset < flat->size) {
            memcpy(data, flat->data + offset, MIN_OF(layout_size(layout), flat->size - offset));
        }
        struct track track;
        if (track_open(disk, i / flat->sides, i % flat->sides, &track)) {
            track_format(&track, layout, i / flat->sides, i % flat->sides, data);
        }
        offset += layout_size(layout);
    }
    return true;
}

static bool finish_os9(struct disk *disk, struct flat *flat, const struct rbf_identity *identity,
                       struct error *error)
{
    if (identity->interleave > 0 && identity->interleave < flat->other.sectors) {
        flat->first.interleave = flat->other.interleave = identity->interleave;
    }
    flat->filler = FLAT_FILLER;
    flat->full_size = (size_t)identity->sector_count * DISK_SECTOR_SIZE;
    uint32_t present = (uint32_t)(flat->size / DISK_SECTOR_SIZE);
    return flat_check_end(disk, identity, flat->data + DISK_SECTOR_SIZE, present, error) &&
           flat_build_tracks(disk, flat, error);
}

/* The number of sides that puts a directory with files, or DragonDOS's own, in its place; or 0. */
static unsigned sides_by_directory(const uint8_t *data, size_t size)
{
    for (size_t sides = 1; sides <= 2; sides++) {
        size_t dragondos = DRAGONDOS_DIRECTORY_TRACK * sides * FLAT_TRACK_SIZE;
        if (dragondos + FLAT_TRACK_SIZE <= size && dragondos_sides(data + dragondos) == sides) {
            return (unsigned)sides;
        }
    }
    for (size_t sides = 1; sides <= 2; sides++) {
        size_t decb = DECB_DIRECTORY_TRACK * sides * FLAT_TRACK_SIZE;
        if (decb + FLAT_TRACK_SIZE <= size && decb_count_files(data + decb) > 0) {
            return (unsigned)sides;
        }
    }
    return 0;
}

bool flat_finish_floppy(struct disk *disk, struct flat *flat, struct error *error)
{
    struct rbf_identity identity;
    if (flat_has_identity(flat->data, flat->size, &identity)) {
        return finish_os9(disk, flat, &identity, error);
    }
    size_t track_size = layout_size(&flat->other);
    if (flat->size < track_size) {
        return error_set(error, "the image is truncated or no disk: it has only %zu bytes",
                         flat->size);
    }
    size_t tracks = flat->size / track_size;
    size_t least = (size_t)FLAT_LEAST_CYLINDERS * flat->sides;
    const char *doubt =
        sides_by_directory(flat->data, flat->size) ? "" : " or for another computer";
    flat->filler = DECB_FILLER;
    if (tracks < least && track_size == FLAT_TRACK_SIZE && disk->format == DISK_RAW) {
        flat->full_size = least * track_size;
        disk_note_damage(disk, "the image is short%s: it has %zu of %zu tracks; the rest are blank",
                         doubt, tracks, least);
    } else if (flat->size % track_size != 0) {
        disk_note_damage(disk, "the image is damaged%s: it ends %zu bytes into track %zu", doubt,
                         flat->size % track_size, tracks);
    }
    return flat_build_tracks(disk, flat, error);
}

unsigned flat_guess_sides(const struct flat *flat)
{
    size_t track_size = layout_size(&flat->other);
    unsigned sides = track_size == FLAT_TRACK_SIZE ? sides_by_directory(flat->data, flat->size) : 0;
    return sides ? sides : flat->size / track_size > FLAT_MOST_CYLINDERS ? 2 : 1;
}

/* How many files of the root directory have sound descriptors, if `gap` sectors follow the first
 * track. */
static unsigned count_sound_files(const struct flat *flat, const struct rbf_identity *identity,
                                  uint32_t gap)
{
    unsigned count = 0;
    uint32_t directory = identity->root + 1;
    if (directory >= DRAGON128_FIRST_TRACK_SECTORS) {
        return 0;
    }
    const uint8_t *entries = flat->data + (size_t)directory * DISK_SECTOR_SIZE;
    for (size_t at = 0; at < DISK_SECTOR_SIZE; at += RBF_ENTRY_SIZE) {
        uint32_t lsn = get_be24(entries + at + RBF_NAME_LENGTH);
        size_t offset = (size_t)(lsn + gap) * DISK_SECTOR_SIZE;
        uint32_t sectors;
        count += entries[at] && lsn >= DRAGON128_FIRST_TRACK_SECTORS && offset < flat->size &&
                 rbf_check_descriptor(flat->data + offset, identity, &sectors) && sectors > 0;
    }
    return count;
}

/* Two of the three layouts have the same size. The right one is the one whose files make sense. */
static enum disk_format dragon128_layout(const struct flat *flat,
                                         const struct rbf_identity *identity)
{
    size_t sectors = flat->size / DISK_SECTOR_SIZE;
    if (sectors % DRAGON128_TRACK_SECTORS != 0) {
        return DISK_DRAGON128_PACKED;
    }
    unsigned packed = count_sound_files(flat, identity, 0);
    unsigned padded = count_sound_files(flat, identity, DRAGON128_MISSING_SECTORS);
    if (packed != padded) {
        return packed > padded ? DISK_DRAGON128_SPARES : DISK_DRAGON128_PADDED;
    }
    return identity->sector_count == sectors ? DISK_DRAGON128_SPARES : DISK_DRAGON128_PADDED;
}

static bool parse_dragon128(struct disk *disk, struct flat *flat,
                            const struct rbf_identity *identity, struct error *error)
{
    disk->format = dragon128_layout(flat, identity);
    struct buffer packed = {0};
    if (disk->format == DISK_DRAGON128_PADDED) {
        size_t second_track = (size_t)DRAGON128_TRACK_SECTORS * DISK_SECTOR_SIZE;
        buffer_append(&packed, flat->data,
                      (size_t)DRAGON128_FIRST_TRACK_SECTORS * DISK_SECTOR_SIZE);
        buffer_append(&packed, flat->data + second_track, flat->size - second_track);
        flat->data = packed.bytes;
        flat->size = packed.size;
    }
    flat_use_layout(flat, DRAGON128_TRACK_SECTORS, DRAGON128_INTERLEAVE);
    flat->first.first_sector = flat->other.first_sector = 0;
    flat->first.fm = true;
    flat->first.sectors = DRAGON128_FIRST_TRACK_SECTORS;
    bool parsed = flat_finish_floppy(disk, flat, error);
    buffer_free(&packed);
    return parsed;
}

static bool is_dragon128(const struct rbf_identity *identity)
{
    return identity->track_sectors == DRAGON128_TRACK_SECTORS &&
           (identity->first_track_sectors == DRAGON128_FIRST_TRACK_SECTORS ||
            identity->sector_count % DRAGON128_TRACK_SECTORS == DRAGON128_FIRST_TRACK_SECTORS ||
            identity->first_track_sectors == 0);
}

static bool is_hard(const char *name, size_t size, const struct rbf_identity *identity)
{
    if (disk_format_from_path(name, DISK_RAW) == DISK_VHD) {
        return true;
    }
    if (!identity) {
        return size > LARGEST_FLOPPY;
    }
    size = MAX_OF(size, (size_t)identity->sector_count * DISK_SECTOR_SIZE);
    return identity->hard || size > LARGEST_FLOPPY;
}

static bool parse_headerless(struct disk *disk, const uint8_t *bytes, size_t size,
                             struct error *error)
{
    struct rbf_identity identity = {0};
    bool os9 = flat_has_identity(bytes, size, &identity);
    struct flat flat = {bytes, size, .sides = identity.sides};
    flat_use_layout(&flat, os9 ? identity.track_sectors : FLAT_TRACK_SECTORS,
                    FLAT_RSDOS_INTERLEAVE);
    bool is_hard_disk =
        is_hard(disk->name, size, os9 ? &identity : NULL) || track_length_for(&flat.other) == 0;
    if (size % DISK_SECTOR_SIZE != 0 && (os9 || is_hard_disk)) {
        disk_note_damage(disk, "the image has %zu bytes after its last whole sector",
                         size % DISK_SECTOR_SIZE);
        flat.size -= size % DISK_SECTOR_SIZE;
    }
    if (flat.size == 0) {
        return error_set(error, "the image is truncated: %zu bytes are less than a sector", size);
    }
    if (is_hard_disk) {
        return hard_parse(disk, bytes, flat.size, error);
    }
    if (os9 && is_dragon128(&identity)) {
        return parse_dragon128(disk, &flat, &identity, error);
    }
    disk->format = DISK_RAW;
    flat.sides = os9 ? flat.sides : flat_guess_sides(&flat);
    return flat_finish_floppy(disk, &flat, error);
}

/* The identification sector alone is too easy to match by chance. */
static bool has_os9_root(const uint8_t *data, size_t size)
{
    struct rbf_identity identity;
    uint32_t sectors;
    if (!flat_has_identity(data, size, &identity) || identity.root >= size / DISK_SECTOR_SIZE) {
        return false;
    }
    const uint8_t *root = data + (size_t)identity.root * DISK_SECTOR_SIZE;
    return root[FD_ATT] & RBF_DIRECTORY && rbf_check_descriptor(root, &identity, &sectors) &&
           sectors > 0;
}

bool flat_has_volume(const uint8_t *data, size_t size)
{
    return has_os9_root(data, size) || sides_by_directory(data, size) != 0;
}

enum disk_evidence flat_weigh(const uint8_t *bytes, size_t size)
{
    static const uint8_t usual_tracks[] = {35, 36, 40, 70, 80, 160};
    size_t header_size = jvc_header_size(bytes, size);
    const uint8_t *data = bytes + header_size;
    size_t data_size = size - header_size;
    if (vdk_recognise(bytes, size) || flat_has_volume(data, data_size)) {
        return DISK_KNOWN_CONTENT;
    }
    for (size_t i = 0; i < COUNT_OF(usual_tracks); i++) {
        if (data_size == (size_t)usual_tracks[i] * FLAT_TRACK_SIZE) {
            return DISK_USUAL_SIZE;
        }
    }
    bool is_floppy = data_size >= (size_t)FLAT_LEAST_CYLINDERS * FLAT_TRACK_SIZE &&
                     (header_size > 0 || data_size % FLAT_TRACK_SIZE == 0);
    bool is_hard_disk = size > LARGEST_FLOPPY && size % DISK_SECTOR_SIZE == 0;
    return is_floppy || is_hard_disk ? DISK_LARGE_ENOUGH : DISK_NO_EVIDENCE;
}

bool flat_parse(struct disk *disk, const uint8_t *bytes, size_t size, struct error *error)
{
    if (vdk_recognise(bytes, size)) {
        return vdk_parse(disk, bytes, size, error);
    }
    if (jvc_header_size(bytes, size) != 0 &&
        disk_format_from_path(disk->name, DISK_RAW) != DISK_VHD) {
        return jvc_parse(disk, bytes, size, error);
    }
    return parse_headerless(disk, bytes, size, error);
}
