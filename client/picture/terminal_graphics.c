#include "client/picture/terminal_graphics.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "client/clock.h"
#include "client/picture/sixel.h"
#include "client/typeahead.h"
#include "core/base/alloc.h"

enum {
    ANSWER_MS = 2000,
    LONGEST_ANSWER = 128,
    MOST_NUMBERS = 32,
    LARGEST_CELL = 200,
    USUAL_CELL_WIDTH = 8,
    USUAL_CELL_HEIGHT = 16,
    SIXEL_ATTRIBUTE = 4,
};

/*
 * These ask for a character's size, the number of colour registers, and the device attributes.
 * Every terminal answers the last, so its answer ends the wait.
 */
static const char questions[] = "\033[16t\033[?1;1S\033[c";

struct answers {
    bool is_complete;
    bool has_sixel;
    int cell_width, cell_height;
    int colours;
};

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value ? value : "";
}

static bool is_chosen(const char *choice)
{
    return strcmp(variable("DRAIG_PICTURES"), choice) == 0;
}

/* Takes in a whole control sequence. Returns false if it is no answer, and so must be a key. */
static bool take_answer(char *sequence, struct answers *answers)
{
    bool is_private = sequence[2] == '?';
    char *cursor = sequence + 1 + is_private;
    long numbers[MOST_NUMBERS] = {0};
    bool lists_sixel = false;
    size_t count = 0;
    do {
        numbers[count] = strtol(cursor + 1, &cursor, 10);
        lists_sixel |= count > 0 && numbers[count] == SIXEL_ATTRIBUTE;
    } while (++count < MOST_NUMBERS && *cursor == ';');

    if (is_private && *cursor == 'c') {
        answers->is_complete = true;
        answers->has_sixel = lists_sixel;
    } else if (is_private && *cursor == 'S') {
        answers->colours = numbers[1] == 0 ? (int)MIN_OF(numbers[2], SIXEL_MAX_COLOURS) : 0;
    } else if (*cursor == 't' && numbers[0] == 6) {
        answers->cell_height = (int)MIN_OF(numbers[1], LARGEST_CELL);
        answers->cell_width = (int)MIN_OF(numbers[2], LARGEST_CELL);
    } else {
        return false;
    }
    return true;
}

/* Whether some bytes are the start of a control sequence, which ends with a byte from @ on. */
static bool is_unfinished(const char *bytes, size_t size)
{
    return bytes[0] == '\033' && (size < 2 || bytes[1] == '[') &&
           (size < 3 || bytes[size - 1] < '@');
}

static void read_answers(struct answers *answers)
{
    int64_t deadline = clock_milliseconds() + ANSWER_MS;
    char bytes[LONGEST_ANSWER + 1];
    size_t size = 0;
    struct pollfd input = {STDIN_FILENO, POLLIN};
    while (!answers->is_complete) {
        int64_t left = deadline - clock_milliseconds();
        if (left <= 0 || poll(&input, 1, (int)left) <= 0 || read(input.fd, &bytes[size], 1) != 1) {
            break;
        }
        if (size > 0 && bytes[size] == '\033') {
            typeahead_add(bytes, size);
            bytes[0] = '\033';
            size = 0;
        }
        bytes[++size] = '\0';
        if (size == LONGEST_ANSWER || !is_unfinished(bytes, size)) {
            if (size < 3 || !take_answer(bytes, answers)) {
                typeahead_add(bytes, size);
            }
            size = 0;
        }
    }
    typeahead_add(bytes, size);
}

static struct answers ask_terminal(void)
{
    struct answers answers = {0};
    struct termios saved;
    if (tcgetpgrp(STDIN_FILENO) != getpgrp() || tcgetattr(STDIN_FILENO, &saved) != 0) {
        return answers;
    }
    struct termios quiet = saved;
    quiet.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
    quiet.c_cc[VMIN] = 1;
    quiet.c_cc[VTIME] = 0;
    tcsetattr(STDIN_FILENO, TCSANOW, &quiet);
    fputs(questions, stdout);
    fflush(stdout);
    read_answers(&answers);
    tcsetattr(STDIN_FILENO, TCSANOW, &saved);
    return answers;
}

/* tmux says that it has sixel even when the terminal that it runs in has none. */
static bool may_have_sixel(void)
{
    const char *term = variable("TERM");
    return is_chosen("sixel") || !(is_chosen("256") || is_chosen("24bit") ||
                                   strstr(term, "tmux") == term || strstr(term, "screen") == term);
}

static bool has_24_bits(void)
{
    const char *colours = variable("COLORTERM");
    return !is_chosen("256") &&
           (is_chosen("24bit") || strcmp(colours, "truecolor") == 0 ||
            strcmp(colours, "24bit") == 0 || strstr(variable("TERM"), "direct"));
}

bool terminal_graphics_are_wanted(void)
{
    return !is_chosen("off");
}

struct terminal_graphics terminal_graphics(void)
{
    static bool has_asked;
    static struct answers answers;
    if (!has_asked && may_have_sixel()) {
        answers = ask_terminal();
    }
    has_asked = true;
    if (!answers.has_sixel && !is_chosen("sixel")) {
        return (struct terminal_graphics){has_24_bits() ? GRAPHICS_24_BIT : GRAPHICS_256_COLOURS};
    }
    struct terminal_graphics graphics = {GRAPHICS_SIXEL, USUAL_CELL_WIDTH, USUAL_CELL_HEIGHT,
                                         answers.colours > 1 ? answers.colours : SIXEL_MAX_COLOURS};
    /* The window's size comes first, because it follows a change of font. */
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col && size.ws_row &&
        size.ws_xpixel >= size.ws_col && size.ws_ypixel >= size.ws_row) {
        graphics.cell_width = size.ws_xpixel / size.ws_col;
        graphics.cell_height = size.ws_ypixel / size.ws_row;
    } else if (answers.cell_width > 0 && answers.cell_height > 0) {
        graphics.cell_width = answers.cell_width;
        graphics.cell_height = answers.cell_height;
    }
    return graphics;
}
