#include "client/console.h"

#include <string.h>
#include <unistd.h>

#include "client/typeahead.h"
#include "core/base/alloc.h"
#include "core/base/utf8.h"

enum { ESCAPE = 0x1B, LEAVE = 0x1D /* Ctrl-] */, MAX_KEY_SIZE = 16 };

/* The length of the key at `bytes`: an escape sequence, a UTF-8 character or one byte. */
static size_t key_length(const char *bytes, size_t size)
{
    size_t length = 1;
    if (bytes[0] == ESCAPE && size > 2 && (bytes[1] == '[' || bytes[1] == 'O')) {
        length = 2;
        while (length < size && length < MAX_KEY_SIZE - 1 && bytes[length++] < '@') {
        }
    }
    while (length < size && length < MAX_KEY_SIZE - 1 &&
           utf8_is_continuation((uint8_t)bytes[length])) {
        length++;
    }
    return length;
}

/* As input.type spells the key; empty if the guest has none like it. */
static const char *translate(const char *key)
{
    static const char *const keys[][2] = {
        {"\r", "\n"},    {"\177", "\b"},  {"\033[A", "↑"}, {"\033OA", "↑"}, {"\033[B", "↓"},
        {"\033OB", "↓"}, {"\033[C", "→"}, {"\033OC", "→"}, {"\033[D", "←"}, {"\033OD", "←"},
    };
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (strcmp(key, keys[i][0]) == 0) {
            return keys[i][1];
        }
    }
    return key[0] == ESCAPE && key[1] ? "" : key;
}

/* A request for each key, so that one which the keyboard lacks does not take others with it. */
static bool pass_keys(struct shell *shell, struct tui *tui)
{
    char bytes[4096];
    ssize_t size = typeahead_is_waiting() ? (ssize_t)typeahead_take(bytes, sizeof bytes)
                                          : read(STDIN_FILENO, bytes, sizeof bytes);
    tui_set_key_refusal(tui, "");
    for (ssize_t at = 0; at < size;) {
        if (bytes[at] == LEAVE) {
            return false;
        }
        char key[MAX_KEY_SIZE] = "";
        size_t length = key_length(bytes + at, (size_t)(size - at));
        memcpy(key, bytes + at, length);
        at += (ssize_t)length;
        if (*translate(key)) {
            cJSON *params = cJSON_CreateObject();
            cJSON_AddStringToObject(params, "text", translate(key));
            connection_send(shell->connection, "input.type", params);
        } else {
            tui_set_key_refusal(tui, "the guest's keyboard has no such key");
        }
    }
    return size > 0;
}

void console_run(struct shell *shell, struct tui *tui)
{
    if (!shell->running) {
        connection_send(shell->connection, "exec.continue", NULL);
        shell->running = !shell->loss_is_known;
    }
    tui_set_console(tui, true);
    bool wanted = true;
    while (wanted && shell->running && !shell->quitting) {
        bool has_keys = typeahead_is_waiting() || shell_pump(shell, STDIN_FILENO, -1);
        wanted = !has_keys || pass_keys(shell, tui);
    }
    tui_set_console(tui, false);
}
