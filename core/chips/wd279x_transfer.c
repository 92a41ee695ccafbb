/* Finding, reading and writing the fields of a track, one event to a byte. */
#include "core/chips/wd279x_private.h"

/* Bytes that Write Track does not take literally. */
enum { FORMAT_SYNC = 0xF5, FORMAT_INDEX_SYNC = 0xF6, FORMAT_CRC = 0xF7 };

/* Searching for ID fields */

static void await_id(struct wd279x *fdc, uint64_t time)
{
    uint64_t soonest = SCHEDULER_NEVER;
    struct track track;
    unsigned count = under_head(fdc, &track) ? track_mark_count(&track) : 0;
    for (unsigned i = 0; i < count; i++) {
        bool fm;
        unsigned offset = track_mark(&track, i, &fm);
        uint64_t arrival = time_of(fdc, time, offset);
        if (fm == fdc->fm && arrival < soonest) {
            soonest = arrival;
            fdc->offset = (uint16_t)offset;
        }
    }
    if (soonest >= fdc->give_up) {
        schedule(fdc, SEARCHING, time_of(fdc, time, 0));
    } else {
        /* Read Address hands the field over as it goes by. The others see all of it first. */
        unsigned seen = command_kind(fdc) == READ_ADDRESS ? 1 : TRACK_ID_SIZE;
        schedule(fdc, AT_ID, soonest + bytes_to_ticks(fdc, seen));
    }
}

void wd279x_start_search(struct wd279x *fdc, uint64_t time)
{
    fdc->give_up = time_of(fdc, time, 0) +
                   (uint64_t)(SEARCH_REVOLUTIONS - 1) * track_length(fdc) * fdc->byte_ticks;
    await_id(fdc, time);
}

static void keep_searching(struct wd279x *fdc, uint64_t time)
{
    /* The chip counts index pulses, and an empty drive gives none. */
    if (!selected_disk(fdc)) {
        wd279x_start_search(fdc, time);
    } else if (time >= fdc->give_up) {
        finish(fdc, NOT_FOUND);
    } else {
        await_id(fdc, time);
    }
}

static bool is_wanted(const struct wd279x *fdc, const struct track_sector *sector)
{
    if (sector->cylinder != fdc->track) {
        return false;
    }
    if (fdc->head_status) {
        return true;
    }
    bool compare = fdc->model == WD2797 || fdc->command & COMPARE_SIDE;
    bool side = fdc->command & (fdc->model == WD2797 ? SIDE_OUTPUT : EXPECTED_SIDE);
    return sector->number == fdc->sector && (!compare || (sector->side & 1) == side);
}

/* Reads the field that follows a mark. The CRC is handed over too, unless it is a sector's. */
static void start_reading(struct wd279x *fdc, const struct track *track, unsigned mark,
                          size_t count, uint64_t time)
{
    fdc->crc = track_crc(track_crc_before_mark(fdc->fm), track_get(track, mark));
    fdc->offset = (uint16_t)(mark + track_width(fdc->fm));
    fdc->remaining = (uint16_t)count;
    schedule(fdc, READING, time_of(fdc, time, mark + 2 * track_width(fdc->fm)));
}

static void check_id(struct wd279x *fdc, uint64_t time)
{
    struct track track;
    if (!under_head(fdc, &track)) {
        keep_searching(fdc, time);
        return;
    }
    if (command_kind(fdc) == READ_ADDRESS) {
        fdc->sector = track_get(&track, fdc->offset + track_width(fdc->fm));
        start_reading(fdc, &track, fdc->offset, TRACK_ID_SIZE - 1, time);
        return;
    }
    struct track_sector sector = track_sector_at(&track, fdc->offset, fdc->fm);
    bool wanted = is_wanted(fdc, &sector);
    if (wanted) {
        fdc->status = (fdc->status & ~CRC_ERROR) | (sector.id_sound ? 0 : CRC_ERROR);
    }
    bool other_lengths = fdc->model == WD2797 && !(fdc->command & IBM_LENGTHS);
    size_t size = track_sector_size((uint8_t)(sector.size_code + other_lengths));
    if (!wanted || !sector.id_sound || (command_kind(fdc) == READ_SECTOR && !sector.has_data)) {
        keep_searching(fdc, time);
    } else if (fdc->head_status) {
        finish(fdc, 0);
    } else if (command_kind(fdc) == READ_SECTOR) {
        fdc->status = (fdc->status & ~DELETED_RECORD) | (sector.deleted ? DELETED_RECORD : 0);
        start_reading(fdc, &track, sector.data_offset, size, time);
    } else {
        fdc->remaining = (uint16_t)size;
        schedule(fdc, AWAITING_DATA, time + bytes_to_ticks(fdc, 2));
    }
}

static void end_sector(struct wd279x *fdc, uint64_t time)
{
    if (fdc->command & MULTIPLE && command_kind(fdc) < READ_ADDRESS) {
        fdc->sector++;
        wd279x_start_search(fdc, time);
    } else {
        finish(fdc, 0);
    }
}

/* Reading */

static uint8_t take_byte(struct wd279x *fdc)
{
    struct track track;
    uint8_t byte = under_head(fdc, &track) ? track_get(&track, fdc->offset) : 0;
    fdc->offset += track_width(fdc->fm);
    fdc->crc = track_crc(fdc->crc, byte);
    return byte;
}

static void read_byte(struct wd279x *fdc, uint64_t time)
{
    fdc->data = take_byte(fdc);
    if (fdc->remaining-- > 1) {
        schedule(fdc, READING, time + bytes_to_ticks(fdc, 1));
    } else {
        schedule(fdc, AFTER_READ, time + bytes_to_ticks(fdc, CRC_SIZE));
    }
    request(fdc);
}

static void end_read(struct wd279x *fdc, uint64_t time)
{
    for (unsigned i = 0; i < CRC_SIZE && command_kind(fdc) == READ_SECTOR; i++) {
        take_byte(fdc);
    }
    if (fdc->crc != 0 && command_kind(fdc) != READ_TRACK) {
        finish(fdc, CRC_ERROR);
    } else {
        end_sector(fdc, time);
    }
}

/* Writing */

/* The track to write on. A disk that arrives in mid-command may be protected. */
static bool open_for_writing(struct wd279x *fdc, struct track *track)
{
    struct disk *disk = selected_disk(fdc);
    if (!under_head(fdc, track) || disk->write_protected) {
        return false;
    }
    disk_mark_written(disk, disk_cylinder(fdc, disk), fdc->side);
    return true;
}

static void put_byte(struct wd279x *fdc, uint8_t byte)
{
    struct track track;
    if (open_for_writing(fdc, &track)) {
        track_put(&track, fdc->offset, fdc->fm, byte);
    }
    fdc->offset += track_width(fdc->fm);
    fdc->crc = track_crc(fdc->crc, byte);
}

static void put_crc(struct wd279x *fdc)
{
    uint16_t crc = fdc->crc;
    put_byte(fdc, (uint8_t)(crc >> 8));
    put_byte(fdc, (uint8_t)crc);
}

/* A byte that comes too late is written as zero. */
static uint8_t given_byte(struct wd279x *fdc)
{
    if (fdc->drq) {
        fdc->status |= LOST_DATA;
        return 0;
    }
    return fdc->data;
}

static void ask_for_first_byte(struct wd279x *fdc, uint64_t time)
{
    /* The write gate opens 11 bytes after the ID field in FM, and 22 in MFM. */
    schedule(fdc, BEFORE_WRITE, time + bytes_to_ticks(fdc, fdc->fm ? 9 : 20));
    request(fdc);
}

static void start_writing(struct wd279x *fdc, uint64_t time)
{
    if (fdc->drq) {
        set_outputs(fdc, false, fdc->intrq);
        finish(fdc, LOST_DATA);
        return;
    }
    fdc->offset = (uint16_t)position(fdc, time);
    struct track track;
    if (open_for_writing(fdc, &track)) {
        fdc->offset = (uint16_t)track_put_preamble(&track, fdc->offset, fdc->fm);
    }
    fdc->crc = track_crc_before_mark(fdc->fm);
    put_byte(fdc, fdc->command & WRITE_DELETED ? TRACK_DELETED_MARK : TRACK_DATA_MARK);
    schedule(fdc, WRITING, time_of(fdc, time, fdc->offset));
}

static void write_byte(struct wd279x *fdc, uint64_t time)
{
    put_byte(fdc, given_byte(fdc));
    if (fdc->remaining-- > 1) {
        schedule(fdc, WRITING, time + bytes_to_ticks(fdc, 1));
        request(fdc);
        return;
    }
    put_crc(fdc);
    put_byte(fdc, 0xFF);
    schedule(fdc, AFTER_WRITE, time + bytes_to_ticks(fdc, 1 + CRC_SIZE + 1));
}

static void format_byte(struct wd279x *fdc, uint64_t time)
{
    if (fdc->offset + track_width(fdc->fm) > track_length(fdc)) {
        set_outputs(fdc, false, fdc->intrq);
        finish(fdc, 0);
        return;
    }
    uint8_t byte = given_byte(fdc);
    bool data_mark = byte >= TRACK_DELETED_MARK && byte <= TRACK_DATA_MARK;
    if ((fdc->fm || fdc->last_written == FORMAT_SYNC) && (byte == TRACK_ID_MARK || data_mark)) {
        struct track track;
        if (byte == TRACK_ID_MARK && open_for_writing(fdc, &track)) {
            track_add_mark(&track, fdc->offset, fdc->fm);
        }
        fdc->crc = track_crc_before_mark(fdc->fm);
    }
    if (byte == FORMAT_CRC) {
        put_crc(fdc);
    } else if (!fdc->fm && (byte == FORMAT_SYNC || byte == FORMAT_INDEX_SYNC)) {
        put_byte(fdc, byte == FORMAT_SYNC ? TRACK_SYNC : TRACK_INDEX_SYNC);
    } else {
        put_byte(fdc, byte);
    }
    fdc->last_written = byte;
    schedule(fdc, FORMATTING, time + bytes_to_ticks(fdc, byte == FORMAT_CRC ? CRC_SIZE : 1));
    request(fdc);
}

static void start_track(struct wd279x *fdc, uint64_t time)
{
    struct track track;
    fdc->offset = 0;
    if (!selected_disk(fdc)) {
        schedule(fdc, AT_TRACK_START, time_of(fdc, time, 0));
    } else if (command_kind(fdc) == READ_TRACK) {
        fdc->remaining = (uint16_t)(track_length(fdc) / track_width(fdc->fm));
        schedule(fdc, READING, time + bytes_to_ticks(fdc, 1));
    } else if (fdc->drq) {
        set_outputs(fdc, false, fdc->intrq);
        finish(fdc, LOST_DATA);
    } else {
        if (open_for_writing(fdc, &track)) {
            track_forget_marks(&track);
        }
        fdc->last_written = 0;
        format_byte(fdc, time);
    }
}

void wd279x_transfer(struct wd279x *fdc, uint64_t time)
{
    static void (*const actions[PHASE_COUNT])(struct wd279x * fdc, uint64_t time) = {
        [SEARCHING] = keep_searching,
        [AT_ID] = check_id,
        [READING] = read_byte,
        [AFTER_READ] = end_read,
        [AWAITING_DATA] = ask_for_first_byte,
        [BEFORE_WRITE] = start_writing,
        [WRITING] = write_byte,
        [AFTER_WRITE] = end_sector,
        [AT_TRACK_START] = start_track,
        [FORMATTING] = format_byte,
    };
    actions[fdc->phase](fdc, time);
}
