#include "core/debug/history/process_tracks.h"

#include <stdlib.h>
#include <string.h>

#include "core/debug/history/history.h"
#include "core/debug/history/replica.h"
#include "core/debug/history/timeline.h"
#include "core/debug/os9/guest_view.h"
#include "core/os9/process.h"

enum {
    SAMPLES_PER_SECOND = 2000,
    SAMPLES_PER_ADVANCE = 32, /* each advance ends by checking which processes still exist */
    MOST_TRACKS = 2000,
    MOST_RUNS = 1 << 15,
};

struct process_tracks {
    struct session *session;
    struct replica replica; /* its machine is NULL at rest */
    struct os9 os9;
    bool has_os9;

    struct history_point known;
    uint64_t kernel_due; /* a cycle by which a kernel may have started, so no span is skipped */

    ARRAY_OF(struct process_track *) all;
    struct process_track *living[OS9_MAX_PROCESSES];
    size_t run_count;
};

struct process_tracks *process_tracks_create(struct session *session)
{
    struct process_tracks *tracks = alloc_zeroed(1, sizeof *tracks);
    tracks->session = session;
    return tracks;
}

static void remove_track(struct process_tracks *tracks, size_t index)
{
    struct process_track *track = tracks->all.items[index];
    ARRAY_REMOVE(&tracks->all, index);
    if (tracks->living[track->pid] == track) {
        tracks->living[track->pid] = NULL;
    }
    tracks->run_count -= track->runs.count;
    free(track->runs.items);
    free(track);
}

void process_tracks_rest(struct process_tracks *tracks)
{
    if (tracks->replica.machine) {
        replica_free(&tracks->replica);
        tracks->has_os9 = false;
    }
}

void process_tracks_destroy(struct process_tracks *tracks)
{
    if (!tracks) {
        return;
    }
    while (tracks->all.count > 0) {
        remove_track(tracks, tracks->all.count - 1);
    }
    process_tracks_rest(tracks);
    free(tracks->all.items);
    free(tracks);
}

uint64_t process_tracks_known(const struct process_tracks *tracks)
{
    return tracks->known.cycles;
}

const struct process_track *process_tracks_at(const struct process_tracks *tracks, size_t index)
{
    return index < tracks->all.count ? tracks->all.items[index] : NULL;
}

bool process_run_join(struct process_run *run, const struct process_run *next, uint64_t longest)
{
    if (next->end - run->start > longest) {
        return false;
    }
    run->end = next->end;
    run->busy += next->busy;
    return true;
}

/* Keeping within bounds. */

static void join_runs(struct process_tracks *tracks, struct process_track *track, uint64_t longest)
{
    size_t kept = 0;
    for (size_t i = 0; i < track->runs.count; i++) {
        const struct process_run *run = &track->runs.items[i];
        if (kept == 0 || !process_run_join(&track->runs.items[kept - 1], run, longest)) {
            track->runs.items[kept++] = *run;
        }
    }
    tracks->run_count -= track->runs.count - kept;
    track->runs.count = kept;
}

/* Too many runs are made coarser, and of too many tracks the oldest that have ended are dropped. */
static void limit_size(struct process_tracks *tracks)
{
    bool is_full = tracks->run_count > MOST_RUNS;
    for (uint64_t longest = 1; is_full && tracks->run_count > MOST_RUNS / 2; longest *= 2) {
        for (size_t i = 0; i < tracks->all.count; i++) {
            join_runs(tracks, tracks->all.items[i], longest);
        }
    }
    for (size_t i = 0; tracks->all.count > MOST_TRACKS;) {
        if (tracks->living[tracks->all.items[i]->pid] == tracks->all.items[i]) {
            i++;
        } else {
            remove_track(tracks, i);
        }
    }
}

/* Following history when it changes. */

static void cut_track(struct process_tracks *tracks, struct process_track *track, uint64_t cycle)
{
    while (track->runs.count > 0 && track->runs.items[track->runs.count - 1].start >= cycle) {
        track->runs.count--;
        tracks->run_count--;
    }
    if (track->runs.count > 0) {
        struct process_run *last = &track->runs.items[track->runs.count - 1];
        last->end = MIN_OF(last->end, cycle);
        last->busy = MIN_OF(last->busy, last->end - last->start);
    }
    track->end = cycle;
    tracks->living[track->pid] = track;
}

static void forget_from(struct process_tracks *tracks, uint64_t cycle)
{
    memset((void *)tracks->living, 0, sizeof tracks->living);
    for (size_t i = tracks->all.count; i-- > 0;) {
        struct process_track *track = tracks->all.items[i];
        if (track->start >= cycle) {
            remove_track(tracks, i);
        } else if (track->end >= cycle) {
            cut_track(tracks, track, cycle);
        }
    }
}

/* The last cycle of a branch that the present one shares; 0 if they share none. */
static uint64_t last_shared_cycle(const struct session *session, struct history_point point)
{
    uint64_t shared = 0;
    for (uint64_t beyond = point.cycles; beyond - shared > 1;) {
        point.cycles = shared + (beyond - shared) / 2;
        if (history_leads_to(session, point, history_end(session))) {
            shared = point.cycles;
        } else {
            beyond = point.cycles;
        }
    }
    return shared;
}

static void follow_history(struct process_tracks *tracks)
{
    const struct session *session = tracks->session;
    struct history_point end = history_end(session);
    if (!history_leads_to(session, tracks->known, end)) {
        tracks->known.cycles = last_shared_cycle(session, tracks->known);
        tracks->kernel_due = 0;
        forget_from(tracks, tracks->known.cycles);
    }
    tracks->known.branch = end.branch;
    tracks->known.cycles = MAX_OF(tracks->known.cycles, history_status(session).start);
}

/* Looking at the replica. */

static uint64_t now(const struct process_tracks *tracks)
{
    return tracks->replica.machine->scheduler.cycles;
}

/* Moves the replica, and says whether a kernel runs there. */
static bool visit(struct process_tracks *tracks, uint64_t cycle)
{
    if (!tracks->replica.machine) {
        replica_init(&tracks->replica, tracks->session);
    }
    replica_place(&tracks->replica, cycle);
    if (!tracks->has_os9 || !os9_is_present(&tracks->os9)) {
        const struct os9_view view = guest_view(tracks->replica.machine);
        tracks->has_os9 = os9_detect(&tracks->os9, &view, NULL);
    }
    return tracks->has_os9;
}

/*
 * During F$Chain, Level 2 works in a spare descriptor that is a copy of the process. The copy has
 * no parent, is on no queue, and never runs code of its own.
 */
static bool is_established(const struct os9 *os9, uint8_t pid)
{
    struct os9_process process;
    if (!os9_get_process(os9, pid, &process, NULL) || process.state == OS9_STATE_CHANGING) {
        return false;
    }
    return process.parent != OS9_SYSTEM || process.state != OS9_STATE_RUNNING ||
           os9_in_user_code(os9);
}

static struct process_track *start_track(struct process_tracks *tracks, uint8_t pid,
                                         const char module[OS9_NAME_SIZE])
{
    struct process_track *track = alloc_zeroed(1, sizeof *track);
    track->pid = pid;
    track->start = tracks->known.cycles;
    memcpy(track->module, module, OS9_NAME_SIZE);
    ARRAY_PUSH(&tracks->all, track);
    return track;
}

/*
 * Extends a process's track to the present, or starts one if its program is new. A process has no
 * program while it is being forked or chained, and Level 2's system process never has one.
 */
static struct process_track *see_process(struct process_tracks *tracks, uint8_t pid)
{
    char module[OS9_NAME_SIZE];
    os9_primary_module(&tracks->os9, pid, module);
    struct process_track *track = tracks->living[pid];
    if (!track || strcmp(track->module, module) != 0) {
        bool has_started = module[0] && is_established(&tracks->os9, pid);
        tracks->living[pid] = track = has_started ? start_track(tracks, pid, module) : NULL;
    }
    if (track) {
        track->end = now(tracks);
    }
    return track;
}

static void see_all_processes(struct process_tracks *tracks)
{
    for (unsigned pid = 1; pid < OS9_MAX_PROCESSES; pid++) {
        if (tracks->has_os9 && os9_descriptor_address(&tracks->os9, pid)) {
            see_process(tracks, (uint8_t)pid);
        } else {
            tracks->living[pid] = NULL;
        }
    }
}

/* Gives the cycles since the last sample to the current process. */
static void see_current_process(struct process_tracks *tracks)
{
    uint8_t pid = os9_current_pid(&tracks->os9);
    struct process_track *track = pid == OS9_SYSTEM ? NULL : see_process(tracks, pid);
    if (!track) {
        return;
    }
    uint64_t start = tracks->known.cycles;
    const struct process_run run = {start, now(tracks), now(tracks) - start};
    struct process_run *last = track->runs.count ? &track->runs.items[track->runs.count - 1] : NULL;
    if (last && last->end == start && last->busy == last->end - last->start) {
        process_run_join(last, &run, UINT64_MAX);
    } else {
        ARRAY_PUSH(&track->runs, run);
        tracks->run_count++;
    }
}

static void take_samples(struct process_tracks *tracks, uint64_t end)
{
    const struct scheduler *clock = &tracks->replica.machine->scheduler;
    for (int i = 1; i <= SAMPLES_PER_ADVANCE && tracks->known.cycles < end; i++) {
        uint64_t interval = clock->ticks_per_second / SAMPLES_PER_SECOND / clock->ticks_per_cycle;
        if (visit(tracks, MIN_OF(tracks->known.cycles + interval, end))) {
            see_current_process(tracks);
        }
        if (i == SAMPLES_PER_ADVANCE || now(tracks) >= end) {
            see_all_processes(tracks);
        }
        tracks->known.cycles = now(tracks);
    }
    limit_size(tracks);
}

/*
 * While there is no kernel, only the checkpoints are looked at, so that a program which runs
 * without OS-9 is never replayed. Returns false if it must wait for the next checkpoint.
 */
static bool look_for_kernel(struct process_tracks *tracks, uint64_t end)
{
    const struct timeline *timeline = history_timeline(tracks->session);
    size_t next = timeline_find(timeline, tracks->known.cycles) + 1;
    if (next == timeline->moments.count) {
        bool has_kernel = session_os9(tracks->session, NULL) != NULL;
        tracks->kernel_due = has_kernel ? end : 0;
        return has_kernel;
    }
    uint64_t checkpoint = timeline->moments.items[next].cycles;
    if (visit(tracks, checkpoint)) {
        tracks->kernel_due = checkpoint;
    } else {
        tracks->known.cycles = checkpoint;
    }
    return true;
}

bool process_tracks_advance(struct process_tracks *tracks)
{
    follow_history(tracks);
    uint64_t end = history_status(tracks->session).end;
    if (tracks->known.cycles >= end) {
        return false;
    }
    if (!visit(tracks, tracks->known.cycles) && tracks->known.cycles >= tracks->kernel_due) {
        see_all_processes(tracks);
        return look_for_kernel(tracks, end);
    }
    take_samples(tracks, end);
    return true;
}
