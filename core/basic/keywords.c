#include "core/basic/keywords.h"

#include <ctype.h>
#include <string.h>

/* The commands of each ROM. The common ones come last, since ONERR starts with ON. */
static const struct {
    enum basic_dialect dialect;
    bool is_dos;
    const char *commands;
} roms[] = {
    {BASIC_COCO3, false,
     "ATTR CMP HBUFF HCIRCLE HCLS HCOLOR HDRAW HGET HLINE HPAINT HPRINT HPUT HRESET HSCREEN HSET "
     "HSTAT LOCATE LPOKE ONBRK ONERR PALETTE RGB WIDTH"},
    {BASIC_COCO, true, "DSKI$ DSKINI DSKO$ FIELD FILES LOADM LSET RSET SAVEM UNLOAD WRITE"},
    {BASIC_DRAGON, true, "BEEP CHAIN CREATE FLREAD FREAD FWRITE SREAD SWRITE"},
    {BASIC_ANY_DIALECT, true, "BACKUP COPY DIR DRIVE KILL LOAD MERGE RENAME SAVE VERIFY"},
    {BASIC_ANY_DIALECT, false,
     "? ' : AUDIO CIRCLE CLEAR CLOAD CLOSE CLS COLOR CSAVE DATA DEF DIM DRAW END EXEC FOR GET GO "
     "IF INPUT LET LINE LIST MID$ MOTOR NEW NEXT ON OPEN PAINT PCLEAR PCLS PCOPY PLAY PMODE POKE "
     "PRESET PRINT PSET PUT READ REM RESET RESTORE RETURN RUN SCREEN SET SOUND STOP TROFF TRON"},
};

/* Whether the text starts with the word, in either case and with any spaces inside it. */
static bool starts_with(struct text_span text, struct text_span word)
{
    size_t matched = 0;
    for (size_t i = 0; i < text.length && matched < word.length; i++) {
        if (text.start[i] != ' ' &&
            toupper((unsigned char)text.start[i]) != word.start[matched++]) {
            return false;
        }
    }
    return matched == word.length;
}

/* Whether it starts as A=, B2$= or C(I,J)= do. */
static bool is_assignment(struct text_span text)
{
    size_t at = 0;
    while (at < text.length && (isalnum((unsigned char)text.start[at]) || text.start[at] == '$')) {
        at++;
    }
    struct text_span rest = text_trim(text_skip(text, at));
    return at > 0 && isalpha((unsigned char)text.start[0]) && rest.length > 0 &&
           (rest.start[0] == '=' || (rest.start[0] == '(' && memchr(rest.start, '=', rest.length)));
}

/* The row of `roms` with the command that starts the text, or -1. */
static int find_command(struct text_span text)
{
    for (int row = 0; row < (int)COUNT_OF(roms); row++) {
        struct text_span commands = text_span_of(roms[row].commands);
        for (struct text_span word; (word = text_take_word(&commands)).length > 0;) {
            if (starts_with(text, word)) {
                return row;
            }
        }
    }
    return -1;
}

bool basic_starts_statement(struct text_span text)
{
    return is_assignment(text) || find_command(text) >= 0;
}

static void weigh_statement(struct basic_file *file, struct text_span statement)
{
    /* The span runs to the end of its line, and a host's file may have a line of any length. */
    enum { ENOUGH_TO_TELL = 80 };
    statement.length = MIN_OF(statement.length, ENOUGH_TO_TELL);
    int row = is_assignment(text_trim(statement)) ? -1 : find_command(statement);
    if (row >= 0) {
        file->dialect = MAX_OF(file->dialect, roms[row].dialect);
        file->uses_dos |= roms[row].is_dos;
    }
}

static void weigh_line(struct basic_file *file, struct text_span line)
{
    bool in_string = false;
    for (size_t i = 0; i < line.length; i++) {
        struct text_span rest = text_skip(line, i);
        bool starts = i == 0 || (!in_string && line.start[i - 1] == ':');
        if (!in_string &&
            (*rest.start == '\'' || (starts && starts_with(rest, text_span_of("REM"))))) {
            return;
        }
        if (starts ||
            (!in_string && (text_take_prefix(&rest, "THEN") || text_take_prefix(&rest, "ELSE")))) {
            weigh_statement(file, rest);
        }
        in_string ^= line.start[i] == '"';
    }
}

static bool mentions(const char *text, const char *word)
{
    size_t length = strlen(word);
    for (; *text; text++) {
        if (text_is((struct text_span){text, strnlen(text, length)}, word)) {
            return true;
        }
    }
    return false;
}

void basic_guess_dialect(struct basic_file *file, const char *text)
{
    enum { MOST_TO_WEIGH = 64 << 10 }; /* more than BASIC has room for */
    for (size_t i = 0, left = MOST_TO_WEIGH; i < file->lines.count; i++) {
        const struct basic_file_line *line = &file->lines.items[i];
        size_t length = MIN_OF(line->size, left);
        weigh_line(file, (struct text_span){buffer_text(&file->bytes) + line->start, length});
        left -= length;
    }
    /* The two BASICs have the same commands, but a program's title often names its machine. */
    static const char *const names[] = {"DRAGON 32", "DRAGON32",    "DRAGON 64",
                                        "DRAGON64",  "DRAGON USER", "DRAGON DATA"};
    for (size_t i = 0; i < COUNT_OF(names) && file->dialect == BASIC_ANY_DIALECT; i++) {
        if (mentions(text, names[i])) {
            file->dialect = BASIC_DRAGON;
        }
    }
}
