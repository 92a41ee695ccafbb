/* Detects the format of a symbol file, and parses one. */
#include <string.h>

#include "core/media/elf.h"
#include "core/symbols/c/microware/microware_listing.h"
#include "core/symbols/symbol_group.h"

enum { SHORT_SAMPLE_SIZE = 8 << 10, SAMPLE_SIZE = 256 << 10, SAMPLED_LINES = 40 };

static bool is_remark(struct text_span line)
{
    line = text_trim(line);
    return line.length == 0 || *line.start == ';' || *line.start == '*' || *line.start == '#';
}

/* Most of the first lines decide, so that a file with a bad one is refused for that line. */
static enum symbol_format recognise_text(const char *text)
{
    if (microware_map_recognise(text) || microware_listing_recognise(text)) {
        return microware_map_recognise(text) ? SYMBOLS_MICROWARE_MAP : SYMBOLS_MICROWARE_LISTING;
    }
    size_t votes[SYMBOLS_ELF] = {0};
    size_t sampled = 0;
    struct map scratch = {0};
    struct text_lines lines = text_lines_of(text);
    for (struct text_span line; sampled < SAMPLED_LINES && text_next_line(&lines, &line);) {
        if (listing_is_lwasm_row(line)) {
            votes[SYMBOLS_LWASM_LISTING]++;
        } else if (listing_is_asm6809_row(line)) {
            votes[SYMBOLS_ASM6809_LISTING]++;
        } else if (is_remark(line) || strspn(line.start, " ") >= LISTING_BYTES_COLUMN) {
            continue;
        } else if (map_read_map_line(&scratch, line)) {
            votes[SYMBOLS_MAP]++;
        } else if (map_read_equate(&scratch, line)) {
            votes[SYMBOLS_EQUATES]++;
        }
        sampled++;
    }
    map_free(&scratch);
    for (enum symbol_format format = SYMBOLS_LWASM_LISTING; format < SYMBOLS_ELF; format++) {
        if (votes[format] > 0 && 2 * votes[format] >= sampled) {
            return format;
        }
    }
    return SYMBOLS_NONE;
}

static enum symbol_format recognise_sample(const uint8_t *bytes, size_t size)
{
    struct buffer text = {0};
    text_decode(bytes, size, &text, NULL);
    enum symbol_format format = recognise_text(buffer_text(&text));
    buffer_free(&text);
    return format;
}

enum symbol_format symbol_files_recognise(const uint8_t *bytes, size_t size)
{
    if (elf_recognise(bytes, size)) {
        return SYMBOLS_ELF;
    }
    /* Any row shows that a listing is lwasm's, but other files may start with long comments. */
    enum symbol_format format = recognise_sample(bytes, MIN_OF(size, SHORT_SAMPLE_SIZE));
    return format == SYMBOLS_LWASM_LISTING || size <= SHORT_SAMPLE_SIZE
               ? format
               : recognise_sample(bytes, MIN_OF(size, SAMPLE_SIZE));
}

static bool read_map(struct symbol_input *input, struct error *error)
{
    bool is_map = input->format == SYMBOLS_MAP;
    struct text_lines lines = text_lines_of(buffer_text(&input->contents));
    for (struct text_span line; text_next_line(&lines, &line);) {
        if (!is_remark(line) &&
            !(is_map ? map_read_map_line : map_read_equate)(&input->map, line)) {
            return error_set(error, "line %u: expected %s", lines.number,
                             is_map ? "'Symbol: NAME (FILE) = HEX' or a section"
                                    : "'NAME equ NUMBER'");
        }
    }
    return true;
}

bool symbol_input_parse(struct symbol_input *input, const struct buffer *bytes, struct error *error)
{
    input->format = symbol_files_recognise(bytes->bytes, bytes->size);
    if (bytes->size > SYMBOL_FILE_MAX_SIZE) {
        return error_set(error, "a symbol file may be at most %d MB", SYMBOL_FILE_MAX_SIZE >> 20);
    }
    if (input->format == SYMBOLS_ELF) {
        buffer_append(&input->contents, bytes->bytes, bytes->size);
        return true;
    }
    if (!text_decode(bytes->bytes, bytes->size, &input->contents, error)) {
        return false;
    }
    switch (input->format) {
    case SYMBOLS_LWASM_LISTING:
        return listing_read_lwasm(&input->listing, buffer_text(&input->contents), error);
    case SYMBOLS_ASM6809_LISTING:
        return listing_read_asm6809(&input->listing, buffer_text(&input->contents), error);
    case SYMBOLS_MICROWARE_MAP:
    case SYMBOLS_MICROWARE_LISTING:
        return true; /* microware_read() parses them */
    case SYMBOLS_NONE:
        return error_set(error, "not a listing, map or symbol file of lwtools or asm6809, nor ELF");
    default:
        return read_map(input, error);
    }
}
