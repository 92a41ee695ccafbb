#include "server/media_sync/media.h"

#include <stdlib.h>

#include "core/debug/run/control.h"
#include "server/media_sync/folder_sync.h"
#include "server/media_sync/losses.h"
#include "server/media_sync/origin_save.h"
#include "server/worker.h"

enum { WRITE_BACK_DELAY_MS = 1000 };

struct media {
    struct slots slots;
    struct session_listener listener;
    uv_timer_t quiet; /* it runs out once nothing has been written for a while */
    struct mark polled[MEDIA_SLOTS];
    bool needs_review; /* history may have brought media back, or dropped writes */
};

/* A state of a medium that waits for the worker. */
struct pending_write {
    struct medium_state state;
    struct medium medium;
};

static struct media *media_of(struct daemon *daemon);

static bool covers(int chosen, int slot)
{
    return chosen == slot || chosen == MEDIA_ALL_SLOTS;
}

/* Automatic write-back */

static void write_pending(void *context)
{
    struct pending_write *pending = context;
    struct error error;
    if (!origin_write_back(&pending->state, &pending->medium, &error)) {
        daemon_warn(pending->state.origin->daemon, "cannot write back: %s", error.message);
    }
    pending->state.origin->queued_writes--;
    medium_free(&pending->medium);
    free(pending);
}

/* A state that has failed once is not tried again until its medium leaves. */
static void write_back_soon(struct daemon *daemon, const struct medium_state *state)
{
    struct origin *origin = state->origin;
    if (origin_is_due(state) && !origin_leads_to(origin, state->mark, origin->attempted)) {
        origin->attempted = state->mark;
        origin->queued_writes++;
        const struct pending_write pending = {
            *state, medium_copy(daemon_session(daemon)->machine, origin->slot)};
        worker_submit(daemon, write_pending, alloc_copy(&pending, sizeof pending));
    }
}

static void on_quiet(uv_timer_t *timer)
{
    struct media *media = timer->data;
    struct daemon *daemon = media->slots.daemon;
    if (!worker_is_idle(daemon) || history_is_replaying(daemon_session(daemon))) {
        uv_timer_start(timer, on_quiet, WRITE_BACK_DELAY_MS, 0);
        return;
    }
    for (int slot = 0; slot < MEDIA_SLOTS; slot++) {
        struct medium_state state = slots_changed_state(&media->slots, slot);
        write_back_soon(daemon, &state);
    }
}

/* The machine may never come back to the present, so its latest writes are dealt with now. */
static void on_session_change(void *context, enum session_change change)
{
    struct media *media = context;
    struct daemon *daemon = media->slots.daemon;
    if (change != SESSION_GOING_BACK) {
        return;
    }
    /* Report earlier losses first, since the loop below overwrites `left_behind`. */
    if (!daemon_options(daemon)->write_back) {
        losses_check_future(&media->slots);
    }
    media->needs_review = true;
    for (int slot = 0; slot < MEDIA_SLOTS; slot++) {
        struct medium_state state = slots_changed_state(&media->slots, slot);
        if (origin_is_unsaved(&state)) {
            state.origin->left_behind = state.mark;
        }
        write_back_soon(daemon, &state);
    }
}

static void poll_media(struct daemon *daemon, void *state)
{
    struct media *media = state;
    for (int slot = 0; slot < MEDIA_SLOTS; slot++) {
        slots_look(&media->slots, slot);
        struct mark mark = media->slots.seen[slot].mark;
        struct mark *polled = &media->polled[slot];
        bool is_new = mark.writes != polled->writes || mark.since.cycles != polled->since.cycles;
        if (is_new && mark.writes > 0 && daemon_options(daemon)->write_back) {
            uv_timer_start(&media->quiet, on_quiet, WRITE_BACK_DELAY_MS, 0);
        }
        *polled = mark;
    }
    const struct session *session = daemon_session(daemon);
    if (media->needs_review && !history_is_replaying(session) && worker_is_idle(daemon)) {
        media->needs_review = false;
        losses_check_future(&media->slots);
        slots_update_locks(&media->slots);
    }
}

/* Media that leave */

/*
 * The machine waits meanwhile, but another client may still change a medium, and it is then written
 * again. A medium that fails does not stop the others from being tried.
 */
bool media_write_back(struct daemon *daemon, int chosen, struct error *error)
{
    struct slots *slots = &media_of(daemon)->slots;
    struct session *session = daemon_session(daemon);
    struct medium_state tried[MEDIA_SLOTS] = {0};
    bool ok = true;
    for (int slot = 0; slot < MEDIA_SLOTS && daemon_options(daemon)->write_back; slot++) {
        struct medium_state state =
            covers(chosen, slot) ? slots_changed_state(slots, slot) : tried[slot];
        if (origin_is_due(&state) &&
            (state.origin != tried[slot].origin || state.checksum != tried[slot].checksum)) {
            tried[slot] = state;
            struct medium medium = medium_copy(session->machine, slot);
            struct error reason;
            session_hold(session);
            if (!origin_write_back(&state, &medium, &reason)) {
                if (!ok) {
                    daemon_warn(daemon, "cannot write back: %s", reason.message);
                }
                ok = ok && error_set(error, "%s", reason.message);
            }
            session_release(session);
            medium_free(&medium);
            slot = -1;
        }
    }
    return ok;
}

/* What there is to say once some media have left. It is worked out while they are still there. */
struct farewell {
    int chosen;
    struct buffer losses;
    struct buffer kept_files;
};

static struct farewell prepare_farewell(struct slots *slots, int chosen)
{
    struct farewell farewell = {chosen};
    for (int slot = 0; slot < MEDIA_SLOTS; slot++) {
        if (covers(chosen, slot)) {
            losses_describe_kept_file(slots, slot, &farewell.kept_files);
        }
    }
    for (size_t i = 0; i < slots->origins.count; i++) {
        if (covers(chosen, slots->origins.items[i]->slot)) {
            losses_describe(slots, slots->origins.items[i], &farewell.losses);
        }
    }
    return farewell;
}

static void say_farewell(struct slots *slots, struct farewell *farewell, bool has_left)
{
    for (size_t i = 0; has_left && i < slots->origins.count; i++) {
        struct origin *origin = slots->origins.items[i];
        if (covers(farewell->chosen, origin->slot) && origin->queued_writes == 0) {
            origin->left_behind = (struct mark){0};
        }
    }
    if (has_left) {
        losses_announce(slots->daemon, "dropping ", &farewell->losses);
        losses_announce(slots->daemon, "", &farewell->kept_files);
    }
    buffer_free(&farewell->losses);
    buffer_free(&farewell->kept_files);
}

static void note_source(struct slots *slots, int slot, const struct media_source *source, int lock)
{
    struct medium_state state = slots_note_insertion(slots, slot);
    struct origin *origin = state.origin;
    const struct disk *disk =
        slot == MEDIA_TAPE ? NULL : daemon_session(slots->daemon)->machine->drives[slot];
    origin_set_image(&origin->own, source->path, source->version, disk ? disk->format : DISK_RAW,
                     &state);
    origin_set_image(&origin->spare, NULL, source->version, DISK_RAW, &state);
    folder_sync_destroy(origin->folder);
    origin->folder = source->folder;
    origin->is_confined = source->is_confined;
    origin->is_converted = source->is_converted;
    origin->is_from_snapshot = false;
    file_unlock(&origin->lock);
    origin->lock = lock;
}

bool media_change(struct daemon *daemon, int slot, const struct machine_input *input,
                  const struct media_source *source, struct error *error)
{
    struct slots *slots = &media_of(daemon)->slots;
    bool claims = source && source->path && !source->folder && daemon_options(daemon)->write_back;
    bool is_protected = input->kind == INPUT_INSERT_DISK && input->values[0];
    int lock = -1;
    bool ok =
        media_write_back(daemon, slot, error) &&
        (!claims || slots_claim(slots, slot, source->path, is_protected ? NULL : &lock, error));
    struct farewell farewell = prepare_farewell(slots, slot);
    ok = ok && session_apply(daemon_session(daemon), input, error);
    say_farewell(slots, &farewell, ok);
    if (ok && source) {
        note_source(slots, slot, source, lock);
    } else {
        file_unlock(&lock);
        folder_sync_destroy(source ? source->folder : NULL);
    }
    /* A launch inserts its floppy from the loop, perhaps while a task is moving a lock. */
    if (!source || source->path || worker_is_idle(daemon)) {
        slots_update_locks(slots);
    } else {
        media_of(daemon)->needs_review = true;
    }
    return ok;
}

static void note_restored(struct slots *slots, int slot)
{
    struct medium_state state = slots_note_insertion(slots, slot);
    struct origin *origin = state.origin;
    if (!origin) {
        return;
    }
    origin->is_from_snapshot = *origin->name != '\0';
    if (origin_image_holds(&origin->own, &state)) {
        origin->own.mark = state.mark;
    }
    if (origin_is_written_back(origin)) {
        origin_note_saved(origin, state.mark); /* the snapshot holds it */
    } else if (daemon_options(slots->daemon)->write_back && origin->is_from_snapshot &&
               !medium_view(daemon_session(slots->daemon)->machine, slot).is_protected) {
        daemon_warn(slots->daemon,
                    "%s came from the snapshot, so it is not written back until it has been saved "
                    "to a file",
                    origin->name);
    }
}

void media_note_snapshot(struct daemon *daemon)
{
    struct slots *slots = &media_of(daemon)->slots;
    for (int slot = 0; slot < MEDIA_SLOTS; slot++) {
        note_restored(slots, slot);
    }
    slots_update_locks(slots);
}

bool media_replace_all(struct daemon *daemon, bool (*replace)(void *context, struct error *error),
                       void *context, struct error *error)
{
    struct slots *slots = &media_of(daemon)->slots;
    if (!media_write_back(daemon, MEDIA_ALL_SLOTS, error)) {
        return false;
    }
    struct farewell farewell = prepare_farewell(slots, MEDIA_ALL_SLOTS);
    bool ok = replace(context, error);
    say_farewell(slots, &farewell, ok);
    if (ok) {
        media_note_snapshot(daemon);
    }
    return ok;
}

static bool close_media(struct daemon *daemon, void *state, struct error *error)
{
    struct media *media = state;
    bool ok = media_write_back(daemon, MEDIA_ALL_SLOTS, error);
    struct farewell farewell = prepare_farewell(&media->slots, MEDIA_ALL_SLOTS);
    for (size_t i = 0; ok && i < media->slots.origins.count; i++) {
        const struct origin *origin = media->slots.origins.items[i];
        if (origin_is_written_back(origin) && losses_lie_ahead(origin)) {
            ok = error_set(error, "%.250s could not be written back", origin->own.path);
        }
    }
    say_farewell(&media->slots, &farewell, true);
    session_unlisten(daemon_session(daemon), &media->listener);
    slots_free(&media->slots);
    uv_close((uv_handle_t *)&media->quiet, NULL);
    return ok;
}

static struct media *media_of(struct daemon *daemon)
{
    static const struct feature feature = {
        .size = sizeof(struct media), .poll = poll_media, .close = close_media};
    struct media *media = daemon_feature(daemon, &feature);
    if (!media->slots.daemon) {
        media->slots.daemon = daemon;
        media->listener = (struct session_listener){media, .changed = on_session_change};
        session_listen(daemon_session(daemon), &media->listener);
        uv_timer_init(daemon_loop(daemon), &media->quiet);
        media->quiet.data = media;
    }
    return media;
}

void media_watch(struct daemon *daemon)
{
    media_of(daemon);
}

/* Requests */

bool media_save(struct daemon *daemon, const struct media_save *request, struct error *error)
{
    struct medium_state state = slots_state(&media_of(daemon)->slots, request->slot);
    struct medium medium = medium_copy(daemon_session(daemon)->machine, request->slot);
    state.origin->attempted = (struct mark){0};
    bool is_saved = origin_save(&state, &medium, request, error);
    medium_free(&medium);
    return is_saved;
}

struct media_file media_file_of(struct daemon *daemon, int slot)
{
    struct slots *slots = &media_of(daemon)->slots;
    slots_look(slots, slot);
    const struct origin *origin = slots->seen[slot].origin;
    return origin ? (struct media_file){origin->own.path, origin->own.format, origin->is_confined,
                                        origin->folder != NULL, origin->own.version}
                  : (struct media_file){0};
}

int media_find_file(struct daemon *daemon, const char *path)
{
    return slots_find_file(&media_of(daemon)->slots, path);
}

bool media_is_written_back(struct daemon *daemon, int slot)
{
    return daemon_options(daemon)->write_back && media_file_of(daemon, slot).path;
}

int *media_lock_of(struct daemon *daemon, int slot)
{
    struct origin *origin = slots_state(&media_of(daemon)->slots, slot).origin;
    bool is_locked = origin && origin->own.path && file_is_open_as(origin->own.path, origin->lock);
    return is_locked ? &origin->lock : NULL;
}

bool media_is_unsaved(struct daemon *daemon, int slot)
{
    struct medium_state state = slots_changed_state(&media_of(daemon)->slots, slot);
    return origin_is_unsaved(&state);
}

void media_list_at_risk(struct daemon *daemon, struct buffer *lines)
{
    media_write_back(daemon, MEDIA_ALL_SLOTS, NULL);
    struct farewell farewell = prepare_farewell(&media_of(daemon)->slots, MEDIA_ALL_SLOTS);
    buffer_append(lines, farewell.losses.bytes, farewell.losses.size);
    say_farewell(&media_of(daemon)->slots, &farewell, false);
}
