/*
 * The scene holds the results that the panes show. Its requests go out together, as a round. Their
 * results replace the old ones only when all have come, so that the panes agree with each other. A
 * scene starts as {0}.
 */
#pragma once

#include "client/connection.h"
#include "client/picture/terminal_graphics.h"

/* A feed is one request of a round. */
enum feed {
    FEED_STATUS,
    FEED_SCREEN,
    FEED_PICTURE, /* only while `wants_picture` is set */
    FEED_REGISTERS,
    FEED_CODE,
    FEED_SOURCE,
    FEED_BREAKPOINTS,
    FEED_STACK,
    FEED_MEMORY,
    FEED_PROCESSES,
    FEED_DAT,
    FEED_COUNT,
};

enum { SCENE_INSTRUCTIONS_BEFORE = 4 };

struct scene {
    /* These are the user's choices. The strings are on the heap, or NULL. */
    bool prefers_disassembly;
    char *memory_address;
    char *memory_space;
    int cpu;
    int dat_pid; /* 0 means the current process */

    bool wants_picture;
    struct terminal_graphics graphics; /* how the picture is to be drawn */

    cJSON *replies[FEED_COUNT]; /* whole replies, so that a pane can show an error */
    cJSON *stop_registers;      /* the registers at the latest stop */
    cJSON *earlier_registers;   /* those at the stop before, or before an edit */
    long long stop_cycles;

    /* These describe the round that is under way. */
    long requests[FEED_COUNT];
    cJSON *arrived[FEED_COUNT];
    int outstanding;
};

void scene_free(struct scene *scene);

/* Starts a round for the first `feeds` feeds, and asks for enough to fill `rows` rows. */
void scene_request(struct scene *scene, struct connection *connection, int feeds, int rows);

/* Forgets the round under way. */
void scene_abandon(struct scene *scene);

/* Returns true if the message completes the round. */
bool scene_receive(struct scene *scene, const cJSON *message);

/* Returns a feed's result, or NULL if its request failed or has yet to be answered. */
const cJSON *scene_result(const struct scene *scene, enum feed feed);

/* Returns the expression for the address at which the memory pane starts. */
const char *scene_memory_address(const struct scene *scene);
