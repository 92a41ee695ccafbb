/* BASIC's keywords and program. A line is a link, a number, tokens and a zero. */
#include <string.h>

#include "core/basic/workspace.h"

enum { DIRECT_MODE = 0xFFFF };

/* A stub has a count and a table's address for commands, and then the same for functions. */
enum { STUB_FUNCTIONS = 5, STUB_SIZE = 10, MAX_STUBS = 4 };

/* Notes where `count` keywords start, for the tokens from `first`. Returns the next token. */
static int read_keywords(const struct basic *basic, uint16_t *tokens, int first, int count,
                         uint16_t address)
{
    for (int token = first; token < MIN_OF(first + count, BASIC_TOKENS); token++) {
        tokens[token] = address;
        for (int i = 0;
             i < BASIC_LONGEST_KEYWORD && !(basic->memory[address++] & BASIC_LAST_LETTER); i++) {
        }
    }
    return first + count;
}

static void read_stubs(const struct basic *basic, uint16_t *tokens, int offset)
{
    int token = 0;
    for (int i = 0; i < MAX_STUBS && basic->memory[BASIC_STUBS + i * STUB_SIZE]; i++) {
        uint16_t entry = BASIC_STUBS + i * STUB_SIZE + offset;
        token =
            read_keywords(basic, tokens, token, basic->memory[entry], basic_word(basic, entry + 1));
    }
}

/* The CoCo 3 patches its keywords in, with no stub. Their tokens leave room for Disk BASIC's. */
static void find_coco3_keywords(struct basic *basic, uint16_t *tokens, const char *first_keyword,
                                int first_token, int count)
{
    enum { SUPER_EXTENDED = 0xE000, SEARCH_SIZE = 0x400 };
    for (int address = SUPER_EXTENDED; address < SUPER_EXTENDED + SEARCH_SIZE; address++) {
        if (memcmp(basic->memory + address, first_keyword, strlen(first_keyword)) == 0) {
            read_keywords(basic, tokens, first_token - BASIC_FIRST_TOKEN, count, address);
            return;
        }
    }
}

void basic_open(struct basic *basic, const uint8_t memory[BASIC_MEMORY_SIZE])
{
    *basic = (struct basic){.memory = memory};
    read_stubs(basic, basic->commands, 0);
    read_stubs(basic, basic->functions, STUB_FUNCTIONS);
    find_coco3_keywords(basic, basic->commands, "WIDT\xC8", 0xE2, 23);
    find_coco3_keywords(basic, basic->functions, "LPEE\xCB", 0xA9, 5);
}

bool basic_current_line(const struct basic *basic, uint16_t *number)
{
    *number = basic_word(basic, BASIC_CURLIN);
    return *number != DIRECT_MODE;
}

bool basic_read_program(const struct basic *basic, struct basic_program *program,
                        struct error *error)
{
    *program = (struct basic_program){0};
    uint16_t address = basic_word(basic, BASIC_TXTTAB);
    /* A zero in the link's high byte ends the program. Links must rise, so this ends too. */
    while (basic->memory[address] != 0) {
        uint16_t link = basic_word(basic, address);
        if (link <= address + BASIC_LINE_HEADER_SIZE || basic->memory[link - 1] != 0) {
            return error_set(error,
                             "the program is damaged or being changed: the line at $%04X "
                             "links to $%04X",
                             address, link);
        }
        ARRAY_PUSH(&program->lines,
                   (struct basic_line){basic_word(basic, address + 2), address, link - 1});
        address = link;
    }
    return true;
}

const struct basic_line *basic_find_line(const struct basic_program *program, uint16_t number)
{
    for (size_t i = 0; i < program->lines.count; i++) {
        if (program->lines.items[i].number == number) {
            return &program->lines.items[i];
        }
    }
    return NULL;
}

static void append_keyword(const struct basic *basic, uint16_t address, struct buffer *text)
{
    bool is_last = false;
    for (int i = 0; i < BASIC_LONGEST_KEYWORD && !is_last; i++, address++) {
        is_last = basic->memory[address] & BASIC_LAST_LETTER;
        basic_append_character(text, basic->memory[address] & ~BASIC_LAST_LETTER);
    }
}

void basic_format_line(const struct basic *basic, const struct basic_line *line,
                       struct buffer *text)
{
    const uint8_t *end = basic->memory + line->end;
    bool in_string = false;
    for (const uint8_t *at = basic->memory + line->address + BASIC_LINE_HEADER_SIZE;
         at < end && *at; at++) {
        in_string ^= *at == '"';
        uint16_t keyword = 0;
        if (!in_string && at[0] == ':' &&
            (at[1] == BASIC_TOKEN_ELSE || at[1] == BASIC_TOKEN_APOSTROPHE)) {
            continue; /* BASIC put that colon in, and hides it */
        }
        if (!in_string && at[0] == BASIC_TOKEN_FUNCTION && at[1] >= BASIC_FIRST_TOKEN) {
            keyword = basic->functions[at[1] - BASIC_FIRST_TOKEN];
            at += keyword != 0;
        } else if (!in_string && at[0] >= BASIC_FIRST_TOKEN) {
            keyword = basic->commands[at[0] - BASIC_FIRST_TOKEN];
        }
        if (keyword) {
            append_keyword(basic, keyword, text);
        } else {
            basic_append_character(text, *at);
        }
    }
}
