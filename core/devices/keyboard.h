/*
 * The keyboard of the Dragon and the CoCo: switches where 8 column lines cross 7 row lines. The
 * guest pulls columns low and reads which rows follow. Keys are pressed one by one, or typed.
 *
 * Modelled:     the three layouts, scanned by columns or by rows.
 * Not modelled: the bounce of the contacts, and the fourth key that three held keys can imitate.
 * Data sheet:   there is none, since the keyboard has no chip.
 */
#pragma once

#include "core/devices/typist.h"

enum keyboard_layout {
    KEYBOARD_DRAGON, /* the CoCo's keys, with the rows in another order */
    KEYBOARD_COCO,
    KEYBOARD_COCO3, /* adds ALT, CTRL, F1 and F2 */
};

/* The code that is reading. BASIC and OS-9 want different keys for the same character. */
enum keyboard_reader {
    KEYBOARD_FOR_BASIC,
    KEYBOARD_FOR_OS9,
    KEYBOARD_FOR_BREAK, /* code that would throw away any other key, so is shown none */
};

struct keyboard {
    enum keyboard_layout layout;
    uint64_t pressed; /* a byte for each column, and a bit in it for each row */

    struct typist typist;
    uint64_t typed_key; /* the switches for the typist's character, in the same form */
    uint64_t typed_modifier;
    bool typed_for_os9;
    uint32_t urgent_keys; /* how many are left to type, up to the last BREAK */
};

void keyboard_init(struct keyboard *keyboard, enum keyboard_layout layout);
void keyboard_free(struct keyboard *keyboard);

/* Drops the text that is waiting. */
void keyboard_stop_typing(struct keyboard *keyboard);

/* Queues text; with `replace`, in place of what is waiting. */
bool keyboard_type(struct keyboard *keyboard, const uint8_t *text, size_t size, bool replace,
                   struct error *error);

/* Names are those on the keys, in either case: "a", "@", "enter", "shift", "up". */
bool keyboard_press(struct keyboard *keyboard, const char *name, bool down, struct error *error);

struct key_names {
    const char *key;      /* NULL if no key gives the character */
    const char *modifier; /* or NULL */
};

/* The keys that give a character to BASIC. */
struct key_names keyboard_basic_keys(uint8_t character);

/* Whether keyboard_read has work to do. If not, keyboard_rows gives the same, sooner. */
static inline bool keyboard_is_typing(const struct keyboard *keyboard)
{
    return typist_is_waiting(&keyboard->typist) || keyboard->typist.phase == TYPIST_HOLDING;
}

/* The levels of the rows, given those of the columns. Bit 7 is high. */
uint8_t keyboard_rows(const struct keyboard *keyboard, uint8_t columns);

/* The same for a read by the guest at `now`, which paces the typing. */
uint8_t keyboard_read(struct keyboard *keyboard, uint8_t columns, enum keyboard_reader reader,
                      uint64_t now, uint32_t ticks_per_second);

/* The levels of the columns, for a guest that drives the rows instead. */
uint8_t keyboard_columns(const struct keyboard *keyboard, uint8_t rows);

void keyboard_state(struct keyboard *keyboard, struct state *state);
