#include "core/chips/wd279x.h"

#include "core/base/alloc.h"

enum status {
    BUSY = 0x01,
    INDEX = 0x02,        /* Type I, */
    DATA_REQUEST = 0x02, /* and the others */
    TRACK_0 = 0x04,
    LOST_DATA = 0x04,
    CRC_ERROR = 0x08,
    NOT_FOUND = 0x10, /* a seek error in Type I */
    HEAD_LOADED = 0x20,
    DELETED_RECORD = 0x20,
    WRITE_PROTECT = 0x40,
};

/* The top four bits of a command. Those of step and sector commands also hold a flag. */
enum command {
    RESTORE = 0x00,
    SEEK = 0x10,
    STEP = 0x20,
    STEP_IN = 0x40,
    STEP_OUT = 0x60,
    READ_SECTOR = 0x80,
    WRITE_SECTOR = 0xA0,
    READ_ADDRESS = 0xC0,
    FORCE_INTERRUPT = 0xD0,
    READ_TRACK = 0xE0,
    WRITE_TRACK = 0xF0,
};

enum command_flag {
    STEP_RATE = 0x03, /* Type I */
    VERIFY = 0x04,
    LOAD_HEAD = 0x08,
    UPDATE_TRACK = 0x10,

    WRITE_DELETED = 0x01, /* Types II and III */
    SIDE_OUTPUT = 0x02,   /* WD2797 */
    IBM_LENGTHS = 0x08,
    COMPARE_SIDE = 0x02, /* WD1773 */
    EXPECTED_SIDE = 0x08,
    SETTLE = 0x04,
    MULTIPLE = 0x10,

    INTERRUPT_ON_INDEX = 0x04, /* Type IV */
    INTERRUPT_NOW = 0x08,
};

/* Bytes that Write Track does not take literally. */
enum { FORMAT_SYNC = 0xF5, FORMAT_INDEX_SYNC = 0xF6, FORMAT_CRC = 0xF7 };

/* Snapshots hold these numbers. */
enum phase {
    IDLE,
    STEPPING,
    SETTLING,
    SEARCHING, /* with no ID field ahead */
    AT_ID,
    READING,
    AFTER_READ,
    AWAITING_DATA,
    BEFORE_WRITE,
    WRITING,
    AFTER_WRITE,
    AT_TRACK_START,
    FORMATTING,
    AT_INDEX_INTERRUPT,
    PHASE_COUNT,
};

enum {
    BYTE_MICROSECONDS = 32,
    DECODE_MICROSECONDS = 48,
    SETTLE_MICROSECONDS = 30000,
    ACTIVE_MICROSECONDS = 1500000,
    INDEX_PULSE_BYTES = 125,
    SEARCH_REVOLUTIONS = 5,
    LAST_CYLINDER = DISK_MAX_CYLINDERS - 1,
    CRC_SIZE = 2,
};

static enum command command_kind(const struct wd279x *fdc)
{
    unsigned top = fdc->command & 0xF0;
    return (enum command)(top >= STEP && top < READ_ADDRESS ? top & 0xE0 : top);
}

static struct disk *selected_disk(const struct wd279x *fdc)
{
    return fdc->drive < WD279X_DRIVES ? fdc->disks[fdc->drive] : NULL;
}

/*
 * An image does not say which kind of drive it is in. A guest that has stepped twice for each track
 * of a 48 tpi disk takes the drive for a 96 tpi one, and is given what it expects.
 */
static unsigned disk_cylinder(const struct wd279x *fdc, const struct disk *disk)
{
    unsigned steps = fdc->cylinders[fdc->drive];
    bool doubled = steps == 2U * fdc->track && disk->cylinders <= DISK_MAX_48_TPI_CYLINDERS;
    return doubled ? fdc->track : steps;
}

/* Looked up afresh each time, since the drive, the side and the disk may change at any moment. */
static bool under_head(const struct wd279x *fdc, struct track *track)
{
    const struct disk *disk = selected_disk(fdc);
    return disk && track_open(disk, disk_cylinder(fdc, disk), fdc->side, track);
}

static bool at_track_0(const struct wd279x *fdc)
{
    return fdc->drive < WD279X_DRIVES && fdc->cylinders[fdc->drive] == 0;
}

static unsigned track_length(const struct wd279x *fdc)
{
    const struct disk *disk = selected_disk(fdc);
    return disk ? disk->track_length : TRACK_USUAL_LENGTH;
}

/* All disks have turned since power-on, so the time alone says what is under the head. */
static unsigned position(const struct wd279x *fdc, uint64_t time)
{
    return (unsigned)(time / fdc->byte_ticks % track_length(fdc));
}

/* When an offset in the track next reaches the head, after `time`. */
static uint64_t time_of(const struct wd279x *fdc, uint64_t time, unsigned offset)
{
    unsigned length = track_length(fdc);
    unsigned ahead = (offset % length + length - position(fdc, time) - 1) % length + 1;
    return (time / fdc->byte_ticks + ahead) * fdc->byte_ticks;
}

/* The same span in the selected density. */
static uint64_t bytes_to_ticks(const struct wd279x *fdc, unsigned count)
{
    return (uint64_t)count * track_width(fdc->fm) * fdc->byte_ticks;
}

static void schedule(struct wd279x *fdc, enum phase phase, uint64_t due)
{
    fdc->phase = (uint8_t)phase;
    scheduler_at(fdc->scheduler, &fdc->event, due);
}

static uint64_t after(const struct wd279x *fdc, uint64_t time, unsigned microseconds)
{
    return time + scheduler_microseconds(fdc->scheduler, microseconds);
}

static void set_outputs(struct wd279x *fdc, bool drq, bool intrq)
{
    if (drq != fdc->drq || intrq != fdc->intrq) {
        fdc->drq = drq;
        fdc->intrq = intrq;
        fdc->changed(fdc->context);
    }
}

static void finish(struct wd279x *fdc, uint8_t errors)
{
    fdc->status = (fdc->status | errors) & ~BUSY;
    fdc->phase = IDLE;
    set_outputs(fdc, fdc->drq, true);
}

/* Offers a byte, or asks for one. */
static void request(struct wd279x *fdc)
{
    if (fdc->drq) {
        fdc->status |= LOST_DATA;
    }
    set_outputs(fdc, true, fdc->intrq);
}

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

static void start_search(struct wd279x *fdc, uint64_t time)
{
    fdc->give_up = time_of(fdc, time, 0) +
                   (uint64_t)(SEARCH_REVOLUTIONS - 1) * track_length(fdc) * fdc->byte_ticks;
    await_id(fdc, time);
}

static void keep_searching(struct wd279x *fdc, uint64_t time)
{
    /* The chip counts index pulses, and an empty drive gives none. */
    if (!selected_disk(fdc)) {
        start_search(fdc, time);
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
        start_search(fdc, time);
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

/* Starting commands */

static void after_settling(struct wd279x *fdc, uint64_t time)
{
    enum command kind = command_kind(fdc);
    const struct disk *disk = selected_disk(fdc);
    if ((kind == WRITE_SECTOR || kind == WRITE_TRACK) && disk && disk->write_protected) {
        finish(fdc, WRITE_PROTECT);
    } else if (kind == READ_TRACK) {
        schedule(fdc, AT_TRACK_START, time_of(fdc, time, 0));
    } else if (kind == WRITE_TRACK) {
        /* The first byte is due within three byte times, but is not missed before the index. */
        schedule(fdc, AT_TRACK_START, time_of(fdc, time + bytes_to_ticks(fdc, 3), 0));
        request(fdc);
    } else {
        start_search(fdc, time);
    }
}

/* Decides on the next step of a Type I command, and keeps the track register up with it. */
static bool needs_step(struct wd279x *fdc)
{
    bool seeking = command_kind(fdc) <= SEEK;
    if (seeking ? fdc->track == fdc->data : fdc->stepped) {
        return false;
    }
    if (seeking) {
        fdc->stepping_in = fdc->data > fdc->track;
    }
    if (!fdc->stepping_in && at_track_0(fdc)) {
        fdc->track = 0;
        return false;
    }
    if (seeking || fdc->command & UPDATE_TRACK) {
        fdc->track += fdc->stepping_in ? 1 : -1;
    }
    return true;
}

static void step(struct wd279x *fdc, uint64_t time)
{
    static const uint16_t microseconds[] = {6000, 12000, 20000, 30000};
    if (needs_step(fdc)) {
        if (fdc->drive < WD279X_DRIVES) {
            uint8_t *cylinder = &fdc->cylinders[fdc->drive];
            *cylinder = fdc->stepping_in ? MIN_OF(*cylinder + 1, LAST_CYLINDER) : *cylinder - 1;
        }
        fdc->stepped = true;
        wd279x_spin_up(fdc);
        schedule(fdc, STEPPING, after(fdc, time, microseconds[fdc->command & STEP_RATE]));
    } else if (command_kind(fdc) == RESTORE && !at_track_0(fdc)) {
        finish(fdc, NOT_FOUND);
    } else if (fdc->command & VERIFY) {
        schedule(fdc, SETTLING, after(fdc, time, SETTLE_MICROSECONDS));
    } else {
        finish(fdc, 0);
    }
}

static void interrupt_on_index(struct wd279x *fdc, uint64_t time)
{
    schedule(fdc, AT_INDEX_INTERRUPT, time_of(fdc, time, 0));
    set_outputs(fdc, fdc->drq, fdc->intrq || selected_disk(fdc));
}

static void on_event(void *context, uint64_t time)
{
    static void (*const actions[PHASE_COUNT])(struct wd279x * fdc, uint64_t time) = {
        [STEPPING] = step,
        [SETTLING] = after_settling,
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
        [AT_INDEX_INTERRUPT] = interrupt_on_index,
    };
    struct wd279x *fdc = context;
    if (actions[fdc->phase]) {
        actions[fdc->phase](fdc, time);
    }
}

static void force_interrupt(struct wd279x *fdc, uint8_t command, uint64_t now)
{
    if (!(fdc->status & BUSY)) {
        fdc->head_status = true;
        fdc->status = 0;
    }
    fdc->status &= ~BUSY;
    fdc->command = command;
    fdc->phase = IDLE;
    scheduler_cancel(&fdc->event);
    if (command & INTERRUPT_ON_INDEX) {
        schedule(fdc, AT_INDEX_INTERRUPT, time_of(fdc, now, 0));
    }
    set_outputs(fdc, false, command & INTERRUPT_NOW);
}

static void start_command(struct wd279x *fdc, uint8_t command)
{
    uint64_t now = scheduler_now(fdc->scheduler);
    if ((command & 0xF0) == FORCE_INTERRUPT) {
        force_interrupt(fdc, command, now);
        return;
    }
    if (fdc->status & BUSY) {
        return;
    }
    fdc->command = command;
    fdc->status = BUSY;
    fdc->head_status = command < READ_SECTOR;
    wd279x_spin_up(fdc);
    enum command kind = command_kind(fdc);
    if (fdc->head_status) {
        fdc->status |= command & (LOAD_HEAD | VERIFY) ? HEAD_LOADED : 0;
        fdc->stepped = false;
        fdc->stepping_in = kind == STEP ? fdc->stepping_in : kind == STEP_IN;
        if (kind == RESTORE) {
            fdc->track = UINT8_MAX;
            fdc->data = 0;
        }
        schedule(fdc, STEPPING, after(fdc, now, DECODE_MICROSECONDS));
    } else {
        if (fdc->model == WD2797) {
            fdc->side = (command & SIDE_OUTPUT) != 0;
        }
        schedule(fdc, SETTLING,
                 after(fdc, now, command & SETTLE ? SETTLE_MICROSECONDS : DECODE_MICROSECONDS));
    }
    set_outputs(fdc, false, false);
}

/* The bus */

void wd279x_init(struct wd279x *fdc, enum wd279x_model model, struct scheduler *scheduler,
                 struct disk *const *disks, void (*changed)(void *context), void *context)
{
    *fdc = (struct wd279x){
        .model = model,
        .scheduler = scheduler,
        .disks = disks,
        .changed = changed,
        .context = context,
        .byte_ticks = (uint32_t)scheduler_microseconds(scheduler, BYTE_MICROSECONDS),
        .head_status = true,
    };
    scheduler_add(scheduler, &fdc->event, on_event, fdc);
}

void wd279x_reset(struct wd279x *fdc)
{
    fdc->status = 0;
    force_interrupt(fdc, FORCE_INTERRUPT, 0);
    /* The chip restores the selected drive. That is over before any software looks. */
    if (fdc->drive < WD279X_DRIVES) {
        fdc->cylinders[fdc->drive] = 0;
    }
    fdc->track = fdc->side = 0;
    fdc->sector = 1;
}

static uint8_t drive_status(const struct wd279x *fdc)
{
    const struct disk *disk = selected_disk(fdc);
    uint8_t status = at_track_0(fdc) ? TRACK_0 : 0;
    if (disk) {
        status |= disk->write_protected ? WRITE_PROTECT : 0;
        status |= position(fdc, scheduler_now(fdc->scheduler)) < INDEX_PULSE_BYTES ? INDEX : 0;
    }
    return status;
}

uint8_t wd279x_peek(const struct wd279x *fdc, unsigned address)
{
    switch (address & 3) {
    case WD279X_STATUS:
        return fdc->status | (fdc->head_status ? drive_status(fdc) : fdc->drq * DATA_REQUEST);
    case WD279X_TRACK:
        return fdc->track;
    case WD279X_SECTOR:
        return fdc->sector;
    default:
        return fdc->data;
    }
}

uint8_t wd279x_read(struct wd279x *fdc, unsigned address)
{
    uint8_t value = wd279x_peek(fdc, address);
    if ((address & 3) == WD279X_DATA) {
        set_outputs(fdc, false, fdc->intrq);
    } else if ((address & 3) == WD279X_STATUS && fdc->intrq) {
        /* Only another Force Interrupt ends an immediate one. */
        bool held = command_kind(fdc) == FORCE_INTERRUPT && fdc->command & INTERRUPT_NOW;
        set_outputs(fdc, fdc->drq, held);
    }
    return value;
}

void wd279x_write(struct wd279x *fdc, unsigned address, uint8_t value)
{
    switch (address & 3) {
    case WD279X_STATUS:
        start_command(fdc, value);
        break;
    case WD279X_TRACK:
        fdc->track = value;
        break;
    case WD279X_SECTOR:
        fdc->sector = value;
        break;
    default:
        fdc->data = value;
        set_outputs(fdc, false, fdc->intrq);
        break;
    }
}

void wd279x_spin_up(struct wd279x *fdc)
{
    fdc->active_until = after(fdc, scheduler_now(fdc->scheduler), ACTIVE_MICROSECONDS);
}

bool wd279x_is_active(const struct wd279x *fdc)
{
    return scheduler_now(fdc->scheduler) < fdc->active_until;
}

void wd279x_state(struct wd279x *fdc, struct state *state)
{
    STATE_BELOW(state, "drive", &fdc->drive, WD279X_NO_DRIVE + 1);
    STATE_BELOW(state, "side", &fdc->side, 2);
    STATE(state, "fm", &fdc->fm);
    STATE(state, "drq", &fdc->drq);
    STATE(state, "intrq", &fdc->intrq);
    STATE(state, "status", &fdc->status);
    STATE(state, "command", &fdc->command);
    STATE(state, "track", &fdc->track);
    STATE(state, "sector", &fdc->sector);
    STATE(state, "data", &fdc->data);
    state_bytes(state, "cylinders", fdc->cylinders, sizeof fdc->cylinders);
    scheduler_event_state(fdc->scheduler, &fdc->event, "event", state);
    STATE_BELOW(state, "phase", &fdc->phase, PHASE_COUNT);
    STATE(state, "head_status", &fdc->head_status);
    STATE(state, "stepping_in", &fdc->stepping_in);
    STATE(state, "stepped", &fdc->stepped);
    STATE(state, "last_written", &fdc->last_written);
    STATE(state, "offset", &fdc->offset);
    STATE(state, "remaining", &fdc->remaining);
    STATE(state, "crc", &fdc->crc);
    STATE(state, "give_up", &fdc->give_up);
    STATE(state, "active_until", &fdc->active_until);
}
