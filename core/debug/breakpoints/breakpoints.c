#include "core/debug/breakpoints/breakpoints.h"

#include <stdlib.h>
#include <string.h>

#include "core/debug/basic/catcher.h"
#include "core/debug/breakpoints/breakpoints_private.h"
#include "core/debug/breakpoints/catch.h"
#include "core/debug/breakpoints/log_format.h"
#include "core/debug/breakpoints/source_traps.h"
#include "core/debug/c/language.h"

enum { MAX_TRAPPED_BYTES = 16 << 20, MAX_CATCHPOINTS = 100 };

const char *breakpoint_kind_name(enum breakpoint_kind kind)
{
    static const char *const names[] = {[BREAK_EXEC] = "exec",
                                        [BREAK_READ] = "read",
                                        [BREAK_WRITE] = "write",
                                        [BREAK_ACCESS] = "access",
                                        [BREAK_CATCH] = "catch"};
    return names[kind];
}

static const char *copy_text(const char *text)
{
    return text && *text ? alloc_string(text) : NULL;
}

static void free_entry(struct breakpoints *breakpoints, struct breakpoint_entry *entry)
{
    const struct breakpoint *breakpoint = &entry->breakpoint;
    const char *texts[] = {breakpoint->expression, breakpoint->event, breakpoint->argument,
                           breakpoint->condition,  breakpoint->log,   breakpoint->owner};
    traps_lift(&breakpoints->traps, &entry->group);
    breakpoints_drop_copies(breakpoints, entry);
    catcher_destroy(entry->catcher);
    basic_catcher_destroy(entry->basic_catcher);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        free((char *)texts[i]);
    }
    free(entry->local_name);
    free(entry);
}

struct breakpoints *breakpoints_create(struct session *session)
{
    struct breakpoints *breakpoints = alloc_zeroed(1, sizeof *breakpoints);
    breakpoints->session = session;
    breakpoints->traps.session = session;
    breakpoints->probe = firing_probe(breakpoints);
    probe_add(session, &breakpoints->probe);
    breakpoints->source_traps = source_traps_probe(session);
    probe_add(session, &breakpoints->source_traps);
    return breakpoints;
}

void breakpoints_destroy(struct breakpoints *breakpoints)
{
    for (size_t i = breakpoints->entries.count; i-- > 0;) {
        free_entry(breakpoints, breakpoints->entries.items[i]);
    }
    probe_remove(breakpoints->session, &breakpoints->probe);
    probe_remove(breakpoints->session, &breakpoints->source_traps);
    traps_free(&breakpoints->traps);
    free(breakpoints->entries.items);
    free(breakpoints->hits.items);
    free(breakpoints);
}

/* The index of the first entry whose id is at least `id`. */
static size_t index_of(const struct breakpoints *breakpoints, uint32_t id)
{
    size_t low = 0;
    for (size_t high = breakpoints->entries.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (breakpoints->entries.items[middle]->breakpoint.id < id) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

struct breakpoint_entry *breakpoints_entry(const struct breakpoints *breakpoints, uint32_t id)
{
    size_t index = index_of(breakpoints, id);
    bool found = index < breakpoints->entries.count &&
                 breakpoints->entries.items[index]->breakpoint.id == id;
    return found ? breakpoints->entries.items[index] : NULL;
}

size_t breakpoints_count(const struct session *session)
{
    return session->breakpoints->entries.count;
}

size_t breakpoints_count_catchpoints(const struct session *session)
{
    return session->breakpoints->catchpoints;
}

const struct breakpoint *breakpoints_get(const struct session *session, size_t index)
{
    return &session->breakpoints->entries.items[index]->breakpoint;
}

const struct breakpoint *breakpoints_find(const struct session *session, uint32_t id)
{
    const struct breakpoint_entry *entry = breakpoints_entry(session->breakpoints, id);
    return entry ? &entry->breakpoint : NULL;
}

const struct breakpoint *breakpoints_after(const struct session *session, uint32_t id)
{
    size_t index = id < UINT32_MAX ? index_of(session->breakpoints, id + 1) : SIZE_MAX;
    return index < breakpoints_count(session) ? breakpoints_get(session, index) : NULL;
}

static void note_local(struct session *session, struct breakpoint_entry *entry)
{
    const struct breakpoint *breakpoint = &entry->breakpoint;
    const struct expression_scope scope = {session, entry->given_space,
                                           .language = breakpoint->language};
    bool is_c = breakpoint->expression ? language_is_c(&scope, breakpoint->expression)
                                       : breakpoint->language >= LANGUAGE_C;
    struct frame frame;
    const struct c_variable *local =
        is_c && !breakpoint->unresolved && space_is_logical(&breakpoint->space)
            ? c_frame_find_holder(session, &breakpoint->space, (uint16_t)breakpoint->address,
                                  &frame)
            : NULL;
    if (local) {
        entry->local_name = alloc_string(local->name);
        entry->local_function = c_frame_of(session, &frame).site.function->body.range.start;
    }
}

bool breakpoints_find_local(struct session *session, const struct breakpoint_entry *entry,
                            struct frame *frame)
{
    const struct breakpoint *breakpoint = &entry->breakpoint;
    const struct c_variable *local =
        c_frame_find_holder(session, &breakpoint->space, (uint16_t)breakpoint->address, frame);
    return local && strcmp(local->name, entry->local_name) == 0 &&
           c_frame_of(session, frame).site.function->body.range.start == entry->local_function;
}

/* The names in a breakpoint's texts are those of its own place, wherever the CPU is now. */
static struct expression_scope
scope_of_texts(struct session *session, const struct breakpoint *breakpoint, struct frame *frame)
{
    static const struct stop_access access = {0};
    const struct breakpoint_entry *entry = breakpoints_entry(session->breakpoints, breakpoint->id);
    *frame = (struct frame){.space = breakpoint->space, .site = (uint16_t)breakpoint->address};
    bool has_frame = breakpoint->kind == BREAK_EXEC ||
                     (entry && entry->local_name && breakpoints_find_local(session, entry, frame));
    return (struct expression_scope){.session = session,
                                     .access =
                                         breakpoint_is_watchpoint(breakpoint) ? &access : NULL,
                                     .frame = has_frame ? frame : NULL,
                                     .language = breakpoint->language};
}

bool breakpoints_is_ambiguous(struct session *session, const struct breakpoint *breakpoint)
{
    struct frame frame;
    const struct expression_scope scope = scope_of_texts(session, breakpoint, &frame);
    struct value watched = {.size = 1};
    if (breakpoint_is_watchpoint(breakpoint) && breakpoint->expression &&
        language_is_ambiguous(&scope, breakpoint->expression)) {
        /* A label of data means the same memory in both languages. */
        expression_evaluate(&scope, breakpoint->expression, &watched, NULL);
    }
    return watched.size == 0 ||
           (breakpoint->condition && language_is_ambiguous(&scope, breakpoint->condition)) ||
           (breakpoint->log && log_format_is_ambiguous(&scope, breakpoint->log));
}

static bool check_texts(struct session *session, const struct breakpoint *breakpoint,
                        struct error *error)
{
    const char *texts[] = {breakpoint->expression, breakpoint->argument, breakpoint->condition,
                           breakpoint->log, breakpoint->owner};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        if (texts[i] && strlen(texts[i]) > BREAKPOINT_MAX_TEXT) {
            return error_set(error, "'%.20s...' is over %d characters long", texts[i],
                             BREAKPOINT_MAX_TEXT);
        }
    }
    if (breakpoint->unresolved) {
        return true; /* its condition may well use the same symbols */
    }
    struct frame frame;
    const struct expression_scope scope = scope_of_texts(session, breakpoint, &frame);
    if (breakpoint->condition && *breakpoint->condition &&
        !language_check(&scope, breakpoint->condition, error)) {
        return error_prefix(error, "condition: ");
    }
    return !breakpoint->log || log_format_check(&scope, breakpoint->log, error) ||
           error_prefix(error, "log: ");
}

static bool start_catching(struct session *session, struct breakpoint_entry *entry,
                           struct error *error)
{
    if (breakpoints_count_catchpoints(session) >= MAX_CATCHPOINTS) {
        return error_set(error, "there are %d catchpoints already", MAX_CATCHPOINTS);
    }
    entry->breakpoint.length = 0;
    if (basic_catcher_knows(entry->breakpoint.event)) {
        entry->basic_catcher = basic_catcher_create(session, &entry->breakpoint, error);
        return entry->basic_catcher;
    }
    entry->catcher = catcher_create(session, &entry->breakpoint, error);
    return entry->catcher;
}

static void tie(struct breakpoints *breakpoints, struct breakpoint_entry *entry)
{
    const struct breakpoint *breakpoint = &entry->breakpoint;
    entry->group.space = breakpoint->space;
    entry->group.address = breakpoint->address;
    entry->group.macro_depth = breakpoint->macro_depth;
    traps_place(&breakpoints->traps, &entry->group);
    for (size_t i = 0; i < breakpoint->copy_count; i++) {
        traps_place(&breakpoints->traps, &entry->copies[i]);
    }
    entry->breakpoint.bound |= breakpoint->kind == BREAK_CATCH && !entry->breakpoint.disabled;
}

static bool check_room(const struct breakpoints *breakpoints, const struct breakpoint *request,
                       struct error *error)
{
    if (breakpoints->entries.count >= BREAKPOINTS_MAX || breakpoints->last_id == UINT32_MAX) {
        return error_set(error, "there are %d breakpoints already", BREAKPOINTS_MAX);
    }
    return breakpoints->bytes + request->length <= MAX_TRAPPED_BYTES ||
           error_set(error, "breakpoints may cover %d MB in all", MAX_TRAPPED_BYTES >> 20);
}

const struct breakpoint *breakpoints_add(struct session *session, const struct breakpoint *request,
                                         struct error *error)
{
    struct breakpoints *breakpoints = session->breakpoints;
    struct breakpoint_entry *entry = alloc_zeroed(1, sizeof *entry);
    struct breakpoint *breakpoint = entry->group.breakpoint = &entry->breakpoint;
    *breakpoint = *request;
    breakpoint->expression = request->expression ? alloc_string(request->expression) : NULL;
    breakpoint->event = copy_text(request->event);
    breakpoint->argument = copy_text(request->argument);
    breakpoint->condition = copy_text(request->condition);
    breakpoint->log = copy_text(request->log);
    breakpoint->owner = copy_text(request->owner);
    breakpoint->id = 0;
    breakpoint->hits = 0;
    breakpoint->copy_count = breakpoint->bound_places = 0;
    breakpoint->unresolved = false;
    entry->resolved_for = breakpoints->symbol_changes;

    bool placed = breakpoint->kind == BREAK_CATCH ? start_catching(session, entry, error)
                                                  : breakpoints_place(session, entry, error);
    if (!placed || !check_texts(session, breakpoint, error) ||
        !check_room(breakpoints, breakpoint, error)) {
        free_entry(breakpoints, entry);
        return NULL;
    }
    if (breakpoint_is_watchpoint(breakpoint)) {
        note_local(session, entry);
    }
    breakpoint->id = ++breakpoints->last_id;
    breakpoints->bytes += breakpoint->length;
    breakpoints->catchpoints += breakpoint->kind == BREAK_CATCH;
    ARRAY_PUSH(&breakpoints->entries, entry);
    tie(breakpoints, entry);
    session_tell_change(session, SESSION_BREAKPOINTS);
    return breakpoint;
}

bool breakpoints_remove(struct session *session, uint32_t id, struct error *error)
{
    struct breakpoints *breakpoints = session->breakpoints;
    struct breakpoint_entry *entry = breakpoints_entry(breakpoints, id);
    if (!entry) {
        return error_set(error, "there is no breakpoint %u", id);
    }
    ARRAY_REMOVE(&breakpoints->entries, index_of(breakpoints, id));
    breakpoints->bytes -= entry->breakpoint.length;
    breakpoints->catchpoints -= entry->breakpoint.kind == BREAK_CATCH;
    free_entry(breakpoints, entry);
    session_tell_change(session, SESSION_BREAKPOINTS);
    return true;
}

static void replace_text(const char **text, const char *replacement)
{
    const char *old = *text;
    *text = copy_text(replacement);
    free((char *)old);
}

bool breakpoints_update(struct session *session, const struct breakpoint *edited,
                        struct error *error)
{
    struct breakpoint_entry *entry = breakpoints_entry(session->breakpoints, edited->id);
    if (!entry) {
        return error_set(error, "there is no breakpoint %u", edited->id);
    }
    if (!check_texts(session, edited, error)) {
        return false;
    }
    struct breakpoint *breakpoint = &entry->breakpoint;
    replace_text(&breakpoint->condition, edited->condition);
    replace_text(&breakpoint->log, edited->log);
    breakpoint->language = edited->language;
    breakpoint->ignore = edited->ignore;
    breakpoint->once = edited->once;
    breakpoint->disabled = edited->disabled;
    tie(session->breakpoints, entry);
    session_tell_change(session, SESSION_BREAKPOINTS);
    return true;
}

/* Returns whether the entry's name had to be looked up. */
static bool refresh(struct breakpoints *breakpoints, struct breakpoint_entry *entry)
{
    if (!entry->is_symbolic || entry->resolved_for == breakpoints->symbol_changes) {
        return false;
    }
    entry->resolved_for = breakpoints->symbol_changes;
    breakpoints->bytes -= entry->breakpoint.length;
    entry->breakpoint.unresolved = !breakpoints_look_up(breakpoints->session, entry, NULL);
    breakpoints->bytes += entry->breakpoint.length;
    tie(breakpoints, entry);
    return true;
}

void breakpoints_refresh(struct session *session, uint32_t id)
{
    struct breakpoint_entry *entry = breakpoints_entry(session->breakpoints, id);
    if (entry) {
        refresh(session->breakpoints, entry);
    }
}

bool breakpoints_resolve_more(struct session *session, size_t count)
{
    struct breakpoints *breakpoints = session->breakpoints;
    if (breakpoints->unresolved_id == 0) {
        return false;
    }
    size_t index = index_of(breakpoints, breakpoints->unresolved_id);
    size_t done = 0;
    while (index < breakpoints->entries.count && done < count) {
        done += refresh(breakpoints, breakpoints->entries.items[index++]);
    }
    breakpoints->unresolved_id =
        index < breakpoints->entries.count ? breakpoints_get(session, index)->id : 0;
    if (done > 0) {
        session_tell_change(session, SESSION_BREAKPOINTS);
    }
    return true;
}

void breakpoints_resolve(struct session *session)
{
    enum { AT_ONCE = 200 };
    session->breakpoints->symbol_changes++;
    session->breakpoints->unresolved_id = 1;
    breakpoints_resolve_more(session, AT_ONCE);
}

struct basic_catcher *breakpoints_basic_catcher(const struct session *session, uint32_t id)
{
    const struct breakpoint_entry *entry = breakpoints_entry(session->breakpoints, id);
    return entry ? entry->basic_catcher : NULL;
}
