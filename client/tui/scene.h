/*
 * What the panes show. A round of requests goes out together, and the results replace the old ones
 * only when all have come, so that the panes agree with each other. It starts as {0}.
 */
#pragma once

#include "client/connection.h"

enum feed {
    FEED_STATUS,
    FEED_SCREEN,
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
    /* What the user has chosen. The strings are on the heap, or NULL. */
    bool prefers_disassembly;
    char *memory_address;
    char *memory_space;
    int cpu;
    int dat_pid; /* 0: the current process */

    cJSON *replies[FEED_COUNT]; /* whole, so that a pane can show an error */
    cJSON *stop_registers;      /* at the latest stop */
    cJSON *earlier_registers;   /* at the one before, or before an edit */
    long long stop_cycles;

    /* The round under way. */
    long requests[FEED_COUNT];
    cJSON *arrived[FEED_COUNT];
    int outstanding;
};

void scene_free(struct scene *scene);

/* Starts a round for the first `feeds` feeds, with enough to fill panes `rows` high. */
void scene_request(struct scene *scene, struct connection *connection, int feeds, int rows);

/* Forgets the round under way. */
void scene_abandon(struct scene *scene);

/* Returns true if the message completes the round. */
bool scene_receive(struct scene *scene, const cJSON *message);

/* NULL if the request failed or has yet to be answered. */
const cJSON *scene_result(const struct scene *scene, enum feed feed);

/* The expression that the memory pane starts at. */
const char *scene_memory_address(const struct scene *scene);
