#include "core/basic/for_dos.h"

#include "core/base/text.h"
#include "core/basic/tokenise.h"
#include "core/basic/workspace.h"

/* The keywords of a Dragon with DragonDOS, in the order of their tokens. */
static const char commands[] =
    "FOR GO REM ' ELSE IF DATA PRINT ON INPUT END NEXT DIM READ LET RUN RESTORE RETURN STOP POKE "
    "CONT LIST CLEAR NEW DEF CLOAD CSAVE OPEN CLOSE LLIST SET RESET CLS MOTOR SOUND AUDIO EXEC "
    "SKIPF DEL EDIT TRON TROFF LINE PCLS PSET PRESET SCREEN PCLEAR COLOR CIRCLE PAINT GET PUT DRAW "
    "PCOPY PMODE PLAY DLOAD RENUM TAB( TO SUB FN THEN NOT STEP OFF + - * / ^ AND OR > = < USING "
    "AUTO BACKUP BEEP BOOT CHAIN COPY CREATE DIR DRIVE DSKINIT FREAD FWRITE ERROR KILL LOAD MERGE "
    "PROTECT WAIT RENAME SAVE SREAD SWRITE VERIFY FROM FLREAD SWAP";
static const char functions[] =
    "SGN INT ABS POS RND SQR LOG EXP SIN COS TAN ATN PEEK LEN STR$ VAL ASC CHR$ EOF JOYSTK FIX "
    "HEX$ LEFT$ RIGHT$ MID$ POINT INKEY$ MEM VARPTR INSTR TIMER PPOINT STRING$ USR "
    "LOF FREE ERL ERR HIMEM LOC FRE$";

/* Disk BASIC reads a text through the keyboard's buffer. */
enum { LONGEST_TEXT_LINE = 249 };

/* Appends keywords to `memory` as a ROM holds them, and notes their addresses. */
static void add_keywords(struct buffer *memory, const char *words, uint16_t addresses[BASIC_TOKENS])
{
    struct text_span rest = text_span_of(words);
    for (struct text_span word; (word = text_take_word(&rest)).length > 0;) {
        *addresses++ = (uint16_t)memory->size;
        buffer_append(memory, word.start, word.length);
        memory->bytes[memory->size - 1] |= BASIC_LAST_LETTER;
    }
}

/* A CoCo's keywords differ too little to move the start of a string, a remark or DATA. */
static void write_text(const struct basic *basic, const struct basic_file *file,
                       struct buffer *text, struct error *warning)
{
    for (size_t i = 0; i < file->lines.count; i++) {
        const struct basic_file_line *line = &file->lines.items[i];
        size_t start = text->size;
        buffer_printf(text, "%u ", line->number);
        basic_capitalise_line(basic, basic_file_bytes(file, line), line->size, text);
        if (text->size - start > LONGEST_TEXT_LINE && !*warning->message) {
            error_format(warning, "line %u is longer than the %d characters that LOAD reads",
                         line->text_line, LONGEST_TEXT_LINE);
        }
        buffer_append_byte(text, '\r');
    }
}

static bool write_file(struct basic_file *file, enum basic_dialect dos, struct buffer *bytes,
                       struct error *error)
{
    struct buffer memory = {0};
    struct basic basic = {0};
    buffer_extend(&memory, 1); /* the address 0 stands for no keyword */
    add_keywords(&memory, commands, basic.commands);
    add_keywords(&memory, functions, basic.functions);
    basic.memory = memory.bytes;

    bool is_written = true;
    if (file->is_tokenised || dos == BASIC_DRAGON) {
        is_written = basic_tokens_write(&basic, file, dos, bytes, error);
    } else {
        write_text(&basic, file, bytes, &file->warning);
    }
    buffer_free(&memory);
    return is_written;
}

void basic_convert_for_dos(struct buffer *bytes, enum basic_dialect dos, struct error *warning)
{
    *warning = (struct error){0};
    if (bytes->size == 0 || basic_tokens_header(bytes->bytes, bytes->size) == dos) {
        return;
    }
    struct basic_file file;
    struct buffer converted = {0};
    if (basic_file_read(bytes->bytes, bytes->size, &file, warning) &&
        basic_file_check_family(&file, dos == BASIC_DRAGON, warning) &&
        write_file(&file, dos, &converted, warning)) {
        buffer_truncate(bytes, 0);
        buffer_append(bytes, converted.bytes, converted.size);
        *warning = file.warning;
    } else {
        error_format_prefix(warning, "it is copied as it is, and LOAD will not take it: ");
    }
    buffer_free(&converted);
    basic_file_free(&file);
}
