#include "client/keys.h"

#include <string.h>

const struct key_binding key_bindings[] = {
    {{"\033OP", "\033[11~", "\033[[A"}, "help"},                       /* F1 */
    {{"\033OQ", "\033[12~", "\033[[B"}, .action = ACTION_SWITCH_CODE}, /* F2 */
    {{"\033OR", "\033[13~", "\033[[C"}, .action = ACTION_NEXT_PAGE},   /* F3 */
    {{"\033OS", "\033[14~", "\033[[D"}, "console"},                    /* F4 */
    {{"\033[15~", "\033[[E"}, "continue"},                             /* F5 */
    {{PAUSE_KEY}, "pause"},                                            /* F6 */
    {{"\033[18~"}, "step"},                                            /* F7 */
    {{"\033[19~"}, "next"},                                            /* F8 */
    {{"\033[20~"}, "finish"},                                          /* F9 */
    {{"\033[15;2~"}, "reverse-continue"},                              /* Shift-F5 */
    {{"\033[18;2~"}, "reverse-step"},                                  /* Shift-F7 */
    {{"\033[19;2~"}, "reverse-next"},                                  /* Shift-F8 */
    {{"\033[20;2~"}, "reverse-finish"},                                /* Shift-F9 */
    {{"\033[5~"}, .action = ACTION_SCROLL_UP},                         /* PgUp */
    {{"\033[6~"}, .action = ACTION_SCROLL_DOWN},                       /* PgDn */
    {{NULL}},
};

const char key_legend[] =
    "F1 Help F2 Code F3 Panes F4 Console F5 Go F6 Pause F7 Step F8 Next F9 Finish";

bool key_binding_matches(const struct key_binding *key, const char *bytes, size_t size)
{
    for (size_t i = 0; i < KEY_MAX_SEQUENCES && key->sequences[i]; i++) {
        if (strlen(key->sequences[i]) == size && memcmp(key->sequences[i], bytes, size) == 0) {
            return true;
        }
    }
    return false;
}
