#include "server/load/file_type.h"

#include <string.h>

#include "core/base/text.h"
#include "core/basic/file.h"
#include "core/debug/history/snapshot.h"
#include "core/media/archive.h"
#include "core/media/boot_rom.h"
#include "core/media/cas.h"
#include "core/media/disk/disk.h"
#include "core/media/file_name.h"
#include "core/media/program.h"
#include "core/media/tape_audio.h"
#include "core/media/tape_file.h"
#include "core/symbols/symbol_files.h"

enum { TEXT_SAMPLE_SIZE = 1 << 20, SOURCE_SAMPLE_SIZE = 16 << 10 };

static const struct {
    const char *name;
    const char *command;
} kinds[FILE_KINDS] = {
    [FILE_ROM] = {"system ROM", "name it on the command line"},
    [FILE_SNAPSHOT] = {"snapshot", "use `restore`"},
    [FILE_DISK] = {"disk", "use `disk insert`"},
    [FILE_CARTRIDGE] = {"cartridge", "use `cartridge insert`"},
    [FILE_TAPE] = {"tape", "use `tape insert`, which also converts recordings"},
    [FILE_SYMBOLS] = {"symbol file", "use `symbols load`"},
    [FILE_PROGRAM] = {"program", "use `load`"},
    [FILE_UNSUPPORTED] = {"file"},
    [FILE_UNKNOWN] = {"file"},
};

const char *file_kind_name(enum file_kind kind)
{
    return kinds[kind].name;
}

bool file_type_refuse(const struct file_type *type, enum file_kind wanted, struct error *error)
{
    if (type->kind == FILE_UNSUPPORTED) {
        return error_set(error, "it is %s", type->advice);
    }
    return error_set(error, "it %s a %s, not a %s; %s",
                     type->evidence == EVIDENCE_CONTENT ? "is" : "seems to be",
                     kinds[type->kind].name, kinds[wanted].name, kinds[type->kind].command);
}

struct file {
    const char *path;
    const uint8_t *bytes;
    size_t size;
    enum disk_evidence disk;
};

static bool is_text(const struct file *file)
{
    struct buffer text = {0};
    bool decodes = text_decode(file->bytes, MIN_OF(file->size, TEXT_SAMPLE_SIZE), &text, NULL);
    size_t controls = 0;
    for (size_t i = 0; i < text.size; i++) {
        controls += text.bytes[i] < '\t';
    }
    /* A blank disk is one byte repeated, and a disk with a source on it is mostly that filler. */
    bool has_lines = text.size > 0 && strchr(buffer_text(&text) + text.size / 2, '\n');
    bool is_plain = decodes && controls <= text.size / 100 && has_lines;
    buffer_free(&text);
    return is_plain;
}

#define CONVERT "; convert it to DMK, as MAME's floptool can"
#define TAR_ADVICE "a tar archive; unpack it first"

static struct file_type by_foreign_signature(const struct file *file)
{
    static const struct {
        size_t offset;
        const char *signature;
        const char *advice;
    } formats[] = {
        {0, "1DED15C0", "an image of an IDE drive, and Draig emulates no IDE interface"},
        {0, "MComprHD", "a hard disk in MAME's CHD format; extract a raw image with chdman"},
        {0, "MAMEFLOPPYIMAGE", "a floppy in MAME's MFI format" CONVERT},
        {0, "MESSFLOPPYIMAGE", "a floppy in MAME's MFI format" CONVERT},
        {0, "IMD 1.", "a floppy in ImageDisk's format" CONVERT},
        {0, "EXTENDED CPC DSK", "a floppy in the Amstrad CPC's format" CONVERT},
        {0, "MV - CPC", "a floppy in the Amstrad CPC's format" CONVERT},
        {0, "XRoar snapshot.", "a snapshot of XRoar's, which Draig cannot load"},
        {2, "/usr/bin/env xroar\n", "a snapshot of XRoar's, which Draig cannot load"},
        {0, "MAMESAVE", "a saved state of MAME's, which Draig cannot load"},
        {0, "7z\xBC\xAF\x27\x1C", "a 7-Zip archive; unpack it first"},
        {0, "Rar!\x1A\x07", "a RAR archive; unpack it first"},
        {257, "ustar", TAR_ADVICE},
    };
    const char *advice = archive_recognise(file->bytes, file->size)
                             ? "an archive inside an archive; unpack the outer one first"
                             : NULL;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        size_t length = strlen(formats[i].signature);
        if (file->size >= formats[i].offset + length &&
            memcmp(file->bytes + formats[i].offset, formats[i].signature, length) == 0) {
            advice = formats[i].advice;
        }
    }
    if (!advice && file_name_ends_in(file->path, ".td0")) {
        advice = "a floppy in Teledisk's format" CONVERT;
    } else if (!advice && file_name_ends_in(file->path, ".tar")) {
        advice = TAR_ADVICE; /* the oldest format has no signature */
    }
    return (struct file_type){advice ? FILE_UNSUPPORTED : FILE_UNKNOWN, .advice = advice};
}

static struct file_type by_signature(const struct file *file)
{
    if (disk_is_bare_volume(file->bytes, file->size)) {
        return (struct file_type){FILE_DISK};
    }
    if (snapshot_recognise(file->bytes, file->size)) {
        return (struct file_type){FILE_SNAPSHOT};
    }
    if (rom_recognise(file->path, file->bytes, file->size) != ROM_ROLES ||
        boot_rom_recognise(file->bytes, file->size)) {
        return (struct file_type){FILE_ROM};
    }
    return (struct file_type){tape_audio_recognise(file->bytes, file->size) ? FILE_TAPE
                                                                            : FILE_UNKNOWN};
}

/* Whether the file is a program from its first byte to its last. */
static bool is_whole_program(const struct file *file)
{
    enum program_format format = program_recognise(file->bytes, file->size);
    struct program program;
    if (format == PROGRAM_RAW ||
        !program_parse(format, file->bytes, file->size, 0, &program, NULL)) {
        return false;
    }
    bool is_whole = program.size > file->size / 2 && !*program.warning.message;
    program_free(&program);
    return is_whole || format == PROGRAM_ELF;
}

/* A disk's first sectors may hold a program, a source or a tape, so disks are asked about first. */
static struct file_type as_disk(const struct file *file)
{
    if (file->disk == DISK_KNOWN_CONTENT) {
        return (struct file_type){FILE_DISK};
    }
    /* Modules are also named .os9, and hardware descriptions .vhd. */
    if (file_name_ends_in(file->path, ".dsk .vdk .jvc .dmk .sdf .hfe") ||
        (file_name_ends_in(file->path, ".os9 .vhd") && !is_text(file) &&
         program_recognise(file->bytes, file->size) != PROGRAM_OS9)) {
        return (struct file_type){FILE_DISK, EVIDENCE_EXTENSION};
    }
    bool is_likely = file->disk == DISK_USUAL_SIZE && !is_text(file) && !is_whole_program(file) &&
                     !file_name_ends_in(file->path, ".cas .wav");
    return (struct file_type){is_likely ? FILE_DISK : FILE_UNKNOWN, EVIDENCE_SIZE};
}

static struct file_type as_tape(const struct file *file)
{
    if (cas_recognise(file->bytes, file->size)) {
        return (struct file_type){FILE_TAPE};
    }
    bool is_named = file_name_ends_in(file->path, ".cas .c10 .k7") ||
                    tape_file_is_sound(file->path, file->bytes, file->size);
    return (struct file_type){is_named ? FILE_TAPE : FILE_UNKNOWN, EVIDENCE_EXTENSION};
}

static struct file_type as_basic(const struct file *file)
{
    if (basic_file_recognise(file->bytes, file->size) && !path_is_assembly(file->path)) {
        return (struct file_type){FILE_PROGRAM, .is_basic = true};
    }
    bool is_named = file_name_ends_in(file->path, ".bas") &&
                    program_recognise(file->bytes, file->size) == PROGRAM_RAW;
    return (struct file_type){is_named ? FILE_PROGRAM : FILE_UNKNOWN, EVIDENCE_EXTENSION,
                              .is_basic = is_named};
}

static struct file_type as_binary_program(const struct file *file)
{
    bool is_known = program_recognise(file->bytes, file->size) != PROGRAM_RAW;
    return (struct file_type){is_known ? FILE_PROGRAM : FILE_UNKNOWN};
}

/* Text that has an `org` or a `mod` is taken for assembly, whatever it is called. */
static bool looks_like_source(const struct file *file)
{
    struct buffer text = {0};
    text_decode(file->bytes, MIN_OF(file->size, SOURCE_SAMPLE_SIZE), &text, NULL);
    struct text_lines lines = text_lines_of(buffer_text(&text));
    bool found = false;
    for (struct text_span line; !found && text_next_line(&lines, &line);) {
        if (*line.start != ' ' && *line.start != '\t') {
            text_take_word(&line);
        }
        struct text_span operation = text_take_word(&line);
        found = text_is(operation, "org") || text_is(operation, "mod");
    }
    buffer_free(&text);
    return found;
}

static struct file_type as_source_or_symbols(const struct file *file)
{
    /* A source may start with a page of equates. */
    enum symbol_format format = symbol_files_recognise(file->bytes, file->size);
    if ((format == SYMBOLS_NONE || format == SYMBOLS_EQUATES) &&
        (path_is_assembly(file->path) || looks_like_source(file))) {
        return (struct file_type){FILE_PROGRAM, .is_source = true};
    }
    return (struct file_type){format == SYMBOLS_NONE ? FILE_UNKNOWN : FILE_SYMBOLS};
}

static struct file_type as_cartridge(const struct file *file)
{
    if (file_name_ends_in(file->path, ".ccc .rom .rompak .pak")) {
        return (struct file_type){FILE_CARTRIDGE, EVIDENCE_EXTENSION};
    }
    if (!rom_is_cartridge(file->path, file->bytes, file->size) || is_text(file)) {
        return (struct file_type){FILE_UNKNOWN};
    }
    bool has_signature = !rom_starts_by_interrupt(file->bytes, file->size);
    return (struct file_type){FILE_CARTRIDGE, has_signature ? EVIDENCE_CONTENT : EVIDENCE_SIZE};
}

static struct file_type as_large_disk(const struct file *file)
{
    bool may_be = file->disk == DISK_LARGE_ENOUGH && !is_text(file);
    return (struct file_type){may_be ? FILE_DISK : FILE_UNKNOWN, EVIDENCE_SIZE};
}

/* The tests, from the strongest evidence to the weakest. A new kind of file needs a row here. */
static struct file_type (*const tests[])(const struct file *) = {
    by_signature,      by_foreign_signature, as_disk,      as_tape,       as_basic,
    as_binary_program, as_source_or_symbols, as_cartridge, as_large_disk,
};

struct file_type file_type_of(const char *path, const uint8_t *bytes, size_t size)
{
    const struct file file = {path, size ? bytes : (const uint8_t *)"", size,
                              size ? disk_weigh(bytes, size) : DISK_NO_EVIDENCE};
    for (size_t i = 0; i < COUNT_OF(tests); i++) {
        struct file_type type = tests[i](&file);
        if (type.kind != FILE_UNKNOWN) {
            return type;
        }
    }
    return (struct file_type){FILE_UNKNOWN};
}
