#include "server/save/content_kind.h"

#include <ctype.h>
#include <string.h>

#include "core/debug/history/snapshot.h"
#include "core/media/archive.h"
#include "core/media/disk/disk_hard.h"
#include "core/media/tape_audio.h"
#include "server/load/file_type.h"

const char *content_kind_name(enum content_kind kind)
{
    static const char *const names[CONTENT_KINDS] = {
        [CONTENT_SNAPSHOT] = "a snapshot",
        [CONTENT_DISK] = "a disk image",
        [CONTENT_TAPE] = "a tape",
        [CONTENT_TAPE_SOUND] = "a recording of a tape",
        [CONTENT_PICTURE] = "a picture",
        [CONTENT_SOUND] = "sound",
        [CONTENT_TRACE] = "a trace",
        [CONTENT_PROFILE] = "a profile",
        [CONTENT_COVERAGE] = "a coverage report",
        [CONTENT_PRINTING] = "printing",
        [CONTENT_GUEST_FILE] = "a file like the guest's",
        [CONTENT_ARCHIVE] = "an archive",
        [CONTENT_SOURCE] = "source code or symbols",
        [CONTENT_PROGRAM] = "a program or a cartridge",
        [CONTENT_SYSTEM_ROM] = "a system ROM",
        [CONTENT_TEXT] = "text",
        [CONTENT_BINARY] = "binary data",
    };
    return names[kind];
}

static bool has_at(const struct content_sample *file, size_t offset, const char *text)
{
    return file->size >= offset + strlen(text) &&
           memcmp(file->bytes + offset, text, strlen(text)) == 0;
}

static bool has_byte(const struct content_sample *file, char byte)
{
    return memchr(file->bytes, byte, file->size) != NULL;
}

static bool has_near_start(const struct content_sample *file, const char *text)
{
    enum { NEAR = 200 };
    for (size_t offset = 0; offset < NEAR; offset++) {
        if (has_at(file, offset, text)) {
            return true;
        }
    }
    return false;
}

static bool is_text(const struct content_sample *file)
{
    for (size_t i = 0; i < file->size; i++) {
        if (file->bytes[i] < ' ' && (!file->bytes[i] || !strchr("\t\n\f\r\x1B", file->bytes[i]))) {
            return false;
        }
    }
    return true;
}

static bool is_trace(const struct content_sample *file)
{
    return has_at(file, 0, "# draig trace ") ||
           (has_at(file, 0, "{\"kind\":\"") && has_near_start(file, ",\"cycles\":")) ||
           (has_at(file, 0, "[") && has_near_start(file, "\"draig_trace\""));
}

/* A stack's first frame is a process, as in "3 Shell", or one of these. */
static bool starts_a_stack(const struct content_sample *file, size_t offset)
{
    return isdigit(file->bytes[offset]) || has_at(file, offset, "cpu ") ||
           has_at(file, offset, "system") || has_at(file, offset, "(idle)") ||
           has_at(file, offset, "(other)");
}

/* Each line of folded stacks is the names, a space and a count. */
static bool is_profile(const struct content_sample *file)
{
    const uint8_t *line = file->bytes;
    const uint8_t *last = file->bytes + file->size;
    for (const uint8_t *end; (end = memchr(line, '\n', (size_t)(last - line))); line = end + 1) {
        const uint8_t *count = end;
        while (count > line && isdigit(count[-1])) {
            count--;
        }
        if (count == end || count - line < 2 || count[-1] != ' ' ||
            !starts_a_stack(file, (size_t)(line - file->bytes))) {
            return false;
        }
    }
    return line > file->bytes && (line == last || file->size < file->file_size);
}

static bool has_disk_name(const struct content_sample *file)
{
    return disk_format_from_path(file->path, DISK_FORMAT_COUNT) != DISK_FORMAT_COUNT;
}

static bool opens_as_disk(const struct content_sample *file)
{
    if (file->size < file->file_size) {
        return hard_is_large_image(file->path, file->bytes, file->file_size);
    }
    struct disk *disk = disk_parse(file->path, file->bytes, file->size, NULL);
    bool opens = disk != NULL;
    disk_free(disk);
    return opens;
}

static enum content_kind kind_of_text(const struct content_sample *file)
{
    if (is_trace(file)) {
        return CONTENT_TRACE;
    }
    if (has_at(file, 0, "TN:")) {
        return CONTENT_COVERAGE;
    }
    if (has_disk_name(file) && file->file_size % DISK_SECTOR_SIZE == 0) {
        return CONTENT_DISK;
    }
    enum file_kind kind = file_type_of(file->path, file->bytes, file->size).kind;
    if (kind != FILE_PROGRAM && is_profile(file)) {
        return CONTENT_PROFILE;
    }
    return kind == FILE_PROGRAM || kind == FILE_SYMBOLS ? CONTENT_SOURCE : CONTENT_TEXT;
}

static enum content_kind kind_of_binary(const struct content_sample *file)
{
    if (has_disk_name(file)) {
        return CONTENT_DISK;
    }
    switch (file_type_of(file->path, file->bytes, file->size).kind) {
    case FILE_ROM:
        return CONTENT_SYSTEM_ROM;
    case FILE_TAPE:
        return CONTENT_TAPE;
    case FILE_DISK:
        return opens_as_disk(file) ? CONTENT_DISK : CONTENT_BINARY;
    case FILE_UNKNOWN:
        return CONTENT_BINARY;
    default:
        return CONTENT_PROGRAM;
    }
}

enum content_kind content_kind_of(const struct content_sample *file)
{
    if (snapshot_recognise(file->bytes, file->size)) {
        return CONTENT_SNAPSHOT;
    }
    if (archive_recognise(file->bytes, file->size)) {
        return CONTENT_ARCHIVE;
    }
    if (has_at(file, 0, "\x89PNG")) {
        return CONTENT_PICTURE;
    }
    if (has_at(file, 0, "RIFF") && has_at(file, 8, "WAVE")) {
        return CONTENT_SOUND;
    }
    return is_text(file) ? kind_of_text(file) : kind_of_binary(file);
}

/* A guest's file may look like source code or a program one day, and not the next. */
static enum content_kind broad_kind_of(const struct content_sample *file)
{
    enum content_kind kind = content_kind_of(file);
    return kind == CONTENT_SOURCE || kind == CONTENT_PROFILE ? CONTENT_TEXT
           : kind == CONTENT_PROGRAM                         ? CONTENT_BINARY
                                                             : kind;
}

/* Guests end their lines with CR, and hosts with LF. Either may use both. */
static enum content_match match_printing(const struct content_sample *old)
{
    enum content_kind kind = broad_kind_of(old);
    bool has_return = has_byte(old, '\r');
    bool has_line_feed = has_byte(old, '\n');
    if (kind == CONTENT_TEXT && has_return != has_line_feed) {
        return has_return ? CONTENT_SAME : CONTENT_OTHER;
    }
    kind = content_kind_of(old);
    return kind == CONTENT_TEXT || kind == CONTENT_BINARY ? CONTENT_UNSURE : CONTENT_OTHER;
}

/* The machine's own sound may include a tape that was playing, so neither kind is certain. */
static enum content_match match_sound(enum content_kind kind, const struct content_sample *old)
{
    if (content_kind_of(old) != CONTENT_SOUND) {
        return CONTENT_OTHER;
    }
    struct buffer cas = {0};
    bool holds_tape = tape_audio_decode(old->bytes, old->size, &cas, NULL);
    buffer_free(&cas);
    return holds_tape == (kind == CONTENT_TAPE_SOUND) ? CONTENT_SAME : CONTENT_UNSURE;
}

enum content_match content_kind_match(enum content_kind kind, const struct content_sample *fresh,
                                      const struct content_sample *old)
{
    if (kind == CONTENT_PRINTING) {
        return match_printing(old);
    }
    if (kind == CONTENT_SOUND || kind == CONTENT_TAPE_SOUND) {
        return match_sound(kind, old);
    }
    bool is_same = kind == CONTENT_GUEST_FILE ? broad_kind_of(fresh) == broad_kind_of(old)
                                              : kind == content_kind_of(old);
    return is_same ? CONTENT_SAME : CONTENT_OTHER;
}
