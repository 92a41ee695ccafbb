/*
 * Which OS-9 processes existed during history, and when each of them had the CPU.
 *
 * The tracks are found by replaying history on a replica and looking at the kernel's tables every
 * half millisecond of emulated time. So they cost nothing until they are wanted, and they cover the
 * time before that too. A turn on the CPU that is shorter than the interval may be missed.
 */
#pragma once

#include "core/debug/session.h"
#include "core/os9/module.h"

/* A stretch of cycles, and for how many of them the process had the CPU. */
struct process_run {
    uint64_t start, end;
    uint64_t busy;
};

/* One process, for as long as it ran one program. */
struct process_track {
    uint8_t pid;
    char module[OS9_NAME_SIZE];
    uint64_t start, end;
    ARRAY_OF(struct process_run) runs; /* in order */
};

/* Destroy it before its session. */
struct process_tracks *process_tracks_create(struct session *session);
void process_tracks_destroy(struct process_tracks *tracks); /* accepts NULL */

/*
 * Brings the tracks a little nearer to the end of history, which must be on. Returns false once
 * there is nothing left to do.
 */
bool process_tracks_advance(struct process_tracks *tracks);

/* Frees the replica, which is most of the memory. The next advance makes another. */
void process_tracks_rest(struct process_tracks *tracks);

/* The cycle up to which the tracks are known. */
uint64_t process_tracks_known(const struct process_tracks *tracks);

/* The tracks in the order that they started; NULL after the last. */
const struct process_track *process_tracks_at(const struct process_tracks *tracks, size_t index);

/* Adds `next` to the end of `run`, if both together last at most `longest` cycles. */
bool process_run_join(struct process_run *run, const struct process_run *next, uint64_t longest);
