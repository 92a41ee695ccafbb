#include "core/basic/tokenise.h"

#include <ctype.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/basic/workspace.h"

struct scanner {
    const struct basic *basic;
    const uint8_t *at, *end;
    struct buffer *tokens;
};

/* Copies characters as they are, up to one of `stops` or the end of the line. */
static void copy_until(struct scanner *scanner, const char *stops)
{
    while (scanner->at < scanner->end && !strchr(stops, *scanner->at)) {
        buffer_append_byte(scanner->tokens, *scanner->at++);
    }
}

static bool copy_if(struct scanner *scanner, uint8_t character)
{
    bool is_next = scanner->at < scanner->end && *scanner->at == character;
    if (is_next) {
        buffer_append_byte(scanner->tokens, *scanner->at++);
    }
    return is_next;
}

static bool copy_string(struct scanner *scanner)
{
    if (!copy_if(scanner, '"')) {
        return false;
    }
    copy_until(scanner, "\"");
    copy_if(scanner, '"');
    return true;
}

/* Takes the keyword that is at an address in the guest, if the text goes on with it. */
static bool take_keyword(struct scanner *scanner, uint16_t address)
{
    size_t left = MIN_OF(scanner->end - scanner->at, BASIC_LONGEST_KEYWORD);
    for (size_t i = 0; i < left; i++) {
        uint8_t letter = scanner->basic->memory[(uint16_t)(address + i)];
        if (toupper(scanner->at[i]) != (letter & ~BASIC_LAST_LETTER)) {
            return false;
        }
        if (letter & BASIC_LAST_LETTER) {
            scanner->at += i + 1;
            return true;
        }
    }
    return false;
}

/* The first token that matches wins, however short its keyword is. Returns 0 if none does. */
static uint8_t take_token(struct scanner *scanner, const uint16_t keywords[BASIC_TOKENS])
{
    for (int i = 0; i < BASIC_TOKENS; i++) {
        if (keywords[i] && take_keyword(scanner, keywords[i])) {
            return BASIC_FIRST_TOKEN + i;
        }
    }
    return 0;
}

static void add_command(struct scanner *scanner, uint8_t token)
{
    if (token == BASIC_TOKEN_ELSE || token == BASIC_TOKEN_APOSTROPHE) {
        buffer_append_byte(scanner->tokens, ':');
    }
    buffer_append_byte(scanner->tokens, token);
    if (token == BASIC_TOKEN_REM || token == BASIC_TOKEN_APOSTROPHE) {
        copy_until(scanner, "");
    } else if (token == BASIC_TOKEN_DATA) {
        do {
            copy_until(scanner, ":\"");
        } while (copy_string(scanner));
    }
}

/* Once a name has begun, BASIC looks for no keyword until it ends. So SCORE holds no OR. */
static void add_name(struct scanner *scanner)
{
    while (scanner->at < scanner->end && *scanner->at < BASIC_FIRST_TOKEN &&
           isalnum(*scanner->at)) {
        buffer_append_byte(scanner->tokens, toupper(*scanner->at++));
    }
}

static void add_next(struct scanner *scanner)
{
    enum { NO_BREAK_SPACE = 0xA0 };
    uint8_t first = *scanner->at;
    uint8_t token;
    if (copy_string(scanner)) {
        return;
    }
    if (copy_if(scanner, '?')) {
        scanner->tokens->bytes[scanner->tokens->size - 1] = BASIC_TOKEN_PRINT;
    } else if ((token = take_token(scanner, scanner->basic->commands))) {
        add_command(scanner, token);
    } else if ((token = take_token(scanner, scanner->basic->functions))) {
        buffer_append(scanner->tokens, (uint8_t[]){BASIC_TOKEN_FUNCTION, token}, 2);
    } else if (first < BASIC_FIRST_TOKEN && isalpha(first)) {
        add_name(scanner);
    } else {
        buffer_append_byte(scanner->tokens, first == '\t' || first == NO_BREAK_SPACE ? ' ' : first);
        scanner->at++;
    }
}

void basic_tokenise_line(const struct basic *basic, const uint8_t *text, size_t size,
                         struct buffer *tokens)
{
    struct scanner scanner = {basic, text, text + size, tokens};
    while (scanner.at < scanner.end) {
        add_next(&scanner);
    }
}

/* Appends a piece of text that add_next() took, and from which it made `token` first. */
static void add_in_capitals(struct buffer *line, const uint8_t *piece, size_t size, uint8_t token)
{
    size_t capitals = *piece == '"' || *piece == '\'' ? 0 : size;
    if (token == BASIC_TOKEN_REM || token == BASIC_TOKEN_DATA) {
        capitals = MIN_OF(size, strlen(token == BASIC_TOKEN_REM ? "REM" : "DATA"));
    }
    for (size_t i = 0; i < capitals; i++) {
        buffer_append_byte(line, token == ' ' ? ' ' : toupper(piece[i]));
    }
    buffer_append(line, piece + capitals, size - capitals);
}

void basic_capitalise_line(const struct basic *basic, const uint8_t *text, size_t size,
                           struct buffer *line)
{
    struct buffer tokens = {0};
    struct scanner scanner = {basic, text, text + size, &tokens};
    while (scanner.at < scanner.end) {
        const uint8_t *piece = scanner.at;
        buffer_truncate(&tokens, 0);
        add_next(&scanner);
        add_in_capitals(line, piece, (size_t)(scanner.at - piece), tokens.bytes[0]);
    }
    buffer_free(&tokens);
}

void basic_lay_out(const struct basic *basic, const struct basic_file *file, uint16_t address,
                   struct buffer *program)
{
    size_t first = program->size;
    for (size_t i = 0; i < file->lines.count; i++) {
        const struct basic_file_line *line = &file->lines.items[i];
        size_t header = program->size;
        buffer_extend(program, BASIC_LINE_HEADER_SIZE);
        if (file->is_tokenised) {
            buffer_append(program, basic_file_bytes(file, line), line->size);
        } else {
            basic_tokenise_line(basic, basic_file_bytes(file, line), line->size, program);
        }
        buffer_append_byte(program, 0);
        put_be16(program->bytes + header, (uint16_t)(address + program->size - first));
        put_be16(program->bytes + header + 2, line->number);
    }
    buffer_extend(program, BASIC_END_SIZE);
    buffer_append(program, file->tail.bytes, file->tail.size);
}
