#include "protocol/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void *allocated(void *block)
{
    if (!block) {
        fputs("out of memory\n", stderr);
        abort();
    }
    return block;
}

char *text_copy(const char *text)
{
    return allocated(strdup(text));
}

char *text_copy_part(const char *text, size_t length)
{
    return allocated(strndup(text, length));
}

char *text_format(const char *format, ...)
{
    struct text_stream stream;
    va_list arguments;
    va_start(arguments, format);
    vfprintf(text_open(&stream), format, arguments);
    va_end(arguments);
    return text_close(&stream);
}

FILE *text_open(struct text_stream *stream)
{
    stream->file = allocated(open_memstream(&stream->text, &stream->size));
    return stream->file;
}

char *text_close(struct text_stream *stream)
{
    fclose(stream->file);
    return allocated(stream->text);
}

size_t text_width(const char *text)
{
    size_t width = 0;
    for (; *text; text++) {
        width += (*text & 0xC0) != 0x80;
    }
    return width;
}
