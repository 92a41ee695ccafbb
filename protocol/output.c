#include "protocol/output.h"

#include <stdarg.h>
#include <stdint.h>
#include <string.h>

void output_printf(struct output *output, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(output->file, format, arguments);
    va_end(arguments);
}

/* The length of the printable character at `text`, or 0 for a control or for broken UTF-8. */
static size_t printable_length(const uint8_t *text)
{
    /* Two-byte characters start after the C1 controls, which some terminals obey. */
    static const uint32_t lowest[] = {[2] = 0xA0, [3] = 0x800, [4] = 0x10000};

    if (text[0] < 0x80) {
        return text[0] >= ' ' && text[0] != 0x7F;
    }
    if (text[0] < 0xC0 || text[0] > 0xF4) {
        return 0;
    }
    size_t length = 2U + (text[0] >= 0xE0) + (text[0] >= 0xF0);
    uint32_t code = text[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (text[i] & 0x3F);
    }
    return code >= lowest[length] ? length : 0;
}

static void write_escaped(struct output *output, const char *text, const char *allowed)
{
    while (*text) {
        size_t length = strchr(allowed, *text) ? 1 : printable_length((const uint8_t *)text);
        if (length) {
            fwrite(text, 1, length, output->file);
            text += length;
        } else {
            fprintf(output->file, "\\x%02X", (uint8_t)*text++);
        }
    }
}

void output_text(struct output *output, const char *text)
{
    write_escaped(output, text, "");
}

void output_lines(struct output *output, const char *text)
{
    write_escaped(output, text, "\n\t");
}

void output_style(struct output *output, enum style style)
{
    static const char *const named[STYLE_SERIES] = {
        [STYLE_PLAIN] = "",      [STYLE_HEADING] = ";1",      [STYLE_DIM] = ";2",
        [STYLE_ADDRESS] = ";36", [STYLE_NAME] = ";33",        [STYLE_CURRENT] = ";1;32",
        [STYLE_ERROR] = ";1;31", [STYLE_CHANGED] = ";1;7;33",
    };
    static const char *const series[] = {";30;46", ";30;43", ";30;42", ";37;45",
                                         ";37;44", ";37;41", ";30;47"};
    if (output->colour) {
        size_t turn = (size_t)(style - STYLE_SERIES) % (sizeof series / sizeof series[0]);
        fprintf(output->file, "\033[0%sm", style < STYLE_SERIES ? named[style] : series[turn]);
    }
}

void output_colours(struct output *output, long long foreground, long long background)
{
    if (output->colour) {
        fprintf(output->file, "\033[0;38;2;%lld;%lld;%lld;48;2;%lld;%lld;%lldm",
                foreground >> 16 & 0xFF, foreground >> 8 & 0xFF, foreground & 0xFF,
                background >> 16 & 0xFF, background >> 8 & 0xFF, background & 0xFF);
    }
}
