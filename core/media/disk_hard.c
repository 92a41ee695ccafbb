/* Hard disks. The packed form is a signature, the number of sectors, and a patch. */
#include <string.h>

#include "core/base/bytes.h"
#include "core/media/disk_formats.h"

static const char signature[8] = "DRAIGVHD";

_Static_assert((int)DISK_SECTOR_SIZE == (int)REGION_PAGE_SIZE, "a sector has one dirty flag");

enum { PACKED_HEADER_SIZE = sizeof signature + 4 };

bool hard_make_sectors(struct disk *disk, size_t sector_count, struct error *error)
{
    if (sector_count > DISK_MAX_FILE_SIZE / DISK_SECTOR_SIZE) {
        return error_set(error, "the hard disk has %zu MB, and the limit is %d",
                         sector_count * DISK_SECTOR_SIZE >> 20, DISK_MAX_FILE_SIZE >> 20);
    }
    disk->format = DISK_VHD;
    disk->sector_count = (uint32_t)sector_count;
    region_resize(disk->contents, sector_count * DISK_SECTOR_SIZE);
    return true;
}

bool hard_is_blank(const uint8_t sector[DISK_SECTOR_SIZE])
{
    static const uint8_t zeros[DISK_SECTOR_SIZE];
    return memcmp(sector, zeros, sizeof zeros) == 0;
}

bool hard_recognise_packed(const uint8_t *bytes, size_t size)
{
    return size >= PACKED_HEADER_SIZE && memcmp(bytes, signature, sizeof signature) == 0;
}

bool hard_parse_packed(struct disk *disk, const uint8_t *bytes, size_t size, struct error *error)
{
    bool parsed =
        hard_make_sectors(disk, get_be32(bytes + sizeof signature), error) &&
        disk_apply_patch(disk, bytes + PACKED_HEADER_SIZE, size - PACKED_HEADER_SIZE, error);
    disk->writes = 0;
    return parsed;
}

void disk_pack_hard(const struct disk *disk, struct buffer *file)
{
    buffer_append(file, signature, sizeof signature);
    put_be32(buffer_extend(file, 4), disk->sector_count);
    for (uint32_t lsn = 0; lsn < disk->sector_count; lsn++) {
        const uint8_t *sector = disk->contents->bytes + (size_t)lsn * DISK_SECTOR_SIZE;
        /* Even reading a page that was never written makes some hosts allocate it. */
        bool untouched = !disk->contents->base && !disk->contents->dirty[lsn];
        if (!untouched && !hard_is_blank(sector)) {
            put_be24(buffer_extend(file, 3), lsn);
            buffer_append(file, sector, DISK_SECTOR_SIZE);
        }
    }
}
