#include "server/live/live_keys.h"

#include <stdlib.h>
#include <strings.h>

#include "core/debug/history/history.h"
#include "core/debug/run/control.h"
#include "core/machines/board.h"
#include "core/machines/dragon128/dragon128_keyboard.h"
#include "server/client.h"

enum { MOST_WAITING = 4096 };

/* In emulated seconds. BASIC looks at a key twice, 10 ms apart, and games look once in a field. */
static const double least_hold = 0.05;
static const double least_rest = 0.035;
static const double rest_after_enter = 0.25; /* BASIC does not scan while it works on a line */

/* A machine that runs flat out would soon repeat a character, so that is released after this. */
static const double longest_fast_hold = 0.2;

/* A key that has been used. */
struct key {
    char name[12];
    struct client *holder; /* who holds it down once the queue has been worked through, if anyone */
    bool is_down;
    double since; /* when it last moved */
};

struct key_move {
    size_t key; /* an index of `keys` */
    bool down;
    bool is_of_character;
};

struct live_keys {
    ARRAY_OF(struct key) keys;
    ARRAY_OF(struct key_move) moves; /* the queue, oldest first */

    /* The character that is held once the queue has been worked through. */
    struct client *typist;
    int character;
    struct key_names chord;

    double next_character;     /* the emulated time before which no character may go down */
    double character_since;    /* when the last one went down */
    uint64_t character_wall;   /* the same, on the wall clock */
    struct history_point last; /* where the machine was at the last poll */
    bool may_be_stuck;         /* history may have restored keys that were down then */
};

static size_t find_key(struct live_keys *live, const char *name)
{
    size_t index = 0;
    while (index < live->keys.count && strcasecmp(live->keys.items[index].name, name) != 0) {
        index++;
    }
    if (index == live->keys.count) {
        ARRAY_PUSH(&live->keys, (struct key){.since = -least_rest});
        snprintf(live->keys.items[index].name, sizeof live->keys.items[index].name, "%s", name);
    }
    return index;
}

/* With a NULL holder the key is released. */
static void queue_move(struct live_keys *live, const char *name, struct client *holder,
                       bool is_of_character)
{
    size_t index = find_key(live, name);
    struct key *key = &live->keys.items[index];
    if (!key->holder != !holder) {
        ARRAY_PUSH(&live->moves, (struct key_move){index, holder != NULL, is_of_character});
    }
    key->holder = holder;
}

static void release_character(struct live_keys *live)
{
    if (live->typist) {
        queue_move(live, live->chord.key, NULL, true);
        if (live->chord.modifier) {
            queue_move(live, live->chord.modifier, NULL, true);
        }
        live->typist = NULL;
    }
}

static void apply(struct session *session, struct key *key, bool down)
{
    const struct machine_input input = {INPUT_KEY, .name = key->name, .values = {down}};
    session_apply(session, &input, NULL);
    key->is_down = down;
}

static bool is_due(const struct live_keys *live, const struct key_move *move, double now)
{
    const struct key *key = &live->keys.items[move->key];
    return now - key->since >= (move->down ? least_rest : least_hold) &&
           !(move->down && move->is_of_character && now < live->next_character);
}

static void make_move(struct live_keys *live, struct session *session, struct key_move move)
{
    struct key *key = &live->keys.items[move.key];
    double now = machine_seconds(session->machine);
    apply(session, key, move.down);
    key->since = now;
    if (move.is_of_character && move.down) {
        live->character_since = now;
        live->character_wall = uv_hrtime();
    } else if (move.is_of_character) {
        bool is_enter = strcasecmp(key->name, "enter") == 0;
        live->next_character = now + (is_enter ? rest_after_enter : least_rest);
    }
}

static bool has_outrun_the_finger(const struct live_keys *live, double now)
{
    double held = now - live->character_since;
    double really_held = (double)(uv_hrtime() - live->character_wall) / 1e9;
    return held > longest_fast_hold && held > 2 * really_held;
}

/* The presses that were waiting belong to a moment that the machine has left. */
static void notice_going_back(struct live_keys *live, const struct session *session)
{
    struct history_point here = history_here(session);
    if (live->last.branch && !history_leads_to(session, live->last, here)) {
        for (size_t i = 0; i < live->keys.count; i++) {
            struct key *key = &live->keys.items[i];
            key->holder = NULL;
            key->since = -least_rest;
        }
        live->moves.count = 0;
        live->typist = NULL;
        live->next_character = 0;
        live->may_be_stuck = true;
    }
    live->last = here;
}

static void poll_keys(struct daemon *daemon, void *state)
{
    struct live_keys *live = state;
    struct session *session = daemon_session(daemon);
    notice_going_back(live, session);
    if (!run_is_active(session) || run_is_seeking(session) || session_is_held(session)) {
        return;
    }
    /* An input in the past drops the recorded future, which only a new press may do. */
    if (live->may_be_stuck && (live->moves.count > 0 || !history_is_replaying(session))) {
        for (size_t i = 0; i < live->keys.count; i++) {
            apply(session, &live->keys.items[i], false);
        }
        live->may_be_stuck = false;
    }
    double now = machine_seconds(session->machine);
    if (live->typist && live->moves.count == 0 && has_outrun_the_finger(live, now)) {
        release_character(live);
    }
    while (live->moves.count > 0 && is_due(live, &live->moves.items[0], now)) {
        make_move(live, session, live->moves.items[0]);
        ARRAY_REMOVE(&live->moves, 0);
    }
}

static void release_keys_of(struct daemon *daemon, void *state, struct client *client)
{
    (void)daemon;
    struct live_keys *live = state;
    if (live->typist == client) {
        release_character(live);
    }
    for (size_t i = 0; i < live->keys.count; i++) {
        if (live->keys.items[i].holder == client) {
            queue_move(live, live->keys.items[i].name, NULL, false);
        }
    }
}

static bool close_keys(struct daemon *daemon, void *state, struct error *error)
{
    (void)daemon;
    (void)error;
    struct live_keys *live = state;
    free(live->keys.items);
    free(live->moves.items);
    return true;
}

static struct live_keys *keys_with_room(struct daemon *daemon, bool down, struct error *error)
{
    static const struct feature feature = {.size = sizeof(struct live_keys),
                                           .poll = poll_keys,
                                           .client_left = release_keys_of,
                                           .close = close_keys};
    struct live_keys *live = daemon_feature(daemon, &feature);
    if (down && live->moves.count >= MOST_WAITING) {
        error_format(error, "too many keys are waiting for the machine to run");
        return NULL;
    }
    return live;
}

/* Tries the key on a spare keyboard, since the machine's own will get it only later. */
static bool check_key(const struct machine *machine, const char *name, struct error *error)
{
    const struct board *board = board_of(machine);
    if (board) {
        return keyboard_press(&(struct keyboard){board->keyboard.layout}, name, true, error);
    }
    return machine->type->video
               ? dragon128_keyboard_press(&(struct dragon128_keyboard){0}, name, true, error)
               : machine_refuse(machine, &(struct machine_input){INPUT_KEY}, error);
}

bool live_keys_press(struct client *client, const char *name, bool down, struct error *error)
{
    struct live_keys *live = keys_with_room(client->daemon, down, error);
    if (!live || !check_key(daemon_session(client->daemon)->machine, name, error)) {
        return false;
    }
    queue_move(live, name, down ? client : NULL, false);
    return true;
}

bool live_keys_press_character(struct client *client, uint8_t character, bool down, bool is_repeat,
                               struct error *error)
{
    struct session *session = daemon_session(client->daemon);
    struct live_keys *live = keys_with_room(client->daemon, down, error);
    if (!live) {
        return false;
    }
    if (!down) {
        if (live->character == character) {
            release_character(live);
        }
        return true;
    }
    if (!board_of(session->machine) || session_os9(session, NULL)) {
        /* Repeats come faster than they can be typed, and must not pile up. */
        const struct machine_type *type = session->machine->type;
        const struct machine_input input = {INPUT_TYPE, .bytes = &character, .size = 1};
        return (is_repeat && type->is_busy && type->is_busy(session->machine)) ||
               session_apply(session, &input, error);
    }
    struct key_names chord = keyboard_basic_keys(character);
    if (is_repeat || !chord.key) {
        return true;
    }
    release_character(live);
    if (chord.modifier) {
        queue_move(live, chord.modifier, client, true);
    }
    queue_move(live, chord.key, client, true);
    live->typist = client;
    live->character = character;
    live->chord = chord;
    return true;
}
