#include "core/media/filesystems/boot_file.h"

#include <ctype.h>
#include <string.h>

#include "core/media/filesystems/rbf.h"
#include "core/os9/module.h"

/* Init has the name of the computer. The descriptors DD and Term have the names of drivers. */
static const struct clue {
    const char *module;
    const char *text; /* in lower case */
    const char *hardware;
} clues[] = {
    {"Init", "wildbits", "a Wildbits computer"},
    {"Init", "f256", "a Wildbits (Foenix F256) computer"},
    {"Init", "multicomp09", "a Multicomp09"},
    {"Init", "atari xl", "an Atari with a Liber809"},
    {"Init", "corsham", "a Corsham 6809 system"},
    {"Init", "pico-thing", "a Pico-Thing"},
    {"Init", "dragon alpha", "a Dragon Alpha"},
    {"DD", "llwbsd", "a Wildbits computer"},
    {"DD", "mc09sd", "a Multicomp09"},
    {"DD", "llcocosdc", "a CoCoSDC"},
    {"DD", "llcoco3fpga", "the SD card of a CoCo3FPGA"},
    {"DD", "llide", "an IDE interface"},
    {"DD", "ccide", "an IDE interface"},
    {"DD", "llscsi", "a SCSI interface"},
    {"DD", "lltc3", "a SCSI interface"},
    {"Term", "scdwv", "its terminal on a virtual channel of DriveWire"},
};

/* OS-9 sets bit 7 of the last character of a name. */
static bool holds_text(const uint8_t *bytes, size_t size, const char *text)
{
    size_t length = strlen(text);
    for (size_t at = 0; at + length <= size; at++) {
        size_t same = 0;
        while (same < length && tolower(bytes[at + same] & 0x7F) == text[same]) {
            same++;
        }
        if (same == length) {
            return true;
        }
    }
    return false;
}

const char *boot_file_foreign_hardware(const struct disk *disk)
{
    enum { MOST_SIZE = 128 << 10 };
    struct buffer file = {0};
    const struct clue *found = clues + COUNT_OF(clues);
    size_t size = rbf_read(disk, "OS9Boot", &file, NULL) ? MIN_OF(file.size, MOST_SIZE) : 0;
    for (size_t at = 0; at < size;) {
        struct os9_header header;
        if (!os9_parse_header(file.bytes + at, size - at, &header, NULL)) {
            at++;
            continue;
        }
        for (const struct clue *clue = clues; clue < found; clue++) {
            if (os9_names_match(header.name, clue->module) &&
                holds_text(file.bytes + at, header.size, clue->text)) {
                found = clue;
            }
        }
        at += header.size;
    }
    buffer_free(&file);
    return found < clues + COUNT_OF(clues) ? found->hardware : NULL;
}
