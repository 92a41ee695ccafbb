#include "client/typeahead.h"

#include <string.h>
#include <unistd.h>

#include <readline/readline.h>

#include "client/keys.h"

/* Readline's callbacks take no context. Beyond this size keys are lost, as in the terminal. */
static char waiting[4096];
static size_t length;

bool typeahead_read(void)
{
    char key;
    if (read(STDIN_FILENO, &key, 1) != 1 || length == sizeof waiting) {
        return false;
    }
    waiting[length++] = key;
    size_t size = strlen(PAUSE_KEY);
    bool is_pause = length >= size && memcmp(waiting + length - size, PAUSE_KEY, size) == 0;
    length -= is_pause ? size : 0;
    return is_pause;
}

bool typeahead_is_waiting(void)
{
    return length > 0;
}

void typeahead_clear(void)
{
    length = 0;
}

int typeahead_getc(FILE *stream)
{
    if (!length) {
        return rl_getc(stream);
    }
    unsigned char key = (unsigned char)waiting[0];
    memmove(waiting, waiting + 1, --length);
    return key;
}
