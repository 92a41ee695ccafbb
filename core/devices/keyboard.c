#include "core/devices/keyboard.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "core/base/alloc.h"

/* Enough for BASIC, which looks again after 10 ms, and for drivers that want two ticks. */
enum { HOLD_SCANS = 3, REST_SCANS = 2 };

/* Keys are numbered along the CoCo's rows, so '@' is 0 and the letters follow. */
enum key {
    KEY_AT,
    KEY_UP = 27,
    KEY_DOWN,
    KEY_LEFT,
    KEY_RIGHT,
    KEY_SPACE,
    KEY_0,
    KEY_COLON = KEY_0 + 10,
    KEY_SEMICOLON,
    KEY_COMMA,
    KEY_MINUS,
    KEY_PERIOD,
    KEY_SLASH,
    KEY_ENTER,
    KEY_CLEAR,
    KEY_BREAK,
    KEY_ALT,
    KEY_CTRL,
    KEY_F1,
    KEY_F2,
    KEY_SHIFT,
    KEY_NONE,
};

/* clang-format off */
static const char *const key_names[KEY_NONE] = {
    "@",     "a",     "b",     "c",   "d",    "e",    "f",     "g",
    "h",     "i",     "j",     "k",   "l",    "m",    "n",     "o",
    "p",     "q",     "r",     "s",   "t",    "u",    "v",     "w",
    "x",     "y",     "z",     "up",  "down", "left", "right", "space",
    "0",     "1",     "2",     "3",   "4",    "5",    "6",     "7",
    "8",     "9",     ":",     ";",   ",",    "-",    ".",     "/",
    "enter", "clear", "break", "alt", "ctrl", "f1",   "f2",    "shift",
};
/* clang-format on */

struct chord {
    uint8_t character;
    uint8_t key;
    uint8_t modifier;
};

/* Each list ends with a zero character. */
static const struct chord common_chords[] = {
    {' ', KEY_SPACE, KEY_NONE},
    {'\n', KEY_ENTER, KEY_NONE},
    {'\b', KEY_LEFT, KEY_NONE},
    {0x7F, KEY_LEFT, KEY_NONE},
    {'\t', KEY_RIGHT, KEY_NONE},
    {0x05, KEY_BREAK, KEY_NONE},
    {0x18, KEY_LEFT, KEY_SHIFT},
    {'@', KEY_AT, KEY_NONE},
    {TYPIST_LEFT, KEY_LEFT, KEY_NONE},
    {TYPIST_UP, KEY_UP, KEY_NONE},
    {TYPIST_RIGHT, KEY_RIGHT, KEY_NONE},
    {TYPIST_DOWN, KEY_DOWN, KEY_NONE},
    {0},
};

static const struct chord basic_chords[] = {
    {'^', KEY_UP, KEY_NONE},     {'_', KEY_UP, KEY_SHIFT},     {'[', KEY_DOWN, KEY_SHIFT},
    {']', KEY_RIGHT, KEY_SHIFT}, {'\\', KEY_CLEAR, KEY_SHIFT}, {'\f', KEY_CLEAR, KEY_NONE},
    {0x03, KEY_BREAK, KEY_NONE}, {0x1B, KEY_BREAK, KEY_NONE},  {0x12, KEY_0, KEY_SHIFT},
    {0x13, KEY_AT, KEY_SHIFT},   {0x15, KEY_LEFT, KEY_SHIFT},  {0},
};

static const struct chord os9_chords[] = {
    {'|', KEY_0 + 1, KEY_CTRL},
    {'~', KEY_0 + 3, KEY_CTRL},
    {'^', KEY_0 + 7, KEY_CTRL},
    {'[', KEY_0 + 8, KEY_CTRL},
    {']', KEY_0 + 9, KEY_CTRL},
    {'{', KEY_COMMA, KEY_CTRL},
    {'_', KEY_MINUS, KEY_CTRL},
    {'}', KEY_PERIOD, KEY_CTRL},
    {'\\', KEY_SLASH, KEY_CTRL},
    {'`', KEY_AT, KEY_SHIFT},
    {0x03, KEY_BREAK, KEY_SHIFT},
    {0x1B, KEY_BREAK, KEY_CTRL},
    {0},
};

static const struct chord *find_chord(const struct chord *chords, uint8_t character)
{
    while (chords->character && chords->character != character) {
        chords++;
    }
    return chords->character ? chords : NULL;
}

static struct chord chord_for(uint8_t character, bool for_os9)
{
    static const uint8_t plain[] = "0123456789:;,-./";
    static const uint8_t shifted[] = "0!\"#$%&'()*+<=>?";
    const struct chord *listed = find_chord(common_chords, character);
    listed = listed ? listed : find_chord(for_os9 ? os9_chords : basic_chords, character);
    if (listed) {
        return *listed;
    }
    if (character < 0x80 && isalpha(character)) {
        return (struct chord){character, character & 0x1F,
                              isupper(character) ? KEY_SHIFT : KEY_NONE};
    }
    if (for_os9 && character < KEY_UP) {
        return (struct chord){character, character, KEY_CTRL};
    }
    for (int i = 0; plain[i]; i++) {
        if (character == plain[i] || character == shifted[i]) {
            return (struct chord){character, KEY_0 + i,
                                  character == plain[i] ? KEY_NONE : KEY_SHIFT};
        }
    }
    return (struct chord){character, KEY_NONE, KEY_NONE};
}

struct key_names keyboard_basic_keys(uint8_t character)
{
    struct chord chord = chord_for(character, false);
    return (struct key_names){chord.key == KEY_NONE ? NULL : key_names[chord.key],
                              chord.modifier == KEY_NONE ? NULL : key_names[chord.modifier]};
}

static uint64_t switch_of(const struct keyboard *keyboard, enum key key)
{
    static const uint8_t dragon_rows[] = {2, 3, 4, 5, 0, 1, 6};
    if (key == KEY_NONE) {
        return 0;
    }
    if (key == KEY_CTRL && keyboard->layout != KEYBOARD_COCO3) {
        key = KEY_CLEAR; /* OS-9's control key, where there is no other */
    }
    int row = keyboard->layout == KEYBOARD_DRAGON ? dragon_rows[key / 8] : key / 8;
    return UINT64_C(1) << (key % 8 * 8 + row);
}

void keyboard_init(struct keyboard *keyboard, enum keyboard_layout layout)
{
    *keyboard = (struct keyboard){.layout = layout};
    typist_init(&keyboard->typist, HOLD_SCANS, REST_SCANS);
}

void keyboard_free(struct keyboard *keyboard)
{
    typist_free(&keyboard->typist);
}

void keyboard_stop_typing(struct keyboard *keyboard)
{
    typist_clear(&keyboard->typist);
    keyboard->urgent_keys = 0;
}

/* BREAK, or the SHIFT and @ that pause a BASIC program. */
static bool is_urgent(uint8_t character)
{
    struct chord chord = chord_for(character, false);
    return chord.key == KEY_BREAK || (chord.key == KEY_AT && chord.modifier == KEY_SHIFT);
}

bool keyboard_type(struct keyboard *keyboard, const uint8_t *text, size_t size, bool replace,
                   struct error *error)
{
    struct typist *typist = &keyboard->typist;
    size_t first = typist->queue.size;
    if (!typist_add(typist, text, size, error)) {
        return false;
    }
    if (replace) {
        typist_drop(typist, first);
        keyboard->urgent_keys = 0;
        first = 0;
    }
    for (size_t i = first; i < typist->queue.size; i++) {
        if (is_urgent(typist->queue.bytes[i])) {
            keyboard->urgent_keys = i + 1 + (typist->phase == TYPIST_OFFERING);
        }
    }
    return true;
}

bool keyboard_press(struct keyboard *keyboard, const char *name, bool down, struct error *error)
{
    enum key key = 0;
    while (key < KEY_NONE && strcasecmp(key_names[key], name) != 0) {
        key++;
    }
    bool is_coco3_key = key == KEY_ALT || key == KEY_F1 || key == KEY_F2;
    if (key == KEY_NONE || (is_coco3_key && keyboard->layout != KEYBOARD_COCO3)) {
        return error_set(error,
                         "there is no key \"%.20s\"; the keys are a-z 0-9 @ : ; , - . / space up "
                         "down left right enter clear break shift%s",
                         name, keyboard->layout == KEYBOARD_COCO3 ? " ctrl alt f1 f2" : "");
    }
    uint64_t bit = switch_of(keyboard, key);
    keyboard->pressed = down ? keyboard->pressed | bit : keyboard->pressed & ~bit;
    return true;
}

static uint64_t closed_switches(const struct keyboard *keyboard)
{
    bool is_typing = typist_key(&keyboard->typist) != TYPIST_NO_KEY;
    return keyboard->pressed | (is_typing ? keyboard->typed_key | keyboard->typed_modifier : 0);
}

static uint8_t rows_through(uint64_t switches, uint8_t columns)
{
    uint8_t rows = 0xFF;
    for (; switches; switches >>= 8, columns >>= 1) {
        if (!(columns & 1)) {
            rows &= ~switches;
        }
    }
    return rows;
}

uint8_t keyboard_rows(const struct keyboard *keyboard, uint8_t columns)
{
    return rows_through(closed_switches(keyboard), columns);
}

uint8_t keyboard_columns(const struct keyboard *keyboard, uint8_t rows)
{
    uint64_t switches = closed_switches(keyboard);
    uint8_t columns = 0xFF;
    for (int column = 0; switches; column++, switches >>= 8) {
        if (switches & (uint8_t)~rows) {
            columns &= ~(1 << column);
        }
    }
    return columns;
}

static void offer_key(struct keyboard *keyboard, uint8_t columns, bool for_os9)
{
    struct chord chord = chord_for(keyboard->typist.key, for_os9);
    keyboard->typed_for_os9 = for_os9;
    keyboard->typed_key = switch_of(keyboard, chord.key);
    keyboard->typed_modifier = switch_of(keyboard, chord.modifier);
    if (chord.key == KEY_NONE || columns == (uint8_t) ~(1 << chord.key % 8)) {
        typist_found(&keyboard->typist);
        keyboard->urgent_keys -= keyboard->urgent_keys > 0;
    }
}

uint8_t keyboard_read(struct keyboard *keyboard, uint8_t columns, enum keyboard_reader reader,
                      uint64_t now, uint32_t ticks_per_second)
{
    struct typist *typist = &keyboard->typist;
    /* BASIC has acted on the key. Whatever it went off to start must not see that Enter again. */
    if (!keyboard->typed_for_os9 && now - typist->last_read > ticks_per_second / 4) {
        typist_release(typist);
    }
    if (reader == KEYBOARD_FOR_BREAK && typist->phase != TYPIST_HOLDING &&
        keyboard->urgent_keys == 0) {
        return rows_through(keyboard->pressed, columns);
    }
    typist_read(typist, now, ticks_per_second);
    if (typist->phase == TYPIST_OFFERING) {
        offer_key(keyboard, columns, reader == KEYBOARD_FOR_OS9);
    }
    return keyboard_rows(keyboard, columns);
}

void keyboard_state(struct keyboard *keyboard, struct state *state)
{
    STATE(state, "pressed", &keyboard->pressed);
    STATE(state, "typed_key", &keyboard->typed_key);
    STATE(state, "typed_modifier", &keyboard->typed_modifier);
    STATE(state, "typed_for_os9", &keyboard->typed_for_os9);
    STATE(state, "urgent_keys", &keyboard->urgent_keys);
    state_enter(state, "typist", 0);
    typist_state(&keyboard->typist, state);
    state_leave(state);
}
