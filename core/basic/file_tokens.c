/*
 * Tokenised programs. A line is a link to the next line, a number, the tokens and a zero. A link
 * whose high byte is zero ends the program. The links hold the addresses of the machine that saved
 * the file, so lines are found by their zeros, as BASIC finds them after a load.
 */
#include <string.h>

#include "core/base/bytes.h"
#include "core/basic/file.h"
#include "core/basic/tokenise.h"
#include "core/basic/workspace.h"
#include "core/media/family_guess.h"

/* Disk BASIC's header is a mark and a length. DragonDOS's has two marks and a type too. */
enum { DECB_MARK = 0xFF, DECB_LENGTH = 1, DECB_HEADER_SIZE = 3 };
enum { DRAGONDOS_BASIC = 0x5501, DRAGONDOS_END_MARK = 0xAA };
enum {
    DRAGONDOS_ADDRESS = 2,
    DRAGONDOS_LENGTH = 4,
    DRAGONDOS_ENTRY = 6,
    DRAGONDOS_HEADER_SIZE = 9
};

struct body {
    const uint8_t *bytes;
    size_t size;
    size_t saved_size; /* as the header has it; 0 if there is no header */
    enum basic_dialect dialect;
};

static struct body find_body(const uint8_t *bytes, size_t size)
{
    if (size > DRAGONDOS_HEADER_SIZE && get_be16(bytes) == DRAGONDOS_BASIC &&
        bytes[DRAGONDOS_HEADER_SIZE - 1] == DRAGONDOS_END_MARK) {
        return (struct body){bytes + DRAGONDOS_HEADER_SIZE, size - DRAGONDOS_HEADER_SIZE,
                             get_be16(bytes + DRAGONDOS_LENGTH), BASIC_DRAGON};
    }
    if (size > DECB_HEADER_SIZE && bytes[0] == DECB_MARK) {
        return (struct body){bytes + DECB_HEADER_SIZE, size - DECB_HEADER_SIZE,
                             get_be16(bytes + DECB_LENGTH), BASIC_COCO};
    }
    return (struct body){bytes, size};
}

/* The size of the line at an offset, with its header and its zero; 0 if there is no whole line. */
static size_t line_size(const struct body *body, size_t at)
{
    size_t text = at + BASIC_LINE_HEADER_SIZE;
    if (text >= body->size || body->bytes[at] == 0) {
        return 0;
    }
    const uint8_t *zero = memchr(body->bytes + text, 0, body->size - text);
    return zero ? (size_t)(zero - body->bytes) + 1 - at : 0;
}

static bool is_end(const struct body *body, size_t at)
{
    return at == body->size || body->bytes[at] == 0;
}

bool basic_tokens_recognise(const uint8_t *bytes, size_t size)
{
    enum { LONGEST_LINE = 1024, ENOUGH_LINES = 4 };
    const struct body body = find_body(bytes, size);
    size_t at = 0;
    size_t count = 0;
    for (size_t previous = 0, length; count < ENOUGH_LINES && (length = line_size(&body, at));
         previous = at, at += length, count++) {
        const uint8_t *line = body.bytes + at;
        const uint8_t *before = body.bytes + previous;
        bool links_up = get_be16(line) == get_be16(before) + length;
        bool counts_up = get_be16(line + 2) > get_be16(before + 2);
        /* Some converters write dummy links, but those files have a header. */
        if (length > LONGEST_LINE || (count > 0 && !links_up && !(body.saved_size && counts_up))) {
            return false;
        }
    }
    if (count == 0 || (count < ENOUGH_LINES && !is_end(&body, at))) {
        return false;
    }
    /* One line alone has no link to check, so it must start with a token and fill the file. */
    return count > 1 || body.saved_size ||
           (body.bytes[BASIC_LINE_HEADER_SIZE] >= BASIC_FIRST_TOKEN && body.size == at + 2);
}

/* Counts each command token outside strings and remarks, and weighs the clues to the family. */
static void survey_tokens(const struct basic_file *file, unsigned counts[UINT8_MAX + 1],
                          struct family_evidence *evidence)
{
    for (size_t i = 0; i < file->lines.count; i++) {
        const uint8_t *start = basic_file_bytes(file, &file->lines.items[i]);
        const uint8_t *at = start;
        const uint8_t *end = at + file->lines.items[i].size;
        for (bool in_string = false; at < end; at++) {
            in_string ^= *at == '"';
            if (in_string) {
                continue;
            }
            if (*at == BASIC_TOKEN_REM || *at == BASIC_TOKEN_APOSTROPHE) {
                break;
            }
            counts[*at]++;
            at += *at == BASIC_TOKEN_FUNCTION && at + 1 < end;
        }
        family_weigh_line(evidence, start, (size_t)(at - start));
    }
}

static bool has_any(const unsigned *counts, unsigned first, unsigned last)
{
    while (first <= last && counts[first] == 0) {
        first++;
    }
    return first <= last;
}

static void find_dialect(struct basic_file *file, enum basic_dialect of_header)
{
    enum { FIRST_DOS = 0xCE, LAST_DISK_BASIC = 0xE1, LAST_DRAGONDOS = 0xE7, LAST_COCO3 = 0xF8 };
    unsigned counts[UINT8_MAX + 1] = {0};
    struct family_evidence evidence = {0};
    survey_tokens(file, counts, &evidence);

    /*
     * The tokens that nearly every program uses show which BASIC saved it. A header decides only
     * when they do not, since DragonMMC gives a CoCo's programs the header of DragonDOS.
     */
    unsigned coco = evidence.weights[FAMILY_COCO];
    unsigned dragon = evidence.weights[FAMILY_DRAGON];
    file->dialect = of_header;
    if (coco != dragon && (of_header == BASIC_ANY_DIALECT || coco == 0 || dragon == 0)) {
        file->dialect = coco > dragon ? BASIC_COCO : BASIC_DRAGON;
    }
    if (file->dialect == BASIC_COCO && has_any(counts, LAST_DISK_BASIC + 1, LAST_COCO3)) {
        file->dialect = BASIC_COCO3;
    }
    file->uses_dos = has_any(counts, FIRST_DOS,
                             file->dialect == BASIC_DRAGON ? LAST_DRAGONDOS : LAST_DISK_BASIC);
}

bool basic_tokens_read(const uint8_t *bytes, size_t size, struct basic_file *file,
                       struct error *error)
{
    const struct body body = find_body(bytes, size);
    size_t at = 0;
    uint16_t number = 0;
    for (size_t length; (length = line_size(&body, at)); at += length) {
        size_t tokens = length - BASIC_LINE_HEADER_SIZE - 1;
        number = get_be16(body.bytes + at + 2);
        ARRAY_PUSH(&file->lines, (struct basic_file_line){number, 0, file->bytes.size, tokens});
        buffer_append(&file->bytes, body.bytes + at + BASIC_LINE_HEADER_SIZE, tokens);
    }
    if (file->lines.count == 0) {
        return error_set(error, "the program has no lines");
    }
    size_t saved_end = MIN_OF(body.saved_size, body.size);
    if (!is_end(&body, at)) {
        error_format(&file->warning, "the program is cut short after line %u", number);
    } else if (saved_end > at + BASIC_END_SIZE) {
        buffer_append(&file->tail, body.bytes + at + BASIC_END_SIZE,
                      saved_end - at - BASIC_END_SIZE);
    }
    find_dialect(file, body.dialect);
    return true;
}

enum basic_dialect basic_tokens_header(const uint8_t *bytes, size_t size)
{
    return find_body(bytes, size).dialect;
}

bool basic_tokens_write(const struct basic *basic, const struct basic_file *file,
                        enum basic_dialect dos, struct buffer *bytes, struct error *error)
{
    /* Where each DOS keeps a program, and the entry that DragonDOS saves: its ?FC error. */
    enum { DRAGON_START = 0x2401, COCO_START = 0x2601, DRAGON_FC_ERROR = 0x8B8D };
    struct buffer program = {0};
    basic_lay_out(basic, file, dos == BASIC_DRAGON ? DRAGON_START : COCO_START, &program);
    if (dos == BASIC_DRAGON) {
        uint8_t *header = buffer_extend(bytes, DRAGONDOS_HEADER_SIZE);
        put_be16(header, DRAGONDOS_BASIC);
        put_be16(header + DRAGONDOS_ADDRESS, DRAGON_START);
        put_be16(header + DRAGONDOS_LENGTH, (uint16_t)program.size);
        put_be16(header + DRAGONDOS_ENTRY, DRAGON_FC_ERROR);
        header[DRAGONDOS_HEADER_SIZE - 1] = DRAGONDOS_END_MARK;
    } else {
        uint8_t *header = buffer_extend(bytes, DECB_HEADER_SIZE);
        header[0] = DECB_MARK;
        put_be16(header + DECB_LENGTH, (uint16_t)program.size);
    }
    buffer_append(bytes, program.bytes, program.size);
    bool fits = program.size <= UINT16_MAX || error_set(error, "the program is larger than 64 KB");
    buffer_free(&program);
    return fits;
}
