#include "client/typeahead.h"

#include <string.h>
#include <unistd.h>

#include <readline/readline.h>

#include "client/keys.h"
#include "core/base/alloc.h"
#include "core/base/buffer.h"

/* Readline's callbacks take no context. */
static struct buffer waiting;
static size_t taken;

/* Without this, readline would take the ESC that starts a waiting function key for a key itself. */
static int report_input(void)
{
    return true;
}

bool typeahead_read(void)
{
    char keys[4096];
    size_t pause_size = strlen(PAUSE_KEY);
    bool has_pause = false;
    ssize_t count = read(STDIN_FILENO, keys, sizeof keys);
    for (ssize_t i = 0; i < count; i++) {
        buffer_append_byte(&waiting, (uint8_t)keys[i]);
        if (waiting.size - taken >= pause_size &&
            strcmp(buffer_text(&waiting) + waiting.size - pause_size, PAUSE_KEY) == 0) {
            buffer_truncate(&waiting, waiting.size - pause_size);
            has_pause = true;
        }
    }
    rl_input_available_hook = typeahead_is_waiting() ? report_input : NULL;
    return has_pause;
}

void typeahead_add(const char *keys, size_t size)
{
    if (size > 0) {
        buffer_append(&waiting, keys, size);
        rl_input_available_hook = report_input;
    }
}

bool typeahead_is_waiting(void)
{
    return taken < waiting.size;
}

void typeahead_clear(void)
{
    buffer_free(&waiting);
    taken = 0;
    rl_input_available_hook = NULL;
}

size_t typeahead_take(char *bytes, size_t size)
{
    size = MIN_OF(size, waiting.size - taken);
    memcpy(bytes, buffer_text(&waiting) + taken, size);
    taken += size;
    if (!typeahead_is_waiting()) {
        typeahead_clear();
    }
    return size;
}

int typeahead_getc(FILE *stream)
{
    char key;
    return typeahead_take(&key, 1) ? (unsigned char)key : rl_getc(stream);
}
