#include "client/tui/paint.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <wchar.h>

#include <curses.h>

#include "client/picture/image.h"
#include "client/tui/overlay.h"
#include "core/base/alloc.h"
#include "core/base/utf8.h"

enum {
    SGR_RESET = 0,
    SGR_BOLD = 1,
    SGR_DIM = 2,
    SGR_REVERSE = 7,
    SGR_FOREGROUND = 30,
    SGR_FOREGROUND_RGB = 38,
    SGR_BACKGROUND = 40,
    SGR_BACKGROUND_RGB = 48,
    COLOUR_COUNT = 8,
    TAB_WIDTH = 8,
};

/* Like ncurses itself, these last as long as the program. */
static SCREEN *screen;
static bool coloured;
static bool pastes_are_marked;

/* Colours count from 1; 0 is the terminal's own. */
struct pen {
    attr_t attributes;
    int foreground, background;
};

static bool start_curses(void)
{
    screen = isatty(STDOUT_FILENO) ? newterm(NULL, stdout, stdin) : NULL;
    if (screen && !tigetstr("cup")) {
        endwin();
        delscreen(screen);
        screen = NULL;
    }
    if (!screen) {
        return false;
    }
    const char *no_colour = getenv("NO_COLOR");
    coloured = !(no_colour && *no_colour) && has_colors() && start_color() == OK &&
               use_default_colors() == OK;
    cbreak();
    noecho();
    typeahead(-1);
    return true;
}

static void mark_pastes(bool on)
{
    if (on != pastes_are_marked) {
        fputs(on ? "\033[?2004h" : "\033[?2004l", stdout);
        fflush(stdout);
        pastes_are_marked = on;
    }
}

bool paint_open(bool marks_pastes)
{
    if (!screen && !start_curses()) {
        return false;
    }
    paint_resize();
    refresh();
    mark_pastes(marks_pastes);
    return true;
}

void paint_close(void)
{
    mark_pastes(false);
    overlay_forget();
    curs_set(1);
    endwin();
}

void paint_resize(void)
{
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row && size.ws_col) {
        resize_term(size.ws_row, size.ws_col);
    }
    clearok(curscr, true);
    overlay_forget();
}

void paint_set_raw(bool on)
{
    if (on) {
        raw();
    } else {
        noraw();
        cbreak();
    }
}

struct box paint_begin(void)
{
    erase();
    return (struct box){0, 0, COLS, LINES};
}

void paint_end(int x, int y)
{
    curs_set(x >= 0);
    move(y, x < 0 ? 0 : x);
    overlay_refresh();
}

void paint_clear(struct box box)
{
    attrset(A_NORMAL);
    for (int row = 0; row < box.height; row++) {
        mvhline(box.y + row, box.x, ' ', box.width);
    }
}

static long next_code(char **cursor)
{
    return **cursor == ';' || **cursor == '[' ? strtol(*cursor + 1, cursor, 10) : 0;
}

/* Reads ";2;RED;GREEN;BLUE" and returns the nearest colour that the terminal has. */
static int read_rgb(char **cursor)
{
    int basic = 0;
    uint32_t colour = 0;
    next_code(cursor);
    for (int channel = 0; channel < 3; channel++) {
        int level = (int)(next_code(cursor) & 0xFF);
        basic |= (level >= 0x80) << channel;
        colour = colour << 8 | (uint32_t)level;
    }
    return COLORS >= 256 ? colour_nearest_of_256(colour) : basic;
}

static void apply_code(struct pen *pen, char **cursor)
{
    long code = next_code(cursor);
    if (code == SGR_RESET) {
        *pen = (struct pen){A_NORMAL};
    } else if (code == SGR_FOREGROUND_RGB) {
        pen->foreground = 1 + read_rgb(cursor);
    } else if (code == SGR_BACKGROUND_RGB) {
        pen->background = 1 + read_rgb(cursor);
    } else if (code >= SGR_BACKGROUND) {
        pen->background = 1 + (int)(code - SGR_BACKGROUND) % COLOUR_COUNT;
    } else if (code >= SGR_FOREGROUND) {
        pen->foreground = 1 + (int)(code - SGR_FOREGROUND) % COLOUR_COUNT;
    } else {
        pen->attributes |= code == SGR_BOLD      ? A_BOLD
                           : code == SGR_DIM     ? A_DIM
                           : code == SGR_REVERSE ? A_REVERSE
                                                 : A_NORMAL;
    }
}

/* Reads the styles at the cursor and then a character, or L'\0' at the end of the line. */
static wchar_t next_character(const char **cursor, struct pen *pen)
{
    while (strncmp(*cursor, "\033[", 2) == 0) {
        char *end = (char *)*cursor + 1;
        do {
            apply_code(pen, &end);
        } while (*end == ';');
        *cursor = end + (*end == 'm');
    }
    if (!**cursor || **cursor == '\n') {
        return L'\0';
    }
    size_t length = 1;
    while (utf8_is_continuation((uint8_t)(*cursor)[length])) {
        length++;
    }
    wchar_t character;
    bool decoded = mbrtowc(&character, *cursor, length, &(mbstate_t){0}) == length;
    *cursor += length;
    return decoded && (character == L'\t' || wcwidth(character) >= 0) ? character : L'?';
}

static int advance(int column, wchar_t character)
{
    return column + (character == L'\t' ? TAB_WIDTH - column % TAB_WIDTH : wcwidth(character));
}

static void use_pen(struct pen pen)
{
    int pair = coloured && (pen.foreground || pen.background)
                   ? alloc_pair(pen.foreground - 1, pen.background - 1)
                   : 0;
    attr_set(pen.attributes, (short)(pair > 0 ? pair : 0), NULL);
}

/* Curses joins an accent, which has no width, to the character that comes before it. */
static void put_character(struct pen pen, int x, int y, wchar_t character)
{
    if (character != L'\t') {
        use_pen(pen);
        mvaddnwstr(y, x, &character, 1);
    }
}

static const char *paint_with(struct pen pen, struct box box, const char *text, int skip)
{
    int column = 0;
    for (wchar_t character; (character = next_character(&text, &pen));) {
        int end = advance(column, character);
        if (column >= skip && end > skip && end - skip <= box.width) {
            put_character(pen, box.x + column - skip, box.y, character);
        }
        column = end;
    }
    return text + (*text == '\n');
}

int paint_wrapped(struct box box, int first_row, const char *text)
{
    struct pen pen = {A_NORMAL};
    int row = first_row;
    int column = 0;
    for (wchar_t character; (character = next_character(&text, &pen));) {
        if (column > 0 && advance(column, character) > box.width) {
            row++;
            column = 0;
        }
        if (row >= 0 && row < box.height && advance(column, character) <= box.width) {
            put_character(pen, box.x + column, box.y + row, character);
        }
        column = advance(column, character);
    }
    return row - first_row + 1;
}

int paint_count_rows(const char *text, int width)
{
    return paint_wrapped((struct box){.width = width}, 0, text);
}

const char *paint_line(struct box box, const char *text, int skip)
{
    return paint_with((struct pen){A_NORMAL}, box, text, skip);
}

int paint_measure(const char *text)
{
    struct pen pen = {A_NORMAL};
    int column = 0;
    for (wchar_t character; (character = next_character(&text, &pen));) {
        column = advance(column, character);
    }
    return column;
}

struct box paint_frame(struct box box, const char *title)
{
    use_pen((struct pen){A_DIM});
    mvhline(box.y, box.x, ACS_HLINE, box.width);
    if (box.x > 0) {
        bool continues = (mvinch(box.y - 1, box.x) & A_ALTCHARSET) && box.y > 0;
        mvvline(box.y, box.x, ACS_VLINE, box.height);
        mvaddch(box.y, box.x, continues ? ACS_LTEE : ACS_TTEE);
        box.x++;
        box.width--;
    }
    paint_with((struct pen){A_BOLD}, (struct box){box.x + 1, box.y, box.width - 2}, title, 0);
    return (struct box){box.x, box.y + 1, box.width, box.height - 1};
}

void paint_bar(struct box box, const char *left, const char *right)
{
    struct pen pen = {A_REVERSE};
    use_pen(pen);
    mvhline(box.y, box.x, ' ' | A_REVERSE, box.width);
    paint_with(pen, box, left, 0);
    int start = box.width - paint_measure(right) - 1;
    if (start > paint_measure(left)) {
        paint_with(pen, (struct box){box.x + start, box.y, box.width - start}, right, 0);
    }
}
